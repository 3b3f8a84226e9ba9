//! `cargo xtask`: the project's development commands.
//!
//! It depends on none of the project's crates, so that it builds at once. The heavy commands are
//! packages of their own.

#![forbid(unsafe_code)]

mod compat;
mod cross;
mod dist;
mod platforms;
mod process;
mod python;
mod stages;
mod toolchain;
mod venv;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Args, Parser};

use crate::platforms::Platform;
use crate::process::{Failure, cargo, command, run, target};
use crate::stages::Stage;

/// Development commands for powser.
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run every check: format, lints, docs, tests, counts and the Python module
    Test {
        /// Run only these stages
        stages: Vec<Stage>,
    },
    /// Check that the libraries' interfaces still hold all that was released; needs a recent Rust
    Compat,
    /// Check the code with the oldest Rust that we name, and for Windows, macOS and wasm32
    Platforms {
        /// Check only these
        platforms: Vec<Platform>,
    },
    /// Build the Python module's sdist and wheel in target/dist, and run the examples from the wheel
    Dist,
    /// Run the libraries' tests for 64-bit ARM, under emulation; arguments go to `cargo test`
    Cross(Forwarded),
    /// Count each algorithm's transforms, and compare them with its formula
    Counts(Forwarded),
    /// Time powser beside its peers, and write docs/performance.md
    Bench(Forwarded),
    /// Measure cutoffs and numbers of blocks, and write the tuning table
    Tune(Forwarded),
}

/// Arguments for another program, `--help` included.
#[derive(Debug, Args)]
#[command(disable_help_flag = true)]
struct Forwarded {
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    args: Vec<OsString>,
}

impl Task {
    fn run(self) -> Result<(), Failure> {
        match self {
            Self::Test { stages } => stages::run_all(&stages),
            Self::Compat => compat::check(),
            Self::Platforms { platforms } => platforms::check_all(&platforms),
            Self::Dist => dist::build(),
            Self::Cross(Forwarded { args }) => cross::test(&args),
            Self::Counts(Forwarded { args }) => {
                run(cargo("run --quiet -p powser-counts --").args(args))
            }
            Self::Bench(Forwarded { args }) => run_optimised("bench", &args),
            Self::Tune(Forwarded { args }) => run_optimised("tune", &args),
        }
    }
}

/// Builds with the whole workspace's features, as the benchmark does for the command and the Python
/// module, so that the library is compiled once for all of them.
fn run_optimised(program: &str, args: &[OsString]) -> Result<(), Failure> {
    let build = format!("build --release --workspace --bin {program} --target-dir");
    run(cargo(&build).arg(target()))?;
    run(command(target().join("release").join(program), "").args(args))
}

fn main() -> ExitCode {
    match Task::parse().run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            eprintln!("error: {}", failure.message);
            ExitCode::from(failure.status)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_and_help_are_forwarded() {
        for given in [&["--help"][..], &["-h"], &["--blocks", "2,3", "-x"], &[]] {
            let task = Task::try_parse_from(["xtask", "counts"].iter().chain(given));
            assert!(
                matches!(&task, Ok(Task::Counts(Forwarded { args })) if args == given),
                "{task:?}"
            );
        }
    }
}
