//! Finding and building the programs that run in other processes.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;
use std::{env, fs, thread};

use anyhow::{Context as _, Result, ensure};
use powser_benches::workspace;

/// Software that the benchmark can do without.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tool {
    Fftw,
    Flint,
    /// The same build of FLINT, for its `arb_poly`.
    Balls,
    /// And for its `fmpq_poly`.
    Fmpq,
    Gmp,
    Ntl,
    Arb,
    Numpy,
    Scipy,
    /// Our own Python module.
    Module,
    /// That module with JAX, and JAX alone.
    Models,
    Time,
}

impl Tool {
    pub const ALL: [Self; 12] = {
        use Tool::*;
        [Fftw, Flint, Balls, Fmpq, Gmp, Ntl, Arb, Numpy, Scipy, Module, Models, Time]
    };

    pub fn name(self) -> &'static str {
        match self {
            Self::Fftw => "FFTW",
            Self::Flint | Self::Balls | Self::Fmpq => "FLINT",
            Self::Gmp => "GMP",
            Self::Ntl => "NTL",
            Self::Arb => "python-flint",
            Self::Numpy => "NumPy",
            Self::Scipy => "SciPy",
            Self::Module => "powser's Python module",
            Self::Models => "JAX",
            Self::Time => "GNU time",
        }
    }

    fn packages(self) -> &'static str {
        match self {
            Self::Fftw => "g++ libfftw3-dev",
            Self::Flint | Self::Balls | Self::Fmpq => {
                "g++ make autoconf automake libtool libgmp-dev libmpfr-dev"
            }
            Self::Gmp => "g++ libgmp-dev",
            Self::Ntl => "g++ libntl-dev",
            Self::Arb | Self::Numpy | Self::Scipy | Self::Module | Self::Models => "python3-venv",
            Self::Time => "time",
        }
    }
}

pub struct Drivers {
    /// An interpreter that has the libraries already.
    python: Option<OsString>,
    /// Holds the compiled drivers, FLINT, the Python libraries, FFTW's wisdom and temporary files.
    pub folder: PathBuf,
    /// The version of each tool that was looked for, if it was found.
    versions: RefCell<BTreeMap<Tool, Option<String>>>,
}

impl Drivers {
    pub fn new(python: Option<OsString>) -> Result<Self> {
        let folder = target()?.join("peers");
        fs::create_dir_all(&folder)?;
        Ok(Self { python, folder, versions: RefCell::default() })
    }

    /// The command that starts a tool, which is built if need be. If it cannot be had, the first
    /// call says why.
    pub fn find(&self, tool: Tool) -> Option<Command> {
        let mut versions = self.versions.borrow_mut();
        let version = versions.entry(tool).or_insert_with(|| {
            let (name, packages) = (tool.name(), tool.packages());
            let complain = |error| {
                eprintln!("{name} is left out (it needs `apt install {packages}`): {error:#}")
            };
            self.prepare(tool).map_err(complain).ok()
        });
        version.as_ref().map(|_| self.command(tool))
    }

    /// The peers that took part, with their versions.
    pub fn found(&self) -> Vec<String> {
        let versions = self.versions.borrow();
        let peers = versions.iter().filter(|(tool, _)| {
            !matches!(tool, Tool::Time | Tool::Module | Tool::Balls | Tool::Fmpq)
        });
        let named = |(tool, version): (&Tool, &Option<String>)| {
            Some(format!("{} {}", tool.name(), version.as_ref()?))
        };
        peers.filter_map(named).collect()
    }

    /// The tools that were wanted and could not be had.
    pub fn missing(&self) -> Vec<String> {
        let versions = self.versions.borrow();
        let missing = versions.iter().filter(|(_, version)| version.is_none());
        missing.map(|(tool, _)| tool.name().into()).collect()
    }

    fn command(&self, tool: Tool) -> Command {
        let script = |name| {
            let own = || self.folder.join("venv/bin/python").into();
            let mut command = Command::new(self.python.clone().unwrap_or_else(own));
            command.arg("-B").arg(source(name)).env("PYTHONPATH", self.folder.join("site"));
            command
        };
        let python = |library| {
            let mut command = script("peers.py");
            command.arg(library);
            command
        };
        match tool {
            Tool::Fftw => Command::new(self.folder.join("fftw")),
            Tool::Flint => Command::new(self.folder.join("flint")),
            Tool::Balls => Command::new(self.folder.join("arb")),
            Tool::Fmpq => Command::new(self.folder.join("fmpq")),
            Tool::Gmp => Command::new(self.folder.join("gmp")),
            Tool::Ntl => Command::new(self.folder.join("ntl")),
            Tool::Arb => python("flint"),
            Tool::Numpy => python("numpy"),
            Tool::Scipy => python("scipy"),
            Tool::Module => python("powser"),
            Tool::Models => script("models.py"),
            Tool::Time => Command::new("time"),
        }
    }

