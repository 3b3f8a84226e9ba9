//! The bare product, with a bound on its noise from the norms of its factors.

use algos::{Method, Run};

use super::bare::Unitless;
use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::number::{Norms, Scalar, Scale, norms};
use crate::float::sums::PRODUCT_NOISE;

/// Two factors, and all that the check needs to know of them, from one pass over each.
#[derive(Clone, Copy)]
pub(crate) struct Factors<'a, C> {
    pub terms: [&'a [C]; 2],
    pub norms: [Norms; 2],
}

pub(crate) struct Multiplied {
    pub run: Run,
    /// The bound on the error in every term. It is not finite if a term, or one of a factor, is not.
    pub noise: f64,
    /// Whether a factor was scaled down, which can lose its smallest terms.
    pub is_shrunk: bool,
}

impl<'a, C: Scalar> Factors<'a, C> {
    #[inline]
    pub(crate) fn new(engine: &AnyEngine<C>, [f, g]: [&'a [C]; 2]) -> Self {
        let of_f = Norms::shared(f, engine.is_parallel());
        let of_g = if std::ptr::eq(f, g) { of_f } else { Norms::shared(g, engine.is_parallel()) };
        Self { terms: [f, g], norms: [of_f, of_g] }
    }

    /// Fills `out` with the terms of the product from `start` on.
    #[inline]
    pub(crate) fn multiply(
        &self,
        engine: &AnyEngine<C>,
        start: usize,
        method: Method,
        out: &mut [C],
    ) -> Result<Multiplied, Error> {
        let (f, of_f) = Unitless::by_largest(self.terms[0], self.norms[0])?;
        let (g, of_g) = Unitless::by_largest(self.terms[1], self.norms[1])?;
        let run = engine.middle_product(&f.terms, &g.terms, start, method, out)?;
        let (mut noise, exponent) =
            (PRODUCT_NOISE * of_f.of_product(of_g), f.exponent + g.exponent);
        if exponent != 0 {
            Scale::new(exponent).apply_to(out);
            let overflows = norms::first_not_finite(out).is_some();
            noise = if overflows { f64::INFINITY } else { Scale::new(exponent).apply(noise) };
        }
        Ok(Multiplied { run, noise, is_shrunk: f.exponent > 0 || g.exponent > 0 })
    }
}
