//! What a result must reach, and where work on it stops.

use super::number::ROUNDING;
use crate::call::options::{Accuracy, Options};

/// Work goes on until an estimate is this far within the tolerance, as it can fall short.
const MARGIN: f64 = 100.0;

/// No result in doubles can be shown to be better than its constant term and a few roundings.
const BEST: f64 = 8.0 * ROUNDING;

/// A result of n terms aims at this times n, which is what schoolbook sums of that length may lose.
const AIM_PER_TERM: f64 = 8.0 * ROUNDING;

/// The aims of the shortest and of the longest results.
const AIMS: [f64; 2] = [1e-12, 1e-9];

/// How far a measured estimate may be over the aim. It comes from an error that has been corrected.
const MEASURED_SLACK: f64 = 8.0;

/// Whether each term is to be right next to its own magnitudes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EveryTerm {
    No,
    /// If the budget allows.
    Wanted,
    /// Or the call fails.
    Required,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub tolerance: f64,
    /// For the prefix error.
    pub aim: f64,
    pub every_term: EveryTerm,
    /// That of every term after the first, if it is known that nothing cancels.
    pub sign: Option<f64>,
}

impl Goal {
    /// For `n` terms. The `sign` is looked for only if it matters.
    #[inline]
    pub(super) fn new(options: &Options, n: usize, sign: impl FnOnce() -> Option<f64>) -> Self {
        let sign = if options.accuracy == Accuracy::Prefix { None } else { sign() };
        let every_term = match options.accuracy {
            Accuracy::Termwise => EveryTerm::Required,
            Accuracy::Auto if sign.is_some() => EveryTerm::Wanted,
            Accuracy::Auto | Accuracy::Prefix => EveryTerm::No,
        };
        let aim = (AIM_PER_TERM * n as f64).clamp(AIMS[0], AIMS[1]);
        let goal = Self { tolerance: options.tolerance, aim, every_term, sign };
        Self { aim: aim.min(goal.safe()), ..goal }
    }

    /// The estimate that is safely within the tolerance, which is the aim for each term.
    #[inline]
    pub(super) fn safe(self) -> f64 {
        (self.tolerance / MARGIN).max(BEST).min(self.tolerance)
    }

    /// Whether an error that is only predicted leaves the whole margin, which rounding does not cap.
    pub(super) fn has_margin_for(self, predicted: f64) -> bool {
        predicted <= self.tolerance / MARGIN
    }

    /// The most error that a measurement may miss, or infinity if the aim leaves a margin for that.
    pub(super) fn unseen_error(self) -> f64 {
        if self.has_margin_for(self.aim) { f64::INFINITY } else { self.tolerance / MARGIN }
    }

    /// The aim for each term, or infinity if there is none.
    #[inline]
    pub(super) fn termwise_aim(self) -> f64 {
        if self.every_term == EveryTerm::No { f64::INFINITY } else { self.safe() }
    }

    /// The same, for a measured estimate.
    pub(super) fn measured(self) -> Self {
        Self { aim: self.safe().min(MEASURED_SLACK * self.aim), ..self }
    }

    /// The prefix promise alone, unless every term is required.
    pub(super) fn lowered(self) -> Self {
        match self.every_term {
            EveryTerm::Wanted => Self { every_term: EveryTerm::No, ..self },
            EveryTerm::No | EveryTerm::Required => self,
        }
    }
}