    /// Builds or installs a tool, and gives its version.
    fn prepare(&self, tool: Tool) -> Result<String> {
        let mut command = self.command(tool);
        match tool {
            Tool::Fftw => self.compile("fftw", &["-lfftw3"])?,
            Tool::Flint => self.compile_on_flint("flint")?,
            Tool::Balls => self.compile_on_flint("arb")?,
            Tool::Fmpq => self.compile_on_flint("fmpq")?,
            Tool::Gmp => self.compile("gmp", &["-lgmp"])?,
            Tool::Ntl => self.compile("ntl", &["-lntl", "-lgmp", "-pthread"])?,
            Tool::Arb | Tool::Numpy | Tool::Scipy => self.install_libraries()?,
            Tool::Module | Tool::Models => {
                self.install_libraries().and_then(|()| self.install_module())?
            }
            Tool::Time => _ = command.arg("--version"),
        }
        Ok(output(&mut command)?.trim_start_matches("fftw-").to_owned())
    }

    fn compile(&self, name: &str, flags: &[&str]) -> Result<()> {
        let (program, code) = (self.folder.join(name), source(&format!("{name}.cpp")));
        let inputs = [code.clone(), source("serve.h"), source("integers.h")];
        if inputs.iter().any(|input| modified(input) >= modified(&program)) {
            let mut compiler = Command::new(env::var_os("CXX").unwrap_or("c++".into()));
            compiler.args(["-std=c++17", "-O3", "-march=native", "-o"]).args([program, code]);
            output(compiler.args(flags).current_dir(&self.folder))?;
        }
        Ok(())
    }

    fn compile_on_flint(&self, name: &str) -> Result<()> {
        let folder = self.folder.join("libflint");
        if !folder.join("libflint.a").exists() {
            eprintln!("Building FLINT in {}, once. That takes minutes.", folder.display());
            let jobs = thread::available_parallelism()?.to_string();
            output(Command::new("sh").arg(source("build-flint.sh")).arg(folder).arg(jobs))?;
        }
        let flags = ["-Ilibflint/src", "libflint/libflint.a", "-lmpfr", "-lgmp", "-pthread"];
        self.compile(name, &flags)
    }

    fn install_libraries(&self) -> Result<()> {
        let (venv, wanted) = (self.folder.join("venv"), source("requirements.txt"));
        let installed = venv.join("installed.txt");
        if self.python.is_none() && fs::read(&installed).ok() != Some(fs::read(&wanted)?) {
            output(Command::new("python3").args(["-m", "venv"]).arg(&venv))?;
            let mut pip = Command::new(venv.join("bin/python"));
            output(pip.args(["-m", "pip", "install", "--quiet", "-r"]).arg(&wanted))?;
            fs::copy(wanted, installed)?;
        }
        Ok(())
    }

    /// Lays the package out as its wheel does.
    fn install_module(&self) -> Result<()> {
        let library = build_front_ends()?.join(format!("{DLL_PREFIX}powser_native{DLL_SUFFIX}"));
        let site = self.folder.join("site");
        if site.exists() {
            fs::remove_dir_all(&site)?;
        }
        let package = workspace().join("crates/python/python");
        output(Command::new("cp").arg("-R").arg(package).arg(&site))?;
        fs::copy(library, site.join("powser/_native.abi3.so"))?;
        Ok(())
    }
}

fn source(name: &str) -> PathBuf {
    workspace().join("benches/drivers").join(name)
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|file| file.modified()).ok()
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

/// Builds the `powser` command, `serve` and the Python module's library, and gives their folder.
pub fn build_front_ends() -> Result<PathBuf> {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(workspace()).args(["build", "--release"]);
    cargo.args(["--workspace", "--lib", "--bin", "powser", "--bin", "serve"]);
    output(cargo.arg("--target-dir").arg(target()?))?;
    Ok(target()?.join("release"))
}
