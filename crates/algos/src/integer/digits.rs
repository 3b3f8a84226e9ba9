//! Integers as digits in base B = 2^64, lowest first, each any `i64`.
//!
//! Every integer has one such form, high zeros aside. It needs no sign, dropping low digits rounds
//! to the nearest, and products of digits are a quarter the size of those of unsigned limbs.
//! Sums are taken modulo B to the length of the slice that they change.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use transform::memory::zeros;

use crate::Error;
use crate::blocks::{head, tail};

/// Without its high zeros.
pub fn trimmed(a: &[i64]) -> &[i64] {
    &a[..a.iter().rposition(|&digit| digit != 0).map_or(0, |top| top + 1)]
}

/// Whether a < 0.
pub fn is_negative(a: &[i64]) -> bool {
    trimmed(a).last().is_some_and(|&top| top < 0)
}

pub(super) fn compare(a: &[i64], b: &[i64]) -> Ordering {
    let digit = |number: &[i64], i: usize| number.get(i).copied().unwrap_or(0);
    let orders = (0..a.len().max(b.len())).rev().map(|i| digit(a, i).cmp(&digit(b, i)));
    orders.into_iter().find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

/// The bits in |a|, give or take one.
pub(super) fn bits(a: &[i64]) -> usize {
    let a = trimmed(a);
    let below = a.len().saturating_sub(2);
    let top = a[below..].iter().rev().fold(0.0, |top, &digit| top * 2f64.powi(64) + digit as f64);
    64 * below + (top.abs().log2() + 1.0) as usize
}

/// a modulo B^2.
pub(super) fn low(a: &[i64]) -> i128 {
    head(a, 2).iter().rev().fold(0, |low: i128, &digit| (low << 64).wrapping_add(digit.into()))
}

/// The first `len` digits.
pub(super) fn padded(a: &[i64], len: usize) -> Result<Vec<i64>, Error> {
    shifted(a, 0, len)
}

/// The first `len` digits of a B^`shift`, rounded.
pub(super) fn shifted(a: &[i64], shift: isize, len: usize) -> Result<Vec<i64>, Error> {
    let mut digits = zeros(len)?;
    let (a, first) = (tail(a, (-shift).max(0) as usize), len.min(shift.max(0) as usize));
    let a = head(a, len - first);
    digits[first..first + a.len()].copy_from_slice(a);
    Ok(digits)
}

/// a += `value`, which is below 2^127 - 2^64 in size.
pub(super) fn add_word(a: &mut [i64], mut value: i128) {
    for digit in a {
        if value == 0 {
            break;
        }
        let sum = value.wrapping_add(offset(*digit));
        (*digit, value) = (sum as i64 ^ i64::MIN, sum >> 64);
    }
}

/// With half of B added to each digit, the carries are those of unsigned words.
#[inline(always)]
fn offset(digit: i64) -> i128 {
    ((digit ^ i64::MIN) as u64).into()
}

#[inline(always)]
fn add_terms(a: &mut [i64], b: &[i64], term: impl Fn(i128) -> i128) {
    let (shared, rest) = a.split_at_mut(b.len().min(a.len()));
    let mut carry = 0_i128;
    for (digit, &other) in shared.iter_mut().zip(b) {
        let sum = term(other.into()).wrapping_add(offset(*digit)).wrapping_add(carry);
        (*digit, carry) = (sum as i64 ^ i64::MIN, sum >> 64);
    }
    add_word(rest, carry);
}

/// a += b.
pub(super) fn add(a: &mut [i64], b: &[i64]) {
    add_terms(a, b, |digit| digit);
}

/// a -= b.
pub(super) fn subtract(a: &mut [i64], b: &[i64]) {
    add_terms(a, b, i128::wrapping_neg);
}

/// a += `factor` b.
pub(super) fn add_multiple(a: &mut [i64], b: &[i64], factor: i64) {
    add_terms(a, b, |digit| digit.wrapping_mul(factor.into()));
}

/// a 2^`bits`, for `bits` < 64.
pub(super) fn scaled(a: &[i64], bits: usize) -> Result<Vec<i64>, Error> {
    let mut digits = zeros(a.len() + 1)?;
    add_terms(&mut digits, a, |digit| digit << (bits % 64));
    Ok(digits)
}

/// a B^`shift` / d, within 2, by `num_bigint`: for a short quotient or a short divisor.
pub(super) fn long_quotient(a: &[i64], shift: usize, d: &[i64]) -> Result<Vec<i64>, Error> {
    let len = (a.len() + shift).saturating_sub(d.len()) + 2;
    let dropped = d.len().saturating_sub(len + 1);
    let a = shifted(a, shift as isize - dropped as isize, len + d.len() - dropped)?;
    padded(&from_integer(&(into_integer(a) / into_integer(d[dropped..].to_vec())))?, len)
}

/// The digits of the number with these unsigned limbs, or of minus that.
pub fn from_limbs(
    limbs: impl ExactSizeIterator<Item = u64>,
    negative: bool,
) -> Result<Vec<i64>, Error> {
    let len = limbs.len();
    let mut digits = zeros(len + 1)?;
    // -a is !a + 1, where the ones go on for ever.
    let (flip, mut carry) = (-i64::from(negative), negative);
    for (digit, limb) in digits.iter_mut().zip(limbs) {
        let sum = u128::from(limb ^ flip as u64) + (1 << 63) + u128::from(carry);
        (*digit, carry) = (sum as i64 ^ i64::MIN, sum >> 64 != 0);
    }
    digits[len] = flip + i64::from(carry);
    digits.truncate(trimmed(&digits).len());
    Ok(digits)
}

/// The digits of a number in two's complement, whose last limb is only its sign.
pub fn from_twos_complement(limbs: Vec<u64>) -> Vec<i64> {
    let (mut digits, mut carry) = (bytemuck::cast_vec::<_, i64>(limbs), 0);
    for digit in &mut digits {
        let sum = u128::from(*digit as u64) + (1 << 63) + carry;
        (*digit, carry) = (sum as i64 ^ i64::MIN, sum >> 64);
    }
    digits
}

/// The unsigned limbs of |a|, without high zeros.
pub fn into_limbs(mut a: Vec<i64>) -> Vec<u64> {
    a.truncate(trimmed(&a).len());
    let (sign, mut borrow) = (-i128::from(is_negative(&a)), 0);
    for digit in &mut a {
        let sum = (i128::from(*digit) ^ sign).wrapping_sub(sign).wrapping_add(borrow);
        (*digit, borrow) = (sum as i64, sum >> 64);
    }
    a.truncate(trimmed(&a).len());
    bytemuck::cast_vec(a)
}

/// The digits of `a`.
pub fn from_integer(a: &BigInt) -> Result<Vec<i64>, Error> {
    from_limbs(a.iter_u64_digits(), a.sign() == Sign::Minus)
}

/// The integer with these digits.
pub fn into_integer(a: Vec<i64>) -> BigInt {
    let sign = if is_negative(&a) { Sign::Minus } else { Sign::Plus };
    integer_of_limbs(sign, &into_limbs(a))
}

/// The integer with this sign and these unsigned limbs. One limb takes no allocation.
pub fn integer_of_limbs(sign: Sign, limbs: &[u64]) -> BigInt {
    match trimmed(bytemuck::cast_slice(limbs)) {
        [] => BigInt::ZERO,
        [_] => BigInt::from_biguint(sign, limbs[0].into()),
        _ if cfg!(target_endian = "little") => {
            BigInt::from_slice(sign, bytemuck::cast_slice(limbs))
        }
        _ => {
            let halves = limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]);
            BigInt::new(sign, halves.collect())
        }
    }
}
