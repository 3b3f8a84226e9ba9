//! How a series of fractions is held.

use std::mem::take;

use num_bigint::BigInt;

use super::chain::Chain;
use crate::Error;
use crate::exact::terms::{copied, padded, reserve, try_collected};
use crate::integer::arithmetic::{DigitEngine, copy, limbs};
use crate::integer::factors::{cancel, draw, is_unit, multiply, times};
use crate::ops::{significant, valuation};

/// Up to so many limbs, a term's own divisor is cancelled at once, since that is quick.
const SHORT: usize = 4;

/// Term k is `numerators[k]` over D_k times `divisors[k]`. The last numerator is not zero.
///
/// The chain D is *tight*: no smaller one would do for the numerators over D. The divisors are those
/// that came term by term, such as the k of an integral. They join the chain only when a product
/// needs it, since 1 / k is far shorter than it is over the least common multiple of 1, ..., k.
#[derive(Default)]
pub(crate) struct Series {
    pub(super) numerators: Vec<BigInt>,
    pub(super) steps: Vec<BigInt>,
    /// Positive; as many as the numerators, or none if all are 1.
    pub(super) divisors: Vec<BigInt>,
}

/// Some terms of a series that has no divisors.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub numerators: &'a [BigInt],
    pub chain: Chain<'a>,
}

/// The first terms of a series, with its divisors moved into its chain.
pub(super) enum Settled<'a> {
    Already(View<'a>),
    Made(Series),
}

impl Series {
    /// The numerators over a chain that need not be tight.
    pub(super) fn new(
        engine: &DigitEngine,
        numerators: Vec<BigInt>,
        steps: Vec<BigInt>,
    ) -> Result<Self, Error> {
        let mut series = Self::tight(numerators, steps);
        series.tighten(engine)?;
        Ok(Self::tight(series.numerators, series.steps))
    }

    /// The numerators over a chain that is tight.
    pub(super) fn tight(mut numerators: Vec<BigInt>, mut steps: Vec<BigInt>) -> Self {
        numerators.truncate(significant(&numerators, usize::MAX).len());
        steps.truncate(numerators.len());
        steps.truncate(steps.iter().rposition(|step| !is_unit(step)).map_or(0, |last| last + 1));
        Self { numerators, steps, divisors: Vec::new() }
    }

    pub(super) fn integral(numerators: Vec<BigInt>) -> Self {
        Self::tight(numerators, Vec::new())
    }

    /// Gives divisors to a series that has none. Missing ones are 1.
    pub(super) fn over(
        mut self,
        engine: &DigitEngine,
        mut divisors: Vec<BigInt>,
    ) -> Result<Self, Error> {
        divisors.truncate(self.len());
        for (numerator, divisor) in self.numerators.iter_mut().zip(&mut divisors) {
            engine.poll_before(1 + limbs(numerator))?;
            if limbs(divisor) <= SHORT || numerator.bits() == 0 {
                cancel(engine, numerator, divisor)?;
            }
        }
        if !divisors.iter().all(is_unit) {
            reserve(&mut divisors, self.len())?;
            divisors.resize(self.len(), BigInt::ONE);
            self.divisors = divisors;
        }
        Ok(self)
    }

    pub(super) fn len(&self) -> usize {
        self.numerators.len()
    }

    pub(super) fn chain(&self) -> Chain<'_> {
        Chain(&self.steps)
    }

    pub(super) fn divisor(&self, k: usize) -> &BigInt {
        Chain(&self.divisors).step(k)
    }

    /// The first `len` terms, as they would be without their divisors.
    pub(super) fn body(&self, len: usize) -> View<'_> {
        View { numerators: &self.numerators, chain: self.chain() }.head(len)
    }

    /// The constant term, as a numerator and a denominator.
    pub(super) fn constant(&self, engine: &DigitEngine) -> Result<[BigInt; 2], Error> {
        let mut numerator = self.numerators.first().map_or(Ok(BigInt::ZERO), copy)?;
        let mut denominator = times(engine, self.chain().step(0), self.divisor(0))?;
        cancel(engine, &mut numerator, &mut denominator)?;
        Ok([numerator, denominator])
    }

    pub(super) fn settled(&self, engine: &DigitEngine, len: usize) -> Result<Settled<'_>, Error> {
        let body = self.body(len);
        if self.divisors.is_empty() {
            return Ok(Settled::Already(body));
        }
        // The new denominator over the old one.
        let (mut gain, mut steps) = (BigInt::ONE, padded(0, Vec::new(), body.len())?);
        let numerators = try_collected(steps.iter_mut().enumerate().map(|(k, step)| {
            engine.poll_before(1 + limbs(&gain))?;
            *step = draw(engine, &mut gain, body.chain.step(k))?;
            let mut spare = copy(&gain)?;
            let lacking = draw(engine, &mut spare, self.divisor(k))?;
            multiply(engine, step, &lacking)?;
            multiply(engine, &mut gain, &lacking)?;
            times(engine, &body.numerators[k], &spare)
        }))?;
        Ok(Settled::Made(Self::new(engine, numerators, steps)?))
    }

    /// What term k can spare of its denominator divides the step to it times what the last could.
    fn tighten(&mut self, engine: &DigitEngine) -> Result<(), Error> {
        let mut spare = BigInt::ONE;
        for k in 0..self.len() {
            if k == self.steps.len() {
                if is_unit(&spare) {
                    break;
                }
                reserve(&mut self.steps, self.numerators.len())?;
                self.steps.push(BigInt::ONE);
            }
            engine.poll_before(1 + limbs(&self.numerators[k]) + limbs(&spare))?;
            multiply(engine, &mut self.steps[k], &take(&mut spare))?;
            spare = cancel(engine, &mut self.numerators[k], &mut self.steps[k])?;
        }
        Ok(())
    }
}

impl Settled<'_> {
    pub fn view(&self) -> View<'_> {
        match self {
            Self::Already(view) => *view,
            Self::Made(series) => series.body(usize::MAX),
        }
    }
}

impl<'a> View<'a> {
    pub fn len(self) -> usize {
        self.numerators.len()
    }

    pub fn is_integral(self) -> bool {
        self.chain.0.iter().all(is_unit)
    }

    /// The first `len` terms, less the zeros at their end.
    pub fn head(self, len: usize) -> Self {
        let numerators = significant(self.numerators, len);
        Self { numerators, chain: self.chain.head(numerators.len()) }
    }

    /// The number of leading zeros, and the terms after them. A tight chain has no steps before those.
    pub fn stripped(self) -> (usize, Self) {
        let zeros = valuation(self.numerators).unwrap_or(0);
        (zeros, Self { numerators: &self.numerators[zeros..], chain: self.chain.tail(zeros) })
    }

    pub fn to_series(self) -> Result<Series, Error> {
        Ok(Series::tight(copied(self.numerators.iter())?, copied(self.chain.0.iter())?))
    }

    /// The numerators over one denominator, and that.
    pub fn over_common(self, engine: &DigitEngine) -> Result<(Vec<BigInt>, BigInt), Error> {
        let mut factor = BigInt::ONE;
        let mut numerators =
            try_collected(self.numerators.iter().enumerate().rev().map(|(k, numerator)| {
                engine.poll_before(1 + limbs(&factor))?;
                let term = times(engine, numerator, &factor);
                multiply(engine, &mut factor, self.chain.step(k))?;
                term
            }))?;
        numerators.reverse();
        Ok((numerators, factor))
    }
}
