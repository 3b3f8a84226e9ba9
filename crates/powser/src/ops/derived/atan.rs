//! The arctangent, whose derivative is 1 / (1 + f^2).

use super::local::{Domain, Start};
use super::parts::{Made, inverse, one_plus_square};
use crate::arithmetic::{Arithmetic, Circular};

pub(super) const START: Start = Start::LikeSine;
pub(super) const DOMAIN: Domain = Domain::SquareIsNot(-1);

pub(super) fn apply<A: Arithmetic>(kind: &mut A, f: &A::Series, n: usize) -> Made<A> {
    let divisor = one_plus_square(kind, f, n)?;
    inverse(kind, f, &divisor, n, |kind, first| kind.circular(Circular::Atan, first))
}

pub(super) fn slope<A: Arithmetic>(
    kind: &mut A,
    f: &A::Series,
    _value: &A::Series,
    n: usize,
) -> Made<A> {
    let divisor = one_plus_square(kind, f, n)?;
    kind.inv(&divisor, n)
}
