//! One term of a product of two series, as a sum of fractions with no gcd of long numbers.
//!
//! Let D and E be the chains of f and y. The sum of the f_i y_(k-i) is kept over T = t E_j, where j is
//! the first index of y that it uses. A pair then needs the *cofactor* T / (D_i E_(k-i)), which
//! follows from the last by a step of each chain. Where that does not come out whole, t grows.
//! With factorials for chains, the cofactors are the binomial coefficients.

use std::mem::take;

use algos::integer::digits::integer_of_limbs;
use num_bigint::{BigInt, Sign};

use super::series::View;
use crate::Error;
use crate::integer::arithmetic::{DigitEngine, limbs, mul};
use crate::integer::factors::{draw, multiply, of_double_word, word};
use crate::integer::words::{self, add_multiple, divide, scale, subtract, trim};
use crate::runtime::limits::check_memory;

/// The limbs of the shorter factor, up to which a product is made in place.
const SHORT: usize = 64;

/// A sum in the making, whose buffers serve for one term after another.
pub(super) struct Sum<'e> {
    engine: &'e DigitEngine,
    /// The positive pairs, and the negative ones.
    sides: [Vec<u64>; 2],
    /// The pairs that fit two words, kept apart for speed.
    small: i128,
    /// t.
    extra: BigInt,
    cofactor: Vec<u64>,
    /// The cofactor times a term of f.
    factor: Vec<u64>,
}

impl<'e> Sum<'e> {
    pub fn new(engine: &'e DigitEngine) -> Self {
        let (sides, cofactor, factor) = Default::default();
        Self { engine, sides, small: 0, extra: BigInt::ONE, cofactor, factor }
    }

    /// Starts from `numerator` over `extra` E_j.
    pub fn start(&mut self, numerator: &BigInt, extra: BigInt) -> Result<(), Error> {
        self.sides.iter_mut().for_each(Vec::clear);
        match i64::try_from(numerator) {
            Ok(word) => self.small = word.into(),
            Err(_) => {
                load(&mut self.sides[usize::from(numerator.sign() == Sign::Minus)], numerator)?
            }
        }
        load(&mut self.cofactor, &extra)?;
        self.extra = extra;
        Ok(())
    }

