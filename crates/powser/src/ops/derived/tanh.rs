//! The hyperbolic tangent.

use super::local::{Domain, Start};
use super::parts::{Made, both_exponentials, one_minus_square};
use crate::arithmetic::Arithmetic;

pub(super) const START: Start = Start::LikeSine;
pub(super) const DOMAIN: Domain = Domain::Any;

pub(super) fn apply<A: Arithmetic>(kind: &mut A, f: &A::Series, n: usize) -> Made<A> {
    let [up, down] = both_exponentials(kind, f, n)?;
    let (difference, sum) = (kind.sub(&up, &down, n)?, kind.add(&up, &down, n)?);
    kind.div(&difference, &sum, n)
}

pub(super) fn slope<A: Arithmetic>(
    kind: &mut A,
    _f: &A::Series,
    value: &A::Series,
    n: usize,
) -> Made<A> {
    one_minus_square(kind, value, n)
}
