//! A few adjacent terms of a product by direct sums, which share one pass over memory.

use num_complex::Complex64;

use crate::float::number::simd::vectorized;
use crate::float::number::{Scalar, parts};

/// The parts in a window: four real terms, or two complex ones.
const PARTS: usize = 4;

/// The parts of the weights that are taken at a time.
const LANES: usize = 8;

/// Longer sums are halved, which bounds their rounding and lets two threads share them.
const LONG: usize = 1 << 13;

/// A shorter sum is over before another thread could help.
const SHARED: usize = 1 << 16;

pub(super) type Window<C> = [C; PARTS];

/// The terms in a window.
pub(super) fn width<C: Scalar>() -> usize {
    PARTS / C::PARTS
}

/// Terms `k..k + width()` of `weights` times `signal`, which has that many. If `BY_LAG`, each weight
/// counts as many times as its index.
pub(super) fn product<C: Scalar, const BY_LAG: bool>(
    weights: &[C],
    signal: &[C],
    k: usize,
    parallel: bool,
) -> Window<C> {
    let whole = weights.len().min(k + 1) / (LANES / C::PARTS) * (LANES / C::PARTS);
    let mut sums = halved::<C, BY_LAG>(&weights[..whole], 0, &signal[..k + width::<C>()], parallel);
    for (sum, k) in sums.iter_mut().zip(k..).take(width::<C>()) {
        for lag in whole..weights.len().min(k + 1) {
            *sum = *sum + weights[lag] * if BY_LAG { lag as f64 } else { 1.0 } * signal[k - lag];
        }
    }
    sums
}

/// The share of the weights from lag `first` on, which meet the end of `signal`.
fn halved<C: Scalar, const BY_LAG: bool>(
    weights: &[C],
    first: usize,
    signal: &[C],
    parallel: bool,
) -> Window<C> {
    if weights.len() <= LONG {
        return vectorized!({ sum::<C, BY_LAG>(weights, first, signal) });
    }
    let (near, far) = weights.split_at(weights.len() / 2 / LANES * LANES);
    let halves =
        [(near, first, signal), (far, first + near.len(), &signal[..signal.len() - near.len()])];
    let [near, far] = halves.map(|(weights, first, signal)| {
        move || halved::<C, BY_LAG>(weights, first, signal, parallel)
    });
    let (near, far) =
        if parallel && weights.len() >= SHARED { rayon::join(near, far) } else { (near(), far()) };
    std::array::from_fn(|i| near[i] + far[i])
}

#[inline(always)]
fn sum<C: Scalar, const BY_LAG: bool>(weights: &[C], first: usize, signal: &[C]) -> Window<C> {
    let mut totals = [[0.0; LANES]; PARTS];
    let mut lags: [f64; LANES] =
        std::array::from_fn(|lane| (first + (LANES - 1 - lane) / C::PARTS) as f64);
    let windows = parts(signal).windows(LANES + PARTS - C::PARTS).rev().step_by(LANES);
    for (run, window) in parts(weights).as_chunks::<LANES>().0.iter().zip(windows) {
        // Reversing the parts pairs a real one with an imaginary one; `alike` has the other products.
        let mut crossed: [f64; LANES] = std::array::from_fn(|lane| run[LANES - 1 - lane]);
        if BY_LAG {
            crossed = std::array::from_fn(|lane| crossed[lane] * lags[lane]);
            lags = lags.map(|lag| lag + (LANES / C::PARTS) as f64);
        }
        let alike: [f64; LANES] = std::array::from_fn(|lane| crossed[lane ^ (C::PARTS - 1)]);
        for (i, total) in totals.iter_mut().enumerate() {
            let (factors, at) =
                (if i % C::PARTS == 0 { alike } else { crossed }, i / C::PARTS * C::PARTS);
            *total = std::array::from_fn(|lane| total[lane] + factors[lane] * window[at + lane]);
        }
    }
    let alternating = |lanes: &[f64; LANES]| lanes.chunks(2).map(|parts| parts[0] - parts[1]).sum();
    std::array::from_fn(|i| match (C::IS_COMPLEX, totals.get(i * C::PARTS..(i + 1) * C::PARTS)) {
        (false, Some([lanes])) => lanes.iter().sum::<f64>().into(),
        (true, Some([re, im])) => C::from_complex(Complex64::new(alternating(re), im.iter().sum())),
        _ => C::default(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches_the_schoolbook<C: Scalar>(term: impl Fn(&mut fastrand::Rng) -> C) {
        let rng = &mut fastrand::Rng::with_seed(1);
        for (len, k) in [(1, 0), (3, 9), (50, 17), (16, 40), (3 * LONG + 5, 3 * LONG + 77)] {
            let [weights, signal] =
                [len, k + PARTS].map(|len| (0..len).map(|_| term(rng)).collect::<Vec<_>>());
            let got = [product::<C, false>, product::<C, true>]
                .map(|sum| sum(&weights, &signal, k, false));
            for i in 0..width::<C>() {
                let products = weights.iter().zip(signal[..=k + i].iter().rev()).zip(0..);
                let exact = products.fold([C::default(); 2], |[plain, by_lag], ((&a, &b), lag)| {
                    [plain + a * b, by_lag + a * b * f64::from(lag)]
                });
                assert_eq!([got[0][i], got[1][i]], exact, "term {k} + {i} of {len} weights");
            }
        }
    }

    #[test]
    fn windows_of_small_integers_are_exact() {
        let digit = |rng: &mut fastrand::Rng| f64::from(rng.i8(-9..=9));
        matches_the_schoolbook(digit);
        matches_the_schoolbook(|rng| Complex64::new(digit(rng), digit(rng)));
    }
}
