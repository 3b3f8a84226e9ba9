//! How far a result can be trusted: its estimates, or the refusal.

use super::goal::{EveryTerm, Goal};
use super::number::simd::vectorized;
use super::number::{ROUNDING, Scalar, norms};
use crate::call::report::Report;
use crate::error::Error;

/// No error is relative to anything smaller.
pub(super) const SMALLEST_SCALE: f64 = 1e-290;

/// A larger relative error was measured against a result that is too far off to be a measure.
const CREDIBLE: f64 = 1.0 / 64.0;

/// Another run rounds differently, so the terms promised to it keep this far within the tolerance.
const RERUN_MARGIN: f64 = 32.0;

/// The terms that are judged together, unless one of them may be the worst so far.
const RUN: usize = 128;

#[derive(Clone, Copy, Debug)]
pub(super) struct Verdict {
    /// The estimated prefix error, up to any overflow.
    pub prefix: f64,
    /// The same for the termwise error; infinite if it was not looked at.
    pub termwise: f64,
    /// The leading terms that are well within the tolerance.
    pub terms: usize,
    /// The first term that is not finite.
    pub overflow: Option<usize>,
}

/// A result, and what is known of its errors.
#[derive(Clone, Copy)]
pub(super) struct Evidence<'a, C> {
    pub values: &'a [C],
    /// Each value's error is about `factor` times this, and `relative` times the value.
    pub errors: &'a [C],
    pub factor: f64,
    pub relative: f64,
    /// A lower bound on the magnitudes in each term's formula; empty if nothing cancels.
    pub magnitudes: &'a [C],
    /// The largest term before these.
    pub peak: f64,
}

impl<'a, C: Scalar> Evidence<'a, C> {
    /// For values that have these errors and one rounding.
    pub(super) fn new(values: &'a [C], errors: &'a [C]) -> Self {
        Self { values, errors, factor: 1.0, relative: ROUNDING, magnitudes: &[], peak: 0.0 }
    }

    pub(super) fn judge(self, goal: Goal) -> Verdict {
        let overflow = norms::first_not_finite(self.values);
        let len = overflow.unwrap_or(self.values.len());
        // A complex value is measured by its larger part.
        let factor = self.factor * (C::PARTS as f64).sqrt();
        let promised = ((goal.tolerance - self.relative) / factor).min(CREDIBLE) / RERUN_MARGIN;
        let (prefix, mut terms) = self.prefix_error(len, promised);
        let mut termwise = f64::INFINITY;
        if goal.every_term != EveryTerm::No {
            let (worst, good) = self.termwise_error(len, promised);
            termwise = worst;
            terms = if goal.every_term == EveryTerm::Required { terms.min(good) } else { terms };
        }
        let estimate = |worst: f64| match worst {
            ..=CREDIBLE => factor * worst + self.relative,
            _ => worst.max(1.0),
        };
        let terms = if promised < 0.0 { 0 } else { terms };
        Verdict { prefix: estimate(prefix), termwise: estimate(termwise), terms, overflow }
    }

    /// The worst ratio, and how many terms come before the first that is over `promised`.
    fn prefix_error(self, len: usize, promised: f64) -> (f64, usize) {
        let (mut peak, mut worst, mut terms) = (self.peak.max(SMALLEST_SCALE), 0.0, len);
        for (run, values) in self.values[..len].chunks(RUN).enumerate() {
            let errors = &self.errors[run * RUN..][..values.len()];
            if norms::largest(errors) <= worst * peak {
                peak = peak.max(norms::largest(values));
                continue;
            }
            for (k, (value, error)) in values.iter().zip(errors).enumerate() {
                peak = peak.max(value.magnitude());
                let error = error.magnitude();
                if error.is_nan() || error > worst * peak {
                    worst = if error.is_nan() { f64::INFINITY } else { error / peak };
                    terms = if worst > promised { terms.min(run * RUN + k) } else { terms };
                }
            }
        }
        (worst, terms)
    }

