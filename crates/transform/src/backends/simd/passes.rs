//! The inner passes, which split blocks in place.

use std::ops::Range;

use num_complex::Complex64;

use super::butterfly::{dft, twiddled_dft};
use super::lookahead::Lookahead;
use super::vector::{Split, row};
use crate::isa::{Doubles, unrolled};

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
    pub lookahead: &'a Lookahead<'a>,
}

impl Pass<'_> {
    /// Whether its rows are so long that they are likely to be outside the cache.
    #[inline(always)]
    pub fn streams(&self) -> bool {
        self.row_len >= 1 << 13
    }
}

/// Splits each block into R, or joins R into one if `INVERSE`.
///
/// # Safety
/// `pass.points` is valid for those columns of as many blocks as there are twiddles for.
#[inline(always)]
pub(super) unsafe fn inner<S: Doubles, const R: usize, const INVERSE: bool>(
    isa: S,
    pass: &Pass<'_>,
) {
    let Pass { mut points, row_len, twiddles, twists, lookahead, .. } = *pass;
    let Range { start, end } = pass.columns;
    let (mut twists, streams) = (twists.chunks_exact(S::LANES), !INVERSE && pass.streams());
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
            if streams {
                unrolled!(j in 0..R => isa.fetch_ahead(row(top, j, row_len), S::LANES));
            }
            let mut x = factors;
            // SAFETY: the caller vouches for this column of each row.
            unrolled!(j in 0..R => x[j] = unsafe { Split::load(isa, row(top, j, row_len)) });
            unrolled!(j in 0..R => x[j] = x[j].swap_if(INVERSE));
            if const { INVERSE } {
                dft::<S, R, false>(&mut x);
            }
            if twist.is_some() {
                x[0] = x[0] * factors[0];
            }
            if const { INVERSE } {
                unrolled!(j in 1..R => x[j] = x[j] * factors[j]);
            } else {
                twiddled_dft::<S, R, false>(&mut x, &factors);
            }
            // SAFETY: as for the loads.
            unrolled!(j in 0..R => unsafe { x[j].swap_if(INVERSE).store(row(top, j, row_len)) });
            lookahead.tick(isa, R);
            column += S::LANES;
        }
        points = row(points, R, row_len);
    }
}
