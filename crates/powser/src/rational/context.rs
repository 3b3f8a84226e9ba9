//! The reusable context for series of fractions.

use std::fmt;

use num_rational::BigRational;
use transform::Interrupt;

use super::arithmetic::Rationals;
use crate::Error;
use crate::exact::engines::Engines;
use crate::ops::{Call, Exact, Request, evaluate};
use crate::runtime::limits::check_len;
use crate::runtime::runner::Runner;

/// The plans and buffers that repeated calls on series of fractions reuse, and their threads.
pub struct Context {
    runner: Runner<Engines>,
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

    /// The bytes held for later calls. Dropping the context frees them.
    pub fn memory_bytes(&self) -> usize {
        self.runner.memory_bytes()
    }

    /// Once this is raised, calls end soon with [`Error::Interrupted`], until it is replaced.
    pub fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.runner.set_interrupt(interrupt);
    }

    /// The terms of any operation, and its remainder if it has one. They are in lowest terms, with
    /// positive denominators.
    pub fn run<C: Exact + Sync>(
        &mut self,
        call: Call<'_, C>,
        n: Option<usize>,
    ) -> Result<(Vec<BigRational>, Option<Vec<BigRational>>), Error> {
        let n = n.or_else(|| call.default_len()).unwrap_or(0);
        if let Call::Series(Request::Pow { exponent, .. }) = call {
            exponent.ratio()?;
        }
        let longest = call.inputs().map(<[C]>::len).max().unwrap_or(0);
        self.with_arithmetic(if n == 0 { longest } else { n }, |kind| {
            let result = evaluate(kind, call, n)?;
            let remainder =
                result.remainder.map(|part| kind.fractions(part.series, part.len)).transpose()?;
            Ok((kind.fractions(result.terms.series, result.terms.len)?, remainder))
        })
    }

    /// Runs a job on series of about `len` terms, in a thread pool if it is large.
    pub(crate) fn with_arithmetic<T: Send>(
        &mut self,
        len: usize,
        job: impl FnOnce(&mut Rationals<'_>) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        check_len(len)?;
        // Terms tend to have about a limb for each eight of their index.
        self.runner.run(len.saturating_mul(len / 8), |engines| job(&mut Rationals::new(engines)))
    }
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
