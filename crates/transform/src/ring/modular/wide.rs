//! The schoolbook product for any modulus, by 52-bit products.

use super::arithmetic::Modular;
use super::tiles::{TILE, Tile, in_tiles};
use crate::isa::{Ifma, LOW_BITS, Wide};

/// The products that the sums hold.
pub(super) const MAX_WEIGHTS: usize = 4000;

pub(super) fn add_convolution<I: Ifma>(
    isa: I,
    ring: &Modular,
    weights: &[u64],
    signal: &[u64],
    start: usize,
    sums: &mut [u64],
) {
    isa.vectorize(
        #[inline(always)]
        || {
            let zeros = [isa.splat(0); 7];
            if ring.largest() < 1 << 52 {
                in_tiles(
                    Sums::<I, false> { isa, ring, parts: zeros },
                    weights,
                    signal,
                    start,
                    sums,
                );
            } else {
                in_tiles(Sums::<I, true> { isa, ring, parts: zeros }, weights, signal, start, sums);
            }
        },
    );
}

/// `SPLIT` says that a residue has a second digit, of 12 bits.
#[derive(Clone, Copy)]
struct Sums<'a, I: Ifma, const SPLIT: bool> {
    isa: I,
    ring: &'a Modular,
    /// The low and high halves of the digits' products: one sum of ones, three of 2^52 and three
    /// of 2^104. They are apart so that none waits for another.
    parts: [Wide<I, 1>; 7],
}

impl<I: Ifma, const SPLIT: bool> Tile for Sums<'_, I, SPLIT> {
    #[inline(always)]
    fn add(&mut self, weights: &[u64], terms: &[u64]) {
        let (isa, parts) = (self.isa, &mut self.parts);
        for (&weight, window) in weights.iter().rev().zip(terms.windows(TILE)) {
            let (a, b) = (isa.splat(weight), isa.load([window.as_chunks().0[0]]));
            (parts[0], parts[1]) = (parts[0].add_low(a, b), parts[1].add_high(a, b));
            if SPLIT {
                let (a_top, b_top) = (a.top(), b.top());
                (parts[2], parts[4]) = (parts[2].add_low(a, b_top), parts[4].add_high(a, b_top));
                (parts[3], parts[5]) = (parts[3].add_low(a_top, b), parts[5].add_high(a_top, b));
                parts[6] = parts[6].add_low(a_top, b_top);
            }
        }
    }

    #[inline(always)]
    fn add_to(self, residues: &mut [u64; TILE]) {
        let (ring, [ones, a, b, c, d, e, f]) = (self.ring, self.parts);
        // Carry, so that the middle digit fits a word.
        let mask = self.isa.splat(LOW_BITS);
        let middle = (a & mask) + (b & mask) + (c & mask);
        let top = d + e + f + a.top() + b.top() + c.top();
        let ([ones], [middle], [top]) = (ones.lines(), middle.lines(), top.lines());
        for (k, residue) in residues.iter_mut().enumerate() {
            let low = u128::from(*residue) + u128::from(ones[k]) + (u128::from(middle[k]) << 52);
            *residue = ring.reduce_long((low >> 64) + (u128::from(top[k]) << 40), low as u64);
        }
    }
}
