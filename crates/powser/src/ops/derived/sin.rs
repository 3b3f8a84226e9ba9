//! The sine.

use super::local::{Domain, Start};
use super::parts::Made;
use super::rotation::sin_cos;
use crate::arithmetic::Arithmetic;

pub(super) const START: Start = Start::LikeSine;
pub(super) const DOMAIN: Domain = Domain::Any;

pub(super) fn apply<A: Arithmetic>(kind: &mut A, f: &A::Series, n: usize) -> Made<A> {
    sin_cos(kind, f, n).map(|[sine, _]| sine)
}

pub(super) fn slope<A: Arithmetic>(
    kind: &mut A,
    f: &A::Series,
    _value: &A::Series,
    n: usize,
) -> Made<A> {
    sin_cos(kind, f, n).map(|[_, cosine]| cosine)
}
