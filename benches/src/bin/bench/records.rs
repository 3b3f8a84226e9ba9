//! The best times of a section's races, over all passes.
//!
//! A slow spell of a shared machine can outlast a race, and does not slow all contenders alike.

/// Every pass runs the same races in the same order.
#[derive(Default)]
pub struct Records {
    races: Vec<Vec<f64>>,
    next: usize,
}

impl Records {
    pub fn start_pass(&mut self) {
        self.next = 0;
    }

    /// Takes the seconds of the next race's contenders, and gives the best that each has had.
    pub fn enter(&mut self, seconds: Vec<f64>) -> Vec<f64> {
        if self.next == self.races.len() {
            self.races.push(Vec::new());
        }
        let best = &mut self.races[self.next];
        self.next += 1;
        if best.len() == seconds.len() {
            best.iter_mut().zip(seconds).for_each(|(best, new)| *best = best.min(new));
        } else {
            // The first pass, or a peer came or went.
            *best = seconds;
        }
        best.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_contender_keeps_its_best_in_each_race() {
        let mut records = Records::default();
        assert_eq!(records.enter(vec![2.0, 5.0]), [2.0, 5.0]);
        assert_eq!(records.enter(vec![7.0, 8.0]), [7.0, 8.0]);
        records.start_pass();
        assert_eq!(records.enter(vec![3.0, 4.0]), [2.0, 4.0]);
        assert_eq!(records.enter(vec![9.0]), [9.0]);
    }
}
