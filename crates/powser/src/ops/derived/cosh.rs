//! The hyperbolic cosine.

use super::local::{Domain, Start};
use super::parts::{Made, both_exponentials, half};
use crate::arithmetic::Arithmetic;

pub(super) const START: Start = Start::LikeCosine;
pub(super) const DOMAIN: Domain = Domain::Any;

pub(super) fn apply<A: Arithmetic>(kind: &mut A, f: &A::Series, n: usize) -> Made<A> {
    let [up, down] = both_exponentials(kind, f, n)?;
    let twice = kind.add(&up, &down, n)?;
    half(kind, &twice)
}

pub(super) fn slope<A: Arithmetic>(
    kind: &mut A,
    f: &A::Series,
    value: &A::Series,
    n: usize,
) -> Made<A> {
    let up = kind.exp(f, n)?;
    kind.sub(&up, value, n)
}
