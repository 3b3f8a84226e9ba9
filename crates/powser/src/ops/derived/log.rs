//! The logarithm.

use super::local::{Domain, Start};
use super::parts::Made;
use crate::arithmetic::Arithmetic;

pub(super) const START: Start = Start::Anywhere;
pub(super) const DOMAIN: Domain = Domain::NonZero;

pub(super) fn apply<A: Arithmetic>(kind: &mut A, f: &A::Series, n: usize) -> Made<A> {
    kind.log(f, n)
}

pub(super) fn slope<A: Arithmetic>(
    kind: &mut A,
    f: &A::Series,
    _value: &A::Series,
    n: usize,
) -> Made<A> {
    kind.inv(f, n)
}