    fn termwise_error(self, len: usize, promised: f64) -> (f64, usize) {
        let scales = if self.magnitudes.is_empty() { self.values } else { self.magnitudes };
        let (mut ratios, mut worst, mut terms) = ([0.0; RUN], 0.0_f64, len);
        for (run, values) in self.values[..len].chunks(RUN).enumerate() {
            let ratios = &mut ratios[..values.len()];
            let all = values.iter().zip(&scales[run * RUN..]).zip(&self.errors[run * RUN..]);
            vectorized!({
                for (ratio, ((&value, &scale), error)) in ratios.iter_mut().zip(all) {
                    *ratio = error.magnitude() / termwise_scale(value, scale);
                }
            });
            let largest = norms::largest(ratios);
            worst = worst.max(if largest.is_nan() { f64::INFINITY } else { largest });
            if terms == len && worst > promised {
                terms = run * RUN + norms::first_reaching(ratios, promised).unwrap_or(0);
            }
        }
        (worst, terms)
    }
}

/// What a term's error is judged against. Noise can swallow a bound on its `magnitudes` in a dip.
#[inline(always)]
pub(super) fn termwise_scale<C: Scalar>(value: C, magnitudes: C) -> f64 {
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    larger(larger(value.magnitude(), magnitudes.magnitude()), SMALLEST_SCALE)
}

impl Verdict {
    /// For a result of which nothing is known.
    pub(super) const NONE: Self =
        Self { prefix: f64::INFINITY, termwise: f64::INFINITY, terms: 0, overflow: None };

    /// For finite terms, whose estimates come from a bound. A refusal could promise none of them.
    #[inline]
    pub(super) fn bounded(prefix: f64, termwise: f64) -> Self {
        let or_none = |estimate: f64| if estimate.is_nan() { f64::INFINITY } else { estimate };
        Self { prefix: or_none(prefix), termwise: or_none(termwise), ..Self::NONE }
    }

    #[inline]
    pub(super) fn meets(self, goal: Goal) -> bool {
        self.prefix <= goal.aim && self.termwise <= goal.termwise_aim()
    }

    /// The estimate that the tolerance bounds.
    #[inline]
    fn binding(self, goal: Goal) -> f64 {
        match goal.every_term {
            EveryTerm::Required => self.prefix.max(self.termwise),
            EveryTerm::No | EveryTerm::Wanted => self.prefix,
        }
    }

    pub(super) fn is_refusal(self, goal: Goal) -> bool {
        self.binding(goal) > goal.tolerance
    }

    pub(super) fn beats(self, other: Self, goal: Goal) -> bool {
        let rank = |verdict: Self| {
            // A later overflow shows the earlier one to be that of an intermediate value.
            let reach = verdict.overflow.unwrap_or(usize::MAX);
            let termwise = verdict.termwise.max(goal.termwise_aim());
            (
                reach,
                -if termwise <= goal.tolerance { termwise } else { f64::INFINITY },
                -verdict.prefix,
            )
        };
        match (self.is_refusal(goal), other.is_refusal(goal)) {
            (false, false) => rank(self) > rank(other),
            (true, true) => self.terms >= other.terms,
            (refused, _) => !refused,
        }
    }

    /// For a result whose first `len` terms have this verdict, and whose others have `rest`.
    pub(super) fn followed_by(self, len: usize, rest: Self, goal: Goal) -> Self {
        if self.overflow.is_some() {
            return self;
        }
        Self {
            prefix: self.prefix.max(rest.prefix),
            termwise: self.termwise.max(rest.termwise),
            terms: if self.is_refusal(goal) { self.terms } else { len + rest.terms },
            overflow: rest.overflow.map(|index| len + index),
        }
    }

    /// For a result that has this verdict next to a reference, which has its `own`.
    pub(super) fn plus(self, own: Self) -> Self {
        Self {
            prefix: self.prefix + own.prefix,
            termwise: self.termwise + own.termwise,
            terms: self.terms.min(own.terms),
            overflow: own.overflow.or(self.overflow),
        }
    }

    /// The report with its estimates, or the error that the caller gets.
    #[inline]
    pub(super) fn accept(self, goal: Goal, report: Report) -> Result<Report, Error> {
        let (estimate, tolerance) = (self.binding(goal), goal.tolerance);
        if estimate > tolerance {
            return Err(Error::Inaccurate { estimate, tolerance, terms: self.terms });
        }
        if let Some(index) = self.overflow {
            return Err(Error::Overflow { index });
        }
        let is_met = goal.every_term != EveryTerm::No && self.termwise <= tolerance;
        let termwise_estimate = is_met.then_some(self.termwise);
        Ok(Report { error_estimate: Some(self.prefix), termwise_estimate, ..report })
    }
}
