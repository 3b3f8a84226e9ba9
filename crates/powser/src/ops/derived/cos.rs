//! The cosine.

use super::local::{Domain, Start};
use super::parts::Made;
use super::rotation::sin_cos;
use crate::arithmetic::Arithmetic;

pub(super) const START: Start = Start::LikeCosine;
pub(super) const DOMAIN: Domain = Domain::Any;

pub(super) fn apply<A: Arithmetic>(kind: &mut A, f: &A::Series, n: usize) -> Made<A> {
    sin_cos(kind, f, n).map(|[_, cosine]| cosine)
}

pub(super) fn slope<A: Arithmetic>(
    kind: &mut A,
    f: &A::Series,
    _value: &A::Series,
    n: usize,
) -> Made<A> {
    let [sine, _] = sin_cos(kind, f, n)?;
    kind.scale(&sine, &(-1).into())
}
