//! Iterative refinement, as in LAPACK's `dgerfs`: the size of the correction is the measured error.

use algos::Method;
use transform::{Ring, Transform};

use super::search::{Rung, Search};
use super::system::{Outside, Residual, System};
use crate::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::fast::{self, Tilt};
use crate::float::goal::{EveryTerm, Goal};
use crate::float::number::{ROUNDING, Scalar, Scale, norms, two_to};
use crate::float::sums::{Precision, SPLIT_NOISE};
use crate::float::verdict::{Evidence, SMALLEST_SCALE, Verdict};
use crate::report::Report;
use crate::request::Request;

/// Each round that goes on gains a factor of `PROGRESS`, and as a rule far more.
const ROUNDS: usize = 5;
const PROGRESS: f64 = 8.0;

/// A solver that errs by e in the result is taken to err by this times e in a correction.
const SOLVER_SPREAD: f64 = 16.0;

/// The error after a correction that may be all noise, over its size.
const NO_GAIN: f64 = 2.0;

/// A fast correction that leaves more of its residual than this is no measure of anything.
const LARGEST_LEFTOVER: f64 = 0.25;

/// The termwise noise allowed in a correction, which needs only its first digits.
const CORRECTION_NOISE: f64 = two_to(-16);

/// The termwise noise allowed in a residual, next to the aim.
const RESIDUAL_NOISE: f64 = two_to(-12);

/// The prefix noise allowed in the first residual, and in that of a result which needed a tilt. Flat
/// blocks do far better, and steep ones would have to be cut much smaller for it.
const FIRST_RESIDUAL_NOISE: [f64; 2] = [two_to(-51), two_to(-45)];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Corrector {
    Fast(Tilt),
    InOrder(Rung),
}

impl Corrector {
    /// Double-doubles are only measured, once: their residual is no finer than they are.
    fn only_measures(self) -> Option<Rung> {
        match self {
            Self::Fast(_) | Self::InOrder(Rung::Plain) => None,
            Self::InOrder(rung) => Some(rung),
        }
    }

    /// That of the residual of `n` terms in this round, if there is to be one.
    fn residual_precision(self, goal: Goal, round: usize, n: usize) -> Option<Precision> {
        if let Some(rung) = self.only_measures() {
            return (round == 0).then(|| rung.precision(goal, n));
        }
        let is_steep = matches!(self, Self::Fast(tilt) if tilt != Tilt::NONE);
        let prefix =
            if round == 0 { FIRST_RESIDUAL_NOISE[usize::from(is_steep)] } else { SPLIT_NOISE };
        Some(Precision::new(true, prefix, (RESIDUAL_NOISE * goal.termwise_aim()).max(prefix), n))
    }
}

/// Improves `terms`, offers each improvement to the search, and tells whether one met its goal.
pub(super) fn refine<C: Scalar>(
    engine: &AnyEngine<C>,
    search: &mut Search<'_, C>,
    system: &dyn System<C>,
    corrector: Corrector,
    report: Report,
    terms: &mut [C],
) -> Result<bool, Error> {
    let (goal, outside, len) = (search.goal, system.outside(), terms.len());
    let done = norms::first_not_finite(terms).unwrap_or(len);
    let y = &mut terms[..done];
    let (mut residual, mut correction) = (engine.temporary(len)?, engine.temporary(done)?);
    let mut last_miss = f64::INFINITY;
    for round in 0..ROUNDS {
        let Some(precision) = corrector.residual_precision(goal, round, len) else { break };
        let mut found = Residual::new(precision, round);
        system.residual(y, &mut residual[..done], &mut found)?;
        let leftover =
            correct(engine, system, corrector, goal, y, &residual[..done], &mut correction)?;
        if leftover
            .is_some_and(|leftover| leftover.share.is_nan() || leftover.share > LARGEST_LEFTOVER)
        {
            break;
        }
        engine.transform().ring().add_scaled(y, 1.0.into(), &correction);

        let result = &mut residual[..];
        result[..done].copy_from_slice(y);
        result[done..].fill(f64::NAN.into());
        let measured = measure(engine, system, goal, &found, y, result, &mut correction)?;
        // A first correction removes most of what it measures. A later one may be the residual's noise.
        let (mut expected, mut claimed) = (NO_GAIN, NO_GAIN);
        if round == 0 && corrector.only_measures().is_none() {
            let size = measured.prefix;
            let left = leftover.map(|Leftover { share, error }| share.max(error / size).max(size));
            let square = if outside.is_quadratic { size * size * (len as f64).sqrt() } else { 0.0 };
            expected = left.unwrap_or(SOLVER_SPREAD * size).min(NO_GAIN);
            claimed = expected.max(found.noise_share(square)).min(NO_GAIN);
        }
        let shared = outside.relative + ROUNDING;
        let termwise = NO_GAIN * measured.termwise + shared;
        let verdict = Verdict { prefix: claimed * measured.prefix + shared, termwise, ..measured };
        search.offer(result, report, verdict);
        if verdict.meets(goal.measured()) && expected * measured.prefix + shared <= goal.aim {
            return Ok(true);
        }
        let miss = (measured.prefix / goal.aim).max(measured.termwise / goal.termwise_aim());
        if measured.prefix >= 1.0 || miss * PROGRESS > last_miss {
            break;
        }
        last_miss = miss;
    }
    Ok(false)
}

