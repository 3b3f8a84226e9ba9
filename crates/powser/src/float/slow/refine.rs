//! Iterative refinement, as in LAPACK's `dgerfs`: the size of the correction is the measured error.

use std::ops::Range;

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

/// The prefix noise allowed in the first residual, and in that of a result which needed a tilt. Flat
/// blocks do far better, and steep ones would have to be cut much smaller for it.
const FIRST_RESIDUAL_NOISE: [f64; 2] = [two_to(-51), two_to(-45)];

/// One computation of a residual.
pub(super) struct Residual {
    pub precision: Precision,
    /// The zeros to put before the weights. That moves them into other blocks, so that no two rounds
    /// share their noise: refinement would fit the terms to it, and then see no error.
    pub delay: usize,
    /// The largest of the residual and of its noise, over the magnitudes in the equation.
    size: f64,
    noise: f64,
    /// For stretches of terms, the error that the noise in their own equations can hide.
    pub hidden: Vec<(Range<usize>, f64)>,
}

impl Residual {
    pub(super) fn new(precision: Precision, delay: usize) -> Self {
        Self { precision, delay, size: 0.0, noise: 0.0, hidden: Vec::new() }
    }

    /// Takes note of the residual from term `start` on, in equations of this `scale`, which give the
    /// terms the weight `leading` or more.
    pub(super) fn note<C: Scalar>(
        &mut self,
        start: usize,
        terms: &[C],
        noise: f64,
        scale: f64,
        leading: f64,
    ) {
        self.size = self.size.max(norms::largest(terms) / scale);
        self.noise = self.noise.max(noise / scale);
        if noise > 0.0 && self.precision.termwise.is_finite() {
            self.hidden.push((start..start + terms.len(), noise / leading));
        }
    }

    /// How much of a correction can be the residual's own noise. A residual far over the rounding
    /// of the terms may lie where little amplifies it, so only that much counts.
    fn noise_share(&self) -> f64 {
        if self.noise == 0.0 { 0.0 } else { self.noise / self.size.min(32.0 * ROUNDING) }
    }
}

/// An equation for a series, whose terms are held in units of the system's own.
pub(super) trait System<C: Scalar> {
    /// Returns how many terms are in range.
    fn solve(&mut self, precision: Precision, y: &mut [C]) -> Result<usize, Error>;

    /// Brings a result to the system's units, unless it is too near the ends of their range.
    fn adopt(&self, y: &mut [C]) -> bool;

    fn residual(&self, y: &[C], residual: &mut [C], found: &mut Residual) -> Result<(), Error>;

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

    fn outside(&self) -> Outside<'_, C>;
}

/// What a system's equation does not see.
pub(super) struct Outside<'a, C> {
    /// Which terms can be other than zero; empty if all can.
    pub support: &'a [u8],
    /// The constant a, if the equation is f y = a in the result's own units.
    pub numerator: Option<C>,
    /// Whether a correction leaves its own square as a residual.
    pub is_quadratic: bool,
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
                let is_steep = matches!(corrector, Corrector::Fast(tilt) if tilt != Tilt::NONE);
                let prefix = if round == 0 {
                    FIRST_RESIDUAL_NOISE[usize::from(is_steep)]
                } else {
                    SPLIT_NOISE
                };
                let termwise = (RESIDUAL_NOISE * goal.termwise_aim()).max(prefix);
                Precision::new(true, prefix, termwise, len)
            }
        };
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
        if outside.is_quadratic {
            found.noise += measured.prefix.powi(2) * (len as f64).sqrt();
        }
        // A first correction removes most of what it measures. A later one may be the residual's noise.
        let solver = match leftover {
            Some(Leftover { share, error }) => {
                share.max(error / measured.prefix).max(measured.prefix)
            }
            None => SOLVER_SPREAD * measured.prefix,
        };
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
    match system.outside().numerator.filter(|_| tilt == Tilt::NONE) {
        // Newton's step, which is sound wherever y is: a division would compute 1 / f anew.
        Some(numerator) => {
            fast::unchecked(
                engine,
                Request::Mul { f: residual, g: y, start: 0 },
                Method::AUTO,
                correction,
            )?;
            engine.transform().ring().scale(correction, C::from(1.0) / numerator);
        }
        None => {
            fast::unchecked(
                engine,
                Request::Div { f: residual, g: &divisor },
                Method::AUTO,
                correction,
            )?;
        }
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
        errors
            .iter_mut()
            .zip(support)
            .filter(|pair| *pair.1 == 0)
            .for_each(|(error, _)| *error = C::default());
        system.restore(errors);
        let hidden = judge(errors);
        verdict.termwise += hidden.termwise / 2.0;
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
