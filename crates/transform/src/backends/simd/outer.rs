//! The outermost pass, which reads or writes the caller's coefficients.
//!
//! With M points, real coefficient k is the real part of point k, and coefficient M + k its
//! imaginary part: so a pass of radix R sees 2R rows of them. Complex coefficients make R rows of
//! pairs of doubles, and need no twiddles here. Either way, each half of the coefficients has M
//! doubles, and a loop does no work for a half that is all zero or not wanted.

use super::butterfly::{dft, dft_of_half, split, split_reals};
use super::grid::{Grid, Outlet};
use super::passes::{load_column, store_column};
use super::plan::Stage;
use super::vector::{Rows, Split, splat_twiddles};
use crate::isa::{Doubles, MAX_LANES, unrolled};

/// The halves of the coefficients that an inverse transform writes.
#[derive(Clone, Copy)]
pub(super) enum Halves {
    Lower,
    Upper,
    Both,
}

/// The rows in one half of the coefficients.
const fn half_rows(radix: usize, real: bool) -> usize {
    if real { radix } else { radix / 2 }
}

/// The doubles in a coefficient.
pub(super) const fn doubles(real: bool) -> usize {
    if real { 1 } else { 2 }
}

/// The first pass of a forward transform, from `values` to the R `rows` from column `first` on.
#[inline(always)]
pub(super) fn read<S: Doubles, const R: usize, const REAL: bool>(
    isa: S,
    stage: &Stage,
    values: &[f64],
    first: usize,
    rows: Grid<'_>,
) {
    if values.len() <= R * stage.row_len {
        read_halves::<S, R, REAL, 1>(isa, stage, values, first, rows);
    } else {
        read_halves::<S, R, REAL, 2>(isa, stage, values, first, rows);
    }
}

#[inline(always)]
fn read_halves<S: Doubles, const R: usize, const REAL: bool, const HALVES: usize>(
    isa: S,
    stage: &Stage,
    values: &[f64],
    first: usize,
    rows: Grid<'_>,
) {
    let factors = splat_twiddles::<S, R>(isa, &stage.twiddles);
    for_each_column::<S, R, REAL, HALVES>(
        isa,
        (values, stage.row_len, first),
        rows,
        #[inline(always)]
        |_, mut x| {
            match (REAL, HALVES) {
                (true, 1) => split_reals::<S, R>(&mut x, &factors),
                (true, _) => split::<S, R>(&mut x, &factors),
                (false, 1) => dft_of_half::<S, R>(&mut x),
                (false, _) => dft::<S, R>(&mut x),
            }
            x
        },
    );
}