/// What a fast correction is seen to leave.
#[derive(Clone, Copy)]
struct Leftover {
    /// Of the residual.
    share: f64,
    /// That part of its largest term, which any term may be off by, as a prefix error.
    error: f64,
}

fn correct<C: Scalar>(
    engine: &AnyEngine<C>,
    system: &dyn System<C>,
    corrector: Corrector,
    goal: Goal,
    y: &[C],
    residual: &[C],
    correction: &mut [C],
) -> Result<Option<Leftover>, Error> {
    let tilt = match corrector {
        Corrector::Fast(tilt) => tilt,
        Corrector::InOrder(rung) => {
            let mut precision = rung.precision(goal, y.len());
            if rung == Rung::Plain {
                precision.termwise = precision.termwise.max(CORRECTION_NOISE);
            }
            return system.correct(precision, y, residual, correction).map(|()| None);
        }
    };
    let mut divisor = system.divisor(y)?;
    tilt.flatten(&mut divisor);
    let flat = (tilt != Tilt::NONE).then(|| tilt.flattened(engine, residual)).transpose()?;
    let residual = flat.as_deref().unwrap_or(residual);
    // For a reciprocal, Newton's step is sound wherever y is. A division would compute 1 / f anew.
    let numerator = system.outside().numerator.filter(|_| tilt == Tilt::NONE);
    let request = match numerator {
        Some(_) => Request::Mul { f: residual, g: y, start: 0 },
        None => Request::Div { f: residual, g: &divisor },
    };
    fast::unchecked(engine, request, Method::AUTO, correction)?;
    if let Some(numerator) = numerator {
        engine.transform().ring().scale(correction, C::from(1.0) / numerator);
    }
    let leftover = fast::leftover(engine, residual, &divisor, correction);
    let share = SOLVER_SPREAD * leftover / norms::largest(residual).max(f64::MIN_POSITIVE);
    let error = share * norms::largest(correction) / tilt.least_peak(y);
    tilt.restore(correction);
    Ok(Some(Leftover { share, error }))
}

/// Brings `result` and `errors` to the result's units, and judges the errors as they stand.
fn measure<C: Scalar>(
    engine: &AnyEngine<C>,
    system: &dyn System<C>,
    goal: Goal,
    found: &Residual,
    y: &[C],
    result: &mut [C],
    errors: &mut [C],
) -> Result<Verdict, Error> {
    let Outside { constant, exponent, support, .. } = system.outside();
    system.restore(&mut result[..y.len()]);
    system.restore(errors);
    let cancels = goal.every_term == EveryTerm::Required && goal.sign.is_none();
    let mut magnitudes = cancels.then(|| engine.temporary(y.len())).transpose()?;
    if let Some(magnitudes) = &mut magnitudes {
        system.magnitudes(y, magnitudes)?;
        for (sum, term) in magnitudes.iter_mut().zip(y) {
            *sum = sum.magnitude().max(term.magnitude()).into();
        }
        system.restore(magnitudes);
    }
    if let Some(constant) = constant {
        (result[0], errors[0]) = (constant, C::default());
    }
    let magnitudes = magnitudes.as_deref().unwrap_or_default();
    let judge = |errors: &[C]| {
        Evidence { relative: 0.0, magnitudes, ..Evidence::new(result, errors) }.judge(goal)
    };
    let mut verdict = judge(errors);
    if !found.hidden.is_empty() {
        // Noise that dwarfs a term can swallow its residual whole.
        errors.fill(C::default());
        found.hidden.iter().for_each(|(terms, error)| errors[terms.clone()].fill((*error).into()));
        for (error, _) in errors.iter_mut().zip(support).filter(|pair| *pair.1 == 0) {
            *error = C::default();
        }
        system.restore(errors);
        let hidden = judge(errors);
        verdict.termwise += hidden.termwise / NO_GAIN;
        if goal.every_term == EveryTerm::Required {
            verdict.terms = verdict.terms.min(hidden.terms);
        }
    }
    if exponent > 0 {
        let underflow = Scale::new(exponent).apply(f64::MIN_POSITIVE * ROUNDING.sqrt());
        verdict.termwise += underflow / norms::smallest(result).max(SMALLEST_SCALE);
    }
    Ok(verdict)
}
