//! The reusable context for series of integers.

use std::fmt;

use transform::Interrupt;

use super::engines::Engines;
use super::solve;
use super::terms::Integer;
use crate::Error;
use crate::front::Call;
use crate::ops::{Request, WithRemainder};
use crate::runtime::limits::check_len;
use crate::runtime::runner::Runner;

/// About so many limbs for each term are assumed in deciding whether to enter a thread pool.
const TYPICAL_LIMBS: usize = 32;

/// The plans and buffers that repeated calls on series of integers reuse, and their threads.
///
/// The functions in [`exact`](super) give each operation's definition and errors.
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

    /// The terms of any operation, and its remainder if it has one, in either type.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    pub fn run<I: Integer, O: Integer>(
        &mut self,
        call: Call<'_, I>,
        n: Option<usize>,
    ) -> Result<(Vec<O>, Option<Vec<O>>), Error> {
        match call {
            Call::Series(request) => {
                Ok((self.series(request, n.unwrap_or_else(|| request.default_len()))?, None))
            }
            Call::From(window) => {
                Ok((self.window(window, n.unwrap_or_else(|| window.default_len()))?, None))
            }
            Call::WithRemainder(request) => {
                self.with_remainder(request).map(|(terms, remainder)| (terms, Some(remainder)))
            }
        }
    }

    pub(super) fn series<I: Integer, O: Integer>(
        &mut self,
        request: Request<'_, I>,
        n: usize,
    ) -> Result<Vec<O>, Error> {
        check_len(n)?;
        self.enter(n, |engines| solve::series(engines, request, n))
    }

    pub(super) fn with_remainder<I: Integer, O: Integer>(
        &mut self,
        request: WithRemainder<'_, I>,
    ) -> Result<(Vec<O>, Vec<O>), Error> {
        let (WithRemainder::Sqrtrem { f } | WithRemainder::Divrem { f, .. }) = request;
        self.enter(f.len(), |engines| solve::with_remainder(engines, request))
    }

    fn enter<T: Send>(
        &mut self,
        len: usize,
        job: impl FnOnce(&Engines) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.runner.run(len.saturating_mul(TYPICAL_LIMBS), |engines| job(engines))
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
