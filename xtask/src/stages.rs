//! The stages of `cargo xtask test`.

use std::time::Instant;

use clap::ValueEnum;

use crate::process::{Failure, cargo, run};
use crate::python;

/// The stages, in the order in which they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Stage {
    /// rustfmt changes nothing
    Format,
    /// Clippy has no warning on any target
    Clippy,
    /// rustdoc has no warning
    Docs,
    /// All tests and doctests pass
    Tests,
    /// The counted transforms match their formulas
    Counts,
    /// The Python module passes pytest, ruff and mypy
    Python,
}

impl Stage {
    fn run(self) -> Result<(), Failure> {
        match self {
            Self::Format => run(&mut cargo("fmt --all --check")),
            Self::Clippy => {
                run(&mut cargo("clippy --locked --workspace --all-targets -- -D warnings"))
            }
            Self::Docs => {
                run(cargo("doc --locked --workspace --no-deps").env("RUSTDOCFLAGS", "-D warnings"))
            }
            Self::Tests => run(&mut cargo("test --locked --workspace")),
            Self::Counts => run(&mut cargo("test --locked --workspace --test all_tables")),
            Self::Python => python::check(),
        }
    }
}

/// Runs the chosen stages, or all if none is chosen, up to the first that fails.
pub fn run_all(chosen: &[Stage]) -> Result<(), Failure> {
    let wanted = |stage: &&Stage| chosen.is_empty() || chosen.contains(stage);
    let mut passed = Vec::new();
    for stage in Stage::value_variants().iter().filter(wanted) {
        eprintln!("==> {stage:?}");
        let start = Instant::now();
        stage.run()?;
        passed.push(format!("{stage:?} ({} s)", start.elapsed().as_secs()));
    }
    eprintln!("==> Passed: {}", passed.join(", "));
    Ok(())
}
