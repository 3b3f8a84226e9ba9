//! A way to abandon long work.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A question that long work asks now and then: should it stop? The default one never says so.
///
/// The first yes stands for good, in every clone. Work that saw it leaves unspecified results, so
/// whoever set it must look at [`was_raised`](Self::was_raised) before using any.
///
/// ```
/// use std::sync::Arc;
/// use std::sync::atomic::{AtomicBool, Ordering};
///
/// // A signal handler or another thread would set this.
/// let cancelled = Arc::new(AtomicBool::new(false));
/// let flag = Arc::clone(&cancelled);
/// let interrupt = powser_transform::Interrupt::new(move || flag.load(Ordering::Relaxed));
///
/// assert!(!interrupt.is_raised());
/// cancelled.store(true, Ordering::Relaxed);
/// assert!(interrupt.is_raised());
/// ```
#[derive(Clone, Default)]
pub struct Interrupt(Option<Arc<Latch<Question>>>);

type Question = dyn Fn() -> bool + Send + Sync + RefUnwindSafe;

struct Latch<Q: ?Sized> {
    raised: AtomicBool,
    ask: Q,
}

impl Interrupt {
    /// An interrupt that is raised when `ask` first returns true.
    ///
    /// `ask` is called often and from any thread, so it should be quick.
    pub fn new(ask: impl Fn() -> bool + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self(Some(Arc::new(Latch { raised: AtomicBool::new(false), ask })))
    }

    /// Whether there is anyone to ask.
    #[inline]
    pub fn is_watched(&self) -> bool {
        self.0.is_some()
    }

    /// Asks whether to stop.
    #[inline]
    pub fn is_raised(&self) -> bool {
        let Some(latch) = &self.0 else { return false };
        if !self.was_raised() && (latch.ask)() {
            latch.raised.store(true, Ordering::Relaxed);
        }
        self.was_raised()
    }

    /// Whether any answer so far was to stop.
    #[inline]
    pub fn was_raised(&self) -> bool {
        self.0.as_ref().is_some_and(|latch| latch.raised.load(Ordering::Relaxed))
    }
}

impl fmt::Debug for Interrupt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Interrupt").field("raised", &self.was_raised()).finish_non_exhaustive()
    }
}
