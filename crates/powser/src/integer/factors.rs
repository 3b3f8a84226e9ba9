//! Multiplying and cancelling in place, as denominators call for.
//!
//! Most such factors are 1, a word, or mostly a power of two, and then cost accordingly.

use std::mem::take;

use num_bigint::BigInt;

use super::arithmetic::{DigitEngine, copy, divrem, limbs, mul, shifted};
use super::gcd::gcd;
use super::words;
use crate::Error;
use crate::runtime::limits::check_memory;

/// Whether a is 1 or -1.
#[inline]
pub(crate) fn is_unit(a: &BigInt) -> bool {
    word(a) == Some(1)
}

/// The size of a, if that fits a word.
#[inline]
pub(crate) fn word(a: &BigInt) -> Option<u64> {
    let mut limbs = a.iter_u64_digits();
    (limbs.len() <= 1).then(|| limbs.next().unwrap_or(0))
}

/// The integer of this value. One that fits a word takes no allocation.
#[inline]
pub(crate) fn of_double_word(value: i128) -> BigInt {
    i64::try_from(value).map_or_else(|_| value.into(), Into::into)
}

/// a b.
#[inline]
pub(crate) fn times(engine: &DigitEngine, a: &BigInt, b: &BigInt) -> Result<BigInt, Error> {
    match word(a).zip(word(b)).and_then(|(x, y)| x.checked_mul(y)) {
        Some(size) => Ok(BigInt::from_biguint(a.sign() * b.sign(), size.into())),
        None => long_product(engine, a, b),
    }
}

fn long_product(engine: &DigitEngine, a: &BigInt, b: &BigInt) -> Result<BigInt, Error> {
    let [x, y] = [a, b].map(|factor| factor.trailing_zeros().unwrap_or(0));
    if x.max(y) < 256 || limbs(a).min(limbs(b)) <= 1 {
        return mul(engine, a, b);
    }
    shifted(mul(engine, &(copy(a)? >> x), &(copy(b)? >> y))?, x + y)
}

/// Multiplies a by a positive factor.
#[inline]
pub(crate) fn multiply(engine: &DigitEngine, a: &mut BigInt, factor: &BigInt) -> Result<(), Error> {
    if !is_unit(factor) {
        *a = times(engine, a, factor)?;
    }
    Ok(())
}

/// Divides a by a positive number that divides it.
#[inline]
pub(crate) fn divide(engine: &DigitEngine, a: &mut BigInt, divisor: &BigInt) -> Result<(), Error> {
    match (word(a), word(divisor)) {
        (_, Some(1)) | (Some(0), _) => {}
        (Some(size), Some(divisor)) => *a = BigInt::from_biguint(a.sign(), (size / divisor).into()),
        (_, Some(divisor)) if !divisor.is_power_of_two() => *a = take(a) / divisor,
        _ => {
            let twos = divisor.trailing_zeros().unwrap_or(0);
            check_memory(8 * limbs(a))?;
            *a >>= twos;
            if twos + 1 < divisor.bits() {
                *a = divrem(engine, a, &(copy(divisor)? >> twos))?.0;
            }
        }
    }
    Ok(())
}

/// Divides a, and b which is positive, by their greatest common divisor, and gives that.
#[inline]
pub(crate) fn cancel(
    engine: &DigitEngine,
    a: &mut BigInt,
    b: &mut BigInt,
) -> Result<BigInt, Error> {
    match (word(a), word(b)) {
        (Some(1), _) | (_, Some(1)) => Ok(BigInt::ONE),
        (Some(x), Some(y)) => {
            let common = words::gcd(x, y);
            if common > 1 {
                (*a, *b) =
                    (BigInt::from_biguint(a.sign(), (x / common).into()), (y / common).into());
            }
            Ok(common.into())
        }
        _ => cancel_long(engine, a, b),
    }
}

fn cancel_long(engine: &DigitEngine, a: &mut BigInt, b: &mut BigInt) -> Result<BigInt, Error> {
    let common = gcd(engine, a, b)?;
    divide(engine, a, &common)?;
    divide(engine, b, &common)?;
    Ok(common)
}

/// Divides `stock` by as much of a positive `need` as it has, and gives the rest of the need.
#[inline]
pub(crate) fn draw(
    engine: &DigitEngine,
    stock: &mut BigInt,
    need: &BigInt,
) -> Result<BigInt, Error> {
    let mut rest = copy(need)?;
    cancel(engine, stock, &mut rest)?;
    Ok(rest)
}

/// The product of all the factors.
pub(crate) fn product(engine: &DigitEngine, factors: &[BigInt]) -> Result<BigInt, Error> {
    engine.poll_before(1)?;
    match factors {
        [] => Ok(BigInt::ONE),
        [factor] => copy(factor),
        _ => {
            let (low, high) = factors.split_at(factors.len() / 2);
            times(engine, &product(engine, low)?, &product(engine, high)?)
        }
    }
}
