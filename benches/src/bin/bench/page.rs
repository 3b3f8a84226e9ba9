//! Writing `performance.md`, its plots, and `performance.csv` with every figure.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use powser::transform::Level;
use powser_benches::{Effort, replace_file, show_seconds, workspace};

use crate::drivers::output;
use crate::harness::Bench;
use crate::question;
use crate::section::Section;
use crate::table::{Row, show_ratio};

/// One run of the benchmark.
pub struct Page<'a> {
    pub bench: &'a Bench,
    pub command_line: String,
    pub passes: u32,
    pub sections: &'a [Section],
    /// The names of the sections that failed.
    pub failed: Vec<String>,
}

impl Page<'_> {
    pub fn write(&self, folder: &Path) -> Result<()> {
        fs::create_dir_all(folder.join("plots"))?;
        for (name, svg) in self.sections.iter().flat_map(|section| &section.plots) {
            replace_file(&folder.join("plots").join(name), svg)?;
        }
        replace_file(&folder.join("performance.csv"), &csv(self.sections))?;
        let answers: Vec<_> = self.sections.iter().flat_map(|section| &section.answers).collect();
        let parts = [self.opening(), question::render(&answers), self.method()];
        Ok(replace_file(&folder.join("performance.md"), &parts.join("\n"))?)
    }

    fn opening(&self) -> String {
        let rust = output(Command::new("rustc").arg("--version")).unwrap_or_default();
        let rust = rust.split(" (").next().unwrap_or_default();
        let crates = ["realfft", "rustfft"].into_iter().filter_map(locked_version);
        let peers: Vec<_> = crates.chain(self.bench.drivers.found()).collect();
        let mut text = format!(
            "# Performance\n\n\
             One run of `{}` wrote this page, and [performance.csv](performance.csv) with every \
             figure. A ratio is powser's figure over the other's, so **above 1 is a loss**.\n\n\
             - Machine: {}.\n- Build: {rust}, release profile, SIMD level `{}`.\n- Peers: {}.\n",
            self.command_line,
            machine(),
            Level::best().name(),
            peers.join(", ")
        );
        let missing = self.bench.drivers.missing();
        for (what, names) in [("Missing peers", &missing), ("Sections that failed", &self.failed)] {
            if !names.is_empty() {
                text += &format!("- **{what}**: {}.\n", names.join(", "));
            }
        }
        text
    }

    fn method(&self) -> String {
        let effort = self.bench.effort();
        format!(
            "## Method\n\n\
             - Unless a table says otherwise, powser's figure is a default call on a warm \
             `Context`, with the accuracy check on, on one thread, into a reused output. `mul` is \
             the whole product of two series of n terms; other operations give n terms. The input \
             is 1/(k+1) for reals, exp(0.7ik)/(k+1) for complex numbers, and random for residues; \
             a second factor or a numerator has 2k+1 for k+1.\n\
             - After one call that is not counted, the contenders take turns of at least {}, in \
             batches of {} or one call. There are at least {} rounds and {} a contender, but two \
             rounds do after {} s. Close comparisons get {} passes. A figure is the best batch, so \
             it describes a quiet machine; load on the host shifts the ratios, those of threads \
             most.\n\
             - A wrong answer fails the run. Peers' answers are compared with powser's term by \
             term, and powser's are put into their defining identities by direct sums.\n\
             - Peers in C and Python time themselves, in processes of their own. They need \
             `apt install g++ make autoconf automake libtool libgmp-dev libmpfr-dev libfftw3-dev \
             libntl-dev python3-venv time`. The first run takes about ten minutes longer: it builds \
             FLINT for this processor, builds the last release, installs the Python libraries and lets FFTW plan, all in \
             `target/peers`.\n\n\
             `cargo xtask bench --only floats --sizes 12,16` prints one section, with its inputs \
             and targets, and writes nothing.\n",
            show_seconds(effort.turn),
            show_seconds(effort.batch),
            effort.rounds,
            show_seconds(effort.seconds),
            Effort::PATIENCE,
            self.passes
        )
    }
}

fn csv(sections: &[Section]) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('`', "").replace('"', "\"\""));
    let mut text = String::from("section,work,n,method,against,unit,powser,reference,ratio\n");
    for section in sections {
        for row @ Row { n, ours, reference, .. } in &section.rows {
            let [title, work, method, against] =
                [section.title, &row.work, &row.method, &row.against].map(quoted);
            let (unit, ratio) = (format!("{:?}", row.unit).to_lowercase(), row.ratio());
            let figures = format!("{ours:.3e},{reference:.3e},{}", show_ratio(ratio, 3));
            text += &format!("{title},{work},{n},{method},{against},{unit},{figures}\n");
        }
    }
    text
}

/// The value after the colon on the first line of a file that starts with `key`.
fn field(path: &str, key: &str) -> Option<String> {
    let text = fs::read_to_string(path).ok()?;
    let (_, value) = text.lines().find(|line| line.starts_with(key))?.split_once(':')?;
    Some(value.trim().into())
}

fn machine() -> String {
    let cpu = |key| field("/proc/cpuinfo", key);
    let model = || Some(format!("family {} model {}", cpu("cpu family")?, cpu("model\t")?));
    let virtual_machine = cpu("flags").filter(|flags| flags.contains("hypervisor"));
    let cores = std::thread::available_parallelism().ok().map(|cores| format!("{cores} cores"));
    let cache = |index: u8| {
        let path = format!("/sys/devices/system/cpu/cpu0/cache/index{index}/size");
        let kib = fs::read_to_string(path).ok()?.trim().strip_suffix('K')?.to_owned();
        Some(format!("{kib} KiB of L{index} cache"))
    };
    let memory = || {
        let kib: f64 = field("/proc/meminfo", "MemTotal")?.strip_suffix(" kB")?.parse().ok()?;
        Some(format!("{:.0} GiB of memory", kib / f64::from(1 << 20)))
    };
    let system = format!("{} on {}", std::env::consts::OS, std::env::consts::ARCH);
    let facts = [cpu("model name"), model(), cores, cache(2), cache(3), memory(), Some(system)];
    let facts = facts.into_iter().chain([virtual_machine.map(|_| "virtualised".into())]);
    facts.flatten().collect::<Vec<_>>().join(", ")
}

fn locked_version(name: &str) -> Option<String> {
    let lock = fs::read_to_string(workspace().join("Cargo.lock")).ok()?;
    let (_, entry) = lock.split_once(&format!("name = \"{name}\"\nversion = \""))?;
    Some(format!("{name} {}", entry.split_once('"')?.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_csv_quotes_its_text_and_has_no_targets() {
        let mut section = Section::new("Speed", "");
        let row = Row::timed("`mul`, \"easy\"", 4096, 3e-3, 2e-3).at_most(0.77);
        section.compare(["powser", "FLINT"], vec![row]);
        let line = r#""Speed","mul, ""easy""",4096,"","FLINT",seconds,3.000e-3,2.000e-3,1.50"#;
        assert_eq!(csv(&[section]).lines().skip(1).collect::<Vec<_>>(), [line]);
    }
}
