//! The residual of a result in a few windows, times the conditioning of its problem.
//!
//! # The model
//!
//! Let D be x d/dx. To first order, a residual r leaves this error in the result y:
//!
//! | Equation | Error | The amplifier w |
//! | --- | --- | --- |
//! | f y = a | w r | 1 / f |
//! | f D y = D f | D^-1 (w r) | 1 / f |
//! | y^2 = f | w r / 2 | 1 / y |
//! | D y = y D f | y D^-1 (w r) | 1 / y |
//! | f D y = e y D f | y D^-1 (w r) | 1 / (f y) |
//!
//! A transform spreads its rounding errors evenly over a block. So the terms are cut into *shells*
//! that grow geometrically, the residual is summed directly in one window at the end of each, and
//! taken to be flat in between. To that comes the rounding which the window's own sums could hide.
//! This sampling is why the result is an estimate. [`Amplifier`] bounds the norms of w.

use algos::{Algorithm, Run};

use super::conditioning::{Amplifier, Size};
use super::window::{self, Window};
use crate::call::coefficient::AnyEngine;
use crate::call::exponent::Exponent;
use crate::error::Error;
use crate::float::number::{Norms, ROUNDING, Scalar, norms};
use crate::float::signs;
use crate::float::sums::FEW_WEIGHTS;
use crate::ops::Equation;

/// Up to this many terms are one shell, as a rule. With 128, the windows miss a residual that rises
/// and dies away within the first terms, and some estimates fall 2,000 times short.
const FIRST_SHELL: usize = 32;

/// How far the residual elsewhere in a shell can stand above that in its window. The largest of 4
/// Gaussian samples is about 1.4 deviations, and that of a million about 5.
const UNSEEN: f64 = 4.0;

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
    /// The step of the lattice on which f lies. Off it the residual can be 0, whatever it is on it.
    step: usize,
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
    if enough <= 0.0 {
        return Ok(f64::INFINITY);
    }
    let seen = Probe { is_direct, ..Probe::new(equation, y, engine.is_parallel()) }.up_to(y.len());
    let carried = |w: Size| w.norms.l1 * seen.spread.max + w.norms.l2() * seen.echo;
    // Errors of a differential equation add up along the index, though not all with one sign.
    let times_y = |terms: Norms| (seen.y.l1 * terms.max).min(seen.y.l2() * terms.l2());
    let echoed = |w: Size| w.norms.l1 * seen.echo * seen.y.max;
    let added_up = |w: Size| w.norms.l1 * times_y(seen.spread) + echoed(w);
    // Where w = 1 / y, summing by parts leaves r / k and a small part of the rest.
    let by_parts = |w: Size| {
        let rest = w.moment * times_y(seen.twice_spread);
        added_up(w).min(UNSEEN * (seen.spread.max + rest) + echoed(w))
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
        // The power is its own amplifier.
        Equation::Power { f, exponent } if exponent == Exponent::from(-0.5) => {
            let w = Size::of(seen.y.times(over_first / f[0].magnitude()), n);
            Ok(added_up(w) * over_first)
        }
        Equation::Power { f, exponent } => {
            let power = -C::from_complex(exponent.value) - 1.0.into();
            Amplifier::power(f, seen.f, n, power)
                .apply(engine, enough, |w| added_up(w) * over_first)
        }
    }
}

/// The termwise error of `y`, if nothing cancels in its equation, or each term follows from one other.
/// The conditioning is then no matter: at worst, the residuals over their own terms add up.
pub(crate) fn summed_error<C: Scalar>(equation: Equation<'_, C>, y: &[C]) -> f64 {
    let probe = Probe::new(equation, y, false);
    let (mut end, mut sum) = (y.len(), 0.0);
    if let Equation::Power { f, exponent } = equation {
        // The windows round the weights as the recurrence did. That loss falls off as 1 / k.
        let later = (1.0 + exponent.value.norm()) * (end as f64).ln();
        let products = f.len().min(FEW_WEIGHTS) as f64;
        sum = UNSEEN * ROUNDING * products * (signs::loss_in_weights(equation, end) + later);
    }
    // Only a quotient's first term can come out of a transform.
    let first = usize::from(!matches!(equation, Equation::Quotient { .. }));
    while end > first {
        let start = end - end.div_ceil(3);
        let smallest = probe.leading(start) * norms::smallest(&y[start..end]);
        sum += (end - start) as f64
            * (UNSEEN * probe.largest_in_window(end) / smallest + 2.0 * ROUNDING);
        end = start;
    }
    sum
}

/// Whether the last window shows so large a residual that refining `y` is not worth trying.
pub(crate) fn is_garbage<C: Scalar>(
    engine: &AnyEngine<C>,
    equation: Equation<'_, C>,
    y: &[C],
) -> bool {
    /// Of the magnitudes in the window's sums. What amplified the noise that far does the rest.
    const GARBAGE: f64 = 1e-4;
    let parallel = engine.is_parallel();
    let weights = match equation {
        Equation::Root { .. } => y,
        Equation::Quotient { f, .. } | Equation::Exponential { f } | Equation::Power { f, .. } => f,
        // Its terms have been divided by their indices, which the windows do not expect.
        Equation::Logarithm { .. } => return false,
    };
    let magnitudes = Norms::shared(weights, parallel).l1 * Norms::shared(y, parallel).max;
    let residual = Probe::new(equation, y, parallel).largest_in_window(y.len());
    residual.is_nan() || residual > GARBAGE * magnitudes
}

