//! Each operation on residues as one call: exact series modulo any integer from 2 to 2^63 - 1.
//!
//! Inputs are integers of any type that converts into `i128`; negative and unreduced ones are
//! reduced. Results lie in `0..modulus`. Leading zeros are treated as for floats, and an input of
//! t <= 12 non-zero terms costs O(n t). For repeated calls, use [`Context::modular`].
//!
//! Every function can fail with [`Error::InvalidModulus`], [`Error::TooLong`] or
//! [`Error::OutOfMemory`].
//!
//! ```
//! let p = 998_244_353;
//! assert_eq!(powser::modular::rsqrt(&[1, -4], 5, p)?, [1, 2, 6, 20, 70]);
//! # Ok::<(), powser::Error>(())
//! ```

pub(crate) mod solve;

use self::solve::residues;
use crate::one_call::collect;
use crate::{Context, Error, Exponent, Report};

fn call<I: Copy + Into<i128>>(
    f: &[I],
    n: usize,
    modulus: u64,
    operation: impl FnOnce(&mut Context<u64>, &[u64], &mut [u64]) -> Result<Report, Error>,
) -> Result<Vec<u64>, Error> {
    collect(n, |out| operation(&mut Context::modular(modulus)?, &residues(f, modulus)?, out))
}

/// The first `n` terms of f g, in M(n).
///
/// # Errors
/// Only the [common ones](self).
pub fn mul<I: Copy + Into<i128>>(
    f: &[I],
    g: &[I],
    n: usize,
    modulus: u64,
) -> Result<Vec<u64>, Error> {
    call(f, n, modulus, |context, f, out| context.mul(f, &residues(g, modulus)?, out))
}

/// The first `n` terms of f / g, in 5/3 M(n).
///
/// # Errors
/// [`Error::ZeroDivisor`], [`Error::Pole`] or [`Error::NonUnit`].
pub fn div<I: Copy + Into<i128>>(
    f: &[I],
    g: &[I],
    n: usize,
    modulus: u64,
) -> Result<Vec<u64>, Error> {
    call(f, n, modulus, |context, f, out| context.div(f, &residues(g, modulus)?, out))
}

/// The first `n` terms of 1 / f, in 13/9 M(n).
///
/// # Errors
/// [`Error::ZeroConstant`] or [`Error::NonUnit`].
pub fn inv<I: Copy + Into<i128>>(f: &[I], n: usize, modulus: u64) -> Result<Vec<u64>, Error> {
    call(f, n, modulus, Context::inv)
}

/// The first `n` terms of a square root of f, in 4/3 M(n).
///
/// Modulo an odd prime, its first non-zero term is the smaller root of that of f. Modulo an odd
/// composite, that term of f must be 1.
///
/// # Errors
/// [`Error::EvenModulus`], [`Error::OddValuation`], [`Error::NonResidue`] or
/// [`Error::CompositeModulus`].
pub fn sqrt<I: Copy + Into<i128>>(f: &[I], n: usize, modulus: u64) -> Result<Vec<u64>, Error> {
    call(f, n, modulus, Context::sqrt)
}

/// The first `n` terms of the reciprocal of [`sqrt`], in 2 M(n).
///
/// # Errors
/// [`Error::ZeroConstant`], or as for [`sqrt`].
pub fn rsqrt<I: Copy + Into<i128>>(f: &[I], n: usize, modulus: u64) -> Result<Vec<u64>, Error> {
    call(f, n, modulus, Context::rsqrt)
}

/// For a polynomial f of degree 2d, the root g (d + 1 terms) and the remainder h (d terms) with
/// f = g^2 + h, in 5/3 M(d). The leading coefficient is treated as [`sqrt`] treats the first.
///
/// # Errors
/// [`Error::OddDegree`], or as for [`sqrt`].
pub fn sqrtrem<I: Copy + Into<i128>>(f: &[I], modulus: u64) -> Result<(Vec<u64>, Vec<u64>), Error> {
    let (root, remainder, _) = Context::modular(modulus)?.sqrtrem(&residues(f, modulus)?)?;
    Ok((root, remainder))
}

/// The first `n` terms of log f, where f has the constant term 1, in 5/3 M(n).
///
/// # Errors
/// [`Error::ZeroConstant`], [`Error::WrongConstant`] or [`Error::NonUnitIndex`].
pub fn log<I: Copy + Into<i128>>(f: &[I], n: usize, modulus: u64) -> Result<Vec<u64>, Error> {
    call(f, n, modulus, Context::log)
}

/// The first `n` terms of exp f, where f has the constant term 0, in 13/6 M(n).
///
/// # Errors
/// [`Error::WrongConstant`] or [`Error::NonUnitIndex`].
pub fn exp<I: Copy + Into<i128>>(f: &[I], n: usize, modulus: u64) -> Result<Vec<u64>, Error> {
    call(f, n, modulus, Context::exp)
}

/// The first `n` terms of f to any 64-bit integer power; 0^0 is 1.
///
/// Costs 23/6 M(n) if 1, ..., n - 1 and the leading term are units, and O(M(n) log e) otherwise.
///
/// # Errors
/// [`Error::InvalidExponent`]; for a negative exponent, as for [`inv`].
pub fn pow<I: Copy + Into<i128>>(
    f: &[I],
    exponent: impl Into<Exponent>,
    n: usize,
    modulus: u64,
) -> Result<Vec<u64>, Error> {
    call(f, n, modulus, |context, f, out| context.pow(f, exponent, out))
}
