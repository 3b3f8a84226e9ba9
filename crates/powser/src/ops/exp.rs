//! The exponential of a series.

use super::equation::Equation;
use super::manual::manual;
use super::op::{Op, Stripped};
use super::request::Exp;
use super::terms::{Exact, Zero, import, significant, valuation};
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;

manual! {
    exp
    floats:
    /// The first `n` terms of exp f, in 13/6 M(n). The later terms are right even if the first underflow.
    ///
    /// # Errors
    /// Only the [common ones](crate#errors).
    ///
    /// ```
    /// assert_eq!(powser::exp(&[0.0, 2.0], 3)?, [1.0, 2.0, 2.0]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// The first `n` terms of exp f, where f has the constant term 0, in 13/6 M(n).
    ///
    /// # Errors
    /// [`Error::WrongConstant`] or [`Error::NonUnitIndex`].
    integers:
    /// The first `n` terms of exp f, where f has the constant term 0.
    ///
    /// # Errors
    /// [`Error::NotRational`] or [`Error::NotIntegral`].
}

impl<'a, C> Op<'a, C> for Exp<'a, C> {
    const HELP: &'static str = "e^f";
    const RULE: &'static str =
        "Among residues, integers and rationals the constant term must be 0.";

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
        Ok(if valuation(self.f).is_none() { Stripped::One } else { Stripped::shifted(self, 0, 0) })
    }

    #[inline]
    fn equation(self) -> Option<Equation<'a, C>> {
        Some(Equation::Exponential { f: self.f })
    }

    fn plan<A: Arithmetic>(self, kind: &mut A, n: usize) -> Result<A::Series, Error>
    where
        C: Exact,
    {
        let f = import(self.f, kind)?;
        kind.exp(&f, n)
    }
}
