//! Finding the best choice for one operation, size after size.

use std::cell::RefCell;
use std::collections::HashSet;
use std::ops::Range;

use anyhow::{Result, ensure};
use powser::algos::{Algorithm, Operation, Rule};
use powser::{Path, Report};
use powser_benches::{Call, Domain, Effort, Operands, Timed, race, show_seconds, verify};

use crate::rules::Choice;

const BLOCKS: [usize; 9] = [2, 3, 4, 6, 8, 12, 16, 24, 32];

/// From this length on there are at least so many blocks. Fewer cannot absorb the gaps between the
/// transforms' lengths, and nor can doubling, which only `rsqrt` has no good way around.
const LONG: usize = 1 << 12;
const FEWEST_BLOCKS: usize = 6;

/// From this length on, only the leaders of the size before and the winner's neighbours run,
/// all in one contest.
const PRUNED_LEN: usize = 1 << 17;
const LEADERS: usize = 4;

/// How many go from the heat to the final, besides the choice of the size before.
const FINALISTS: usize = 3;
const HEAT: Effort = Effort { batch: 2e-4, turn: 0.0, rounds: 2, seconds: 2e-3 };
const FINAL: Effort = Effort { batch: 5e-4, turn: 2e-3, rounds: 3, seconds: 12e-3 };

/// The choice of the size before stays unless another beats it by this factor.
const NOISE: f64 = 1.02;

/// From this length on the neighbours' noise is large, so a new choice must also win a rematch.
const REMATCH_LEN: usize = 1 << 13;
const REMATCH: Effort = Effort { batch: 5e-4, turn: 8e-3, rounds: 7, seconds: 0.1 };

/// A sixteenth more terms may cost this factor without penalty.
const STEP: f64 = 1.2;

/// From this length on, `sqrt` and `inv` keep buffers and output within a multiple of the input.
/// With the input itself and the tables, the command then stays within ten times.
const FRUGAL_LEN: usize = 1 << 22;
const MEMORY: f64 = 8.0;

/// A length to measure, and the lengths that its choice serves.
pub struct Size {
    pub n: usize,
    pub span: Range<usize>,
}

struct Entry<D: Domain> {
    choice: Choice,
    call: RefCell<Call<D>>,
    block_size: usize,
    /// Buffers and output over the input.
    memory: f64,
    /// The times for n terms and for a sixteenth more.
    seconds: [f64; 2],
}

/// What is remembered of an operation from one size to the next.
pub struct Search {
    operation: Operation,
    /// The choices of the size before, best first.
    ranking: Vec<Choice>,
    schoolbook_is_beaten: bool,
}

impl Search {
    pub fn new(operation: Operation) -> Self {
        Self { operation, ranking: Vec::new(), schoolbook_is_beaten: false }
    }

    /// Puts the best choice for `size` into `rules`, and describes the contest if there was one.
    pub fn settle<D: Domain>(
        &mut self,
        rules: &mut Vec<Rule>,
        size: &Size,
    ) -> Result<Option<String>> {
        let (operation, n) = (self.operation, size.n);
        let incumbent = Choice::at(rules, operation, size.span.start - 1);
        let choices = self.choices(n, incumbent);
        if let [only] = choices[..] {
            *rules = only.put(rules, operation, size.span.clone());
            return Ok(None);
        }
        let operands = Operands::<D>::easy(operation, longer(n));
        let call = |choice: Choice, checked: bool| {
            let mut call = Call::new(operands.clone(), n);
            let rules = choice.put(rules, operation, size.span.clone());
            call.context.set_tuning(call.context.tuning().clone().with_rules(rules));
            if checked { call } else { call.unchecked() }
        };

        let mut notes = String::new();
        let mut entries = admit(&choices, |choice| call(choice, true))?;
        if entries.is_empty() {
            notes += "; every choice leaves the fast path, so they ran unchecked";
            entries = admit(&choices, |choice| call(choice, false))?;
        }
        ensure!(!entries.is_empty(), "no algorithm runs {} {operation} of {n} terms", D::NAME);
        drop_aliases(&mut entries, n, incumbent);
        if self.is_frugal(n) {
            if entries.iter().any(|entry| entry.memory <= MEMORY) {
                entries.retain(|entry| entry.memory <= MEMORY);
            } else {
                notes += "; every choice is over the memory limit";
            }
        }

        let has_final = n < PRUNED_LEN;
        rank(&mut entries, n, incumbent, if has_final { HEAT } else { FINAL })?;
        self.ranking = entries.iter().map(|entry| entry.choice).collect();
        let finalists = &self.ranking[..FINALISTS.min(entries.len())];
        entries.retain(|entry| entry.choice == incumbent || finalists.contains(&entry.choice));
        if has_final {
            rank(&mut entries, n, incumbent, FINAL)?;
        }
        if n >= REMATCH_LEN && entries[0].choice != incumbent {
            let challenger = entries[0].choice;
            entries.retain(|entry| [challenger, incumbent].contains(&entry.choice));
            rank(&mut entries, n, incumbent, REMATCH)?;
        }
        let winner = &entries[0];
        verify(&winner.call.borrow())?;

        let show = |&Entry { choice, seconds: [at_n, past_n], .. }: &Entry<D>| {
            format!("{choice} {} (longer: {:.2})", show_seconds(at_n), past_n / at_n)
        };
        let results: Vec<_> = entries.iter().map(show).collect();
        if n >= FRUGAL_LEN {
            notes += &format!("; memory {:.1}", winner.memory);
        }
        self.schoolbook_is_beaten |= winner.choice != Choice::SCHOOLBOOK;
        *rules = winner.choice.put(rules, operation, size.span.clone());
        Ok(Some(results.join(", ") + &notes))
    }

