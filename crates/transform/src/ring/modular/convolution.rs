//! The schoolbook product, reduced once a coefficient.

use super::arithmetic::Modular;
use super::tiles::{Narrow, TILE, in_tiles};
#[cfg(target_arch = "x86_64")]
use super::{digits, wide};
use crate::Ring;
use crate::level::dispatch;

/// The products from which one coefficient alone is worth vectors.
const LONG: usize = 256;

pub(super) fn add_convolution(
    ring: &Modular,
    a: &[u64],
    b: &[u64],
    start: usize,
    sums: &mut [u64],
) {
    let (weights, signal) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let len = sums.len().min((a.len() + b.len()).saturating_sub(start));
    let sums = &mut sums[..len];
    if ring.wide_modulus() < 1 << 31 && signal.len() >= TILE && len > 2 {
        dispatch!(ring.level, |simd| in_tiles(
            Narrow::new(simd, ring),
            weights,
            signal,
            start,
            sums
        ));
    } else if ring.largest() < 1 << 32 && (LONG..1 << 31).contains(&weights.len()) && len <= 2 {
        dispatch!(ring.level, |_simd| one_by_one(ring, weights, signal, start, sums));
    } else {
        #[cfg(target_arch = "x86_64")]
        if signal.len() >= TILE && len > 2 && ring.level != crate::Level::Portable {
            if let Some(isa) = ring.level.ifma()
                && weights.len() <= wide::MAX_WEIGHTS
            {
                return wide::add_convolution(isa, ring, weights, signal, start, sums);
            }
            if digits::WEIGHTS.contains(&weights.len()) {
                return dispatch!(ring.level, |simd| {
                    in_tiles(digits::Digits::new(simd, ring), weights, signal, start, sums)
                });
            }
        }
        for (sum, k) in sums.iter_mut().zip(start..) {
            let mut pairs = factors(weights, signal, k);
            if let Some(first) = pairs.next() {
                *sum = ring.add_products(*sum, pairs, first);
            }
        }
    }
}

/// The pairs of terms whose products make coefficient `k`, at most one past the product's end.
#[inline(always)]
fn factors(a: &[u64], b: &[u64], k: usize) -> impl ExactSizeIterator<Item = (u64, u64)> {
    let (from, to) = ((k + 1).saturating_sub(b.len()), a.len().min(k + 1));
    let len = to - from;
    let (a, b) = (&a[from..][..len], &b[k + 1 - to..][..len]);
    // By index, which the compiler unrolls better than a reversed `zip`.
    (0..len).map(move |i| (a[i], b[len - 1 - i]))
}

/// For P <= 2^32 and under 2^31 products, whose words add up with no carries to stop vectorising.
#[inline(always)]
fn one_by_one(ring: &Modular, a: &[u64], b: &[u64], start: usize, sums: &mut [u64]) {
    for (sum, k) in sums.iter_mut().zip(start..) {
        let (mut low, mut high) = (*sum, 0_u64);
        for (x, y) in factors(a, b, k) {
            let product = u64::from(x as u32) * u64::from(y as u32);
            (low, high) = (low + u64::from(product as u32), high + (product >> 32));
        }
        *sum = ring.reduce_wide((u128::from(high) << 32) + u128::from(low));
    }
}
