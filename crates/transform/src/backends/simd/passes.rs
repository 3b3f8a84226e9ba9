//! The inner passes, which split blocks in place.

use num_complex::Complex64;

use super::butterfly::{join, split};
use super::grid::Grid;
use super::plan::Stage;
use super::vector::{Rows, Split, splat_twiddles};
use crate::isa::{Doubles, unrolled};

/// Splits each block of R `rows` into R blocks, or joins those if `INVERSE`. The first is block
/// `first` of the stage.
#[inline(always)]
pub(super) fn inner<S: Doubles, const R: usize, const INVERSE: bool>(
    isa: S,
    stage: &Stage,
    first: usize,
    mut rows: Grid<'_>,
) {
    let mut twiddles = stage.twiddles[first * (R - 1)..].chunks_exact(R - 1);
    if stage.twists.is_empty() {
        while let (Some(block), Some(twiddles)) = (rows.take_rows(R), twiddles.next()) {
            butterflies::<S, R, INVERSE, false>(block, &splat_twiddles::<S, R>(isa, twiddles));
        }
        return;
    }
    let mut tables = twiddles.zip(stage.twists[first * S::LANES..].chunks_exact(S::LANES));
    while let (Some(block), Some((twiddles, twist))) = (rows.take_rows(R), tables.next()) {
        butterflies::<S, R, INVERSE, true>(block, &twisted::<S, R>(isa, twiddles, twist));
    }
}

#[inline(always)]
fn twisted<S: Doubles, const R: usize>(
    isa: S,
    twiddles: &[Complex64],
    twist: &[Complex64],
) -> Rows<S> {
    let mut factors = splat_twiddles::<S, R>(isa, twiddles);
    factors[0] = Split::load(isa, twist, 0);
    unrolled!(j in 1..R => factors[j] = factors[j] * factors[0]);
    factors
}

/// One block. The factor of row 0 is 1 unless it is `TWISTED`.
#[inline(always)]
fn butterflies<S: Doubles, const R: usize, const INVERSE: bool, const TWISTED: bool>(
    mut block: Grid<'_>,
    factors: &Rows<S>,
) {
    while let Some(mut column) = block.take_columns(S::LANES) {
        let mut x = load_column::<S, R>(factors[0].isa, &column);
        if const { INVERSE } {
            join::<S, R>(&mut x, factors);
            if const { TWISTED } {
                x[0] = (x[0].swap() * factors[0]).swap();
            }
        } else {
            if const { TWISTED } {
                x[0] = x[0] * factors[0];
            }
            split::<S, R>(&mut x, factors);
        }
        store_column::<S, R>(&x, &mut column);
    }
}

/// The first vector of each of R rows.
#[inline(always)]
pub(super) fn load_column<S: Doubles, const R: usize>(isa: S, column: &Grid<'_>) -> Rows<S> {
    let mut x = [Split::zero(isa); 8];
    unrolled!(j in 0..R => x[j] = Split::load(isa, column.row(j), 0));
    x
}

#[inline(always)]
pub(super) fn store_column<S: Doubles, const R: usize>(x: &Rows<S>, column: &mut Grid<'_>) {
    unrolled!(j in 0..R => x[j].store(column.row_mut(j), 0));
}
