//! Proved bounds on the denominators of a result.
//!
//! A chain E *covers* D if D_k divides E_k, and E_i E_j divides E_(i+j). Then E_k also clears every
//! product of terms whose indices add up to k, and so term k of 1 / f, or of a power of f.
//!
//! The product of the s_j^floor(k / j) has the second property for any integers s_j, and so has k!
//! times it. Each s_j is taken as small as the first property allows. For the terms 1 / (k + 1)!, that
//! finds s_j = p where j + 1 is a prime p, as for Bernoulli's numbers. For 1 / k! the second form is better.

use num_bigint::BigInt;

use super::chain::{Chain, joined, multiplied};
use super::termwise::log_factorial;
use crate::Error;
use crate::exact::sizes::log_size;
use crate::exact::terms::{filled, try_collected};
use crate::integer::arithmetic::{DigitEngine, limbs};
use crate::integer::factors::{draw, is_unit, multiply};
use crate::runtime::limits::check_memory;

/// The factorial that a cover includes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Factorial {
    None,
    /// k!.
    Whole,
    /// k!, of which (k - 1)! may serve to cover D_k: for the exponential of the terms over k.
    Lagging,
}

/// A cover in the making.
struct Candidate {
    factorial: Factorial,
    /// The steps of the product of the s_j^floor(k / j), for the j before `next`.
    steps: Vec<BigInt>,
    next: usize,
    /// What the cover has to spare before that index.
    stock: BigInt,
    /// log2 of its last denominator, so far.
    bits: f64,
}

impl Candidate {
    fn new(factorial: Factorial, len: usize) -> Result<Self, Error> {
        let bits = if factorial == Factorial::None { 0.0 } else { log_factorial(len - 1) };
        Ok(Self { factorial, steps: filled(&BigInt::ONE, len)?, next: 1, stock: BigInt::ONE, bits })
    }

    fn advance(&mut self, engine: &DigitEngine, chain: Chain<'_>) -> Result<(), Error> {
        let j = self.next;
        engine.poll_before(limbs(&self.stock))?;
        let index = match self.factorial {
            Factorial::None => 1,
            Factorial::Whole => j,
            Factorial::Lagging => (j - 1).max(1),
        };
        multiply(engine, &mut self.stock, &self.steps[j])?;
        multiply(engine, &mut self.stock, &index.into())?;
        let lacking = draw(engine, &mut self.stock, chain.step(j))?;
        if !is_unit(&lacking) {
            self.bits += ((self.steps.len() - 1) / j) as f64 * log_size(&lacking);
            self.steps[j..]
                .iter_mut()
                .step_by(j)
                .try_for_each(|step| multiply(engine, step, &lacking))?;
        }
        self.next += 1;
        Ok(())
    }

    fn finish(mut self, engine: &DigitEngine) -> Result<Vec<BigInt>, Error> {
        if self.factorial != Factorial::None {
            for (k, step) in self.steps.iter_mut().enumerate().skip(2) {
                multiply(engine, step, &k.into())?;
            }
        }
        Ok(self.steps)
    }
}

/// `len` steps of the smallest of these kinds of cover, for the chain without its first step.
pub(super) fn cover(
    engine: &DigitEngine,
    chain: Chain<'_>,
    kinds: &[Factorial],
    len: usize,
) -> Result<Vec<BigInt>, Error> {
    Ok(cover_within(engine, chain, kinds, len, f64::INFINITY)?.unwrap_or_default())
}

/// Either kind of [`cover`].
pub(super) const ANY: &[Factorial] = &[Factorial::None, Factorial::Whole];

/// [`cover`], unless it has more than so many bits. Only the candidate that is smallest so far is worked on.
fn cover_within(
    engine: &DigitEngine,
    chain: Chain<'_>,
    kinds: &[Factorial],
    len: usize,
    most_bits: f64,
) -> Result<Option<Vec<BigInt>>, Error> {
    let mut candidates =
        kinds.iter().map(|&kind| Candidate::new(kind, len)).collect::<Result<Vec<_>, _>>()?;
    loop {
        candidates.sort_by(|a, b| a.bits.total_cmp(&b.bits));
        if candidates[0].bits > most_bits {
            return Ok(None);
        }
        if candidates[0].next >= chain.0.len().min(len) {
            return candidates.swap_remove(0).finish(engine).map(Some);
        }
        candidates[0].advance(engine, chain)?;
    }
}

/// `len` steps of a chain E such that A_i B_j divides E_(i+j).
pub(super) fn of_product(
    engine: &DigitEngine,
    a: Chain<'_>,
    b: Chain<'_>,
    len: usize,
) -> Result<Vec<BigInt>, Error> {
    let plain = multiplied(engine, a, b, len)?;
    if a.0.len().min(b.0.len()) <= 1 {
        return Ok(plain);
    }
    let most_bits = Chain(&plain).tail(1).bits();
    let Some(mut steps) = cover_within(engine, Chain(&joined(engine, a, b)?), ANY, len, most_bits)?
    else {
        return Ok(plain);
    };
    multiply(engine, &mut steps[0], &plain[0])?;
    Ok(steps)
}

/// `len` steps of a chain that clears each binomial(p / q, j) up to j = k: q^k, times the part of k!
/// whose primes divide q.
pub(super) fn of_binomials(q: u64, len: usize) -> Result<Vec<BigInt>, Error> {
    let step = |k: usize| {
        let (mut rest, mut step) = (k as u64, u128::from(q));
        while let common @ 2.. = num_integer::gcd(rest, q) {
            (rest, step) = (rest / common, step * u128::from(common));
        }
        step.into()
    };
    try_collected((0..len).map(|k| {
        check_memory(16)?;
        Ok(if k == 0 { BigInt::ONE } else { step(k) })
    }))
}
