//! Each blockwise pass against its formula, on every back end.

use algos::Algorithm::{self, Harvey, SecondOrder, Triple, VanDerHoeven};
use algos::Operation::{self, Div, Exp, Inv, Log, Sqrt, Sqrtrem};

use crate::backends::{Backend, RingKind};
use crate::measure::Job;
use crate::options::Options;
use crate::report::{Report, row};

/// `slope` times the parameter, minus `offset`.
#[derive(Clone, Copy)]
struct Linear {
    slope: usize,
    offset: usize,
}

impl Linear {
    fn at(self, parameter: usize) -> usize {
        self.slope * parameter - self.offset
    }
}

#[derive(Clone, Copy)]
pub struct Formula {
    operation: Operation,
    algorithm: Algorithm,
    total: Linear,
    /// The forward transforms, where the paper counts them apart.
    forward: Option<Linear>,
    /// The least parameter for which the formula holds.
    least: usize,
    note: &'static str,
}

const fn formula(
    operation: Operation,
    algorithm: Algorithm,
    slope: usize,
    offset: usize,
) -> Formula {
    Formula {
        operation,
        algorithm,
        total: Linear { slope, offset },
        forward: None,
        least: 1,
        note: "",
    }
}

pub const FORMULAS: &[Formula] = &[
    formula(Sqrt, Harvey, 4, 3),
    Formula {
        least: 2,
        note: "\nThis differs from the paper, which takes the last block's transform as known although\n\
               Algorithm 1 never computes it: read literally, its method takes 5r-2. Here one inverse\n\
               yields the last two blocks of the square, which restores 5r-3 from r = 2 on.",
        ..formula(Sqrtrem, Harvey, 5, 3)
    },
    Formula {
        forward: Some(Linear { slope: 7, offset: 1 }),
        note: "\nOf these, 7s-1 are forward and 6s-2 inverse.",
        ..formula(Inv, Harvey, 13, 3)
    },
    formula(Inv, SecondOrder, 9, 3),
    formula(Inv, Triple, 5, 1),
    formula(Div, VanDerHoeven, 5, 1),
    formula(Log, VanDerHoeven, 5, 1),
    formula(Exp, Harvey, 13, 5),
];

impl Formula {
    fn job(&self, parameter: usize) -> Job {
        let Self { operation, algorithm, .. } = *self;
        Job { operation, algorithm, parameter: Some(parameter), size: 32, count_everything: false }
    }

    fn cell(&self, total: usize, forward: usize) -> String {
        match self.forward {
            Some(_) => format!("{total} = {forward}+{}", total - forward),
            None => total.to_string(),
        }
    }

    fn expected(&self, parameter: usize) -> String {
        self.cell(self.total.at(parameter), self.forward.map_or(0, |part| part.at(parameter)))
    }

    fn count(
        &self,
        parameters: &[usize],
        backend: &mut Backend,
        report: &mut Report,
    ) -> Vec<String> {
        let mut error = None;
        let mut cells = Vec::new();
        for &parameter in parameters {
            let job = self.job(parameter);
            let Some(measured) = report.measure(backend, &job) else {
                cells.push("-".to_owned());
                continue;
            };
            error = Some(measured.error.max(error.unwrap_or(0.0)));
            let tally = measured.counts.at(job.parts() * measured.run.block_size);
            let (counted, expected) =
                (self.cell(tally.total(), tally.forward), self.expected(parameter));
            let (all, reported) = (measured.counts.total(), measured.run.block_transforms);
            let mark = report.require(
                counted == expected && [all, reported] == [tally.total(); 2],
                format!(
                    "{} by {} with parameter {parameter} on {backend}: expected {expected} \
                     transforms, counted {counted} ({all} at all lengths, {reported} reported)",
                    self.operation, self.algorithm
                ),
            );
            cells.push(counted + mark);
        }
        cells.push(match error {
            None => "no length".to_owned(),
            Some(0.0) if backend.kind == RingKind::Modular => "exact".to_owned(),
            Some(error) => format!("{error:.1e}"),
        });
        row([backend], cells)
    }
}

pub fn tabulate(
    formulas: &[Formula],
    backends: &mut [Backend],
    options: &Options,
    report: &mut Report,
) {
    for formula in formulas {
        let Formula { operation, algorithm, total: Linear { slope, offset }, note, .. } = *formula;
        let parameters: Vec<_> =
            options.blocks.iter().copied().filter(|&value| value >= formula.least).collect();
        if !options.has_method(operation, algorithm) || parameters.is_empty() || backends.is_empty()
        {
            continue;
        }
        let (letter, parts) =
            (if formula.job(1).order() == 1 { 'r' } else { 's' }, formula.job(1).parts());
        let name = format!("{slope}{letter}-{offset}");
        report.paragraph(&format!(
            "## {operation} by {algorithm}: {name} transforms of length {parts}m{note}"
        ));
        let columns = parameters.iter().map(|value| format!("{letter} = {value}"));
        let mut rows = vec![row([&name], parameters.iter().map(|&value| formula.expected(value)))];
        rows.extend(backends.iter_mut().map(|backend| formula.count(&parameters, backend, report)));
        report.table(row([&"back end"], columns.chain(["error".to_owned()])), rows);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::verdict_of;

    fn verdict(formula: Formula) -> Result<String, Vec<String>> {
        verdict_of(&["--blocks=3"], |backend, options, report| {
            tabulate(&[formula], std::slice::from_mut(backend), options, report);
        })
    }

    #[test]
    fn a_count_that_is_one_off_is_a_mismatch() {
        assert!(verdict(formula(Sqrt, Harvey, 4, 3)).is_ok());
        let causes = verdict(formula(Sqrt, Harvey, 4, 2)).unwrap_err();
        assert!(causes[0].contains("expected 10 transforms, counted 9"), "{causes:?}");
    }

    #[test]
    fn the_right_total_with_the_wrong_split_is_a_mismatch() {
        let forward = Some(Linear { slope: 7, offset: 2 });
        let causes = verdict(Formula { forward, ..formula(Inv, Harvey, 13, 3) }).unwrap_err();
        assert!(causes[0].contains("counted 36 = 20+16"), "{causes:?}");
    }

    #[test]
    fn a_run_that_fails_is_a_mismatch() {
        let causes = verdict(formula(Sqrt, Triple, 5, 1)).unwrap_err();
        assert!(causes[0].contains("has no algorithm named triple"), "{causes:?}");
    }
}
