//! Integers as digits in base B = 2^64, lowest first, each any `i64`.
//!
//! Every integer has one such form, high zeros aside. It needs no sign, dropping low digits rounds
//! to the nearest, and products of digits are a quarter the size of those of unsigned limbs.
//! Sums are taken modulo B to the length of the slice that they change.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use transform::Level;
use transform::integer::{absorb, add_word};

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

/// Replaces each digit of `a` by the low word of `split(digit, digit of b)`, and carries the high
/// word, which is small, to the next. Then flips the bits that `flip` has. Returns the last carry.
#[inline(always)]
fn map_digits(
    a: &mut [i64],
    b: Option<&[i64]>,
    flip: i64,
    split: impl Fn(i64, i64) -> (i64, i64),
) -> i64 {
    const TILE: usize = 256;
    let (mut highs, mut carry) = ([0; TILE], 0);
    Level::best().vectorize(
        #[inline(always)]
        || {
            for (tile, first) in a.chunks_mut(TILE).zip((0..).step_by(TILE)) {
                let others = b.map_or(&[0; TILE][..], |b| tail(b, first));
                for ((digit, high), &other) in tile.iter_mut().zip(&mut highs).zip(others) {
                    (*digit, *high) = split(*digit, other);
                }
                carry = absorb(tile, &highs, carry);
                tile.iter_mut().for_each(|digit| *digit ^= flip);
            }
        },
    );
    carry
}

#[inline(always)]
fn combine(a: &mut [i64], b: &[i64], split: impl Fn(i64, i64) -> (i64, i64)) {
    let (shared, rest) = a.split_at_mut(b.len().min(a.len()));
    add_word(rest, map_digits(shared, Some(b), 0, split).into());
}

/// a += b.
pub(super) fn add(a: &mut [i64], b: &[i64]) {
    combine(a, b, |x, y| (x.wrapping_add(y), i64::from(x.wrapping_add(y) < x) + (y >> 63)));
}

/// a -= b.
pub(super) fn subtract(a: &mut [i64], b: &[i64]) {
    combine(a, b, |x, y| (x.wrapping_sub(y), -i64::from(x.wrapping_sub(y) > x) - (y >> 63)));
}

/// a += `factor` b.
pub(super) fn add_multiple(a: &mut [i64], b: &[i64], factor: i64) {
    let (shared, rest) = a.split_at_mut(b.len().min(a.len()));
    let mut carry = 0_i128;
    for (digit, &other) in shared.iter_mut().zip(b) {
        // With half of B added to each digit, the carries are those of unsigned words.
        let own = i128::from((*digit ^ i64::MIN) as u64);
        let sum = (i128::from(other) * i128::from(factor)).wrapping_add(own).wrapping_add(carry);
        (*digit, carry) = (sum as i64 ^ i64::MIN, sum >> 64);
    }
    add_word(rest, carry);
}

/// a *= 2^`bits`, for `bits` < 64.
pub(super) fn scale(a: &mut [i64], bits: usize) {
    let bits = bits % 64;
    map_digits(a, None, 0, |x, _| (x << bits, (x >> 1 >> (63 - bits)) - (x << bits >> 63)));
}

/// From the limbs of a number in two's complement, the last only its sign, to its digits or to
/// those of minus it.
pub fn from_twos_complement(a: &mut [i64], negate: bool) {
    if negate {
        map_digits(a, None, 0, |x, _| (x.wrapping_neg(), -i64::from(x as u64 > 1 << 63)));
    } else {
        map_digits(a, None, 0, |x, _| (x, i64::from(x < 0)));
    }
}

/// From the digits of a number, which is `negative` or not, to the unsigned limbs of its magnitude.
pub(super) fn to_magnitude(a: &mut [i64], negative: bool) {
    // Less half of B, a limb carries as a digit does.
    if negative {
        map_digits(a, None, i64::MIN, |x, _| (x.wrapping_neg() ^ i64::MIN, -i64::from(x > 0)));
    } else {
        map_digits(a, None, i64::MIN, |x, _| (x ^ i64::MIN, x >> 63));
    }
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
