//! The DFT by its definition.

use num_complex::Complex64;

use super::dft::{FloatRing, roots_of_unity, supported_len};
use crate::{Error, Interrupt, Shape, Transform};

/// The DFT by its definition: any length, in O(N^2). The oracle for the other back ends.
///
/// Point j of a spectrum is the polynomial's value at exp(-2 pi i j / N). Sums are compensated, so
/// the error does not grow with N.
#[derive(Clone, Copy, Debug, Default)]
pub struct Naive<R>(R);

impl<R: FloatRing> Naive<R> {
    /// The back end, over [`Reals`](crate::Reals) or [`Complexes`](crate::Complexes).
    pub fn new() -> Self {
        Self::default()
    }
}

/// The N-th roots of unity.
#[derive(Debug)]
pub struct NaivePlan {
    roots: Vec<Complex64>,
    interrupt: Interrupt,
}

impl NaivePlan {
    /// The polynomial's value at root `index`, which is at most N.
    fn evaluate(&self, coefficients: impl Iterator<Item = Complex64>, index: usize) -> Complex64 {
        if self.interrupt.is_raised() {
            return Complex64::ZERO;
        }
        let (mut sum, mut lost) = (Complex64::ZERO, Complex64::ZERO);
        let mut exponent = 0;
        for coefficient in coefficients {
            let term = coefficient * self.roots[exponent];
            // Knuth's two-sum recovers exactly what the addition rounds away.
            let rounded = sum + term;
            let added = rounded - sum;
            lost += (sum - (rounded - added)) + (term - added);
            sum = rounded;

            exponent += index;
            if exponent >= self.roots.len() {
                exponent -= self.roots.len();
            }
        }
        sum + lost
    }
}

impl<R: FloatRing> Transform for Naive<R> {
    type Ring = R;
    type Plan = NaivePlan;

    fn name(&self) -> &'static str {
        "naive"
    }

    fn ring(&self) -> &R {
        &self.0
    }

    fn next_len(&self, len: usize) -> Option<usize> {
        Some(len.max(1))
    }

    fn plan(&self, shape: Shape) -> Result<NaivePlan, Error> {
        let len = supported_len(self, shape)?;
        Ok(NaivePlan { roots: roots_of_unity(len, len)?, interrupt: Interrupt::default() })
    }

    fn plan_bytes(&self, plan: &NaivePlan) -> usize {
        size_of_val(&*plan.roots)
    }

    fn watch(&self, plan: &mut NaivePlan, interrupt: &Interrupt) {
        plan.interrupt = interrupt.clone();
    }

    fn forward(
        &self,
        plan: &NaivePlan,
        input: &[R::Elem],
        spectrum: &mut [Complex64],
        _scratch: &mut [Complex64],
    ) {
        for (j, point) in spectrum.iter_mut().enumerate() {
            *point = plan.evaluate(input.iter().copied().map(R::to_complex), j);
        }
    }

    fn inverse(
        &self,
        plan: &NaivePlan,
        spectrum: &mut [Complex64],
        start: usize,
        output: &mut [R::Elem],
        _scratch: &mut [Complex64],
    ) {
        let len = plan.roots.len();
        for (value, k) in output.iter_mut().zip(start..) {
            *value = R::from_complex(plan.evaluate(spectrum.iter().copied(), len - k) / len as f64);
        }
    }
}
