//! Loops over the limbs of natural numbers, lowest first, that allocate nothing.

/// The bits of a word up to which a [`remainder`] by it is quick.
pub(crate) const QUICK_BITS: u64 = 62;

/// a b + c + d, as its low and high words. It cannot overflow.
#[inline(always)]
pub(crate) fn mul_add(a: u64, b: u64, c: u64, d: u64) -> (u64, u64) {
    let sum = u128::from(a) * u128::from(b) + u128::from(c) + u128::from(d);
    (sum as u64, (sum >> 64) as u64)
}

/// The greatest common divisor. Two divisions bring words of unlike sizes together at once.
#[inline]
pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    let (larger, smaller) = (a.max(b), a.min(b));
    if smaller <= 1 {
        return if smaller == 0 { larger } else { 1 };
    }
    match larger % smaller {
        0 => smaller,
        rest => num_integer::gcd(rest, smaller % rest),
    }
}

/// Drops the high limbs that are zero.
#[inline]
pub(crate) fn trim(a: &mut Vec<u64>) {
    while a.last() == Some(&0) {
        a.pop();
    }
}

/// a modulo a word that is not zero.
#[inline]
pub(crate) fn remainder(
    a: impl DoubleEndedIterator<Item = u64> + ExactSizeIterator,
    word: u64,
) -> u64 {
    let mut limbs = a.rev();
    if limbs.len() <= 1 {
        return limbs.next().map_or(0, |limb| limb % word);
    }
    let step = |rest: u64, limb: u64| {
        ((u128::from(rest) << 64 | u128::from(limb)) % u128::from(word)) as u64
    };
    if limbs.len() < 12 || word >> QUICK_BITS > 0 {
        return limbs.fold(0, step);
    }
    // A division is slow, so two limbs at a time are folded into two words, by powers of 2^64.
    let first = step(1 % word, 0);
    let second = step(first, 0);
    let [first, second, third] = [first, second, step(second, 0)].map(u128::from);
    let mut sum = if limbs.len() % 2 == 1 { limbs.next().unwrap_or(0).into() } else { 0_u128 };
    while let (Some(high), Some(low)) = (limbs.next(), limbs.next()) {
        let fresh = u128::from(high) * first + u128::from(low);
        sum = (sum >> 64) * third + u128::from(sum as u64) * second + fresh;
    }
    (sum % u128::from(word)) as u64
}

/// Multiplies a by a word that is not zero.
#[inline]
pub(crate) fn scale(a: &mut Vec<u64>, word: u64) {
    let mut carry = 0;
    for limb in a.iter_mut() {
        (*limb, carry) = mul_add(*limb, word, carry, 0);
    }
    if carry > 0 {
        a.push(carry);
    }
}

/// Divides a by a word that is not zero, and gives the remainder.
#[inline]
pub(crate) fn divide(a: &mut Vec<u64>, word: u64) -> u64 {
    if let [limb] = &mut a[..]
        && *limb >= word
    {
        let rest = *limb % word;
        *limb /= word;
        return rest;
    }
    let mut rest = 0;
    for limb in a.iter_mut().rev() {
        let quotient = match rest {
            0 => *limb / word,
            _ => ((u128::from(rest) << 64 | u128::from(*limb)) / u128::from(word)) as u64,
        };
        (*limb, rest) = (quotient, limb.wrapping_sub(quotient.wrapping_mul(word)));
    }
    trim(a);
    rest
}

/// Adds `word` times b to a sum that has room for the result.
#[inline(always)]
pub(crate) fn add_multiple(sum: &mut [u64], word: u64, b: impl ExactSizeIterator<Item = u64>) {
    let ((low, high), mut carry) = (sum.split_at_mut(b.len()), 0);
    for (limb, factor) in low.iter_mut().zip(b) {
        (*limb, carry) = mul_add(word, factor, *limb, carry);
    }
    for limb in high {
        let overflow;
        (*limb, overflow) = limb.overflowing_add(carry);
        carry = 1;
        if !overflow {
            break;
        }
    }
}

/// Takes b from an a that is at least as large.
#[inline]
pub(crate) fn subtract(a: &mut [u64], b: &[u64]) {
    let mut borrow = false;
    for (k, limb) in a.iter_mut().enumerate() {
        if k >= b.len() && !borrow {
            break;
        }
        let (difference, first) = limb.overflowing_sub(b.get(k).copied().unwrap_or(0));
        let (difference, second) = difference.overflowing_sub(borrow.into());
        (*limb, borrow) = (difference, first || second);
    }
}
