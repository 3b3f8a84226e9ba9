//! Keeping a pool's other workers awake through the short stretches that a job runs alone.
//!
//! Rayon puts an idle worker to sleep within microseconds, and waking it can take as long as a
//! transform does.

use std::sync::{Arc, Weak};
use std::thread;
use std::time::{Duration, Instant};

use rayon::Yield;

/// A worker that has had nothing to do for this long may sleep after all.
const LONGEST_WAIT: Duration = Duration::from_micros(500);

/// Runs `job` on a worker, while the others look for its work.
pub(super) fn with_others_awake(job: impl FnOnce()) {
    let leader = Arc::new(rayon::current_thread_index());
    for _ in 1..rayon::current_num_threads() {
        let leader = Arc::downgrade(&leader);
        rayon::spawn(move || stand_by(&leader));
    }
    job();
}

/// `leader` lives as long as the job, and names the worker that must not wait here.
fn stand_by(leader: &Weak<Option<usize>>) {
    if leader.upgrade().is_none_or(|leader| *leader == rayon::current_thread_index()) {
        return;
    }
    let mut last_busy = Instant::now();
    while leader.strong_count() > 0 && last_busy.elapsed() < LONGEST_WAIT {
        match rayon::yield_now() {
            Some(Yield::Executed) => last_busy = Instant::now(),
            _ => thread::yield_now(),
        }
    }
}
