//! Decimal digits, by halving: O(M(n) log n).
//!
//! A power of ten is a power of five and a shift, and the power of five is nearly a third shorter.

use std::fmt::Write;

use num_bigint::{BigInt, Sign};

use super::arithmetic::{DigitEngine, add_to, admit, copy, divrem, mul, pow, shifted, sqrtrem};
use crate::Error;
use crate::runtime::limits::check_memory;

/// So many digits are left to `num_bigint`.
const SHORT: usize = 1500;

/// The decimal digits that a limb always holds.
pub(super) const LIMB_DIGITS: usize = 19;

/// Each number of digits e at which `len` digits are split, with 5^e, from the least.
fn splits(engine: &DigitEngine, len: usize) -> Result<Vec<(usize, BigInt)>, Error> {
    let levels = len.div_ceil(SHORT).next_power_of_two().ilog2();
    let mut splits: Vec<(usize, BigInt)> = Vec::new();
    for level in 0..levels {
        let digits = len.div_ceil(1 << levels) << level;
        let power = match splits.last() {
            Some((_, half)) => mul(engine, half, half)?,
            None => pow(engine, &5.into(), digits as u64)?,
        };
        splits.push((digits, power));
    }
    Ok(splits)
}

/// Appends a >= 0, which has at most `len` digits, in exactly so many.
fn write(
    engine: &DigitEngine,
    a: BigInt,
    len: usize,
    splits: &[(usize, BigInt)],
    text: &mut String,
) -> Result<(), Error> {
    let Some(((digits, power), shorter)) = splits.split_last() else {
        write!(text, "{a:0len$}").expect("a string takes any text");
        return Ok(engine.poll_before(len)?);
    };
    if len <= *digits {
        return write(engine, a, len, shorter, text);
    }
    let top = copy(&a)? >> digits;
    let (high, rest) = divrem(engine, &top, power)?;
    let low = a - shifted(top - rest, *digits as u64)?;
    write(engine, high, len - digits, shorter, text)?;
    write(engine, low, *digits, shorter, text)
}

/// The digits of a >= 0, at least `least` of them, with room for a sign or a point.
fn digits(engine: &DigitEngine, a: BigInt, least: usize) -> Result<String, Error> {
    // One too many at worst, even if the product is rounded down.
    let len = ((a.bits() as f64 * std::f64::consts::LOG10_2 + 1.01) as usize).max(least);
    admit(engine, 2 * len / LIMB_DIGITS, 3 * len / LIMB_DIGITS)?;
    let mut text = String::new();
    text.try_reserve_exact(len + 1).map_err(|_| Error::OutOfMemory { bytes: len })?;
    write(engine, a, len, &splits(engine, len)?, &mut text)?;
    let zeros = text.bytes().take(len - least).take_while(|&digit| digit == b'0').count();
    text.drain(..zeros);
    Ok(text)
}

pub(super) fn to_decimal(engine: &DigitEngine, a: &BigInt) -> Result<String, Error> {
    if a.bits() < 3 * SHORT as u64 {
        check_memory(a.bits() as usize)?;
        return Ok(a.to_string());
    }
    let mut text = digits(engine, BigInt::from(copy(a)?.into_parts().1), 1)?;
    if a.sign() == Sign::Minus {
        text.insert(0, '-');
    }
    Ok(text)
}

/// For a >= 0.
pub(super) fn sqrt_digits(
    engine: &DigitEngine,
    a: &BigInt,
    places: usize,
) -> Result<String, Error> {
    let limbs = places / LIMB_DIGITS;
    admit(engine, 4 * limbs, 4 * limbs)?;
    let scaled =
        shifted(mul(engine, a, &pow(engine, &25.into(), places as u64)?)?, 2 * places as u64)?;
    let (root, _) = sqrtrem(engine, &scaled)?;
    drop(scaled);
    let mut text = digits(engine, root, places + 1)?;
    if places > 0 {
        text.insert(text.len() - places, '.');
    }
    Ok(text)
}

fn read(engine: &DigitEngine, text: &[u8], splits: &[(usize, BigInt)]) -> Result<BigInt, Error> {
    let Some(((digits, power), shorter)) = splits.split_last() else {
        engine.poll_before(text.len())?;
        check_memory(text.len())?;
        return Ok(BigInt::parse_bytes(text, 10).unwrap_or_default());
    };
    let (high, low) = text.split_at(text.len().saturating_sub(*digits));
    let mut sum = shifted(mul(engine, &read(engine, high, shorter)?, power)?, *digits as u64)?;
    add_to(engine, &mut sum, read(engine, low, shorter)?)?;
    Ok(sum)
}

pub(super) fn parse_decimal(engine: &DigitEngine, text: &str) -> Result<BigInt, Error> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text).as_bytes();
    let wrong = digits.iter().position(|digit| !digit.is_ascii_digit());
    if let Some(offset) = wrong.or(digits.is_empty().then_some(0)) {
        return Err(Error::NotDecimal { offset: offset + text.len() - digits.len() });
    }
    let magnitude = read(engine, digits, &splits(engine, digits.len())?)?;
    Ok(if text.starts_with('-') { -magnitude } else { magnitude })
}
