//! Signals that would end the process, put off until the files are in order.

use std::ffi::c_int;
use std::fs;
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
        let ignored = ignored_signals();
        for &signal in FATAL.iter().filter(|&signal| ignored >> (signal - 1) & 1 == 0) {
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

/// A bit for each signal that the parent had us ignore, from signal 1 up.
fn ignored_signals() -> u128 {
    /// Where the system does not tell, `nohup` at least must go on working.
    const HANGUP: u128 = 1;

    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()).unwrap_or(HANGUP)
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
