//! The residual of a result in a few windows, times the conditioning of its problem.
//!
//! A residual r leaves the error w r in a quotient or a root, and y D^-1 (w r) in an exponential or a
//! power y. The series w is the problem's [`Amplifier`].

use algos::{Algorithm, Run};

use super::conditioning::{Amplifier, Size};
use super::window::{self, Window, width};
use crate::coefficient::AnyEngine;
use crate::equation::Equation;
use crate::error::Error;
use crate::float::number::{Norms, ROUNDING, Scalar};

/// The first shell has at most this many terms.
const FIRST_SHELL: usize = 32;

/// How far the residual elsewhere in a shell can stand above that in its window.
const UNSEEN: f64 = 4.0;

/// The same for r / k, which is all of an error and not one of many that add up.
const BY_PARTS: f64 = 4.0;

/// What the shells up to some index have shown.
#[derive(Clone, Copy, Default)]
struct Seen {
    end: usize,
    /// Of the weights in the equation, with their factors of the index.
    weights: Norms,
    f: Norms,
    y: Norms,
    /// The residual in any term of the last shell.
    residual: f64,
    /// The norms of the residual, over the index where D^-1 applies.
    spread: Norms,
    /// The same over the square of the index.
    twice_spread: Norms,
    /// The same for the few terms where a transform's echo of a large one can land.
    echo: f64,
}

struct Probe<'a, C> {
    equation: Equation<'a, C>,
    y: &'a [C],
    parallel: bool,
    /// Whether y comes from the equation's own sums, so that their rounding is all the residual.
    is_direct: bool,
}

/// An estimate of the largest error in `y`, for a logarithm in its terms over their indices. It stops
/// looking for a smaller one at `enough`, and is not finite if a term of f or y is not.
#[inline]
pub(crate) fn largest_error<C: Scalar>(
    engine: &AnyEngine<C>,
    equation: Equation<'_, C>,
    run: Run,
    y: &[C],
    enough: f64,
) -> Result<f64, Error> {
    let is_direct = y.len() <= FIRST_SHELL && run.algorithm == Algorithm::Schoolbook;
    if enough <= 0.0 || !is_direct && y.len() < width::<C>() {
        return Ok(f64::INFINITY);
    }
    let seen = Probe { equation, y, parallel: engine.is_parallel(), is_direct }.up_to(y.len());
    let carried = |w: Size| w.norms.l1 * seen.spread.max + w.norms.l2() * seen.echo;
    // Errors of a differential equation add up along the index, though not all with one sign.
    let times_y = |terms: Norms| (seen.y.l1 * terms.max).min(seen.y.l2() * terms.l2());
    let echoed = |w: Size| w.norms.l2() * seen.echo * seen.y.l2();
    let added_up = |w: Size| w.norms.l1 * times_y(seen.spread) + echoed(w);
    // Where w = 1 / y, summing by parts leaves r / k and a small part of the rest.
    let by_parts = |w: Size| {
        let rest = w.moment * times_y(seen.twice_spread);
        added_up(w).min(BY_PARTS * (seen.spread.max + rest) + echoed(w))
    };
    let (n, over_first) = (y.len(), y[0].magnitude().recip());
    match equation {
        Equation::Quotient { a: None, .. } => Ok(carried(Size::of(seen.y, n))),
        Equation::Quotient { f, .. } | Equation::Logarithm { f } => {
            Amplifier::reciprocal(f, seen.f, n).apply(engine, enough, carried)
        }
        Equation::Root { .. } => {
            Amplifier::reciprocal(y, seen.y, n).apply(engine, enough, |w| carried(w) / 2.0)
        }
        Equation::Exponential { .. } => {
            Amplifier::reciprocal(y, seen.y, n).apply(engine, enough, by_parts)
        }
        Equation::Power { f, exponent } => {
            let power = -C::from_complex(exponent.value) - 1.0.into();
            Amplifier::power(f, seen.f, n, power)
                .apply(engine, enough, |w| added_up(w) * over_first)
        }
    }
}

/// Whether the last window shows so large a residual that refining `y` is not worth trying.
pub(crate) fn is_garbage<C: Scalar>(
    engine: &AnyEngine<C>,
    equation: Equation<'_, C>,
    y: &[C],
) -> bool {
    /// Of the magnitudes in the window's sums. What amplified the noise that far does the rest.
    const GARBAGE: f64 = 1e-4;
    let (parallel, last) = (engine.is_parallel(), y.len().checked_sub(width::<C>()));
    let weights = match equation {
        Equation::Root { .. } => y,
        Equation::Quotient { f, .. } | Equation::Exponential { f } | Equation::Power { f, .. } => f,
        // Its terms have been divided by their indices, which the windows do not expect.
        Equation::Logarithm { .. } => return false,
    };
    let magnitudes = Norms::shared(weights, parallel).l1 * Norms::shared(y, parallel).max;
    let residual =
        last.map(|k| Probe { equation, y, parallel, is_direct: false }.largest_in_window(k));
    residual.is_some_and(|residual| residual.is_nan() || residual > GARBAGE * magnitudes)
}

