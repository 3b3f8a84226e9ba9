//! A recurrence of a few weights, one term at a time.

use std::array::from_fn;

use bytemuck::Pod;
use transform::memory::zeros;
use transform::{Elem, Ring, Transform};

use crate::blocks::tail;
use crate::{Engine, Error};

/// The terms of a scalar recurrence between two polls.
pub(super) const STRETCH: usize = 1 << 12;

/// The terms from `known` on, for weights side by side.
///
/// Each term waits for the one before, and that wait is the whole cost of a short recurrence. So
/// the newest term stays in a register, and is added last.
#[inline]
pub(super) fn solve_short<T: Transform, const ROWS: usize>(
    engine: &Engine<T>,
    weights: [&[Elem<T>]; ROWS],
    known: usize,
    out: &mut [Elem<T>],
    next: impl Fn(usize, Elem<T>, [Elem<T>; ROWS]) -> Elem<T>,
) -> Result<(), Error> {
    let ring = &engine.ring().clone();
    let nearest = weights.map(|row| row.get(1).copied().unwrap_or_default());
    let further = weights.map(|row| tail(row, 2));
    let mut newest = out[..known].last().copied().unwrap_or_default();
    engine.poll_before((out.len() - known).saturating_mul(weights[0].len()))?;
    for k in known..out.len() {
        let before = &out[..k.saturating_sub(1)];
        let count = further[0].len().min(before.len());
        let terms = &before[before.len() - count..][..count];
        let mut sums = [ring.zero(); ROWS];
        for row in 0..ROWS {
            let weights = &further[row][..count];
            let older = (0..count).map(|i| (weights[count - 1 - i], terms[i]));
            sums[row] = ring.add_products(sums[row], older, (nearest[row], newest));
        }
        newest = next(k, out[k], sums);
        out[k] = newest;
    }
    Ok(())
}

/// The non-zero weights from lag 2 on, in falling order of lag.
pub(super) struct Scattered<E> {
    lags: Vec<usize>,
    /// One row after the other.
    weights: Vec<E>,
}

impl<E: Pod> Scattered<E> {
    pub(super) fn new<const ROWS: usize>(
        rows: [&[E]; ROWS],
        rising: impl Iterator<Item = usize> + Clone,
    ) -> Result<Self, Error> {
        let mut lags = zeros(rising.clone().count())?;
        lags.iter_mut().rev().zip(rising).for_each(|(slot, lag)| *slot = lag);
        let mut weights = zeros(ROWS * lags.len())?;
        let gathered = rows.iter().flat_map(|row| lags.iter().map(|&lag| row[lag]));
        weights.iter_mut().zip(gathered).for_each(|(slot, weight)| *slot = weight);
        Ok(Self { lags, weights })
    }
}

/// [`solve_short`] for scattered weights.
pub(super) fn solve_scattered<T: Transform, const ROWS: usize>(
    engine: &Engine<T>,
    weights: [&[Elem<T>]; ROWS],
    Scattered { lags, weights: packed }: &Scattered<Elem<T>>,
    known: usize,
    out: &mut [Elem<T>],
    next: impl Fn(usize, Elem<T>, [Elem<T>; ROWS]) -> Elem<T>,
) -> Result<(), Error> {
    let ring = &engine.ring().clone();
    let nearest = weights.map(|row| row.get(1).copied().unwrap_or_default());
    let mut newest = out[..known].last().copied().unwrap_or_default();
    let mut start = known;
    while start < out.len() {
        // A stretch ends where one more lag comes into reach.
        let (ahead, reached) = lags.split_at(lags.partition_point(|&lag| lag > start));
        let end = out.len().min(start + STRETCH).min(ahead.last().copied().unwrap_or(usize::MAX));
        engine.poll_before((end - start).saturating_mul(reached.len() + 1))?;
        let further: [_; ROWS] =
            from_fn(|row| &packed[row * lags.len() + ahead.len()..][..reached.len()]);
        for k in start..end {
            let mut sums = [ring.zero(); ROWS];
            for row in 0..ROWS {
                let older = further[row].iter().zip(reached).map(|(&by, &lag)| (by, out[k - lag]));
                sums[row] = ring.add_products(sums[row], older, (nearest[row], newest));
            }
            newest = next(k, out[k], sums);
            out[k] = newest;
        }
        start = end;
    }
    Ok(())
}
