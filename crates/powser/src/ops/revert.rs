//! The inverse of a series under composition.

use super::manual::manual;
use super::op::{Op, Stripped};
use super::request::Revert;
use super::terms::{Exact, Zero, import, significant, valuation};
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;

manual! {
    revert
    floats:
    /// The first `n` terms of the g with f(g) = x, at the cost of about three [compositions](compose).
    ///
    /// # Errors
    /// [`Error::NonZeroConstant`], [`Error::ZeroLinear`] and the [common ones](crate#errors).
    ///
    /// ```
    /// let catalan = powser::revert(&[0.0, 1.0, -1.0], 6)?;
    /// approx::assert_relative_eq!(catalan[..], [0.0, 1.0, 1.0, 2.0, 5.0, 14.0][..]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// The first `n` terms of the g with f(g) = x, for any modulus, in O(M(n) log n).
    ///
    /// It takes linear memory if 1, ..., n - 1 are units, and otherwise that of [`compose`].
    ///
    /// # Errors
    /// [`Error::NonZeroConstant`], [`Error::ZeroLinear`], or [`Error::NonUnit`] for the linear term.
    ///
    /// ```
    /// // The Catalan numbers, past the modulus.
    /// assert_eq!(powser::modular::revert(&[0, 1, -1], 7, 3)?, [0, 1, 1, 2, 2, 2, 0]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    integers:
    /// The first `n` terms of the g with f(g) = x.
    ///
    /// # Errors
    /// [`Error::NonZeroConstant`], [`Error::ZeroLinear`], or [`Error::NotIntegral`] unless the linear
    /// term is 1 or -1.
}

impl<'a, C> Op<'a, C> for Revert<'a, C> {
    const HELP: &'static str = "g with f(g) = x";
    const RULE: &'static str = "f has no constant term, and its linear term has an inverse.";

    #[inline]
    fn work(self, len: usize) -> Work {
        if self.f.len() <= 2 {
            return Work::spectra(len, 0, 0);
        }
        Work { stored: len.saturating_mul(7), ..Work::spectra(len, 8, len) }
    }

    #[inline]
    fn truncated(self, n: usize) -> Self
    where
        C: Zero,
    {
        Self { f: significant(self.f, n.max(2)) }
    }

    #[inline]
    fn strip(self) -> Result<Stripped<'a, C>, Error>
    where
        C: Zero,
    {
        match valuation(self.f) {
            Some(0) => Err(Error::NonZeroConstant),
            Some(1) => Ok(Stripped::shifted(self, 0, 1)),
            _ => Err(Error::ZeroLinear),
        }
    }

    fn plan<A: Arithmetic>(self, kind: &mut A, n: usize) -> Result<A::Series, Error>
    where
        C: Exact,
    {
        let f = import(self.f, kind)?;
        kind.revert(&f, n)
    }
}
