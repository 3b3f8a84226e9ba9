//! The outermost pass, which reads or writes the caller's coefficients.
//!
//! With M points, real coefficient k is the real part of point k, and coefficient M + k its
//! imaginary part: so a pass of radix R sees 2R rows of them. Complex coefficients make R rows of
//! pairs of doubles, and need no twiddles here.

use std::ops::Range;

use num_complex::Complex64;

use super::butterfly::{dft, finish};
use super::passes::Pass;
use super::vector::{Split, Unaligned, row};
use crate::isa::{Doubles, unrolled};

/// The columns that stay in the cache while the even and the odd rows take turns.
const TURN_COLUMNS: usize = 1024;

/// The coefficients in the columns of a pass.
pub(super) struct Strip {
    /// Where the first of those columns starts in row 0, even if that row is not present.
    pub values: *mut f64,
    /// The doubles from one row to the next.
    pub stride: usize,
    /// The rows that are present. The others read as zero and are not written.
    pub rows: Range<usize>,
}

/// The first pass of a forward transform, from `input` to the one block of `pass`.
///
/// # Safety
/// The rows of `input` start at 0 and are valid to read, and `pass.points` is valid for the
/// columns of R rows.
#[inline(always)]
pub(super) unsafe fn read<S: Doubles, const R: usize, const REAL: bool>(
    isa: S,
    pass: &Pass<'_>,
    input: &Strip,
) {
    let half = if REAL { R } else { R / 2 };
    // SAFETY: the contract is the same. A constant number of rows leaves no branch.
    unsafe {
        if const { R == 8 } && input.rows.end == half {
            read_rows::<S, R, REAL>(isa, pass, input, half);
        } else {
            read_rows::<S, R, REAL>(isa, pass, input, input.rows.end);
        }
    }
}

/// [`read`], whose input has `present` rows.
#[inline(always)]
unsafe fn read_rows<S: Doubles, const R: usize, const REAL: bool>(
    isa: S,
    pass: &Pass<'_>,
    input: &Strip,
    present: usize,
) {
    let Pass { points, row_len, .. } = *pass;
    let (mut values, stride) = (input.values, input.stride);
    let Range { start: mut column, end } = pass.columns;
    let twiddles = &pass.twiddles[..R - 1];
    let mut factors = [Split::zero(isa); 8];
    unrolled!(j in 1..R => factors[j] = Split::splat(isa, twiddles[j - 1]));
    let streams = pass.streams();
    while column < end {
        let mut x = [Split::zero(isa); 8];
        let at = |j: usize| row(values, j, stride).cast::<Unaligned<S::Vector>>();
        if streams {
            let top = points.wrapping_add(column);
            unrolled!(j in 0..R => isa.fetch_ahead(row(top, j, row_len), S::LANES));
            (0..present).for_each(|j| isa.fetch_ahead(at(j), if REAL { 1 } else { 2 }));
        }
        // SAFETY: the caller vouches for this column of each row, in the input if it is present.
        unsafe {
            if const { REAL } {
                unrolled!(j in 0..R => if j < present {
                    x[j].re = (*at(j)).0;
                });
                unrolled!(j in 1..R => x[j] = factors[j].scale(x[j].re));
                if R < present {
                    x[0].im = (*at(R)).0;
                    unrolled!(j in 1..R => if R + j < present {
                        x[j] = x[j].add_i_scaled((*at(R + j)).0, factors[j]);
                    });
                }
            } else {
                unrolled!(j in 0..R => if j < present {
                    [x[j].re, x[j].im] = isa.deinterleave((*at(j)).0, (*at(j).wrapping_add(1)).0);
                });
            }
            dft::<S, R, true>(&mut x);
            unrolled!(j in 0..R => x[j].store(row(points.wrapping_add(column), j, row_len)));
        }
        column += S::LANES;
        values = row(values, if REAL { 1 } else { 2 }, S::LANES);
    }
}

/// The last pass of an inverse transform, from the one block of `pass` to `output`, normalised.
/// It leaves the block as it is.
///
/// # Safety
/// The rows of `output` are valid to write, and `pass.points` is valid for the columns of R rows.
#[inline(always)]
pub(super) unsafe fn write<S: Doubles, const R: usize, const REAL: bool>(
    isa: S,
    pass: &Pass<'_>,
    output: &Strip,
) {
    let present = (1_u32 << output.rows.end) - (1 << output.rows.start);
    let Range { start, end } = pass.columns;
    macro_rules! rows {
        ($present:expr, $columns:expr) => {
            // SAFETY: they are among the caller's rows and columns.
            unsafe { write_rows::<S, R, REAL>(isa, pass, output, $present, $columns) }
        };
    }
    if const { !REAL || R < 8 } {
        return rows!(present, start..end);
    }
    // A constant mask leaves no branch, and only the arithmetic that its rows need.
    match present {
        0x00ff => rows!(0x00ff, start..end),
        0xff00 => rows!(0xff00, start..end),
        // Rows a multiple of 4 KiB apart share a cache set, which has 8 ways.
        _ if output.rows.len() > 8 => {
            for first in (start..end).step_by(TURN_COLUMNS) {
                let columns = first..end.min(first + TURN_COLUMNS);
                if present == 0xffff {
                    rows!(0x5555, columns.clone());
                    rows!(0xaaaa, columns);
                } else {
                    rows!(present & 0x5555, columns.clone());
                    rows!(present & 0xaaaa, columns);
                }
            }
        }
        _ => rows!(present, start..end),
    }
}

