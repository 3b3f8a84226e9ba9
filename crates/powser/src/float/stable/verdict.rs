//! Judging a result by comparing it with another.

use crate::Error;
use crate::float::scalar::Scalar;
use crate::float::{ROUNDING, SMALLEST_SCALE};

/// Another run rounds differently, so the terms promised to it keep this far within the tolerance.
const RERUN_MARGIN: f64 = 32.0;

/// How far a result can be trusted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Verdict {
    tolerance: f64,
    /// The estimated prefix error, up to any overflow.
    estimate: f64,
    /// The leading terms that are well within the tolerance.
    pub terms: usize,
    /// The first term that is not finite.
    overflow: Option<usize>,
    /// An index at which the running scale starts again, and from what.
    pub restart: Option<(usize, f64)>,
}

impl Verdict {
    /// For no terms yet, but an error that all will have.
    pub(super) fn blank(tolerance: f64, bias: f64, restart: Option<(usize, f64)>) -> Self {
        Self { tolerance, estimate: bias + ROUNDING, terms: usize::MAX, overflow: None, restart }
    }

    /// For `fine`, whose error is `gain` times that of `rough` while that is within `proportional`.
    pub(super) fn compare<C: Scalar>(
        self,
        fine: &[C],
        rough: &[C],
        gain: f64,
        proportional: f64,
    ) -> Self {
        let spare = (self.tolerance - self.estimate) / gain;
        let promised = spare.min(proportional) / RERUN_MARGIN;
        let mut verdict = self;
        let difference = verdict.walk(fine, rough, promised);
        verdict.estimate +=
            if difference <= proportional { gain * difference } else { difference.max(1.0) };
        verdict
    }

    /// For `result`, given that this verdict is for `reference`.
    pub(crate) fn vouch<C: Scalar>(self, reference: &[C], result: &[C]) -> Self {
        let mut verdict = self;
        // A complex difference is taken by its larger part.
        let modulus = (C::PARTS as f64).sqrt();
        verdict.estimate +=
            modulus * verdict.walk(reference, result, self.tolerance / RERUN_MARGIN);
        verdict
    }

    /// The prefix error of `other`, up to any overflow. Notes where it passes `promised`.
    fn walk<C: Scalar>(&mut self, reference: &[C], other: &[C], promised: f64) -> f64 {
        let (mut scale, mut worst) = (SMALLEST_SCALE, 0.0);
        self.terms = self.terms.min(if promised >= 0.0 { reference.len() } else { 0 });
        for (k, (&good, &other)) in reference.iter().zip(other).enumerate() {
            if !good.is_finite() {
                (self.overflow, self.terms) = (Some(k), self.terms.min(k));
                break;
            }
            if let Some((_, floor)) = self.restart.filter(|&(at, _)| at == k) {
                scale = floor.max(SMALLEST_SCALE);
            }
            scale = scale.max(good.magnitude());
            let difference = (good - other).magnitude();
            if difference.is_nan() || difference > worst * scale {
                worst = if difference.is_nan() { f64::INFINITY } else { difference / scale };
                if worst > promised {
                    self.terms = self.terms.min(k);
                }
            }
        }
        worst
    }

    /// The same verdict, as one on a longer result if it is `partial`.
    pub(super) fn of_prefix(self, partial: bool) -> Self {
        if partial && self.overflow.is_none() {
            Self { estimate: self.estimate.max(1.0), ..self }
        } else {
            self
        }
    }

    /// Whether the result, or its overflow, is established within `aim` and the tolerance.
    pub(super) fn is_settled(self, aim: f64) -> bool {
        self.estimate <= aim.min(self.tolerance)
    }

    pub(super) fn overflows(self) -> bool {
        self.overflow.is_some()
    }

    pub(super) fn beats(self, other: Self) -> bool {
        // A later overflow shows the earlier one to be that of an intermediate value.
        let reach = |verdict: Self| verdict.overflow.unwrap_or(usize::MAX);
        match (self.estimate <= self.tolerance, other.estimate <= self.tolerance) {
            (true, true) => (reach(self), other.estimate) > (reach(other), self.estimate),
            (false, false) => self.terms > other.terms,
            (accepted, _) => accepted,
        }
    }

    /// The better of two verdicts on the same result.
    pub(super) fn or(self, other: Self) -> Self {
        if other.beats(self) { other } else { self }
    }

    /// The estimate, or the error that the caller gets.
    pub(crate) fn accept(self) -> Result<f64, Error> {
        let Self { tolerance, estimate, terms, .. } = self;
        match self.overflow {
            _ if estimate > tolerance => Err(Error::Inaccurate { estimate, tolerance, terms }),
            Some(index) => Err(Error::Overflow { index }),
            None => Ok(estimate),
        }
    }
}
