//! Each operation on floats as one call, in a [`Context`] that is kept for the next.

use super::lent;
use crate::{Coefficient, Context, Error, Exponent, Float, Report, zeros};

/// The `n` terms that `operation` writes.
#[inline]
pub(crate) fn collect<C: Coefficient>(
    n: usize,
    operation: impl FnOnce(&mut [C]) -> Result<Report, Error>,
) -> Result<Vec<C>, Error> {
    let mut out = zeros(n)?;
    operation(&mut out)?;
    Ok(out)
}

#[inline]
fn fill<C: Float>(
    n: usize,
    operation: impl FnOnce(&mut Context<C>, &mut [C]) -> Result<Report, Error>,
) -> Result<Vec<C>, Error> {
    lent::floats(|context| collect(n, |out| operation(context, out)))
}

/// The first `n` terms of f g; the whole product has `f.len() + g.len() - 1`.
///
/// Costs M(n) for factors of n terms, and O(n log t) if one has only t.
///
/// # Errors
/// Only the [common ones](crate#errors). Magnitudes alone never make a product inaccurate.
///
/// ```
/// assert_eq!(powser::mul(&[1.0, 2.0], &[3.0, 4.0], 3)?, [3.0, 10.0, 8.0]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn mul<C: Float>(f: &[C], g: &[C], n: usize) -> Result<Vec<C>, Error> {
    fill(n, |context, out| context.mul(f, g, out))
}

/// The `n` terms of f g from index `start` on.
///
/// The n middle terms of a product of 2n terms by n cost only M(n). The prefix error of a term is
/// relative to the largest of those returned up to it.
///
/// # Errors
/// Only the [common ones](crate#errors).
///
/// ```
/// let middle = powser::middle_product(&[1.0, 2.0, 3.0], &[1.0, 1.0], 1, 2)?;
/// approx::assert_relative_eq!(middle[..], [3.0, 5.0][..]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn middle_product<C: Float>(f: &[C], g: &[C], start: usize, n: usize) -> Result<Vec<C>, Error> {
    fill(n, |context, out| context.middle_product(f, g, start, out))
}

/// The first `n` terms of the product of all the factors, which is 1 if there are none.
///
/// The whole product has one term more than the sum of the degrees. For k factors it costs
/// O(M(n) log k), and memory in proportion to n + k.
///
/// # Errors
/// Only the [common ones](crate#errors).
///
/// ```
/// // The number of heads among three unlike coins.
/// let heads = powser::prod(&[[0.5, 0.5], [0.75, 0.25], [0.875, 0.125]], 4)?;
/// approx::assert_relative_eq!(heads[3], 1.0 / 64.0);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn prod<C: Float>(factors: &[impl AsRef<[C]>], n: usize) -> Result<Vec<C>, Error> {
    fill(n, |context, out| context.prod(factors, out))
}

/// The first `n` terms of f / g, in 5/3 M(n). Leading zeros that f and g share cancel.
///
/// # Errors
/// [`Error::ZeroDivisor`], [`Error::Pole`] and the [common ones](crate#errors).
///
/// ```
/// let quotient = powser::div(&[0.0, 1.0, 1.0], &[0.0, 1.0, -1.0], 4)?;
/// assert_eq!(quotient, [1.0, 2.0, 2.0, 2.0]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn div<C: Float>(f: &[C], g: &[C], n: usize) -> Result<Vec<C>, Error> {
    fill(n, |context, out| context.div(f, g, out))
}

/// The quotient q and the remainder r of two polynomials, with f = q g + r.
///
/// Trailing zeros do not count. The remainder has as many terms as the degree of g, and the quotient
/// is `[0]` if the degree of f is less. As under [`sqrtrem`], the quotient's prefix error is taken
/// from its leading coefficient down, and the remainder's error is relative to the largest term of f
/// and r.
///
/// # Errors
/// [`Error::ZeroDivisor`] and the [common ones](crate#errors), whose positions in the result count
/// from the quotient's leading coefficient down, and on through the remainder.
///
/// ```
/// let (quotient, remainder) = powser::divrem(&[5.0, 3.0, 1.0], &[1.0, 1.0])?;
/// approx::assert_relative_eq!(quotient[..], [2.0, 1.0][..]);
/// approx::assert_relative_eq!(remainder[..], [3.0][..]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn divrem<C: Float>(f: &[C], g: &[C]) -> Result<(Vec<C>, Vec<C>), Error> {
    lent::floats(|context| context.divrem(f, g))
        .map(|(quotient, remainder, _)| (quotient, remainder))
}

/// The first `n` terms of 1 / f, in 13/9 M(n).
///
/// # Errors
/// [`Error::ZeroConstant`] and the [common ones](crate#errors).
///
/// ```
/// assert_eq!(powser::inv(&[1.0, -1.0, -1.0], 6)?, [1.0, 1.0, 2.0, 3.0, 5.0, 8.0]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn inv<C: Float>(f: &[C], n: usize) -> Result<Vec<C>, Error> {
    fill(n, |context, out| context.inv(f, out))
}