    /// Adds weight(i) f_i y_(k-i) for each i from `first` on. The chain of f has no step before that.
    #[inline]
    pub fn add_pairs(
        &mut self,
        [f, y]: [View<'_>; 2],
        first: usize,
        k: usize,
        weight: impl Fn(usize) -> i128,
    ) -> Result<(), Error> {
        for (i, a) in f.numerators.iter().enumerate().take(k + 1).skip(first) {
            if i > first {
                self.raise(y.chain.step(k - i + 1))?;
            }
            self.lower(f.chain.step(i))?;
            if let Some(b) = y.numerators.get(k - i) {
                self.add_pair(a, b, weight(i))?;
            }
        }
        Ok(self.engine.poll_before(1 + f.len().min(k) * self.cofactor.len())?)
    }

    /// The numerator, and t.
    pub fn finish(&mut self) -> Result<(BigInt, BigInt), Error> {
        if self.sides.iter().all(Vec::is_empty) {
            check_memory(16)?;
            return Ok((of_double_word(take(&mut self.small)), take(&mut self.extra)));
        }
        self.flush();
        self.sides.iter_mut().for_each(trim);
        let [plus, minus] = &mut self.sides;
        let order =
            plus.len().cmp(&minus.len()).then_with(|| plus.iter().rev().cmp(minus.iter().rev()));
        let (sign, larger, smaller) =
            if order.is_lt() { (Sign::Minus, minus, plus) } else { (Sign::Plus, plus, minus) };
        subtract(larger, smaller);
        check_memory(8 * larger.len())?;
        Ok((integer_of_limbs(sign, larger), take(&mut self.extra)))
    }

    /// Moves the small pairs to their side.
    fn flush(&mut self) {
        let (side, size) =
            (&mut self.sides[usize::from(self.small < 0)], self.small.unsigned_abs());
        side.resize(side.len().max(2) + 1, 0);
        add_multiple(side, 1, [size as u64, (size >> 64) as u64].into_iter());
        trim(side);
        self.small = 0;
    }

    /// Multiplies the cofactor.
    #[inline]
    fn raise(&mut self, step: &BigInt) -> Result<(), Error> {
        match word(step) {
            Some(1) => {}
            Some(word) => scale(&mut self.cofactor, word),
            None => times_long(self.engine, &mut self.cofactor, step)?,
        }
        Ok(())
    }

    /// Divides the cofactor, after multiplying T by whatever that lacks.
    #[inline]
    fn lower(&mut self, step: &BigInt) -> Result<(), Error> {
        match word(step) {
            Some(1) => Ok(()),
            Some(step) => match divide(&mut self.cofactor, step) {
                0 => Ok(()),
                rest => self.mend(rest, step),
            },
            None => {
                self.flush();
                check_memory(8 * self.cofactor.len())?;
                let mut cofactor = integer_of_limbs(Sign::Plus, &self.cofactor);
                let lacking = draw(self.engine, &mut cofactor, step)?;
                load(&mut self.cofactor, &cofactor)?;
                self.sides
                    .iter_mut()
                    .try_for_each(|side| times_long(self.engine, side, &lacking))?;
                multiply(self.engine, &mut self.extra, &lacking)
            }
        }
    }

    /// Multiplies T by what clears the cofactor's fractional part, `rest` / `step`.
    fn mend(&mut self, rest: u64, step: u64) -> Result<(), Error> {
        let common = words::gcd(rest, step);
        let lacking = step / common;
        scale(&mut self.cofactor, lacking);
        self.cofactor.push(0);
        add_multiple(&mut self.cofactor, rest / common, [1].into_iter());
        trim(&mut self.cofactor);
        match self.small.checked_mul(lacking.into()) {
            Some(small) => self.small = small,
            None => self.flush(),
        }
        self.sides.iter_mut().for_each(|side| scale(side, lacking));
        multiply(self.engine, &mut self.extra, &lacking.into())
    }

    /// The size of a pair, if its factors make no more than two words.
    #[inline]
    fn small_pair(&self, a: &BigInt, b: &BigInt, weight: i128) -> Option<i128> {
        let &[cofactor] = &self.cofactor[..] else { return None };
        let factor =
            cofactor.checked_mul(word(a)?)?.checked_mul(weight.unsigned_abs().try_into().ok()?)?;
        (u128::from(factor) * u128::from(word(b)?)).try_into().ok()
    }

    #[inline]
    fn add_pair(&mut self, a: &BigInt, b: &BigInt, weight: i128) -> Result<(), Error> {
        let sign = a.sign() * b.sign();
        if sign == Sign::NoSign || weight == 0 {
            return Ok(());
        }
        let is_negative = (sign == Sign::Minus) != (weight < 0);
        let pair = self.small_pair(a, b, weight).map(|size| if is_negative { -size } else { size });
        if let Some(sum) = pair.and_then(|pair| self.small.checked_add(pair)) {
            self.small = sum;
            return Ok(());
        }
        self.engine.poll_before(limbs(b))?;
        let side = &mut self.sides[usize::from(is_negative)];
        if word(a) == Some(1) && weight.unsigned_abs() == 1 {
            return add_product(self.engine, side, 0, &self.cofactor, b);
        }
        // Powers of two are common, and their low limbs are skipped.
        let zeros = a.iter_u64_digits().take_while(|&limb| limb == 0).count();
        self.factor.clear();
        add_digits(self.engine, &mut self.factor, 0, &self.cofactor, a, zeros)?;
        trim(&mut self.factor);
        match u64::try_from(weight.unsigned_abs()) {
            Ok(1) => {}
            Ok(word) => scale(&mut self.factor, word),
            Err(_) => times_long(self.engine, &mut self.factor, &weight.into())?,
        }
        add_product(self.engine, side, zeros, &self.factor, b)
    }
}

fn load(limbs: &mut Vec<u64>, a: &BigInt) -> Result<(), Error> {
    make_room(limbs, a.iter_u64_digits().len())?;
    limbs.clear();
    limbs.extend(a.iter_u64_digits());
    Ok(())
}

/// Asks for the memory by which a buffer is about to grow, and may double.
#[inline]
fn make_room(limbs: &[u64], len: usize) -> Result<(), Error> {
    if len > limbs.len() + SHORT { check_memory(16 * len) } else { Ok(()) }
}

/// Multiplies by the size of b.
fn times_long(engine: &DigitEngine, a: &mut Vec<u64>, b: &BigInt) -> Result<(), Error> {
    let mut product = Vec::new();
    add_product(engine, &mut product, 0, a, b)?;
    trim(&mut product);
    *a = product;
    Ok(())
}

/// Adds a times the size of b to the limbs from `offset` on.
#[inline]
fn add_product(
    engine: &DigitEngine,
    sum: &mut Vec<u64>,
    offset: usize,
    a: &[u64],
    b: &BigInt,
) -> Result<(), Error> {
    add_digits(engine, sum, offset, a, b, 0)
}

/// The same, for b without its first `skipped` limbs.
#[inline]
fn add_digits(
    engine: &DigitEngine,
    sum: &mut Vec<u64>,
    offset: usize,
    a: &[u64],
    b: &BigInt,
    skipped: usize,
) -> Result<(), Error> {
    let digits = || {
        let mut digits = b.iter_u64_digits();
        skipped.checked_sub(1).map(|last| digits.nth(last));
        digits
    };
    let count = limbs(b) - skipped;
    // A limb of zero at the top takes any carry.
    let len = (offset + a.len() + count + 1).max(sum.len() + usize::from(sum.last() != Some(&0)));
    make_room(sum, len)?;
    sum.resize(len, 0);
    let sum = &mut sum[offset..];
    if a.len().min(count) > SHORT {
        check_memory(8 * count)?;
        add_multiple(sum, 1, mul(engine, a, &digits().collect::<Vec<_>>())?.into_iter());
    } else if a.len() <= count {
        a.iter().enumerate().for_each(|(at, &limb)| add_multiple(&mut sum[at..], limb, digits()));
    } else {
        digits()
            .enumerate()
            .for_each(|(at, limb)| add_multiple(&mut sum[at..], limb, a.iter().copied()));
    }
    Ok(())
}
