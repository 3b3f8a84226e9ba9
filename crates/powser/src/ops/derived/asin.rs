//! The arcsine, whose derivative is 1 / sqrt(1 - f^2).

use super::local::{Domain, Start};
use super::parts::{Made, constant, inverse, one_minus_square};
use crate::arithmetic::{Arithmetic, Circular};

pub(super) const START: Start = Start::LikeSine;
pub(super) const DOMAIN: Domain = Domain::SquareIsNot(1);

pub(super) fn apply<A: Arithmetic>(kind: &mut A, f: &A::Series, n: usize) -> Made<A> {
    let square = one_minus_square(kind, f, n)?;
    let root = kind.sqrt(&square, n)?;
    inverse(kind, f, &root, n, |kind, first| {
        // asin c = 2 atan(c / (1 + sqrt(1 - c^2))), on the principal branches of all three.
        let one = constant(kind, 1)?;
        let divisor = kind.add(&one, &root, 1)?;
        let tangent = kind.div(first, &divisor, 1)?;
        let angle = kind.circular(Circular::Atan, &tangent)?;
        kind.add(&angle, &angle, 1)
    })
}

pub(super) fn slope<A: Arithmetic>(
    kind: &mut A,
    f: &A::Series,
    _value: &A::Series,
    n: usize,
) -> Made<A> {
    let square = one_minus_square(kind, f, n)?;
    let root = kind.sqrt(&square, n)?;
    kind.inv(&root, n)
}
