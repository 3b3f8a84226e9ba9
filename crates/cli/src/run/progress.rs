//! The line on a terminal that shows a long run's stage and time.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

const QUIET_TIME: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// The line is wiped when this is dropped.
pub struct Progress(Arc<Mutex<Line>>);

struct Line {
    start: Instant,
    stage: Option<&'static str>,
    /// What stands on the terminal now.
    shown: String,
}

impl Progress {
    pub fn new() -> Self {
        let line = Line { start: Instant::now(), stage: None, shown: String::new() };
        let line = Arc::new(Mutex::new(line));
        if io::stderr().is_terminal() {
            let watched = Arc::downgrade(&line);
            // A run that can have no thread for this goes without.
            let _ = thread::Builder::new().spawn(move || {
                while watched.upgrade().map(|line| lock(&line).update()).is_some() {
                    thread::sleep(TICK);
                }
            });
        }
        Self(line)
    }

    pub fn enter(&self, stage: &'static str) {
        lock(&self.0).stage = Some(stage);
    }

    /// Leaves the terminal to others until the next stage.
    pub fn hide(&self) {
        let mut line = lock(&self.0);
        line.stage = None;
        line.update();
    }

    /// Keeps out of the way while the user types, and does not count that time.
    pub fn paused<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.hide();
        let pause = Instant::now();
        let result = wait();
        lock(&self.0).start += pause.elapsed();
        result
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.hide();
    }
}

impl Line {
    fn update(&mut self) {
        let elapsed = self.start.elapsed();
        let text = match self.stage.filter(|_| elapsed >= QUIET_TIME) {
            Some(stage) => format!("powser: {stage}, {} s", elapsed.as_secs()),
            None => String::new(),
        };
        if text != self.shown && is_in_foreground() {
            // Spaces wipe a line on every terminal, as escape codes do not.
            let wiped = format!("\r{:1$}\r{text}", "", self.shown.len());
            let _ = io::stderr().write_all(wiped.as_bytes());
            self.shown = text;
        }
    }
}

fn lock(line: &Mutex<Line>) -> MutexGuard<'_, Line> {
    line.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A job in the background must not write over the shell's prompt.
fn is_in_foreground() -> bool {
    #[cfg(unix)]
    if let Ok(foreground) = rustix::termios::tcgetpgrp(io::stderr()) {
        return foreground == rustix::process::getpgrp();
    }
    true
}
