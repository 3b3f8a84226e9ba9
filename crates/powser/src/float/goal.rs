//! What a result must reach.

use super::number::ROUNDING;
use crate::call::options::{Accuracy, Options};

/// Work aims this far within the tolerance, because the probe's estimate is no strict bound.
const MARGIN: f64 = 100.0;

/// The error of a constant term such as exp(f_0), and of the few roundings that follow it.
const FEW_ROUNDINGS: f64 = 8.0 * ROUNDING;

/// The aims of the shortest and of the longest results, as the manual states them.
const AIMS: [f64; 2] = [1e-12, 1e-9];

#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub tolerance: f64,
    /// For the prefix error: a few roundings for each term, which schoolbook sums may lose too.
    pub aim: f64,
    /// It is `Auto` only if nothing cancels. Otherwise that choice means `Prefix`.
    pub accuracy: Accuracy,
    /// That of the terms, if it was looked for and nothing cancels.
    pub sign: Option<f64>,
    terms: f64,
}

impl Goal {
    /// For `n` terms. The `sign` is looked for only if it matters.
    #[inline]
    pub(super) fn new(options: &Options, n: usize, sign: impl FnOnce() -> Option<f64>) -> Self {
        let sign = if options.accuracy == Accuracy::Prefix { None } else { sign() };
        let accuracy = match options.accuracy {
            Accuracy::Auto if sign.is_none() => Accuracy::Prefix,
            chosen => chosen,
        };
        let is_checked = options.tolerance.is_finite();
        let tolerance = if is_checked { options.tolerance } else { Options::default().tolerance };
        let aim = (FEW_ROUNDINGS * n as f64).clamp(AIMS[0], AIMS[1]);
        let goal = Self { tolerance, aim, accuracy, sign, terms: n as f64 };
        Self { aim: aim.min(goal.safe()), ..goal }
    }

    /// Whether the termwise error is bounded too.
    #[inline]
    pub(super) fn has_every_term(self) -> bool {
        self.accuracy != Accuracy::Prefix
    }

    /// The estimate that is safely within the tolerance.
    #[inline]
    pub(super) fn safe(self) -> f64 {
        (self.tolerance * MARGIN.recip()).max(FEW_ROUNDINGS).min(self.tolerance)
    }

    /// The aim for the termwise error, or infinity if there is none.
    #[inline]
    pub(super) fn termwise_aim(self) -> f64 {
        if self.has_every_term() { self.safe() } else { f64::INFINITY }
    }

    /// The largest worst-case bound that is as good as meeting the aims. Such a bound adds up n
    /// roundings with one sign, where their true sum is about sqrt(n) of them.
    pub(super) fn ceiling(self) -> f64 {
        (self.aim * self.terms.sqrt()).max(self.safe()).min(self.tolerance)
    }
}
