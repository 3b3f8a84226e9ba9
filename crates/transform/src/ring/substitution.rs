//! The first terms of a real quotient or square root, by the schoolbook recurrence in tiles.
//!
//! Short calls and the first blocks of long ones are little else, so the sums over earlier tiles
//! and the recurrence within a tile are one function here, and stay in registers.

use std::hint::black_box;

use crate::isa::{Doubles, unrolled};

/// The terms that are solved one by one after each sum over all before them.
const TILE: usize = 8;

/// Two tiles, whose sums over the earlier terms share their loads.
const PAIR: usize = 2 * TILE;

/// No more terms are solved here, where nothing asks an interrupt.
const MAX_TERMS: usize = 512;

type Tile = [f64; TILE];

/// [`Ring::substitute`](crate::Ring::substitute), in whole tiles that `factor` reaches.
#[inline(always)]
pub(super) fn run<S: Doubles>(
    isa: S,
    given: &[f64],
    factor: Option<&[f64]>,
    scale: f64,
    known: usize,
    y: &mut [f64],
) -> usize {
    let end = y.len().min(factor.map_or(usize::MAX, <[f64]>::len)).min(MAX_TERMS) / TILE * TILE;
    if known >= end || !known.is_multiple_of(PAIR) || (known == 0 && factor.is_none()) {
        return known;
    }
    // A new term of a root meets each of the first ones twice.
    let times = if factor.is_some() { 1.0 } else { 2.0 };
    let mut near = tile_at(factor.unwrap_or(y), 0);
    unrolled!(j in 0..TILE => near[j] *= times);
    for start in (known..end).step_by(PAIR) {
        let mut rest = [tile_at(given, start), tile_at(given, start + TILE)];
        let is_pair = start + PAIR <= end;
        if is_pair {
            subtract_known::<S, PAIR>(isa, factor, y, start, rest.as_flattened_mut());
        } else {
            subtract_known::<S, TILE>(isa, factor, y, start, &mut rest[0]);
        }
        let [first, second] = &mut rest;
        solve::<S>(&near, scale, first);
        y[start..][..TILE].copy_from_slice(first);
        if is_pair {
            let (new, factor) = (&y[start..][..TILE], &factor.unwrap_or(y)[..PAIR]);
            subtract_product::<S, TILE, false>(isa, times, new, factor, second);
            solve::<S>(&near, scale, second);
            y[start + TILE..][..TILE].copy_from_slice(second);
        }
    }
    end
}

/// The terms of a polynomial from `start` on.
#[inline(always)]
fn tile_at(terms: &[f64], start: usize) -> Tile {
    let terms = terms.get(start..).unwrap_or_default();
    if let Some(tile) = terms.first_chunk() {
        return *tile;
    }
    let mut tile = [0.0; TILE];
    unrolled!(j in 0..TILE => tile[j] = terms.get(j).copied().unwrap_or(0.0));
    tile
}

/// Subtracts from `rest` what the terms of `y` before `start` add to the next `WIDTH` of the product.
#[inline(always)]
fn subtract_known<S: Doubles, const WIDTH: usize>(
    isa: S,
    factor: Option<&[f64]>,
    y: &[f64],
    start: usize,
    rest: &mut [f64],
) {
    if let Some(factor) = factor {
        let factor = &factor[..start + WIDTH];
        return subtract_product::<S, WIDTH, false>(isa, 1.0, &y[..start], factor, rest);
    }
    // In a square, the products with a term from the lower half occur twice. The others are the
    // first terms of the square of the upper half.
    let (lower, upper) = (&y[..start / 2], &y[start / 2..][..WIDTH]);
    let mut padded = [[0.0; WIDTH]; 2];
    padded[1].copy_from_slice(upper);
    // The compiler would build each vector from single terms, which is far slower than loading it.
    // The loads come last, when the copy has reached the cache.
    let (upper, padded) = black_box((upper, padded.as_flattened()));
    subtract_product::<S, WIDTH, true>(isa, 2.0, lower, &y[..start + WIDTH], rest);
    subtract_product::<S, WIDTH, false>(isa, 1.0, upper, padded, rest);
}

