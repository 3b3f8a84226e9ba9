//! Signals that would end the process, put off until the files are in order.

use std::ffi::c_int;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::signal::*;
use signal_hook::{flag, low_level};

#[cfg(unix)]
const FATAL: &[c_int] = &[SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];
#[cfg(not(unix))]
const FATAL: &[c_int] = &[SIGINT, SIGTERM];

/// While this lives, a fatal signal is only noted. It takes effect when this is dropped.
pub struct Postponed {
    /// The signal that came, or 0.
    caught: Arc<AtomicUsize>,
    /// A handler cannot be taken away again, so this makes it act as the default one.
    is_over: Arc<AtomicBool>,
}

impl Postponed {
    pub fn new() -> io::Result<Self> {
        let postponed = Self { caught: Arc::default(), is_over: Arc::default() };
        for &signal in FATAL.iter().filter(|&&signal| !is_ignored(signal)) {
            flag::register_usize(signal, postponed.caught.clone(), signal as usize)?;
            flag::register_conditional_default(signal, postponed.is_over.clone())?;
        }
        // With any handler, a write past the file-size limit fails as an ordinary error.
        #[cfg(unix)]
        flag::register(SIGXFSZ, Arc::default())?;
        Ok(postponed)
    }

    /// Fails if a signal has come.
    pub fn check(&self) -> io::Result<()> {
        match self.caught.load(Ordering::SeqCst) {
            0 => Ok(()),
            signal => Err(io::Error::other(format!("stopped by signal {signal}"))),
        }
    }

    /// A writer that fails once a signal has come.
    pub fn watch(&self, sink: impl Write) -> impl Write {
        Watched { signals: self, sink }
    }
}

impl Drop for Postponed {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::SeqCst);
        if let signal @ 1.. = self.caught.load(Ordering::SeqCst) {
            let _ = low_level::emulate_default_handler(signal as c_int);
        }
    }
}

/// Whether the parent had us ignore the signal, as `nohup` does.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}

struct Watched<'a, W> {
    signals: &'a Postponed,
    sink: W,
}

impl<W: Write> Write for Watched<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.signals.check()?;
        self.sink.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
