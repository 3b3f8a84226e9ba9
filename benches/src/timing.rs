//! Timing several contenders in turn.

use std::time::Instant;

use anyhow::Result;

/// Something that can be run and timed, in this process or another.
pub trait Timed {
    /// The seconds that `calls` calls in a row take.
    fn time(&mut self, calls: u32) -> Result<f64>;
}

impl<F: FnMut(u32) -> Result<f64>> Timed for F {
    fn time(&mut self, calls: u32) -> Result<f64> {
        self(calls)
    }
}

/// The seconds that `calls` calls of `work` take.
pub fn repeat(calls: u32, mut work: impl FnMut() -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    for _ in 0..calls {
        work()?;
    }
    Ok(start.elapsed().as_secs_f64())
}

/// How long a race goes on.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// Short calls are repeated until a batch of them takes about this many seconds.
    pub batch: f64,
    /// A contender's turn goes on, batch after batch, for at least this many seconds.
    pub turn: f64,
    /// The fewest rounds, unless they are very slow: see [`Effort::PATIENCE`].
    pub rounds: usize,
    /// More rounds follow until the contenders have had this many seconds each, on average.
    pub seconds: f64,
}

impl Effort {
    /// Two rounds are enough once they have taken this many seconds.
    pub const PATIENCE: f64 = 6.0;

    fn wants_more(self, rounds: usize, spent: f64, contenders: usize) -> bool {
        let fewest = if spent < Self::PATIENCE { self.rounds } else { 2 };
        rounds < fewest || spent < self.seconds * contenders as f64
    }
}

/// Each contender's seconds per call in its best batch. A round gives each a turn, so that a slow
/// spell of the machine falls on all alike. A turn has several batches, as the first ones find the
/// caches full of the others' data. A first call, not counted, warms each up.
pub fn race(contenders: &mut [&mut dyn Timed], effort: Effort) -> Result<Vec<f64>> {
    let mut best = Vec::new();
    for contender in contenders.iter_mut() {
        best.push((contender.time(1)?, f64::INFINITY));
    }
    let (mut rounds, mut spent) = (0, 0.0);
    while effort.wants_more(rounds, spent, contenders.len()) {
        for (contender, (first, best)) in contenders.iter_mut().zip(&mut best) {
            let end = spent + effort.turn;
            loop {
                let calls = (effort.batch / first.min(*best)).clamp(1.0, 1e6) as u32;
                let seconds = contender.time(calls)?;
                *best = best.min(seconds / f64::from(calls));
                spent += seconds;
                if spent >= end {
                    break;
                }
            }
        }
        rounds += 1;
    }
    Ok(best.into_iter().map(|(_, best)| best).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_race_reports_the_best_batch_per_call_and_ignores_the_warm_up() {
        let mut per_call = [0.25, 2.0, 3.0].into_iter();
        let mut uneven = |calls: u32| Ok(per_call.next().unwrap() * f64::from(calls));
        let mut batches = Vec::new();
        let mut tiny = |calls: u32| {
            batches.push(calls);
            Ok(f64::from(calls) / 64.0)
        };
        let effort = Effort { batch: 1.0, turn: 0.0, rounds: 2, seconds: 0.0 };
        assert_eq!(race(&mut [&mut uneven, &mut tiny], effort).unwrap(), [2.0, 1.0 / 64.0]);
        assert_eq!(batches, [1, 64, 64]);
    }

    #[test]
    fn a_turn_has_batches_until_its_time_is_up() {
        let mut seconds = [9.0, 2.0, 1.5, 1.0, 3.5, 0.75, 0.5].into_iter();
        let mut warming = |_| Ok(seconds.next().unwrap());
        let effort = Effort { batch: 0.1, turn: 4.0, rounds: 2, seconds: 0.0 };
        assert_eq!(race(&mut [&mut warming], effort).unwrap(), [0.75]);
    }

    #[test]
    fn rounds_go_on_until_both_their_number_and_their_time_are_reached() {
        let effort = Effort { batch: 1e-3, turn: 0.0, rounds: 4, seconds: 0.25 };
        assert!(effort.wants_more(3, 1.0, 2) && effort.wants_more(9, 0.4, 2));
        assert!(effort.wants_more(1, 60.0, 2));
        assert!(!effort.wants_more(4, 0.5, 2) && !effort.wants_more(2, 60.0, 2));
    }
}
