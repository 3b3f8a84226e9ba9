//! One product modulo x^D - c for D = 1, 3, 4, 5 or 7, with a different c in each lane.
//!
//! It is the commonest list of steps, and needs no accumulator.

use std::cell::Cell;

use super::leaf::ByLane;
use crate::backends::ntt::grid::Grid;
use crate::backends::ntt::layout::BLOCK;
use crate::backends::ntt::tree::Tree;
use crate::isa::{Lanes, unrolled};
use crate::ring::modular::field::{Factor, Field};

/// The factors x^D - c in a block.
pub(super) const fn factors_in_block(degree: usize) -> usize {
    if degree % 2 == 1 { BLOCK } else { BLOCK / degree }
}

/// The c of the factors in one chunk's leaves.
#[derive(Clone, Copy)]
pub(super) struct Points<'a, S: Lanes> {
    /// The twiddles of the last level in the first chunk. Each serves two factors, with both signs.
    roots: &'a [ByLane<S>],
    twist: &'a Factor,
}

impl<'a, S: Lanes> Points<'a, S> {
    #[inline(always)]
    pub fn new(tree: &'a Tree, chunk: usize, degree: usize) -> Self {
        let (table, leaves) = tree.tables.twiddles[0].leaves();
        let roots = &table[factors_in_block(degree) / 2 * leaves..];
        Self { roots, twist: &tree.chunk_points[chunk] }
    }

    /// The c 2^32 of factors 2 `pair` and 2 `pair` + 1, centred.
    #[inline(always)]
    pub fn pair(self, field: Field<S>, pair: usize) -> [S::Vector; 2] {
        let point = field.mul(field.simd.load(&self.roots[pair][0][0]), field.splat(self.twist));
        [field.centre(point), field.simd.sub(field.p, point)]
    }
}

/// Writes a b, for centred polynomials and their `point`.
#[inline(always)]
fn multiply<S: Lanes, const D: usize>(
    field: Field<S>,
    [a, b, product]: [&[Cell<S::Words>; D]; 3],
    point: S::Vector,
) {
    let (simd, zero) = (field.simd, [field.simd.splat(0); 2]);
    let (mut left, mut right, mut wrapped) = ([point; D], [point; D], [point; D]);
    unrolled!(j in 0..D => (left[j], right[j]) = (simd.load(&a[j].get()), simd.load(&b[j].get())));
    unrolled!(j in 1..D => wrapped[j] = field.reduce_sum(field.add_product(zero, right[j], point)));
    unrolled!(step in 0..D => {
        // The last coefficient comes first, as it need not wait for any that wraps.
        let (k, mut sum) = (D - 1 - step, zero);
        unrolled!(i in 0..D => {
            let j = (D + k - i) % D;
            sum = field.add_product(sum, left[i], if i <= k { right[j] } else { wrapped[j] });
        });
        // D units reduce to within (D + 2) p / 4.
        let residue = match D {
            0..=2 => field.reduce_sum(sum),
            3..=6 => field.centre(field.lift(field.reduce_sum(sum))),
            _ => field.reduce_full_sum(sum),
        };
        product[k].set(simd.words(residue));
    });
}

/// Multiplies one chunk of the first two of these `slots` into the third.
#[inline(always)]
pub(super) fn product<S: Lanes, const D: usize>(
    simd: S,
    tree: &Tree,
    grid: &mut Grid<'_>,
    chunk: usize,
    slots: [usize; 3],
) {
    let field = Field::new(simd, tree.tables.prime);
    let points = Points::new(tree, chunk, D);
    let [a, b, c] =
        grid.cells::<S::Words, 3>(slots).map(|row| row.as_chunks::<D>().0.as_chunks::<2>().0);
    for (pair, ((a, b), c)) in a.iter().zip(b).zip(c).enumerate() {
        let points = if const { D > 1 } { points.pair(field, pair) } else { [field.one; 2] };
        unrolled!(k in 0..2 => multiply(field, [&a[k], &b[k], &c[k]], points[k]));
    }
}
