//! Whether rayon's global pool can take work.
//!
//! Rayon does not tell. Work sent to a pool from before a fork waits for ever, and any use of one
//! that failed to start panics. So a thread that can be spared goes first.

use std::error::Error as _;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::mpsc;
use std::time::Duration;
use std::{fs, process, thread};

use rayon::ThreadPoolBuilder;

/// The processes that last asked the pool, and that last had an answer. A fork can leave a lock
/// held, so there is none.
static ASKED: AtomicU32 = AtomicU32::new(0);
static ANSWERED: AtomicU32 = AtomicU32::new(0);

/// A pool that is only busy answers later, and is used from then on.
const TIMEOUT: Duration = Duration::from_millis(250);

/// Starts the pool unless someone has tried to.
pub(super) fn is_alive() -> bool {
    let process = process::id();
    let answered = || ANSWERED.load(Ordering::Relaxed) == process;
    if !answered() && ASKED.swap(process, Ordering::Relaxed) != process {
        let (asking, ended) = mpsc::channel::<()>();
        let was_alone = is_only_thread();
        let scout = thread::Builder::new().name("powser-scout".into()).spawn(move || {
            if answers(was_alone) {
                ANSWERED.store(process, Ordering::Relaxed);
            }
            drop(asking);
        });
        _ = scout.map(|_| ended.recv_timeout(TIMEOUT));
    }
    answered()
}

/// It may also panic, or never return.
fn answers(was_alone: bool) -> bool {
    match ThreadPoolBuilder::new().build_global() {
        Ok(()) => true,
        // Only a failure to spawn has a source. The other error says that someone has tried before.
        Err(error) if error.source().is_some() => false,
        Err(_) => !was_alone && cfg!(panic = "unwind") && rayon::scope(|_| true),
    }
}

fn is_only_thread() -> bool {
    fs::read_dir("/proc/self/task").is_ok_and(|threads| threads.count() == 1)
}
