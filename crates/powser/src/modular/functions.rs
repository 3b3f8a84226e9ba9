//! Each operation on residues as one call.

use transform::Modular;

use super::solve::{cut_as, joined_residues, residues};
use crate::context::lent;
use crate::context::one_call::collect;
use crate::ops::{Request, gather};
use crate::{Context, Error, Exponent, Report};

fn call<I: Copy + Into<i128>>(
    f: &[I],
    n: usize,
    modulus: u64,
    operation: impl FnOnce(&mut Context<u64>, &[u64], &mut [u64]) -> Result<Report, Error>,
) -> Result<Vec<u64>, Error> {
    lent::residues(modulus, |context| {
        collect(n, |out| operation(context, &residues(f, modulus)?, out))
    })
}

/// The first `n` terms of f g, in M(n).
///
/// # Errors
/// Only the [common ones](crate::modular).
pub fn mul<I: Copy + Into<i128>>(
    f: &[I],
    g: &[I],
    n: usize,
    modulus: u64,
) -> Result<Vec<u64>, Error> {
    call(f, n, modulus, |context, f, out| context.mul(f, &residues(g, modulus)?, out))
}

/// The `n` terms of f g from index `start` on. The n middle terms of 2n by n cost only M(n).
///
/// # Errors
/// Only the [common ones](crate::modular).
pub fn middle_product<I: Copy + Into<i128>>(
    f: &[I],
    g: &[I],
    start: usize,
    n: usize,
    modulus: u64,
) -> Result<Vec<u64>, Error> {
    call(f, n, modulus, |context, f, out| {
        context.middle_product(f, &residues(g, modulus)?, start, out)
    })
}

/// The first `n` terms of the product of k factors, in about M(n) log2(k) / 2. None give 1.
///
/// # Errors
/// Only the [common ones](crate::modular).
///
/// ```
/// let falling = powser::modular::prod(&[[0, 1], [-1, 1], [-2, 1]], 4, 101)?;
/// assert_eq!(falling, [0, 2, 98, 1]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn prod<I: Copy + Into<i128>>(
    factors: &[impl AsRef<[I]>],
    n: usize,
    modulus: u64,
) -> Result<Vec<u64>, Error> {
    let factors = gather(factors.iter().map(AsRef::as_ref))?;
    let terms = joined_residues(&Modular::new(modulus)?, &factors)?;
    let factors = cut_as(&terms, &factors)?;
    let request = Request::Prod { factors: &factors };
    lent::residues(modulus, |context| collect(n, |out| context.solve(request, out)))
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

/// The quotient q and the remainder r of two polynomials, with f = q g + r: 13/6 M(n) for 2n terms
/// by n. The lengths are as [for floats](crate::divrem).
///
/// # Errors
/// [`Error::ZeroDivisor`], or [`Error::NonUnit`] for the leading coefficient of g.
pub fn divrem<I: Copy + Into<i128>>(
    f: &[I],
    g: &[I],
    modulus: u64,
) -> Result<(Vec<u64>, Vec<u64>), Error> {
    let (f, g) = (residues(f, modulus)?, residues(g, modulus)?);
    let (quotient, remainder, _) = lent::residues(modulus, |context| context.divrem(&f, &g))?;
    Ok((quotient, remainder))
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
    let f = residues(f, modulus)?;
    let (root, remainder, _) = lent::residues(modulus, |context| context.sqrtrem(&f))?;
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

/// The first `n` terms of f(g), for any modulus and any constant term of g.
///
/// For an f of m terms it costs O(M(n) log m), and memory in proportion to n log m. A linear g costs
/// one product if its terms and 1, ..., m - 1 are units.
///
/// # Errors
/// Only the [common ones](crate::modular).
///
/// ```
/// assert_eq!(powser::modular::compose(&[0, 0, 1], &[3, 1], 3, 7)?, [2, 6, 1]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn compose<I: Copy + Into<i128>>(
    f: &[I],
    g: &[I],
    n: usize,
    modulus: u64,
) -> Result<Vec<u64>, Error> {
    call(f, n, modulus, |context, f, out| context.compose(f, &residues(g, modulus)?, out))
}

/// The first `n` terms of the g with f(g) = x, for any modulus, in O(M(n) log n).
///
/// It takes linear memory if 1, ..., n - 1 are units, and otherwise that of [`compose`].
///
/// # Errors
/// [`Error::NonZeroConstant`], [`Error::ZeroLinear`], or [`Error::NonUnit`] for the linear term.
///
/// ```
/// // The Catalan numbers, past the modulus.
/// assert_eq!(powser::modular::revert(&[0, 1, -1], 7, 3)?, [0, 1, 1, 2, 2, 2, 0]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn revert<I: Copy + Into<i128>>(f: &[I], n: usize, modulus: u64) -> Result<Vec<u64>, Error> {
    call(f, n, modulus, Context::revert)
}
