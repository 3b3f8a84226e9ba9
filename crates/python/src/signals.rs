//! Work without the GIL that Ctrl-C can stop.
//!
//! Python runs signal handlers only when its main thread asks it to. So the calling thread asks
//! now and then, whether it computes or waits for a pool, and the work stops if a handler raises.
//! The call returns only when it has: work left behind would read memory that the caller may unmap.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use powser::transform::Interrupt;
use pyo3::prelude::*;

/// Taking the GIL from a busy thread can cost 5 ms, so it is taken no more often than this.
const PERIOD: Duration = Duration::from_millis(100);

struct Listener {
    /// When to listen next. Never, once it is known that nothing can stop this thread.
    due: Option<Instant>,
    raised: Option<PyErr>,
}

impl Listener {
    fn hears(&mut self) -> bool {
        if self.due.is_some_and(|due| Instant::now() >= due) {
            match Python::try_attach(listen).unwrap_or(Ok(false)) {
                Ok(can_hear) => self.due = can_hear.then(|| Instant::now() + PERIOD),
                Err(error) => (self.due, self.raised) = (None, Some(error)),
            }
        }
        self.raised.is_some()
    }
}

/// Fails if the work is to stop, and otherwise tells whether this thread can ever be told to.
fn listen(py: Python<'_>) -> PyResult<bool> {
    py.check_signals()?;
    let threading = py.import("threading")?;
    let thread = threading.call_method0("current_thread")?;
    Ok(thread.is(threading.call_method0("main_thread")?))
}

/// The result of `work`, unless a signal handler raised meanwhile.
pub fn interruptible<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Interrupt) -> T + Send,
) -> PyResult<T> {
    let listener =
        Arc::new(Mutex::new(Listener { due: Some(Instant::now() + PERIOD), raised: None }));
    let (caller, shared) = (thread::current().id(), Arc::clone(&listener));
    let interrupt = Interrupt::new(move || {
        thread::current().id() == caller && shared.lock().is_ok_and(|mut listener| listener.hears())
    });
    let result = py.detach(|| work(&interrupt));
    let raised = listener.lock().ok().and_then(|mut listener| listener.raised.take());
    raised.map_or(Ok(result), Err)
}

/// Ends work that keeps the GIL, should it turn out long. It is then done again without.
pub struct Impatience {
    is_timing: Arc<AtomicBool>,
    pub interrupt: Interrupt,
}

impl Impatience {
    /// Its clock starts at the first question, which short work never asks.
    pub fn new() -> Self {
        let (is_timing, start) = (Arc::new(AtomicBool::new(false)), Mutex::new(Instant::now()));
        let flag = Arc::clone(&is_timing);
        let interrupt = Interrupt::new(move || {
            start.lock().is_ok_and(|mut start| {
                if !flag.swap(true, Ordering::Relaxed) {
                    *start = Instant::now();
                }
                start.elapsed() > PERIOD / 4
            })
        });
        Self { is_timing, interrupt }
    }

    /// Comes before new work.
    #[inline]
    pub fn restart(&self) {
        self.is_timing.store(false, Ordering::Relaxed);
    }
}
