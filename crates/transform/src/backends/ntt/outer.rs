//! The first pass of a forward transform and the last of an inverse one.
//!
//! They cover the top one, two or three levels, where most twiddles are 1. The grid is a strip of
//! columns of the spectrum folded into `R` = 2, 4 or 8 rows.

use super::grid::Grid;
use super::passes::node_twiddles;
use super::plan::Tree;
use crate::ring::modular::field::Field;
use crate::ring::modular::lanes::{Lanes, MAX_WIDTH, vectors_mut};

/// Coefficients followed by endless zeros.
struct Source<'a, S: Lanes> {
    field: Field<S>,
    large: bool,
    /// The whole vectors.
    body: &'a [u64],
    /// What is left over, padded.
    tail: [u64; MAX_WIDTH],
}

impl<S: Lanes> Source<'_, S> {
    /// The vector from coefficient `first`, a multiple of the width, in [0, 2p).
    #[inline(always)]
    fn load(&self, first: usize) -> S::Vector {
        let integers = match self.body.get(first..first.wrapping_add(S::WIDTH)) {
            Some(integers) => integers,
            None if first == self.body.len() => &self.tail[..S::WIDTH],
            None => &[0; MAX_WIDTH][..S::WIDTH],
        };
        let halves = self.field.simd.load_halves(integers);
        if self.large { self.field.reduce_integer(halves) } else { halves[0] }
    }
}

/// Writes the strip that starts at column `first`, in [0, 4p).
#[inline(always)]
pub(super) fn first_pass<S: Lanes, const R: usize>(
    simd: S,
    tree: &Tree,
    input: &[u64],
    strip: Grid<'_>,
    first: usize,
) {
    let field = Field::new(simd, tree.tables.prime);
    let (body, rest) = input.split_at(input.len() / S::WIDTH * S::WIDTH);
    let mut source = Source { field, large: tree.large_inputs, body, tail: [0; MAX_WIDTH] };
    if !rest.is_empty() {
        source.tail[..rest.len()].copy_from_slice(rest);
    }
    let twiddles = node_twiddles(field, &tree.tables.twiddles[0].nodes, 1);
    let (i, row_len) = (twiddles[0], tree.layout.len / R);
    let high_half_is_zero = input.len() <= tree.layout.len / 2;
    let columns = strip.width() / S::WIDTH;
    let mut rows = strip.into_rows::<R>().map(vectors_mut::<S>);
    let (low_rows, high_rows) = rows.split_at_mut(R / 2);
    for column in 0..columns {
        let first = first + column * S::WIDTH;
        let mut low = [field.p; 4];
        for (row, low) in low[..R / 2].iter_mut().enumerate() {
            *low = source.load(first + row * row_len);
        }
        let mut high = low;
        if !high_half_is_zero {
            for row in 0..R / 2 {
                let upper = source.load(first + (R / 2 + row) * row_len);
                (low[row], high[row]) = (field.add(low[row], upper), field.sub(low[row], upper));
            }
        }
        if R == 8 {
            (low, high) =
                (field.split_root(low, i), field.finish(field.start_split(high, twiddles)));
        } else if R == 4 {
            [low[0], low[1], high[0], high[1]] =
                field.finish([low[0], low[1], high[0], field.mul(high[1], i)]);
        }
        for row in 0..R / 2 {
            simd.store(&mut low_rows[row][column], low[row]);
            simd.store(&mut high_rows[row][column], high[row]);
        }
    }
}

/// From [0, 2p) to [-2p, 2p), in those of the low and the high half that are `wanted`.
#[inline(always)]
pub(super) fn last_pass<S: Lanes, const R: usize>(
    simd: S,
    tree: &Tree,
    strip: Grid<'_>,
    wanted: [bool; 2],
) {
    let field = Field::new(simd, tree.tables.prime);
    let twiddles = node_twiddles(field, &tree.tables.twiddles[1].nodes, 1);
    let i = twiddles[0];
    let columns = strip.width() / S::WIDTH;
    let mut rows = strip.into_rows::<R>().map(vectors_mut::<S>);
    let (low_rows, high_rows) = rows.split_at_mut(R / 2);
    for column in 0..columns {
        let (mut low, mut high) = ([field.p; 4], [field.p; 4]);
        for row in 0..R / 2 {
            low[row] = simd.load(&low_rows[row][column]);
            high[row] = simd.load(&high_rows[row][column]);
        }
        if R == 8 {
            (low, high) = (field.merge_root(low, i), field.merge(high, twiddles));
            for low in &mut low {
                *low = field.shrink(*low);
            }
        } else if R == 4 {
            (low[0], low[1]) = (field.add(low[0], low[1]), field.sub(low[0], low[1]));
            let turned = field.mul(field.sub_lazy(high[0], high[1]), i);
            (high[0], high[1]) = (field.add(high[0], high[1]), turned);
        }
        if wanted[0] {
            for row in 0..R / 2 {
                simd.store(&mut low_rows[row][column], field.add_signed(low[row], high[row]));
            }
        }
        if wanted[1] {
            for row in 0..R / 2 {
                simd.store(&mut high_rows[row][column], simd.sub(low[row], high[row]));
            }
        }
    }
}
