//! The schoolbook product for any modulus, by 32-bit products.
//!
//! A weight is cut into three digits and a term into two words. Their six products are small enough
//! to be summed without carries, and in wide vectors cost less than one scalar product does.

use std::ops::RangeInclusive;

use super::arithmetic::Modular;
use super::tiles::{TILE, Tile};
use crate::isa::Lanes;

const DIGIT_BITS: usize = 22;

/// From the products that repay joining six sums, to those that the sums hold.
pub(super) const WEIGHTS: RangeInclusive<usize> = 24..=1 << (32 - DIGIT_BITS);

/// The weights that are cut at once.
const RUN: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Digits<'a, S: Lanes> {
    simd: S,
    ring: &'a Modular,
    /// By the word of the terms, and by the digit of the weights.
    sums: [[[u64; TILE]; 3]; 2],
}

impl<'a, S: Lanes> Digits<'a, S> {
    const PAIRS: usize = S::WIDTH / 2;

    #[inline(always)]
    pub fn new(simd: S, ring: &'a Modular) -> Self {
        Self { simd, ring, sums: [[[0; TILE]; 3]; 2] }
    }
}

impl<S: Lanes> Tile for Digits<'_, S> {
    #[inline(always)]
    fn add(&mut self, weights: &[u64], terms: &[u64]) {
        let (simd, mut digits) = (self.simd, [[0; RUN]; 3]);
        for (run, first) in weights.rchunks(RUN).zip((0..).step_by(RUN)) {
            for (i, weight) in run.iter().enumerate() {
                for (place, digits) in digits.iter_mut().enumerate() {
                    digits[i] = (weight >> (place * DIGIT_BITS)) as u32 % (1 << DIGIT_BITS);
                }
            }
            for vector in 0..TILE / Self::PAIRS {
                // Apart from the tile's sums, which are too many for the registers.
                let mut sums = [[simd.splat(0); 3]; 2];
                let windows = &terms[first + vector * Self::PAIRS..][..run.len() + Self::PAIRS - 1];
                for i in 0..run.len().min(RUN) {
                    let low = simd.load_pairs(&windows[run.len() - 1 - i..]);
                    for (sums, word) in sums.iter_mut().zip([low, simd.odd(low)]) {
                        for (sum, digits) in sums.iter_mut().zip(&digits) {
                            *sum = simd.add_pairs(*sum, simd.mul_even(simd.splat(digits[i]), word));
                        }
                    }
                }
                for (total, &sum) in
                    self.sums.as_flattened_mut().iter_mut().zip(sums.as_flattened())
                {
                    let total = &mut total[vector * Self::PAIRS..];
                    simd.store_pairs(total, simd.add_pairs(simd.load_pairs(total), sum));
                }
            }
        }
    }

    #[inline(always)]
    fn add_to(self, residues: &mut [u64; TILE]) {
        for (k, residue) in residues.iter_mut().enumerate() {
            let (low, high) = (join(&self.sums[0], k), join(&self.sums[1], k));
            let low = u128::from(*residue) + low + (u128::from(high as u32) << 32);
            *residue = self.ring.reduce_long((low >> 64) + (high >> 32), low as u64);
        }
    }
}

/// Sum `k` over all three digits.
#[inline(always)]
fn join([first, second, third]: &[[u64; TILE]; 3], k: usize) -> u128 {
    u128::from(first[k])
        + (u128::from(second[k]) << DIGIT_BITS)
        + (u128::from(third[k]) << (2 * DIGIT_BITS))
}
