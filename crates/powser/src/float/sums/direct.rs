//! The schoolbook product, in doubles or double-doubles, vectorised.

use num_complex::Complex64;
use pulp::{Simd, WithSimd};
use transform::Ring;

use crate::float::number::simd::{dispatch, load};
use crate::float::number::{Scalar, View, Wide, parts};

/// The parts in a tile of outputs: a whole number of vectors at any width.
pub(crate) const TILE: usize = 8;

/// The terms of a that share one window of b.
const BATCH: usize = 80;

/// Sums in progress. In doubles, only `hi` is used.
pub(crate) struct Sums<'a, C> {
    pub hi: &'a mut [C],
    pub lo: &'a mut [C],
    /// The magnitudes of the products that were added directly.
    pub size: &'a mut [C],
}

impl<C: Scalar> Sums<'_, C> {
    /// Adds a double-double to each sum, as far as there are any.
    #[inline(always)]
    pub(crate) fn add(&mut self, terms: impl Iterator<Item = Wide<C>>) {
        for ((hi, lo), term) in self.hi.iter_mut().zip(self.lo.iter_mut()).zip(terms) {
            accumulate(hi, lo, term);
        }
    }
}

#[inline(always)]
fn accumulate<C: Scalar>(hi: &mut C, lo: &mut C, term: Wide<C>) {
    Wide { hi: *hi, lo: *lo } = Wide { hi: *hi, lo: *lo } + term;
}

/// Adds term `start + i` of a b to sum `i`.
#[inline]
pub(crate) fn add_product<C: Scalar>(
    extended: bool,
    [a, b]: [View<'_, C>; 2],
    start: usize,
    sums: Sums<'_, C>,
) {
    if a.hi.is_empty() || b.hi.is_empty() {
        return;
    }
    if extended {
        dispatch(Product { a, b, start, sums });
    } else {
        C::Ring::default().add_convolution(a.hi, b.hi, start, sums.hi);
    }
}

struct Product<'a, C> {
    a: View<'a, C>,
    b: View<'a, C>,
    start: usize,
    sums: Sums<'a, C>,
}

impl<C: Scalar> WithSimd for Product<'_, C> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (Self { a, b, start, sums }, width) = (self, TILE / C::PARTS);
        let mut padded = [[C::default(); BATCH + TILE]; 2];
        let zeros = [C::default(); BATCH + TILE];
        let tiles = sums.hi.chunks_mut(width).zip(sums.lo.chunks_mut(width));
        for (tile, ((hi, lo), size)) in tiles.zip(sums.size.chunks_mut(width)).enumerate() {
            let first = start + tile * width;
            let reaching = (first + 1).saturating_sub(b.len())..a.len().min(first + hi.len());
            // The real and the imaginary parts of a, times b: both are real work.
            let mut totals = [[[0.0; TILE]; 3]; 2];
            for from in reaching.clone().step_by(BATCH) {
                let end = reaching.end.min(from + BATCH);
                let run = a.slice(from..end).with_lo_from(&zeros);
                let offset = (first + 1) as isize - end as isize;
                let window = window(b, offset, run.len() + width - 1, &zeros, &mut padded);
                for (part, totals) in totals.iter_mut().enumerate().take(C::PARTS) {
                    add_run(simd, run, part, window, totals);
                }
            }
            for (part, [total_hi, total_lo, total_size]) in totals.iter().enumerate().take(C::PARTS)
            {
                let value = |lanes: &[f64; TILE], k: usize| {
                    let z = Complex64::new(lanes[k * C::PARTS], lanes[(k + 1) * C::PARTS - 1]);
                    C::from_complex(if part == 0 { z } else { Complex64::new(-z.im, z.re) })
                };
                for (k, (hi, lo)) in hi.iter_mut().zip(lo.iter_mut()).enumerate() {
                    accumulate(hi, lo, Wide { hi: value(total_hi, k), lo: value(total_lo, k) });
                    size[k] = size[k] + value(total_size, k).magnitude().into();
                }
            }
        }
    }
}

/// The `len` terms of b from `offset` on, with zeros where they stick out.
#[inline(always)]
fn window<'a, C: Scalar>(
    b: View<'a, C>,
    offset: isize,
    len: usize,
    zeros: &'a [C],
    padded: &'a mut [[C; BATCH + TILE]; 2],
) -> View<'a, C> {
    let before = offset.min(0).unsigned_abs();
    let inside =
        b.slice(offset.max(0) as usize..(offset + len as isize) as usize).with_lo_from(zeros);
    if inside.len() == len {
        return inside;
    }
    for (plane, terms) in padded.iter_mut().zip([inside.hi, inside.lo]) {
        // Fewer than a tile stick out at either end.
        plane[..TILE].fill(C::default());
        plane[len.saturating_sub(TILE)..][..TILE].fill(C::default());
        plane[before..][..terms.len()].copy_from_slice(terms);
    }
    View { hi: &padded[0][..len], lo: &padded[1][..len] }
}

/// Adds one part of the terms of `run`, last first, times the tiles of `window` in turn.
#[inline(always)]
fn add_run<S: Simd, C: Scalar>(
    simd: S,
    run: View<'_, C>,
    part: usize,
    window: View<'_, C>,
    totals: &mut [[f64; TILE]; 3],
) {
    for lane in (0..TILE).step_by(S::F64_LANES) {
        let (mut hi, mut lo) = (load::<S>(&totals[0][lane..]), load::<S>(&totals[1][lane..]));
        let mut size = load::<S>(&totals[2][lane..]);
        let (window_hi, window_lo) = (&parts(window.hi)[lane..], &parts(window.lo)[lane..]);
        for (k, (x_hi, x_lo)) in run.hi.iter().zip(run.lo).rev().enumerate() {
            let [x_hi, x_lo] = [x_hi, x_lo].map(|x| parts(std::slice::from_ref(x))[part]);
            let (x_hi, x_lo) = (simd.splat_f64s(x_hi), simd.splat_f64s(x_lo));
            let (y_hi, y_lo) =
                (load::<S>(&window_hi[k * C::PARTS..]), load::<S>(&window_lo[k * C::PARTS..]));
            let product = simd.mul_f64s(x_hi, y_hi);
            // Knuth's sum, except that the fused multiply-add also brings in the product's error.
            let sum = simd.add_f64s(hi, product);
            let kept = simd.sub_f64s(sum, hi);
            let lost = simd.mul_add_f64s(x_hi, y_hi, simd.neg_f64s(kept));
            let small = simd.mul_add_f64s(x_hi, y_lo, simd.mul_add_f64s(x_lo, y_hi, lost));
            lo = simd
                .add_f64s(lo, simd.add_f64s(small, simd.sub_f64s(hi, simd.sub_f64s(sum, kept))));
            (hi, size) = (sum, simd.add_f64s(size, simd.abs_f64s(product)));
        }
        for (total, vector) in totals.iter_mut().zip([hi, lo, size]) {
            total[lane..][..S::F64_LANES].copy_from_slice(bytemuck::cast_slice(&[vector]));
        }
    }
}
