//! The leaves: their last splits, the pointwise steps, and their first joins.
//!
//! A leaf is a square of L vectors with L lanes, and fills half of the registers.

use std::ops::Range;

use num_complex::Complex64;

use super::butterfly::{dft, twiddled_dft};
use super::lookahead::Lookahead;
use super::sums::{Shift, Sums};
use super::vector::{Rows, Split, row};
use crate::isa::{Doubles, unrolled};

/// Consecutive leaves, from the start of a tile on, and the work on them.
pub(super) struct Leaves<'a> {
    /// Their points.
    pub range: Range<usize>,
    /// The slot whose leaves are split into points.
    pub input: Option<*mut Complex64>,
    pub sums: Sums<'a>,
    /// The slot whose points are then joined into leaves.
    pub output: Option<*mut Complex64>,
    /// L - 1 for each of these leaves.
    pub twiddles: &'a [Complex64],
    /// A square for each leaf of a tile.
    pub lane_twiddles: &'a [Complex64],
    /// The points in a run on which X is 1, or -1, in turn; or `None` if X is i.
    pub sign_run: Option<usize>,
    pub lookahead: &'a Lookahead<'a>,
}

/// Does the work, for L = `S::LANES`.
///
/// # Safety
/// The range is whole leaves, valid in the input, the output and every slot that a step names.
/// The tables are as long as their fields say.
#[inline(always)]
pub(super) unsafe fn run<S: Doubles, const L: usize>(isa: S, leaves: &Leaves<'_>) {
    let Leaves { input, mut sums, output, sign_run, lookahead, .. } = *leaves;
    let Range { start: mut first, end } = leaves.range;
    let (mut shift, mut flip_at) = match sign_run {
        Some(run) => ([Shift::One, Shift::MinusOne][first / run % 2], (first / run + 1) * run),
        None => (Shift::I, end),
    };
    // Sums that are bound for the output slot stay in registers instead.
    let direct = output.is_some_and(|slot| sums.drop_last_store(slot));
    // So does the input's spectrum if it is at once a factor, and it is stored only if it is wanted.
    let factor = input.and_then(|slot| sums.take_first_factor(slot));
    let stored = !direct || input != output || input.is_some_and(|slot| sums.names(slot));
    let tile = leaves.lane_twiddles.as_ptr_range();
    let mut twiddles = Twiddles { of_rows: leaves.twiddles.as_ptr(), of_lanes: tile.start };
    while first < end {
        // SAFETY: the caller vouches for this leaf and its twiddles.
        unsafe {
            let mut x = [Split::zero(isa); 8];
            if let Some(slot) = input {
                x = load::<S, L>(isa, slot.wrapping_add(first));
                lookahead.tick(isa, 2 * L);
                twiddles.split::<S, L>(&mut x);
                if stored {
                    store::<S, L>(&x, slot.wrapping_add(first));
                }
                match factor {
                    Some(slot) => {
                        let factor = slot.wrapping_add(first);
                        unrolled!(j in 0..L => x[j] = x[j] * Split::load(isa, row(factor, j, L)));
                    }
                    None => x = [Split::zero(isa); 8],
                }
            }
            sums.run(&mut x, first, shift);
            if let Some(slot) = output {
                if !direct {
                    x = load::<S, L>(isa, slot.wrapping_add(first));
                }
                lookahead.tick(isa, 2 * L);
                twiddles.join::<S, L>(&mut x);
                store::<S, L>(&x, slot.wrapping_add(first));
            }
        }
        first = first.wrapping_add(L * L);
        twiddles.of_rows = twiddles.of_rows.wrapping_add(L - 1);
        twiddles.of_lanes = twiddles.of_lanes.wrapping_add(L * L);
        if twiddles.of_lanes == tile.end {
            twiddles.of_lanes = tile.start;
        }
        if first == flip_at {
            shift = if let Shift::One = shift { Shift::MinusOne } else { Shift::One };
            flip_at += sign_run.unwrap_or(0);
        }
    }
}

/// One leaf's twiddles.
#[derive(Clone, Copy)]
struct Twiddles {
    /// L - 1 numbers.
    of_rows: *const Complex64,
    /// L vectors.
    of_lanes: *const Complex64,
}

impl Twiddles {
    /// Splits a leaf into its vectors, transposes them, and splits those into single points.
    ///
    /// # Safety
    /// The twiddles are valid.
    #[inline(always)]
    unsafe fn split<S: Doubles, const L: usize>(self, x: &mut Rows<S>) {
        // SAFETY: the caller vouches for them.
        unsafe {
            twiddled_dft::<S, L, true>(x, &self.row_factors::<S, L>(x[0].isa));
            transpose(x);
            twiddled_dft::<S, L, true>(x, &load::<S, L>(x[0].isa, self.of_lanes));
        }
    }

    /// Undoes [`split`](Self::split), but for a factor of L^2.
    ///
    /// # Safety
    /// The twiddles are valid.
    #[inline(always)]
    unsafe fn join<S: Doubles, const L: usize>(self, x: &mut Rows<S>) {
        unrolled!(j in 0..L => x[j] = x[j].swap_if(true));
        dft::<S, L, true>(x);
        // SAFETY: the caller vouches for them.
        let factors = unsafe { load::<S, L>(x[0].isa, self.of_lanes) };
        unrolled!(j in 1..L => x[j] = x[j] * factors[j]);
        transpose(x);
        dft::<S, L, true>(x);
        // SAFETY: likewise.
        let factors = unsafe { self.row_factors::<S, L>(x[0].isa) };
        unrolled!(j in 1..L => x[j] = x[j] * factors[j]);
        unrolled!(j in 0..L => x[j] = x[j].swap_if(true));
    }

    #[inline(always)]
    unsafe fn row_factors<S: Doubles, const L: usize>(self, isa: S) -> Rows<S> {
        let mut factors = [Split::zero(isa); 8];
        unrolled!(j in 1..L => {
            // SAFETY: the callers vouch for L - 1 numbers.
            factors[j] = Split::splat(isa, unsafe { *self.of_rows.wrapping_add(j - 1) });
        });
        factors
    }
}

/// # Safety
/// `leaf` is valid for L vectors.
#[inline(always)]
unsafe fn load<S: Doubles, const L: usize>(isa: S, leaf: *const Complex64) -> Rows<S> {
    let mut rows = [Split::zero(isa); 8];
    // SAFETY: the caller vouches for them.
    unrolled!(j in 0..L => rows[j] = unsafe { Split::load(isa, leaf.wrapping_add(j * L)) });
    rows
}

/// # Safety
/// `leaf` is valid for L vectors.
#[inline(always)]
unsafe fn store<S: Doubles, const L: usize>(rows: &Rows<S>, leaf: *mut Complex64) {
    // SAFETY: the caller vouches for them.
    unrolled!(j in 0..L => unsafe { rows[j].store(row(leaf, j, L)) });
}

#[inline(always)]
fn transpose<S: Doubles>(x: &mut Rows<S>) {
    let (mut re, mut im) = ([x[0].re; 8], [x[0].im; 8]);
    unrolled!(j in 0..S::LANES => (re[j], im[j]) = (x[j].re, x[j].im));
    let (re, im) = (x[0].isa.transpose(re), x[0].isa.transpose(im));
    unrolled!(j in 0..S::LANES => (x[j].re, x[j].im) = (re[j], im[j]));
}