    fn is_frugal(&self, n: usize) -> bool {
        n >= FRUGAL_LEN && matches!(self.operation, Operation::Sqrt | Operation::Inv)
    }

    fn choices(&self, n: usize, incumbent: Choice) -> Vec<Choice> {
        let mut choices = Vec::new();
        for &algorithm in self.operation.algorithms() {
            let counts = if algorithm.is_blockwise() { &BLOCKS[..] } else { &[0] };
            let counts = counts.iter().filter(|&&blocks| 4 * blocks <= n);
            choices.extend(counts.map(|&blocks| Choice { algorithm, blocks }));
        }
        if n >= LONG && !matches!(self.operation, Operation::Mul | Operation::Rsqrt) {
            choices.retain(|choice| choice.blocks >= FEWEST_BLOCKS);
        }
        if self.schoolbook_is_beaten || n > LONG {
            choices.retain(|choice| choice.algorithm != Algorithm::Schoolbook);
        }
        if n >= PRUNED_LEN && !self.ranking.is_empty() {
            let is_near = |choice: &Choice| {
                choice.algorithm == incumbent.algorithm
                    && 2 * choice.blocks.max(incumbent.blocks)
                        <= 3 * choice.blocks.min(incumbent.blocks)
            };
            // The leaders may all need too much memory, so each algorithm then has an entry.
            let is_spare = |choice: &Choice| self.is_frugal(n) && matches!(choice.blocks, 0 | 8);
            let leaders = &self.ranking[..LEADERS.min(self.ranking.len())];
            choices
                .retain(|choice| leaders.contains(choice) || is_near(choice) || is_spare(choice));
        }
        choices
    }
}

/// The choices that really run, and stay on the fast path.
fn admit<D: Domain>(choices: &[Choice], call: impl Fn(Choice) -> Call<D>) -> Result<Vec<Entry<D>>> {
    let mut entries = Vec::new();
    for &choice in choices {
        let mut call = call(choice);
        call.run()?;
        let report =
            call.report.filter(|r| r.path != Path::Stable && r.algorithm == choice.algorithm);
        if let Some(Report { block_size, .. }) = report {
            let memory =
                1.0 + call.context.memory_bytes() as f64 / size_of_val(&call.out[..]) as f64;
            entries.push(Entry {
                choice,
                call: call.into(),
                block_size,
                memory,
                seconds: [0.0; 2],
            });
        }
    }
    Ok(entries)
}

/// Several numbers of blocks can come to the same cut. The one nearest to that cut's own stays, as
/// it is the likeliest to serve the lengths around, and so does the choice of the size before.
fn drop_aliases<D: Domain>(entries: &mut Vec<Entry<D>>, n: usize, incumbent: Choice) {
    entries.sort_by_key(|entry| (entry.choice.blocks * entry.block_size).abs_diff(n));
    let mut cuts = HashSet::new();
    entries.retain(|e| cuts.insert((e.choice.algorithm, e.block_size)) || e.choice == incumbent);
}

fn longer(n: usize) -> usize {
    n + n.div_ceil(16)
}

/// Times the entries at n terms and at a few more, and sorts them by score.
fn rank<D: Domain>(
    entries: &mut [Entry<D>],
    n: usize,
    incumbent: Choice,
    effort: Effort,
) -> Result<()> {
    let lengths = [n, longer(n)].into_iter();
    let pairs = lengths.flat_map(|terms| entries.iter().map(move |entry| (terms, &entry.call)));
    let mut timers: Vec<_> = pairs
        .map(|(terms, call)| {
            move |calls| {
                let mut call = call.borrow_mut();
                call.set_terms(terms);
                call.time(calls)
            }
        })
        .collect();
    let mut contenders: Vec<_> = timers.iter_mut().map(|timer| timer as &mut dyn Timed).collect();
    let seconds = race(&mut contenders, effort)?;
    let (at_n, past_n) = seconds.split_at(entries.len());
    entries.iter_mut().enumerate().for_each(|(i, entry)| entry.seconds = [at_n[i], past_n[i]]);
    let score = |e: &Entry<D>| score(n, e.seconds[0], e.seconds[1], e.choice == incumbent);
    entries.sort_by(|a, b| score(a).total_cmp(&score(b)));
    Ok(())
}

/// The time for n terms, with a penalty for a cliff past them. Larger sizes are noisier, so there
/// the choice of the size before is harder to beat.
fn score(n: usize, at_n: f64, past_n: f64, is_incumbent: bool) -> f64 {
    let score = at_n + 0.5 * (past_n - STEP * at_n).max(0.0);
    let noise = if n >= PRUNED_LEN { NOISE * NOISE } else { NOISE };
    if is_incumbent { score / noise } else { score }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_choice_before_wins_only_within_noise() {
        let incumbent = score(1 << 20, 1.0, 1.0, true);
        assert!(incumbent < score(1 << 20, 0.99, 0.99, false));
        assert!(incumbent > score(1 << 20, 0.95, 0.95, false));
    }

    #[test]
    fn a_cliff_past_a_large_power_of_two_outweighs_a_small_gain() {
        assert!(score(1 << 20, 1.0, 1.05, false) < score(1 << 20, 0.95, 1.35, false));
    }
}
