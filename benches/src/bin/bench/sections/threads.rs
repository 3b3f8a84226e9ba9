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

/// The calls in a run. The best of many would hide the times when a second thread gains nothing.
const RUN: usize = 15;

pub fn idle(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Two threads",
        "A time is the median of a new context's first 15 calls. The answers are checked to be the \
         same, bit for bit.",
    );
    let mut rows = in_domains!(on_idle(bench, &[14, 16, 18, 20, 22]), Real, OnePrime);
    rows.extend(in_domains!(on_idle(bench, &[18]), Complex, ManyPrimes));
    section.compare(["Two threads", "One thread"], rows);
    section.publish(&CONDITIONS, |row| {
        Some(format!("Two threads over one, {} 2^18", if row.n < LARGE { "below" } else { "from" }))
    });
    Ok(section)
}

fn on_idle<D: Domain>(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    let row = |operation| {
        let race = |[two, one]: &mut [Call<D>; 2]| medians(bench, &two.name(), [two, one]);
        Ok(on_two(operation, n, race)?.at_most(target(n)))
    };
    [Mul, Sqrt, Inv].into_iter().map(row).collect()
}

/// The most that two threads may take of one thread's time.
pub fn target(n: usize) -> f64 {
    if n >= LARGE { 0.65 } else { 1.03 }
}

/// The median seconds in a run of each contender's calls.
pub fn medians(bench: &Bench, name: &str, contenders: [&mut dyn Timed; 2]) -> Result<Vec<f64>> {
    bench.progress.set_message(name.to_owned());
    let median = |contender: &mut dyn Timed| {
        let mut seconds = (0..RUN).map(|_| contender.time(1)).collect::<Result<Vec<_>>>()?;
        seconds.sort_by(f64::total_cmp);
        Ok(seconds[RUN / 2])
    };
    let seconds = contenders.into_iter().map(median).collect::<Result<_>>()?;
    Ok(bench.records.borrow_mut().enter(seconds))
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
    let race = |calls: &mut [Call<D>; 2]| {
        let name = calls[0].name();
        let [mut two, mut one] =
            calls.each_mut().map(|call| move |calls| call.time(calls * repeats));
        let seconds = bench.time(&name, &mut [&mut two, &mut one])?;
        Ok(seconds.into_iter().map(|batch| batch / f64::from(repeats)).collect())
    };
    [Mul, Sqrt].into_iter().map(|operation| Ok(on_two(operation, n, race)?.at_most(1.15))).collect()
}

/// `race` gives the seconds of a call on two threads, and on one.
fn on_two<D: Domain>(
    operation: Operation,
    n: usize,
    race: impl FnOnce(&mut [Call<D>; 2]) -> Result<Vec<f64>>,
) -> Result<Row> {
    let operands = Operands::<D>::easy(operation, n);
    let call = |threads| Call::new(operands.clone(), n).with(|o| o.with_threads(threads));
    let mut calls = [2, 1].map(call);
    let seconds = race(&mut calls)?;
    verify(&calls[0])?;
    let bits = |i: usize| bytemuck::cast_slice::<_, u8>(&calls[i].out);
    ensure!(bits(0) == bits(1), "{} depends on the threads", calls[0].name());
    Ok(Row::new(&calls[0], seconds[0], seconds[1]))
}
