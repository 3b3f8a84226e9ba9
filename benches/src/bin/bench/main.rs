//! `cargo xtask bench`: powser beside its peers and its targets.
#![forbid(unsafe_code)]

mod drivers;
mod page;
mod peer;
mod plot;
mod products;
mod records;
mod sections;
mod table;

use std::cell::RefCell;
use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, ValueEnum, value_parser};
use indicatif::ProgressBar;
use powser_benches::{Call, Domain, Effort, Timed, progress, race, show_len, verify, workspace};

use crate::drivers::Drivers;
use crate::records::Records;
use crate::sections::Part;
use crate::table::Section;

/// Times powser and its peers in turn, and checks that their answers agree.
///
/// A full run writes docs/performance.md and docs/plots. A run narrowed by --only or --sizes
/// just prints, unless --out is given.
#[derive(Parser)]
#[command(name = "cargo xtask bench")]
struct Args {
    /// The sections to run [default: all]
    #[arg(long, value_delimiter = ',', value_name = "SECTIONS")]
    only: Vec<Part>,
    /// Sizes as exponents of two, in place of each section's own
    #[arg(long, value_delimiter = ',', value_parser = value_parser!(u32).range(8..=26))]
    sizes: Vec<u32>,
    /// Only print, even after a full run
    #[arg(long, conflicts_with = "out")]
    print: bool,
    /// Write the page and its plots in this folder
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// The milliseconds that each contender is timed for in a pass, at least
    #[arg(long, default_value_t = 200)]
    millis: u32,
    /// How often the sections with close targets are run; each contender keeps its best time
    #[arg(long, default_value_t = 2, value_parser = value_parser!(u32).range(1..=100))]
    passes: u32,
    /// The largest size for FFTW, as an exponent of two; 0 leaves it out
    #[arg(long, default_value_t = 20, value_name = "SIZE")]
    fftw_up_to: u32,
    /// The time that FFTW may spend on one plan
    #[arg(long, default_value_t = 300, value_name = "SECONDS")]
    fftw_seconds: u32,
    /// The interpreter that has python-flint and SciPy
    #[arg(long, env = "POWSER_PYTHON", default_value = "python3")]
    python: OsString,
    /// Act as the second process of a comparison
    #[arg(long, hide = true, num_args = 3)]
    serve: Vec<String>,
}

impl Args {
    /// The command, without the flags that only name paths on this machine.
    fn command_line(&self) -> String {
        let mut words = vec!["cargo xtask bench".to_owned()];
        let mut given = std::env::args().skip(1);
        while let Some(word) = given.next() {
            match word.split('=').next() {
                Some("--python" | "--out") if word.contains('=') => {}
                Some("--python" | "--out") => _ = given.next(),
                _ => words.push(word),
            }
        }
        words.join(" ")
    }

    fn folder(&self) -> Option<PathBuf> {
        let full = self.only.is_empty() && self.sizes.is_empty() && !self.print;
        self.out.clone().or_else(|| full.then(|| workspace().join("docs")))
    }
}

/// What every section works with.
struct Bench {
    args: Args,
    drivers: Drivers,
    progress: ProgressBar,
    /// Those of the section that is running.
    records: RefCell<Records>,
}

impl Bench {
    /// Runs every pass, and prints the sections of the last.
    fn run(&mut self, parts: &[Part]) -> Result<Vec<Section>> {
        let mut records: Vec<_> = parts.iter().map(|_| Records::default()).collect();
        let mut sections = Vec::new();
        for pass in 1..=self.args.passes {
            let last = pass == self.args.passes;
            let due = parts.iter().zip(&mut records).filter(|(part, _)| last || part.is_repeated());
            for (part, records) in due {
                self.progress.set_prefix(format!("pass {pass}, {part:?}").to_lowercase());
                records.start_pass();
                self.records.replace(std::mem::take(records));
                let section = part.run(self)?;
                *records = self.records.take();
                self.progress.inc(1);
                if last {
                    self.progress.suspend(|| println!("{}", section.render()));
                    sections.push(section);
                }
            }
        }
        Ok(sections)
    }

    /// The lengths to measure, given a section's own exponents.
    fn sizes(&self, own: &[u32]) -> Vec<usize> {
        let exponents = if self.args.sizes.is_empty() { own } else { &self.args.sizes };
        exponents.iter().map(|exponent| 1 << exponent).collect()
    }

    fn effort(&self) -> Effort {
        Effort { batch: 5e-4, turn: 16e-3, rounds: 4, seconds: f64::from(self.args.millis) / 1e3 }
    }

    /// The seconds of each of our calls and then of each peer, the best of all passes so far. Our
    /// answers are verified.
    fn race<D: Domain>(
        &self,
        calls: &mut [Call<D>],
        peers: Vec<&mut dyn Timed>,
    ) -> Result<Vec<f64>> {
        let first = &calls[0];
        self.progress.set_message(format!("{} at {}", first.name(), show_len(first.terms())));
        let ours = calls.iter_mut().map(|call| call as &mut dyn Timed);
        let mut contenders: Vec<_> = ours.collect();
        for peer in peers {
            contenders.push(peer);
        }
        let seconds = race(&mut contenders, self.effort())?;
        calls.iter().try_for_each(verify)?;
        Ok(self.records.borrow_mut().enter(seconds))
    }
}

fn main() -> Result<()> {
    let args = Args::parse();
    if let [domain, operation, n] = &args.serve[..] {
        return drivers::serve_twin(domain, operation, n.parse()?);
    }
    let parts = if args.only.is_empty() { Part::value_variants() } else { &args.only }.to_vec();
    let drivers = Drivers::new(args.python.clone())?;
    let repeated = parts.iter().filter(|part| part.is_repeated()).count();
    let progress = progress(parts.len() + (args.passes as usize - 1) * repeated);
    let mut bench = Bench { args, drivers, progress, records: RefCell::default() };
    let sections = bench.run(&parts)?;
    bench.progress.finish_and_clear();
    print!("{}", table::summary(&sections));
    if let Some(folder) = bench.args.folder() {
        page::write(&bench, &sections, &folder)?;
        eprintln!("Wrote {}", folder.join("performance.md").display());
    }
    Ok(())
}
