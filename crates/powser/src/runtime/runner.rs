//! The one way in which every context runs a job: on its threads, under its interrupt, and in the
//! default floating-point mode.

use algos::Engine;
use algos::integer::Calculator;
use transform::integer::DigitNtt;
use transform::{Interrupt, Transform};

use super::threads::{MAX_THREADS, Threads, default_float_mode};
use crate::Error;

/// The engines of a context: one, or a set that works together.
pub(crate) trait EngineSet: Send {
    fn set_parallel(&mut self, parallel: bool);
    fn set_interrupt(&mut self, interrupt: Interrupt);
    fn memory_bytes(&self) -> usize;
}

impl<T: Transform> EngineSet for Engine<T> {
    #[inline]
    fn set_parallel(&mut self, parallel: bool) {
        Engine::set_parallel(self, parallel);
    }

    fn set_interrupt(&mut self, interrupt: Interrupt) {
        Engine::set_interrupt(self, interrupt);
    }

    #[inline]
    fn memory_bytes(&self) -> usize {
        Self::memory_bytes(self)
    }
}

impl EngineSet for Calculator<DigitNtt> {
    #[inline]
    fn set_parallel(&mut self, parallel: bool) {
        Engine::set_parallel(self, parallel);
    }

    fn set_interrupt(&mut self, interrupt: Interrupt) {
        Engine::set_interrupt(self, interrupt);
    }

    #[inline]
    fn memory_bytes(&self) -> usize {
        Self::memory_bytes(self)
    }
}

/// Engines, and the threads that they may use.
pub(crate) struct Runner<E> {
    pub engines: E,
    thread_count: Option<usize>,
    threads: Threads,
}

impl<E: EngineSet> Runner<E> {
    pub(crate) fn new(engines: E) -> Self {
        Self { engines, thread_count: None, threads: Threads::default() }
    }

    /// The same threads and interrupt, on other engines.
    pub(crate) fn with_engines(self, mut engines: E) -> Self {
        engines.set_interrupt(self.threads.interrupt.clone());
        Self { engines, ..self }
    }

    pub(crate) fn thread_count(&self) -> Option<usize> {
        self.thread_count
    }

    pub(crate) fn set_threads(&mut self, threads: Option<usize>) -> Result<(), Error> {
        if let Some(threads) = threads.filter(|threads| !(1..=MAX_THREADS).contains(threads)) {
            return Err(Error::InvalidThreads { threads });
        }
        self.thread_count = threads;
        Ok(())
    }

    pub(crate) fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.threads.interrupt = interrupt.clone();
        self.engines.set_interrupt(interrupt);
    }

    #[inline]
    pub(crate) fn memory_bytes(&self) -> usize {
        self.engines.memory_bytes()
    }

    /// Runs a job on about `len` terms or limbs, in a thread pool if it is large.
    #[inline]
    pub(crate) fn run<T: Send>(
        &mut self,
        len: usize,
        job: impl FnOnce(&mut E) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let Self { engines, thread_count, threads } = self;
        let result = threads.run(*thread_count, len, |parallel| {
            let _mode = default_float_mode()?;
            engines.set_parallel(parallel);
            job(engines)
        });
        if threads.interrupt.was_raised() { Err(Error::Interrupted) } else { result }
    }
}
