//! Running other programs from the workspace's root.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::{env, fs, io};

/// A command that did not succeed.
#[derive(Debug)]
pub struct Failure {
    pub message: String,
    /// The status to exit with: the command's own, if it has one.
    pub status: u8,
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), status: 1 }
    }

    /// Names the file that an error is about.
    pub fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| Self::new(format!("{}: {error}", path.display()))
    }

    /// Puts the likely cause before a failure's message.
    pub fn because(cause: &str) -> impl Fn(Self) -> Self {
        move |Self { message, status }| Self { message: format!("{cause}: {message}"), status }
    }
}

/// The workspace's root.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// Cargo's target directory.
pub fn target() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// Our folder in the user's cache, for tools that all clones share.
pub fn cache() -> Result<PathBuf, Failure> {
    let cache = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let cache = cache.or_else(|| Some(env::home_dir()?.join(".cache")));
    Ok(cache.ok_or_else(|| Failure::new("no home folder: set XDG_CACHE_HOME"))?.join("powser"))
}

/// Makes a folder, in place of any that is there.
pub fn empty_folder(path: &Path) -> Result<(), Failure> {
    if path.exists() {
        fs::remove_dir_all(path).map_err(Failure::at(path))?;
    }
    fs::create_dir_all(path).map_err(Failure::at(path))
}

/// A program with the words of `args` as its first arguments.
pub fn command(program: impl AsRef<OsStr>, args: &str) -> Command {
    let mut command = Command::new(program);
    command.args(args.split_whitespace()).current_dir(root());
    // These describe xtask itself. Build scripts that watch them would run again.
    let own = |name: &str| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_");
    for (name, _) in env::vars_os().filter(|(name, _)| name.to_str().is_some_and(own)) {
        command.env_remove(name);
    }
    command
}

/// The Cargo that started us.
pub fn cargo(args: &str) -> Command {
    command(env::var_os("CARGO").unwrap_or("cargo".into()), args)
}

/// Runs a command to its end.
pub fn run(command: &mut Command) -> Result<(), Failure> {
    let status = command.status();
    judge(command, status)
}

/// Runs a command to its end, and returns what it printed, trimmed.
pub fn output(command: &mut Command) -> Result<String, Failure> {
    let mut printed = String::new();
    let status = command.output().map(|output| {
        printed = String::from_utf8_lossy(&output.stdout).trim().into();
        output.status
    });
    judge(command, status).map(|()| printed)
}

fn judge(command: &Command, status: io::Result<ExitStatus>) -> Result<(), Failure> {
    let (cause, code) = match status {
        Ok(status) if status.success() => return Ok(()),
        Ok(status) => (status.to_string(), status.code()),
        Err(error) => (error.to_string(), None),
    };
    let program = Path::new(command.get_program()).file_name().unwrap_or_default();
    let words: Vec<_> = [program].into_iter().chain(command.get_args()).collect();
    Err(Failure {
        message: format!("`{}` failed: {cause}", words.join(OsStr::new(" ")).display()),
        status: code.and_then(|code| code.try_into().ok()).unwrap_or(1),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_command_is_named_and_keeps_its_status() {
        run(&mut cargo("--version")).unwrap();
        let failure =
            run(cargo("no-such-command").stderr(std::process::Stdio::null())).unwrap_err();
        assert!(failure.message.contains("no-such-command` failed"), "{failure:?}");
        assert_eq!(failure.status, 101);
    }

    #[test]
    fn a_missing_program_is_a_failure() {
        assert_eq!(run(&mut command(root().join("no-such-program"), "")).unwrap_err().status, 1);
    }
}
