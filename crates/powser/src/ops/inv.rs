//! The reciprocal of a series.

use super::equation::Equation;
use super::manual::manual;
use super::op::{Op, Stripped};
use super::request::Inv;
use super::terms::{Exact, Zero, import, require_constant, significant};
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;

manual! {
    inv
    floats:
    /// The first `n` terms of 1 / f, in 13/9 M(n).
    ///
    /// # Errors
    /// [`Error::ZeroConstant`] and the [common ones](crate#errors).
    ///
    /// ```
    /// assert_eq!(powser::inv(&[1.0, -1.0, -1.0], 6)?, [1.0, 1.0, 2.0, 3.0, 5.0, 8.0]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// The first `n` terms of 1 / f, in 13/9 M(n).
    ///
    /// # Errors
    /// [`Error::ZeroConstant`] or [`Error::NonUnit`].
    integers:
    /// The first `n` terms of 1 / f.
    ///
    /// # Errors
    /// [`Error::ZeroConstant`], or [`Error::NotIntegral`] unless the constant term is 1 or -1.
}

impl<'a, C> Op<'a, C> for Inv<'a, C> {
    const HELP: &'static str = "1 / f";
    const RULE: &'static str = "The constant term must have an inverse.";

    #[inline]
    fn work(self, len: usize) -> Work {
        Work::spectra(len, 5, self.f.len())
    }

    #[inline]
    fn truncated(self, n: usize) -> Self
    where
        C: Zero,
    {
        Self { f: significant(self.f, n) }
    }

    #[inline]
    fn strip(self) -> Result<Stripped<'a, C>, Error>
    where
        C: Zero,
    {
        require_constant(self.f)?;
        Ok(Stripped::shifted(self, 0, 0))
    }

    #[inline]
    fn equation(self) -> Option<Equation<'a, C>> {
        Some(Equation::Quotient { a: None, f: self.f })
    }

    fn plan<A: Arithmetic>(self, kind: &mut A, n: usize) -> Result<A::Series, Error>
    where
        C: Exact,
    {
        let f = import(self.f, kind)?;
        kind.inv(&f, n)
    }
}
