//! The first pass of a forward transform and the last of an inverse one, on `R` = 4 or 8 rows.

use bytemuck::cast_slice_mut;

use super::field::Field;
use crate::backends::ntt::grid::Grid;
use crate::backends::ntt::kernels::Padded;
use crate::backends::ntt::tree::Tree;
use crate::isa::{Ifma, Line, Wide, unrolled};

/// The coefficients in a vector.
pub(in super::super) const WIDTH: usize = 16;

/// From this length on, a first pass is likely to find its rows outside the cache.
const STREAMING_LEN: usize = 1 << 14;

/// The first [`WIDTH`] words.
#[inline(always)]
pub(super) fn load<I: Ifma>(isa: I, words: &[u64]) -> Wide<I> {
    let lines = words[..WIDTH].as_chunks().0;
    isa.load([lines[0], lines[1]])
}

/// The vector from coefficient `first`, in [0, p).
#[inline(always)]
fn read<I: Ifma>(field: Field<I>, large: bool, input: &Padded<'_>, first: usize) -> Wide<I> {
    let integers = load(field.isa, input.run(first, WIDTH));
    if large { field.reduce_integer(integers) } else { integers }
}

/// Writes the strip that starts at coefficient `first` of a row, in [p, 7p].
#[inline(always)]
pub(super) fn first_pass<I: Ifma, const R: usize>(
    isa: I,
    tree: &Tree<u64>,
    input: &[u64],
    strip: Grid<'_>,
    first: usize,
) {
    let (field, large) = (Field::new(isa, tree.tables.prime), tree.large_inputs);
    let [zero, p, twice, _, centre] = field.times;
    let twiddles = field.node_twiddles(&tree.tables.twiddles[0].nodes, [1; 2]);
    let (row_len, high_half_is_zero) = (tree.layout.len / R, input.len() <= tree.layout.len / 2);
    let (input, streams) = (&Padded::new(input, WIDTH), tree.layout.len >= STREAMING_LEN);
    let rows = strip.into_rows::<R>().map(cast_slice_mut::<u32, [Line; 2]>);
    for column in 0..rows[0].len() {
        let first = first + column * WIDTH;
        if streams {
            unrolled!(j in 0..R => {
                isa.fetch_ahead(&rows[j][column], 1);
                input.fetch_ahead(isa, first + j * row_len, WIDTH);
            });
        }
        // The residues modulo x^(N/2) -+ 1, within p of zero.
        let mut low = [zero; 4];
        unrolled!(j in 0..R / 2 => low[j] = read(field, large, input, first + j * row_len));
        let mut high = low;
        if !high_half_is_zero {
            unrolled!(j in 0..R / 2 => {
                let upper = read(field, large, input, first + (R / 2 + j) * row_len);
                (low[j], high[j]) = (low[j] + upper - p, low[j] - upper);
            });
        }
        let (a, c) = (low[0] + centre, high[0] + centre);
        if const { R == 8 } {
            low = field.split_root([a, low[1] + twice, low[2], low[3]], twiddles[0]);
            high = field.split_centred([c, high[1] + twice, high[2] + p, high[3] + p], twiddles);
        } else {
            let (b, d) = (low[1], field.mul(high[1] + p, twiddles[0], 0));
            [low[0], low[1], high[0], high[1]] = [a + b, a - b, c + d, c - d];
        }
        unrolled!(j in 0..R / 2 => {
            (rows[j][column], rows[R / 2 + j][column]) = (low[j].lines(), high[j].lines());
        });
    }
}

/// From [0, 2p) to [0, 6p), in those of the low and the high half that are `wanted`.
#[inline(always)]
pub(super) fn last_pass<I: Ifma, const R: usize>(
    isa: I,
    tree: &Tree<u64>,
    strip: Grid<'_>,
    wanted: [bool; 2],
) {
    let field = Field::new(isa, tree.tables.prime);
    let [zero, _, twice, ..] = field.times;
    let twiddles = field.node_twiddles(&tree.tables.twiddles[1].nodes, [1; 2]);
    let rows = strip.into_rows::<R>().map(cast_slice_mut::<u32, [Line; 2]>);
    for column in 0..rows[0].len() {
        let (mut low, mut high) = ([zero; 4], [zero; 4]);
        unrolled!(j in 0..R / 2 => {
            (low[j], high[j]) = (isa.load(rows[j][column]), isa.load(rows[R / 2 + j][column]));
        });
        // The low half goes to within [0, 4p), and the high one to [0, 2p).
        if const { R == 8 } {
            (low, high) = (field.merge_root(low, twiddles[0]), field.merge(high, twiddles));
            unrolled!(j in 0..4 => low[j] = field.shrink(low[j], 0));
        } else {
            (low[0], low[1]) = (low[0] + low[1], low[0] + twice - low[1]);
            [high[0], high[1]] = field.radix2::<true>(high[0], high[1], twiddles[0]);
        }
        if wanted[0] {
            unrolled!(j in 0..R / 2 => rows[j][column] = (low[j] + high[j]).lines());
        }
        if wanted[1] {
            unrolled!(j in 0..R / 2 => rows[R / 2 + j][column] = (low[j] + twice - high[j]).lines());
        }
    }
}
