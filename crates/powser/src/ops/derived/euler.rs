//! The Euler transform, exp(f(x) + f(x^2)/2 + ...).
//!
//! Term k of that sum is 1/k times the sum of d f_d over the divisors d of k. The slope counts f(x^2),
//! f(x^3), ... as constants: in a Newton step they are already right to the new length.

use super::local::{Domain, Start};
use super::parts::Made;
use crate::arithmetic::Arithmetic;

pub(super) const START: Start = Start::Constant;
pub(super) const DOMAIN: Domain = Domain::Zero;

pub(super) fn apply<A: Arithmetic>(kind: &mut A, f: &A::Series, n: usize) -> Made<A> {
    let weighted = kind.times_index(f, 0)?;
    let sums = kind.divisor_sums(&weighted, n)?;
    let exponent = kind.over_index(&sums, 0)?;
    kind.exp(&exponent, n)
}

pub(super) fn slope<A: Arithmetic>(
    kind: &mut A,
    _f: &A::Series,
    value: &A::Series,
    n: usize,
) -> Made<A> {
    kind.slice(value, 0..kind.len(value).min(n))
}
