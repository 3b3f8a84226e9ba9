//! Series in the engine's buffers. Double-doubles are a plane of high parts and one of low parts.

use std::ops::Range;

use super::scalar::Scalar;
use super::scale::Scale;
use super::simd::vectorized;
use super::wide::Wide;
use crate::call::coefficient::AnyEngine;
use crate::error::Error;

/// Terms in a buffer that goes back to the engine.
pub(crate) type Terms<'e, C> = algos::Lease<'e, C>;

/// `terms` times 2^`exponent`.
pub(crate) fn scaled_copy<'e, C: Scalar>(
    engine: &'e AnyEngine<C>,
    terms: &[C],
    exponent: i64,
) -> Result<Terms<'e, C>, Error> {
    let mut copy = engine.temporary(terms.len())?.filled(terms);
    Scale::new(exponent).apply_to(&mut copy);
    Ok(copy)
}

/// Divides each term after the first by its index.
pub(crate) fn over_indices<C: Scalar>(terms: &mut [C]) {
    vectorized!({
        for (k, term) in terms.iter_mut().enumerate().skip(1) {
            *term = C::from_complex(term.to_complex() / k as f64);
        }
    });
}

pub(crate) struct Series<'e, C: Scalar> {
    // Dropped first, so that the buffers go back in the order that they came in.
    lo: Option<Terms<'e, C>>,
    pub hi: Terms<'e, C>,
}

/// A series, whose `lo` is empty if its terms are doubles.
#[derive(Clone, Copy, Default)]
pub(crate) struct View<'a, C> {
    pub hi: &'a [C],
    pub lo: &'a [C],
}

impl<'e, C: Scalar> Series<'e, C> {
    /// Of unspecified contents, and with low parts if it is `extended`.
    pub(crate) fn new(engine: &'e AnyEngine<C>, len: usize, extended: bool) -> Result<Self, Error> {
        let hi = engine.temporary(len)?;
        Ok(Self { hi, lo: extended.then(|| engine.temporary(len)).transpose()? })
    }

    /// The normalized `map(index, term)` of each of `terms`. The map should be inlined.
    #[inline(always)]
    pub(crate) fn mapped(
        engine: &'e AnyEngine<C>,
        terms: View<'_, C>,
        extended: bool,
        map: impl Fn(usize, Wide<C>) -> Wide<C>,
    ) -> Result<Self, Error> {
        let mut series = Self::new(engine, terms.len(), extended)?;
        let (hi, lo) = series.planes();
        vectorized!({
            if extended {
                for (k, (hi, lo)) in hi.iter_mut().zip(lo).enumerate() {
                    Wide { hi: *hi, lo: *lo } = map(k, terms.get(k)).normalized();
                }
            } else {
                for (k, (hi, &term)) in hi.iter_mut().zip(terms.hi).enumerate() {
                    *hi = map(k, term.into()).hi;
                }
            }
        });
        Ok(series)
    }

    pub(crate) fn view(&self) -> View<'_, C> {
        View { hi: &self.hi, lo: self.lo.as_deref().unwrap_or_default() }
    }

    pub(crate) fn planes(&mut self) -> (&mut [C], &mut [C]) {
        (&mut self.hi, self.lo.as_deref_mut().unwrap_or_default())
    }
}

impl<'a, C> From<&'a [C]> for View<'a, C> {
    #[inline(always)]
    fn from(hi: &'a [C]) -> Self {
        Self { hi, lo: &[] }
    }
}

impl<'a, C: Scalar> View<'a, C> {
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.hi.len()
    }

    /// Term `k`, which is zero past the end.
    #[inline(always)]
    pub(crate) fn get(self, k: usize) -> Wide<C> {
        let at = |plane: &[C]| plane.get(k).copied().unwrap_or_default();
        Wide { hi: at(self.hi), lo: at(self.lo) }
    }

    /// The terms in `range`, as far as there are any.
    #[inline(always)]
    pub(crate) fn slice(self, range: Range<usize>) -> Self {
        let end = range.end.min(self.len());
        let range = range.start.min(end)..end;
        Self { hi: &self.hi[range.clone()], lo: self.lo.get(range).unwrap_or_default() }
    }

    /// With `zeros` for the low parts, if it has none.
    #[inline(always)]
    pub(crate) fn with_lo_from(self, zeros: &'a [C]) -> Self {
        if self.lo.is_empty() { Self { lo: &zeros[..self.len()], ..self } } else { self }
    }
}
