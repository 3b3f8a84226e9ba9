//! Which rayon pool, if any, a call runs in.

mod cores;
mod crowding;
mod global;
mod shared;
mod standby;

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use algos::Operation;
use rayon::Scope;
use transform::{DefaultFloatMode, Interrupt};

use self::crowding::{Crowding, Usage};
use self::shared::Pool;
use crate::Error;

/// The most threads that a caller can ask for.
pub const MAX_THREADS: usize = 1024;

/// Shorter results do not repay waking other threads.
const PARALLEL_LEN: usize = 1 << 16;

/// How often a caller that waits for a pool asks its interrupt.
const PATIENCE: Duration = Duration::from_millis(50);

/// Keeps this thread in the default floating-point mode while the result lives. It is to be held
/// around any arithmetic on floats that no context runs.
///
/// # Errors
/// [`Error::RoundingMode`] if the mode is another, on a CPU where it cannot be set.
#[inline]
pub fn default_float_mode() -> Result<DefaultFloatMode, Error> {
    DefaultFloatMode::enter().ok_or(Error::RoundingMode)
}

/// The length to give [`Threads::run`] for an operation on `len` terms.
///
/// Most are over in a few products' time, and must be longer to repay moving their data between
/// cores. An operation of many products gains earlier.
#[inline]
pub(crate) fn shared_len(operation: Operation, len: usize) -> usize {
    match operation {
        Operation::Prod | Operation::Compose | Operation::Revert => len,
        _ => len / 4,
    }
}

/// A context's way to other threads. The first job that is large enough starts them.
#[derive(Debug, Default)]
pub struct Threads {
    pool: Option<Arc<Pool>>,
    crowding: Crowding,
    /// Asked on the calling thread while it waits: only there can Python see a signal.
    pub interrupt: Interrupt,
}

impl Threads {
    /// Runs `job`, telling it whether it may use rayon. If threads cannot be had, it may not.
    ///
    /// The job starts in whatever floating-point mode its thread has: see [`default_float_mode`].
    #[inline]
    pub fn run<T: Send>(
        &mut self,
        threads: Option<usize>,
        len: usize,
        job: impl FnOnce(bool) -> T + Send,
    ) -> T {
        if len < PARALLEL_LEN || threads == Some(1) {
            return job(false);
        }
        let (mut job, mut result) = (Some(job), None);
        self.run_large(threads, &mut |parallel| {
            // A caller's pool may be in another mode. All its workers began alike, so one tells.
            let parallel = parallel && DefaultFloatMode::is_in_force();
            result = job.take().map(|job| job(parallel));
        });
        result.expect("the job has run once")
    }

    fn run_large(&mut self, threads: Option<usize>, job: &mut (dyn FnMut(bool) + Send)) {
        if threads.is_none() && rayon::current_thread_index().is_some() {
            return job(rayon::current_num_threads() > 1);
        }
        // WebAssembly has no clock to read, and no way to start a thread.
        if cfg!(target_family = "wasm") || self.crowding.is_paused(Instant::now()) {
            return job(false);
        }
        // Workers keep the mode of the thread that starts them.
        let Ok(_mode) = default_float_mode() else { return job(false) };
        if threads.is_none() && global::is_alive() {
            return match rayon::current_num_threads() {
                1 => job(false),
                _ => rayon::in_place_scope(|scope| self.hand_over(scope, job)),
            };
        }
        if self.pool.as_ref().is_none_or(|pool| !pool.serves(threads)) {
            self.pool = Pool::get(threads);
        }
        match self.pool.clone().as_ref().and_then(|pool| pool.enter()) {
            Some(pool) => pool.in_place_scope(|scope| self.hand_over(scope, job)),
            None => job(false),
        }
    }

    /// Runs the whole job in the pool, so that it is entered once and not for every transform.
    fn hand_over<'a>(&mut self, scope: &Scope<'a>, job: &'a mut (dyn FnMut(bool) + Send)) {
        let (start, (running, ended)) = (Instant::now(), mpsc::sync_channel(1));
        let job = || standby::with_others_awake(|| job(true));
        scope.spawn(move |_| _ = running.send(Usage::of(start, job)));
        loop {
            match ended.recv_timeout(PATIENCE) {
                Ok(usage) => return self.crowding.record(usage, Instant::now()),
                Err(RecvTimeoutError::Timeout) => _ = self.interrupt.is_raised(),
                // The scope passes the panic on.
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }
}
