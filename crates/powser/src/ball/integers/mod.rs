//! The exact product of two series of integers in flat limbs, on which all long work rests.

mod basis;
mod packed;
mod primes;
mod rows;

use std::cell::RefCell;

use transform::Interrupt;
use transform::integer::DigitNtt;

use self::primes::Primes;
pub(super) use self::rows::{Integers, Size};
use super::stock::Stocks;
use crate::Error;
use crate::integer::arithmetic::DigitEngine;
use crate::runtime::runner::EngineSet;

/// The plans and buffers that ball arithmetic reuses.
pub(crate) struct Engines {
    pub(super) digits: DigitEngine,
    pub(super) stocks: Stocks,
    primes: RefCell<Primes>,
}

impl Size {
    /// Rough nanoseconds on one core with AVX2, modulo primes and as one integer.
    fn costs(&self) -> [f64; 2] {
        let (primes, limbs) = (self.bits as f64 / 29.5 + 0.6, self.bits as f64 / 64.0 + 1.0);
        let (points, terms) = (self.cyclic_len().max(128), self.lens[0] + self.lens[1]);
        let conversions = primes * (self.window.len() + terms / 2 + 64) as f64 / 16.0;
        let by_primes = primes * (6.0 * points as f64 + conversions + 500.0);
        let is_possible = self.bits <= basis::MAX_BITS;
        [if is_possible { by_primes } else { f64::INFINITY }, 45.0 * limbs * terms as f64 + 2000.0]
    }

    pub fn cost(&self) -> f64 {
        let [by_primes, packed] = self.costs();
        by_primes.min(packed)
    }
}

impl Engines {
    /// Engines that make no tables until a call needs them.
    pub(crate) fn new() -> Self {
        let (stocks, primes) = Default::default();
        Self { digits: DigitEngine::new(DigitNtt::new()), stocks, primes }
    }

    /// Fails if the work is to stop. It is called before each step of about `work` limb products.
    #[inline]
    pub(super) fn poll(&self, work: usize) -> Result<(), Error> {
        Ok(self.digits.poll_before(work)?)
    }

    /// The terms of f g in the window.
    pub(super) fn product(&self, [f, g]: [&Integers; 2], size: Size) -> Result<Integers, Error> {
        let size = Size { bits: size.bits.max(f.bits).max(g.bits), ..size };
        let [by_primes, packed] = size.costs();
        let mut terms = Integers::zeros(&self.stocks, size.window.len(), size.bits + 1)?;
        if by_primes <= packed {
            let threads = (self.digits.is_parallel(), self.digits.interrupt());
            self.primes.borrow_mut().product([f, g], &size, threads, &mut terms)?;
        } else {
            packed::product(&self.digits, [f, g], &size, &mut terms)?;
        }
        self.digits.poll()?;
        Ok(terms)
    }
}

impl EngineSet for Engines {
    fn set_parallel(&mut self, parallel: bool) {
        self.digits.set_parallel(parallel);
    }

    fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.digits.set_interrupt(interrupt);
    }

    fn memory_bytes(&self) -> usize {
        self.digits.memory_bytes()
            + self.stocks.memory_bytes()
            + self.primes.borrow().memory_bytes()
    }
}