/// The largest residual that the windows show in the quotient `y` of `a` by `f`.
pub(crate) fn leftover<C: Scalar>(engine: &AnyEngine<C>, a: &[C], f: &[C], y: &[C]) -> f64 {
    let equation = Equation::Quotient { a: Some(a), f };
    let probe =
        Probe { equation, y, parallel: engine.is_parallel(), is_direct: y.len() < width::<C>() };
    probe.up_to(y.len()).residual
}

impl<C: Scalar> Probe<'_, C> {
    /// Each shell is a third of the terms up to its end, where its window lies. Those windows cost
    /// three passes in all, and miss the boundaries of blocks.
    fn up_to(&self, end: usize) -> Seen {
        let before = if end > FIRST_SHELL { self.up_to(end - end / 3) } else { Seen::default() };
        let norms = |terms: &[C], start: usize| {
            Norms::shared(terms.get(start..end.min(terms.len())).unwrap_or_default(), self.parallel)
        };
        let (f, index) = (self.equation.f(), end as f64);
        let own = norms(self.y, before.end);
        let y = before.y + own;
        let new = match self.equation {
            Equation::Root { .. } => Norms::default(),
            Equation::Exponential { .. } => norms(f, before.end.max(1)),
            Equation::Quotient { .. } | Equation::Logarithm { .. } | Equation::Power { .. } => {
                norms(f, before.end)
            }
        };
        // The weight of y_k in term k of the equation, and whether the error is divided by k.
        let (weights, leading, is_damped) = match self.equation {
            Equation::Quotient { .. } => (before.f + new, f[0].magnitude(), false),
            Equation::Logarithm { .. } => (before.f + new, f[0].magnitude(), true),
            Equation::Root { .. } => (y, 2.0 * self.y[0].magnitude(), false),
            Equation::Exponential { .. } => (before.weights + new.times(index), index, true),
            Equation::Power { exponent, .. } => {
                let weights = (before.f + new).times(index * (1.0 + exponent.value.norm()));
                (weights, index * f[0].magnitude(), true)
            }
        };
        // Rounding leaves a residual even where the windows, by the same rounding, show none.
        let echo = 2.0 * ROUNDING * weights.of_product(y);
        let shown =
            if self.is_direct { echo } else { UNSEEN * self.largest_in_window(end - width::<C>()) };
        let residual =
            [before.residual, ROUNDING * leading * own.max].into_iter().fold(shown, larger);
        let damping = if is_damped { before.end.max(1) as f64 } else { 1.0 };
        // The squares of 1/k add up to less than 2.
        let len = if is_damped && before.end == 0 { 2 } else { end - before.end };
        let spread = before.spread + Norms::flat(residual / damping, len);
        Seen {
            end,
            weights,
            f: before.f + new,
            y,
            residual,
            spread,
            twice_spread: before.twice_spread + Norms::flat(residual / (damping * damping), len),
            echo: larger(echo / damping, before.echo),
        }
    }

    /// Of the residual, in the terms from `k` on.
    fn largest_in_window(&self, k: usize) -> f64 {
        let Self { equation, y, parallel, .. } = *self;
        let plain = |weights| window::product::<C, false>(weights, y, k, parallel);
        let by_lag = |weights| window::product::<C, true>(weights, y, k, parallel);
        let at = |terms: &[C], k: usize| terms.get(k).copied().unwrap_or_default();
        let largest = |sums: Window<C>, residual: &dyn Fn(usize, C) -> C| {
            let residuals = (k..).zip(sums).take(width::<C>()).map(|(k, sum)| residual(k, sum));
            residuals.map(C::magnitude).fold(0.0, larger)
        };
        match equation {
            Equation::Quotient { a, f } => {
                largest(plain(f), &|k, sum| at(a.unwrap_or(&[1.0.into()]), k) - sum)
            }
            Equation::Logarithm { f } => largest(plain(f), &|k, sum| at(f, k) * k as f64 - sum),
            Equation::Root { f } => {
                let half = k / 2;
                let middle =
                    |k: usize| (half..=k - half).fold(C::default(), |sum, j| sum + y[j] * y[k - j]);
                largest(plain(&y[..half]), &|k, sum| at(f, k) - sum * 2.0 - middle(k))
            }
            Equation::Exponential { f } => largest(by_lag(f), &|k, sum| sum - y[k] * k as f64),
            Equation::Power { f, exponent } => {
                let (factor, sums) = (C::from_complex(exponent.value) + 1.0.into(), plain(f));
                largest(by_lag(f), &|own, sum| factor * sum - sums[own - k] * own as f64)
            }
        }
    }
}

/// Unlike `f64::max`, it keeps a NaN.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}
