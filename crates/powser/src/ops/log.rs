//! The logarithm of a series.

use super::equation::Equation;
use super::manual::manual;
use super::op::{Op, Stripped};
use super::request::Log;
use super::terms::{Exact, Zero, import, require_constant, significant};
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;

manual! {
    log
    floats:
    /// The first `n` terms of log f, whose constant term is the principal logarithm, in 5/3 M(n).
    ///
    /// # Errors
    /// [`Error::ZeroConstant`], [`Error::Negative`] and the [common ones](crate#errors).
    ///
    /// ```
    /// assert_eq!(powser::log(&[1.0, 6.0], 4)?, [0.0, 6.0, -18.0, 72.0]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// The first `n` terms of log f, where f has the constant term 1, in 5/3 M(n).
    ///
    /// # Errors
    /// [`Error::ZeroConstant`], [`Error::WrongConstant`] or [`Error::NonUnitIndex`].
    integers:
    /// The first `n` terms of log f, where f has the constant term 1.
    ///
    /// # Errors
    /// [`Error::ZeroConstant`], [`Error::NotRational`] or [`Error::NotIntegral`].
}

impl<'a, C> Op<'a, C> for Log<'a, C> {
    const HELP: &'static str = "The natural logarithm of f";
    const RULE: &'static str =
        "Among residues, integers and rationals the constant term must be 1.";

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
        Some(Equation::Logarithm { f: self.f })
    }

    fn plan<A: Arithmetic>(self, kind: &mut A, n: usize) -> Result<A::Series, Error>
    where
        C: Exact,
    {
        let f = import(self.f, kind)?;
        kind.log(&f, n)
    }
}
