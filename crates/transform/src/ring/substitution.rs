//! The first terms of a real quotient or square root, by the schoolbook recurrence in tiles.
//!
//! Short calls and the first blocks of long ones are little else, so the sums over earlier tiles
//! and the recurrence within a tile are one function here, and stay in registers.

use bytemuck::cast_slice;

use crate::isa::{Doubles, unrolled};

/// The terms that are solved one by one after each sum over all before them.
const TILE: usize = 8;

/// No more terms are solved here, where nothing asks an interrupt or makes use of symmetry.
const MAX_TERMS: usize = 256;

/// The sums kept apart, so that each product need not wait for the one before.
const CHAINS: usize = 4;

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
    if known >= end || !known.is_multiple_of(TILE) || (known == 0 && factor.is_none()) {
        return known;
    }
    let y = &mut y[..end];
    // A new term of a root meets each of the first ones twice.
    let mut near: Tile = tile_at(factor.unwrap_or(y), 0);
    if factor.is_none() {
        unrolled!(j in 0..TILE => near[j] += near[j]);
    }
    for start in (known..end).step_by(TILE) {
        let mut rest = tile_at(given, start);
        subtract_known(isa, &y[..start], &factor.unwrap_or(y)[..start + TILE], &mut rest);
        // The usual scale spares each term a product that the next one would wait for.
        if scale == 1.0 {
            solve::<S>(&near, 1.0, &mut rest);
        } else {
            solve::<S>(&near, scale, &mut rest);
        }
        y[start..][..TILE].copy_from_slice(&rest);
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

/// Subtracts from `rest` the tile that follows `known` in its product with `factor`.
#[inline(always)]
fn subtract_known<S: Doubles>(isa: S, known: &[f64], factor: &[f64], rest: &mut Tile) {
    let mut sums = [[isa.splat(0.0); 2]; CHAINS];
    let (tiles, mut factor): (&[Tile], _) = (cast_slice(known), factor);
    for weights in tiles {
        let Some(window) = factor.last_chunk::<{ 2 * TILE }>() else { break };
        unrolled!(j in 0..TILE => unrolled!(twice v in 0..TILE / S::LANES => {
            let values = isa.load(&window[TILE - j + v * S::LANES..]);
            sums[j % CHAINS][v] = isa.mul_add(isa.splat(weights[j]), values, sums[j % CHAINS][v]);
        }));
        factor = &factor[..factor.len() - TILE];
    }
    unrolled!(twice v in 0..TILE / S::LANES => {
        let sum = isa.add(isa.add(sums[0][v], sums[1][v]), isa.add(sums[2][v], sums[3][v]));
        let rest = &mut rest[v * S::LANES..];
        isa.store(isa.sub(isa.load(rest), sum), rest);
    });
}

/// Turns what is left of a tile into its terms. Each is at once taken off all the later ones.
#[inline(always)]
fn solve<S: Doubles>(near: &Tile, scale: f64, tile: &mut Tile) {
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
        (0..300).map(|k| if k == 0 { first } else { (k * k * step % 7) as f64 - 3.0 }).collect()
    }

    #[inline(always)]
    fn check<S: Doubles>(isa: S) {
        for (first, is_root) in [(1.0, false), (-4.0, false), (0.5, true), (2.0, true)] {
            let y = series(first, 1);
            let other = if is_root { y.clone() } else { series(first, 3) };
            let term = |k: usize| (0..=k).map(|i| y[i] * other[k - i]).sum();
            let given: Vec<f64> = (0..y.len()).map(term).collect();
            let (factor, scale) = if is_root { (None, 0.5) } else { (Some(&other[..]), 1.0) };
            let start = if is_root { TILE } else { 0 };
            for (known, len, solved) in
                [(start, 7, start), (start, 16, 16), (24, 71, 64), (13, 40, 13), (16, 300, 256)]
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
