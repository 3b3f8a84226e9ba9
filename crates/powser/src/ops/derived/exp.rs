//! The exponential.

use super::local::{Domain, Start};
use super::parts::Made;
use crate::arithmetic::Arithmetic;

pub(super) const START: Start = Start::Constant;
pub(super) const DOMAIN: Domain = Domain::Any;

pub(super) fn apply<A: Arithmetic>(kind: &mut A, f: &A::Series, n: usize) -> Made<A> {
    kind.exp(f, n)
}

pub(super) fn slope<A: Arithmetic>(
    kind: &mut A,
    _f: &A::Series,
    value: &A::Series,
    n: usize,
) -> Made<A> {
    kind.slice(value, 0..kind.len(value).min(n))
}
