//! The schoolbook solution of a linear recurrence, which division, `exp` and `pow` share.

use transform::Ring;

use crate::Error;

/// Terms solved one by one between two calls to the ring's vectorised convolution.
pub(crate) const TILE: usize = 8;

/// Sets `out[k] = next(k, out[k], sums)` for k from `known` on, where `sums[w]` adds up
/// `weights[w][j] * out[k - j]` over j >= 1. The first row is non-zero wherever another is.
///
/// It costs O(n t), for t non-zero weights.
#[inline]
pub(crate) fn solve<R: Ring, const ROWS: usize>(
    ring: &R,
    weights: [&[R::Elem]; ROWS],
    known: usize,
    out: &mut [R::Elem],
    next: impl Fn(usize, R::Elem, [R::Elem; ROWS]) -> R::Elem,
) -> Result<(), Error> {
    let len = weights[0].len().min(out.len());
    let lags = (1..len).filter(|&j| weights[0][j] != ring.zero());
    // Vectors gain about a factor of `TILE` on dense weights, once there are enough of them.
    let few = 4 + len / TILE;
    if out.len() - known > 4 * TILE && lags.clone().nth(few).is_none() {
        let mut list = transform::memory::zeros(lags.clone().count())?;
        list.iter_mut().zip(lags).for_each(|(slot, lag)| *slot = lag);
        // The newest term last, so that the others are summed while it is being computed.
        list.reverse();
        for k in known..out.len() {
            let sums = weights.map(|row| {
                let reached = list.iter().filter(|&&j: &&usize| j <= k);
                reached.fold(ring.zero(), |sum, &j| ring.add(sum, ring.mul(row[j], out[k - j])))
            });
            out[k] = next(k, out[k], sums);
        }
        return Ok(());
    }
    let near = weights.map(|row| -> [R::Elem; TILE] {
        std::array::from_fn(|j| row.get(j).copied().unwrap_or_default())
    });
    for start in (known..out.len()).step_by(TILE) {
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
            whole[row] = sums[row][i];
            for j in 0..i {
                whole[row] = ring.add(whole[row], ring.mul(near[row][i - j], terms[j]));
            }
        }
        terms[i] = next(i, *slot, whole);
        *slot = terms[i];
    }
}

/// Sets `out[k] = scale / k` for k >= 1: the divisors of a differential equation's recurrence.
pub(crate) fn fill_index_reciprocals<R: Ring>(
    ring: &R,
    scale: R::Elem,
    out: &mut [R::Elem],
) -> Result<(), Error> {
    out.fill(scale);
    div_by_index(ring, out.get_mut(1..).unwrap_or_default(), 1)
}

/// `values[i] /= first + i`.
pub(crate) fn div_by_index<R: Ring>(
    ring: &R,
    values: &mut [R::Elem],
    first: usize,
) -> Result<(), Error> {
    ring.div_by_index(values, first).map_err(|integer| Error::NonUnitInteger { integer })
}
