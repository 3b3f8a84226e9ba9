//! Huge integers: products, quotients and square roots, exactly.
//!
//! Integers are [`BigInt`]s. A [`Context`] also takes slices of 64-bit limbs, so that any other type
//! fits, chooses the number of threads, and converts to and from decimal. Short operands go to
//! `num_bigint` and pay for no set-up. M(n) is the time of a product of two integers of n bits,
//! O(n log n).
//!
//! Every function can fail with [`Error::OutOfMemory`].
//!
//! ```
//! use powser::num_bigint::BigInt;
//!
//! let mersenne = (BigInt::from(1) << 86_243) - 1;
//! let square = powser::integer::mul(&mersenne, &mersenne)?;
//! assert_eq!(powser::integer::sqrtrem(&(square + 5))?, (mersenne, 5.into()));
//! # Ok::<(), powser::Error>(())
//! ```

pub(crate) mod arithmetic;
mod context;
mod decimal;
pub(crate) mod factors;
pub(crate) mod gcd;
pub(crate) mod root;
pub(crate) mod words;

use num_bigint::BigInt;

pub use self::context::Context;
use crate::Error;

/// Runs `operation` in this thread's kept context.
pub(crate) fn call<T>(
    operation: impl FnOnce(&mut Context) -> Result<T, Error>,
) -> Result<T, Error> {
    crate::runtime::kept::with(0, || Ok(Context::new()), Context::memory_bytes, operation)
}

/// a b, in M(n). If one factor has only t bits, it costs O(n log t).
///
/// # Errors
/// Only the [common one](self).
pub fn mul(a: &BigInt, b: &BigInt) -> Result<BigInt, Error> {
    call(|context| context.mul(a, b))
}

/// The quotient a / b, rounded down, and the remainder, which has the sign of b. For 2n bits by n,
/// it costs 13/6 M(n).
///
/// # Errors
/// [`Error::ZeroDivisor`].
///
/// ```
/// assert_eq!(powser::integer::divrem(&(-7).into(), &2.into())?, ((-4).into(), 1.into()));
/// # Ok::<(), powser::Error>(())
/// ```
pub fn divrem(a: &BigInt, b: &BigInt) -> Result<(BigInt, BigInt), Error> {
    call(|context| context.divrem(a, b))
}

/// The square root g of a, rounded down, and the remainder a - g^2. For a root of n bits, it costs
/// 5/3 M(n).
///
/// # Errors
/// [`Error::NegativeRadicand`].
pub fn sqrtrem(a: &BigInt) -> Result<(BigInt, BigInt), Error> {
    call(|context| context.sqrtrem(a))
}

/// The square root of a in decimal, cut after `places` digits past the point, in O(M(n) log n).
///
/// # Errors
/// [`Error::NegativeRadicand`].
///
/// ```
/// assert_eq!(powser::integer::sqrt_digits(&2.into(), 7)?, "1.4142135");
/// # Ok::<(), powser::Error>(())
/// ```
pub fn sqrt_digits(a: &BigInt, places: usize) -> Result<String, Error> {
    call(|context| context.sqrt_digits(a, places))
}
