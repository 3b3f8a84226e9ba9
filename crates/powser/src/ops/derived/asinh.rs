//! The inverse hyperbolic sine, whose derivative is 1 / sqrt(1 + f^2).

use super::local::{Domain, Start};
use super::parts::{Made, inverse, one_plus_square};
use crate::arithmetic::Arithmetic;

pub(super) const START: Start = Start::LikeSine;
pub(super) const DOMAIN: Domain = Domain::SquareIsNot(-1);

pub(super) fn apply<A: Arithmetic>(kind: &mut A, f: &A::Series, n: usize) -> Made<A> {
    let square = one_plus_square(kind, f, n)?;
    let root = kind.sqrt(&square, n)?;
    inverse(kind, f, &root, n, |kind, first| {
        let sum = kind.add(first, &root, 1)?;
        kind.log(&sum, 1)
    })
}

pub(super) fn slope<A: Arithmetic>(
    kind: &mut A,
    f: &A::Series,
    _value: &A::Series,
    n: usize,
) -> Made<A> {
    let square = one_plus_square(kind, f, n)?;
    let root = kind.sqrt(&square, n)?;
    kind.inv(&root, n)
}
