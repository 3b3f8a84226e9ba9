//! The reusable context for proved results.

use std::fmt;

use transform::Interrupt;

use super::integers::Engines;
use super::proof::{Goal, Proved, prove, prove_call};
use super::series::Series;
use crate::Error;
use crate::arithmetic::Arithmetic;
use crate::call::number::Number;
use crate::ops::{Call, Exact, valuation};
use crate::runtime::runner::Runner;

/// About so many residues for each term are assumed in deciding whether to enter a thread pool.
const TYPICAL_PRIMES: usize = 32;

/// The plans and buffers that repeated calls in ball arithmetic reuse, and their threads.
pub struct Context {
    pub(crate) runner: Runner<Engines>,
}

impl Context {
    /// A context that makes no tables until a call needs them.
    pub fn new() -> Self {
        Self { runner: Runner::new(Engines::new()) }
    }

    /// Sets the number of threads, as [`Options::threads`](crate::Options::threads) does.
    ///
    /// # Errors
    /// [`Error::InvalidThreads`].
    pub fn set_threads(&mut self, threads: Option<usize>) -> Result<(), Error> {
        self.runner.set_threads(threads)
    }

    /// Once this is raised, calls end soon with [`Error::Interrupted`], until it is replaced.
    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.runner.set_interrupt(interrupt);
    }

    /// The bytes held for later calls.
    pub fn memory_bytes(&self) -> usize {
        self.runner.memory_bytes()
    }

    /// Proves any operation on finite input. One with a remainder ignores `n`.
    ///
    /// # Errors
    /// Those of the operation, or [`Error::Inaccurate`] past the limit of work.
    pub fn run<C: Exact + Sync>(
        &mut self,
        call: Call<'_, C>,
        n: Option<usize>,
        goal: Goal,
    ) -> Result<Proved, Error> {
        let n = n.or(call.default_len()).unwrap_or(0);
        let longest = call.inputs().map(|f| f.len()).fold(n, usize::max);
        let work = longest.saturating_mul(TYPICAL_PRIMES);
        self.runner.run(work, |engines| prove_call(engines, call, n, goal))
    }

    /// `n` terms from `start` on of f to an exponent that no [`Exponent`](crate::Exponent) holds.
    /// It is taken not to be whole.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn pow_exactly<C: Exact + Sync>(
        &mut self,
        f: &[C],
        exponent: &Number,
        (start, n): (usize, usize),
        goal: Goal,
    ) -> Result<Proved, Error> {
        let is_positive = exponent.re.numerator.sign() == num_bigint::Sign::Plus;
        let is_zero = match valuation(f) {
            Some(0) => false,
            _ if !is_positive => return Err(Error::ZeroConstant),
            Some(index) => return Err(Error::FractionalValuation { index }),
            None => true,
        };
        crate::runtime::limits::check_len(start.saturating_add(n))?;
        self.runner.run((start + n).saturating_mul(TYPICAL_PRIMES), |engines| {
            prove(engines, goal, n, |balls, len| {
                if is_zero {
                    return Ok(Series::default());
                }
                let f = balls.import(C::terms(&f[..f.len().min((start + len).max(1))]))?;
                let power = balls.fractional_power(&f, exponent, start + len)?;
                balls.slice(&power, start..start + len)
            })
        })
    }
}

impl Default for Context {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ball::Context").finish_non_exhaustive()
    }
}
