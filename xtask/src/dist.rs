//! `cargo xtask dist`: the Python module's sdist and wheel, and a trial of the wheel.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::process::{Failure, command, empty_folder, root, run, target};
use crate::venv;

/// Linking with zig reaches this old glibc from any Linux.
const MANYLINUX: &str = "manylinux_2_17";
/// One wheel serves every CPython from 3.10 on.
const PYTHON_TAGS: [&str; 2] = ["cp310", "abi3"];

/// The square root of 1 / (1 - x), long enough for the fast path, against its recurrence.
const TRIAL: &str = "
import shutil, numpy as np, powser
assert not shutil.which('cargo') and not shutil.which('rustc')
k = np.arange(1, 1 << 16)
root = powser.sqrt(np.ones(1 << 16))
np.testing.assert_allclose(root[1:], np.cumprod((k - 0.5) / k), rtol=1e-9)
print('The square root is right, from', powser.__file__)
";

pub fn build() -> Result<(), Failure> {
    let (out, tools) = (target().join("dist"), target().join("venv-dist"));
    let python = venv::with(&tools, &root().join("xtask/requirements-dist.txt"))?;
    empty_folder(&out)?;
    // With `--sdist` the wheel is built from the sdist, which shows that to be complete.
    let mut maturin = command(&python, "-m maturin build --release --strip --sdist");
    maturin.args(["--manifest-path", "crates/python/Cargo.toml", "--out"]).arg(&out);
    if cfg!(target_os = "linux") {
        maturin.args(["--zig", "--compatibility", MANYLINUX]);
        maturin.env("CARGO_ZIGBUILD_PYTHON_PATH", &python);
    }
    // Flags such as `-C target-cpu=native` would tie the wheel to this processor.
    run(maturin.env("CARGO_ENCODED_RUSTFLAGS", "").env_remove("RUSTFLAGS"))?;

    let (sdist, wheel) = (only_file(&out, "gz")?, only_file(&out, "whl")?);
    let platform = if cfg!(target_os = "linux") { MANYLINUX } else { "" };
    if !has_tags(&wheel, platform) {
        let (wheel, python) = (wheel.display(), PYTHON_TAGS.join("-"));
        return Err(Failure::new(format!("{wheel} is not tagged {python}-{platform}")));
    }
    try_out(&wheel)?;
    eprintln!("==> Built {} and {}", sdist.display(), wheel.display());
    Ok(())
}

fn files(folder: &Path, extension: &str) -> Result<Vec<PathBuf>, Failure> {
    let entries = fs::read_dir(folder).map_err(Failure::at(folder))?;
    let paths = entries.flatten().map(|entry| entry.path());
    Ok(paths.filter(|path| path.extension().is_some_and(|end| end == extension)).collect())
}

fn only_file(folder: &Path, extension: &str) -> Result<PathBuf, Failure> {
    let mut found = files(folder, extension)?.into_iter();
    match (found.next(), found.next()) {
        (Some(path), None) => Ok(path),
        _ => Err(Failure::new(format!("{} must hold one .{extension} file", folder.display()))),
    }
}

/// A wheel is named `NAME-VERSION-PYTHON-ABI-PLATFORM.PLATFORM....whl`.
fn has_tags(wheel: &Path, platform: &str) -> bool {
    let name = wheel.file_stem().unwrap_or_default().to_string_lossy();
    let [_, _, python, abi, platforms] = name.split('-').collect::<Vec<_>>()[..] else {
        return false;
    };
    let is_wanted = |tag: &str| tag.starts_with(platform);
    [python, abi] == PYTHON_TAGS && platforms.split('.').any(is_wanted)
}

/// Installs the wheel as a user without Rust would, computes with it, and runs the examples.
fn try_out(wheel: &Path) -> Result<(), Failure> {
    let fresh = target().join("venv-trial");
    let (python, path) = (venv::empty(&fresh)?, venv::programs(&fresh));
    let python = |args: &str| {
        let mut python = command(&python, args);
        python.env("PATH", &path).current_dir(env::temp_dir());
        python
    };
    let install = format!("{} --only-binary=:all:", venv::PIP_INSTALL);
    run(python(&install).arg(wheel))?;
    // This comes first, to show that the module works without its optional dependencies.
    run(python("-I -c").arg(TRIAL))?;
    run(python(&install).arg(format!("{}[jax]", wheel.display())).arg("scipy"))?;
    files(&root().join("crates/python/examples"), "py")?.iter().try_for_each(|example| {
        eprintln!("==> {}", example.display());
        run(python("-I").arg(example))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_portable_wheel_passes() {
        let passes = |tags| has_tags(format!("powser-0.1.0-{tags}.whl").as_ref(), MANYLINUX);
        assert!(passes("cp310-abi3-manylinux_2_17_x86_64.manylinux2014_x86_64"));
        assert!(passes("cp310-abi3-manylinux2014_aarch64.manylinux_2_17_aarch64"));
        assert!(!passes("cp310-abi3-linux_x86_64"));
        assert!(!passes("cp310-abi3-manylinux_2_34_x86_64"));
        assert!(!passes("cp311-cp311-manylinux_2_17_x86_64"));
    }
}
