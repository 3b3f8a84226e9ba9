//! The first pass of a forward transform and the last of an inverse one.
//!
//! They cover the top one, two or three levels, where most twiddles are 1. The grid is a strip of
//! columns of the spectrum folded into `R` = 2, 4 or 8 rows.

use crate::backends::ntt::grid::Grid;
use crate::backends::ntt::kernels::Rows;
use crate::backends::ntt::tree::Tree;
use crate::isa::{Lanes, unrolled, vectors_mut};
use crate::ring::modular::field::{Field, Twiddle};

/// One column of the rows in the low half, and of those in the high half.
type Halves<S> = [[<S as Lanes>::Vector; 4]; 2];

/// Those of node 1 and its children.
#[inline(always)]
fn twiddles<S: Lanes>(field: Field<S>, tree: &Tree, inverse: bool) -> [Twiddle<S>; 3] {
    let table = &tree.tables.twiddles[usize::from(inverse)].nodes[..4];
    [field.splat(&table[1]), field.splat(&table[2]), field.splat(&table[3])]
}

/// The levels below the top one.
#[inline(always)]
fn split<S: Lanes, const R: usize>(
    field: Field<S>,
    [mut low, mut high]: Halves<S>,
    twiddles: [Twiddle<S>; 3],
) -> Halves<S> {
    let i = twiddles[0];
    if R == 8 {
        (high, low) = (field.split(high, twiddles), field.split_root(low, i));
    } else if R == 4 {
        [low[0], low[1], high[0], high[1]] =
            field.finish([low[0], low[1], high[0], field.mul(high[1], i)]);
    }
    [low, high]
}

/// Undoes [`split`], from [0, 2p) to [0, 2p).
#[inline(always)]
fn merge<S: Lanes, const R: usize>(
    field: Field<S>,
    [mut low, mut high]: Halves<S>,
    twiddles: [Twiddle<S>; 3],
) -> Halves<S> {
    let i = twiddles[0];
    if R == 8 {
        high = field.merge(high, twiddles);
        low = field.end_merge_root(low, field.begin_merge_root(low, i));
        for low in &mut low {
            *low = field.shrink(*low);
        }
    } else if R == 4 {
        (low[0], low[1]) = (field.add(low[0], low[1]), field.sub(low[0], low[1]));
        let turned = field.mul(field.sub_lazy(high[0], high[1]), i);
        (high[0], high[1]) = (field.add(high[0], high[1]), turned);
    }
    [low, high]
}

/// The rows of one half.
#[inline(always)]
fn load<S: Lanes>(simd: S, rows: &[&mut [S::Words]], column: usize) -> [S::Vector; 4] {
    let mut half = [simd.splat(0); 4];
    for (vector, row) in half.iter_mut().zip(rows) {
        *vector = simd.load(&row[column]);
    }
    half
}

#[inline(always)]
fn store<S: Lanes>(simd: S, rows: &mut [&mut [S::Words]], column: usize, half: [S::Vector; 4]) {
    for (row, vector) in rows.iter_mut().zip(half) {
        simd.store(&mut row[column], vector);
    }
}

/// From [0, 2p) to [0, 4p). Unless it is `FULL`, the high half counts as zero and is not read.
#[inline(always)]
pub(super) fn first_pass<S: Lanes, const R: usize, const FULL: bool>(
    simd: S,
    tree: &Tree,
    strip: Grid<'_>,
) {
    let field = Field::new(simd, tree.tables.prime);
    let (twiddles, columns) = (twiddles(field, tree, false), strip.width() / S::WIDTH);
    let mut rows = strip.into_rows::<R>().map(vectors_mut::<S>);
    let (low_rows, high_rows) = rows.split_at_mut(R / 2);
    for column in 0..columns {
        let mut low = load(simd, low_rows, column);
        let mut high = low;
        if const { FULL } {
            let upper = load(simd, high_rows, column);
            for k in 0..R / 2 {
                (low[k], high[k]) = (field.add(low[k], upper[k]), field.sub(low[k], upper[k]));
            }
        }
        let [low, high] = split::<S, R>(field, [low, high], twiddles);
        store(simd, low_rows, column, low);
        store(simd, high_rows, column, high);
    }
}

