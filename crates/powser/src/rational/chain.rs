//! Chains of denominators: D_0, D_1, ..., each of which divides the next.
//!
//! A chain is held as its *steps* D_0, D_1 / D_0, ..., which are mostly words. Those of k! are 1, 1, 2, 3, ...

use num_bigint::BigInt;

use crate::Error;
use crate::exact::sizes::log_size;
use crate::exact::terms::try_collected;
use crate::integer::arithmetic::DigitEngine;
use crate::integer::factors::{draw, multiply, product, times, word};

static ONE: BigInt = BigInt::ONE;

/// The positive steps of a chain. Those past the end are 1.
#[derive(Clone, Copy)]
pub(super) struct Chain<'a>(pub &'a [BigInt]);

impl<'a> Chain<'a> {
    #[inline]
    pub fn step(self, k: usize) -> &'a BigInt {
        self.0.get(k).unwrap_or(&ONE)
    }

    /// The chain of the first `len` terms.
    pub fn head(self, len: usize) -> Self {
        Self(&self.0[..len.min(self.0.len())])
    }

    /// The steps from `start` on.
    pub fn tail(self, start: usize) -> Self {
        Self(&self.0[start.min(self.0.len())..])
    }

    /// The last denominator, which is a common one.
    pub fn last(self, engine: &DigitEngine) -> Result<BigInt, Error> {
        product(engine, self.0)
    }

    /// log2 of the last denominator.
    pub fn bits(self) -> f64 {
        self.0.iter().map(log_step).sum()
    }

    /// log2 of each denominator, without end.
    pub fn logs(self) -> impl Iterator<Item = f64> {
        (0..).scan(0.0, move |sum, k| {
            *sum += log_step(self.step(k));
            Some(*sum)
        })
    }
}

fn log_step(step: &BigInt) -> f64 {
    match word(step) {
        Some(1) => 0.0,
        Some(word) => (word as f64).log2(),
        None => log_size(step),
    }
}

/// Follows two chains, and the least common multiple L of their denominators so far.
pub(super) struct Balance {
    /// L over each of the two denominators. They have no common factor.
    pub cofactors: [BigInt; 2],
}

impl Balance {
    pub fn new() -> Self {
        Self { cofactors: [BigInt::ONE; 2] }
    }

    /// Takes a step in one chain, and gives that of L.
    pub fn step(
        &mut self,
        engine: &DigitEngine,
        side: usize,
        step: &BigInt,
    ) -> Result<BigInt, Error> {
        let rest = draw(engine, &mut self.cofactors[side], step)?;
        multiply(engine, &mut self.cofactors[1 - side], &rest)?;
        Ok(rest)
    }

    /// Takes a step in both chains, and gives that of L.
    pub fn step_both(
        &mut self,
        engine: &DigitEngine,
        steps: [&BigInt; 2],
    ) -> Result<BigInt, Error> {
        engine
            .poll_before(1 + (self.cofactors[0].bits() + self.cofactors[1].bits()) as usize / 64)?;
        let mut step = self.step(engine, 0, steps[0])?;
        multiply(engine, &mut step, &self.step(engine, 1, steps[1])?)?;
        Ok(step)
    }
}

/// The steps of the least common multiples of two chains, each without its first denominator.
pub(super) fn joined(
    engine: &DigitEngine,
    a: Chain<'_>,
    b: Chain<'_>,
) -> Result<Vec<BigInt>, Error> {
    let mut balance = Balance::new();
    try_collected((0..a.0.len().max(b.0.len())).map(|k| match k {
        0 => Ok(BigInt::ONE),
        _ => balance.step_both(engine, [a.step(k), b.step(k)]),
    }))
}

/// `len` steps of the products of two chains' denominators.
pub(super) fn multiplied(
    engine: &DigitEngine,
    a: Chain<'_>,
    b: Chain<'_>,
    len: usize,
) -> Result<Vec<BigInt>, Error> {
    try_collected((0..len).map(|k| times(engine, a.step(k), b.step(k))))
}
