//! Powser's own pools: one for each number of threads, for as long as a context holds it.

use std::ops::Deref;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, Weak};
use std::time::Duration;
use std::{mem, process, thread};

use rayon::{ThreadPool, ThreadPoolBuilder};

static POOLS: Mutex<Vec<Weak<Pool>>> = Mutex::new(Vec::new());

/// A fork can leave the list locked for good, so it is tried only this often, a millisecond apart.
const ATTEMPTS: usize = 500;

#[derive(Debug)]
pub(super) struct Pool {
    /// `None` only while dropping.
    workers: Option<ThreadPool>,
    /// The number asked for. `None` leaves it to rayon.
    threads: Option<usize>,
    /// The process in which the workers live.
    process: u32,
    calls: AtomicUsize,
}

/// A call's stay in a pool.
pub(super) struct Visit<'a> {
    workers: &'a ThreadPool,
    calls: &'a AtomicUsize,
}

impl Pool {
    /// The pool of this size, unless its threads cannot be started.
    pub(super) fn get(threads: Option<usize>) -> Option<Arc<Self>> {
        let (mut listed, mut unlisted) = (lock_pools(), Vec::new());
        let pools = listed.as_deref_mut().unwrap_or(&mut unlisted);
        pools.retain(|pool| pool.strong_count() > 0);
        if let Some(pool) = pools.iter().filter_map(Weak::upgrade).find(|p| p.serves(threads)) {
            return Some(pool);
        }
        let builder = ThreadPoolBuilder::new().thread_name(|index| format!("powser-{index}"));
        let workers = Some(builder.num_threads(threads.unwrap_or(0)).build().ok()?);
        let pool = Arc::new(Self { workers, threads, process: process::id(), calls: 0.into() });
        pools.push(Arc::downgrade(&pool));
        Some(pool)
    }

    pub(super) fn serves(&self, threads: Option<usize>) -> bool {
        self.threads == threads && self.process == process::id()
    }

    /// Lets a call in while there are two workers for each. Past that it would only queue behind
    /// the others, and does better on its own thread.
    pub(super) fn enter(&self) -> Option<Visit<'_>> {
        let visit = Visit { workers: self.workers.as_ref()?, calls: &self.calls };
        let calls = self.calls.fetch_add(1, Ordering::Relaxed) + 1;
        (2 * calls <= visit.current_num_threads()).then_some(visit)
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        // After a fork the workers are gone, but may have left their locks held.
        if self.process != process::id() {
            mem::forget(self.workers.take());
        }
    }
}

impl Deref for Visit<'_> {
    type Target = ThreadPool;

    fn deref(&self) -> &ThreadPool {
        self.workers
    }
}

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        self.calls.fetch_sub(1, Ordering::Relaxed);
    }
}

fn lock_pools() -> Option<MutexGuard<'static, Vec<Weak<Pool>>>> {
    let wait = |_| thread::sleep(Duration::from_millis(1));
    (0..ATTEMPTS).find_map(|_| POOLS.try_lock().map_err(wait).ok())
}
