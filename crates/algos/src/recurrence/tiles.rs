//! A recurrence in tiles, whose terms stay in registers.

use std::array::from_fn;

use transform::{Elem, Ring, Transform};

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

/// The first [`HEAD`] terms.
pub(super) fn solve_head<R: Ring, const ROWS: usize>(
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

/// The terms from `known` on, for many weights, by the ring's convolution.
pub(super) fn solve_in_tiles<T: Transform, const ROWS: usize>(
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
