//! The `powser` command. `docs/command.md` is its manual.

mod args;
mod failure;
mod huge;
mod input;
mod number;
mod output;
mod run;
mod series;

use std::io::{self, Write};
use std::process::ExitCode;

use failure::Failure;

fn main() -> ExitCode {
    let Err(failure) = args::parse().and_then(run::run) else {
        return ExitCode::SUCCESS;
    };
    // With standard error closed as well, the status is all that is left to tell.
    let _ = writeln!(io::stderr(), "error: {failure}");
    match failure {
        Failure::Data(_) => ExitCode::from(1),
        Failure::Usage(_) => ExitCode::from(2),
    }
}
