//! The Python stage: pytest, ruff and mypy, in a virtual environment under the target directory.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use crate::process::{Failure, cargo, command, root, run};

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
    let target = root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()));
    let source = root().join("crates/python");
    let python = environment(&target.join("venv"), &source.join("requirements-dev.txt"))?;

    // With `--tests` the features are those of the tests' build, so nothing is compiled twice.
    run(cargo("build --locked --workspace --lib --tests --target-dir").arg(&target))?;
    let library = target.join(format!("debug/{DLL_PREFIX}powser_native{DLL_SUFFIX}"));
    let site = target.join("python");
    let package = site.join("powser");
    assemble(&source.join("python/powser"), &library, &package).map_err(failed_at(&package))?;

    CHECKS.iter().try_for_each(|check| {
        run(command(&python, &format!("-m {check}")).current_dir(&source).env("PYTHONPATH", &site))
    })
}

/// The interpreter of a virtual environment, which is made afresh unless it has these requirements.
fn environment(venv: &Path, requirements: &Path) -> Result<PathBuf, Failure> {
    let (system, own) =
        if cfg!(windows) { ("python", "Scripts/python.exe") } else { ("python3", "bin/python") };
    let (python, installed) = (venv.join(own), venv.join("installed.txt"));
    let wanted = fs::read(requirements).map_err(failed_at(requirements))?;
    if python.exists() && fs::read(&installed).is_ok_and(|found| found == wanted) {
        return Ok(python);
    }
    let advise = |Failure { message, status }| Failure {
        message: format!(
            "the Python stage needs Python 3.10 or later as `{system}`, with its venv module \
             (the other stages run alone: `cargo xtask test --help`): {message}"
        ),
        status,
    };
    let is_recent = "import sys; sys.exit(sys.version_info < (3, 10))";
    run(command(system, "-c").arg(is_recent)).map_err(advise)?;
    run(command(system, "-m venv --clear").arg(venv)).map_err(advise)?;
    let install = "-m pip install --quiet --no-compile --disable-pip-version-check -r";
    run(command(&python, install).arg(requirements))?;
    fs::write(&installed, wanted).map_err(failed_at(&installed))?;
    Ok(python)
}

/// Lays the package out as its wheel does.
fn assemble(source: &Path, library: &Path, package: &Path) -> io::Result<()> {
    if package.exists() {
        fs::remove_dir_all(package)?;
    }
    fs::create_dir_all(package)?;
    for entry in fs::read_dir(source)? {
        let entry = entry?;
        if entry.path().is_file() {
            fs::copy(entry.path(), package.join(entry.file_name()))?;
        }
    }
    let module = if cfg!(windows) { "_native.pyd" } else { "_native.abi3.so" };
    fs::copy(library, package.join(module)).map(drop)
}

fn failed_at(path: &Path) -> impl Fn(io::Error) -> Failure {
    move |error| Failure { message: format!("{}: {error}", path.display()), status: 1 }
}
