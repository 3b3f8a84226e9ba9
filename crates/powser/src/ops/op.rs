//! What an operation's file states about it.

use super::equation::Equation;
use super::request::Request;
use super::terms::{Exact, Zero};
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;

/// An operation that gives as many terms as are asked for.
pub(super) trait Op<'a, C: 'a>: Copy + Into<Request<'a, C>> {
    /// What it gives, in a line.
    const HELP: &'static str;
    /// What else its user must know.
    const RULE: &'static str = "";

    /// The number of terms when none is given, if that is not the length of the longest input.
    fn own_len(self) -> Option<usize> {
        None
    }

    /// A length past which every term is zero, if a start makes that worth knowing; it saturates.
    fn whole_len(self) -> Option<usize> {
        None
    }

    /// The size of the job, for `len` terms.
    fn work(self, len: usize) -> Work;

    /// The part of the inputs that `n` terms of the result depend on.
    fn truncated(self, n: usize) -> Self
    where
        C: Zero;

    /// Sets the leading zeros aside, or says why they leave no power series.
    fn strip(self) -> Result<Stripped<'a, C>, Error>
    where
        C: Zero;

    /// The equation that the result solves. An operation without one is made of products.
    fn equation(self) -> Option<Equation<'a, C>> {
        None
    }

    /// At most `n` terms in any kind of coefficient, once the leading zeros are set aside.
    fn plan<A: Arithmetic>(self, kind: &mut A, n: usize) -> Result<A::Series, Error>
    where
        C: Exact;
}

/// An operation on polynomials that leaves a remainder.
pub(super) trait OpWithRemainder<'a, C>: Copy {
    /// What it gives, in a line.
    const HELP: &'static str;
    /// What else its user must know.
    const RULE: &'static str = "";

    /// The size of the job.
    fn work(self) -> Work;

    /// The result and the remainder in any kind of coefficient.
    fn plan<A: Arithmetic>(self, kind: &mut A) -> Result<Evaluated<A::Series>, Error>
    where
        C: Exact;
}

/// A request with its leading zeros set aside.
pub(crate) enum Stripped<'a, C> {
    /// The result is 0.
    Zero,
    /// The result is 1.
    One,
    /// The result is x^`shift` times that of `request`, whose inputs start with a non-zero term,
    /// except under `exp`, `prod`, `compose` and `revert`. The term that may have to be divided by
    /// had index `leading` in the last input.
    Shifted { request: Request<'a, C>, shift: usize, leading: usize },
}

impl<'a, C> Stripped<'a, C> {
    #[inline]
    pub(super) fn shifted(op: impl Into<Request<'a, C>>, shift: usize, leading: usize) -> Self {
        Self::Shifted { request: op.into(), shift, leading }
    }
}

/// `len` terms, of which those past the end of `series` are zero.
pub(crate) struct Part<S> {
    pub series: S,
    pub len: usize,
}

/// The result of an operation, in some kind of coefficient.
pub(crate) struct Evaluated<S> {
    pub terms: Part<S>,
    pub remainder: Option<Part<S>>,
}
