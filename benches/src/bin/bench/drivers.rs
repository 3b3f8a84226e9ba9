//! Finding, building and starting the programs that run in other processes.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context as _, Result, anyhow, bail, ensure};
use powser::algos::Operation;
use powser_benches::{Call, Complex, Domain, ManyPrimes, OnePrime, Real, workspace};

use crate::peer::{self, Peer};

/// Software that the benchmark can do without.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tool {
    Fftw,
    Ntl,
    Flint,
    Scipy,
    Time,
}

impl Tool {
    pub fn name(self) -> &'static str {
        match self {
            Self::Fftw => "FFTW",
            Self::Ntl => "NTL",
            Self::Flint => "python-flint",
            Self::Scipy => "SciPy",
            Self::Time => "GNU time",
        }
    }

    fn remedy(self) -> &'static str {
        match self {
            Self::Fftw => "`apt install g++ libfftw3-dev`",
            Self::Ntl => "`apt install g++ libntl-dev`",
            Self::Flint => "`pip install python-flint`, and name the interpreter with `--python`",
            Self::Scipy => "`pip install scipy`, and name the interpreter with `--python`",
            Self::Time => "`apt install time`",
        }
    }
}

pub struct Drivers {
    python: OsString,
    /// Holds the compiled drivers, FFTW's wisdom and temporary files.
    pub folder: PathBuf,
    /// The version of each tool that was looked for, if it was found.
    versions: BTreeMap<Tool, Option<String>>,
}

impl Drivers {
    pub fn new(python: OsString) -> Result<Self> {
        let folder = target()?.join("peers");
        fs::create_dir_all(&folder)?;
        Ok(Self { python, folder, versions: BTreeMap::new() })
    }

    /// The command that starts a tool, or how to install it.
    pub fn find(&mut self, tool: Tool) -> Result<Command, String> {
        if !self.versions.contains_key(&tool) {
            let version = self.version(tool);
            if let Err(error) = &version {
                eprintln!("{}: {error:#}", tool.name());
            }
            self.versions.insert(tool, version.ok());
        }
        match self.versions[&tool] {
            Some(_) => Ok(self.command(tool)),
            None => Err(format!("{} is missing: {}.", tool.name(), tool.remedy())),
        }
    }

    /// The peers that took part, with their versions.
    pub fn found(&self) -> impl Iterator<Item = String> {
        let peers = self.versions.iter().filter(|(tool, _)| **tool != Tool::Time);
        peers.filter_map(|(tool, version)| Some(format!("{} {}", tool.name(), version.as_ref()?)))
    }

    fn command(&self, tool: Tool) -> Command {
        let python = |library| {
            let mut command = Command::new(&self.python);
            command.arg(source("peers.py")).arg(library);
            command
        };
        match tool {
            Tool::Fftw => Command::new(self.folder.join("fftw")),
            Tool::Ntl => Command::new(self.folder.join("ntl")),
            Tool::Flint => python("flint"),
            Tool::Scipy => python("scipy"),
            Tool::Time => Command::new("time"),
        }
    }

    fn version(&self, tool: Tool) -> Result<String> {
        let mut command = self.command(tool);
        match tool {
            Tool::Fftw => self.compile("fftw", &["-lfftw3"])?,
            Tool::Ntl => self.compile("ntl", &["-lntl", "-lgmp", "-pthread"])?,
            Tool::Time => _ = command.arg("--version"),
            Tool::Flint | Tool::Scipy => {}
        }
        Ok(output(&mut command)?.trim_start_matches("fftw-").to_owned())
    }

    fn compile(&self, name: &str, libraries: &[&str]) -> Result<()> {
        let (program, code) = (self.folder.join(name), source(&format!("{name}.cpp")));
        let modified = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
        if modified(&program) <= modified(&code).max(modified(&source("serve.h"))) {
            let mut compiler = Command::new(env::var_os("CXX").unwrap_or("c++".into()));
            compiler.args(["-std=c++17", "-O3", "-march=native", "-o"]).args([program, code]);
            output(compiler.args(libraries))?;
        }
        Ok(())
    }
}

fn source(name: &str) -> PathBuf {
    workspace().join("benches/drivers").join(name)
}

/// Cargo's target directory.
fn target() -> Result<PathBuf> {
    let program = env::current_exe()?;
    Ok(program.ancestors().nth(2).context("not run from Cargo's target directory")?.into())
}

/// What a command prints, or on failure its complaint.
pub fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.output().with_context(|| format!("cannot run {program}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{program} failed: {}", complaint.trim());
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// Builds the `powser` command, and gives its path.
pub fn build_command() -> Result<PathBuf> {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(workspace()).args(["build", "--release", "--package", "powser-cli"]);
    output(cargo.arg("--target-dir").arg(target()?))?;
    Ok(target()?.join("release/powser"))
}

/// The same easy call as `call` in a fresh process, at the SIMD level named if any.
pub fn twin<D: Domain>(call: &Call<D>, level: Option<&str>) -> Result<Peer> {
    let mut command = Command::new(env::current_exe()?);
    command.args(["--serve", D::NAME, call.operands.operation.name(), &call.terms().to_string()]);
    command.envs(level.map(|level| ("POWSER_SIMD", level)));
    Peer::start::<u64>("a second process", &mut command, &[])?.map_err(|reason| anyhow!(reason))
}

/// The other end of [`twin`].
pub fn serve_twin(domain: &str, operation: &str, n: usize) -> Result<()> {
    let known = [Operation::Mul, Operation::Sqrt, Operation::Inv];
    let operation = known.into_iter().find(|known| known.name() == operation);
    let operation = operation.context("only mul, sqrt and inv are served")?;
    match domain {
        Real::NAME => peer::serve(Call::<Real>::easy(operation, n)),
        Complex::NAME => peer::serve(Call::<Complex>::easy(operation, n)),
        OnePrime::NAME => peer::serve(Call::<OnePrime>::easy(operation, n)),
        ManyPrimes::NAME => peer::serve(Call::<ManyPrimes>::easy(operation, n)),
        _ => bail!("unknown coefficients `{domain}`"),
    }
}
