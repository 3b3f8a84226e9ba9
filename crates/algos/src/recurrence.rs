//! The schoolbook solution of a linear recurrence, which division, `exp` and `pow` share.

use std::array::from_fn;
use std::iter::once;

use transform::memory::zeros;
use transform::{Elem, Ring, Transform};

use crate::blocks::{head, tail};
use crate::{Engine, Error};

/// Terms solved one by one between two calls to the ring's vectorised convolution.
pub(crate) const TILE: usize = 8;

/// The terms of a scalar recurrence between two polls.
const STRETCH: usize = 1 << 12;

/// An engine keeps this many reciprocals of indices: for so few, an inversion is much of a call.
const KEPT_RECIPROCALS: usize = 256;

/// Sets `out[k] = next(k, out[k], sums)` for k from `known` on, where `sums[w]` adds up
/// `weights[w][j] * out[k - j]` over j >= 1. The first row is non-zero wherever another is.
///
/// It costs O(n t), for t non-zero weights.
#[inline]
pub(crate) fn solve<T: Transform, const ROWS: usize>(
    engine: &Engine<T>,
    weights: [&[Elem<T>]; ROWS],
    known: usize,
    out: &mut [Elem<T>],
    next: impl Fn(usize, Elem<T>, [Elem<T>; ROWS]) -> Elem<T>,
) -> Result<(), Error> {
    let (ring, len) = (engine.ring(), weights[0].len().min(out.len()));
    let is_short = len.saturating_sub(1) <= engine.tuning().scalar_terms();
    let lags = (2..len).filter(|&j| weights[0][j] != ring.zero());
    // A list of lags costs twice as much for each weight, and vectors gain about a factor of `TILE`.
    let few = if is_short { len / 2 } else { TILE + len / TILE };
    if len > TILE && out.len() - known > 4 * TILE && lags.clone().nth(few).is_none() {
        let mut list = zeros(lags.clone().count())?;
        list.iter_mut().rev().zip(lags).for_each(|(slot, lag)| *slot = lag);
        return solve_sparse(engine, weights, &list, known, out, next);
    }
    if is_short {
        return solve_short(engine, weights.map(|row| head(row, len)), known, out, next);
    }
    let near = weights
        .map(|row| -> [Elem<T>; TILE] { from_fn(|j| row.get(j).copied().unwrap_or_default()) });
    for start in (known..out.len()).step_by(TILE) {
        engine.poll_before(len)?;
        let (before, rest) = out.split_at_mut(start);
        let width = TILE.min(rest.len());
        let mut sums = [[ring.zero(); TILE]; ROWS];
        for (row, sums) in weights.iter().zip(&mut sums).filter(|_| start > 0) {
            ring.add_convolution(before, row, start, &mut sums[..width]);
        }
        solve_tile(ring, &near, &sums, &mut rest[..width], |i, given, sums| {
            next(start + i, given, sums)
        });
    }
    Ok(())
}

/// [`solve`] for weights side by side, one term at a time.
///
/// Each term waits for the one before, and that wait is the whole cost of a short recurrence. So
/// the newest term stays in a register, and is added last.
#[inline]
fn solve_short<T: Transform, const ROWS: usize>(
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
    for start in (known..out.len()).step_by(STRETCH) {
        let end = out.len().min(start + STRETCH);
        engine.poll_before((end - start).saturating_mul(weights[0].len()))?;
        for k in start..end {
            let before = &out[..k.saturating_sub(1)];
            let count = further[0].len().min(before.len());
            let terms = &before[before.len() - count..][..count];
            let mut sums = [ring.zero(); ROWS];
            for row in 0..ROWS {
                let weights = &further[row][..count];
                let older = (0..count).map(|i| (weights[count - 1 - i], terms[i]));
                sums[row] = ring.add_products(sums[row], older.chain(once((nearest[row], newest))));
            }
            newest = next(k, out[k], sums);
            out[k] = newest;
        }
    }
    Ok(())
}

/// The same for scattered weights, given their `lags` from 2 on, in falling order.
fn solve_sparse<T: Transform, const ROWS: usize>(
    engine: &Engine<T>,
    weights: [&[Elem<T>]; ROWS],
    lags: &[usize],
    known: usize,
    out: &mut [Elem<T>],
    next: impl Fn(usize, Elem<T>, [Elem<T>; ROWS]) -> Elem<T>,
) -> Result<(), Error> {
    let ring = &engine.ring().clone();
    let nearest = weights.map(|row| row.get(1).copied().unwrap_or_default());
    let mut packed = zeros(ROWS * lags.len())?;
    let gathered = weights.iter().flat_map(|row| lags.iter().map(|&lag| row[lag]));
    packed.iter_mut().zip(gathered).for_each(|(slot, weight)| *slot = weight);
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
                sums[row] = ring.add_products(sums[row], older.chain(once((nearest[row], newest))));
            }
            newest = next(k, out[k], sums);
            out[k] = newest;
        }
        start = end;
    }
    Ok(())
}

/// Solves up to `TILE` terms in registers, given the `sums` over the terms before them.
#[inline(always)]
pub(crate) fn solve_tile<R: Ring, const ROWS: usize>(
    ring: &R,
    near: &[[R::Elem; TILE]; ROWS],
    sums: &[[R::Elem; TILE]; ROWS],
    tile: &mut [R::Elem],
    next: impl Fn(usize, R::Elem, [R::Elem; ROWS]) -> R::Elem,
) {
    let mut terms = [ring.zero(); TILE];
    for i in 0..TILE {
        let Some(slot) = tile.get_mut(i) else { break };
        let mut whole = [ring.zero(); ROWS];
        for row in 0..ROWS {
            let pairs = (0..i).map(|j| (near[row][i - j], terms[j]));
            whole[row] = ring.add_products(sums[row][i], pairs);
        }
        terms[i] = next(i, *slot, whole);
        *slot = terms[i];
    }
}

/// Sets `out[k] = scale / k` for k >= 1: the divisors of a differential equation's recurrence.
pub(crate) fn fill_index_reciprocals<T: Transform>(
    engine: &Engine<T>,
    scale: Elem<T>,
    out: &mut [Elem<T>],
) -> Result<(), Error> {
    let ring = engine.ring();
    let is_kept = scale == ring.one() && out.len() <= KEPT_RECIPROCALS;
    if let Some(kept) = engine.index_reciprocals.borrow().get(..out.len()).filter(|_| is_kept) {
        out.copy_from_slice(kept);
        return Ok(());
    }
    out.fill(scale);
    div_by_index(ring, out.get_mut(1..).unwrap_or_default(), 1)?;
    if is_kept {
        engine.index_reciprocals.replace(out.to_vec());
    }
    Ok(())
}

/// `values[i] /= first + i`.
pub(crate) fn div_by_index<R: Ring>(
    ring: &R,
    values: &mut [R::Elem],
    first: usize,
) -> Result<(), Error> {
    ring.div_by_index(values, first).map_err(|integer| Error::NonUnitInteger { integer })
}