impl<'a, C: Scalar> Probe<'a, C> {
    #[inline]
    fn new(equation: Equation<'a, C>, y: &'a [C], parallel: bool) -> Self {
        let f = equation.f();
        let mut lags = (1..f.len()).filter(|&lag| f[lag] != C::default()).take(FIRST_SHELL);
        let mut step = 0;
        while let Some(lag) = lags.next().filter(|_| step != 1) {
            step = num_integer::gcd(step, lag);
        }
        Self { equation, y, parallel, is_direct: false, step: step.max(1) }
    }

    /// Each shell is a third of the terms up to its end, where its window lies. Those windows cost
    /// three passes in all, and miss the boundaries of blocks.
    fn up_to(&self, end: usize) -> Seen {
        let is_damped = match self.equation {
            Equation::Quotient { .. } | Equation::Root { .. } => false,
            Equation::Logarithm { .. } | Equation::Exponential { .. } | Equation::Power { .. } => {
                true
            }
        };
        let before = match end {
            _ if end > FIRST_SHELL => self.up_to(end - end / 3),
            // Where the error is divided by the index, the first terms count the most.
            8.. if is_damped && !self.is_direct => self.up_to(end / 4),
            _ => Seen::default(),
        };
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
        let weights = match self.equation {
            Equation::Quotient { .. } | Equation::Logarithm { .. } => before.f + new,
            Equation::Root { .. } => y,
            Equation::Exponential { .. } => before.weights + new.times(index),
            Equation::Power { exponent, .. } => {
                (before.f + new).times(index * (1.0 + exponent.value.norm()))
            }
        };
        // Rounding leaves a residual even where the windows, by the same rounding, show none.
        let echo = 2.0 * ROUNDING * weights.of_product(y);
        let shown = if self.is_direct { echo } else { UNSEEN * self.largest_in_window(end) };
        let residual = [before.residual, ROUNDING * self.leading(end) * own.max]
            .into_iter()
            .fold(shown, larger);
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

    /// The weight of y_k in term k of the equation.
    fn leading(&self, k: usize) -> f64 {
        match self.equation {
            Equation::Quotient { f, .. } | Equation::Logarithm { f } => f[0].magnitude(),
            Equation::Root { .. } => 2.0 * self.y[0].magnitude(),
            Equation::Exponential { .. } => k as f64,
            Equation::Power { f, .. } => k as f64 * f[0].magnitude(),
        }
    }

    /// Of the residual, in the window that ends before `end`: on the lattice, if that is in the shell.
    fn largest_in_window(&self, end: usize) -> f64 {
        let past = if self.step == 1 { 0 } else { (end - 1) % self.step };
        let end = if past <= end / 3 { end - past } else { end };
        let (equation, parallel, y) = (self.equation, self.parallel, &self.y[..end]);
        let plain = |weights| window::products::<C, 0, 1>(weights, y, parallel)[0];
        let by_lag = |weights| window::products::<C, 1, 1>(weights, y, parallel)[0];
        let at = |terms: &[C], k: usize| terms.get(k).copied().unwrap_or_default();
        let largest = |residual: &dyn Fn(usize, usize) -> C| {
            let residuals = window::indices::<C>(end).enumerate().map(|(i, k)| residual(i, k));
            residuals.map(C::magnitude).fold(0.0, larger)
        };
        let left_of =
            |sums: Window<C>, given: &dyn Fn(usize) -> C| largest(&|i, k| given(k) - sums[i]);
        match equation {
            Equation::Quotient { a, f } => {
                left_of(plain(f), &|k| at(a.unwrap_or(&[1.0.into()]), k))
            }
            Equation::Logarithm { f } => left_of(plain(f), &|k| at(f, k) * k as f64),
            Equation::Root { f } => {
                let half = window::indices::<C>(end).last().unwrap_or(0) / 2;
                let middle =
                    |k: usize| (half..=k - half).fold(C::default(), |sum, j| sum + y[j] * y[k - j]);
                left_of(plain(&y[..half]).map(|sum| sum * 2.0), &|k| at(f, k) - middle(k))
            }
            Equation::Exponential { f } => left_of(by_lag(f), &|k| y[k] * k as f64),
            Equation::Power { f, exponent } => {
                let factor = C::from_complex(exponent.value) + 1.0.into();
                let [sums, weighted] = window::products::<C, 0, 2>(f, y, parallel);
                largest(&|i, k| factor * weighted[i] - sums[i] * k as f64)
            }
        }
    }
}

/// Unlike `f64::max`, it keeps a NaN.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}
