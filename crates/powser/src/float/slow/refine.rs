//! Iterative refinement, as in LAPACK's `dgerfs`: the size of the correction is the measured error.

use algos::Method;
use transform::{Ring, Transform};

use super::search::{Rung, Search};
use crate::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::fast::{self, Tilt};
use crate::float::goal::{EveryTerm, Goal};
use crate::float::number::{ROUNDING, Scalar, Scale, Terms, norms, two_to};
use crate::float::sums::{Precision, SPLIT_NOISE};
use crate::float::verdict::{Evidence, SMALLEST_SCALE, Verdict};
use crate::report::Report;
use crate::request::Request;

/// Each round that goes on gains a factor of `PROGRESS`, and as a rule far more.
const ROUNDS: usize = 5;
const PROGRESS: f64 = 8.0;

/// A solver that errs by e in the result is taken to err by this times e in a correction.
const SOLVER_SPREAD: f64 = 16.0;

/// A fast correction that leaves more of its residual than this is no measure of anything.
const LARGEST_LEFTOVER: f64 = 0.25;

/// The termwise noise allowed in a correction, which needs only its first digits.
const CORRECTION_NOISE: f64 = two_to(-16);

/// The termwise noise allowed in a residual, next to the aim.
const RESIDUAL_NOISE: f64 = two_to(-12);

/// The prefix noise allowed in the first residual. Flat blocks do far better, and steep ones would
/// have to be cut much smaller for it.
const FIRST_RESIDUAL_NOISE: f64 = two_to(-51);

/// The largest of two quantities along a residual, both over the magnitudes in the equation.
#[derive(Clone, Copy, Default)]
pub(super) struct Residual {
    pub size: f64,
    pub noise: f64,
}

impl Residual {
    pub(super) fn note<C: Scalar>(&mut self, terms: &[C], noise: f64, scale: f64) {
        self.size = self.size.max(norms::largest(terms) / scale);
        self.noise = self.noise.max(noise / scale);
    }

    /// How much of a correction can be the residual's own noise. A residual far over the rounding
    /// of the terms may lie where little amplifies it, so only that much counts.
    fn noise_share(self) -> f64 {
        if self.noise == 0.0 { 0.0 } else { self.noise / self.size.min(32.0 * ROUNDING) }
    }
}

/// An equation for a series, whose terms are held in units of the system's own.
pub(super) trait System<C: Scalar> {
    /// Returns how many terms are in range.
    fn solve(&mut self, precision: Precision, y: &mut [C]) -> Result<usize, Error>;

    /// Brings a result to the system's units, unless it is too near the ends of their range.
    fn adopt(&self, y: &mut [C]) -> bool;

    fn residual(
        &self,
        precision: Precision,
        y: &[C],
        residual: &mut [C],
    ) -> Result<Residual, Error>;

    /// Solves the equation, linearised at y, for `residual`.
    fn correct(
        &self,
        precision: Precision,
        y: &[C],
        residual: &[C],
        correction: &mut [C],
    ) -> Result<(), Error>;

    /// What a residual is divided by to correct y, in a system whose terms can be adopted.
    fn divisor(&self, y: &[C]) -> Result<Terms<'_, C>, Error>;

    /// Writes the magnitudes in each term's formula.
    fn magnitudes(&self, y: &[C], out: &mut [C]) -> Result<(), Error>;

    /// Brings terms, or their errors, to the result's units.
    fn restore(&self, terms: &mut [C]);

    fn outside(&self) -> Outside<C>;
}

