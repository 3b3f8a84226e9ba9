//! A few terms of a product by direct sums. They lie one vector apart, and so share their loads.

use num_complex::Complex64;
use pulp::{Simd, WithSimd};

use crate::float::number::simd::{dispatch, load};
use crate::float::number::{Scalar, parts};

/// The parts in a window: four real terms, or two complex ones.
const PARTS: usize = 4;

/// The parts in a vector.
const LANES: usize = 8;

/// Longer sums are halved, which bounds their rounding and lets two threads share them.
const LONG: usize = 1 << 13;

/// A shorter sum is over before another thread could help.
const SHARED: usize = 1 << 16;

pub(super) type Window<C> = [C; PARTS];

type Vector = [f64; LANES];

/// The indices of the terms in the window that ends before `end`, from the last down.
pub(super) fn indices<C: Scalar>(end: usize) -> impl Iterator<Item = usize> {
    (0..end).rev().step_by(LANES / C::PARTS).take(PARTS / C::PARTS)
}

/// The window of `weights` times `signal` that ends where the signal does. If `BY_LAG`, each weight
/// counts as many times as its index.
pub(super) fn product<C: Scalar, const BY_LAG: bool>(
    weights: &[C],
    signal: &[C],
    parallel: bool,
) -> Window<C> {
    halved::<C, BY_LAG>(&weights[..weights.len().min(signal.len())], 0, signal, parallel)
}

/// The share of the weights from lag `first` on, which meet the end of `signal`.
fn halved<C: Scalar, const BY_LAG: bool>(
    weights: &[C],
    first: usize,
    signal: &[C],
    parallel: bool,
) -> Window<C> {
    if weights.len() <= LONG {
        return dispatch(Share::<C, BY_LAG> { weights, first, signal });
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

struct Share<'a, C, const BY_LAG: bool> {
    weights: &'a [C],
    first: usize,
    signal: &'a [C],
}

impl<C: Scalar, const BY_LAG: bool> WithSimd for Share<'_, C, BY_LAG> {
    type Output = Window<C>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Window<C> {
        sum::<S, C, BY_LAG>(simd, self.weights, self.first, self.signal)
    }
}

/// a b + c. The compiler would not keep plain arrays in vectors.
#[inline(always)]
fn mul_add<S: Simd>(simd: S, a: Vector, b: Vector, mut c: Vector) -> Vector {
    for lane in (0..LANES).step_by(S::F64_LANES) {
        let sum = simd.mul_add_e_f64s(
            load::<S>(&a[lane..]),
            load::<S>(&b[lane..]),
            load::<S>(&c[lane..]),
        );
        c[lane..][..S::F64_LANES].copy_from_slice(bytemuck::cast_slice(&[sum]));
    }
    c
}

#[inline(always)]
fn sum<S: Simd, C: Scalar, const BY_LAG: bool>(
    simd: S,
    weights: &[C],
    first: usize,
    signal: &[C],
) -> Window<C> {
    let ((runs, rest), (front, vectors)) = (parts(weights).as_chunks(), parts(signal).as_rchunks());
    let [mut last_run, mut first_vector] = [[0.0; LANES]; 2];
    last_run[..rest.len()].copy_from_slice(rest);
    first_vector[LANES - front.len()..].copy_from_slice(front);
    // Counted from the end, and zero past the start.
    let vector = |i: usize| match vectors.len().checked_sub(i) {
        Some(0) => first_vector,
        Some(after) => vectors[after - 1],
        None => [0.0; LANES],
    };
    let lags = std::array::from_fn(|lane| (first + (LANES - 1 - lane) / C::PARTS) as f64);
    let ahead = PARTS / C::PARTS - 1;
    let mut state =
        State { totals: [[0.0; LANES]; PARTS], signal: std::array::from_fn(vector), lags };
    let inner = &vectors[..vectors.len().saturating_sub(ahead)];
    for (run, next) in runs.iter().zip(inner.iter().rev()) {
        state.step::<S, C, BY_LAG>(simd, run, *next);
    }
    for i in runs.len().min(inner.len())..=runs.len() {
        state.step::<S, C, BY_LAG>(simd, runs.get(i).unwrap_or(&last_run), vector(i + ahead));
    }
    let alternating = |lanes: &Vector| lanes.chunks(2).map(|parts| parts[0] - parts[1]).sum();
    std::array::from_fn(|i| {
        match (C::IS_COMPLEX, state.totals.get(i * C::PARTS..(i + 1) * C::PARTS)) {
            (false, Some([lanes])) => lanes.iter().sum::<f64>().into(),
            (true, Some([re, im])) => {
                C::from_complex(Complex64::new(alternating(re), im.iter().sum()))
            }
            _ => C::default(),
        }
    })
}

struct State {
    /// For each part of the window.
    totals: [Vector; PARTS],
    /// For each term of the window, what the next weights meet.
    signal: [Vector; PARTS],
    lags: Vector,
}

impl State {
    /// Takes a `run` of weights, and the vector that it meets in the window's earliest term.
    #[inline(always)]
    fn step<S: Simd, C: Scalar, const BY_LAG: bool>(
        &mut self,
        simd: S,
        run: &Vector,
        next: Vector,
    ) {
        // Reversing the parts pairs a real one with an imaginary one; `alike` has the other products.
        let mut crossed: Vector = std::array::from_fn(|lane| run[LANES - 1 - lane]);
        if BY_LAG {
            crossed = mul_add(simd, crossed, self.lags, [0.0; LANES]);
            self.lags = mul_add(simd, [1.0; LANES], [(LANES / C::PARTS) as f64; LANES], self.lags);
        }
        let alike: Vector = std::array::from_fn(|lane| crossed[lane ^ (C::PARTS - 1)]);
        self.signal[PARTS / C::PARTS - 1] = next;
        for (i, total) in self.totals.iter_mut().enumerate() {
            let (factors, terms) =
                (if i % C::PARTS == 0 { alike } else { crossed }, self.signal[i / C::PARTS]);
            *total = mul_add(simd, factors, terms, *total);
        }
        self.signal = [self.signal[1], self.signal[2], self.signal[3], next];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches_the_schoolbook<C: Scalar>(term: impl Fn(&mut fastrand::Rng) -> C) {
        let rng = &mut fastrand::Rng::with_seed(1);
        for (len, end) in
            [(1, 1), (3, 9), (50, 17), (16, 40), (40, 40), (3 * LONG + 5, 3 * LONG + 7)]
        {
            let [weights, signal] =
                [len, end].map(|len| (0..len).map(|_| term(rng)).collect::<Vec<_>>());
            let got =
                [product::<C, false>, product::<C, true>].map(|sum| sum(&weights, &signal, false));
            for (i, k) in indices::<C>(end).enumerate() {
                let products = weights.iter().zip(signal[..=k].iter().rev()).zip(0..);
                let exact = products.fold([C::default(); 2], |[plain, by_lag], ((&a, &b), lag)| {
                    [plain + a * b, by_lag + a * b * f64::from(lag)]
                });
                assert_eq!([got[0][i], got[1][i]], exact, "term {k} of {len} weights");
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
