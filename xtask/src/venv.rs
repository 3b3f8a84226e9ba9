//! Python's virtual environments.

use std::fs;
use std::path::{Path, PathBuf};

use crate::process::{Failure, command, run};

pub const PIP_INSTALL: &str = "-m pip install --quiet --no-compile --disable-pip-version-check";

/// The folder of an environment's programs.
pub fn programs(venv: &Path) -> PathBuf {
    venv.join(if cfg!(windows) { "Scripts" } else { "bin" })
}

fn interpreter(venv: &Path) -> PathBuf {
    programs(venv).join(if cfg!(windows) { "python.exe" } else { "python" })
}

/// The interpreter of a new environment with nothing in it.
pub fn empty(venv: &Path) -> Result<PathBuf, Failure> {
    let system = if cfg!(windows) { "python" } else { "python3" };
    let advice = format!(
        "this needs Python 3.10 or later as `{system}`, with its venv module \
         (the other stages of the tests run alone: `cargo xtask test --help`)"
    );
    let is_recent = "import sys; sys.exit(sys.version_info < (3, 10))";
    run(command(system, "-c").arg(is_recent))
        .and_then(|()| run(command(system, "-m venv --clear").arg(venv)))
        .map_err(Failure::because(&advice))?;
    Ok(interpreter(venv))
}

/// The interpreter of an environment, which is made afresh unless it has these requirements.
pub fn with(venv: &Path, requirements: &Path) -> Result<PathBuf, Failure> {
    let (python, installed) = (interpreter(venv), venv.join("installed.txt"));
    let wanted = fs::read(requirements).map_err(Failure::at(requirements))?;
    if !python.exists() || !fs::read(&installed).is_ok_and(|found| found == wanted) {
        run(command(empty(venv)?, PIP_INSTALL).arg("-r").arg(requirements))?;
        fs::write(&installed, wanted).map_err(Failure::at(&installed))?;
    }
    Ok(python)
}