/// What a system's equation does not see.
pub(super) struct Outside<C> {
    /// The result's first term, if it is not the system's.
    pub constant: Option<C>,
    /// A relative error that all terms share.
    pub relative: f64,
    /// The exponent of the largest of its units, in which terms underflow the soonest.
    pub exponent: i64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Corrector {
    Fast(Tilt),
    InOrder(Rung),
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
    // Doubles can be refined. Double-doubles are only measured: their residual is no finer than they are.
    let rounds = match corrector {
        Corrector::Fast(_) | Corrector::InOrder(Rung::Plain) => ROUNDS,
        Corrector::InOrder(_) => 1,
    };
    let mut last_miss = f64::INFINITY;
    for round in 0..rounds {
        let precision = match corrector {
            Corrector::InOrder(rung) if rounds == 1 => rung.precision(goal, len),
            _ => {
                let prefix = if round == 0 { FIRST_RESIDUAL_NOISE } else { SPLIT_NOISE };
                let termwise = (RESIDUAL_NOISE * goal.termwise_aim()).max(prefix);
                Precision::new(true, prefix, termwise, len)
            }
        };
        let found = system.residual(precision, y, &mut residual[..done])?;
        let leftover =
            correct(engine, system, corrector, goal, y, &residual[..done], &mut correction)?;
        if leftover.is_some_and(|leftover| leftover.is_nan() || leftover > LARGEST_LEFTOVER) {
            break;
        }
        engine.transform().ring().add_scaled(y, 1.0.into(), &correction);

        let result = &mut residual[..];
        result[..done].copy_from_slice(y);
        result[done..].fill(f64::NAN.into());
        let measured = measure(engine, system, goal, y, result, &mut correction)?;
        // A first correction removes most of what it measures. A later one may be the residual's noise.
        let solver = leftover.unwrap_or(SOLVER_SPREAD * measured.prefix).max(measured.prefix);
        let (expected, claimed) = match (round, rounds) {
            (0, ROUNDS) => (solver.min(2.0), solver.max(found.noise_share()).min(2.0)),
            _ => (2.0, 2.0),
        };
        let shared = outside.relative + ROUNDING;
        let termwise = 2.0 * measured.termwise + shared;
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

/// Returns the part of the residual that a fast correction is seen to leave.
fn correct<C: Scalar>(
    engine: &AnyEngine<C>,
    system: &dyn System<C>,
    corrector: Corrector,
    goal: Goal,
    y: &[C],
    residual: &[C],
    correction: &mut [C],
) -> Result<Option<f64>, Error> {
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
    fast::unchecked(engine, Request::Div { f: residual, g: &divisor }, Method::AUTO, correction)?;
    let leftover = fast::leftover(engine, residual, &divisor, correction);
    tilt.restore(correction);
    Ok(Some(SOLVER_SPREAD * leftover / norms::largest(residual).max(f64::MIN_POSITIVE)))
}

/// Brings `result` and `errors` to the result's units, and judges the errors as they stand.
fn measure<C: Scalar>(
    engine: &AnyEngine<C>,
    system: &dyn System<C>,
    goal: Goal,
    y: &[C],
    result: &mut [C],
    errors: &mut [C],
) -> Result<Verdict, Error> {
    let Outside { constant, exponent, .. } = system.outside();
    system.restore(&mut result[..y.len()]);
    system.restore(errors);
    let cancels = goal.every_term == EveryTerm::Required && goal.sign.is_none();
    let mut magnitudes = cancels.then(|| engine.temporary(y.len())).transpose()?;
    if let Some(magnitudes) = &mut magnitudes {
        system.magnitudes(y, magnitudes)?;
        system.restore(magnitudes);
    }
    if let Some(constant) = constant {
        (result[0], errors[0]) = (constant, C::default());
    }
    let magnitudes = magnitudes.as_deref().unwrap_or_default();
    let mut verdict =
        Evidence { relative: 0.0, magnitudes, ..Evidence::new(result, errors) }.judge(goal);
    if exponent > 0 {
        let underflow = Scale::new(exponent).apply(f64::MIN_POSITIVE * ROUNDING.sqrt());
        verdict.termwise += underflow / norms::smallest(result).max(SMALLEST_SCALE);
    }
    Ok(verdict)
}
