//! The fast path: the bare algorithms, and an estimate of their error in O(n).

mod bare;
mod conditioning;
mod probe;
mod tilt;
mod window;

use algos::{Method, Run};

use self::bare::Bare;
pub(super) use self::bare::Unitless;
pub(super) use self::probe::{is_garbage, largest_error, leftover};
pub(super) use self::tilt::Tilt;
use super::goal::{EveryTerm, Goal};
use super::number::{ROUNDING, Scalar, Scale, norms};
use super::sums::{FEW_WEIGHTS, is_direct};
use super::verdict::Verdict;
use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::ops::Equation;
use crate::ops::Request;

/// Fills `out` by the bare algorithm, for a request that is stripped and truncated.
#[inline]
pub(super) fn unchecked<C: Scalar>(
    engine: &AnyEngine<C>,
    request: Request<'_, C>,
    method: Method,
    out: &mut [C],
) -> Result<Run, Error> {
    let bare = Bare::run(engine, request, method, out)?;
    bare.finish(engine, out);
    Ok(bare.run)
}

/// The same for a product, with the noise in every term. That is not finite if an input is not.
/// Also tells whether a factor was scaled down, which can lose its smallest terms.
#[inline]
pub(super) fn product<C: Scalar>(
    engine: &AnyEngine<C>,
    [f, g]: [&[C]; 2],
    start: usize,
    method: Method,
    out: &mut [C],
) -> Result<(Run, f64, bool), Error> {
    let bare = Bare::run(engine, Request::Mul { f, g, start }, method, out)?;
    bare.finish(engine, out);
    let noise = bare.noise.filter(|_| bare.is_in_range(out)).unwrap_or(f64::INFINITY);
    Ok((bare.run, Scale::new(bare.exponent).apply(noise), bare.is_shrunk()))
}

/// The same for any request, with a verdict if that clears the result. None clears an input that is
/// not finite.
#[inline]
pub(super) fn probed<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    request: Request<'_, C>,
    method: Method,
    out: &mut [C],
) -> Result<(Run, Option<Verdict>), Error> {
    let bare = Bare::run(engine, request, method, out)?;
    let inputs = bare.inputs();
    let equation = bare.request(&inputs).equation().filter(|_| bare.noise.is_none());
    // Direct sums of one sign, or of one product, are right in every term, however those rise or fall.
    let adds = |equation: &Equation<'_, C>| {
        (goal.sign.is_some() || matches!(equation, Equation::Power { f: [_, _], .. }))
            && out.len() > FEW_WEIGHTS
            && is_direct(equation.f())
            && norms::largest(out).is_finite()
    };
    let summed = equation.filter(adds).map(|equation| probe::summed_error(equation, out));
    let summed =
        summed.filter(|&error| error <= goal.termwise_aim() / 2.0).unwrap_or(f64::INFINITY);

    // Otherwise the error is much the same in every term, so the first sets the prefix estimate.
    let (first, is_open) =
        (bare.first(out), goal.every_term != EveryTerm::No && summed.is_infinite());
    let smallest = if is_open { bare.smallest(out) } else { 0.0 };
    let enough =
        if is_open { goal.termwise_aim() * smallest } else { f64::INFINITY }.min(goal.aim * first);
    // The sum is a worst case, and so it has the slack of an error that was corrected.
    let is_summed = summed <= goal.measured().aim / 2.0;
    let error = match equation {
        Some(equation) if !is_summed => largest_error(engine, equation, bare.run, out, enough)?,
        _ => bare.noise.unwrap_or(f64::INFINITY),
    };
    bare.finish(engine, out);
    let estimate = |scale: f64| summed.min(error / scale) + bare.relative + ROUNDING;
    let verdict = Verdict::bounded(estimate(first), estimate(smallest));
    let is_met = verdict.meets(if is_summed { goal.measured() } else { goal });
    Ok((bare.run, (is_met && bare.is_in_range(out)).then_some(verdict)))
}
