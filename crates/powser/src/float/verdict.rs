//! From the errors of single terms to the two figures in a report.

use super::goal::Goal;
use super::number::simd::vectorized;
use super::number::{ROUNDING, Scalar, norms};
use super::stop::{Step, vouch};
use crate::call::report::Report;

/// No error is relative to anything smaller. That leaves 2^59 of room above underflow.
pub(super) const SMALLEST_SCALE: f64 = 1e-290;

/// The relative errors of a result. Each is infinite if it is not known.
#[derive(Clone, Copy, Debug)]
pub(super) struct Verdict {
    pub prefix: f64,
    /// Each term is judged against itself, which is no more than the magnitudes in its formula.
    pub termwise: f64,
}

impl Verdict {
    pub(super) const NONE: Self = Self { prefix: f64::INFINITY, termwise: f64::INFINITY };

    #[inline]
    pub(super) fn new(prefix: f64, termwise: f64) -> Self {
        // `min` turns a NaN into the other argument.
        Self { prefix: prefix.min(f64::INFINITY), termwise: termwise.min(f64::INFINITY) }
    }

    /// For a result in two parts.
    pub(super) fn worse(self, other: Self) -> Self {
        Self { prefix: self.prefix.max(other.prefix), termwise: self.termwise.max(other.termwise) }
    }

    /// Whether these estimates meet the aims.
    #[inline]
    pub(super) fn meets(self, goal: Goal) -> bool {
        self.prefix <= goal.aim && self.termwise <= goal.termwise_aim()
    }

    /// Hands over unless the errors that the goal cares about are within `limit`.
    #[inline]
    pub(super) fn within(self, goal: Goal, limit: f64) -> Step<Self> {
        vouch(self.prefix <= limit && (!goal.has_every_term() || self.termwise <= limit))?;
        Ok(self)
    }

    /// The report with these estimates.
    #[inline]
    pub(super) fn signed(self, goal: Goal, report: Report) -> Report {
        let is_met = goal.has_every_term() && self.termwise <= goal.tolerance;
        let termwise_estimate = is_met.then_some(self.termwise);
        Report { error_estimate: Some(self.prefix), termwise_estimate, ..report }
    }
}

/// A result, and a bound on the error in each of its terms.
#[derive(Clone, Copy)]
pub(super) struct Evidence<'a, C> {
    pub values: &'a [C],
    /// The error in a value is at most its entry here, and `relative` times the value.
    pub errors: &'a [C],
    pub relative: f64,
    /// The largest term before these.
    pub peak: f64,
}

impl<'a, C: Scalar> Evidence<'a, C> {
    /// For values that have these errors and one rounding.
    pub(super) fn new(values: &'a [C], errors: &'a [C]) -> Self {
        Self { values, errors, relative: ROUNDING, peak: 0.0 }
    }

    pub(super) fn judge(self, goal: Goal) -> Verdict {
        let (mut peak, mut prefix, mut termwise) = (self.peak.max(SMALLEST_SCALE), 0.0, 0.0_f64);
        let mut ratios = [0.0; norms::RUN];
        for (values, errors) in self.values.chunks(norms::RUN).zip(self.errors.chunks(norms::RUN)) {
            let (largest, worst) = (norms::largest(values), norms::largest(errors));
            if !largest.is_finite() || !worst.is_finite() {
                return Verdict::NONE;
            }
            if worst > prefix * peak {
                for (value, error) in values.iter().zip(errors) {
                    peak = peak.max(value.magnitude());
                    prefix = f64::max(prefix, error.magnitude() / peak);
                }
            }
            peak = peak.max(largest);
            if goal.has_every_term() {
                let all = ratios.iter_mut().zip(values.iter().zip(errors));
                vectorized!({
                    all.for_each(|(ratio, (&value, error))| {
                        *ratio = error.magnitude() / termwise_scale(value)
                    })
                });
                termwise = termwise.max(norms::largest(&ratios[..values.len()]));
            }
        }
        let termwise = if goal.has_every_term() { termwise } else { f64::INFINITY };
        Verdict::new(self.bound(prefix), self.bound(termwise))
    }

    /// The bound on a relative error, given the `ratio` of the magnitudes of an error and a value.
    fn bound(self, ratio: f64) -> f64 {
        // A complex magnitude is that of the larger part, and the true value may be the smaller one.
        let ratio = ratio * (C::PARTS as f64).sqrt();
        (if ratio < 0.5 { ratio / (1.0 - ratio) } else { 2.0 * ratio }) + self.relative
    }

    /// How many leading terms have errors within `limit`: next to themselves if `each`, and otherwise
    /// next to the largest so far.
    pub(super) fn terms_within(self, limit: f64, each: bool) -> usize {
        let mut peak = self.peak;
        let is_within = |&(&value, error): &(&C, &C)| {
            peak = termwise_scale(value).max(if each { 0.0 } else { peak });
            self.bound(error.magnitude() / peak) <= limit
        };
        self.values.iter().zip(self.errors).take_while(is_within).count()
    }
}

/// What a term's own error is judged against.
#[inline(always)]
pub(super) fn termwise_scale<C: Scalar>(value: C) -> f64 {
    norms::larger(value.magnitude(), SMALLEST_SCALE)
}
