//! Signs, memory, and the choice between `num_bigint` and the transforms.

use algos::integer::digits::integer_of_limbs;
use algos::integer::{self as blockwise, Calculator, Cutting, Number};
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use transform::integer::DigitNtt;

use crate::Error;
use crate::runtime::limits::{check_memory, integer_bytes};

pub(crate) type DigitEngine = Calculator<DigitNtt>;

/// The limbs of a factor, a divisor or a root, up to which `num_bigint` is faster.
const SHORT: usize = 48;

#[inline]
pub(crate) fn limbs(a: &BigInt) -> usize {
    a.iter_u64_digits().len()
}

/// An integer in the caller's form.
pub(crate) trait Operand {
    type Owned;

    fn limbs(&self) -> usize;
    fn digits<'c>(&self, engine: &'c DigitEngine) -> Result<Number<'c>, algos::Error>;
    fn of_digits(digits: Number<'_>) -> Self::Owned;
    fn with_integer<T>(&self, work: impl FnOnce(&BigInt) -> T) -> T;
    fn of_integer(integer: BigInt) -> Self::Owned;
}

impl Operand for BigInt {
    type Owned = Self;

    fn limbs(&self) -> usize {
        limbs(self)
    }

    fn digits<'c>(&self, engine: &'c DigitEngine) -> Result<Number<'c>, algos::Error> {
        engine.integer(self)
    }

    fn of_digits(digits: Number<'_>) -> Self {
        digits.into_integer()
    }

    fn with_integer<T>(&self, work: impl FnOnce(&BigInt) -> T) -> T {
        work(self)
    }

    fn of_integer(integer: BigInt) -> Self {
        integer
    }
}

impl Operand for [u64] {
    type Owned = Vec<u64>;

    fn limbs(&self) -> usize {
        crate::ops::significant(self, self.len()).len()
    }

    fn digits<'c>(&self, engine: &'c DigitEngine) -> Result<Number<'c>, algos::Error> {
        engine.limbs(self.iter().copied(), false)
    }

    fn of_digits(mut digits: Number<'_>) -> Vec<u64> {
        digits.make_limbs().1.to_vec()
    }

    fn with_integer<T>(&self, work: impl FnOnce(&BigInt) -> T) -> T {
        work(&integer_of_limbs(Sign::Plus, self))
    }

    fn of_integer(integer: BigInt) -> Vec<u64> {
        integer.iter_u64_digits().collect()
    }
}

/// Refuses work on numbers of `limbs` in all, whose spectra cover `points`, if memory is short.
pub(crate) fn admit(engine: &DigitEngine, limbs: usize, points: usize) -> Result<(), Error> {
    // Four copies, and six primes of four bytes.
    let spectra = points.saturating_mul(24).saturating_sub(engine.memory_bytes());
    check_memory(limbs.saturating_mul(32).saturating_add(spectra))
}

/// [`admit`] for a product of so many limbs.
pub(crate) fn admit_product(engine: &DigitEngine, a: usize, b: usize) -> Result<(), Error> {
    let total = a.saturating_add(b);
    admit(engine, total, total.min(a.min(b).saturating_mul(16)).saturating_mul(3))
}

pub(crate) fn mul<N: Operand + ?Sized>(
    engine: &DigitEngine,
    a: &N,
    b: &N,
) -> Result<N::Owned, Error> {
    if a.limbs().min(b.limbs()) <= SHORT || a.limbs() + b.limbs() <= 3 * SHORT {
        check_memory(24 * (a.limbs() + b.limbs()))?;
        return Ok(N::of_integer(a.with_integer(|a| b.with_integer(|b| a * b))));
    }
    admit_product(engine, a.limbs(), b.limbs())?;
    let a = a.digits(engine)?;
    let b = Some(b.digits(engine)?).filter(|b| **b != *a);
    let product = blockwise::product(engine, &a, b.as_ref().unwrap_or(&a))?;
    engine.poll()?;
    drop((a, b));
    Ok(N::of_digits(product))
}

/// For d >= 0.
pub(crate) fn divrem<N: Operand + ?Sized>(
    engine: &DigitEngine,
    a: &N,
    d: &N,
) -> Result<(N::Owned, N::Owned), Error> {
    if d.limbs() == 0 {
        return Err(Error::ZeroDivisor);
    }
    if d.limbs() <= SHORT || a.limbs() <= (8 * SHORT).max(d.limbs() + SHORT) {
        admit(engine, a.limbs().max(d.limbs()), 0)?;
        let (q, r) = a.with_integer(|a| d.with_integer(|d| a.div_mod_floor(d)));
        return Ok((N::of_integer(q), N::of_integer(r)));
    }
    admit(engine, a.limbs() + d.limbs(), 3 * a.limbs())?;
    let (q, r) = blockwise::divrem(engine, &a.digits(engine)?, &d.digits(engine)?, Cutting::AUTO)?;
    Ok((N::of_digits(q), N::of_digits(r)))
}

/// For a >= 0.
pub(crate) fn sqrtrem<N: Operand + ?Sized>(
    engine: &DigitEngine,
    a: &N,
) -> Result<(N::Owned, N::Owned), Error> {
    if a.limbs() <= 2 * SHORT {
        admit(engine, a.limbs(), 0)?;
        return Ok(a.with_integer(|a| {
            let root = a.sqrt();
            let remainder = a - &root * &root;
            (N::of_integer(root), N::of_integer(remainder))
        }));
    }
    admit(engine, a.limbs(), 3 * a.limbs() / 2)?;
    let (root, remainder) = blockwise::sqrtrem(engine, &a.digits(engine)?, Cutting::AUTO)?;
    Ok((N::of_digits(root), N::of_digits(remainder)))
}

/// `base` to the power `exponent`, by squaring.
pub(crate) fn pow(engine: &DigitEngine, base: &BigInt, exponent: u64) -> Result<BigInt, Error> {
    let least_bits = base.bits().saturating_sub(1).saturating_mul(exponent);
    let half = usize::try_from(least_bits / 128).unwrap_or(usize::MAX);
    admit_product(engine, half, half)?;
    let mut power = BigInt::ONE;
    for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
        power = mul(engine, &power, &power)?;
        if exponent >> bit & 1 == 1 {
            power = mul(engine, &power, base)?;
        }
    }
    Ok(power)
}

/// A clone, if there is memory for it.
#[inline]
pub(crate) fn copy(a: &BigInt) -> Result<BigInt, Error> {
    // One limb takes no memory of its own.
    if limbs(a) > 1 {
        check_memory(integer_bytes(a))?;
    }
    Ok(a.clone())
}

/// a 2^`bits`.
pub(crate) fn shifted(a: BigInt, bits: u64) -> Result<BigInt, Error> {
    if bits == 0 {
        return Ok(a);
    }
    // A carry can make `num_bigint` double the room.
    check_memory(usize::try_from(a.bits().saturating_add(bits) / 4).unwrap_or(usize::MAX))?;
    Ok(a << bits)
}

/// Adds `term` to `sum`, as a step of a loop that may be interrupted.
#[inline]
pub(crate) fn add_to(engine: &DigitEngine, sum: &mut BigInt, term: BigInt) -> Result<(), Error> {
    let longer = limbs(sum).max(limbs(&term));
    engine.poll_before(1 + longer)?;
    // A carry can make `num_bigint` double the room.
    check_memory(16 * longer)?;
    *sum = std::mem::take(sum) + term;
    Ok(())
}