/// The same for a low half that is still coefficients below 2p. Those of row k start at
/// `input[k * strip.stride()]`, and fill it.
#[inline(always)]
pub(super) fn first_pass_from<S: Lanes, const R: usize>(
    simd: S,
    tree: &Tree,
    input: &[u64],
    strip: Grid<'_>,
) {
    let field = Field::new(simd, tree.tables.prime);
    let (twiddles, columns) = (twiddles(field, tree, false), strip.width() / S::WIDTH);
    let mut sources = [input; 4];
    for (row, source) in sources[..R / 2].iter_mut().enumerate() {
        *source = &input[row * strip.stride()..][..columns * S::WIDTH];
    }
    let mut rows = strip.into_rows::<R>().map(vectors_mut::<S>);
    let (low_rows, high_rows) = rows.split_at_mut(R / 2);
    for column in 0..columns {
        let mut low = [field.p; 4];
        for row in 0..R / 2 {
            let coefficients = &sources[row][column * S::WIDTH..][..S::WIDTH];
            simd.fetch_ahead(coefficients.as_ptr(), S::WIDTH);
            low[row] = simd.load_halves(coefficients)[0];
        }
        let [low, high] = split::<S, R>(field, [low; 2], twiddles);
        store(simd, low_rows, column, low);
        store(simd, high_rows, column, high);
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
    let (twiddles, columns) = (twiddles(field, tree, true), strip.width() / S::WIDTH);
    let mut rows = strip.into_rows::<R>().map(vectors_mut::<S>);
    let (low_rows, high_rows) = rows.split_at_mut(R / 2);
    for column in 0..columns {
        let halves = [load(simd, low_rows, column), load(simd, high_rows, column)];
        let [low, high] = merge::<S, R>(field, halves, twiddles);
        if wanted[0] {
            for k in 0..R / 2 {
                simd.store(&mut low_rows[k][column], field.add_signed(low[k], high[k]));
            }
        }
        if wanted[1] {
            for k in 0..R / 2 {
                simd.store(&mut high_rows[k][column], simd.sub(low[k], high[k]));
            }
        }
    }
}

/// [`last_pass`] straight to coefficients, where the prime is the ring's modulus. Each row goes to
/// its own `output`, as far as that reaches.
#[inline(always)]
pub(super) fn last_pass_into<S: Lanes, const R: usize>(
    simd: S,
    tree: &Tree,
    strip: Grid<'_>,
    outputs: &mut Rows<'_>,
) {
    let field = Field::new(simd, tree.tables.prime);
    let (twiddles, columns) = (twiddles(field, tree, true), strip.width() / S::WIDTH);
    let rows = strip.into_rows::<R>().map(vectors_mut::<S>);
    let (low_rows, high_rows) = rows.split_at(R / 2);
    let outputs: [&mut [u64]; R] = std::array::from_fn(|row| std::mem::take(&mut outputs.0[row]));
    for column in 0..columns {
        let halves = [load(simd, low_rows, column), load(simd, high_rows, column)];
        let [low, high] = merge::<S, R>(field, halves, twiddles);
        unrolled!(row in 0..R => {
            if let Some(output @ [_, ..]) = outputs[row].get_mut(column * S::WIDTH..) {
                let (low, high) = (low[row % (R / 2)], high[row % (R / 2)]);
                let residues = field.normalize(if row < R / 2 { field.add(low, high) } else { field.sub(low, high) });
                if output.len() >= S::WIDTH {
                    simd.store_integers(output, residues);
                } else {
                    let words = [simd.words(residues)];
                    let words: &[u32] = bytemuck::cast_slice(&words);
                    output.iter_mut().zip(words).for_each(|(term, &word)| *term = word.into());
                }
            }
        });
    }
}
