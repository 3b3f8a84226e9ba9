//! Natural numbers as slices of 64-bit limbs, lowest first.

use std::hint::select_unpredictable;

use algos::integer::digits::integer_of_limbs;
use num_bigint::Sign;

/// The limbs in each factor from which `num_bigint` beats the schoolbook product.
const LONG: usize = 100;

/// The position of the highest set bit, counted from 1; 0 for zero.
#[inline]
pub fn bit_len(a: &[u64]) -> usize {
    let top = a.iter().rposition(|&limb| limb != 0);
    top.map_or(0, |top| 64 * (top + 1) - a[top].leading_zeros() as usize)
}

/// The zero bits below the lowest set one, of a number that is not zero.
#[inline]
pub fn trailing_zeros(a: &[u64]) -> usize {
    let low = a.iter().position(|&limb| limb != 0);
    low.map_or(0, |low| 64 * low + a[low].trailing_zeros() as usize)
}

/// The limbs of a 2^`shift`, rounded down, from the lowest on without end.
#[inline]
pub fn shifted(a: &[u64], shift: i64) -> impl FnMut() -> u64 {
    let limb = |index: i64| usize::try_from(index).ok().and_then(|index| a.get(index));
    let limb = move |index| limb(index).copied().unwrap_or(0);
    let (mut index, bits) = (-shift >> 6, -shift & 63);
    let mut low = limb(index);
    move || {
        index += 1;
        let high = limb(index);
        let pair = u128::from(high) << 64 | u128::from(std::mem::replace(&mut low, high));
        (pair >> bits) as u64
    }
}

/// Fills `top` with the leading bits of a, whose last limb is not 0. It has no more limbs than a.
#[inline(always)]
pub fn take_top(a: &[u64], top: &mut [u64]) {
    let (below, a) = a.split_at(a.len() - top.len());
    let zeros = a.last().map_or(0, |last| last.leading_zeros() % 64);
    let mut low = below.last().copied().unwrap_or(0);
    for (limb, &high) in top.iter_mut().zip(a) {
        (*limb, low) = (high << zeros | low >> 1 >> (63 - zeros), high);
    }
}

/// Adds a 2^`shift`, rounded down, to a sum in two's complement, or subtracts it.
#[inline]
pub fn add_shifted(sum: &mut [u64], a: &[u64], shift: i64, subtract: bool) {
    let (mut next, flip) = (shifted(a, shift), u64::from(subtract).wrapping_neg());
    let mut carry = u128::from(subtract);
    for limb in sum {
        carry += u128::from(*limb) + u128::from(next() ^ flip);
        (*limb, carry) = (carry as u64, carry >> 64);
    }
}

/// Replaces a number in two's complement by its magnitude, and says whether it was negative.
#[inline]
pub fn take_sign(a: &mut [u64]) -> bool {
    let negative = a.last().is_some_and(|&top| top >> 63 == 1);
    let (flip, mut carry) = (u64::from(negative).wrapping_neg(), negative);
    for limb in a {
        (*limb, carry) = (*limb ^ flip).overflowing_add(carry.into());
    }
    negative
}

/// Writes a b to `out`, which has as many limbs as both together. Neither is empty.
#[inline]
pub fn multiply(a: &[u64], b: &[u64], out: &mut [u64]) {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.len() >= LONG {
        return multiply_long(a, b, out);
    }
    let mut carry = 0;
    for (limb, &other) in out.iter_mut().zip(long) {
        carry += u128::from(short[0]) * u128::from(other);
        (*limb, carry) = (carry as u64, carry >> 64);
    }
    out[long.len()] = carry as u64;
    for (row, &factor) in short.iter().enumerate().skip(1) {
        let mut carry = 0;
        for (limb, &other) in out[row..].iter_mut().zip(long) {
            carry += u128::from(factor) * u128::from(other) + u128::from(*limb);
            (*limb, carry) = (carry as u64, carry >> 64);
        }
        out[row + long.len()] = carry as u64;
    }
}

#[cold]
fn multiply_long(a: &[u64], b: &[u64], out: &mut [u64]) {
    let product = integer_of_limbs(Sign::Plus, a) * integer_of_limbs(Sign::Plus, b);
    let mut limbs = product.iter_u64_digits();
    out.fill_with(|| limbs.next().unwrap_or(0));
}

/// Writes the whole and the fractional part of a / `divisor`, and gives the remainder. The divisor's
/// top bit is set. Each limb takes two products, by Möller and Granlund's reciprocal.
#[inline]
pub fn divide(a: &[u64], divisor: u64, whole: &mut [u64], fraction: &mut [u64]) -> u64 {
    let pair = |high: u64, low: u64| u128::from(high) << 64 | u128::from(low);
    let reciprocal = u128::from((pair(!divisor, u64::MAX) / u128::from(divisor)) as u64);
    let step = |high: u64, (limb, low): (&mut u64, u64)| {
        let estimate = (reciprocal * u128::from(high)).wrapping_add(pair(high, low));
        let digit = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = low.wrapping_sub(digit.wrapping_mul(divisor));
        // This goes either way at random, and the second correction is rare.
        let corrected = (digit.wrapping_sub(1), rest.wrapping_add(divisor));
        let (digit, rest) = select_unpredictable(rest > estimate as u64, corrected, (digit, rest));
        *limb = digit + u64::from(rest >= divisor);
        rest.min(rest.wrapping_sub(divisor))
    };
    let rest = whole.iter_mut().zip(a.iter().copied()).rev().fold(0, step);
    fraction.iter_mut().rev().map(|limb| (limb, 0)).fold(rest, step)
}
