//! A power of a series.

use super::equation::Equation;
use super::manual::manual;
use super::op::{Op, Stripped};
use super::request::Pow;
use super::terms::{Exact, Zero, import, significant, valuation};
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;

manual! {
    pow
    floats:
    /// The first `n` terms of the principal power of f, in at most 23/6 M(n); 0^0 is 1.
    ///
    /// A whole exponent allows a negative leading term. Leading zeros are allowed if their number times
    /// the exponent is a natural number. A complex exponent needs complex coefficients.
    ///
    /// # Errors
    /// [`Error::InvalidExponent`], [`Error::ZeroConstant`], [`Error::FractionalValuation`],
    /// [`Error::Negative`] and the [common ones](crate#errors).
    ///
    /// ```
    /// assert_eq!(powser::pow(&[-1.0, 1.0], 3, 5)?, [-1.0, 3.0, -3.0, 1.0, 0.0]);
    /// assert_eq!(powser::pow(&[1.0, 8.0], 1.5, 3)?, [1.0, 12.0, 24.0]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// The first `n` terms of f to any 64-bit integer power, or to a fraction; 0^0 is 1.
    ///
    /// Costs 23/6 M(n) if 1, ..., n - 1 and the leading term are units, and O(M(n) log e) otherwise.
    ///
    /// # Errors
    /// [`Error::InvalidExponent`] or [`Error::NoRoot`]; for a negative exponent, as for [`inv`].
    integers:
    /// The first `n` terms of f to a whole or fractional power; 0^0 is 1.
    ///
    /// # Errors
    /// [`Error::InvalidExponent`], [`Error::ZeroConstant`], [`Error::FractionalValuation`] or
    /// [`Error::NotIntegral`].
}

manual! {
    pow_from
    floats:
    /// The `n` terms of a power of f from index `start` on.
    ///
    /// For a natural power of terms of one sign, such as a sum of many copies of a random variable, time
    /// and memory follow the stretch of terms that do not underflow, however large `start` is.
    /// Otherwise it costs what [`pow`] does for `start + n` terms.
    ///
    /// # Errors
    /// As for [`pow`].
    ///
    /// ```
    /// // The chance of exactly half a million heads in a million tosses.
    /// let middle = powser::pow_from(&[0.5, 0.5], 1_000_000, 500_000, 1)?;
    /// approx::assert_relative_eq!(middle[0], 7.978_843_613e-4, max_relative = 1e-6);
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// The `n` terms of a power of f from index `start` on, at the cost of all up to there.
    ///
    /// # Errors
    /// As for [`pow`].
    integers:
    /// The `n` terms of a power of f from index `start` on, at the cost of all up to there.
    ///
    /// # Errors
    /// As for [`pow`].
}

impl<'a, C> Op<'a, C> for Pow<'a, C> {
    const HELP: &'static str = "f to a power";
    const RULE: &'static str =
        "The exponent may be whole, a fraction, real or complex. Exact kinds take the first two.";

    fn whole_len(self) -> Option<usize> {
        let exponent = usize::try_from(self.exponent.natural()?).unwrap_or(usize::MAX);
        Some(self.f.len().saturating_sub(1).saturating_mul(exponent).saturating_add(1))
    }

    #[inline]
    fn work(self, len: usize) -> Work {
        Work::spectra(len, 5, self.f.len())
    }

    #[inline]
    fn truncated(self, n: usize) -> Self
    where
        C: Zero,
    {
        Self { f: significant(self.f, n), ..self }
    }

    #[inline]
    fn strip(self) -> Result<Stripped<'a, C>, Error>
    where
        C: Zero,
    {
        let Self { f, exponent } = self;
        if exponent.integer == Some(0) {
            return Ok(Stripped::One);
        }
        match (valuation(f), exponent.value.re > 0.0) {
            (Some(0), _) => Ok(Stripped::shifted(self, 0, 0)),
            (_, false) => Err(Error::ZeroConstant),
            (None, true) => Ok(Stripped::Zero),
            (Some(index), true) => match exponent.times(index) {
                Some(shift) => {
                    Ok(Stripped::shifted(Self { f: &f[index..], exponent }, shift, index))
                }
                None => Err(Error::FractionalValuation { index }),
            },
        }
    }

    #[inline]
    fn equation(self) -> Option<Equation<'a, C>> {
        Some(Equation::Power { f: self.f, exponent: self.exponent })
    }

    fn plan<A: Arithmetic>(self, kind: &mut A, n: usize) -> Result<A::Series, Error>
    where
        C: Exact,
    {
        let f = import(self.f, kind)?;
        kind.pow(&f, self.exponent, n)
    }
}
