//! Loops over the limbs of natural numbers, lowest first, that allocate nothing.

/// a b + c + d, as its low and high words. It cannot overflow.
#[inline(always)]
pub(crate) fn mul_add(a: u64, b: u64, c: u64, d: u64) -> (u64, u64) {
    let sum = u128::from(a) * u128::from(b) + u128::from(c) + u128::from(d);
    (sum as u64, (sum >> 64) as u64)
}

/// Drops the high limbs that are zero.
#[inline]
pub(crate) fn trim(a: &mut Vec<u64>) {
    while a.last() == Some(&0) {
        a.pop();
    }
}

/// a modulo a word that is not zero.
pub(crate) fn remainder(a: impl DoubleEndedIterator<Item = u64>, word: u64) -> u64 {
    let step =
        |rest: u64, limb| ((u128::from(rest) << 64 | u128::from(limb)) % u128::from(word)) as u64;
    a.rev().fold(0, step)
}
