//! The first pass of a forward transform and the last of an inverse one.
//!
//! They cover the top one, two or three levels, where most twiddles are 1. The grid is a strip of
//! columns of the spectrum folded into `R` = 2, 4 or 8 rows.

use super::passes::node_twiddles;
use crate::backends::ntt::grid::Grid;
use crate::backends::ntt::kernels::Padded;
use crate::backends::ntt::tree::Tree;
use crate::isa::{Arithmetic, Lanes, vectors_mut};
use crate::ring::modular::field::{Field, Twiddle};

/// Coefficients, and how to reduce them.
struct Source<'a, S: Lanes> {
    field: Field<S>,
    large: bool,
    /// 2^31 modulo p, if the words are signed.
    bias: Option<S::Vector>,
    coefficients: Padded<'a>,
}

impl<'a, S: Lanes> Source<'a, S> {
    #[inline(always)]
    fn new(field: Field<S>, tree: &Tree, coefficients: &'a [u64]) -> Self {
        let bias = tree.layout.signed.then_some(field.simd.splat((1 << 31) % tree.tables.prime.p));
        let coefficients = Padded::new(coefficients, S::WIDTH);
        Self { field, large: tree.large_inputs, bias, coefficients }
    }

    /// The vector from coefficient `first`, a multiple of the width, in [0, 2p).
    #[inline(always)]
    fn load(&self, first: usize) -> S::Vector {
        let halves = self.field.simd.load_halves(self.coefficients.run(first, S::WIDTH));
        if let Some(bias) = self.bias {
            // With 2^63 added, the words are unsigned.
            let high = self.field.simd.xor(halves[1], self.field.simd.splat(1 << 31));
            return self.field.sub(self.field.reduce_integer([halves[0], high]), bias);
        }
        if self.large { self.field.reduce_integer(halves) } else { halves[0] }
    }
}

/// One column of the rows in the low half, and of those in the high half.
type Halves<S> = [[<S as Arithmetic>::Vector; 4]; 2];

/// The levels below the top one.
#[inline(always)]
fn split<S: Lanes, const R: usize>(
    field: Field<S>,
    [mut low, mut high]: Halves<S>,
    twiddles: [Twiddle<S>; 3],
) -> Halves<S> {
    let i = twiddles[0];
    if R == 8 {
        (low, high) = (field.split_root(low, i), field.finish(field.start_split(high, twiddles)));
    } else if R == 4 {
        [low[0], low[1], high[0], high[1]] =
            field.finish([low[0], low[1], high[0], field.mul(high[1], i)]);
    }
    [low, high]
}

/// Loads a column and undoes [`split`], from [0, 2p) to [0, 2p).
#[inline(always)]
fn merge<S: Lanes, const R: usize>(
    field: Field<S>,
    rows: &[&mut [S::Words]; R],
    column: usize,
    twiddles: [Twiddle<S>; 3],
) -> Halves<S> {
    let (i, mut low, mut high) = (twiddles[0], [field.p; 4], [field.p; 4]);
    for row in 0..R / 2 {
        low[row] = field.simd.load(&rows[row][column]);
        high[row] = field.simd.load(&rows[R / 2 + row][column]);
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
    [low, high]
}

#[inline(always)]
fn store<S: Lanes, const R: usize>(
    simd: S,
    rows: &mut [&mut [S::Words]; R],
    column: usize,
    [low, high]: Halves<S>,
) {
    for row in 0..R / 2 {
        simd.store(&mut rows[row][column], low[row]);
        simd.store(&mut rows[R / 2 + row][column], high[row]);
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
    let source = Source::new(field, tree, input);
    let twiddles = node_twiddles(field, &tree.tables.twiddles[0].nodes, 1);
    let row_len = tree.layout.len / R;
    let high_half_is_zero = input.len() <= tree.layout.len / 2;
    let columns = strip.width() / S::WIDTH;
    let mut rows = strip.into_rows::<R>().map(vectors_mut::<S>);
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
        store(simd, &mut rows, column, split::<S, R>(field, [low, high], twiddles));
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
    let columns = strip.width() / S::WIDTH;
    let rows = strip.into_rows::<R>().map(vectors_mut::<S>);
    for column in 0..columns {
        let [low, high] = merge(field, &rows, column, twiddles);
        if wanted[0] {
            for row in 0..R / 2 {
                simd.store(&mut rows[row][column], field.add_signed(low[row], high[row]));
            }
        }
        if wanted[1] {
            for row in 0..R / 2 {
                simd.store(&mut rows[R / 2 + row][column], simd.sub(low[row], high[row]));
            }
        }
    }
}

/// [`last_pass`] for the high half, a subtraction of `terms`, and [`first_pass`] on the difference.
/// The prime must be the ring's own modulus.
#[inline(always)]
pub(super) fn relay_pass<S: Lanes, const R: usize>(
    simd: S,
    tree: &Tree,
    terms: &[u64],
    strip: Grid<'_>,
    first: usize,
) {
    let field = Field::new(simd, tree.tables.prime);
    let (terms, row_len) = (Source::new(field, tree, terms), tree.layout.len / R);
    let forward = node_twiddles(field, &tree.tables.twiddles[0].nodes, 1);
    let inverse = node_twiddles(field, &tree.tables.twiddles[1].nodes, 1);
    let columns = strip.width() / S::WIDTH;
    let mut rows = strip.into_rows::<R>().map(vectors_mut::<S>);
    for column in 0..columns {
        let [mut low, high] = merge(field, &rows, column, inverse);
        for row in 0..R / 2 {
            let term = terms.load(first + column * S::WIDTH + row * row_len);
            low[row] = field.sub(field.sub(low[row], high[row]), term);
        }
        store(simd, &mut rows, column, split::<S, R>(field, [low; 2], forward));
    }
}
