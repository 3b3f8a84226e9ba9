//! One series as the argument of another.

use super::manual::manual;
use super::op::{Op, Stripped};
use super::request::Compose;
use super::terms::{Exact, Zero, import, significant, valuation};
use super::work::SHORT;
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;

manual! {
    compose
    floats:
    /// The first `n` terms of f(g). As f is an exact polynomial, g may have any constant term.
    ///
    /// For an f of m terms it takes 2 sqrt(m) checked products and n m multiplications, and holds
    /// sqrt(m) series. A linear g takes O(M(m) log m).
    ///
    /// # Errors
    /// Only the [common ones](crate#errors).
    ///
    /// ```
    /// // None, one or two claims, each of size 1 or 2.
    /// let total = powser::compose(&[0.5, 0.25, 0.25], &[0.0, 0.5, 0.5], 5)?;
    /// approx::assert_relative_eq!(total[..], [0.5, 0.125, 0.1875, 0.125, 0.0625][..]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// The first `n` terms of f(g), for any modulus and any constant term of g.
    ///
    /// For an f of m terms it costs O(M(n) log m), and memory in proportion to n log m. A linear g costs
    /// one product if its terms and 1, ..., m - 1 are units.
    ///
    /// # Errors
    /// Only the [common ones](crate::modular).
    ///
    /// ```
    /// assert_eq!(powser::modular::compose(&[0, 0, 1], &[3, 1], 3, 7)?, [2, 6, 1]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    integers:
    /// The first `n` terms of f(g), where g may have any constant term.
    ///
    /// # Errors
    /// Only the [common ones](crate::exact).
}

impl<'a, C> Op<'a, C> for Compose<'a, C> {
    const HELP: &'static str = "f(g)";
    const RULE: &'static str = "f is an exact polynomial, so g may have any constant term.";

    #[inline]
    fn work(self, len: usize) -> Work {
        let Self { f, g } = self;
        let degree = f.len().saturating_sub(1).saturating_mul(g.len().saturating_sub(1));
        let len = len.min(degree.saturating_add(1));
        // Each level keeps two spectra of 2n, unless f is short or little is cut off.
        let levels = match f.len().min(len) {
            terms if terms <= 2 * SHORT || degree / 2 <= len => 1,
            terms => terms.ilog2() as usize + 2,
        };
        Work { stored: len.saturating_mul(4), ..Work::spectra(len, 4 * levels, len) }
    }

    #[inline]
    fn truncated(self, n: usize) -> Self
    where
        C: Zero,
    {
        let g = significant(self.g, n);
        let powers = match valuation(g) {
            None => 1,
            Some(0) => self.f.len(),
            Some(zeros) => n.div_ceil(zeros),
        };
        Self { f: significant(self.f, powers), g }
    }

    #[inline]
    fn strip(self) -> Result<Stripped<'a, C>, Error>
    where
        C: Zero,
    {
        Ok(if valuation(self.f).is_none() { Stripped::Zero } else { Stripped::shifted(self, 0, 0) })
    }

    fn plan<A: Arithmetic>(self, kind: &mut A, n: usize) -> Result<A::Series, Error>
    where
        C: Exact,
    {
        let (f, g) = (import(self.f, kind)?, import(self.g, kind)?);
        kind.compose(&f, &g, n)
    }
}
