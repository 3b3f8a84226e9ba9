//! `cargo xtask cross`: the libraries' tests for 64-bit ARM, under emulation.
//!
//! The compiler, the linker and the emulator are Debian's. They are unpacked under the target
//! directory, so that it needs no root and the installed toolchain stays as it is.

use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::process::{Failure, cargo, command, run, target};

const TARGET: &str = "aarch64-unknown-linux-gnu";

/// What runs on this machine. Their dependencies come too, unless they are installed.
const TOOLS: &str = "rustc-web gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user";

/// Rust's standard library for ARM. Only the compiler that built it can use it.
const LIBRARY: &str = "libstd-rust-web-dev:arm64";

/// What `cargo test` runs if it is given no arguments. The `process` tests start themselves anew,
/// which an emulated program cannot do.
const DEFAULT_ARGS: &str = "-p powser-transform -p powser-algos -p powser -- --skip process::";

/// Runs `cargo test` for ARM with these arguments.
pub fn test(args: &[OsString]) -> Result<(), Failure> {
    let home = target().join("cross");
    let (tools, complete) = (home.join("tools"), home.join("tools/complete"));
    if !complete.exists() {
        unpack(&home.join("apt"), &tools)
            .map_err(Failure::because("cannot fetch the tools, which takes Debian 12 on x86-64"))?;
        fs::write(&complete, "").map_err(Failure::at(&complete))?;
    }

    let tools = tools.display();
    let for_target = |key| format!("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_{key}");
    let mut tests = cargo(&format!("test --locked --target {TARGET} --target-dir"));
    tests
        .arg(home.join("build"))
        .env("RUSTC", format!("{tools}/usr/bin/rustc"))
        .env("RUSTDOC", format!("{tools}/usr/bin/rustdoc"))
        .env("LD_LIBRARY_PATH", format!("{tools}/usr/lib:{tools}/usr/lib/x86_64-linux-gnu"))
        .env("QEMU_LD_PREFIX", format!("{tools}/usr/aarch64-linux-gnu"))
        .env(for_target("LINKER"), format!("{tools}/usr/bin/aarch64-linux-gnu-gcc"))
        .env(for_target("RUNNER"), format!("{tools}/usr/bin/qemu-aarch64"))
        .env(for_target("RUSTFLAGS"), format!("-Clink-arg=--sysroot={tools}"))
        .env(for_target("RUSTDOCFLAGS"), format!("-Clink-arg=--sysroot={tools}"));
    run(if args.is_empty() { tests.args(DEFAULT_ARGS.split(' ')) } else { tests.args(args) })
}

/// Downloads the packages, with apt's state in `state`, and unpacks them in `tools`.
fn unpack(state: &Path, tools: &Path) -> Result<(), Failure> {
    let archives = state.join("archives");
    for folder in [state.join("lists/partial"), archives.join("partial")] {
        fs::create_dir_all(&folder).map_err(Failure::at(&folder))?;
    }
    run(&mut apt(state, "update"))?;
    run(&mut apt(state, &format!("install -y --download-only --reinstall {TOOLS}")))?;
    run(apt(state, &format!("download {LIBRARY}")).current_dir(&archives))?;
    for entry in fs::read_dir(&archives).map_err(Failure::at(&archives))? {
        let path = entry.map_err(Failure::at(&archives))?.path();
        if path.extension().is_some_and(|extension| extension == "deb") {
            run(command("dpkg-deb", "--extract").arg(path).arg(tools))?;
        }
    }
    fs::remove_dir_all(state).map_err(Failure::at(state))
}

/// `apt-get`, knowing ARM's packages too, with lists and downloads of its own.
fn apt(state: &Path, args: &str) -> Command {
    let mut apt = command("apt-get", "-q --no-install-recommends -o Debug::NoLocking=1");
    apt.args(["-o", "APT::Architectures::=amd64", "-o", "APT::Architectures::=arm64"]);
    apt.args(["-o", &format!("Dir::State::Lists={}", state.join("lists").display())]);
    apt.args(["-o", &format!("Dir::Cache={}", state.display())]);
    apt.args(args.split_whitespace());
    apt
}
