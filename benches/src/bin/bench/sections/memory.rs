//! The peak memory of the command.

use std::fs;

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
        fs::write(input, npy(&call.operands.f))?;
        time.args(["--format=%M", "--output"]).arg(peak).arg(&program).arg(operation.name());
        output(time.arg(input).arg("-o").arg(answer))?;
        let written = npy_terms(&fs::read(answer)?).context("the command wrote no .npy file")?;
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

/// A `.npy` file of format 1.0, whose header is padded to 128 bytes.
fn npy(terms: &[f64]) -> Vec<u8> {
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({},)}}", terms.len());
    let header = format!("{header:117}\n");
    let start = [&b"\x93NUMPY\x01\x00"[..], &118_u16.to_le_bytes(), header.as_bytes()].concat();
    start.into_iter().chain(terms.iter().flat_map(|term| term.to_le_bytes())).collect()
}

/// What follows the header of such a file.
fn npy_terms(file: &[u8]) -> Option<Vec<f64>> {
    let header = u16::from_le_bytes(*file.get(8..)?.first_chunk()?);
    let (terms, _) = file.get(10 + usize::from(header)..)?.as_chunks();
    Some(terms.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect())
}
