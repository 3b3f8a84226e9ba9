//! Signed machine words, as coefficients and as digits.

use crate::{Level, Ring};

/// `i64` with wrapping arithmetic, which is exact for every result that fits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Words;

/// Adds each of `highs` to the next digit, and `carry` to the first. Returns the carry past the last.
///
/// Unless a sum overflows, which is rare, no digit waits for another and the loop is vectorised.
#[inline(always)]
pub fn absorb(digits: &mut [i64], highs: &[i64], mut carry: i64) -> i64 {
    let overflow = |a: i64, b: i64| (a ^ a.wrapping_add(b)) & (b ^ a.wrapping_add(b));
    let Some((first, rest)) = digits.split_first_mut() else { return carry };
    let pairs = rest.iter().zip(highs);
    if pairs.fold(overflow(*first, carry), |any, (&a, &b)| any | overflow(a, b)) >= 0 {
        *first += carry;
        rest.iter_mut().zip(highs).for_each(|(digit, &high)| *digit = digit.wrapping_add(high));
        return highs[rest.len()];
    }
    for (digit, &high) in digits.iter_mut().zip(highs) {
        let (sum, overflows) = digit.overflowing_add(carry);
        (*digit, carry) = (sum, high + if overflows { carry.signum() } else { 0 });
    }
    carry
}

/// Adds `value` to these digits, in base 2^64, and returns the carry past the last.
#[inline]
pub fn add_word(digits: &mut [i64], mut value: i128) -> i128 {
    for digit in digits {
        if value == 0 {
            break;
        }
        let sum = value.wrapping_add((*digit).into());
        *digit = sum as i64;
        value = (sum >> 64) + i128::from(*digit < 0);
    }
    value
}

impl Ring for Words {
    type Elem = i64;
    type Points = Self;

    fn points(&self) -> &Self {
        self
    }

    fn integer(&self, n: u64) -> i64 {
        n as i64
    }

    #[inline(always)]
    fn add(&self, a: i64, b: i64) -> i64 {
        a.wrapping_add(b)
    }

    #[inline(always)]
    fn sub(&self, a: i64, b: i64) -> i64 {
        a.wrapping_sub(b)
    }

    #[inline(always)]
    fn mul(&self, a: i64, b: i64) -> i64 {
        a.wrapping_mul(b)
    }

    /// Only the units of the integers.
    fn inv(&self, a: i64) -> Option<i64> {
        matches!(a, 1 | -1).then_some(a)
    }

    fn add_convolution(&self, a: &[i64], b: &[i64], start: usize, sums: &mut [i64]) {
        const TILE: usize = 1 << 10;
        Level::best().vectorize(
            #[inline(always)]
            || {
                for (sums, first) in sums.chunks_mut(TILE).zip((start..).step_by(TILE)) {
                    for i in (first + 1).saturating_sub(b.len())..a.len().min(first + sums.len()) {
                        let terms = &b[first.saturating_sub(i)..];
                        for (sum, &term) in sums[i.saturating_sub(first)..].iter_mut().zip(terms) {
                            *sum = sum.wrapping_add(a[i].wrapping_mul(term));
                        }
                    }
                }
            },
        );
    }
}
