//! Writing `performance.md` and its plots.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use powser::transform::Level;
use powser_benches::{Effort, replace_file, show_seconds, workspace};

use crate::Bench;
use crate::drivers::output;
use crate::table::{Section, summary};

pub fn write(bench: &Bench, sections: &[Section], folder: &Path) -> Result<()> {
    fs::create_dir_all(folder.join("plots"))?;
    for (name, svg) in sections.iter().flat_map(|section| &section.plots) {
        replace_file(&folder.join("plots").join(name), svg)?;
    }
    let mut parts = vec![opening(bench), format!("## Targets\n\n{}", summary(sections))];
    parts.extend(sections.iter().map(Section::render));
    parts.push(method(bench));
    Ok(replace_file(&folder.join("performance.md"), &parts.join("\n"))?)
}

fn opening(bench: &Bench) -> String {
    let unknown = || "unknown".to_owned();
    let rust = output(Command::new("rustc").arg("--version")).unwrap_or_else(|_| unknown());
    let crates = ["realfft", "rustfft"].into_iter().filter_map(locked_version);
    let peers: Vec<_> = crates.chain(bench.drivers.found()).collect();
    format!(
        "# Performance\n\n\
         This page is the output of one run of `{}`, losses included. Each ratio is a figure of \
         powser's over a reference figure, so lower is better.\n\n\
         - Machine: {}.\n- Build: {rust}, release profile, SIMD level `{}`.\n- Peers: {}.\n",
        bench.args.command_line(),
        machine(),
        Level::best().name(),
        peers.join(", ")
    )
}

fn method(bench: &Bench) -> String {
    let effort = bench.effort();
    format!(
        "## Method\n\n\
         Unless a section says otherwise, powser's figure is a default call on a warm `Context`, \
         with the accuracy check on, on one thread, into an output slice that is reused. `mul` is \
         the whole product of two different series of n terms; the other operations give n terms. \
         The Method column has the algorithm that ran with its parameter r or s, or the path if \
         that was not the fast one.\n\n\
         The easy input is 1/(k+1) for reals, exp(0.7ik)/(k+1) for complex numbers, and random for \
         residues. A second factor or a numerator has 2k+1 in place of k+1.\n\n\
         The contenders of a comparison run in turn, after one call each that is not counted. Each \
         round gives every contender a turn of at least {}, timed in batches: one call, or as many \
         as fill {}. A comparison has at least {} rounds, and as many more as give the contenders \
         {} each on average. Two rounds do once they have taken {} s.\n\n\
         A figure is the time per call in the contender's best batch, so it describes a quiet \
         machine. While neighbours load the host, all times rise and the ratios shift, those of \
         two threads most. Such spells can outlast a comparison, so this run made {} passes, with \
         fresh buffers, over the sections that have targets, Residues, Hard inputs and Memory \
         aside. The best batch of any pass counts, for the peers too.\n\n\
         A wrong answer fails the run. A peer's answer is compared with powser's term by term, and \
         powser's is put into its defining identity at a few indices, by direct sums.\n\n\
         FFTW, NTL and the Python peers run in processes of their own, from `benches/drivers`, and \
         time themselves. They come from `apt install g++ libfftw3-dev libntl-dev time` and \
         `pip install python-flint scipy`. The first run takes minutes longer, while FFTW plans; \
         its wisdom is kept in `target/peers`.\n\n\
         `cargo xtask bench --only floats --sizes 12,16` prints a part and writes nothing. \
         `cargo xtask tune` measures the cutoffs and numbers of blocks that default calls use, and \
         rewrites `crates/powser/src/tuned.rs`. `cargo bench -p powser-benches` runs the criterion \
         benchmarks.\n",
        show_seconds(effort.turn),
        show_seconds(effort.batch),
        effort.rounds,
        show_seconds(effort.seconds),
        Effort::PATIENCE,
        bench.args.passes
    )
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
