//! Keeping to one thread for a while, when other processes have the cores.
//!
//! Threads that share a transform wait for each other many times a millisecond. If the system
//! keeps setting one aside, the job is slower than it would be alone. But even an idle machine runs
//! something else now and then, so a pause is never longer than the crowding has lasted.

use std::time::{Duration, Instant};

/// Jobs are judged once they have taken this long together: a few of the system's time slices.
const WINDOW: Duration = Duration::from_millis(10);

/// Two threads get no more than this beside another busy process, and then gain nothing.
const WORTHWHILE_CORES: f64 = 1.5;

/// A job that has no work to share also gets one core, but then its own thread runs all the time.
const UNHINDERED: f64 = 0.9;

/// Crowding that has not lasted this long, before the latest window, is taken for an accident.
const ACCIDENT: Duration = Duration::from_millis(20);

/// The longest pause: in windows, and by the clock.
const MAX_WINDOWS: u32 = 32;
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

/// The time that jobs took: by the clock, on all cores, and on the thread that led each.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    wall: Duration,
    process: Duration,
    leader: Duration,
}

impl Usage {
    /// Runs `job`, which was handed over at `start`. Another system than Linux tells nothing.
    pub(super) fn of(start: Instant, job: impl FnOnce()) -> Self {
        let before = cpu_times();
        job();
        let (Some(before), Some(after)) = (before, cpu_times()) else { return Self::default() };
        let [process, leader] = [0, 1].map(|clock| after[clock].saturating_sub(before[clock]));
        Self { wall: start.elapsed(), process, leader }
    }
}

#[cfg(target_os = "linux")]
fn cpu_times() -> Option<[Duration; 2]> {
    use rustix::time::{ClockId, clock_gettime};

    let read = |clock| clock_gettime(clock).try_into().ok();
    Some([read(ClockId::ProcessCPUTime)?, read(ClockId::ThreadCPUTime)?])
}

#[cfg(not(target_os = "linux"))]
fn cpu_times() -> Option<[Duration; 2]> {
    None
}

#[derive(Debug, Default)]
pub(super) struct Crowding {
    unjudged: Usage,
    /// The crowded windows in a row, and the pauses between them.
    lasted: Duration,
    pause_ends: Option<Instant>,
}

impl Crowding {
    pub(super) fn is_paused(&self, now: Instant) -> bool {
        self.pause_ends.is_some_and(|end| now < end)
    }

    /// Counts a job that ran on several threads, and ended `now`.
    pub(super) fn record(&mut self, job: Usage, now: Instant) {
        let Usage { wall, process, leader } = &mut self.unjudged;
        (*wall, *process, *leader) =
            (*wall + job.wall, *process + job.process, *leader + job.leader);
        if *wall < WINDOW {
            return;
        }
        if *process < wall.mul_f64(WORTHWHILE_CORES) && *leader < wall.mul_f64(UNHINDERED) {
            let pause = self.lasted.min(*wall * MAX_WINDOWS).min(LONGEST_PAUSE);
            if self.lasted >= ACCIDENT {
                self.pause_ends = Some(now + pause);
                self.lasted += pause;
            }
            self.lasted += *wall;
        } else {
            self.lasted = Duration::ZERO;
        }
        self.unjudged = Usage::default();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The pause after each of these jobs. All times are in milliseconds.
    fn pauses(jobs: &[[u64; 3]]) -> Vec<u128> {
        let (mut crowding, mut now) = (Crowding::default(), Instant::now());
        let pause = |job: &[u64; 3]| {
            let [wall, process, leader] = job.map(Duration::from_millis);
            now += 2 * LONGEST_PAUSE;
            crowding.record(Usage { wall, process, leader }, now);
            let end = crowding.pause_ends.filter(|_| crowding.is_paused(now));
            end.map_or(0, |end| (end - now).as_millis())
        };
        jobs.iter().map(pause).collect()
    }

    #[test]
    fn pauses_grow_while_the_cores_are_taken_and_start_over_once_they_are_not() {
        let (crowded, free) = ([10, 10, 6], [10, 19, 10]);
        assert_eq!(pauses(&[crowded; 8]), [0, 0, 20, 50, 110, 230, 320, 320]);
        assert_eq!(pauses(&[crowded, crowded, crowded, free, crowded]), [0, 0, 20, 0, 0]);
        assert_eq!(pauses(&[[9000, 9000, 5000]; 2]), [0, 1000]);
    }

    #[test]
    fn one_disturbed_job_or_a_few_short_ones_cause_none() {
        assert_eq!(pauses(&[[80, 90, 50], [50, 95, 50], [80, 90, 50]]), [0; 3]);
        assert_eq!(pauses(&[[5, 5, 3]; 5]), [0; 5]);
    }

    #[test]
    fn a_job_with_nothing_to_share_or_with_some_cores_left_causes_none() {
        assert_eq!(pauses(&[[50, 50, 50], [50, 400, 20]]), [0, 0]);
    }
}
