//! The text of the tables, and the checks that decide the exit status.

use algos::Error;

use crate::backends::Backend;
use crate::measure::{Job, Measurement};

pub struct Report {
    tolerance: f64,
    text: String,
    runs: usize,
    mismatches: Vec<String>,
}

impl Report {
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, text: String::new(), runs: 0, mismatches: Vec::new() }
    }

    /// Runs a job and checks its result. There is no measurement if the job failed, which is a
    /// mismatch unless the back end only lacks lengths divisible by 3.
    pub fn measure(&mut self, backend: &mut Backend, job: &Job) -> Option<Measurement> {
        let Job { operation, algorithm, parameter, .. } = job;
        let blocks = parameter.map(|value| format!(" with parameter {value}")).unwrap_or_default();
        let subject = format!("{operation} by {algorithm}{blocks} on {backend}");
        match backend.measure(job) {
            Ok(measured) => {
                let error = measured.error;
                let close = error.is_finite() && error <= self.tolerance;
                self.record_run(close, format!("{subject} errs by {error:.1e}"));
                return Some(measured);
            }
            Err(Error::MissingLength { parts: 3, .. }) if !backend.counts_costs() => {}
            Err(error) => self.mismatches.push(format!("{subject}: {error}")),
        }
        None
    }

    /// Counts a run, which is a mismatch unless its result is right.
    pub fn record_run(&mut self, right: bool, otherwise: String) {
        self.runs += 1;
        self.require(right, otherwise);
    }

    /// Records a mismatch unless the condition holds. Returns the mark for its cell in a table.
    pub fn require(&mut self, holds: bool, otherwise: String) -> &'static str {
        if holds {
            return "";
        }
        self.mismatches.push(otherwise);
        " (!)"
    }

    pub fn paragraph(&mut self, text: &str) {
        self.text += text;
        self.text += "\n\n";
    }

    /// A Markdown table, its columns aligned. Short rows end in empty cells.
    pub fn table(&mut self, header: Vec<String>, rows: Vec<Vec<String>>) {
        let width = |column: usize| {
            let cells = rows.iter().chain([&header]).filter_map(|row| row.get(column));
            cells.map(String::len).fold(3, usize::max)
        };
        let widths: Vec<_> = (0..header.len()).map(width).collect();
        let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
        for row in [header, rule].iter().chain(&rows) {
            for (column, width) in widths.iter().enumerate() {
                self.text += &format!("| {:width$} ", row.get(column).map_or("", String::as_str));
            }
            self.text += "|\n";
        }
        self.text += "\n";
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// A summary, or the causes of failure.
    pub fn verdict(&self) -> Result<String, Vec<String>> {
        match (self.runs, self.mismatches.is_empty()) {
            (_, false) => Err(self.mismatches.clone()),
            (0, true) => Err(vec!["the flags select nothing that can be counted".to_owned()]),
            (runs, true) => Ok(format!("{runs} runs counted, and no mismatch.")),
        }
    }
}

/// A table's row from its first cells and the others.
pub fn row<const N: usize>(
    first: [&dyn ToString; N],
    rest: impl IntoIterator<Item = String>,
) -> Vec<String> {
    first.iter().map(|cell| cell.to_string()).chain(rest).collect()
}

/// What a table's function reports on the back end that counts costs, with these flags.
#[cfg(test)]
pub fn verdict_of(
    flags: &[&str],
    tabulate: impl FnOnce(&mut Backend, &crate::Options, &mut Report),
) -> Result<String, Vec<String>> {
    let options: crate::Options = clap::Parser::parse_from(["counts"].iter().chain(flags));
    let mut report = Report::new(options.tolerance);
    tabulate(&mut Backend::real(transform::backends::MixedRadix::new()), &options, &mut report);
    report.verdict()
}