/// [`write`] for some of its columns, and the rows whose bits are set in `present`.
#[inline(always)]
unsafe fn write_rows<S: Doubles, const R: usize, const REAL: bool>(
    isa: S,
    pass: &Pass<'_>,
    output: &Strip,
    present: u32,
    columns: Range<usize>,
) {
    let (points, row_len, stride) = (pass.points, pass.row_len, output.stride);
    let Range { start: mut column, end } = columns;
    let mut values = row(output.values, if REAL { 1 } else { 2 }, column - pass.columns.start);
    let twiddles = &pass.twiddles[..R - 1];
    let scale = isa.splat(1.0 / (R * row_len) as f64);
    let mut factors = [Split::splat(isa, Complex64::ONE); 8];
    unrolled!(j in 1..R => factors[j] = Split::splat(isa, twiddles[j - 1]).scale(scale));
    while column < end {
        let mut x = factors;
        let at = |j: usize| row(values, j, stride).cast::<Unaligned<S::Vector>>();
        // SAFETY: the caller vouches for this column of each row, in the output if it is present.
        unsafe {
            let top = points.wrapping_add(column);
            unrolled!(j in 0..R => x[j] = Split::load(isa, row(top, j, row_len)).swap_if(true));
            dft::<S, R, true>(&mut x);
            if const { REAL } {
                // Each half computes only its own part of the products.
                unrolled!(half in 0..2 => if present >> (half * R) & ((1 << R) - 1) != 0 {
                    unrolled!(j in 0..R => if present & 1 << (half * R + j) != 0 {
                        let value = if j == 0 { x[0].scale(scale) } else { x[j] * factors[j] };
                        (*at(half * R + j)).0 = if half == 0 { value.im } else { value.re };
                    });
                });
            } else {
                unrolled!(j in 0..R => if present & 1 << j != 0 {
                    let value = x[j].scale(scale);
                    [(*at(j)).0, (*at(j).wrapping_add(1)).0] = isa.interleave(value.im, value.re);
                });
            }
        }
        column += S::LANES;
        values = row(values, if REAL { 1 } else { 2 }, S::LANES);
    }
}

/// [`write`] for the upper half, a subtraction, and [`read`] for the lower half, all in place.
///
/// # Safety
/// `pass.points` is valid for the columns of R rows, and `terms` is empty or has the doubles of
/// half the transform's length.
#[inline(always)]
pub(super) unsafe fn relay<S: Doubles, const R: usize, const REAL: bool>(
    isa: S,
    pass: &Pass<'_>,
    terms: &[f64],
) {
    // SAFETY: the contract is the same. Two copies of the loop leave it no branch.
    unsafe {
        match terms {
            [] => relay_columns::<S, R, REAL>(isa, pass, None),
            _ => relay_columns::<S, R, REAL>(isa, pass, Some(terms.as_ptr())),
        }
    }
}

/// [`relay`], with the start of the terms if there are any.
#[inline(always)]
unsafe fn relay_columns<S: Doubles, const R: usize, const REAL: bool>(
    isa: S,
    pass: &Pass<'_>,
    terms: Option<*const f64>,
) {
    let Pass { points, row_len, .. } = *pass;
    let Range { start: mut column, end } = pass.columns;
    let twiddles = &pass.twiddles[..R - 1];
    let scale = isa.splat(1.0 / (R * row_len) as f64);
    let mut factors = [Split::splat(isa, Complex64::ONE); 8];
    unrolled!(j in 1..R => factors[j] = Split::splat(isa, twiddles[j - 1]));
    let doubles = if REAL { 1 } else { 2 };
    while column < end {
        let (top, mut x) = (points.wrapping_add(column), factors);
        let first = row(terms.unwrap_or_default().cast_mut(), doubles, column);
        let at = |j: usize| row(first, j * doubles, row_len).cast::<Unaligned<S::Vector>>();
        // SAFETY: the caller vouches for this column of each row, in the terms if there are any.
        unsafe {
            unrolled!(j in 0..R => x[j] = Split::load(isa, row(top, j, row_len)).swap_if(true));
            dft::<S, R, true>(&mut x);
            if const { REAL } {
                unrolled!(j in 0..R => {
                    let value = if j == 0 { x[0].re } else { (x[j] * factors[j]).re };
                    let term = if terms.is_none() { isa.splat(0.0) } else { (*at(j)).0 };
                    x[j] = factors[j].scale(isa.mul_sub(value, scale, term));
                });
                dft::<S, R, true>(&mut x);
            } else {
                unrolled!(j in 0..R / 2 => {
                    let [re, im] = match terms {
                        None => [isa.splat(0.0); 2],
                        _ => isa.deinterleave((*at(j)).0, (*at(j).wrapping_add(1)).0),
                    };
                    x[j].re = isa.mul_sub(x[R / 2 + j].im, scale, re);
                    x[j].im = isa.mul_sub(x[R / 2 + j].re, scale, im);
                    // The upper half is zero, so its sum and difference with the lower are that one.
                    x[R / 2 + j] = x[j];
                });
                finish::<S, R, true>(&mut x);
            }
            unrolled!(j in 0..R => x[j].store(row(top, j, row_len)));
        }
        column += S::LANES;
    }
}
