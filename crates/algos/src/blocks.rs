//! Cutting a series into blocks. Terms past the end of a slice are zero.

use std::ops::Range;

use crate::{Algorithm, Run};

/// The first `len` terms, or as many as there are.
#[inline]
pub(crate) fn head<E>(series: &[E], len: usize) -> &[E] {
    &series[..len.min(series.len())]
}

/// The terms from `start` on, if there are any.
#[inline]
pub(crate) fn tail<E>(series: &[E], start: usize) -> &[E] {
    &series[start.min(series.len())..]
}

/// Fills `out` with the first terms of a polynomial.
#[inline]
pub(crate) fn copy_padded<E: Copy + Default>(terms: &[E], out: &mut [E]) {
    let (given, rest) = out.split_at_mut(terms.len().min(out.len()));
    given.copy_from_slice(&terms[..given.len()]);
    rest.fill(E::default());
}

/// Whether at most `count` terms are not zero.
#[inline]
pub(crate) fn has_at_most<E: Copy + Default + PartialEq>(series: &[E], count: usize) -> bool {
    series.iter().filter(|&&term| term != E::default()).nth(count).is_none()
}

/// How a blockwise algorithm cuts its series.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Blocks {
    /// The coefficients in a block, m.
    pub size: usize,
    /// The blocks of the result.
    pub count: usize,
    /// The algorithm's parameter: r, which is `count`, or s, a third or a half of it rounded up.
    pub parameter: usize,
    /// Whether blocks known to be zero are transformed all the same.
    pub exact: bool,
}

impl Blocks {
    fn range(self, len: usize, blocks: Range<usize>) -> Range<usize> {
        len.min(blocks.start * self.size)..len.min(blocks.end * self.size)
    }

    /// Block `k` of a series.
    pub(crate) fn get<E>(self, series: &[E], k: usize) -> &[E] {
        &series[self.range(series.len(), k..k + 1)]
    }

    /// Block `k` of a series, to write.
    pub(crate) fn get_mut<E>(self, series: &mut [E], k: usize) -> &mut [E] {
        self.span_mut(series, k..k + 1)
    }

    /// Block `k - 1` of a series, and block `k` to write.
    pub(crate) fn newest_and_next<E>(self, series: &mut [E], k: usize) -> (&[E], &mut [E]) {
        let both = self.span_mut(series, k - 1..k + 1);
        let (newest, next) = both.split_at_mut(self.size.min(both.len()));
        (newest, next)
    }

    /// Several blocks of a series, to write.
    pub(crate) fn span_mut<E>(self, series: &mut [E], blocks: Range<usize>) -> &mut [E] {
        let range = self.range(series.len(), blocks);
        &mut series[range]
    }

    /// How many blocks of an input to transform.
    pub(crate) fn covering<E>(self, series: &[E]) -> usize {
        if self.exact { self.count } else { series.len().div_ceil(self.size).min(self.count) }
    }

    pub(crate) fn run(self, algorithm: Algorithm, block_transforms: usize) -> Run {
        Run { algorithm, blocks: self.parameter, block_size: self.size, block_transforms }
    }
}
