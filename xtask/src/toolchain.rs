//! Other releases of Rust, with the standard library of a given target.
//!
//! They come from rustup, or else from conda-forge through micromamba, into the user's cache.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::process::{Failure, cache, command, output, run};

/// An installed release.
#[derive(Debug, PartialEq)]
pub struct Toolchain {
    /// As in `1.89`.
    pub version: String,
    sysroot: PathBuf,
}

impl Toolchain {
    /// The first of `versions` that is installed with `target`, or else the first that can be.
    pub fn find(versions: &[String], target: &str) -> Result<Self, Failure> {
        let installed = |version: &String| Self::installed(version, target);
        let fetched = |version: &String| {
            let fetch = fetch_with_rustup(version, target);
            fetch.or_else(|_| fetch_with_micromamba(version, target)).ok().and(installed(version))
        };
        let found = versions.iter().find_map(installed);
        found.or_else(|| versions.iter().find_map(fetched)).ok_or_else(|| {
            let versions = versions.join(" or ");
            Failure::new(format!(
                "neither rustup nor micromamba gives Rust {versions} for {target}"
            ))
        })
    }

    fn installed(version: &str, target: &str) -> Option<Self> {
        let mut rustup = command("rustup", &format!("run {version} rustc --print sysroot"));
        let from_rustup = output(rustup.env("RUSTUP_AUTO_INSTALL", "0"));
        let from_conda = conda_prefix(version).map(|prefix| match cfg!(windows) {
            true => prefix.join("Library"),
            false => prefix,
        });
        let mut sysroots = from_rustup.map(PathBuf::from).into_iter().chain(from_conda);
        let sysroot = sysroots.find(|sysroot| {
            program(sysroot, "rustc").exists()
                && sysroot.join(format!("lib/rustlib/{target}/lib")).exists()
        })?;
        Some(Self { version: version.into(), sysroot })
    }

    /// This release's own Cargo, which must read the manifests too.
    pub fn cargo(&self, args: &str) -> Command {
        let mut cargo = command(program(&self.sysroot, "cargo"), args);
        cargo.env("RUSTC", program(&self.sysroot, "rustc"));
        // Flags for this machine's processor mean nothing on another target.
        cargo.env("CARGO_ENCODED_RUSTFLAGS", "");
        cargo
    }
}

/// This machine's target, as in `x86_64-unknown-linux-gnu`.
pub fn host() -> Result<String, Failure> {
    output(&mut command("rustc", "--print host-tuple"))
}

fn program(sysroot: &Path, name: &str) -> PathBuf {
    sysroot.join(format!("bin/{name}{EXE_SUFFIX}"))
}

fn conda_prefix(version: &str) -> Result<PathBuf, Failure> {
    Ok(cache()?.join(format!("rust-{version}")))
}

fn fetch_with_rustup(version: &str, target: &str) -> Result<(), Failure> {
    eprintln!("==> Asking rustup for Rust {version} and {target}");
    let install = format!("toolchain install {version} --profile minimal --target {target}");
    run(command("rustup", &install).arg("--no-self-update").stderr(Stdio::null()))
}

fn fetch_with_micromamba(version: &str, target: &str) -> Result<(), Failure> {
    eprintln!("==> Asking micromamba for Rust {version} and {target}");
    let prefix = conda_prefix(version)?;
    let verb = if prefix.join("conda-meta").exists() { "install" } else { "create" };
    // The dependencies are a whole C toolchain, and the machine's own linker will do.
    let flags = "--quiet --yes --no-deps --override-channels --channel conda-forge --prefix";
    let packages = ["rust".into(), format!("rust-std-{}", host()?), format!("rust-std-{target}")];
    run(command("micromamba", &format!("{verb} {flags}"))
        .arg(prefix)
        .args(packages.map(|package| format!("{package}={version}"))))
}
