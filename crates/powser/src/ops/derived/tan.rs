//! The tangent.

use super::local::{Domain, Start};
use super::parts::{Made, one_plus_square};
use super::rotation::sin_cos;
use crate::arithmetic::Arithmetic;

pub(super) const START: Start = Start::LikeSine;
pub(super) const DOMAIN: Domain = Domain::Any;

pub(super) fn apply<A: Arithmetic>(kind: &mut A, f: &A::Series, n: usize) -> Made<A> {
    let [sine, cosine] = sin_cos(kind, f, n)?;
    kind.div(&sine, &cosine, n)
}

pub(super) fn slope<A: Arithmetic>(
    kind: &mut A,
    _f: &A::Series,
    value: &A::Series,
    n: usize,
) -> Made<A> {
    one_plus_square(kind, value, n)
}
