//! Two threads over one, on an idle machine and on a busy one.

use std::thread;

use anyhow::{Result, ensure};
use powser::algos::Operation::{self, Inv, Mul, Sqrt};
use powser_benches::{Call, Domain, Operands, Timed, verify};

use crate::harness::{Bench, in_domains};
use crate::question::CONDITIONS;
use crate::section::Section;
use crate::table::Row;
use crate::twin::busy_twin;

/// From here on, a second thread is to pay in full.
const LARGE: usize = 1 << 18;

pub fn idle(bench: &Bench) -> Result<Section> {
    let mut section =
        Section::new("Two threads", "The answers are checked to be the same, bit for bit.");
    let mut rows = in_domains!(on_idle(bench, &[14, 16, 18, 20, 22]), Real, OnePrime);
    rows.extend(in_domains!(on_idle(bench, &[18]), Complex, ManyPrimes));
    section.compare(["Two threads", "One thread"], rows);
    section.publish(&CONDITIONS, |row| {
        Some(format!("Two threads over one, {} 2^18", if row.n < LARGE { "below" } else { "from" }))
    });
    Ok(section)
}

fn on_idle<D: Domain>(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    let target = if n >= LARGE { 0.58 } else { 1.03 };
    let row = |operation| Ok(on_two::<D>(bench, operation, n, 1)?.at_most(target));
    [Mul, Sqrt, Inv].into_iter().map(row).collect()
}

pub fn busy(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Two threads on a busy machine",
        "Other processes keep all cores but one busy. A single call may find the second core free \
         by luck, so a batch here has the calls for 2^23 terms.",
    );
    let others = (1..thread::available_parallelism()?.get()).map(|_| busy_twin());
    let others = others.collect::<Result<Vec<_>>>()?;
    let rows = in_domains!(on_busy(bench, &[16, 18, 20]), Real, OnePrime);
    drop(others);
    section.compare(["Two threads", "One thread"], rows);
    section.publish(&CONDITIONS, |_| Some("Two threads over one, with one core free".into()));
    Ok(section)
}

fn on_busy<D: Domain>(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    let repeats = ((1 << 23) / n).max(1) as u32;
    let row = |operation| Ok(on_two::<D>(bench, operation, n, repeats)?.at_most(1.15));
    [Mul, Sqrt].into_iter().map(row).collect()
}

/// Each batch has at least `repeats` calls.
fn on_two<D: Domain>(bench: &Bench, operation: Operation, n: usize, repeats: u32) -> Result<Row> {
    let operands = Operands::<D>::easy(operation, n);
    let call = |threads| Call::new(operands.clone(), n).with(|o| o.with_threads(threads));
    let mut calls = [2, 1].map(call);
    let name = calls[0].name();
    let [mut two, mut one] = calls.each_mut().map(|call| move |calls| call.time(calls * repeats));
    let seconds = bench.time(&name, &mut [&mut two, &mut one])?;
    verify(&calls[0])?;
    let bits = |i: usize| bytemuck::cast_slice::<_, u8>(&calls[i].out);
    ensure!(bits(0) == bits(1), "{name} depends on the threads");
    let [two, one] = [0, 1].map(|i| seconds[i] / f64::from(repeats));
    Ok(Row::new(&calls[0], two, one))
}
