//! Keeping a pool's other workers awake through the short stretches that a job runs alone.
//!
//! Rayon puts an idle worker to sleep within microseconds, and waking it can take as long as a
//! transform does.

use std::sync::{Arc, Weak};
use std::thread;
use std::time::{Duration, Instant};

use rayon::Yield;

use super::cores::Cores;

/// A worker that has had nothing to do for this long may sleep after all.
const LONGEST_WAIT: Duration = Duration::from_micros(500);

/// What the workers know of a job. It lives as long as the job does.
struct Crew {
    /// The worker that runs the job, and so must not stand by.
    leader: Option<usize>,
    cores: Cores,
}

/// Runs `job` on a worker, while the others look for its work.
pub(super) fn with_others_awake(job: impl FnOnce()) {
    let crew = Arc::new(Crew { leader: rayon::current_thread_index(), cores: Cores::default() });
    crew.cores.take_one();
    for _ in 1..rayon::current_num_threads() {
        let crew = Arc::downgrade(&crew);
        rayon::spawn(move || stand_by(&crew));
    }
    // A worker that woke on this core can move only once it runs.
    thread::yield_now();
    job();
}

fn stand_by(crew: &Weak<Crew>) {
    match crew.upgrade() {
        Some(crew) if crew.leader != rayon::current_thread_index() => crew.cores.take_one(),
        _ => return,
    }
    let mut last_busy = Instant::now();
    while crew.strong_count() > 0 && last_busy.elapsed() < LONGEST_WAIT {
        match rayon::yield_now() {
            Some(Yield::Executed) => last_busy = Instant::now(),
            _ => thread::yield_now(),
        }
    }
}
