//! Greatest common divisors, by Lehmer's method.
//!
//! That of `num_bigint` takes a pass over the numbers for every few bits. This takes one for a limb.

use algos::integer::digits::integer_of_limbs;
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::Signed;

use super::arithmetic::{DigitEngine, copy, divrem, limbs, shifted};
use super::words::{self, mul_add, remainder, trim};
use crate::Error;
use crate::runtime::limits::check_memory;

/// The greatest common divisor, which is not negative.
pub(crate) fn gcd(engine: &DigitEngine, a: &BigInt, b: &BigInt) -> Result<BigInt, Error> {
    let (a, b) = if limbs(a) >= limbs(b) { (a, b) } else { (b, a) };
    match u64::try_from(b.magnitude()) {
        Ok(0) => return Ok(BigInt::from(copy(a)?.into_parts().1)),
        Ok(word) => return Ok(with_word(a, word).into()),
        Err(_) => check_memory(32 * limbs(b))?,
    }
    if let Ok((x, y)) =
        u128::try_from(a.magnitude()).and_then(|x| Ok((x, b.magnitude().try_into()?)))
    {
        return Ok(of_double_words(x, y).into());
    }
    let twos = [a, b].map(|number| number.trailing_zeros().unwrap_or(0));
    if twos[0].max(twos[1]) >= 64 {
        let odd = gcd(engine, &(copy(a)? >> twos[0]), &(b >> twos[1]))?;
        return shifted(odd, twos[0].min(twos[1]));
    }
    let mut larger = b.abs();
    let mut smaller = divrem(engine, a, &larger)?.1;
    while limbs(&smaller) > 1 {
        (larger, smaller) = shorten(engine, &larger, &smaller)?;
        if smaller.bits() > 0 {
            let rest = divrem(engine, &larger, &smaller)?.1;
            larger = std::mem::replace(&mut smaller, rest);
        }
    }
    gcd(engine, &larger, &smaller)
}

/// For a word that is not zero.
#[inline]
fn with_word(a: &BigInt, word: u64) -> u64 {
    let lowest = a.iter_u64_digits().next().unwrap_or(0);
    let (twos, odd) = ((lowest | word).trailing_zeros(), word >> word.trailing_zeros());
    let common = if odd == 1 { 1 } else { words::gcd(odd, remainder(a.iter_u64_digits(), odd)) };
    common << twos
}

fn of_double_words(mut x: u128, mut y: u128) -> u128 {
    while y > 0 && (x | y) >> 64 > 0 {
        (x, y) = (y, x % y);
    }
    if y == 0 { x } else { words::gcd(x as u64, y as u64).into() }
}

/// Takes Euclid's steps on a >= b for as long as their leading bits tell the quotients.
fn shorten(engine: &DigitEngine, a: &BigInt, b: &BigInt) -> Result<(BigInt, BigInt), Error> {
    let [mut a, mut b] = [a, b].map(|number| number.magnitude().to_u64_digits());
    while b.len() > 1 && a.len() <= b.len() + 1 {
        engine.poll_before(a.len())?;
        b.resize(a.len(), 0);
        let Some(matrix) = steps(leading_bits(&a, &a), leading_bits(&b, &a)) else { break };
        transform(matrix, &mut a, &mut b);
        trim(&mut a);
        trim(&mut b);
        if a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev())).is_lt() {
            std::mem::swap(&mut a, &mut b);
        }
    }
    Ok((integer_of_limbs(Sign::Plus, &a), integer_of_limbs(Sign::Plus, &b)))
}

/// The bits of `number` at the places of the leading 127 of `larger`, which has as many limbs.
fn leading_bits(number: &[u64], larger: &[u64]) -> u128 {
    let (top, zeros) = (larger.len() - 1, larger[larger.len() - 1].leading_zeros());
    let third = top.checked_sub(2).map_or(0, |index| u128::from(number[index]));
    let two = u128::from(number[top]) << 64 | u128::from(number[top - 1]);
    (two << zeros | third >> (64 - zeros)) >> 1
}

/// [p, q, r, s] with p s - q r = 1, such that p x - q y and s y - r x are small, but at least 2^64.
///
/// The entries are then below 2^63, so the bits that x and y lack cannot make either negative.
fn steps(mut x: u128, mut y: u128) -> Option<[u64; 4]> {
    let take = |larger: &mut u128, smaller: u128, row: &mut [u64; 2], other: [u64; 2]| {
        let (quotient, rest) = larger.div_rem(&smaller);
        let taken = rest >> 64 > 0;
        if taken {
            *larger = rest;
            *row = [0, 1].map(|k| row[k] + quotient as u64 * other[k]);
        }
        taken
    };
    let (mut first, mut second) = ([1, 0], [0, 1]);
    while y >> 64 > 0 && take(&mut x, y, &mut first, second) && take(&mut y, x, &mut second, first)
    {
    }
    (first[1] > 0).then_some([first[0], first[1], second[0], second[1]])
}

/// Replaces a by p a - q b, and b by s b - r a.
fn transform([p, q, r, s]: [u64; 4], a: &mut [u64], b: &mut [u64]) {
    let difference = |[plus, minus]: &mut [u64; 2], [u, x, v, y]: [u64; 4]| {
        let ((added, carry), (taken, debt)) = (mul_add(u, x, *plus, 0), mul_add(v, y, *minus, 0));
        let (limb, borrow) = added.overflowing_sub(taken);
        (*plus, *minus) = (carry, debt + u64::from(borrow));
        limb
    };
    let (mut a_carries, mut b_carries) = ([0; 2], [0; 2]);
    for (x, y) in a.iter_mut().zip(b) {
        (*x, *y) = (
            difference(&mut a_carries, [p, *x, q, *y]),
            difference(&mut b_carries, [s, *y, r, *x]),
        );
    }
}

#[cfg(test)]
mod tests {
    use transform::integer::DigitNtt;

    use super::*;

    #[test]
    fn it_agrees_with_the_binary_method() {
        let (engine, mut rng) = (DigitEngine::new(DigitNtt::new()), fastrand::Rng::with_seed(1));
        for _ in 0..3000 {
            let [a, b, common] = [12, 12, 4].map(|most| {
                let limb = |rng: &mut fastrand::Rng| {
                    [0, 1, u64::MAX, rng.u64(..), rng.u64(..)][rng.usize(..5)]
                };
                let limbs: Vec<_> = (0..rng.usize(..most)).map(|_| limb(&mut rng)).collect();
                integer_of_limbs(if rng.bool() { Sign::Plus } else { Sign::Minus }, &limbs)
            });
            let (a, b) = (a * &common, b * &common);
            assert_eq!(gcd(&engine, &a, &b).unwrap(), a.gcd(&b));
        }
    }
}
