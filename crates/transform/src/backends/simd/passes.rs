//! The in-place passes: inner ones that split blocks, and the leaves that finish them.

use std::ops::Range;

use num_complex::Complex64;

use super::butterfly::{dft, dft_of_lanes};
use super::isa::Isa;
use super::vector::{Rows, Split};

/// One radix-R step on consecutive blocks, each of R rows.
pub(super) struct Pass<'a> {
    pub points: *mut Complex64,
    /// The points in a row.
    pub row_len: usize,
    /// The part of each row to work on, in whole vectors.
    pub columns: Range<usize>,
    /// R - 1 for each block.
    pub twiddles: &'a [Complex64],
    /// One vector for each block, to multiply it by; or none.
    pub twists: &'a [Complex64],
}

/// Splits each block into R, or joins R into one if `INVERSE`.
///
/// # Safety
/// `pass.points` is valid for those columns of as many blocks as there are twiddles for.
#[inline(always)]
pub(super) unsafe fn inner<S: Isa, const R: usize, const INVERSE: bool>(isa: S, pass: &Pass<'_>) {
    let Pass { mut points, row_len, twiddles, twists, .. } = *pass;
    let Range { start, end } = pass.columns;
    let mut twists = twists.chunks_exact(S::LANES);
    for twiddles in twiddles.chunks_exact(R - 1) {
        let mut factors = [Split::zero(isa); 8];
        unrolled!(j in 1..R => factors[j] = Split::splat(isa, twiddles[j - 1]));
        let twist = twists.next();
        if let Some(twist) = twist {
            // SAFETY: the chunk is one vector long.
            factors[0] = unsafe { Split::load(isa, twist.as_ptr()) };
            unrolled!(j in 1..R => factors[j] = factors[j] * factors[0]);
        }
        let mut column = start;
        while column < end {
            let top = points.wrapping_add(column);
            let mut x = factors;
            // SAFETY: the caller vouches for this column of each row.
            unrolled!(j in 0..R => x[j] = unsafe { Split::load(isa, row(top, j, row_len)) });
            unrolled!(j in 0..R => x[j] = x[j].swap_if(INVERSE));
            if const { INVERSE } {
                dft::<S, R>(&mut x);
            }
            if twist.is_some() {
                x[0] = x[0] * factors[0];
            }
            unrolled!(j in 1..R => x[j] = x[j] * factors[j]);
            if const { !INVERSE } {
                dft::<S, R>(&mut x);
            }
            // SAFETY: as for the loads.
            unrolled!(j in 0..R => unsafe { x[j].swap_if(INVERSE).store(row(top, j, row_len)) });
            column += S::LANES;
        }
        points = row(points, R, row_len);
    }
}

/// `index` rows after `top`, with no overflow check to slow a debug build.
#[inline(always)]
pub(super) fn row<T>(top: *mut T, index: usize, row_len: usize) -> *mut T {
    top.wrapping_add(index.wrapping_mul(row_len))
}

/// Consecutive leaves, each of 8 vectors, that make up whole tiles.
pub(super) struct Leaves<'a> {
    pub points: *mut Complex64,
    /// 7 for each leaf.
    pub twiddles: &'a [Complex64],
    /// 8 vectors for each leaf of a tile.
    pub lane_twiddles: &'a [Complex64],
}

/// Splits each leaf into its vectors, transposes them, and splits those into single points; or
/// undoes that if `INVERSE`.
///
/// # Safety
/// `leaves.points` is valid for as many leaves as there are twiddles for.
#[inline(always)]
pub(super) unsafe fn leaves<S: Isa, const INVERSE: bool>(isa: S, leaves: &Leaves<'_>) {
    let Leaves { mut points, twiddles, lane_twiddles } = *leaves;
    let mut rest = lane_twiddles;
    for twiddles in twiddles.as_chunks::<7>().0 {
        let lanes;
        (lanes, rest) = if rest.is_empty() { lane_twiddles } else { rest }.split_at(8 * S::LANES);
        let mut x = [Split::zero(isa); 8];
        // SAFETY: the caller vouches for this leaf.
        unrolled!(j in 0..8 => x[j] = unsafe { Split::load(isa, row(points, j, S::LANES)) });
        unrolled!(j in 0..8 => x[j] = x[j].swap_if(INVERSE));
        if const { INVERSE } {
            dft_of_lanes(&mut x);
            twiddle_lanes(&mut x, lanes);
            transpose(&mut x);
            dft::<S, 8>(&mut x);
        }
        unrolled!(j in 1..8 => x[j] = x[j] * Split::splat(isa, twiddles[j - 1]));
        if const { !INVERSE } {
            dft::<S, 8>(&mut x);
            transpose(&mut x);
            twiddle_lanes(&mut x, lanes);
            dft_of_lanes(&mut x);
        }
        // SAFETY: as for the loads.
        unrolled!(j in 0..8 => unsafe { x[j].swap_if(INVERSE).store(row(points, j, S::LANES)) });
        points = row(points, 8, S::LANES);
    }
}

#[inline(always)]
fn twiddle_lanes<S: Isa>(x: &mut Rows<S>, twiddles: &[Complex64]) {
    unrolled!(j in 0..8 => if !j.is_multiple_of(S::LANES) {
        let vector = &twiddles[j * S::LANES..][..S::LANES];
        // SAFETY: the slice is one vector long.
        x[j] = x[j] * unsafe { Split::load(x[j].isa, vector.as_ptr()) };
    });
}

#[inline(always)]
fn transpose<S: Isa>(x: &mut Rows<S>) {
    let (mut re, mut im) = ([x[0].re; 8], [x[0].im; 8]);
    unrolled!(j in 0..8 => (re[j], im[j]) = (x[j].re, x[j].im));
    let (re, im) = (x[0].isa.transpose(re), x[0].isa.transpose(im));
    unrolled!(j in 0..8 => (x[j].re, x[j].im) = (re[j], im[j]));
}
