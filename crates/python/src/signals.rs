//! Work without the GIL that Ctrl-C can stop.
//!
//! Python runs signal handlers only when its main thread asks it to. So the calling thread asks
//! now and then, whether it computes or waits for a pool, and the work stops if a handler raises.

use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use powser::transform::Interrupt;
use pyo3::prelude::*;

/// Taking the GIL from a busy thread can cost 5 ms, so it is taken no more often than this.
const PERIOD: Duration = Duration::from_millis(100);

struct Listener {
    /// When to run the handlers next. Never, once this is known not to be the main thread.
    due: Option<Instant>,
    raised: Option<PyErr>,
}

impl Listener {
    fn hears(&mut self) -> bool {
        if self.due.is_some_and(|due| Instant::now() >= due) {
            match Python::try_attach(run_handlers).unwrap_or(Ok(false)) {
                Ok(is_main) => self.due = is_main.then(|| Instant::now() + PERIOD),
                Err(error) => (self.due, self.raised) = (None, Some(error)),
            }
        }
        self.raised.is_some()
    }
}

/// Also tells whether this is the thread that can.
fn run_handlers(py: Python<'_>) -> PyResult<bool> {
    py.check_signals()?;
    let threading = py.import("threading")?;
    let main = threading.call_method0("main_thread")?.getattr("ident")?;
    main.eq(threading.call_method0("get_ident")?)
}

/// Lets Ctrl-C stop a long loop that holds the GIL, at step `index`.
pub fn check_now_and_then(py: Python<'_>, index: usize) -> PyResult<()> {
    if index.is_multiple_of(1 << 12) { py.check_signals() } else { Ok(()) }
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
