//! The schoolbook solution of a linear recurrence, which division, `exp` and `pow` share.

mod scalar;
mod tiles;

use transform::{Elem, Ring, Transform};

use self::scalar::{STRETCH, Scattered, solve_scattered, solve_short};
pub(crate) use self::tiles::{HEAD, TILE, for_each_in_head, padded, solve_tile};
use self::tiles::{solve_head, solve_in_tiles};
use crate::blocks::{has_at_most, head};
use crate::{Engine, Error};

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
