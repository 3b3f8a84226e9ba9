//! The outermost pass, which reads or writes the caller's coefficients.
//!
//! With M points, real coefficient k is the real part of point k, and coefficient M + k its
//! imaginary part. Complex coefficients come as pairs of doubles, and need no twiddles here.

use std::ops::Range;

use num_complex::Complex64;

use super::butterfly::dft;
use super::isa::Isa;
use super::passes::{Pass, row};
use super::vector::{Split, Unaligned};

/// The doubles `start..start + len` of a polynomial's coefficients.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub values: *mut f64,
    pub start: usize,
    pub len: usize,
}

impl Window {
    /// The doubles from `index` on, zero past the end, of a window that starts at 0.
    ///
    /// # Safety
    /// The window is valid to read.
    #[inline(always)]
    unsafe fn read<S: Isa>(self, isa: S, index: usize) -> S::Vector {
        let source = self.values.wrapping_add(index);
        if index < self.len.saturating_sub(S::LANES - 1) {
            // SAFETY: the whole vector lies in the window.
            unsafe { (*source.cast::<Unaligned<S::Vector>>()).0 }
        } else if index >= self.len {
            isa.splat(0.0)
        } else {
            // SAFETY: these lanes, not all of them, lie in the window.
            unsafe { isa.load_first(source, self.len.wrapping_sub(index)) }
        }
    }

    /// Whether any of the `count` doubles from `index` on may lie in the window.
    #[inline(always)]
    fn meets(self, index: usize, count: usize) -> bool {
        index.wrapping_sub(self.start).wrapping_add(count - 1) < self.len.wrapping_add(count - 1)
    }

    /// Writes those of the doubles from `index` on that lie in the window.
    ///
    /// # Safety
    /// The window is valid to write.
    #[inline(always)]
    unsafe fn write<S: Isa>(self, isa: S, index: usize, vector: S::Vector) {
        let offset = index.wrapping_sub(self.start);
        let target = self.values.wrapping_add(offset);
        if offset < self.len.saturating_sub(S::LANES - 1) {
            // SAFETY: the whole vector lies in the window.
            unsafe { (*target.cast::<Unaligned<S::Vector>>()).0 = vector };
        } else if self.meets(index, S::LANES) {
            let end = self.len.wrapping_sub(offset).min(S::LANES);
            // SAFETY: these lanes lie in the window.
            unsafe { isa.store_lanes(target, self.start.saturating_sub(index)..end, vector) };
        }
    }
}

/// The first pass of a forward transform, from `input` to the one block of `pass`.
///
/// # Safety
/// `input` starts at 0 and is valid to read, and `pass.points` is valid for its columns of R rows.
#[inline(always)]
pub(super) unsafe fn read<S: Isa, const R: usize, const REAL: bool>(
    isa: S,
    pass: &Pass<'_>,
    input: Window,
) {
    let Pass { points, row_len, .. } = *pass;
    let Range { start: mut column, end } = pass.columns;
    let mut factors = [Split::zero(isa); 8];
    unrolled!(j in 1..R => factors[j] = Split::splat(isa, pass.twiddles[j - 1]));
    while column < end {
        let mut x = factors;
        // SAFETY: the caller vouches for the input and for this column of each row.
        unsafe {
            if const { REAL } {
                x[0].re = input.read(isa, column);
                x[0].im = isa.splat(0.0);
                unrolled!(j in 1..R => {
                    x[j] = factors[j].scale(input.read(isa, index(column, j, row_len)));
                });
                if index(column, R, row_len) < input.len {
                    x[0].im = input.read(isa, index(column, R, row_len));
                    unrolled!(j in 1..R => {
                        let high = input.read(isa, index(column, R + j, row_len));
                        x[j] = x[j].add_i_scaled(high, factors[j]);
                    });
                }
            } else {
                unrolled!(j in 0..R => {
                    let first = index(column, j, row_len) << 1;
                    x[j] = Split::zero(isa);
                    if first < input.len {
                        let high = input.read(isa, first.wrapping_add(S::LANES));
                        [x[j].re, x[j].im] = isa.deinterleave(input.read(isa, first), high);
                    }
                });
            }
            dft::<S, R>(&mut x);
            unrolled!(j in 0..R => x[j].store(row(points.wrapping_add(column), j, row_len)));
        }
        column += S::LANES;
    }
}

/// The last pass of an inverse transform, from the one block of `pass` to `output`, normalised.
///
/// # Safety
/// `output` is valid to write, and `pass.points` is valid for its columns of R rows.
#[inline(always)]
pub(super) unsafe fn write<S: Isa, const R: usize, const REAL: bool>(
    isa: S,
    pass: &Pass<'_>,
    output: Window,
) {
    let Pass { points, row_len, .. } = *pass;
    let Range { start: mut column, end } = pass.columns;
    let scale = 1.0 / (R * row_len) as f64;
    let mut factors = [Split::splat(isa, Complex64::from(scale)); 8];
    unrolled!(j in 1..R => factors[j] = Split::splat(isa, pass.twiddles[j - 1] * scale));
    let scale = isa.splat(scale);
    while column < end {
        let mut x = factors;
        // SAFETY: the caller vouches for the output and for this column of each row.
        unsafe {
            let top = points.wrapping_add(column);
            unrolled!(j in 0..R => x[j] = Split::load(isa, row(top, j, row_len)).swap_if(true));
            dft::<S, R>(&mut x);
            if const { REAL } {
                // Each half computes only its own part of the products.
                unrolled!(half in 0..2 => {
                    if output.meets(half * R * row_len, R * row_len) {
                        unrolled!(j in 0..R => {
                            let value = if j == 0 { x[0].scale(scale) } else { x[j] * factors[j] };
                            let part = if half == 0 { value.im } else { value.re };
                            output.write(isa, index(column, half * R + j, row_len), part);
                        });
                    }
                });
            } else {
                unrolled!(j in 0..R => {
                    let first = index(column, j, row_len) << 1;
                    if output.meets(first, 2 * S::LANES) {
                        let value = x[j].scale(scale);
                        let [low, high] = isa.interleave(value.im, value.re);
                        output.write(isa, first, low);
                        output.write(isa, first.wrapping_add(S::LANES), high);
                    }
                });
            }
        }
        column += S::LANES;
    }
}

#[inline(always)]
fn index(column: usize, row: usize, row_len: usize) -> usize {
    column.wrapping_add(row.wrapping_mul(row_len))
}
