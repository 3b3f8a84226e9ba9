//! The schoolbook product of double-doubles, vectorised.

use num_complex::Complex64;

use super::series::{View, ViewMut, accumulate};
use crate::float::scalar::{Scalar, parts, vectorized};
use crate::float::wide::Wide;

const LANES: usize = 8;

type Lanes = [f64; LANES];

/// Adds term `start + i` of a b to `sums[i]`. Unless `fine`, it multiplies and adds doubles.
pub(super) fn add_product<C: Scalar>(
    fine: bool,
    a: View<'_, C>,
    b: View<'_, C>,
    start: usize,
    sums: ViewMut<'_, C>,
) {
    if fine {
        vectorized!({ in_tiles::<C, true>(a, b, start, sums) });
    } else {
        vectorized!({ in_tiles::<C, false>(a, b, start, sums) });
    }
}

#[inline(always)]
fn in_tiles<C: Scalar, const FINE: bool>(
    a: View<'_, C>,
    b: View<'_, C>,
    start: usize,
    sums: ViewMut<'_, C>,
) {
    let width = LANES / C::PARTS;
    for (tile, (hi, lo)) in sums.hi.chunks_mut(width).zip(sums.lo.chunks_mut(width)).enumerate() {
        // The real and then the imaginary parts of a, times b: both are real work.
        for part in 0..C::PARTS {
            let (tile_hi, tile_lo) = tile_sums::<C, FINE>(a, part, b, start + tile * width);
            let value = |lanes: &Lanes, k: usize| {
                let z = Complex64::new(lanes[k * C::PARTS], lanes[(k + 1) * C::PARTS - 1]);
                C::from_complex(if part == 0 { z } else { Complex64::new(-z.im, z.re) })
            };
            for (k, (hi, lo)) in hi.iter_mut().zip(lo.iter_mut()).enumerate() {
                accumulate(hi, lo, Wide { hi: value(&tile_hi, k), lo: value(&tile_lo, k) });
            }
        }
    }
}

/// The terms from `first` on of one part of a, times b.
#[inline(always)]
fn tile_sums<C: Scalar, const FINE: bool>(
    a: View<'_, C>,
    part: usize,
    b: View<'_, C>,
    first: usize,
) -> (Lanes, Lanes) {
    let (a_hi, a_lo, b_hi, b_lo) = (parts(a.hi), parts(a.lo), parts(b.hi), parts(b.lo));
    let (mut hi, mut lo) = ([0.0; LANES], [0.0; LANES]);
    for i in (first + 1).saturating_sub(b.len())..a.len().min(first + LANES / C::PARTS) {
        // Below zero this wraps, and reads as out of range.
        let offset = first.wrapping_sub(i).wrapping_mul(C::PARTS);
        let (x_hi, y_hi) = (a_hi[i * C::PARTS + part], window(b_hi, offset));
        if FINE {
            let (x_lo, y_lo) = (a_lo[i * C::PARTS + part], window(b_lo, offset));
            for lane in 0..LANES {
                let product = x_hi.wide_product(y_hi[lane]);
                let small = x_hi.mul_add(y_lo[lane], x_lo.mul_add(y_hi[lane], product.lo));
                accumulate(&mut hi[lane], &mut lo[lane], Wide { hi: product.hi, lo: small });
            }
        } else {
            for lane in 0..LANES {
                hi[lane] += x_hi * y_hi[lane];
            }
        }
    }
    // Hidden from the optimiser, which otherwise splits the vectors to suit the caller's loop.
    std::hint::black_box((hi, lo))
}

#[inline(always)]
fn window(values: &[f64], offset: usize) -> Lanes {
    match values.get(offset..).and_then(|rest| rest.first_chunk()) {
        Some(lanes) => *lanes,
        None => padded_window(values, offset),
    }
}

#[inline(never)]
fn padded_window(values: &[f64], offset: usize) -> Lanes {
    std::array::from_fn(|lane| values.get(offset.wrapping_add(lane)).copied().unwrap_or(0.0))
}
