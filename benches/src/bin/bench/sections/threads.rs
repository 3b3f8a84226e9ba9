//! Two threads over one, on an idle machine and on a busy one.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use anyhow::{Result, ensure};
use powser::algos::Operation::{self, Inv, Mul, Sqrt};
use powser_benches::{Call, Domain, Operands};

use crate::harness::{Bench, in_domains};
use crate::question::CONDITIONS;
use crate::section::Section;
use crate::table::Row;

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
    on_two::<D>(bench, &[Mul, Sqrt, Inv], n, if n >= LARGE { 0.58 } else { 1.03 })
}

pub fn busy(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Two threads on a busy machine",
        "Threads that only spin keep all cores but one busy.",
    );
    let done = AtomicBool::new(false);
    let rows = thread::scope(|scope| {
        let _stop = SetOnDrop(&done);
        for _ in 1..thread::available_parallelism()?.get() {
            scope.spawn(|| while !std::hint::black_box(&done).load(Ordering::Relaxed) {});
        }
        anyhow::Ok(in_domains!(on_busy(bench, &[16, 18, 20]), Real, OnePrime))
    })?;
    section.compare(["Two threads", "One thread"], rows);
    section.publish(&CONDITIONS, |_| Some("Two threads over one, with one core free".into()));
    Ok(section)
}

/// Ends the spinning even after an error or a panic.
struct SetOnDrop<'a>(&'a AtomicBool);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

fn on_busy<D: Domain>(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    on_two::<D>(bench, &[Mul, Sqrt], n, 1.15)
}

fn on_two<D: Domain>(
    bench: &Bench,
    operations: &[Operation],
    n: usize,
    target: f64,
) -> Result<Vec<Row>> {
    let row = |&operation| {
        let operands = Operands::<D>::easy(operation, n);
        let call = |threads| Call::new(operands.clone(), n).with(|o| o.with_threads(threads));
        let mut calls = [2, 1].map(call);
        let seconds = bench.race(&mut calls, Vec::new())?;
        let bits = |i: usize| bytemuck::cast_slice::<_, u8>(&calls[i].out);
        ensure!(bits(0) == bits(1), "{} depends on the threads", calls[0].name());
        Ok(Row::new(&calls[0], seconds[0], seconds[1]).at_most(target))
    };
    operations.iter().map(row).collect()
}
