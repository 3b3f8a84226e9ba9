//! The textbook FFT.

use num_complex::Complex64;

use super::dft::{FloatRing, load, roots_of_unity, supported_len, unload};
use crate::{Error, Interrupt, Shape, Transform};

/// Cooley and Tukey's FFT for powers of two, in place and in O(N log N). Written to be read.
///
/// Its spectra are those of [`Naive`](super::Naive).
#[derive(Clone, Copy, Debug, Default)]
pub struct Radix2<R>(R);

impl<R: FloatRing> Radix2<R> {
    /// The back end, over [`Reals`](crate::Reals) or [`Complexes`](crate::Complexes).
    pub fn new() -> Self {
        Self::default()
    }
}

/// The first half of the N-th roots of unity.
#[derive(Debug)]
pub struct Radix2Plan {
    roots: Vec<Complex64>,
    interrupt: Interrupt,
}

impl Radix2Plan {
    fn dft(&self, points: &mut [Complex64]) {
        let levels = points.len().ilog2();
        // In bit-reversed order, each block holds its even terms and then its odd terms.
        for index in 1..points.len() {
            let reversed = index.reverse_bits() >> (usize::BITS - levels);
            if index < reversed {
                points.swap(index, reversed);
            }
        }
        // With f(x) = even(x^2) + x odd(x^2), f(w) and f(-w) share all but a sign.
        for half in (0..levels).map(|level| 1 << level) {
            if self.interrupt.is_raised() {
                return;
            }
            let stride = self.roots.len() / half;
            for block in points.chunks_exact_mut(2 * half) {
                let (evens, odds) = block.split_at_mut(half);
                for (j, (even, odd)) in evens.iter_mut().zip(odds).enumerate() {
                    let twisted = self.roots[j * stride] * *odd;
                    (*even, *odd) = (*even + twisted, *even - twisted);
                }
            }
        }
    }
}

impl<R: FloatRing> Transform for Radix2<R> {
    type Ring = R;
    type Plan = Radix2Plan;

    fn name(&self) -> &'static str {
        "radix2"
    }

    fn ring(&self) -> &R {
        &self.0
    }

    fn next_len(&self, len: usize) -> Option<usize> {
        len.checked_next_power_of_two()
    }

    fn plan(&self, shape: Shape) -> Result<Radix2Plan, Error> {
        let len = supported_len(self, shape)?;
        Ok(Radix2Plan { roots: roots_of_unity(len, len / 2)?, interrupt: Interrupt::default() })
    }

    fn plan_bytes(&self, plan: &Radix2Plan) -> usize {
        size_of_val(&*plan.roots)
    }

    fn watch(&self, plan: &mut Radix2Plan, interrupt: &Interrupt) {
        plan.interrupt = interrupt.clone();
    }

    fn forward(
        &self,
        plan: &Radix2Plan,
        input: &[R::Elem],
        spectrum: &mut [Complex64],
        _scratch: &mut [Complex64],
    ) {
        load::<R>(input, spectrum);
        plan.dft(spectrum);
    }

    fn inverse(
        &self,
        plan: &Radix2Plan,
        spectrum: &mut [Complex64],
        start: usize,
        output: &mut [R::Elem],
        _scratch: &mut [Complex64],
    ) {
        plan.dft(spectrum);
        unload::<R>(spectrum, start, output);
    }
}