/// Subtracts from `rest` so many `times` the `WIDTH` terms of `weights` times `signal` that end
/// where the signal does. It has that many terms more than the weights, or even more.
///
/// The newest terms should come last, so that the rest is summed while they are being solved. If
/// they end the signal and not the weights, that is `BACKWARDS`.
#[inline(always)]
fn subtract_product<S: Doubles, const WIDTH: usize, const BACKWARDS: bool>(
    isa: S,
    times: f64,
    weights: &[f64],
    signal: &[f64],
    rest: &mut [f64],
) {
    // Each vector of sums is kept in several chains, so that a product need not wait for the last.
    let vectors = WIDTH / S::LANES;
    let chains = if vectors > 2 { 2 } else { 4 };
    let mut sums = [[isa.splat(0.0); PAIR / 4]; 4];
    let (tiles, _) = weights.as_chunks::<TILE>();
    for index in 0..tiles.len() {
        let index = if BACKWARDS { tiles.len() - 1 - index } else { index };
        let window = &signal[signal.len() - WIDTH - TILE * (index + 1)..][..WIDTH + TILE];
        unrolled!(turn in 0..TILE => {
            // Weights four apart take turns, because they meet the same vectors of four.
            let j = turn / 2 + turn % 2 * 4;
            let (weight, sums) = (isa.splat(tiles[index][j]), &mut sums[turn % chains]);
            unrolled!(v in 0..WIDTH / S::LANES => {
                sums[v] = isa.mul_add(weight, isa.load(&window[TILE - j + v * S::LANES..]), sums[v]);
            });
        });
    }
    unrolled!(v in 0..WIDTH / S::LANES => {
        let mut sum = isa.add(sums[0][v], sums[1][v]);
        if chains == 4 {
            sum = isa.add(sum, isa.add(sums[2][v], sums[3][v]));
        }
        let rest = &mut rest[v * S::LANES..];
        isa.store(isa.mul_neg_add(isa.splat(times), sum, isa.load(rest)), rest);
    });
}

/// Turns what is left of a tile into its terms.
#[inline(always)]
fn solve<S: Doubles>(near: &Tile, scale: f64, tile: &mut Tile) {
    // The usual scale spares each term a product that the next one would wait for.
    if scale == 1.0 {
        eliminate::<S>(near, 1.0, tile);
    } else {
        eliminate::<S>(near, scale, tile);
    }
}

/// Takes each term off all the later ones as soon as it is known.
#[inline(always)]
fn eliminate<S: Doubles>(near: &Tile, scale: f64, tile: &mut Tile) {
    unrolled!(k in 0..TILE => {
        tile[k] *= scale;
        unrolled!(later in 1..TILE => if later > k {
            let (weight, term) = (-near[later.abs_diff(k)], tile[k]);
            tile[later] = if S::FUSED { weight.mul_add(term, tile[later]) } else { weight * term + tile[later] };
        });
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Level;
    use crate::isa::EightLanes;
    use crate::level::dispatch;

    /// Whole numbers, so that every sum is exact.
    fn series(first: f64, step: usize) -> Vec<f64> {
        (0..600).map(|k| if k == 0 { first } else { (k * k * step % 7) as f64 - 3.0 }).collect()
    }

    #[inline(always)]
    fn check<S: Doubles>(isa: S) {
        for (first, is_root) in [(1.0, false), (-4.0, false), (0.5, true), (2.0, true)] {
            let y = series(first, 1);
            let other = if is_root { y.clone() } else { series(first, 3) };
            let term = |k: usize| (0..=k).map(|i| y[i] * other[k - i]).sum();
            let given: Vec<f64> = (0..y.len()).map(term).collect();
            let (factor, scale) = if is_root { (None, 0.5) } else { (Some(&other[..]), 1.0) };
            let start = if is_root { PAIR } else { 0 };
            for (known, len, solved) in
                [(start, 7, start), (start, 24, 24), (32, 79, 72), (8, 40, 8), (16, 600, 512)]
            {
                let mut found = vec![0.0; len.max(known)];
                found[..known].copy_from_slice(&y[..known]);
                assert_eq!(run(isa, &given, factor, scale / first, known, &mut found), solved);
                assert_eq!(found[..solved], y[..solved]);
                assert!(found[solved..].iter().all(|&term| term == 0.0));
            }
        }
        // 1 / (1 - x), whose numerator ends inside a tile and whose divisor ends the work.
        let (mut divisor, mut found) = ([0.0; 20], [0.0; 40]);
        divisor[..2].copy_from_slice(&[1.0, -1.0]);
        assert_eq!(run(isa, &[1.0], Some(&divisor), 1.0, 0, &mut found), 16);
        assert_eq!(found[..16], [1.0; 16]);
    }

    #[test]
    fn products_are_taken_apart_exactly_at_every_width() {
        for level in Level::available() {
            dispatch!(level, |isa| check(isa));
        }
        check(EightLanes);
    }
}
