//! The terms of a series as fractions in lowest terms, or as integers.
//!
//! A gcd of a numerator and its denominator would cost more than the series. But k!, for instance,
//! has only the primes up to k, whose product has 1.44 k bits. So a numerator is tried against each
//! prime of the chain once, and only the few that divide it are followed up.

use std::mem::take;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::chain::Chain;
use super::series::Series;
use crate::Error;
use crate::exact::terms::{padded, reserve, try_collected};
use crate::integer::arithmetic::{DigitEngine, copy, divrem, limbs, shifted};
use crate::integer::factors::{cancel, divide, is_unit, multiply, times, word};
use crate::integer::gcd::gcd;
use crate::integer::words::QUICK_BITS;
use crate::runtime::limits::check_memory;

/// `len` fractions.
pub(super) fn fractions(
    engine: &DigitEngine,
    f: Series,
    len: usize,
) -> Result<Vec<BigRational>, Error> {
    let Series { mut numerators, steps, mut divisors } = f;
    numerators.truncate(len);
    let logs = || Chain(&steps).logs();
    let held = numerators.iter().zip(logs()).filter(|(term, _)| term.bits() > 0);
    let bytes = held.map(|(_, log)| log / 8.0).sum::<f64>() as usize;
    check_memory(bytes.saturating_add(len.saturating_mul(size_of::<BigRational>())))?;
    let (mut common, mut terms) = (Denominator::new(), Vec::new());
    reserve(&mut terms, len)?;
    // While the denominator is a word or two, a plain gcd is quickest.
    let mut small = BigInt::ONE;
    let short = logs().take(numerators.len()).take_while(|&log| log < 127.0).count();
    for (k, mut numerator) in numerators.into_iter().enumerate() {
        engine.poll_before(1 + limbs(&numerator) + limbs(&common.odd))?;
        let step = Chain(&steps).step(k);
        let mut denominator = if k < short {
            multiply(engine, &mut small, step)?;
            let mut denominator = copy(&small)?;
            cancel(engine, &mut numerator, &mut denominator)?;
            denominator
        } else {
            if k == short {
                steps.iter().take(k).try_for_each(|step| common.grow(engine, step))?;
            }
            common.grow(engine, step)?;
            common.cancel(engine, &mut numerator)?
        };
        if let Some(divisor) = divisors.get_mut(k) {
            cancel(engine, &mut numerator, divisor)?;
            denominator = times(engine, &denominator, &take(divisor))?;
        }
        terms.push(BigRational::new_raw(numerator, denominator));
    }
    padded(0, terms, len)
}

/// `len` integers. As the chain is tight, its first step is at a fraction.
pub(super) fn integers(
    engine: &DigitEngine,
    mut f: Series,
    len: usize,
) -> Result<Vec<BigInt>, Error> {
    let mut terms = take(&mut f.numerators);
    terms.truncate(len);
    if !f.steps.is_empty() || !f.divisors.is_empty() {
        terms = try_collected(terms.into_iter().enumerate().map(|(index, term)| {
            let (quotient, rest) = divrem(engine, &term, f.divisor(index))?;
            let is_whole = rest.bits() == 0 && is_unit(f.chain().step(index));
            is_whole.then_some(quotient).ok_or(Error::NotIntegral { index })
        }))?;
    }
    padded(0, terms, len)
}

/// A denominator of the chain.
struct Denominator {
    odd: BigInt,
    twos: u64,
    /// A divisor of the odd part that has all its primes.
    kernel: BigInt,
    /// Factors of the kernel that are prime to each other, and words where they can be.
    parts: Vec<BigInt>,
}

impl Denominator {
    fn new() -> Self {
        Self { odd: BigInt::ONE, twos: 0, kernel: BigInt::ONE, parts: Vec::new() }
    }

    fn grow(&mut self, engine: &DigitEngine, step: &BigInt) -> Result<(), Error> {
        let twos = step.trailing_zeros().unwrap_or(0);
        self.twos += twos;
        if step.bits() == twos + 1 {
            return Ok(());
        }
        let mut fresh = copy(step)? >> twos;
        multiply(engine, &mut self.odd, &fresh)?;
        let mut known = gcd(engine, &self.kernel, &fresh)?;
        while !is_unit(&known) {
            divide(engine, &mut fresh, &known)?;
            known = gcd(engine, &fresh, &raised(engine, &known)?)?;
        }
        multiply(engine, &mut self.kernel, &fresh)?;
        match self.parts.last_mut() {
            _ if is_unit(&fresh) => {}
            Some(last) if last.bits() + fresh.bits() <= QUICK_BITS => {
                multiply(engine, last, &fresh)?
            }
            _ => self.parts.push(fresh),
        }
        Ok(())
    }

    /// Brings `numerator` over this to lowest terms, and gives the new denominator.
    fn cancel(&self, engine: &DigitEngine, numerator: &mut BigInt) -> Result<BigInt, Error> {
        let Some(zeros) = numerator.trailing_zeros() else { return Ok(BigInt::ONE) };
        let twos = zeros.min(self.twos);
        *numerator >>= twos;
        let (mut odd, mut shared) = (copy(&self.odd)?, self.shared(engine, numerator)?);
        if self.kernel.bits() == odd.bits() {
            divide(engine, numerator, &shared)?;
            divide(engine, &mut odd, &shared)?;
            shared = BigInt::ONE;
        }
        while !is_unit(&shared) {
            shared = gcd(engine, &odd, &gcd(engine, numerator, &raised(engine, &shared)?)?)?;
            divide(engine, numerator, &shared)?;
            divide(engine, &mut odd, &shared)?;
        }
        shifted(odd, self.twos - twos)
    }

    /// The gcd with the kernel.
    fn shared(&self, engine: &DigitEngine, numerator: &BigInt) -> Result<BigInt, Error> {
        let is_long = self.parts.len() > 4 && limbs(numerator) > 2 * limbs(&self.kernel);
        let rest = is_long.then(|| divrem(engine, numerator, &self.kernel)).transpose()?;
        let rest = rest.as_ref().map_or(numerator, |(_, rest)| rest);
        let mut shared = BigInt::ONE;
        for part in &self.parts {
            multiply(engine, &mut shared, &gcd(engine, rest, part)?)?;
        }
        Ok(shared)
    }
}

/// A higher power of a number over 1: its square, or more if that is still a word.
fn raised(engine: &DigitEngine, a: &BigInt) -> Result<BigInt, Error> {
    match (word(a), QUICK_BITS / a.bits()) {
        (Some(word), exponent @ 2..) => Ok(word.pow(exponent as u32).into()),
        _ => times(engine, a, a),
    }
}
