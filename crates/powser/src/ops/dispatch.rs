//! Passes each question about a request on to its operation's file.

use super::equation::Equation;
use super::list::each_operation;
use super::op::{Evaluated, Op, OpWithRemainder, Stripped};
use super::request::{self, Request, WithRemainder};
use super::terms::{Exact, Zero};
use super::work::Work;
use crate::Error;
use crate::arithmetic::Arithmetic;

macro_rules! dispatchers {
    (
        series: $(
            $variant:ident $_name:ident($($input:ident),*) $([$list:ident])? $({$exponent:ident})?
            $(<$start:ident>)? $(from $_from:ident)?;
        )*
        / with_remainder: $($other:ident $_other:ident($($polynomial:ident),*);)*
    ) => {
        /// Evaluates `$answer` with `$op` as the operation's own struct.
        macro_rules! ask {
            (Request $request:expr, |$op:ident| $answer:expr) => {
                match $request {$(
                    Request::$variant { $($input,)* $($list,)? $($exponent,)? $($start,)? } => {
                        let $op = request::$variant {
                            $($input,)* $($list,)? $($exponent,)? $($start,)?
                        };
                        $answer
                    }
                )*}
            };
            (WithRemainder $request:expr, |$op:ident| $answer:expr) => {
                match $request {$(
                    WithRemainder::$other { $($polynomial),* } => {
                        let $op = request::$other { $($polynomial),* };
                        $answer
                    }
                )*}
            };
        }
    };
}

each_operation!(dispatchers);

/// See [`Op`] for each of these.
impl<'a, C> Request<'a, C> {
    /// The number of terms when none is given: all that a product has, and otherwise as many as
    /// the longest input.
    pub fn default_len(self) -> usize {
        let longest = || self.inputs().map(<[C]>::len).max().unwrap_or(0);
        ask!(Request self, |op| op.own_len()).unwrap_or_else(longest)
    }

    pub(crate) fn whole_len(self) -> Option<usize> {
        ask!(Request self, |op| op.whole_len())
    }

    #[inline]
    pub(crate) fn work(self, len: usize) -> Work {
        ask!(Request self, |op| op.work(len))
    }

    #[inline]
    pub(crate) fn truncated(self, n: usize) -> Self
    where
        C: Zero,
    {
        ask!(Request self, |op| op.truncated(n).into())
    }

    #[inline]
    pub(crate) fn strip(self) -> Result<Stripped<'a, C>, Error>
    where
        C: Zero,
    {
        ask!(Request self, |op| op.strip())
    }

    #[inline]
    pub(crate) fn equation(self) -> Option<Equation<'a, C>> {
        ask!(Request self, |op| op.equation())
    }

    pub(super) fn plan<A: Arithmetic>(self, kind: &mut A, n: usize) -> Result<A::Series, Error>
    where
        C: Exact,
    {
        ask!(Request self, |op| op.plan(kind, n))
    }
}

/// See [`OpWithRemainder`] for each of these.
impl<C> WithRemainder<'_, C> {
    pub(crate) fn work(self) -> Work {
        ask!(WithRemainder self, |op| op.work())
    }

    pub(super) fn plan<A: Arithmetic>(self, kind: &mut A) -> Result<Evaluated<A::Series>, Error>
    where
        C: Exact,
    {
        ask!(WithRemainder self, |op| op.plan(kind))
    }
}
