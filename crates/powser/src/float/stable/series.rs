//! Series of double-doubles, as a plane of high parts and a plane of low parts.

use std::ops::Range;

use crate::Error;
use crate::float::scalar::Scalar;
use crate::float::scale::Scale;
use crate::float::simd::vectorized;
use crate::float::wide::Wide;

#[derive(Default)]
pub(super) struct Series<C> {
    pub hi: Vec<C>,
    pub lo: Vec<C>,
}

#[derive(Clone, Copy)]
pub(super) struct View<'a, C> {
    pub hi: &'a [C],
    pub lo: &'a [C],
}

pub(super) struct ViewMut<'a, C> {
    pub hi: &'a mut [C],
    pub lo: &'a mut [C],
}

impl<C: Scalar> Series<C> {
    pub(super) fn zeros(len: usize) -> Result<Self, Error> {
        Ok(Self { hi: transform::memory::zeros(len)?, lo: transform::memory::zeros(len)? })
    }

    /// `terms` times 2^`exponent`.
    pub(super) fn new(terms: &[C], exponent: i64) -> Result<Self, Error> {
        let mut series = Self::zeros(terms.len())?;
        series.hi.copy_from_slice(terms);
        Scale::new(exponent).apply_to(&mut series.hi);
        Ok(series)
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.hi.len()
    }

    /// Term `k`, which is zero past the end.
    #[inline(always)]
    pub(super) fn get(&self, k: usize) -> Wide<C> {
        if k < self.len() { Wide { hi: self.hi[k], lo: self.lo[k] } } else { Wide::default() }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, k: usize, value: Wide<C>) {
        (self.hi[k], self.lo[k]) = (value.hi, value.lo);
    }

    /// Replaces each term by the normalized `map(index, term)`, which should be inlined.
    #[inline(always)]
    pub(super) fn update(&mut self, map: impl Fn(usize, Wide<C>) -> Wide<C>) {
        vectorized!({
            for (k, (hi, lo)) in self.hi.iter_mut().zip(&mut self.lo).enumerate() {
                Wide { hi: *hi, lo: *lo } = map(k, Wide { hi: *hi, lo: *lo }).normalized();
            }
        });
    }

    /// The first `len` terms, set to zero, growing the series if need be.
    pub(super) fn reset(&mut self, len: usize) -> Result<ViewMut<'_, C>, Error> {
        if len > self.len() {
            *self = Self::zeros(len.next_power_of_two())?;
        } else {
            self.view_mut(0..len).clear();
        }
        Ok(self.view_mut(0..len))
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.hi.truncate(len);
        self.lo.truncate(len);
    }

    pub(super) fn all(&self) -> View<'_, C> {
        View { hi: &self.hi, lo: &self.lo }
    }

    /// The terms in `range`, as far as there are any.
    #[inline(always)]
    pub(super) fn view(&self, range: Range<usize>) -> View<'_, C> {
        self.all().slice(range)
    }

    #[inline(always)]
    pub(super) fn view_mut(&mut self, range: Range<usize>) -> ViewMut<'_, C> {
        ViewMut { hi: &mut self.hi[range.clone()], lo: &mut self.lo[range] }
    }
}

impl<C> View<'_, C> {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.hi.len()
    }

    /// The terms in `range`, as far as there are any.
    #[inline(always)]
    pub(super) fn slice(self, range: Range<usize>) -> Self {
        let end = range.end.min(self.len());
        let range = range.start.min(end)..end;
        Self { hi: &self.hi[range.clone()], lo: &self.lo[range] }
    }
}

impl<C: Scalar> ViewMut<'_, C> {
    pub(super) fn len(&self) -> usize {
        self.hi.len()
    }

    pub(super) fn slice(&mut self, range: Range<usize>) -> ViewMut<'_, C> {
        ViewMut { hi: &mut self.hi[range.clone()], lo: &mut self.lo[range] }
    }

    pub(super) fn clear(&mut self) {
        self.hi.fill(C::default());
        self.lo.fill(C::default());
    }

    pub(super) fn rescale(&mut self, scale: Scale) {
        scale.apply_to(self.hi);
        scale.apply_to(self.lo);
    }
}

/// Adds `term` to the double-double stored in `hi` and `lo`.
#[inline(always)]
pub(super) fn accumulate<C: Scalar>(hi: &mut C, lo: &mut C, term: Wide<C>) {
    Wide { hi: *hi, lo: *lo } = Wide { hi: *hi, lo: *lo } + term;
}
