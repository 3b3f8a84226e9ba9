//! The reciprocal of the square root of a series.

use super::equation::Equation;
use super::manual::manual;
use super::op::{Op, Stripped};
use super::request::Rsqrt;
use super::terms::{Exact, Zero, import, require_constant, significant};
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;
use num_rational::Ratio;

manual! {
    rsqrt
    floats:
    /// The first `n` terms of the reciprocal of [`sqrt`], in 2 M(n).
    ///
    /// # Errors
    /// [`Error::ZeroConstant`], [`Error::Negative`] and the [common ones](crate#errors).
    ///
    /// ```
    /// assert_eq!(powser::rsqrt(&[1.0, -4.0], 4)?, [1.0, 2.0, 6.0, 20.0]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// The first `n` terms of the reciprocal of [`sqrt`], in 2 M(n).
    ///
    /// # Errors
    /// [`Error::ZeroConstant`], or as for [`sqrt`].
    integers:
    /// The first `n` terms of the reciprocal of [`sqrt`].
    ///
    /// # Errors
    /// [`Error::ZeroConstant`] or [`Error::NotIntegral`].
}

impl<'a, C> Op<'a, C> for Rsqrt<'a, C> {
    const HELP: &'static str = "1 / sqrt(f)";
    const RULE: &'static str = "The constant term must not be zero.";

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
        Some(Equation::Power { f: self.f, exponent: (-0.5).into() })
    }

    fn plan<A: Arithmetic>(self, kind: &mut A, n: usize) -> Result<A::Series, Error>
    where
        C: Exact,
    {
        let f = import(self.f, kind)?;
        kind.pow(&f, Ratio::new_raw(-1, 2).into(), n)
    }
}
