//! `cargo xtask platforms`: the code compiles with the oldest Rust and on the systems that we name.

use std::path::PathBuf;
use std::process::Command;

use clap::ValueEnum;

use crate::process::{Failure, command, run, target};
use crate::toolchain::{Toolchain, host};

/// The workspace's `rust-version`.
const MINIMUM: &str = env!("CARGO_PKG_RUST_VERSION");

/// Runs the `main` of the WebAssembly module that is its argument. A panic there is a trap.
const NODE_SCRIPT: &str = "
const bytes = require('fs').readFileSync(process.argv[1]);
process.exit(new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports.main(0, 0));
";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Platform {
    /// Type-check the workspace for this machine, with the stated minimum of Rust
    Minimum,
    /// Type-check the libraries, the command and the Python module for Windows
    Windows,
    /// The same for macOS on ARM
    Macos,
    /// Build the libraries for wasm32, and take a long square root under Node
    Wasm,
}

impl Platform {
    fn check(self) -> Result<(), Failure> {
        let triple = match self {
            Self::Minimum => host()?,
            Self::Windows => "x86_64-pc-windows-msvc".into(),
            Self::Macos => "aarch64-apple-darwin".into(),
            Self::Wasm => "wasm32-unknown-unknown".into(),
        };
        // Not every release can be had for every target.
        let versions = releases_from(MINIMUM, if self == Self::Minimum { 1 } else { 3 });
        let toolchain = Toolchain::find(&versions, &triple)?;
        eprintln!("==> {triple}, Rust {}", toolchain.version);
        let cargo = |args: &str| cargo_for(&toolchain, &triple, args);
        match self {
            Self::Minimum => run(&mut cargo("check --workspace --all-targets")),
            Self::Windows | Self::Macos => {
                run(&mut cargo("check --workspace --all-targets --exclude powser-benches"))
            }
            Self::Wasm => {
                // Unoptimised, the inlined kernels have more local variables than engines allow.
                let optimised = "profile.dev.package.powser-transform.opt-level=1";
                run(cargo("build --package powser-wasm").args(["--config", optimised]))?;
                let module = folder(&toolchain).join(triple).join("debug/powser-wasm.wasm");
                run(command("node", "--eval").arg(NODE_SCRIPT).arg(module))
                    .map_err(Failure::because("the square root under Node"))
            }
        }
    }
}

/// Checks the chosen platforms, or all if none is chosen, up to the first that fails.
pub fn check_all(chosen: &[Platform]) -> Result<(), Failure> {
    let chosen = if chosen.is_empty() { Platform::value_variants() } else { chosen };
    chosen.iter().try_for_each(|platform| platform.check())?;
    eprintln!("==> Passed: {chosen:?}");
    Ok(())
}

/// One target folder for each release, so that its targets share the macros and build scripts.
fn folder(toolchain: &Toolchain) -> PathBuf {
    target().join("platforms").join(&toolchain.version)
}

fn cargo_for(toolchain: &Toolchain, triple: &str, args: &str) -> Command {
    let mut cargo = toolchain.cargo(&format!("{args} --locked --target {triple} --target-dir"));
    cargo.arg(folder(toolchain)).env("CARGO_PROFILE_DEV_OPT_LEVEL", "0");
    // The module keeps to Python's stable ABI, so no interpreter need be asked for its details.
    cargo.env("PYO3_NO_PYTHON", "1");
    cargo
}

/// `count` releases of Rust, from one such as `1.89` on.
fn releases_from(first: &str, count: u32) -> Vec<String> {
    let minor = first.split('.').nth(1).and_then(|minor| minor.parse::<u32>().ok());
    let minor = minor.expect("Cargo has checked the form of rust-version");
    (minor..minor + count).map(|minor| format!("1.{minor}")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn later_releases_count_on_from_the_minimum() {
        assert_eq!(releases_from("1.99", 2), ["1.99", "1.100"]);
        assert_eq!(releases_from("1.89.0", 1), ["1.89"]);
    }
}
