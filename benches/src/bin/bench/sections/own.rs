//! powser against itself: other operations, lengths, threads and SIMD levels.

use anyhow::{Result, ensure};
use powser::algos::Operation::{Div, Exp, Inv, Mul, Sqrt};
use powser::transform::Level;
use powser_benches::{Call, Domain, Operands, Timed};

use super::in_domains;
use crate::Bench;
use crate::drivers::twin;
use crate::table::{Row, Section};

/// The targets of this file hold from here on.
const LARGE: usize = 1 << 16;
const LARGE_SIZES: &[u32] = &[16, 20, 22];

pub fn ratios(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Over powser's own product",
        "The targets for `sqrt` and `inv` are Harvey's constants, 4/3 and 13/9.",
    );
    let rows = in_domains!(over_mul(bench, LARGE_SIZES), Real, Complex, OnePrime, ManyPrimes);
    section.compare(["Time", "`mul`"], rows);
    Ok(section)
}

fn over_mul<D: Domain>(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    let mut calls = [Sqrt, Inv, Div, Exp, Mul].map(|operation| Call::<D>::easy(operation, n));
    let seconds = bench.race(&mut calls, Vec::new())?;
    let row = |(i, target): (usize, f64)| {
        Row::new(&calls[i], seconds[i], seconds[4]).at_most((n >= LARGE).then_some(target))
    };
    Ok([1.33, 1.44, 1.75, 2.4].into_iter().enumerate().map(row).collect())
}

pub fn steps(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "One term past a power of two",
        "The time for n + 1 terms over the time for n. The method is the one for n + 1.",
    );
    let rows = in_domains!(step(bench, LARGE_SIZES), Real, Complex, OnePrime, ManyPrimes);
    section.compare(["n + 1 terms", "n terms"], rows);
    Ok(section)
}

fn step<D: Domain>(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    let row = |(operation, target): (_, f64)| {
        let operands = Operands::<D>::easy(operation, n + 1);
        let mut calls = [n + 1, n].map(|n| Call::new(operands.clone(), n));
        let seconds = bench.race(&mut calls, Vec::new())?;
        let row = Row { n, ..Row::new(&calls[0], seconds[0], seconds[1]) };
        Ok(row.at_most((n >= LARGE).then_some(target)))
    };
    [(Mul, 1.35), (Sqrt, 1.2), (Inv, 1.2)].into_iter().map(row).collect()
}

pub fn threads(bench: &Bench) -> Result<Section> {
    let mut section =
        Section::new("Two threads", "The answers are checked to be the same, bit for bit.");
    let rows = in_domains!(on_two(bench, &[22]), Real, Complex, OnePrime, ManyPrimes);
    section.compare(["Two threads", "One"], rows);
    Ok(section)
}

fn on_two<D: Domain>(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    let row = |operation| {
        let operands = Operands::<D>::easy(operation, n);
        let call = |threads| Call::new(operands.clone(), n).with(|o| o.with_threads(threads));
        let mut calls = [2, 1].map(call);
        let seconds = bench.race(&mut calls, Vec::new())?;
        let bits = |i: usize| bytemuck::cast_slice::<_, u8>(&calls[i].out);
        ensure!(bits(0) == bits(1), "{} depends on the threads", calls[0].name());
        Ok(Row::new(&calls[0], seconds[0], seconds[1]).at_most((n >= 1 << 22).then_some(0.67)))
    };
    [Sqrt, Inv].into_iter().map(row).collect()
}

pub fn avx2(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "AVX2",
        "The same calls in a process with `POWSER_SIMD=avx2`, over those at the level above.",
    );
    if Level::best() > Level::Avx2 {
        let rows = in_domains!(at_avx2(bench, &[12, 16, 20]), Real, Complex, OnePrime, ManyPrimes);
        section.compare(["`avx2`", &format!("`{}`", Level::best().name())], rows);
    } else {
        section.say("This run had no level above AVX2.");
    }
    Ok(section)
}

fn at_avx2<D: Domain>(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    let row = |operation| {
        let mut calls = [Call::<D>::easy(operation, n)];
        let mut capped = twin(&calls[0], Some(Level::Avx2.name()))?;
        let seconds = bench.race(&mut calls, vec![&mut capped as &mut dyn Timed])?;
        capped.confirm::<D>(&calls[0].out)?;
        Ok(Row::new(&calls[0], seconds[1], seconds[0]))
    };
    [Mul, Sqrt, Inv].into_iter().map(row).collect()
}
