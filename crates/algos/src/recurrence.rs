//! The schoolbook solution of a linear recurrence, which division, `exp` and `pow` share.

use std::array::from_fn;

use bytemuck::Pod;
use transform::memory::zeros;
use transform::{Elem, Ring, Transform};

use crate::blocks::{has_at_most, head, tail};
use crate::{Engine, Error};

/// Terms solved one by one between two calls to the ring's vectorised convolution.
pub(crate) const TILE: usize = 8;

/// The first terms, which are solved in straight-line code: a short call is little else.
pub(crate) const HEAD: usize = 16;

/// Runs `$body` for each `$k` below `$len` and [`HEAD`], so that its own loops have constant lengths.
macro_rules! for_each_in_head {
    ($k:ident < $len:expr => $body:block) => {
        for_each_in_head!($k, $len, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($k:ident, $len:expr, $body:block, $($index:literal)*) => {{
        let len: usize = $len;
        $(if $index < len {
            let $k: usize = $index;
            $body
        })*
    }};
}
pub(crate) use for_each_in_head;

/// The terms of a scalar recurrence between two polls.
const STRETCH: usize = 1 << 12;

/// An engine keeps this many reciprocals of indices: for so few, an inversion is much of a call.
const KEPT_RECIPROCALS: usize = 256;

/// Sets `out[k] = next(k, out[k], sums)` for k from `known` on, where `sums[w]` adds up
/// `weights[w][j] * out[k - j]` over j >= 1. The first row is non-zero wherever another is, and
/// from `unforced` on, sums of zero give a term of zero.
///
/// It costs O(n t), for t non-zero weights.
#[inline]
pub(crate) fn solve<T: Transform, const ROWS: usize>(
    engine: &Engine<T>,
    weights: [&[Elem<T>]; ROWS],
    mut known: usize,
    unforced: usize,
    out: &mut [Elem<T>],
    next: impl Fn(usize, Elem<T>, [Elem<T>; ROWS]) -> Elem<T> + Copy,
) -> Result<(), Error> {
    let (ring, len) = (engine.ring(), weights[0].len().min(out.len()));
    if known == 0 && len > TILE {
        solve_head(ring, weights, out, next);
        known = HEAD;
    }
    if known >= out.len() {
        return Ok(());
    }
    let is_short = len.saturating_sub(1) <= engine.tuning().scalar_terms();
    let lags = (2..len).filter(|&j| weights[0][j] != ring.zero());
    // A list of lags costs twice as much for each weight, and vectors gain about a factor of `TILE`.
    let few = if is_short { len / 2 } else { TILE + len / TILE };
    let is_scattered =
        len > TILE && out.len() - known > 4 * TILE && lags.clone().nth(few).is_none();
    let scattered = is_scattered.then(|| Scattered::new(weights, lags)).transpose()?;
    while known < out.len() {
        let end = out.len().min(known + STRETCH.max(len));
        let (terms, rest) = out.split_at_mut(end);
        match &scattered {
            Some(scattered) => solve_scattered(engine, weights, scattered, known, terms, next)?,
            None if is_short => {
                solve_short(engine, weights.map(|row| head(row, len)), known, terms, next)?;
            }
            None => solve_in_tiles(engine, weights, known, terms, next)?,
        }
        // A decaying series of floats soon underflows for good.
        if !rest.is_empty() && end >= unforced && has_at_most(&terms[end - len..], 0) {
            rest.fill(ring.zero());
            break;
        }
        known = end;
    }
    Ok(())
}

/// [`solve`] for the first [`HEAD`] terms.
fn solve_head<R: Ring, const ROWS: usize>(
    ring: &R,
    weights: [&[R::Elem]; ROWS],
    out: &mut [R::Elem],
    next: impl Fn(usize, R::Elem, [R::Elem; ROWS]) -> R::Elem,
) {
    let (ring, mut near) = (&ring.clone(), [[ring.zero(); HEAD]; ROWS]);
    near.iter_mut().zip(weights).for_each(|(near, row)| *near = padded(row));
    let mut terms = [ring.zero(); HEAD];
    for_each_in_head!(k < out.len() => {
        let sums = add_known(ring, &near, &terms, k, [ring.zero(); ROWS]);
        terms[k] = next(k, out[k], sums);
        out[k] = terms[k];
    });
}

/// [`solve`] for many weights, by the ring's convolution.
fn solve_in_tiles<T: Transform, const ROWS: usize>(
    engine: &Engine<T>,
    weights: [&[Elem<T>]; ROWS],
    known: usize,
    out: &mut [Elem<T>],
    next: impl Fn(usize, Elem<T>, [Elem<T>; ROWS]) -> Elem<T>,
) -> Result<(), Error> {
    let (ring, near) = (&engine.ring().clone(), weights.map(padded::<_, TILE>));
    for start in (known..out.len()).step_by(TILE) {
        engine.poll_before(weights[0].len())?;
        let (before, rest) = out.split_at_mut(start);
        let width = TILE.min(rest.len());
        let mut sums = [[ring.zero(); TILE]; ROWS];
        for (row, sums) in weights.iter().zip(&mut sums).filter(|_| start > 0) {
            ring.add_convolution(before, row, start, &mut sums[..width]);
        }
        solve_tile(
            ring,
            &near,
            &sums,
            &mut rest[..width],
            #[inline(always)]
            |i, given, sums| next(start + i, given, sums),
        );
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
struct Scattered<E> {
    lags: Vec<usize>,
    /// One row after the other.
    weights: Vec<E>,
}

impl<E: Pod> Scattered<E> {
    fn new<const ROWS: usize>(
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
fn solve_scattered<T: Transform, const ROWS: usize>(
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
    for_each_in_head!(k < tile.len().min(TILE) => {
        let whole = add_known(ring, near, &terms, k, from_fn(|row| sums[row][k]));
        terms[k] = next(k, tile[k], whole);
        tile[k] = terms[k];
    });
}

/// Adds the share of the first `k` terms to each row's sum for the next.
#[inline(always)]
fn add_known<R: Ring, const ROWS: usize, const LEN: usize>(
    ring: &R,
    near: &[[R::Elem; LEN]; ROWS],
    terms: &[R::Elem; LEN],
    k: usize,
    mut sums: [R::Elem; ROWS],
) -> [R::Elem; ROWS] {
    for row in 0..if k == 0 { 0 } else { ROWS } {
        let older = (0..k - 1).map(|j| (near[row][k - j], terms[j]));
        sums[row] = ring.add_products(sums[row], older, (near[row][1], terms[k - 1]));
    }
    sums
}

/// The first `LEN` terms of a polynomial.
#[inline(always)]
pub(crate) fn padded<E: Copy + Default, const LEN: usize>(terms: &[E]) -> [E; LEN] {
    let short = || from_fn(|k| terms.get(k).copied().unwrap_or_default());
    terms.first_chunk().copied().unwrap_or_else(short)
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

/// `values[k] /= k` for k >= 1.
pub(crate) fn integrate<T: Transform>(
    engine: &Engine<T>,
    values: &mut [Elem<T>],
) -> Result<(), Error> {
    let ring = engine.ring();
    if values.len() > 4 * HEAD {
        return div_by_index(ring, &mut values[1..], 1);
    }
    let reciprocals = &mut [ring.zero(); 4 * HEAD][..values.len()];
    fill_index_reciprocals(engine, ring.one(), reciprocals)?;
    values.iter_mut().zip(reciprocals).for_each(|(value, by)| *value = ring.mul(*value, *by));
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
