//! Natural numbers as slices of 64-bit limbs, lowest first.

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

/// Divides in place, and gives the remainder.
#[inline]
pub fn divide(a: &mut [u64], divisor: u64) -> u64 {
    a.iter_mut().rev().fold(0, |rest, limb| {
        let low = *limb;
        *limb = ((u128::from(rest) << 64 | u128::from(low)) / u128::from(divisor)) as u64;
        low.wrapping_sub(limb.wrapping_mul(divisor))
    })
}
