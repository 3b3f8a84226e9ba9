//! Default calls on easy input, over those of an earlier commit.

use anyhow::Result;
use powser::algos::Operation::{self, Div, Exp, Inv, Log, Mul, Pow, Rsqrt, Sqrt};
use powser_benches::{Call, Complex, Domain, LargePrime, ManyPrimes, OnePrime, Real};

use crate::harness::Bench;
use crate::question::{Layout, Question};
use crate::section::Section;
use crate::table::Row;

const QUESTION: Question = Question {
    heading: "How does it compare with the last release?",
    text: "Over the commit that `--baseline` names, by default the last release. The two take turns \
           on one pinned core, at the AVX2 level.",
    layout: Layout::BySize,
};

const SIZES: [u32; 4] = [8, 12, 16, 20];

/// No row may get slower than this.
const NO_SLOWER: f64 = 1.03;

/// The targets over the release, at each of the sizes.
const TARGETS: [(&str, Operation, [f64; 4]); 4] = [
    (Real::NAME, Sqrt, [0.72, 0.75, 0.85, 0.9]),
    (Real::NAME, Inv, [0.65, 0.8, 0.85, 0.9]),
    (Real::NAME, Mul, [0.7, 0.8, 0.85, 0.8]),
    (OnePrime::NAME, Mul, [0.65, 0.8, 0.75, 0.8]),
];

pub fn section(bench: &Bench) -> Result<Section> {
    let commit = &bench.settings.baseline;
    let mut section = Section::new("Over an earlier commit", QUESTION.text);
    let (main, others) = ([Sqrt, Inv, Mul], [Div, Rsqrt, Log, Exp, Pow]);
    let all = [
        rows::<Real>(bench, &main, &SIZES)?,
        rows::<Complex>(bench, &main, &SIZES)?,
        rows::<OnePrime>(bench, &main, &SIZES)?,
        rows::<ManyPrimes>(bench, &[Mul], &SIZES)?,
        rows::<LargePrime>(bench, &[Mul], &SIZES)?,
    ];
    section.compare(["Now", commit], all.concat());
    section.publish(&QUESTION, |row| Some(row.work.clone()));
    section.say("Tiny calls, and the other operations:");
    let rest = [
        rows::<Real>(bench, &main, &[4])?,
        rows::<OnePrime>(bench, &main, &[4])?,
        rows::<Real>(bench, &others, &[16])?,
    ];
    section.compare(["Now", commit], rest.concat());
    Ok(section)
}

fn rows<D: Domain>(bench: &Bench, operations: &[Operation], sizes: &[u32]) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for &operation in operations {
        let own = TARGETS.iter().find(|row| (row.0, row.1) == (D::NAME, operation));
        for n in bench.sizes(sizes) {
            let target = own.zip(SIZES.iter().position(|&size| n == 1 << size));
            let target = target.map_or(NO_SLOWER, |(row, column)| row.2[column]);
            rows.push(bench.over_baseline(&Call::<D>::easy(operation, n), target)?);
        }
    }
    Ok(rows)
}
