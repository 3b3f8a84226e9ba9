//! Proved bounds on the size of a result's terms, by Cauchy's inequality.
//!
//! If a series Y has terms at least as large as those of y, and none negative, then |y_k| is at most
//! Y(t) / t^k for every t > 0. Such a Y follows from the inputs with their signs dropped. Any t gives
//! a proof, so the search for a good one need not be exact. All logarithms are to base 2.

use std::f64::consts::LOG2_E;

use super::series::View;
use crate::Error;
use crate::exact::sizes::log_size;
use crate::exact::terms::{collected, reserve};

/// A summand so far below the largest is covered by [`ROUNDING`], even 2^31 times over.
const NEGLIGIBLE: f64 = -80.0;

/// A bound on the relative rounding of a few operations on doubles, in any rounding mode.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The index of each non-zero term, and at least the logarithm of its size.
pub(super) struct Sizes(Vec<(f64, f64)>);

impl Sizes {
    /// Those of the terms from `first` on.
    pub fn new(f: View<'_>, first: usize) -> Result<Self, Error> {
        let mut sizes = Vec::new();
        reserve(&mut sizes, f.len())?;
        for (k, (term, below)) in f.numerators.iter().zip(f.chain.logs()).enumerate().skip(first) {
            if term.bits() > 0 {
                let above = log_size(term);
                sizes.push((k as f64, above - below + sum_rounding(k, above + below)));
            }
        }
        Ok(Self(sizes))
    }

    /// Those of each term over its index.
    pub fn over_index(mut self) -> Self {
        self.0.iter_mut().for_each(|(k, log)| *log -= k.log2() * (1.0 - ROUNDING));
        self
    }

    /// At least the logarithm of the sum of the sizes times t^k.
    pub fn at(&self, log_t: f64) -> f64 {
        let logs = || self.0.iter().map(|(k, log)| log + k * log_t);
        let Some(&(last, _)) = self.0.last() else { return f64::NEG_INFINITY };
        let largest =
            logs().fold(f64::MIN, |largest, log| if log > largest { log } else { largest });
        let ratios = logs().map(|log| log - largest).filter(|&log| log > NEGLIGIBLE);
        let rounding = ROUNDING * (largest.abs() + last * log_t.abs() + last - NEGLIGIBLE);
        largest + ratios.map(f64::exp2).sum::<f64>().log2() + rounding
    }

    /// How far from 0 a useful log t can be.
    pub fn reach(&self) -> f64 {
        2.0 * self.0.iter().fold(64.0, |most, (_, log)| log.abs().max(most))
    }
}

/// A bound on the rounding in a sum of k + 1 logarithms, such as a denominator's.
pub(super) fn sum_rounding(k: usize, total: f64) -> f64 {
    ROUNDING * (k + 1) as f64 * (total + 1.0)
}

/// At least -log(1 - u), from the logarithm of u. It is infinite unless u is clearly below 1.
pub(super) fn geometric(log: f64) -> f64 {
    -(-(log.exp2() * (1.0 + ROUNDING)).min(1.0)).ln_1p() * LOG2_E * (1.0 + ROUNDING)
}

/// At least log(1 + u), from the logarithm of u.
pub(super) fn one_plus(log: f64) -> f64 {
    (log.max(0.0) + (-log.abs()).exp2().ln_1p() * LOG2_E) * (1.0 + ROUNDING)
}

/// At least the logarithm of each of `len` terms. For a parameter within `reach` of 0, `point` gives
/// the logarithms of some t and of at least Y(t).
pub(super) fn bounds(
    len: usize,
    reach: f64,
    point: impl Fn(f64) -> [f64; 2],
) -> Result<Vec<f64>, Error> {
    let bound = |[log_t, value]: [f64; 2], k: usize| {
        let fall = k as f64 * log_t;
        let bound = value - fall + ROUNDING * (value.abs() + fall.abs());
        if bound.is_nan() { f64::INFINITY } else { bound }
    };
    // The best t for a term is good for its neighbours too.
    let targets =
        [len, 3 * len / 5, len / 4].into_iter().filter(|&target| target == len || target > 64);
    let best = |k: usize| point(least(reach, 0.5 / k as f64, |at| bound(point(at), k - 1)));
    let points: Vec<_> = targets.map(best).chain([point(-reach)]).collect();
    collected(
        (0..len).map(|k| points.iter().map(|&point| bound(point, k)).fold(f64::INFINITY, f64::min)),
    )
}

/// Near where a convex function is least, by golden sections. It may be infinite on the right.
fn least(reach: f64, precision: f64, value: impl Fn(f64) -> f64) -> f64 {
    const SECTION: f64 = 0.381_966;
    let (mut low, mut high) = (-reach, reach);
    let (mut best, mut lowest) = (low, value(low));
    while high - low > precision.max(1e3 * ROUNDING * reach) {
        let farther = if high - best > best - low { high } else { low };
        let trial = best + SECTION * (farther - best);
        let found = value(trial);
        let dropped = if found < lowest { std::mem::replace(&mut best, trial) } else { trial };
        lowest = lowest.min(found);
        *(if dropped < best { &mut low } else { &mut high }) = dropped;
    }
    best
}
