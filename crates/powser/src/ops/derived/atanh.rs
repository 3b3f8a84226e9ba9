//! The inverse hyperbolic tangent, whose derivative is 1 / (1 - f^2).

use super::local::{Domain, Start};
use super::parts::{Made, constant, half, inverse, one_minus_square};
use crate::arithmetic::Arithmetic;

pub(super) const START: Start = Start::LikeSine;
pub(super) const DOMAIN: Domain = Domain::SquareIsNot(1);

pub(super) fn apply<A: Arithmetic>(kind: &mut A, f: &A::Series, n: usize) -> Made<A> {
    let divisor = one_minus_square(kind, f, n)?;
    inverse(kind, f, &divisor, n, |kind, first| {
        let one = constant(kind, 1)?;
        let (above, below) = (kind.add(&one, first, 1)?, kind.sub(&one, first, 1)?);
        let (above, below) = (kind.log(&above, 1)?, kind.log(&below, 1)?);
        let twice = kind.sub(&above, &below, 1)?;
        half(kind, &twice)
    })
}

pub(super) fn slope<A: Arithmetic>(
    kind: &mut A,
    f: &A::Series,
    _value: &A::Series,
    n: usize,
) -> Made<A> {
    let divisor = one_minus_square(kind, f, n)?;
    kind.inv(&divisor, n)
}
