//! `cargo xtask counts`: the transforms that each algorithm really runs, beside its formula.

#![forbid(unsafe_code)]

mod backends;
mod break_even;
mod costs;
mod formulas;
mod integers;
mod limits;
mod measure;
mod options;
mod report;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::options::{Options, Table};
use crate::report::Report;

fn main() -> ExitCode {
    let options = Options::parse();
    let mut report = Report::new(options.tolerance);
    let mut backends = backends::all();
    backends.retain(|backend| options.has_backend(backend));

    if options.has_table(Table::Formulas) {
        formulas::tabulate(formulas::FORMULAS, &mut backends, &options, &mut report);
    }
    if let Some(backend) = backends.iter_mut().find(|backend| backend.counts_costs()) {
        if options.has_table(Table::Costs) {
            costs::tabulate(limits::ROWS, backend, &options, &mut report);
        }
        if options.has_table(Table::BreakEven) {
            break_even::tabulate(break_even::REMARKS, backend, &options, &mut report);
        }
    }
    if options.has_integers() {
        integers::tabulate(integers::ROWS, &options, &mut report);
    }

    let verdict = report.verdict();
    match io::stdout().write_all(report.text().as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => eprintln!("error: {error}"),
        _ => match verdict {
            Ok(summary) => {
                eprintln!("{summary}");
                return ExitCode::SUCCESS;
            }
            Err(causes) => causes.iter().for_each(|cause| eprintln!("error: {cause}")),
        },
    }
    ExitCode::FAILURE
}
