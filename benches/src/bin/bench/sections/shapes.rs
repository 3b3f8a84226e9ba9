//! Awkward shapes of input: lengths between the powers of two, and few terms.

use anyhow::Result;
use powser::algos::Operation::{Div, Exp, Inv, Log, Mul, Pow, Rsqrt, Sqrt};
use powser_benches::{Call, Domain, Operands, Real};

use crate::harness::{Bench, in_domains};
use crate::question::CONDITIONS;
use crate::section::Section;
use crate::table::Row;

pub fn lengths(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Between the powers of two",
        "The time for n terms, over that at the power of two below when scaled to n terms. Above \
         2^17 the lengths are 1.13, 1.3, 1.65 and 1.8 times that. The others are one term past a \
         round length, where padding is at its worst.",
    );
    let rows = in_domains!(between(bench, &[12, 16, 17, 19]), Real, OnePrime);
    section.compare(["n terms", "Power of two, scaled"], rows);
    section.publish(&CONDITIONS, |_| Some("A term at any n, over the power of two below".into()));
    Ok(section)
}

fn between<D: Domain>(bench: &Bench, power: usize) -> Result<Vec<Row>> {
    let is_judged = power == 1 << 17;
    let lengths = if is_judged {
        [113, 130, 165, 180].map(|hundredths| power * hundredths / 100).to_vec()
    } else {
        [16, 17, 20, 24, 28].map(|sixteenths| power / 16 * sixteenths + 1).to_vec()
    };
    let mut rows = Vec::new();
    for operation in [Mul, Sqrt, Inv] {
        let operands = Operands::<D>::easy(operation, 2 * power);
        let all = [power].into_iter().chain(lengths.iter().copied());
        let mut calls: Vec<_> = all.map(|n| Call::new(operands.clone(), n)).collect();
        let seconds = bench.race(&mut calls, Vec::new())?;
        rows.extend(calls.iter().zip(&seconds).skip(1).map(|(call, &ours)| {
            let scaled = seconds[0] * call.terms() as f64 / power as f64;
            Row::new(call, ours, scaled).at_most(is_judged.then_some(1.2))
        }));
    }
    Ok(rows)
}

/// How many terms are not zero, and how far apart they are.
const PATTERNS: [(usize, usize); 5] = [(3, 1), (10, 1), (40, 1), (1000, 1), (10, 37)];

pub fn sparse(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Short and sparse inputs",
        "The first terms of the easy input, side by side or spread out, over all n of them. For \
         `div` that is the divisor.",
    );
    let mut rows = in_domains!(few_terms(bench, &[20]), OnePrime);
    rows.extend(in_domains!(few_terms(bench, &[18]), Real));
    rows.extend(in_domains!(few_terms(bench, &[16]), Complex, LargePrime));
    section.compare(["Few terms", "Dense"], rows);
    section.publish(&CONDITIONS, |_| Some("A short or sparse input over a dense one".into()));
    Ok(section)
}

fn few_terms<D: Domain>(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for operation in [Mul, Div, Sqrt, Rsqrt, Log, Exp, Pow] {
        let dense = Operands::<D>::easy(operation, n);
        let thinned = |&(terms, gap): &(usize, usize)| {
            let term = |k: usize| {
                if k.is_multiple_of(gap) { dense.f[k / gap] } else { Default::default() }
            };
            let f = (0..n.min((terms - 1) * gap + 1)).map(term).collect();
            Call::new(Operands { f, ..dense.clone() }, n)
        };
        let mut calls: Vec<_> = PATTERNS.iter().map(thinned).collect();
        calls.push(Call::new(dense, n));
        let seconds = bench.race(&mut calls, Vec::new())?;
        rows.extend(PATTERNS.iter().enumerate().map(|(i, (terms, gap))| {
            let detail = format!("{terms} terms{}", if *gap > 1 { " spread out" } else { "" });
            // Such an input gives `exp` a light tail, whose every term is owed: that is more work.
            let is_like = D::NAME != Real::NAME || operation != Exp || *terms < 1000;
            let row = Row::new(&calls[i], seconds[i], seconds[PATTERNS.len()]).detailed(&detail);
            row.at_most(is_like.then_some(1.0))
        }));
    }
    Ok(rows)
}
