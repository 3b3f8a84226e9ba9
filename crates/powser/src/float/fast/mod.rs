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
use super::number::{ROUNDING, Scalar, Scale};
use super::verdict::Verdict;
use crate::coefficient::AnyEngine;
use crate::error::Error;
use crate::request::Request;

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

/// The same for any request, with a verdict that can clear the result but never refuse it. None
/// clears an input that is not finite.
#[inline]
pub(super) fn probed<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    request: Request<'_, C>,
    method: Method,
    out: &mut [C],
) -> Result<(Run, Verdict), Error> {
    let bare = Bare::run(engine, request, method, out)?;
    // The error is much the same in every term, so the first sets the prefix estimate.
    let first = bare.first(out);
    let smallest = if goal.every_term == EveryTerm::No { 0.0 } else { bare.smallest(out) };
    let enough = (goal.aim * first).min(goal.termwise_aim() * smallest);
    let inputs = bare.inputs();
    let error = match (bare.noise, bare.request(&inputs).equation()) {
        (Some(noise), _) => noise,
        (None, Some(equation)) => largest_error(engine, equation, bare.run, out, enough)?,
        (None, None) => f64::INFINITY,
    };
    bare.finish(engine, out);
    let estimate = |scale: f64| error / scale + bare.relative + ROUNDING;
    let verdict = Verdict::bounded(estimate(first), estimate(smallest));
    Ok((bare.run, if bare.is_in_range(out) { verdict } else { Verdict::NONE }))
}
