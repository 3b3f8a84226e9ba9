//! Which rayon pool, if any, a call runs in.

use std::error::Error as _;
use std::sync::OnceLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

pub(crate) const MAX_THREADS: usize = 1024;

/// Shorter results do not repay waking other threads.
const PARALLEL_LEN: usize = 1 << 16;

/// A context's own pool, started by the first job that is large enough.
#[derive(Debug, Default)]
pub(crate) struct Threads(Option<ThreadPool>);

impl Threads {
    /// Runs `job`, telling it whether it may use rayon. If threads cannot be had, it may not.
    #[inline]
    pub(crate) fn run<T: Send>(
        &mut self,
        threads: Option<usize>,
        len: usize,
        job: impl FnOnce(bool) -> T + Send,
    ) -> T {
        if len < PARALLEL_LEN || threads == Some(1) {
            return job(false);
        }
        let Some(threads) = threads else {
            let callers_pool = rayon::current_thread_index().is_some();
            if !(callers_pool || global_pool_runs()) || rayon::current_num_threads() == 1 {
                return job(false);
            }
            // Enter the pool once, not for every transform.
            return rayon::scope(|_| job(true));
        };
        if self.0.as_ref().is_none_or(|pool| pool.current_num_threads() != threads) {
            self.0 = ThreadPoolBuilder::new().num_threads(threads).build().ok();
        }
        match &self.0 {
            Some(pool) => pool.install(|| job(true)),
            None => job(false),
        }
    }
}

/// Starts rayon's global pool unless someone has. Left to itself, rayon panics if that fails.
fn global_pool_runs() -> bool {
    static RUNS: OnceLock<bool> = OnceLock::new();
    // Only a failure to spawn has a source; the other error says that the pool is there already.
    *RUNS.get_or_init(|| {
        ThreadPoolBuilder::new().build_global().err().is_none_or(|e| e.source().is_none())
    })
}
