//! Each algorithm's whole counted cost in M(n), against its limit.

use algos::Algorithm::Harvey;

use crate::backends::Backend;
use crate::limits::Row;
use crate::measure::Job;
use crate::options::Options;
use crate::report::{Report, row};

pub const BLOCK_SIZE: usize = 256;
const PARAMETERS: [usize; 7] = [2, 4, 8, 16, 32, 64, 128];
const LENGTHS: [usize; 6] = [16, 64, 256, 1024, 4096, 16384];

/// How near to its limit, relatively, the last cost must be. The closest two limits differ by 4%.
const NEAR: f64 = 0.01;

impl Row {
    /// The cost at a parameter, or for an iteration at a length.
    fn cost(&self, column: usize, backend: &mut Backend, report: &mut Report) -> Option<f64> {
        let Self { operation, algorithm, .. } = *self;
        let job =
            Job { operation, algorithm, parameter: None, size: column, count_everything: true };
        if algorithm.is_blockwise() {
            let job = Job { parameter: Some(column), size: BLOCK_SIZE, ..job };
            Some(report.measure(backend, &job)?.cost())
        } else if self.with_reciprocal {
            // The pair is the first block of Harvey's square root, so take the pass off that.
            let measured =
                report.measure(backend, &Job { algorithm: Harvey, parameter: Some(1), ..job })?;
            Some(measured.cost() - measured.run.block_transforms as f64 / 3.0)
        } else {
            Some(report.measure(backend, &job)?.cost())
        }
    }

    fn count(&self, columns: &[usize], backend: &mut Backend, report: &mut Report) -> Vec<String> {
        let costs: Vec<_> = columns
            .iter()
            .map(|&column| self.cost(column, backend, report).unwrap_or(f64::NAN))
            .collect();
        let name =
            format!("{}{}", self.operation, if self.with_reciprocal { " and 1/sqrt" } else { "" });
        let limit =
            limit_cell(&format!("{name} by {}", self.algorithm), &costs, self.limit, report);
        row([&name, &self.algorithm], costs.iter().map(|cost| format!("{cost:.3}")).chain([limit]))
    }
}

/// The cell that states a limit. It is a mismatch unless the costs approach that.
pub fn limit_cell(
    subject: &str,
    costs: &[f64],
    (numerator, denominator): (u32, u32),
    report: &mut Report,
) -> String {
    let limit = f64::from(numerator) / f64::from(denominator);
    let gaps: Vec<_> = costs.iter().map(|cost| (cost / limit - 1.0).abs()).collect();
    let mark = report.require(
        gaps.is_sorted_by(|earlier, later| earlier > later) && gaps[gaps.len() - 1] <= NEAR,
        format!("{subject}: {costs:.3?} does not approach {limit:.3}"),
    );
    let fraction =
        if denominator == 1 { String::new() } else { format!("{numerator}/{denominator} = ") };
    format!("{fraction}{limit:.3}{mark}")
}

pub fn tabulate(rows: &[Row], backend: &mut Backend, options: &Options, report: &mut Report) {
    let blockwise = format!(
        "## Counted cost in M(n) against r or s, first block included\n\
         The lengths of all transforms, over 6n. A block has {BLOCK_SIZE} terms. The first is computed by\n\
         Bernstein's square root, Schönhage's reciprocal or Newton's exponential."
    );
    let doubling = "## Counted cost in M(n) of the doubling iterations, against n";
    for (title, columns, in_blocks) in
        [(&*blockwise, &PARAMETERS[..], true), (doubling, &LENGTHS, false)]
    {
        let wanted = |row: &&Row| {
            row.algorithm.is_blockwise() == in_blocks
                && options.has_method(row.operation, row.algorithm)
        };
        let counted: Vec<_> =
            rows.iter().filter(wanted).map(|row| row.count(columns, backend, report)).collect();
        if !counted.is_empty() {
            let columns = columns.iter().map(usize::to_string).chain(["limit".to_owned()]);
            report.paragraph(title);
            report.table(row([&"operation", &"algorithm"], columns), counted);
        }
    }
}

#[cfg(test)]
mod tests {
    use algos::Algorithm::{HanrotZimmermann, SecondOrder};
    use algos::Operation::{Inv, Sqrt};

    use super::*;
    use crate::limits::limit;
    use crate::report::verdict_of;

    #[test]
    fn a_limit_that_is_not_approached_is_a_mismatch() {
        // The last is the constant that Hanrot and Zimmermann claimed, and Harvey corrected.
        for row in [
            limit(Inv, Harvey, 3, 2),
            limit(Inv, SecondOrder, 13, 9),
            limit(Sqrt, HanrotZimmermann, 23, 12),
        ] {
            let verdict = verdict_of(&[], |backend, options, report| {
                tabulate(&[row], backend, options, report)
            });
            assert!(verdict.unwrap_err()[0].contains("does not approach"));
        }
    }
}
