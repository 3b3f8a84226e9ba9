//! What the ladder needs to know of an operation.

use algos::{Method, Run};

use super::goal::Goal;
use super::number::Scalar;
use super::signs;
use super::stop::Step;
use super::verdict::Verdict;
use crate::call::coefficient::AnyEngine;
use crate::call::report::Report;
use crate::error::Error;

/// A result's terms, which are not empty, and its remainder, which is if it has none.
pub(super) type Out<'o, C> = [&'o mut [C]; 2];

/// One operation on given inputs, which have their leading zeros set aside.
///
/// The inputs may hold a NaN or an infinity. No method vouches for a result then.
pub(super) trait Plan<C: Scalar>: Copy {
    /// The sign of the terms, if nothing cancels in them.
    fn sign(self) -> Option<f64>;

    /// Runs the bare algorithm. Given a goal, it also returns what a check in O(n) can tell.
    fn bare(
        self,
        engine: &AnyEngine<C>,
        method: Method,
        goal: Option<Goal>,
        out: Out<'_, C>,
    ) -> Result<(Run, Verdict), Error>;

    /// Steps 1 and 2 of the ladder.
    fn in_doubles(
        self,
        engine: &AnyEngine<C>,
        goal: Goal,
        out: Out<'_, C>,
    ) -> Step<(Report, Verdict)>;

    /// Replaces by zero the terms that noise has given the wrong sign.
    fn clamp(self, sign: f64, [terms, _]: Out<'_, C>) {
        signs::clamp(sign, terms);
    }

    /// The largest term before the result, and for an operation with a remainder, that of its input.
    fn peak(self) -> f64 {
        0.0
    }
}
