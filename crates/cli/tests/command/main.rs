//! The `powser` binary, run as a user runs it.

mod files;
mod formulas;
mod integers;
mod kinds;
mod linux;
mod manual;
mod operations;
mod released;
mod terminal;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

const POWSER: &str = env!("CARGO_BIN_EXE_powser");

struct Run {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Run {
    /// The lines of a successful run's output, joined by spaces.
    #[track_caller]
    fn values(&self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout.lines().collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    fn assert_fails(&self, status: i32, cause: &str) {
        assert_eq!((self.status, self.stdout.as_str()), (Some(status), ""), "{}", self.stderr);
        assert!(self.stderr.contains(cause), "no {cause:?} in {:?}", self.stderr);
        assert!(status != 1 || self.stderr.lines().count() == 1, "{}", self.stderr);
    }
}

fn command(folder: &Path, args: &str) -> Command {
    let mut command = Command::new(POWSER);
    command.args(args.split_whitespace()).current_dir(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn run_in(folder: &Path, args: &str, stdin: &str) -> Run {
    let mut child = command(folder, args).spawn().unwrap();
    // A run that fails early does not wait for its input.
    let _ = child.stdin.take().unwrap().write_all(stdin.as_bytes());
    child.wait_with_output().unwrap().into()
}

fn run(args: &str) -> Run {
    run_in(Path::new("."), args, "")
}

/// Runs a script in which `powser` is the binary under test.
#[cfg(unix)]
fn shell(folder: &Path, script: &str) -> Run {
    let script = format!("powser() {{ \"$POWSER\" \"$@\"; }}\n{script}");
    let mut command = Command::new("sh");
    command.args(["-c", &script]).env("POWSER", POWSER).current_dir(folder);
    command.output().unwrap().into()
}
