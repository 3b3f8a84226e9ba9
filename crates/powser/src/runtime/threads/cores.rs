//! Giving each worker of a job a core of its own.
//!
//! Linux may wake a worker on the core of the thread that woke it, although another is about to fall
//! idle or already is. Two such workers are slower than one, and can stay together for many calls.

#[cfg(target_os = "linux")]
pub(super) use linux::Cores;

#[cfg(target_os = "linux")]
mod linux {
    use std::sync::{Mutex, PoisonError};

    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

    /// The cores that the workers of one job have taken.
    #[derive(Default)]
    pub struct Cores(Mutex<Vec<usize>>);

    impl Cores {
        /// Takes this thread's core, after moving it to a free one if need be. It is not pinned there.
        pub fn take_one(&self) {
            let taken = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
            let others = taken().clone();
            if others.contains(&sched_getcpu()) {
                leave(&others);
            }
            taken().push(sched_getcpu());
        }
    }

    /// The thread stays if it may run nowhere else, or if the system refuses.
    fn leave(cores: &[usize]) {
        let Ok(allowed) = sched_getaffinity(None) else { return };
        let mut free = allowed;
        cores.iter().filter(|&&core| core < CpuSet::MAX_CPU).for_each(|&core| free.unset(core));
        if sched_setaffinity(None, &free).is_ok() {
            _ = sched_setaffinity(None, &allowed);
        }
    }

    #[cfg(test)]
    #[test]
    fn a_thread_may_run_where_it_could_before_even_with_every_core_taken() {
        let (cores, allowed) = (Cores::default(), sched_getaffinity(None).unwrap());
        for _ in 0..=allowed.count() {
            cores.take_one();
            assert_eq!(sched_getaffinity(None), Ok(allowed));
        }
        let taken = cores.0.into_inner().unwrap();
        assert!(taken.iter().all(|&core| allowed.is_set(core)));
    }
}

/// Other systems are left to place the workers.
#[cfg(not(target_os = "linux"))]
#[derive(Default)]
pub(super) struct Cores {}

#[cfg(not(target_os = "linux"))]
impl Cores {
    pub fn take_one(&self) {}
}
