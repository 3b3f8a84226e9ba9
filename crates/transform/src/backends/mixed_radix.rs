//! An FFT for lengths with small prime factors.

use std::array;

use num_complex::Complex64;

use super::dft::{FloatRing, load, next_smooth, roots_of_unity, supported_len, unload};
use crate::{Error, Interrupt, Shape, Transform};

/// Stockham's FFT for lengths 2^a 3^b 5^c 7^d, in O(N log N). Written to be read.
///
/// Its spectra are those of [`Naive`](super::Naive).
#[derive(Clone, Copy, Debug, Default)]
pub struct MixedRadix<R>(R);

impl<R: FloatRing> MixedRadix<R> {
    /// The back end, over [`Reals`](crate::Reals) or [`Complexes`](crate::Complexes).
    pub fn new() -> Self {
        Self::default()
    }
}

/// The N-th roots of unity.
#[derive(Debug)]
pub struct MixedRadixPlan {
    roots: Vec<Complex64>,
    interrupt: Interrupt,
}

impl MixedRadixPlan {
    /// Splits one DFT of length N, a prime at a time, into N of length 1.
    fn dft(&self, points: &mut [Complex64], scratch: &mut [Complex64]) {
        let len = self.roots.len();
        let (mut from, mut to) = (points, &mut scratch[..len]);
        let (mut count, mut in_scratch) = (1, false);
        while count < len && !self.interrupt.is_raised() {
            count = match len / count {
                rest if rest % 2 == 0 => self.split::<2>(from, to, count),
                rest if rest % 3 == 0 => self.split::<3>(from, to, count),
                rest if rest % 5 == 0 => self.split::<5>(from, to, count),
                _ => self.split::<7>(from, to, count),
            };
            (from, to, in_scratch) = (to, from, !in_scratch);
        }
        if in_scratch {
            to.copy_from_slice(from);
        }
    }

    /// Splits each of `count` interleaved sequences into `P`, and returns the new count.
    ///
    /// The DFT of part r is points r, r + P, r + 2P, ... of the sequence's DFT. Interleaving the
    /// parts in that order leaves the spectrum sorted at the end.
    fn split<const P: usize>(
        &self,
        from: &[Complex64],
        to: &mut [Complex64],
        count: usize,
    ) -> usize {
        let gap = self.roots.len() / P;
        let small_dft: [[Complex64; P]; P] =
            array::from_fn(|r| array::from_fn(|t| self.roots[r * t % P * gap]));
        // Row j holds term j of every sequence.
        for row in (0..gap).step_by(count) {
            for sequence in 0..count {
                let terms: [Complex64; P] = array::from_fn(|t| from[row + t * gap + sequence]);
                for (r, weights) in small_dft.iter().enumerate() {
                    let sum: Complex64 = weights.iter().zip(terms).map(|(w, term)| w * term).sum();
                    to[P * row + r * count + sequence] = sum * self.roots[r * row];
                }
            }
        }
        P * count
    }
}

impl<R: FloatRing> Transform for MixedRadix<R> {
    type Ring = R;
    type Plan = MixedRadixPlan;

    fn name(&self) -> &'static str {
        "mixed-radix"
    }

    fn ring(&self) -> &R {
        &self.0
    }

    fn next_len(&self, len: usize) -> Option<usize> {
        next_smooth(len, &[3, 5, 7])
    }

    fn plan(&self, shape: Shape) -> Result<MixedRadixPlan, Error> {
        let len = supported_len(self, shape)?;
        Ok(MixedRadixPlan { roots: roots_of_unity(len, len)?, interrupt: Interrupt::default() })
    }

    fn scratch_len(&self, plan: &MixedRadixPlan) -> usize {
        plan.roots.len()
    }

    fn plan_bytes(&self, plan: &MixedRadixPlan) -> usize {
        size_of_val(&*plan.roots)
    }

    fn watch(&self, plan: &mut MixedRadixPlan, interrupt: &Interrupt) {
        plan.interrupt = interrupt.clone();
    }

    fn forward(
        &self,
        plan: &MixedRadixPlan,
        input: &[R::Elem],
        spectrum: &mut [Complex64],
        scratch: &mut [Complex64],
    ) {
        load::<R>(input, spectrum);
        plan.dft(spectrum, scratch);
    }

    fn inverse(
        &self,
        plan: &MixedRadixPlan,
        spectrum: &mut [Complex64],
        start: usize,
        output: &mut [R::Elem],
        scratch: &mut [Complex64],
    ) {
        plan.dft(spectrum, scratch);
        unload::<R>(spectrum, start, output);
    }
}
