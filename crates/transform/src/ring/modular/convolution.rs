//! The schoolbook product, reduced once a coefficient.

use super::arithmetic::Modular;
use crate::Ring;
use crate::isa::Lanes;
use crate::level::dispatch;

/// The coefficients summed at once.
const TILE: usize = 8;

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
    if ring.largest() < 1 << 31 && signal.len() >= TILE && len > 2 {
        dispatch!(ring.level, |simd| in_vectors(simd, ring, weights, signal, start, sums));
    } else if ring.largest() < 1 << 32 && (LONG..1 << 31).contains(&weights.len()) && len <= 2 {
        dispatch!(ring.level, |_simd| one_by_one(ring, weights, signal, start, sums));
    } else {
        in_scalars(ring, weights, signal, start, sums);
    }
}

/// A tile of unsigned 64-bit sums, for P <= 2^31.
struct Tile<S: Lanes> {
    simd: S,
    sums: [S::Vector; TILE],
    /// 2^32 modulo P.
    radix: S::Vector,
    /// How many products fit on top of a folded sum, which is below 2^32 P.
    run: usize,
}

impl<S: Lanes> Tile<S> {
    const PAIRS: usize = S::WIDTH / 2;

    /// Adds each weight, from the last to the first, times the next window of `terms`.
    #[inline(always)]
    fn add(&mut self, weights: &[u64], terms: &[u64]) {
        let (simd, sums) = (self.simd, &mut self.sums[..TILE / Self::PAIRS]);
        let mut left = self.run;
        for (&weight, window) in weights.iter().rev().zip(terms.windows(TILE)) {
            for (sum, terms) in sums.iter_mut().zip(window.chunks_exact(Self::PAIRS)) {
                let product = simd.mul_even(simd.splat(weight as u32), simd.load_pairs(terms));
                *sum = simd.add_pairs(*sum, product);
            }
            left -= 1;
            if left == 0 {
                Self::fold(simd, sums, self.radix);
                left = self.run;
            }
        }
        if left < self.run {
            Self::fold(simd, sums, self.radix);
        }
    }

    #[inline(always)]
    fn fold(simd: S, sums: &mut [S::Vector], radix: S::Vector) {
        for sum in sums {
            *sum = simd.add_pairs(simd.low_words(*sum), simd.mul_even(simd.odd(*sum), radix));
        }
    }
}

/// The signal has at least a tile of terms.
#[inline(always)]
fn in_vectors<S: Lanes>(
    simd: S,
    ring: &Modular,
    weights: &[u64],
    signal: &[u64],
    start: usize,
    sums: &mut [u64],
) {
    let ring = *ring;
    let radix = simd.splat(ring.integer(1 << 32) as u32);
    let run = if ring.modulus <= 1 << 30 { 12 } else { 2 };
    // The signal's end, zeros and its start: the windows that stick out at either side.
    let mut edges = [0; 3 * TILE];
    edges[..TILE].copy_from_slice(&signal[signal.len() - TILE..]);
    edges[2 * TILE..].copy_from_slice(&signal[..TILE]);
    for (sums, first) in sums.chunks_mut(TILE).zip((start..).step_by(TILE)) {
        let mut tile = Tile { simd, sums: [simd.splat(0); TILE], radix, run };
        // Weight i meets the window that ends before term `end - i`. Each part of the padded signal
        // serves a range of such ends.
        let (end, len) = (first + TILE, signal.len());
        let parts = [
            (TILE..len + 1, signal),
            (1..TILE, &edges[TILE + 1..]),
            (len + 1..len + TILE, &edges[1..]),
        ];
        for (ends, terms) in parts {
            let from = (end + 1).saturating_sub(ends.end);
            let to = (end + 1).saturating_sub(ends.start).min(weights.len());
            if from < to {
                tile.add(&weights[from..to], &terms[end + 1 - to - ends.start..]);
            }
        }
        let mut totals = [0; TILE];
        for (totals, sum) in totals.chunks_exact_mut(Tile::<S>::PAIRS).zip(tile.sums) {
            simd.store_pairs(totals, sum);
        }
        for (sum, total) in sums.iter_mut().zip(totals) {
            *sum = ring.integer(total.wrapping_add(*sum));
        }
    }
}

/// The pairs of terms whose products make coefficient `k`, at most one past the product's end.
#[inline(always)]
fn factors<'a>(a: &'a [u64], b: &'a [u64], k: usize) -> impl Iterator<Item = (&'a u64, &'a u64)> {
    let (from, to) = ((k + 1).saturating_sub(b.len()), a.len().min(k + 1));
    a[from..to].iter().zip(b[k + 1 - to..k + 1 - from].iter().rev())
}

/// For P <= 2^32 and under 2^31 products, whose words add up with no carries to stop vectorising.
#[inline(always)]
fn one_by_one(ring: &Modular, a: &[u64], b: &[u64], start: usize, sums: &mut [u64]) {
    for (sum, k) in sums.iter_mut().zip(start..) {
        let (mut low, mut high) = (*sum, 0_u64);
        for (&x, &y) in factors(a, b, k) {
            let product = u64::from(x as u32) * u64::from(y as u32);
            (low, high) = (low + u64::from(product as u32), high + (product >> 32));
        }
        *sum = ring.reduce_wide((u128::from(high) << 32) + u128::from(low));
    }
}

fn in_scalars(ring: &Modular, a: &[u64], b: &[u64], start: usize, sums: &mut [u64]) {
    for (sum, k) in sums.iter_mut().zip(start..) {
        *sum = ring.add_products(*sum, factors(a, b, k).map(|(&x, &y)| (x, y)));
    }
}
