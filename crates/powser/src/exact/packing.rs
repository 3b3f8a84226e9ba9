//! Kronecker's substitution: a series as one integer, with a fixed number of bits for each term.

use algos::integer::Number;
use algos::integer::digits::{from_twos_complement, integer_of_limbs};
use num_bigint::{BigInt, Sign};
use transform::memory::zeros;

use super::terms::try_collected;
use crate::Error;
use crate::integer::arithmetic::DigitEngine;
use crate::runtime::limits::check_memory;

/// The digits of 2^`offset` times the sum of term k times 2^(`width` k), or of minus that. Each
/// term has fewer than `width` bits.
pub(super) fn pack<'a, 'c>(
    engine: &'c DigitEngine,
    terms: impl ExactSizeIterator<Item = &'a BigInt>,
    width: usize,
    offset: usize,
    negate: bool,
) -> Result<Number<'c>, Error> {
    let mut digits = engine.zeros((offset + terms.len() * width) / 64 + 2)?;
    let limbs: &mut [u64] = bytemuck::cast_slice_mut(&mut digits);
    // After a negative sum so far, a slot holds one less than its term, in two's complement.
    let (mut borrow, mut end) = (false, offset);
    for term in terms {
        let negative =
            if term.bits() == 0 { borrow } else { (term.sign() == Sign::Minus) != negate };
        // -t is !(t - 1), -t - 1 is !t, and 0 - 1 is !0.
        let (flip, mut less) = (u64::from(negative).wrapping_neg(), negative != borrow);
        let mut magnitude = term.iter_u64_digits();
        for first in (0..width).step_by(64) {
            let limb;
            (limb, less) = magnitude.next().unwrap_or(0).overflowing_sub(less.into());
            let (bits, at) = ((limb ^ flip) & mask(width - first), end + first);
            let wide = u128::from(bits) << (at % 64);
            limbs[at / 64] |= wide as u64;
            limbs[at / 64 + 1] |= (wide >> 64) as u64;
        }
        (borrow, end) = (negative, end + width);
    }
    if borrow {
        limbs[end / 64] |= u64::MAX << (end % 64);
        limbs[end / 64 + 1..].fill(u64::MAX);
    }
    from_twos_complement(&mut digits, false);
    Ok(digits)
}

/// The low `bits` bits, or all 64.
fn mask(bits: usize) -> u64 {
    u64::MAX >> 64_usize.saturating_sub(bits)
}

/// Undoes [`pack`] for these slots. Each term is at most 2^(`width` - 1) in size.
pub(super) fn unpack(
    mut digits: Number<'_>,
    width: usize,
    slots: impl ExactSizeIterator<Item = usize>,
    negate: bool,
) -> Result<Vec<BigInt>, Error> {
    let (sign, limbs) = digits.make_limbs();
    let negate = negate != (sign == Sign::Minus);
    let limb = |index: usize| u128::from(limbs.get(index).copied().unwrap_or(0));
    let word_at = |bit: usize| ((limb(bit / 64) | limb(bit / 64 + 1) << 64) >> (bit % 64)) as u64;
    let is_set_below = |bit: usize| bit > 0 && word_at(bit - 1) % 2 == 1;
    let mut magnitude: Vec<u64> = zeros(width.div_ceil(64))?;
    try_collected(slots.map(|slot| {
        // A slot whose top bit is set is negative, and has borrowed one from the next.
        let (start, negative) = (slot * width, is_set_below((slot + 1) * width));
        let (flip, mut more) =
            (u64::from(negative).wrapping_neg(), negative != is_set_below(start));
        for (limb, first) in magnitude.iter_mut().zip((0..).step_by(64)) {
            let bits = (word_at(start + first) ^ flip) & mask(width - first);
            (*limb, more) = bits.overflowing_add(more.into());
        }
        check_memory(8 * magnitude.len())?;
        Ok(integer_of_limbs(if negative == negate { Sign::Plus } else { Sign::Minus }, &magnitude))
    }))
}
