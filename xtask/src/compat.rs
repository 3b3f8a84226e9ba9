//! `cargo xtask compat`: programs written against the released libraries still compile.

use std::env;
use std::path::PathBuf;

use crate::process::{Failure, cargo, command, run};

/// The commit of the last release.
const RELEASE: &str = "ecd4e883fd2442930e28da6397dbb8ced5c02537";
const LIBRARIES: [&str; 3] = ["powser-transform", "powser-algos", "powser"];
const TOOL: &str = "cargo-semver-checks";
/// It must know the format of the toolchain's rustdoc, so a new Rust can call for a new version.
const TOOL_VERSION: &str = "0.51.0";

pub fn check() -> Result<(), Failure> {
    run(command("git", "cat-file -e").arg(RELEASE))
        .map_err(Failure::because("the released commit is needed: `git fetch --unshallow`"))?;
    // The release type is given, so that a new version number cannot turn the checks off.
    let mut check = command(tool()?, "semver-checks --release-type minor --baseline-rev");
    run(check.arg(RELEASE).args(LIBRARIES.map(|name| format!("--package={name}"))))
}

/// The tool, which is installed in the user's cache if missing, where every clone finds it.
fn tool() -> Result<PathBuf, Failure> {
    let cache = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let cache = cache.or_else(|| Some(env::home_dir()?.join(".cache")));
    let cache = cache.ok_or_else(|| Failure::new("no home folder: set XDG_CACHE_HOME"))?;
    let folder = cache.join(format!("powser/{TOOL}-{TOOL_VERSION}"));
    let program = folder.join(format!("bin/{TOOL}{}", env::consts::EXE_SUFFIX));
    if !program.exists() {
        // Optimising it would take far longer than all its runs.
        let install = format!("install {TOOL} --version {TOOL_VERSION} --locked --debug --force");
        run(cargo(&install).arg("--root").arg(&folder).env("CARGO_PROFILE_DEV_DEBUG", "false"))?;
    }
    Ok(program)
}