/// The first `n` terms of the square root of f, in 4/3 M(n).
///
/// Its first non-zero term is the principal root of that of f, whose index must be even.
///
/// # Errors
/// [`Error::OddValuation`], [`Error::Negative`] and the [common ones](crate#errors).
///
/// ```
/// assert_eq!(powser::sqrt(&[1.0, -4.0], 5)?, [1.0, -2.0, -2.0, -4.0, -10.0]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn sqrt<C: Float>(f: &[C], n: usize) -> Result<Vec<C>, Error> {
    fill(n, |context, out| context.sqrt(f, out))
}

/// The first `n` terms of the reciprocal of [`sqrt`], in 2 M(n).
///
/// # Errors
/// [`Error::ZeroConstant`], [`Error::Negative`] and the [common ones](crate#errors).
///
/// ```
/// assert_eq!(powser::rsqrt(&[1.0, -4.0], 4)?, [1.0, 2.0, 6.0, 20.0]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn rsqrt<C: Float>(f: &[C], n: usize) -> Result<Vec<C>, Error> {
    fill(n, |context, out| context.rsqrt(f, out))
}

/// For a polynomial f of degree 2d, the root g (d + 1 terms) and the remainder h (d terms) with
/// f = g^2 + h, in 5/3 M(d). The zero polynomial has the root `[0]`.
///
/// The root's leading coefficient is the principal root of that of f, and its prefix error is taken
/// from there down. The remainder's error is relative to the largest term of f and h.
///
/// # Errors
/// [`Error::OddDegree`], [`Error::Negative`] and the [common ones](crate#errors), whose positions
/// in the result count from the root's leading coefficient down, and on through the remainder.
///
/// ```
/// let (root, remainder) = powser::sqrtrem(&[5.0, 6.0, 1.0])?;
/// assert_eq!((root, remainder), (vec![3.0, 1.0], vec![-4.0]));
/// # Ok::<(), powser::Error>(())
/// ```
pub fn sqrtrem<C: Float>(f: &[C]) -> Result<(Vec<C>, Vec<C>), Error> {
    lent::floats(|context| context.sqrtrem(f)).map(|(root, remainder, _)| (root, remainder))
}

/// The first `n` terms of log f, whose constant term is the principal logarithm, in 5/3 M(n).
///
/// # Errors
/// [`Error::ZeroConstant`], [`Error::Negative`] and the [common ones](crate#errors).
///
/// ```
/// assert_eq!(powser::log(&[1.0, 6.0], 4)?, [0.0, 6.0, -18.0, 72.0]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn log<C: Float>(f: &[C], n: usize) -> Result<Vec<C>, Error> {
    fill(n, |context, out| context.log(f, out))
}

/// The first `n` terms of exp f, in 13/6 M(n). The later terms are right even if the first underflow.
///
/// # Errors
/// Only the [common ones](crate#errors).
///
/// ```
/// assert_eq!(powser::exp(&[0.0, 2.0], 3)?, [1.0, 2.0, 2.0]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn exp<C: Float>(f: &[C], n: usize) -> Result<Vec<C>, Error> {
    fill(n, |context, out| context.exp(f, out))
}

/// The first `n` terms of the principal power of f, in at most 23/6 M(n); 0^0 is 1.
///
/// A whole exponent allows a negative leading term. Leading zeros are allowed if their number times
/// the exponent is a natural number. A complex exponent needs complex coefficients.
///
/// # Errors
/// [`Error::InvalidExponent`], [`Error::ZeroConstant`], [`Error::FractionalValuation`],
/// [`Error::Negative`] and the [common ones](crate#errors).
///
/// ```
/// assert_eq!(powser::pow(&[-1.0, 1.0], 3, 5)?, [-1.0, 3.0, -3.0, 1.0, 0.0]);
/// assert_eq!(powser::pow(&[1.0, 8.0], 1.5, 3)?, [1.0, 12.0, 24.0]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn pow<C: Float>(f: &[C], exponent: impl Into<Exponent>, n: usize) -> Result<Vec<C>, Error> {
    fill(n, |context, out| context.pow(f, exponent, out))
}

/// The first `n` terms of f(g). As f is an exact polynomial, g may have any constant term.
///
/// For an f of m terms it takes 2 sqrt(m) checked products and n m multiplications, and holds
/// sqrt(m) series. A linear g takes O(M(m) log m).
///
/// # Errors
/// Only the [common ones](crate#errors).
///
/// ```
/// // None, one or two claims, each of size 1 or 2.
/// let total = powser::compose(&[0.5, 0.25, 0.25], &[0.0, 0.5, 0.5], 5)?;
/// approx::assert_relative_eq!(total[..], [0.5, 0.125, 0.1875, 0.125, 0.0625][..]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn compose<C: Float>(f: &[C], g: &[C], n: usize) -> Result<Vec<C>, Error> {
    fill(n, |context, out| context.compose(f, g, out))
}

/// The first `n` terms of the g with f(g) = x, at the cost of about three [compositions](compose).
///
/// # Errors
/// [`Error::NonZeroConstant`], [`Error::ZeroLinear`] and the [common ones](crate#errors).
///
/// ```
/// let catalan = powser::revert(&[0.0, 1.0, -1.0], 6)?;
/// approx::assert_relative_eq!(catalan[..], [0.0, 1.0, 1.0, 2.0, 5.0, 14.0][..]);
/// # Ok::<(), powser::Error>(())
/// ```
pub fn revert<C: Float>(f: &[C], n: usize) -> Result<Vec<C>, Error> {
    fill(n, |context, out| context.revert(f, out))
}
