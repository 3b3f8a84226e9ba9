//! What the benchmark, the tuner and the criterion benchmarks share: inputs, calls and timing.
#![forbid(unsafe_code)]

mod call;
mod domain;
mod timing;
mod verify;

use std::path::Path;
use std::{fs, io};

use indicatif::{ProgressBar, ProgressStyle};

pub use call::{Call, Operands, POW_EXPONENT};
pub use domain::{Complex, Domain, LargePrime, ManyPrimes, OnePrime, Real, Residues};
pub use timing::{Effort, Timed, race, repeat};
pub use verify::{agree, verify};

/// The root of the checkout.
pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the package is inside the workspace")
}

/// Writes a whole file or, on failure, leaves it as it was.
pub fn replace_file(path: &Path, contents: &str) -> io::Result<()> {
    let draft = path.with_extension("draft");
    fs::write(&draft, contents)?;
    fs::rename(draft, path)
}

/// A bar on standard error, hidden unless that is a terminal.
pub fn progress(steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{elapsed:>4} [{bar:24}] {prefix}: {wide_msg}");
    ProgressBar::new(steps as u64)
        .with_style(style.expect("a valid template").progress_chars("=> "))
}

/// A length as `2^k` or `10^k` if it is such a large power, or else in digits.
pub fn show_len(n: usize) -> String {
    match n {
        65.. if n.is_power_of_two() => format!("2^{}", n.ilog2()),
        10_000.. if n == 10_usize.pow(n.ilog10()) => format!("10^{}", n.ilog10()),
        _ => n.to_string(),
    }
}

/// A time to three figures, with its unit.
pub fn show_seconds(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units.into_iter().find(|unit| seconds >= unit.0).unwrap_or((1e-9, "ns"));
    let value = seconds / size;
    let decimals = usize::from(value < 100.0) + usize::from(value < 10.0);
    format!("{value:.decimals$} {unit}")
}
