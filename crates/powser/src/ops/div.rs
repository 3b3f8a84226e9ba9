//! The quotient of two series.

use super::equation::Equation;
use super::manual::manual;
use super::op::{Op, Stripped};
use super::request::Div;
use super::terms::{Exact, Zero, import, significant, valuation};
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;

manual! {
    div
    floats:
    /// The first `n` terms of f / g, in 5/3 M(n). Leading zeros that f and g share cancel.
    ///
    /// # Errors
    /// [`Error::ZeroDivisor`], [`Error::Pole`] and the [common ones](crate#errors).
    ///
    /// ```
    /// let quotient = powser::div(&[0.0, 1.0, 1.0], &[0.0, 1.0, -1.0], 4)?;
    /// assert_eq!(quotient, [1.0, 2.0, 2.0, 2.0]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// The first `n` terms of f / g, in 5/3 M(n).
    ///
    /// # Errors
    /// [`Error::ZeroDivisor`], [`Error::Pole`] or [`Error::NonUnit`].
    integers:
    /// The first `n` terms of f / g. The leading term of g need not be 1 or -1.
    ///
    /// # Errors
    /// [`Error::ZeroDivisor`], [`Error::Pole`] or [`Error::NotIntegral`].
}

impl<'a, C> Op<'a, C> for Div<'a, C> {
    const HELP: &'static str = "f / g";
    const RULE: &'static str = "The divisor may have as many leading zeros as f has.";

    #[inline]
    fn work(self, len: usize) -> Work {
        Work::spectra(len, 5, self.g.len())
    }

    #[inline]
    fn truncated(self, n: usize) -> Self
    where
        C: Zero,
    {
        Self { f: significant(self.f, n), g: significant(self.g, n) }
    }

    #[inline]
    fn strip(self) -> Result<Stripped<'a, C>, Error>
    where
        C: Zero,
    {
        let Self { f, g } = self;
        match (valuation(f), valuation(g)) {
            (_, None) => Err(Error::ZeroDivisor),
            (None, _) => Ok(Stripped::Zero),
            (Some(i), Some(j)) if i >= j => {
                Ok(Stripped::shifted(Self { f: &f[i..], g: &g[j..] }, i - j, j))
            }
            (Some(numerator), Some(divisor)) => Err(Error::Pole { numerator, divisor }),
        }
    }

    #[inline]
    fn equation(self) -> Option<Equation<'a, C>> {
        Some(Equation::Quotient { a: Some(self.f), f: self.g })
    }

    fn plan<A: Arithmetic>(self, kind: &mut A, n: usize) -> Result<A::Series, Error>
    where
        C: Exact,
    {
        let (f, g) = (import(self.f, kind)?, import(self.g, kind)?);
        kind.div(&f, &g, n)
    }
}