/// Replaces each column of `rows` by what `work` makes of it and of the same column of the first
/// `HALVES` of `values`, which are zero past their end. The grid starts at column `first`.
#[inline(always)]
fn for_each_column<S: Doubles, const R: usize, const REAL: bool, const HALVES: usize>(
    isa: S,
    (values, row_len, first): (&[f64], usize, usize),
    rows: Grid<'_>,
    work: impl Fn(&Grid<'_>, Rows<S>) -> Rows<S>,
) {
    let mut rows = rows.exactly(R);
    let (step, stride) = (doubles(REAL) * S::LANES, doubles(REAL) * row_len);
    let start = |half, j| doubles(REAL) * first + (half * half_rows(R, REAL) + j) * stride;
    // A column's points, if `$vector` is `$offset` doubles into it in row `$j` of half `$half`.
    macro_rules! gather {
        (|$half:ident, $j:ident, $offset:ident| $vector:expr) => {{
            let mut x = [Split::zero(isa); 8];
            unrolled!(twice $half in 0..HALVES => unrolled!($j in 0..half_rows(R, REAL) => {
                let mut parts = [x[0].re; 2];
                unrolled!(twice k in 0..doubles(REAL) => {
                    let $offset = k * S::LANES;
                    parts[k] = $vector;
                });
                if const { !REAL } {
                    let point = &mut x[$half * R / 2 + $j];
                    [point.re, point.im] = isa.deinterleave(parts[0], parts[1]);
                } else if $half == 0 {
                    x[$j].re = parts[0];
                } else {
                    x[$j].im = parts[0];
                }
            }));
            x
        }};
    }

    // The columns in which every row is present get a loop with no branch.
    let present = values.len().saturating_sub(start(HALVES - 1, half_rows(R, REAL) - 1));
    let mut at = 0;
    if present >= step {
        let mut strips = [[values; 8]; 2];
        unrolled!(twice half in 0..HALVES => unrolled!(j in 0..half_rows(R, REAL) => {
            strips[half][j] = &values[start(half, j)..][..present];
        }));
        while at <= present - step
            && let Some(mut column) = rows.take_columns(S::LANES)
        {
            let x = gather!(|half, j, offset| isa.load(&strips[half][j][at..][..step][offset..]));
            store_column::<S, R>(&work(&column, x), &mut column);
            at += step;
        }
    }
    if rows.width() == 0 {
        return;
    }
    let (whole, rest) = values.split_at(values.len() / S::LANES * S::LANES);
    let last: [f64; MAX_LANES] = std::array::from_fn(|k| rest.get(k).copied().unwrap_or(0.0));
    while let Some(mut column) = rows.take_columns(S::LANES) {
        let x = gather!(|half, j, offset| {
            let at = start(half, j) + at + offset;
            match whole.get(at..at + S::LANES) {
                Some(vector) => isa.load(vector),
                None if at == whole.len() => isa.load(&last),
                None => isa.splat(0.0),
            }
        });
        store_column::<S, R>(&work(&column, x), &mut column);
        at += step;
    }
}

/// The inverse DFT of a column, with its parts [swapped](Split::swap) and its twiddles still on.
#[inline(always)]
fn load_joined<S: Doubles, const R: usize>(isa: S, column: &Grid<'_>) -> Rows<S> {
    let mut x = load_column::<S, R>(isa, column);
    unrolled!(j in 0..R => x[j] = x[j].swap());
    dft::<S, R>(&mut x);
    x
}

/// The last pass of an inverse transform, from the R `rows` to `outlet`, normalised.
#[inline(always)]
pub(super) fn write<S: Doubles, const R: usize, const REAL: bool>(
    isa: S,
    stage: &Stage,
    halves: Halves,
    rows: Grid<'_>,
    mut outlet: Outlet<'_>,
) {
    let mut rows = rows.exactly(R);
    let (step, scale) = (doubles(REAL) * S::LANES, isa.splat(stage.scale));
    let mut factors = splat_twiddles::<S, R>(isa, &stage.twiddles);
    unrolled!(j in 1..R => factors[j] = factors[j].scale(scale));
    // Runs `$put` on each `$vector` of a column, which is `$offset` doubles into it in `$row`. Rows
    // count from the first of the halves `$from..$to`.
    macro_rules! scatter {
        ($column:ident, $from:literal..$to:literal, |$row:ident, $offset:ident, $vector:ident| $put:expr) => {{
            let x = load_joined::<S, R>(isa, &$column);
            unrolled!(twice k in 0..$to - $from => unrolled!(j in 0..half_rows(R, REAL) => {
                let (half, $row) = ($from + k, k * half_rows(R, REAL) + j);
                let vectors = if const { REAL } {
                    let value = if j == 0 { x[0].scale(scale) } else { x[j] * factors[j] }.swap();
                    [if half == 0 { value.re } else { value.im }; 2]
                } else {
                    let value = x[half * R / 2 + j].scale(scale).swap();
                    isa.interleave(value.re, value.im)
                };
                unrolled!(twice part in 0..doubles(REAL) => {
                    let ($offset, $vector) = (part * S::LANES, vectors[part]);
                    $put;
                });
            }));
        }};
    }

    // The columns in which every row is wanted get a loop with no branch.
    macro_rules! whole_columns {
        ($from:literal..$to:literal) => {{
            let mut kept =
                outlet.take_kept($from * half_rows(R, REAL)..$to * half_rows(R, REAL), step);
            while let Some(mut target) = kept.take_columns(step)
                && let Some(column) = rows.take_columns(S::LANES)
            {
                scatter!(column, $from..$to, |row, offset, vector| {
                    isa.store(vector, &mut target.row_mut(row)[offset..])
                });
            }
        }};
    }
    match halves {
        Halves::Lower => whole_columns!(0..1),
        Halves::Upper => whole_columns!(1..2),
        Halves::Both => whole_columns!(0..2),
    }
    while let Some(column) = rows.take_columns(S::LANES) {
        let mut target = outlet.take_columns(step);
        scatter!(column, 0..2, |row, offset, vector| target.put(isa, row, offset, vector));
    }
}

/// [`write`] for the upper half, less `terms`, and [`read`] of that as a lower half, all in place.
#[inline(always)]
pub(super) fn relay<S: Doubles, const R: usize, const REAL: bool>(
    isa: S,
    stage: &Stage,
    terms: &[f64],
    first: usize,
    rows: Grid<'_>,
) {
    let mut rows = rows.exactly(R);
    let (factors, scale) = (splat_twiddles::<S, R>(isa, &stage.twiddles), isa.splat(stage.scale));
    if terms.is_empty() {
        while let Some(mut column) = rows.take_columns(S::LANES) {
            let x = relayed::<S, R, REAL>(&column, &factors, scale, [Split::zero(isa); 8]);
            store_column::<S, R>(&x, &mut column);
        }
    } else {
        for_each_column::<S, R, REAL, 1>(
            isa,
            (terms, stage.row_len, first),
            rows,
            #[inline(always)]
            |column, terms| relayed::<S, R, REAL>(column, &factors, scale, terms),
        );
    }
}

/// One column of [`relay`].
#[inline(always)]
fn relayed<S: Doubles, const R: usize, const REAL: bool>(
    column: &Grid<'_>,
    factors: &Rows<S>,
    scale: S::Vector,
    terms: Rows<S>,
) -> Rows<S> {
    let isa = terms[0].isa;
    let mut x = load_joined::<S, R>(isa, column);
    if const { REAL } {
        unrolled!(j in 0..R => {
            let upper = if j == 0 { x[0] } else { x[j] * factors[j] }.swap().im;
            x[j].re = isa.mul_sub(upper, scale, terms[j].re);
        });
        split_reals::<S, R>(&mut x, factors);
    } else {
        unrolled!(j in 0..R / 2 => {
            let upper = x[R / 2 + j].swap();
            x[j].re = isa.mul_sub(upper.re, scale, terms[j].re);
            x[j].im = isa.mul_sub(upper.im, scale, terms[j].im);
        });
        dft_of_half::<S, R>(&mut x);
    }
    x
}
