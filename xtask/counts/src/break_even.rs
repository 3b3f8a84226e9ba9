//! The paper's two remarks on the number of blocks at which its algorithms overtake the old bounds.

use std::cmp::Ordering;

use algos::{Algorithm, Operation};

use crate::backends::Backend;
use crate::measure::{Job, Measurement};
use crate::options::Options;
use crate::report::{Report, row};

const BLOCK_SIZE: usize = 4096;

/// Costs this close are level. An iteration that starts from one term is O(1/m) short of its limit.
const LEVEL: f64 = 4.0 / BLOCK_SIZE as f64;

#[derive(Clone, Copy)]
pub struct Remark {
    operation: Operation,
    letter: char,
    /// The earlier algorithm, which also computes the first block.
    rival: Algorithm,
    /// The parameter at which the paper has the two level.
    level_at: usize,
}

pub const REMARKS: &[Remark] = &[
    Remark { operation: Operation::Sqrt, letter: 'r', rival: Algorithm::Bernstein, level_at: 3 },
    Remark { operation: Operation::Inv, letter: 's', rival: Algorithm::Schonhage, level_at: 3 },
];

/// The cost in M(n) if a transform of length N costs N log N, not N.
fn weighted_cost(measured: &Measurement) -> f64 {
    let weight = |len: usize| len as f64 * (len as f64).log2();
    let work = measured.counts.iter().map(|(len, tally)| weight(len) * tally.total() as f64);
    work.sum::<f64>() / (3.0 * weight(2 * measured.n))
}

fn compare(ours: f64, theirs: f64) -> Ordering {
    if (ours - theirs).abs() <= LEVEL { Ordering::Equal } else { ours.total_cmp(&theirs) }
}

fn word(order: Ordering) -> &'static str {
    match order {
        Ordering::Less => "cheaper",
        Ordering::Equal => "level",
        Ordering::Greater => "dearer",
    }
}

impl Remark {
    fn tabulate(&self, backend: &mut Backend, report: &mut Report) {
        let Self { operation, letter, rival, level_at } = *self;
        let mut rows = Vec::new();
        let mut differences = [Vec::new(), Vec::new()];
        for value in 1..=6 {
            let (algorithm, parameter) = (Algorithm::Harvey, Some(value));
            let job =
                Job { operation, algorithm, parameter, size: BLOCK_SIZE, count_everything: true };
            let Some(ours) = report.measure(backend, &job) else { continue };
            let job = Job { algorithm: rival, parameter: None, size: ours.n, ..job };
            let Some(theirs) = report.measure(backend, &job) else { continue };

            let paper = level_at.cmp(&value);
            let mut cells = row([&value, &word(paper)], []);
            for (cost, differences) in
                [Measurement::cost, weighted_cost].iter().zip(&mut differences)
            {
                let (ours, theirs) = (cost(&ours), cost(&theirs));
                let order = compare(ours, theirs);
                cells.push(format!("{ours:.4} against {theirs:.4}: {}", word(order)));
                if order != paper {
                    differences.push(format!("{} at {letter} = {value}", word(order)));
                }
            }
            rows.push(cells);
        }

        let agrees = differences[0].is_empty();
        let [by_length, weighted] = differences.map(|found| match found.join(", ") {
            none if none.is_empty() => "agrees with the paper".to_owned(),
            list => format!("differs from the paper: harvey is {list}"),
        });
        report.require(agrees, format!("{operation} against {rival}: counting {by_length}"));
        report.paragraph(&format!(
            "## Break-even: {operation} by harvey against {rival}, in M(n)\n\
             A block has {BLOCK_SIZE} terms, and the first is computed by {rival}."
        ));
        report.table(row([&letter, &"paper", &"by length", &"by N log N"], []), rows);
        report.paragraph(&format!(
            "Counting by length, as the paper does in the limit, {by_length}.\n\
             Counting N log N for a transform of length N {weighted}.\n\
             Neither includes the pointwise work."
        ));
    }
}

pub fn tabulate(remarks: &[Remark], backend: &mut Backend, options: &Options, report: &mut Report) {
    let wanted = |remark: &&Remark| options.has_method(remark.operation, Algorithm::Harvey);
    remarks.iter().filter(wanted).for_each(|remark| remark.tabulate(backend, report));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::verdict_of;

    #[test]
    fn another_break_even_point_is_a_mismatch() {
        for remark in REMARKS {
            let wrong = [Remark { level_at: 4, ..*remark }];
            let verdict = verdict_of(&[], |backend, options, report| {
                tabulate(&wrong, backend, options, report)
            });
            assert!(verdict.unwrap_err()[0].contains("differs from the paper: harvey is level at"));
        }
    }
}
