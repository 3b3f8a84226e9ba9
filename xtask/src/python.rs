//! The Python stage: pytest, ruff and mypy, in a virtual environment under the target directory.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::{fs, io};

use crate::process::{Failure, cargo, command, empty_folder, root, run, target};
use crate::venv;

/// Modules and their arguments, run in `crates/python`.
const CHECKS: [&str; 5] = [
    "pytest -q",
    "ruff check --config pyproject.toml . ../../benches/drivers",
    "ruff format --check --config pyproject.toml . ../../benches/drivers",
    "mypy",
    "mypy --strict ../../benches/drivers",
];

/// Builds the module, and runs every check on it.
pub fn check() -> Result<(), Failure> {
    let target = target();
    let source = root().join("crates/python");
    let python = venv::with(&target.join("venv"), &source.join("requirements-dev.txt"))?;

    // With `--tests` the features are those of the tests' build, so nothing is compiled twice.
    run(cargo("build --locked --workspace --lib --tests --target-dir").arg(&target))?;
    let library = target.join(format!("debug/{DLL_PREFIX}powser_native{DLL_SUFFIX}"));
    let site = target.join("python");
    let package = site.join("powser");
    empty_folder(&package)?;
    assemble(&source.join("python/powser"), &library, &package).map_err(Failure::at(&package))?;

    CHECKS.iter().try_for_each(|check| {
        run(command(&python, &format!("-m {check}")).current_dir(&source).env("PYTHONPATH", &site))
    })
}

/// Lays the package out as its wheel does.
fn assemble(source: &Path, library: &Path, package: &Path) -> io::Result<()> {
    copy_tree(source, package)?;
    let module = if cfg!(windows) { "_native.pyd" } else { "_native.abi3.so" };
    fs::copy(library, package.join(module)).map(drop)
}

fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (path, copy) = (entry.path(), to.join(entry.file_name()));
        if path.is_file() {
            fs::copy(path, copy)?;
        } else if entry.file_name() != "__pycache__" {
            copy_tree(&path, &copy)?;
        }
    }
    Ok(())
}
