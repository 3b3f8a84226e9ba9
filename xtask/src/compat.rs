//! `cargo xtask compat`: programs written against the released libraries still compile.
//!
//! cargo-semver-checks compares rustdoc's descriptions of two versions. We make those ourselves, in
//! one target folder, since it would compile the dependencies afresh for each library and release.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::process::{Failure, cache, cargo, command, empty_folder, root, run, target};

/// The commits of the releases.
const RELEASES: [&str; 2] =
    ["ecd4e883fd2442930e28da6397dbb8ced5c02537", "27b668c8be272463d2cc6d4bf0ced17b34be43b6"];
const LIBRARIES: [&str; 3] = ["powser-transform", "powser-algos", "powser"];
const TOOL: &str = "cargo-semver-checks";
/// It must know the format of the toolchain's rustdoc, so a new Rust can call for a new version.
const TOOL_VERSION: &str = "0.51.0";
/// With the private and hidden items, the tool can tell what is sealed or no part of the interface.
const RUSTDOC_FLAGS: &str = "-Z unstable-options --output-format json --document-private-items \
                             --document-hidden-items --cap-lints allow";

pub fn check() -> Result<(), Failure> {
    let home = target().join("compat");
    let current = describe(root(), &home, "current")?;
    let released = RELEASES.map(|release| describe(&check_out(release, &home)?, &home, release));
    let tool = tool()?;
    for (release, baseline) in RELEASES.iter().zip(released) {
        let baseline = baseline?;
        for library in LIBRARIES {
            eprintln!("==> {library} against {release:.7}");
            // The release type is given, so that a new version number cannot turn the checks off.
            let mut check = command(&tool, "semver-checks --release-type minor");
            check.arg("--baseline-rustdoc").arg(baseline.join(description(library)));
            run(check.arg("--current-rustdoc").arg(current.join(description(library))))?;
        }
    }
    Ok(())
}

/// The folder into which a release's files have been unpacked.
fn check_out(release: &str, home: &Path) -> Result<PathBuf, Failure> {
    let (folder, archive) = (home.join("source"), home.join("source.tar"));
    empty_folder(&folder)?;
    run(command("git", "archive --output").arg(&archive).arg(release))
        .map_err(Failure::because("the released commits are needed: `git fetch --unshallow`"))?;
    run(command("tar", "-xf").arg(&archive).current_dir(&folder))?;
    Ok(folder)
}

/// Describes the libraries of the workspace at `source`, and returns the descriptions' folder.
fn describe(source: &Path, home: &Path, name: &str) -> Result<PathBuf, Failure> {
    let (build, folder) = (home.join("build"), home.join(name));
    empty_folder(&folder)?;
    // Cargo knows the libraries of all versions by the same keys, so their old builds must go.
    for args in ["clean", "doc --lib --no-deps --all-features"] {
        let mut cargo = cargo(&format!("{args} --locked --quiet"));
        cargo.args(LIBRARIES.map(|name| format!("--package={name}"))).current_dir(source);
        cargo.env("CARGO_TARGET_DIR", &build).env("RUSTDOCFLAGS", RUSTDOC_FLAGS);
        run(cargo.env("RUSTC_BOOTSTRAP", "1"))?;
    }
    for file in LIBRARIES.map(description) {
        let made = build.join("doc").join(&file);
        fs::rename(&made, folder.join(file)).map_err(Failure::at(&made))?;
    }
    Ok(folder)
}

fn description(library: &str) -> String {
    format!("{}.json", library.replace('-', "_"))
}

/// The tool, which is installed in the user's cache if missing, where every clone finds it.
fn tool() -> Result<PathBuf, Failure> {
    let folder = cache()?.join(format!("{TOOL}-{TOOL_VERSION}"));
    let program = folder.join(format!("bin/{TOOL}{}", env::consts::EXE_SUFFIX));
    if !program.exists() {
        // Optimising it would take far longer than all its runs.
        let install = format!("install {TOOL} --version {TOOL_VERSION} --locked --debug --force");
        run(cargo(&install).arg("--root").arg(&folder).env("CARGO_PROFILE_DEV_DEBUG", "false"))
            .map_err(Failure::because("this needs a newer Rust than the libraries do"))?;
    }
    Ok(program)
}
