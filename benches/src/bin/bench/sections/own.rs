//! powser against itself: other operations and SIMD levels.

use anyhow::Result;
use powser::algos::Operation::{Div, Exp, Inv, Mul, Sqrt};
use powser::transform::Level;
use powser_benches::{Call, Domain, Timed};

use crate::harness::{Bench, in_domains};
use crate::question::CONDITIONS;
use crate::section::Section;
use crate::table::Row;
use crate::twin::twin;

/// The targets over `mul` hold from here on.
const LARGE: usize = 1 << 16;

pub fn ratios(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Over powser's own product",
        "The targets for `sqrt` and `inv` are Harvey's constants, 4/3 and 13/9.",
    );
    let rows = in_domains!(over_mul(bench, &[16, 20]), Real, Complex, OnePrime, ManyPrimes);
    section.compare(["Time", "`mul`"], rows);
    section.publish(&CONDITIONS, |row| {
        let is_papers = row.work.ends_with("`sqrt`") || row.work.ends_with("`inv`");
        is_papers.then(|| "`sqrt` and `inv` over `mul`".into())
    });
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

pub fn avx2(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "AVX2",
        "The same calls in a process with `POWSER_SIMD=avx2`, over those at the level above.",
    );
    if Level::best() == Level::Avx512 {
        let rows = in_domains!(at_avx2(bench, &[12, 20]), Real, Complex, OnePrime);
        section.compare(["`avx2`", &format!("`{}`", Level::best().name())], rows);
        section.publish(&CONDITIONS, |_| Some("AVX2 over the level above".into()));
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
