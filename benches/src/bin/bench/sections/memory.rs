//! The peak memory of the command.

use std::fs::{self, File};
use std::io::BufReader;

use anyhow::{Context as _, Result};
use powser::algos::Operation::{Inv, Sqrt};
use powser_benches::{Call, Real, agree, verify};

use crate::drivers::{Tool, build_front_ends, output};
use crate::harness::Bench;
use crate::question::CONDITIONS;
use crate::section::Section;
use crate::table::{Row, Unit};

pub fn section(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Memory",
        "The peak resident memory of `powser OP in.npy -o out.npy`, on all threads, over the size \
         of its input.",
    );
    bench.progress.set_message("building and running the command");
    let program = build_front_ends()?.join("powser");
    let files = ["in.npy", "out.npy", "peak.txt"].map(|name| bench.drivers.folder.join(name));
    let [input, answer, peak] = &files;
    let mut rows = Vec::new();
    for (n, operation) in bench.sizes(&[24]).into_iter().flat_map(|n| [(n, Sqrt), (n, Inv)]) {
        let Some(mut time) = bench.drivers.find(Tool::Time) else { break };
        let mut call = Call::<Real>::easy(operation, n);
        call.run()?;
        verify(&call)?;
        npyz::to_file_1d(input, call.operands.f.iter().copied())?;
        time.args(["--format=%M", "--output"]).arg(peak).arg(&program).arg(operation.name());
        output(time.arg(input).arg("-o").arg(answer))?;
        let written = npyz::NpyFile::new(BufReader::new(File::open(answer)?))?.into_vec()?;
        agree::<Real>(&call.out, &written, "the command")?;
        let kib: f64 = fs::read_to_string(peak)?.trim().parse().context("no peak memory")?;
        files.iter().try_for_each(fs::remove_file)?;

        let row = Row::new(&call, 1024.0 * kib, size_of_val(&*call.operands.f) as f64);
        rows.push(Row { unit: Unit::Bytes, ..row }.at_most((n >= 1 << 24).then_some(10.0)));
    }
    section.compare(["Peak", "Input"], rows);
    section.publish(&CONDITIONS, |_| Some("The command's peak memory over its input".into()));
    Ok(section)
}
