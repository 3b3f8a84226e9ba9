//! An earlier commit, timed in turns with today's code.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context as _, Result, anyhow};
use powser::transform::Level;
use powser_benches::{Call, Domain, workspace};

use crate::drivers::{build_front_ends, output};
use crate::peer::Peer;

/// The last release, against which the targets are set.
pub const RELEASE: &str = "27b668c";

/// The program `serve`, built on today's code and on the commit's.
pub struct Baseline {
    programs: [PathBuf; 2],
    core: String,
}

impl Baseline {
    /// Builds both. The commit's tree and program stay in `folder` for the next run.
    pub fn build(commit: &str, folder: &Path) -> Result<Self> {
        let git = |arguments: &[&str]| {
            output(Command::new("git").current_dir(workspace()).args(arguments))
        };
        let hash =
            git(&["rev-parse", "--verify", "--end-of-options", &format!("{commit}^{{commit}}")])
                .with_context(|| format!("`{commit}` is no commit of this repository"))?;
        let tree = folder.join(&hash);
        if !tree.exists() {
            eprintln!("Building {commit} in {}, once.", tree.display());
            let (archive, draft) = (folder.join("commit.tar"), folder.join("commit"));
            git(&["archive", "--output", &archive.to_string_lossy(), &hash])?;
            _ = fs::remove_dir_all(&draft);
            fs::create_dir(&draft)?;
            output(Command::new("tar").arg("-xf").arg(&archive).arg("-C").arg(&draft))?;
            fs::remove_file(archive)?;
            fs::rename(draft, &tree)?;
        }
        let (source, example) =
            (include_str!("../serve.rs"), tree.join("crates/powser/examples/serve.rs"));
        if fs::read_to_string(&example).ok().as_deref() != Some(source) {
            fs::write(example, source)?;
        }
        let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
        cargo.current_dir(&tree).args([
            "build",
            "--release",
            "--package",
            "powser",
            "--example",
            "serve",
        ]);
        output(cargo.args(["--target-dir", "target"]))?;
        let programs =
            [build_front_ends()?.join("serve"), tree.join("target/release/examples/serve")];
        Ok(Self { programs, core: last_core()? })
    }

    /// The call as it is now, and as it was: on one pinned core, at the AVX2 level at most.
    pub fn start<D: Domain>(&self, call: &Call<D>) -> Result<[Peer; 2]> {
        let (operation, accuracy) = (call.operands.operation, call.context.options().accuracy);
        let arguments =
            [operation.to_string(), call.out.len().to_string(), accuracy.to_string(), D::kind()];
        let (f, g) = call.operands.heads(call.terms());
        let start = |program| {
            let mut command = Command::new("taskset");
            command.args(["--cpu-list", &self.core]).arg(program).args(&arguments);
            command.envs(
                (Level::best() == Level::Avx512).then(|| ("POWSER_SIMD", Level::Avx2.name())),
            );
            Peer::start("a pinned process", &mut command, &[f, g])?
                .map_err(|reason| anyhow!(reason))
        };
        Ok([start(&self.programs[0])?, start(&self.programs[1])?])
    }
}

/// The last of the cores that this process may use. The first gets most of the system's interrupts.
fn last_core() -> Result<String> {
    let status = fs::read_to_string("/proc/self/status").context("pinning a core needs Linux")?;
    let cores = status.lines().find(|line| line.starts_with("Cpus_allowed_list"));
    let last = cores.and_then(|cores| cores.rsplit(|c: char| !c.is_ascii_digit()).next());
    Ok(last.context("the allowed cores are not listed")?.into())
}
