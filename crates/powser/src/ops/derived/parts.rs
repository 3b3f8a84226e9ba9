//! Steps that several functions share.

use num_rational::BigRational;

use crate::Error;
use crate::arithmetic::Arithmetic;
use crate::call::number::Terms;

pub(super) type Made<A> = Result<<A as Arithmetic>::Series, Error>;

pub(super) fn constant<A: Arithmetic>(kind: &mut A, value: i64) -> Made<A> {
    kind.import(Terms::Integers(&[value]))
}

pub(super) fn half<A: Arithmetic>(kind: &mut A, f: &A::Series) -> Made<A> {
    kind.scale(f, &BigRational::new_raw(1.into(), 2.into()).into())
}

/// The constant term of f, unless it is known to be zero.
pub(super) fn constant_term<A: Arithmetic>(
    kind: &mut A,
    f: &A::Series,
) -> Result<Option<A::Series>, Error> {
    if kind.len(f) == 0 || kind.is_zero(f, 0) == Some(true) {
        Ok(None)
    } else {
        kind.slice(f, 0..1).map(Some)
    }
}

/// 1 + f^2.
pub(super) fn one_plus_square<A: Arithmetic>(kind: &mut A, f: &A::Series, n: usize) -> Made<A> {
    let (one, square) = (constant(kind, 1)?, kind.mul(f, f, 0, n)?);
    kind.add(&one, &square, n)
}

/// 1 - f^2, as (1 - f)(1 + f), which does not cancel near 1.
pub(super) fn one_minus_square<A: Arithmetic>(kind: &mut A, f: &A::Series, n: usize) -> Made<A> {
    let one = constant(kind, 1)?;
    let (below, above) = (kind.sub(&one, f, n)?, kind.add(&one, f, n)?);
    kind.mul(&below, &above, 0, n)
}

/// exp f and exp -f.
pub(super) fn both_exponentials<A: Arithmetic>(
    kind: &mut A,
    f: &A::Series,
    n: usize,
) -> Result<[A::Series; 2], Error> {
    let negative = kind.scale(f, &(-1).into())?;
    Ok([kind.exp(f, n)?, kind.exp(&negative, n)?])
}

/// An inverse function of f: the integral of f' / `divisor`, plus `at_constant` of the constant term.
pub(super) fn inverse<A: Arithmetic>(
    kind: &mut A,
    f: &A::Series,
    divisor: &A::Series,
    n: usize,
    at_constant: impl FnOnce(&mut A, &A::Series) -> Made<A>,
) -> Made<A> {
    let derivative = kind.times_index(f, 0)?;
    let quotient = kind.div(&derivative, divisor, n)?;
    let integral = kind.over_index(&quotient, 0)?;
    let Some(first) = constant_term(kind, f)? else { return Ok(integral) };
    let first = at_constant(kind, &first)?;
    kind.add(&first, &integral, n)
}
