//! Contexts, with their plans, buffers and threads, kept between calls.
//!
//! A call takes one off the shelf and puts it back, so no two threads share one. The shelf is
//! locked only under the GIL, which a thread that forks holds too, so no child finds it locked.

use std::num::NonZeroUsize;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{env, thread};

use numpy::{Complex64, Element};
use powser::host::{Budget, MAX_THREADS, Shelf, Threads};
use powser::transform::Interrupt;
use powser::{Coefficient, Context, Error, Options};
use pyo3::prelude::*;

use crate::arguments::{Keywords, Settings};
use crate::signals::Impatience;

static BUDGET: Budget = Budget::new(1 << 30);
static SHELF: Mutex<Shelf<Settings>> = Mutex::new(Shelf::new(&BUDGET));

/// A coefficient that NumPy has a dtype for.
pub trait Term: Coefficient + Element {
    fn context(modulus: Option<u128>) -> Result<Context<Self>, Error>;
}

impl Term for f64 {
    fn context(_: Option<u128>) -> Result<Context<Self>, Error> {
        Ok(Context::new())
    }
}

impl Term for Complex64 {
    fn context(_: Option<u128>) -> Result<Context<Self>, Error> {
        Ok(Context::new())
    }
}

impl Term for u64 {
    fn context(modulus: Option<u128>) -> Result<Context<Self>, Error> {
        Context::modular_wide(modulus.unwrap_or(0))
    }
}

/// A context of any kind.
pub trait Solver: Send + Sized + 'static {
    fn new(settings: Settings) -> Result<Self, Error>;
    fn set_options(&mut self, options: Options) -> Result<(), Error>;
    fn set_interrupt(&mut self, interrupt: Interrupt);
    fn memory_bytes(&self) -> usize;
}

impl<C: Term> Solver for Context<C> {
    fn new(settings: Settings) -> Result<Self, Error> {
        C::context(settings.modulus)?.with_backend(settings.backend)
    }

    fn set_options(&mut self, options: Options) -> Result<(), Error> {
        self.set_options(options)
    }

    fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.set_interrupt(interrupt);
    }

    fn memory_bytes(&self) -> usize {
        self.memory_bytes()
    }
}

/// These contexts have no option but the threads.
macro_rules! exact_solver {
    ($($context:ty),*) => {$(
        impl Solver for $context {
            fn new(_: Settings) -> Result<Self, Error> {
                Ok(Self::new())
            }

            fn set_options(&mut self, options: Options) -> Result<(), Error> {
                self.set_threads(options.threads)
            }

            fn set_interrupt(&mut self, interrupt: Interrupt) {
                self.set_interrupt(interrupt);
            }

            fn memory_bytes(&self) -> usize {
                self.memory_bytes()
            }
        }
    )*};
}

exact_solver!(
    powser::exact::Context,
    powser::integer::Context,
    powser::rational::Context,
    powser::ball::Context
);

/// A context, with what it takes to share a batch with others like it.
pub struct Kept<S> {
    pub solver: S,
    pub settings: Settings,
    pub options: Options,
    pub threads: Threads,
    /// The interrupt that it has between calls, and in those that keep the GIL.
    pub impatience: Impatience,
}

impl<S: Solver> Kept<S> {
    /// One that no other call is using.
    #[inline]
    pub fn take(py: Python<'_>, keywords: Keywords) -> Result<Box<Self>, Error> {
        let Keywords { settings, tolerance, accuracy, proved } = keywords;
        let idle = shelf(py).take::<Self>(&settings);
        let mut kept = idle.map_or_else(|| Self::new(settings), Ok)?;
        kept.options =
            kept.options.with_tolerance(tolerance).with_accuracy(accuracy).with_proved(proved);
        kept.solver.set_options(kept.options)?;
        Ok(kept)
    }

    fn new(settings: Settings) -> Result<Box<Self>, Error> {
        // An explicit count keeps out of rayon's global pool, whose threads never end.
        let options = Options::default().with_threads(settings.threads.unwrap_or_else(all_threads));
        let (solver, threads) = (S::new(settings)?, Threads::default());
        let mut kept = Self { solver, settings, options, threads, impatience: Impatience::new() };
        kept.restore_interrupt();
        Ok(Box::new(kept))
    }

    /// Keeps it for later, unless the call ran out of memory.
    #[inline]
    pub fn put_back(self: Box<Self>, py: Python<'_>, failure: Option<&Error>) {
        if !matches!(failure, Some(Error::OutOfMemory { .. })) {
            let (settings, bytes) = (self.settings, self.solver.memory_bytes());
            shelf(py).put(settings, self, bytes);
        }
    }

    pub fn restore_interrupt(&mut self) {
        // An interrupt stays raised for good.
        if self.impatience.interrupt.was_raised() {
            self.impatience = Impatience::new();
        }
        self.set_interrupt(&self.impatience.interrupt.clone());
    }

    pub fn set_interrupt(&mut self, interrupt: &Interrupt) {
        self.threads.interrupt = interrupt.clone();
        self.solver.set_interrupt(interrupt.clone());
    }
}

fn shelf(_: Python<'_>) -> MutexGuard<'static, Shelf<Settings>> {
    SHELF.lock().unwrap_or_else(PoisonError::into_inner)
}

/// As many as rayon would take.
fn all_threads() -> usize {
    let asked = env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    let count = asked.or_else(|| thread::available_parallelism().ok());
    count.map_or(1, NonZeroUsize::get).min(MAX_THREADS)
}

/// Return the memory held by the plans and buffers that are kept between calls.
#[pyfunction]
pub fn cache_bytes(py: Python<'_>) -> usize {
    shelf(py).bytes()
}

/// Free the plans, buffers and threads that are kept between calls.
#[pyfunction]
pub fn clear_cache(py: Python<'_>) {
    shelf(py).clear();
}
