//! The product of many polynomials.

use super::manual::manual;
use super::op::{Op, Stripped};
use super::request::Prod;
use super::terms::{Exact, Zero, import, product_len, significant, valuation};
use super::work::LARGE;
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;

manual! {
    prod
    floats:
    /// The first `n` terms of the product of all the factors, which is 1 if there are none.
    ///
    /// The whole product has one term more than the sum of the degrees. For k factors it costs
    /// O(M(n) log k), and memory in proportion to n + k.
    ///
    /// # Errors
    /// Only the [common ones](crate#errors).
    ///
    /// ```
    /// // The number of heads among three unlike coins.
    /// let heads = powser::prod(&[[0.5, 0.5], [0.75, 0.25], [0.875, 0.125]], 4)?;
    /// approx::assert_relative_eq!(heads[3], 1.0 / 64.0);
    /// # Ok::<(), powser::Error>(())
    /// ```
    residues:
    /// The first `n` terms of the product of k factors, in about M(n) log2(k) / 2. None give 1.
    ///
    /// # Errors
    /// Only the [common ones](crate::modular).
    ///
    /// ```
    /// let falling = powser::modular::prod(&[[0, 1], [-1, 1], [-2, 1]], 4, 101)?;
    /// assert_eq!(falling, [0, 2, 98, 1]);
    /// # Ok::<(), powser::Error>(())
    /// ```
    integers:
    /// The first `n` terms of the product of all the factors. No factors give 1.
    ///
    /// # Errors
    /// Only the [common ones](crate::exact).
}

manual! {
    prod_from
    floats:
    /// The `n` terms of the product of all the factors from index `start` on.
    ///
    /// If each factor's terms have one sign, time and memory follow the stretch of terms that do not
    /// underflow. Otherwise it costs what [`prod`] does for `start + n` terms.
    ///
    /// # Errors
    /// Only the [common ones](crate#errors).
    residues:
    /// The `n` terms of the product of all the factors from index `start` on, at the cost of all up to
    /// there.
    ///
    /// # Errors
    /// As for [`prod`].
    integers:
    /// The `n` terms of the product of all the factors from index `start` on, at the cost of all up to
    /// there.
    ///
    /// # Errors
    /// As for [`prod`].
}

impl<'a, C> Op<'a, C> for Prod<'a, C> {
    const HELP: &'static str = "The product of any number of polynomials";
    const RULE: &'static str =
        "By default it has all the terms of the product. That of no factors is 1.";

    fn own_len(self) -> Option<usize> {
        self.whole_len()
    }

    fn whole_len(self) -> Option<usize> {
        Some(product_len(self.factors.iter().map(|factor| factor.len())))
    }

    #[inline]
    fn work(self, len: usize) -> Work {
        // No factor is read unless the result is long.
        let len = if len < LARGE { len } else { len.min(self.whole_len().unwrap_or(len)) };
        Work { stored: 2 * len + self.factors.len(), ..Work::spectra(len, 2, len) }
    }

    /// The factors stay whole.
    #[inline]
    fn truncated(self, _n: usize) -> Self
    where
        C: Zero,
    {
        self
    }

    #[inline]
    fn strip(self) -> Result<Stripped<'a, C>, Error>
    where
        C: Zero,
    {
        Ok(match self.factors {
            [] => Stripped::One,
            factors if factors.iter().any(|f| valuation(f).is_none()) => Stripped::Zero,
            _ => Stripped::shifted(self, 0, 0),
        })
    }

    fn plan<A: Arithmetic>(self, kind: &mut A, n: usize) -> Result<A::Series, Error>
    where
        C: Exact,
    {
        if let [f] = self.factors {
            return import(significant(f, n), kind);
        }
        let (left, right) = halves(self.factors, |f| f.len());
        let f = Prod { factors: left }.plan(kind, n)?;
        let g = Prod { factors: right }.plan(kind, n)?;
        kind.mul(&f, &g, 0, n)
    }
}

/// Cuts two or more factors into two runs of about the same total `len`.
///
/// Each cut halves the total or sets one factor apart, so a tree of them has logarithmic depth.
pub(crate) fn halves<T>(factors: &[T], len: impl Fn(&T) -> usize) -> (&[T], &[T]) {
    let weights = factors.iter().map(|factor| len(factor) as u64 + 1);
    let mut rest = weights.clone().sum::<u64>() / 2;
    let fits = |weight: &u64| rest.checked_sub(*weight).map(|left| rest = left).is_some();
    factors.split_at(weights.take_while(fits).count().clamp(1, factors.len() - 1))
}
