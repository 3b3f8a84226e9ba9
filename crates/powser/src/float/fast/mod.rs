//! Step 1: the bare algorithms, and an estimate of their error in O(n).

mod bare;
mod conditioning;
mod factors;
mod probe;
mod window;

use algos::{Method, Run};

pub(super) use self::bare::{Bare, Unitless};
pub(super) use self::factors::{Factors, Multiplied};
pub(super) use self::probe::{is_garbage, largest_error};
use super::goal::Goal;
use super::number::{ROUNDING, Scalar, norms};
use super::sums::{FEW_WEIGHTS, is_direct};
use super::verdict::Verdict;
use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::ops::Equation;

/// Fills `out` with the solution by the fastest algorithm, with no check.
pub(super) fn unchecked<C: Scalar>(
    engine: &AnyEngine<C>,
    equation: Equation<'_, C>,
    out: &mut [C],
) -> Result<Run, Error> {
    let bare = Bare::run(engine, equation, false, Method::AUTO, out)?;
    bare.finish(engine, out);
    Ok(bare.run)
}

/// Finishes what `bare` has written, and gives a verdict if the probe clears it. It never clears the
/// result of an input that is not finite.
#[inline]
pub(super) fn finish_checked<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    bare: &Bare<'_, C>,
    out: &mut [C],
) -> Result<Option<Verdict>, Error> {
    let equation = Some(bare.equation()).filter(|_| bare.noise.is_none());
    // Direct sums of one sign, or of one product, are right in every term, however those rise or fall.
    let adds = |equation: &Equation<'_, C>| {
        (goal.sign.is_some() || matches!(equation, Equation::Power { f: [_, _], .. }))
            && out.len() > FEW_WEIGHTS
            && is_direct(equation.f())
            && norms::largest(out).is_finite()
    };
    let shared = bare.relative + ROUNDING;
    let summed = equation.filter(adds).map(|equation| probe::summed_error(equation, out) + shared);
    let verdict = match summed.filter(|&error| error <= goal.safe()) {
        Some(error) => Some(Verdict::new(error, error)),
        None => {
            // The error is much the same in every term, so the first sets the prefix estimate.
            let first = bare.first(out);
            let smallest = if goal.has_every_term() { bare.smallest(out) } else { 0.0 };
            // With no termwise aim, `min` passes over the NaN.
            let enough = (goal.aim * first).min(goal.termwise_aim() * smallest);
            let error = match equation {
                Some(equation) => largest_error(engine, equation, bare.run, out, enough)?,
                None => bare.noise.unwrap_or(f64::INFINITY),
            };
            Some(Verdict::new(error / first + shared, error / smallest + shared))
                .filter(|verdict| verdict.meets(goal))
        }
    };
    bare.finish(engine, out);
    Ok(verdict.filter(|_| bare.is_in_range(out)))
}
