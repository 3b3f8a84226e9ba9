//! Iterative refinement, as in LAPACK's `dgerfs`: the size of the correction is the measured error.

use algos::Method;
use transform::{Ring, Transform};

use super::search::{Rung, Search};
use super::system::{Outside, Residual, System};
use crate::call::coefficient::AnyEngine;
use crate::call::report::Report;
use crate::error::Error;
use crate::float::fast::{self, Tilt};
use crate::float::goal::{EveryTerm, Goal};
use crate::float::number::{Norms, ROUNDING, Scalar, norms, two_to};
use crate::float::sums::{Precision, SPLIT_NOISE};
use crate::float::verdict::{Evidence, Verdict};
use crate::ops::Request;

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

/// The prefix noise allowed in the first residual. Flat blocks do far better, and steep ones would
/// have to be cut much smaller for it.
const FIRST_RESIDUAL_NOISE: f64 = two_to(-51);

/// What underflow can take from a term, in the system's units: half the digits of the least double.
const UNDERFLOW: f64 = f64::MIN_POSITIVE * two_to(-26);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Corrector {
    /// For a system that has been flattened by this tilt.
    Fast(Tilt),
    InOrder(Rung),
}

impl Corrector {
    fn tilt(self) -> Tilt {
        if let Self::Fast(tilt) = self { tilt } else { Tilt::NONE }
    }

    /// Double-doubles are only measured, once: their residual is no finer than they are.
    fn only_measures(self) -> Option<Rung> {
        match self {
            Self::Fast(_) | Self::InOrder(Rung::Plain) => None,
            Self::InOrder(rung) => Some(rung),
        }
    }

    /// That of the residual of `n` terms in this round, if there is to be one. The `gain` is the
    /// error that the first round has shown a relative noise of 1 to cause.
    fn residual_precision(
        self,
        goal: Goal,
        round: usize,
        gain: f64,
        n: usize,
    ) -> Option<Precision> {
        if let Some(rung) = self.only_measures() {
            return (round == 0).then(|| rung.precision(goal, n));
        }
        let usual = if round == 0 { FIRST_RESIDUAL_NOISE } else { SPLIT_NOISE };
        // Two residuals' noise can agree by chance, and then no correction shows it.
        let prefix = usual.min(goal.unseen_error() / gain);
        Some(Precision::new(true, prefix, (RESIDUAL_NOISE * goal.termwise_aim()).max(usual), n))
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
    let (mut last_miss, mut gain) = (f64::INFINITY, 0.0);
    for round in 0..ROUNDS {
        let Some(precision) = corrector.residual_precision(goal, round, gain, len) else { break };
        let mut found = Residual::new(precision, round);
        system.residual(y, &mut residual[..done], &mut found)?;
        let leftover = correct(
            engine,
            system,
            corrector,
            goal,
            (y, &residual[..done]),
            &mut correction,
            &mut found,
        )?;
        if leftover
            .is_some_and(|leftover| leftover.share.is_nan() || leftover.share > LARGEST_LEFTOVER)
        {
            break;
        }
        engine.transform().ring().add_scaled(y, 1.0.into(), &correction);

        let result = &mut residual[..];
        result[..done].copy_from_slice(y);
        result[done..].fill(f64::NAN.into());
        for terms in [&mut result[..done], &mut correction[..]] {
            system.restore(terms);
            corrector.tilt().restore(terms);
        }
        let measured = measure(engine, system, goal, &found, y, result, &mut correction)?;
        // A first correction removes most of what it measures. A later one may be the residual's noise.
        let mut claimed = NO_GAIN;
        if round == 0 && corrector.only_measures().is_none() {
            let size = measured.prefix;
            let left = leftover.map(|left| left.share.max(left.error / size).max(size));
            let square = if outside.is_quadratic { size * size * (len as f64).sqrt() } else { 0.0 };
            let left = left.unwrap_or(SOLVER_SPREAD * size);
            let gains = leftover.map_or([0.0, f64::INFINITY], |left| left.gains.map(|g| g / size));
            let predicted = left.max(found.noise_share(square, gains));
            gain = found.gain(gains) * size;
            if goal.has_margin_for(predicted * size) {
                claimed = predicted.min(NO_GAIN);
            }
        }
        let roundings = 1 + u8::from(corrector.tilt() != Tilt::NONE);
        let shared = outside.relative + f64::from(roundings) * ROUNDING;
        let termwise = NO_GAIN * measured.termwise + shared;
        let verdict = Verdict { prefix: claimed * measured.prefix + shared, termwise, ..measured };
        search.offer(result, report, verdict);
        // A claim to less than was measured has margins of its own.
        if verdict.meets(if claimed < NO_GAIN { goal.measured() } else { goal }) {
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
    /// What any term may be off by, as a prefix error.
    error: f64,
    /// The least and the most that the prefix error is over the relative noise in a residual.
    gains: [f64; 2],
}

fn correct<C: Scalar>(
    engine: &AnyEngine<C>,
    system: &dyn System<C>,
    corrector: Corrector,
    goal: Goal,
    (y, residual): (&[C], &[C]),
    correction: &mut [C],
    found: &mut Residual,
) -> Result<Option<Leftover>, Error> {
    if let Corrector::InOrder(rung) = corrector {
        let mut precision = rung.precision(goal, y.len());
        if rung == Rung::Plain {
            precision.termwise = precision.termwise.max(CORRECTION_NOISE);
        }
        return system.correct(precision, y, residual, correction, found).map(|()| None);
    }
    let divisor = system.divisor(y)?;
    // For a reciprocal, Newton's step is sound wherever y is. A division would compute 1 / f anew.
    let mut newton = None;
    if let Some(numerator) = system.outside().numerator {
        let (_, noise, _) = fast::product(engine, [residual, y], 0, Method::AUTO, correction)?;
        engine.transform().ring().scale(correction, C::from(1.0) / numerator);
        let [f, y] = [&divisor, y].map(|terms| Norms::shared(terms, engine.is_parallel()).l1);
        newton = Some([noise, f * y].map(|size| size / numerator.magnitude()));
    } else {
        fast::unchecked(
            engine,
            Request::Div { f: residual, g: &divisor },
            Method::AUTO,
            correction,
        )?;
    }
    let leftover = fast::leftover(engine, residual, &divisor, correction);
    let share = SOLVER_SPREAD * leftover / norms::largest(residual).max(f64::MIN_POSITIVE);
    let [noise, conditioning] =
        newton.unwrap_or_else(|| [share * norms::largest(correction), f64::INFINITY]);
    // Against a flat result's peaks, the tilt makes the noise in its later terms larger.
    let peak = corrector.tilt().least_peak(y);
    let gains = match corrector.tilt() == Tilt::NONE {
        true => [0.0, conditioning],
        false => [norms::largest(y) / peak, f64::INFINITY],
    };
    Ok(Some(Leftover { share, error: noise / peak, gains }))
}

/// Judges the `errors` of a `result` as they stand. Both are in the result's units, and y is not.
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
    let may_underflow = exponent > 0 && goal.every_term != EveryTerm::No;
    if may_underflow || !found.hidden.is_empty() {
        // Noise that dwarfs a term can swallow its residual whole, and so can a large unit.
        let underflow = if may_underflow { UNDERFLOW } else { 0.0 };
        errors.fill(underflow.into());
        for (terms, error) in &found.hidden {
            errors[terms.clone()].iter_mut().for_each(|sum| *sum = *sum + (*error).into());
        }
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
    Ok(verdict)
}
