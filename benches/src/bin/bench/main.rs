//! `cargo xtask bench`: powser beside its peers and its targets.
#![forbid(unsafe_code)]

mod baseline;
mod drivers;
mod harness;
mod page;
mod peer;
mod plot;
mod products;
mod question;
mod records;
mod section;
mod sections;
mod table;
mod twin;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use clap::{Parser, ValueEnum, value_parser};
use powser_benches::{progress, workspace};

use crate::drivers::Tool;
use crate::harness::{Bench, Settings};
use crate::page::Page;
use crate::records::Records;
use crate::section::{Section, summary};
use crate::sections::Part;

/// Times powser and its peers in turn, and checks that their answers agree.
///
/// A full run writes docs/performance.md, docs/performance.csv and docs/plots. A run narrowed by
/// --only or --sizes just prints, unless --out is given. If a section fails, the others still run
/// and are written, and the exit status is 1.
#[derive(Parser)]
#[command(name = "cargo xtask bench")]
struct Args {
    /// The sections to run [default: all]
    #[arg(long, value_delimiter = ',', value_name = "SECTIONS")]
    only: Vec<Part>,
    /// Only print, even after a full run
    #[arg(long, conflicts_with = "out")]
    print: bool,
    /// Write the page, its figures and its plots in this folder
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// How often the sections with close targets are run; each contender keeps its best time
    #[arg(long, default_value_t = 2, value_parser = value_parser!(u32).range(1..=100))]
    passes: u32,
    /// Build and install every peer, and time nothing
    #[arg(long)]
    prepare: bool,
    #[command(flatten)]
    settings: Settings,
    /// Act as the second process of a comparison
    #[arg(long, hide = true, num_args = 3)]
    serve: Vec<String>,
}

impl Args {
    fn folder(&self) -> Option<PathBuf> {
        let full = self.only.is_empty() && self.settings.sizes.is_empty() && !self.print;
        self.out.clone().or_else(|| full.then(|| workspace().join("docs")))
    }
}

/// The command, without the flags that only name paths on this machine.
fn command_line() -> String {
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

/// A section through all its passes.
struct Progress {
    part: Part,
    records: Records,
    elapsed: Duration,
    outcome: Result<Section>,
}

impl Progress {
    fn new(part: Part) -> Self {
        let outcome = Ok(Section::default());
        Self { part, records: Records::default(), elapsed: Duration::ZERO, outcome }
    }

    /// Runs one more pass, unless one has failed.
    fn run(&mut self, bench: &Bench) {
        if self.outcome.is_err() {
            return;
        }
        let start = Instant::now();
        self.records.start_pass();
        bench.records.replace(std::mem::take(&mut self.records));
        let outcome = catch_unwind(AssertUnwindSafe(|| self.part.run(bench)));
        self.outcome = outcome.unwrap_or_else(|_| Err(anyhow!("it panicked")));
        self.records = bench.records.take();
        self.elapsed += start.elapsed();
    }

    fn print(&self) {
        match &self.outcome {
            Ok(section) => println!("{}\nThat took {:.0?}.\n", section.render(), self.elapsed),
            Err(error) => eprintln!("The section `{}` failed: {error:#}\n", self.part),
        }
    }
}

/// Runs every pass and prints the last. Gives the sections, and the names of those that failed.
fn run(bench: &Bench, parts: &[Part], passes: u32) -> (Vec<Section>, Vec<String>) {
    let mut all: Vec<_> = parts.iter().copied().map(Progress::new).collect();
    for pass in 1..=passes {
        for one in all.iter_mut().filter(|one| pass == passes || one.part.is_repeated()) {
            bench.progress.set_prefix(format!("pass {pass}, {}", one.part));
            one.run(bench);
            bench.progress.inc(1);
            if pass == passes {
                bench.progress.suspend(|| one.print());
            }
        }
    }
    bench.progress.finish_and_clear();
    let failed = all.iter().filter(|one| one.outcome.is_err());
    let failed = failed.map(|one| one.part.to_string()).collect();
    (all.into_iter().filter_map(|one| one.outcome.ok()).collect(), failed)
}

fn main() -> Result<()> {
    let args = Args::parse();
    if let [domain, operation, n] = &args.serve[..] {
        return twin::serve_twin(domain, operation, n.parse()?);
    }
    let parts = if args.only.is_empty() { Part::value_variants() } else { &args.only }.to_vec();
    let (folder, passes) = (args.folder(), args.passes);
    let repeated = parts.iter().filter(|part| part.is_repeated()).count();
    let steps = parts.len() + (passes as usize - 1) * repeated;
    let bench = Bench::new(args.settings, progress(steps))?;
    if args.prepare {
        let missing = Tool::ALL.into_iter().filter(|&tool| bench.drivers.find(tool).is_none());
        ensure!(missing.count() == 0, "missing: {}", bench.drivers.missing().join(", "));
        return bench.baseline().map(drop);
    }
    let (sections, failed) = run(&bench, &parts, passes);
    print!("{}", summary(&sections));
    let command_line = command_line();
    let page = Page { bench: &bench, command_line, passes, sections: &sections, failed };
    if let Some(folder) = folder {
        page.write(&folder)?;
        eprintln!("Wrote {}", folder.join("performance.md").display());
    }
    ensure!(page.failed.is_empty(), "these sections failed: {}", page.failed.join(", "));
    Ok(())
}
