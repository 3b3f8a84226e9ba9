//! The square root of a series.

use super::equation::Equation;
use super::manual::manual;
use super::op::{Op, Stripped};
use super::request::Sqrt;
use super::terms::{Exact, Zero, import, significant, valuation};
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;

manual! {
    sqrt
    floats:
    /// The first `n` terms of the square root of f, in 4/3 M(n).
    ///
    /// Its first non-zero term is the principal root of that of f, whose index must be even.
    ///
    /// # Errors
    /// [`Error::OddValuation`], [`Error::Negative`] and the [common ones](crate#errors).
    ///
    /// ```
    /// assert_eq!(powser::sqrt(&[1.0, -4.0], 5)?, [1.0, -2.0, -2.0, -4.0, -10.0]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// The first `n` terms of a square root of f, in 4/3 M(n).
    ///
    /// Modulo an odd prime, its first non-zero term is the smaller root of that of f. Modulo an odd
    /// composite, that term of f must be 1.
    ///
    /// # Errors
    /// [`Error::EvenModulus`], [`Error::OddValuation`], [`Error::NonResidue`] or
    /// [`Error::CompositeModulus`].
    integers:
    /// The first `n` terms of the square root of f whose leading term is positive.
    ///
    /// # Errors
    /// [`Error::OddValuation`] or [`Error::NotIntegral`].
    ///
    /// ```
    /// use powser::{Error, exact::sqrt};
    /// assert_eq!(sqrt(&[1, -4], 5)?, [1, -2, -2, -4, -10]);
    /// assert!(matches!(sqrt(&[1, 2], 5), Err(Error::NotIntegral { index: 2, .. })));
    /// # Ok::<(), Error>(())
    /// ```
}

impl<'a, C> Op<'a, C> for Sqrt<'a, C> {
    const HELP: &'static str = "The square root of f";
    const RULE: &'static str =
        "It is the principal root. The leading zeros must be even in number.";

    #[inline]
    fn work(self, len: usize) -> Work {
        Work::spectra(len, 3, self.f.len())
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
        match valuation(self.f) {
            None => Ok(Stripped::Zero),
            Some(index) if index % 2 == 1 => Err(Error::OddValuation { index }),
            Some(i) => Ok(Stripped::shifted(Self { f: &self.f[i..] }, i / 2, i)),
        }
    }

    #[inline]
    fn equation(self) -> Option<Equation<'a, C>> {
        Some(Equation::Root { f: self.f })
    }

    fn plan<A: Arithmetic>(self, kind: &mut A, n: usize) -> Result<A::Series, Error>
    where
        C: Exact,
    {
        let f = import(self.f, kind)?;
        kind.sqrt(&f, n)
    }
}
