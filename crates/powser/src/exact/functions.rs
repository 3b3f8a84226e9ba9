//! Each operation on integers as one call.

use super::{Context, Integer};
use crate::{Error, Exponent};

fn call<T>(operation: impl FnOnce(&mut Context) -> Result<T, Error>) -> Result<T, Error> {
    crate::runtime::kept::with(0, || Ok(Context::new()), Context::memory_bytes, operation)
}

/// The first `n` terms of f g.
///
/// # Errors
/// Only the [common ones](crate::exact).
pub fn mul<Z: Integer>(f: &[Z], g: &[Z], n: usize) -> Result<Vec<Z>, Error> {
    call(|context| context.mul(f, g, n))
}

/// The `n` terms of f g from `start` on.
///
/// # Errors
/// Only the [common ones](crate::exact).
pub fn middle_product<Z: Integer>(
    f: &[Z],
    g: &[Z],
    start: usize,
    n: usize,
) -> Result<Vec<Z>, Error> {
    call(|context| context.middle_product(f, g, start, n))
}

/// The first `n` terms of the product of all the factors. No factors give 1.
///
/// # Errors
/// Only the [common ones](crate::exact).
pub fn prod<Z: Integer>(factors: &[impl AsRef<[Z]>], n: usize) -> Result<Vec<Z>, Error> {
    call(|context| context.prod(factors, n))
}

/// The first `n` terms of f / g. The leading term of g need not be 1 or -1.
///
/// # Errors
/// [`Error::ZeroDivisor`], [`Error::Pole`] or [`Error::NotIntegral`].
pub fn div<Z: Integer>(f: &[Z], g: &[Z], n: usize) -> Result<Vec<Z>, Error> {
    call(|context| context.div(f, g, n))
}

/// The quotient and the remainder of the polynomial f by g. An error's index counts from the
/// quotient's leading coefficient down, and on through the remainder.
///
/// # Errors
/// [`Error::ZeroDivisor`] or [`Error::NotIntegral`].
pub fn divrem<Z: Integer>(f: &[Z], g: &[Z]) -> Result<(Vec<Z>, Vec<Z>), Error> {
    call(|context| context.divrem(f, g))
}

/// The first `n` terms of 1 / f.
///
/// # Errors
/// [`Error::ZeroConstant`], or [`Error::NotIntegral`] unless the constant term is 1 or -1.
pub fn inv<Z: Integer>(f: &[Z], n: usize) -> Result<Vec<Z>, Error> {
    call(|context| context.inv(f, n))
}

/// The first `n` terms of the square root of f whose leading term is positive.
///
/// # Errors
/// [`Error::OddValuation`] or [`Error::NotIntegral`].
///
/// ```
/// use powser::{Error, exact::sqrt};
/// assert_eq!(sqrt(&[1, -4], 5)?, [1, -2, -2, -4, -10]);
/// assert!(matches!(sqrt(&[1, 2], 5), Err(Error::NotIntegral { index: 2, .. })));
/// # Ok::<(), Error>(())
/// ```
pub fn sqrt<Z: Integer>(f: &[Z], n: usize) -> Result<Vec<Z>, Error> {
    call(|context| context.sqrt(f, n))
}

/// The first `n` terms of the reciprocal of [`sqrt`].
///
/// # Errors
/// [`Error::ZeroConstant`] or [`Error::NotIntegral`].
pub fn rsqrt<Z: Integer>(f: &[Z], n: usize) -> Result<Vec<Z>, Error> {
    call(|context| context.rsqrt(f, n))
}

/// For a polynomial f of degree 2d, the root g (d + 1 terms) and the remainder h (d terms) with
/// f = g^2 + h. An error's index counts as for [`divrem`].
///
/// # Errors
/// [`Error::OddDegree`] or [`Error::NotIntegral`].
pub fn sqrtrem<Z: Integer>(f: &[Z]) -> Result<(Vec<Z>, Vec<Z>), Error> {
    call(|context| context.sqrtrem(f))
}

/// The first `n` terms of f to a power that is a 64-bit integer, or half of one; 0^0 is 1.
///
/// # Errors
/// [`Error::InvalidExponent`], [`Error::ZeroConstant`], [`Error::FractionalValuation`] or
/// [`Error::NotIntegral`].
pub fn pow<Z: Integer>(f: &[Z], exponent: impl Into<Exponent>, n: usize) -> Result<Vec<Z>, Error> {
    call(|context| context.pow(f, exponent, n))
}

/// The first `n` terms of f(g), where g may have any constant term.
///
/// # Errors
/// Only the [common ones](crate::exact).
pub fn compose<Z: Integer>(f: &[Z], g: &[Z], n: usize) -> Result<Vec<Z>, Error> {
    call(|context| context.compose(f, g, n))
}

/// The first `n` terms of the g with f(g) = x.
///
/// # Errors
/// [`Error::NonZeroConstant`], [`Error::ZeroLinear`], or [`Error::NotIntegral`] unless the linear
/// term is 1 or -1.
pub fn revert<Z: Integer>(f: &[Z], n: usize) -> Result<Vec<Z>, Error> {
    call(|context| context.revert(f, n))
}
