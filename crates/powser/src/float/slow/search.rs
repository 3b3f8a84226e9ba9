//! The ladder of precisions, and the best result so far.

use algos::Algorithm;

use crate::call::report::{Path, Report};
use crate::error::Error;
use crate::float::goal::{EveryTerm, Goal};
use crate::float::number::{Scalar, two_to};
use crate::float::sums::{Precision, SPLIT_NOISE};
use crate::float::verdict::Verdict;

/// The noise allowed in doubles, prefix and termwise: little enough for one refinement to do.
const PLAIN_NOISE: [f64; 2] = [two_to(-37), two_to(-30)];

/// Too little for a split product, so that the largest weights are summed directly.
const DEEP_NOISE: f64 = two_to(-80);

/// The multiplications that direct sums may take to improve a result, about a second's worth in all.
const SMALL_BUDGET: u64 = 1 << 29;

/// The same, for a result that would be refused.
const LARGE_BUDGET: u64 = 1 << 33;

/// The first length that direct sums are tried on.
const FIRST_DIRECT: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rung {
    Plain,
    Extended,
    Deep,
    Direct,
}

impl Rung {
    pub(super) fn precision(self, goal: Goal, n: usize) -> Precision {
        let [prefix, termwise] = match self {
            Self::Plain => PLAIN_NOISE,
            Self::Extended => [SPLIT_NOISE; 2],
            Self::Deep => [DEEP_NOISE; 2],
            Self::Direct => return Precision::DIRECT,
        };
        let termwise = if goal.every_term == EveryTerm::No { f64::INFINITY } else { termwise };
        Precision::new(self != Self::Plain, prefix, termwise, n)
    }
}

pub(super) fn report(algorithm: Algorithm, is_direct: bool) -> Report {
    let path = if is_direct { Path::Direct } else { Path::Stable };
    Report { path, ..Report::new(algorithm, None) }
}

/// Attempts at one result, of which `out` holds the best.
pub(super) struct Search<'a, C> {
    pub goal: Goal,
    pub out: &'a mut [C],
    best: (Report, Verdict),
}

impl<'a, C: Scalar> Search<'a, C> {
    pub(super) fn new(goal: Goal, out: &'a mut [C]) -> Self {
        Self { goal, out, best: (Report::trivial(), Verdict::NONE) }
    }

    pub(super) fn best(&self) -> (Report, Verdict) {
        self.best
    }

    /// Keeps `terms`, which may be only the first ones, if they are the best so far.
    pub(super) fn offer(&mut self, terms: &[C], report: Report, mut verdict: Verdict) {
        if terms.len() < self.out.len() && verdict.overflow.is_none() {
            verdict.terms = if verdict.is_refusal(self.goal) { verdict.terms } else { terms.len() };
            verdict.prefix =
                verdict.prefix.max(self.best.1.prefix).max(self.goal.tolerance.next_up());
        }
        if verdict.beats(self.best.1, self.goal) {
            self.out[..terms.len()].copy_from_slice(terms);
            self.best = (report, verdict);
        }
    }

    /// Calls `attempt` with a rung and a length until it says that it has met the goal, and tells
    /// whether the best result is then good enough. For that many terms, a direct sum has up to
    /// so many `products`: none if every rung sums directly.
    pub(super) fn climb(
        &mut self,
        products: impl Fn(usize) -> usize,
        mut attempt: impl FnMut(&mut Self, Rung, usize) -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        let (n, goal) = (self.out.len(), self.goal);
        let work = |len: usize| (len as u64).saturating_mul(products(len) as u64);
        if attempt(self, Rung::Plain, n)? || attempt(self, Rung::Extended, n)? {
            return Ok(true);
        }
        let is_good = |search: &Self| search.best.1.meets(goal.measured());
        if products(n) == 0 {
            return Ok(is_good(self));
        }
        if work(n) <= SMALL_BUDGET {
            return Ok(attempt(self, Rung::Direct, n)? || is_good(self));
        }
        // What is only wanted has had its budget, which may have left too little for the prefix.
        self.goal = goal.lowered();
        let again = (goal.every_term == EveryTerm::Wanted).then_some(Rung::Extended);
        for rung in again.into_iter().chain([Rung::Deep]) {
            if !self.best.1.meets(self.goal) {
                attempt(self, rung, n)?;
            }
        }
        // In doubling lengths, so that a hopeless case ends early.
        let mut len = n.min(FIRST_DIRECT.max(2 * self.best.1.terms));
        while self.best.1.is_refusal(self.goal) && work(len) <= LARGE_BUDGET {
            attempt(self, Rung::Direct, len)?;
            if len == n || self.best.1.terms < len {
                break;
            }
            len = n.min(2 * len);
        }
        self.goal = goal;
        Ok(is_good(self))
    }
}
