//! Solutions in which nothing cancels, with every term right next to itself.
//!
//! Term k is then a sum of positive multiples of earlier terms. So it inherits at most the largest of
//! their relative errors, and its own sum adds one more. That bounds each term's relative error by the
//! sum of the *local* ones up to it, whatever the conditioning.
//!
//! For that sum to be small over n terms, the local errors must be tiny. So the recurrence is solved in
//! doubles and corrected once, which leaves only the noise of the residual and of the correction.

use transform::{Ring, Transform};

use super::linear::{Linear, RESIDUAL_NOISE};
use crate::call::coefficient::AnyEngine;
use crate::float::goal::Goal;
use crate::float::number::{ROUNDING, Scalar, Scale, norms, two_to};
use crate::float::signs;
use crate::float::stop::{Step, vouch};
use crate::float::sums::{PLAIN_NOISE, Precision};
use crate::float::verdict::{Evidence, SMALLEST_SCALE, Verdict};
use crate::ops::Equation;

/// The termwise noise allowed in the first solution and in its correction. What is left is about their
/// product, which a million terms add up to 1e-8.
const SOLVER_NOISE: [f64; 2] = [two_to(-30), two_to(-16)];

pub(super) fn solve<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    equation: Equation<'_, C>,
    out: &mut [C],
) -> Step<Verdict> {
    let mut system = Linear::new(engine, equation, [&[]; 2], out.len())?.with_support()?;
    system.solve(Precision::plain(PLAIN_NOISE, SOLVER_NOISE[0]), out)?;
    let len = system.live_len(out);
    let (y, n) = (&mut out[..len], len as f64);
    let (mut residual, mut errors) = (engine.temporary(len)?, engine.temporary(len)?);
    // All the residual's noise together may take half the tolerance.
    let each = (goal.tolerance / (2.0 * n)).min(PLAIN_NOISE);
    let precision = Precision::extended(RESIDUAL_NOISE.min(each), each);
    system.residual(precision, y, &mut residual, &mut errors)?;
    let mut correction = engine.temporary(len)?;
    let precision = Precision::plain(PLAIN_NOISE, SOLVER_NOISE[1]);
    system.correct(precision, &residual, &mut correction, &mut errors)?;
    engine.transform().ring().add_scaled(y, 1.0.into(), &correction);

    // At worst, each product in the correction's direct sums adds a rounding.
    let products = (C::PARTS * (equation.f().len() + 2)) as f64;
    let rounding = ROUNDING * products * (1.0 + 2.0 * signs::loss_in_weights(equation, len));
    add_up(&system, y, &correction, rounding, &mut errors);
    system.restore(y, &mut errors);
    if let Some(sign) = goal.sign {
        signs::clamp(sign, &mut y[1..]);
    }
    vouch(!underflow_matters(equation.f(), y))?;
    let relative = system.first_error() + ROUNDING;
    Evidence { relative, ..Evidence::new(y, &errors) }.judge(goal).within(goal, goal.tolerance)
}

/// Turns the noise in each equation into a bound on the error of each term. The direct sums for the
/// `correction` erred by `rounding` times their magnitudes.
///
/// A term near underflow has no relative error to speak of, so its error goes into a floor. Later terms
/// can inherit that only as far as their peak rises.
fn add_up<C: Scalar>(
    system: &Linear<'_, C>,
    y: &[C],
    correction: &[C],
    rounding: f64,
    errors: &mut [C],
) {
    let (mut relative, mut floor, mut peak, mut corrected, mut unit) = (0.0, 0.0, 0.0, 0.0, 0);
    for (epoch, span) in system.spans(y.len()) {
        let scale = Scale::new(std::mem::replace(&mut unit, epoch.exponent) - epoch.exponent);
        (floor, peak) = (scale.apply(floor), scale.apply(peak));
        for k in span {
            if !system.reaches(k) {
                errors[k] = C::default();
                continue;
            }
            let (size, local) = (y[k].magnitude(), errors[k].magnitude() / system.leading(k));
            if size > peak {
                floor *= if floor > 0.0 && peak > 0.0 { size / peak } else { 1.0 };
                peak = size;
            }
            if size >= SMALLEST_SCALE {
                let over_size = size.recip();
                corrected = norms::larger(corrected, correction[k].magnitude() * over_size);
                relative += local * over_size + rounding * corrected;
            } else {
                floor += local;
            }
            errors[k] = (relative * size + floor).into();
        }
    }
}

/// Whether f has terms that underflow as weights, and y is so large that what they lose could show.
fn underflow_matters<C: Scalar>(f: &[C], y: &[C]) -> bool {
    let least = f64::MIN_POSITIVE * f.first().map_or(1.0, |first| first.magnitude().max(1.0));
    let is_lost = |term: &C| term.magnitude() > 0.0 && term.magnitude() < least;
    // Each loses a rounding of the least normal number, times a term of y.
    let loss = norms::largest(y) * y.len() as f64 * f64::MIN_POSITIVE;
    loss > SMALLEST_SCALE && f.iter().any(is_lost)
}
