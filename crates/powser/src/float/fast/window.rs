//! A few terms of a product by direct sums. They lie one vector apart, and so share their loads.

use std::array::from_fn;

use num_complex::Complex64;
use pulp::{Simd, WithSimd};

use crate::float::number::simd::{dispatch, load};
use crate::float::number::{Scalar, parts};

/// The parts in a window: four real terms, or two complex ones.
const WIDTH: usize = 4;

/// The parts in a vector.
const LANES: usize = 8;

/// Longer sums are halved, which bounds their rounding and lets two threads share them.
const LONG: usize = 1 << 13;

/// A shorter sum is over before another thread could help.
const SHARED: usize = 1 << 14;

pub(super) type Window<C> = [C; WIDTH];

type Vector = [f64; LANES];

/// The indices of the terms in the window that ends before `end`, from the last down.
pub(super) fn indices<C: Scalar>(end: usize) -> impl Iterator<Item = usize> {
    (0..end).rev().step_by(LANES / C::PARTS).take(WIDTH / C::PARTS)
}

/// The windows of `weights` times `signal` that end where the signal does, one for each of `KINDS`
/// powers from `FIRST` on: each weight counts as many times as that power of its index, 0 or 1.
pub(super) fn products<C: Scalar, const FIRST: usize, const KINDS: usize>(
    weights: &[C],
    signal: &[C],
    parallel: bool,
) -> [Window<C>; KINDS] {
    let weights = &weights[..weights.len().min(signal.len())];
    Share::<C, FIRST, KINDS> { weights, first: 0, signal }.halved(parallel)
}

/// The share of the weights from lag `first` on, which meet the end of `signal`.
struct Share<'a, C, const FIRST: usize, const KINDS: usize> {
    weights: &'a [C],
    first: usize,
    signal: &'a [C],
}

impl<C: Scalar, const FIRST: usize, const KINDS: usize> Share<'_, C, FIRST, KINDS> {
    fn halved(self, parallel: bool) -> [Window<C>; KINDS] {
        let Self { weights, first, signal } = self;
        if weights.len() <= LONG {
            return dispatch(self);
        }
        let (near, far) = weights.split_at(weights.len() / 2 / LANES * LANES);
        let signal = &signal[..signal.len() - near.len()];
        let far = Self { weights: far, first: first + near.len(), signal };
        let [near, far] =
            [Self { weights: near, ..self }, far].map(|half| move || half.halved(parallel));
        let (near, far) = if parallel && weights.len() >= SHARED {
            rayon::join(near, far)
        } else {
            (near(), far())
        };
        from_fn(|kind| from_fn(|i| near[kind][i] + far[kind][i]))
    }
}

impl<C: Scalar, const FIRST: usize, const KINDS: usize> WithSimd for Share<'_, C, FIRST, KINDS> {
    type Output = [Window<C>; KINDS];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        sum::<S, C, FIRST, KINDS>(simd, self.weights, self.first, self.signal)
    }
}

#[inline(always)]
fn sum<S: Simd, C: Scalar, const FIRST: usize, const KINDS: usize>(
    simd: S,
    weights: &[C],
    first: usize,
    signal: &[C],
) -> [Window<C>; KINDS] {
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
    let lags: Vector = from_fn(|lane| (first + (LANES - 1 - lane) / C::PARTS) as f64);
    let ahead = WIDTH / C::PARTS - 1;
    let inner = &vectors[..vectors.len().saturating_sub(ahead)];
    let mut totals = [[[0.0; LANES]; WIDTH]; KINDS];
    // A pass for each register's width of lanes, as all at once would not fit the registers.
    for lane in (0..LANES).step_by(S::F64_LANES) {
        let mut state = State::<S, KINDS> {
            simd,
            lane,
            totals: [[simd.splat_f64s(0.0); WIDTH]; KINDS],
            signal: from_fn(|i| load::<S>(&vector(i)[lane..])),
            lags: load::<S>(&lags[lane..]),
        };
        for (run, next) in runs.iter().zip(inner.iter().rev()) {
            state.step::<C, FIRST>(run, next);
        }
        for i in runs.len().min(inner.len())..=runs.len() {
            state.step::<C, FIRST>(runs.get(i).unwrap_or(&last_run), &vector(i + ahead));
        }
        for (total, own) in totals.as_flattened_mut().iter_mut().zip(state.totals.as_flattened()) {
            total[lane..][..S::F64_LANES].copy_from_slice(bytemuck::cast_slice(&[*own]));
        }
    }
    let alternating = |lanes: &Vector| lanes.chunks(2).map(|parts| parts[0] - parts[1]).sum();
    let mut windows = [[C::default(); WIDTH]; KINDS];
    for (window, totals) in windows.iter_mut().zip(&totals) {
        for (term, parts) in window.iter_mut().zip(totals.chunks(C::PARTS)) {
            let last: f64 = parts[C::PARTS - 1].iter().sum();
            let re = if C::IS_COMPLEX { alternating(&parts[0]) } else { last };
            *term = C::from_complex(Complex64::new(re, last));
        }
    }
    windows
}

/// The lanes from `lane` on that fill a register.
struct State<S: Simd, const KINDS: usize> {
    simd: S,
    lane: usize,
    /// For each part of each window.
    totals: [[S::f64s; WIDTH]; KINDS],
    /// For each term of the window, what the next weights meet.
    signal: [S::f64s; WIDTH],
    lags: S::f64s,
}

impl<S: Simd, const KINDS: usize> State<S, KINDS> {
    /// Takes a `run` of weights, and the vector that it meets in the window's earliest term.
    #[inline(always)]
    fn step<C: Scalar, const FIRST: usize>(&mut self, run: &Vector, next: &Vector) {
        let (simd, next) = (self.simd, load::<S>(&next[self.lane..]));
        // Reversing the parts pairs a real one with an imaginary one; `alike` has the other products.
        let [mut alike, mut crossed] = [C::PARTS - 1, 0].map(
            #[inline(always)]
            |swap| {
                let last = LANES - 1 - self.lane;
                let reversed: Vector = from_fn(|i| run[(last.wrapping_sub(i) ^ swap) % LANES]);
                load::<S>(&reversed)
            },
        );
        self.signal[WIDTH / C::PARTS - 1] = next;
        for kind in 0..KINDS {
            if FIRST + kind == 1 {
                (alike, crossed) =
                    (simd.mul_f64s(alike, self.lags), simd.mul_f64s(crossed, self.lags));
                self.lags = simd.add_f64s(self.lags, simd.splat_f64s((LANES / C::PARTS) as f64));
            }
            for (i, total) in self.totals[kind].iter_mut().enumerate() {
                let factors = if i % C::PARTS == 0 { alike } else { crossed };
                *total = simd.mul_add_e_f64s(factors, self.signal[i / C::PARTS], *total);
            }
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
            let got = products::<C, 0, 2>(&weights, &signal, false);
            let apart = [products::<C, 0, 1>, products::<C, 1, 1>];
            assert_eq!(got, apart.map(|sum| sum(&weights, &signal, false)[0]));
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
