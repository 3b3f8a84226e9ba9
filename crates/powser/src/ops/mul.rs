//! The product of two series.

use super::manual::manual;
use super::op::{Op, Stripped};
use super::request::Mul;
use super::terms::{Exact, Zero, import, product_len, significant, valuation};
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;

manual! {
    mul
    floats:
    /// The first `n` terms of f g; the whole product has `f.len() + g.len() - 1`.
    ///
    /// Costs M(n) for factors of n terms, and O(n log t) if one has only t.
    ///
    /// # Errors
    /// Only the [common ones](crate#errors). Magnitudes alone never make a product inaccurate.
    ///
    /// ```
    /// assert_eq!(powser::mul(&[1.0, 2.0], &[3.0, 4.0], 3)?, [3.0, 10.0, 8.0]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// The first `n` terms of f g, in M(n).
    ///
    /// # Errors
    /// Only the [common ones](crate::modular).
    integers:
    /// The first `n` terms of f g.
    ///
    /// # Errors
    /// Only the [common ones](crate::exact).
}

manual! {
    middle_product
    floats:
    /// The `n` terms of f g from index `start` on.
    ///
    /// The n middle terms of a product of 2n terms by n cost only M(n). The prefix error of a term is
    /// relative to the largest of those returned up to it.
    ///
    /// # Errors
    /// Only the [common ones](crate#errors).
    ///
    /// ```
    /// let middle = powser::middle_product(&[1.0, 2.0, 3.0], &[1.0, 1.0], 1, 2)?;
    /// approx::assert_relative_eq!(middle[..], [3.0, 5.0][..]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// The `n` terms of f g from index `start` on. The n middle terms of 2n by n cost only M(n).
    ///
    /// # Errors
    /// Only the [common ones](crate::modular).
    integers:
    /// The `n` terms of f g from `start` on.
    ///
    /// # Errors
    /// Only the [common ones](crate::exact).
}

impl<'a, C> Op<'a, C> for Mul<'a, C> {
    const HELP: &'static str = "f g";
    const RULE: &'static str = "By default it has all the terms of the product from `start` on.";

    fn own_len(self) -> Option<usize> {
        Some(product_len([self.f.len(), self.g.len()]).saturating_sub(self.start))
    }

    #[inline]
    fn work(self, len: usize) -> Work {
        let terms = self.f.len().min(self.g.len());
        Work { len, ..Work::spectra(len.min(terms.saturating_mul(16)), 2, terms) }
    }

    #[inline]
    fn truncated(self, n: usize) -> Self
    where
        C: Zero,
    {
        let end = self.start.saturating_add(n);
        Self { f: significant(self.f, end), g: significant(self.g, end), ..self }
    }

    #[inline]
    fn strip(self) -> Result<Stripped<'a, C>, Error>
    where
        C: Zero,
    {
        let Self { f, g, start } = self;
        let (Some(i), Some(j)) = (valuation(f), valuation(g)) else { return Ok(Stripped::Zero) };
        let rest = Self { f: &f[i..], g: &g[j..], start: start.saturating_sub(i + j) };
        Ok(Stripped::shifted(rest, (i + j).saturating_sub(start), j))
    }

    fn plan<A: Arithmetic>(self, kind: &mut A, n: usize) -> Result<A::Series, Error>
    where
        C: Exact,
    {
        let (f, g) = (import(self.f, kind)?, import(self.g, kind)?);
        kind.mul(&f, &g, self.start, n)
    }
}
