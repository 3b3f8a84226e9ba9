//! The schoolbook product in vectors, a few coefficients at a time.

use super::arithmetic::Modular;
use crate::Ring;
use crate::isa::Lanes;

/// The coefficients summed at once.
pub(super) const TILE: usize = 8;

/// Unreduced sums for [`TILE`] coefficients.
pub(super) trait Tile: Copy {
    /// Adds each weight, from the last to the first, times the next window of `terms`.
    fn add(&mut self, weights: &[u64], terms: &[u64]);

    /// Adds the first of the sums to these residues.
    fn add_to(self, residues: &mut [u64]);
}

/// A tile of unsigned 64-bit sums, for P <= 2^31.
#[derive(Clone, Copy)]
pub(super) struct Narrow<S: Lanes> {
    simd: S,
    ring: Modular,
    sums: [S::Vector; TILE],
    /// 2^32 modulo P.
    radix: S::Vector,
    /// How many products fit on top of a folded sum, which is below 2^32 P.
    run: usize,
}

impl<S: Lanes> Narrow<S> {
    const PAIRS: usize = S::WIDTH / 2;

    #[inline(always)]
    pub fn new(simd: S, ring: &Modular) -> Self {
        let radix = simd.splat(ring.integer(1 << 32) as u32);
        let run = if ring.modulus <= 1 << 30 { 12 } else { 2 };
        Self { simd, ring: *ring, sums: [simd.splat(0); TILE], radix, run }
    }

    #[inline(always)]
    fn fold(simd: S, sums: &mut [S::Vector], radix: S::Vector) {
        for sum in sums {
            *sum = simd.add_pairs(simd.low_words(*sum), simd.mul_even(simd.odd(*sum), radix));
        }
    }
}

impl<S: Lanes> Tile for Narrow<S> {
    #[inline(always)]
    fn add(&mut self, weights: &[u64], terms: &[u64]) {
        let (simd, sums) = (self.simd, &mut self.sums[..TILE / Self::PAIRS]);
        let mut left = self.run;
        for (&weight, window) in weights.iter().rev().zip(terms.windows(TILE)) {
            for (sum, terms) in sums.iter_mut().zip(window.chunks_exact(Self::PAIRS)) {
                let product = simd.mul_even(simd.splat(weight as u32), simd.load_pairs(terms));
                *sum = simd.add_pairs(*sum, product);
            }
            left -= 1;
            if left == 0 {
                Self::fold(simd, sums, self.radix);
                left = self.run;
            }
        }
        if left < self.run {
            Self::fold(simd, sums, self.radix);
        }
    }

    #[inline(always)]
    fn add_to(self, residues: &mut [u64]) {
        let mut totals = [0; TILE];
        for (totals, sum) in totals.chunks_exact_mut(Self::PAIRS).zip(self.sums) {
            self.simd.store_pairs(totals, sum);
        }
        for (residue, total) in residues.iter_mut().zip(totals) {
            *residue = self.ring.integer(total.wrapping_add(*residue));
        }
    }
}

/// Adds the product from `start` on to `sums`. The signal has at least a tile of terms.
#[inline(always)]
pub(super) fn in_tiles(
    empty: impl Tile,
    weights: &[u64],
    signal: &[u64],
    start: usize,
    sums: &mut [u64],
) {
    // The signal's end, zeros and its start: the windows that stick out at either side.
    let mut edges = [0; 3 * TILE];
    edges[..TILE].copy_from_slice(&signal[signal.len() - TILE..]);
    edges[2 * TILE..].copy_from_slice(&signal[..TILE]);
    for (sums, first) in sums.chunks_mut(TILE).zip((start..).step_by(TILE)) {
        let mut tile = empty;
        // Weight i meets the window that ends before term `end - i`. Each part of the padded signal
        // serves a range of such ends.
        let (end, len) = (first + TILE, signal.len());
        let parts = [
            (TILE..len + 1, signal),
            (1..TILE, &edges[TILE + 1..]),
            (len + 1..len + TILE, &edges[1..]),
        ];
        for (ends, terms) in parts {
            let from = (end + 1).saturating_sub(ends.end);
            let to = (end + 1).saturating_sub(ends.start).min(weights.len());
            if from < to {
                tile.add(&weights[from..to], &terms[end + 1 - to - ends.start..]);
            }
        }
        tile.add_to(sums);
    }
}
