//! The reusable context for huge integers.

use std::fmt;

use num_bigint::{BigInt, Sign};
use transform::Interrupt;
use transform::integer::DigitNtt;

use super::arithmetic::{self, DigitEngine, copy, limbs};
use super::decimal::{self, LIMB_DIGITS};
use crate::Error;
use crate::runtime::runner::Runner;

/// The plans and buffers that repeated calls on huge integers reuse, and their threads.
///
/// The functions in [`integer`](super) give each operation's definition, errors and cost. Limbs are
/// those of a natural number, lowest first. Inputs may have high zeros, and results have none.
///
/// ```
/// let mut context = powser::integer::Context::new();
/// context.set_threads(Some(1))?;
/// assert_eq!(context.mul_limbs(&[u64::MAX], &[2, 0])?, [u64::MAX - 1, 1]);
/// # Ok::<(), powser::Error>(())
/// ```
pub struct Context {
    runner: Runner<DigitEngine>,
}

impl Context {
    /// A context that makes no tables until a call needs them.
    pub fn new() -> Self {
        Self { runner: Runner::new(DigitEngine::new(DigitNtt::new())) }
    }

    /// Sets the number of threads, as [`Options::threads`](crate::Options::threads) does.
    ///
    /// # Errors
    /// [`Error::InvalidThreads`].
    pub fn set_threads(&mut self, threads: Option<usize>) -> Result<(), Error> {
        self.runner.set_threads(threads)
    }

    /// The bytes held for later calls. Dropping the context frees them.
    pub fn memory_bytes(&self) -> usize {
        self.runner.memory_bytes()
    }

    /// Once this is raised, calls end soon with [`Error::Interrupted`], until it is replaced.
    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.runner.set_interrupt(interrupt);
    }

    /// a b. See [`mul`](super::mul).
    pub fn mul(&mut self, a: &BigInt, b: &BigInt) -> Result<BigInt, Error> {
        self.run(limbs(a) + limbs(b), |engine| arithmetic::mul(engine, a, b))
    }

    /// The quotient and the remainder. See [`divrem`](super::divrem).
    pub fn divrem(&mut self, a: &BigInt, b: &BigInt) -> Result<(BigInt, BigInt), Error> {
        if b.sign() == Sign::Minus {
            return self
                .divrem(&-copy(a)?, &-copy(b)?)
                .map(|(quotient, remainder)| (quotient, -remainder));
        }
        self.run(limbs(a), |engine| arithmetic::divrem(engine, a, b))
    }

    /// The root and the remainder. See [`sqrtrem`](super::sqrtrem).
    pub fn sqrtrem(&mut self, a: &BigInt) -> Result<(BigInt, BigInt), Error> {
        require_natural(a)?;
        self.run(limbs(a), |engine| arithmetic::sqrtrem(engine, a))
    }

    /// [`mul`](Self::mul) on limbs.
    pub fn mul_limbs(&mut self, a: &[u64], b: &[u64]) -> Result<Vec<u64>, Error> {
        self.run(a.len() + b.len(), |engine| arithmetic::mul(engine, a, b))
    }

    /// [`divrem`](Self::divrem) on limbs.
    pub fn divrem_limbs(&mut self, a: &[u64], b: &[u64]) -> Result<(Vec<u64>, Vec<u64>), Error> {
        self.run(a.len(), |engine| arithmetic::divrem(engine, a, b))
    }

    /// [`sqrtrem`](Self::sqrtrem) on limbs.
    pub fn sqrtrem_limbs(&mut self, a: &[u64]) -> Result<(Vec<u64>, Vec<u64>), Error> {
        self.run(a.len(), |engine| arithmetic::sqrtrem(engine, a))
    }

    /// The square root in decimal. See [`sqrt_digits`](super::sqrt_digits).
    pub fn sqrt_digits(&mut self, a: &BigInt, places: usize) -> Result<String, Error> {
        require_natural(a)?;
        self.run(limbs(a) + places / LIMB_DIGITS, |engine| decimal::sqrt_digits(engine, a, places))
    }

    /// What `a.to_string()` gives, in O(M(n) log n).
    pub fn to_decimal(&mut self, a: &BigInt) -> Result<String, Error> {
        self.run(limbs(a), |engine| decimal::to_decimal(engine, a))
    }

    /// Reads decimal digits after an optional sign, in O(M(n) log n).
    ///
    /// # Errors
    /// [`Error::NotDecimal`].
    pub fn parse_decimal(&mut self, text: &str) -> Result<BigInt, Error> {
        self.run(text.len() / LIMB_DIGITS, |engine| decimal::parse_decimal(engine, text))
    }

    /// Runs a job on about `limbs` limbs, in a thread pool if it is large.
    pub(crate) fn run<T: Send>(
        &mut self,
        limbs: usize,
        job: impl FnOnce(&DigitEngine) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.runner.run(limbs, |engine| job(engine))
    }
}

fn require_natural(a: &BigInt) -> Result<(), Error> {
    if a.sign() == Sign::Minus { Err(Error::NegativeRadicand) } else { Ok(()) }
}

impl Default for Context {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("threads", &self.runner.thread_count())
            .finish_non_exhaustive()
    }
}
