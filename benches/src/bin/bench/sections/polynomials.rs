//! Products of many, remainders, composition, reversion and streams, over powser's own product.

use anyhow::{Result, ensure};
use powser::algos::Operation::Mul;
use powser::{Context, Options, Report, Stream};
use powser_benches::{Call, Domain, OnePrime, Real, Timed, repeat};

use crate::drivers::Tool;
use crate::harness::{Bench, at_sizes};
use crate::question::{Layout, Question};
use crate::section::Section;
use crate::table::Row;

const QUESTION: Question = Question {
    heading: "What do composition, products of many and streams cost?",
    text: "Over powser's own `mul` of two series of n terms. Residues are modulo 998244353.",
    layout: Layout::BySize,
};

const FLOATS: Question = Question {
    heading: "How long do composition and reversion of floats take?",
    text: "With every term right. The time grows as n^2, or more slowly where tails underflow.",
    layout: Layout::List,
};

const P: u64 = 998_244_353;

/// Past this, FLINT's composition takes too long to wait for, and the targets are wider.
const MIDDLE: usize = 1 << 16;

pub fn section(bench: &Bench) -> Result<Section> {
    let mut section = Section::new(
        "Polynomials and streams",
        "`prod` has n linear factors, `divrem` takes 2n terms by n, and a stream is made afresh for \
         each run of n terms.",
    );
    let sizes = bench.sizes(&[16, 20]);
    let (mut rows, flint): (Vec<_>, Vec<_>) =
        at_sizes(&sizes, |n| residues(bench, n))?.into_iter().unzip();
    rows.extend(at_sizes(&sizes, |n| Ok(vec![bernoulli(bench, n)?, stream(bench, n)?]))?);
    section.compare(["Time", "`mul`"], rows);
    section.publish(&QUESTION, |row| Some(row.work.clone()));
    section.compare(["powser", "FLINT"], flint.into_iter().flatten().collect());
    section.compare(
        ["Time", "One second"],
        at_sizes(&bench.sizes(&[14]), |n| distributions(bench, n))?,
    );
    section.publish(&FLOATS, |row| (row.against == "One second").then(|| row.work.clone()));
    Ok(section)
}

fn on_one_thread<D: Domain>() -> Result<Context<D::Term>> {
    let mut context = D::context();
    context.set_options(Options::default().with_threads(1))?;
    Ok(context)
}

/// The seconds of `work`, of a product of `n` terms, and of each peer.
fn beside_mul<D: Domain>(
    bench: &Bench,
    n: usize,
    mut work: impl FnMut() -> Result<()>,
    peers: Vec<&mut dyn Timed>,
) -> Result<Vec<f64>> {
    let mut ours = |calls| repeat(calls, &mut work);
    let mut others: Vec<&mut dyn Timed> = vec![&mut ours];
    for peer in peers {
        others.push(peer);
    }
    let mut seconds = bench.race(&mut [Call::<D>::easy(Mul, n)], others)?;
    seconds.swap(0, 1);
    Ok(seconds)
}

/// Each row over `mul`, and over FLINT if that ran.
fn residues(bench: &Bench, n: usize) -> Result<Vec<(Row, Option<Row>)>> {
    let (f, long) = (OnePrime::easy(n, 1), OnePrime::easy(2 * n, 2));
    let g = [&[0], &OnePrime::easy(n - 1, 3)[..]].concat();
    let linear: Vec<_> = f.iter().map(|&constant| [constant, 1]).collect();
    let shift = [f[1], 1];
    let wide = |middle, large| if n <= MIDDLE { middle } else { large };
    let mut rows = Vec::new();
    type Work<'a> = &'a dyn Fn(&mut Context<u64>, &mut Vec<u64>) -> Result<Report, powser::Error>;
    let mut measure =
        |name: &str, peer: &str, inputs: [&[u64]; 2], len, target: f64, work: Work| {
            let (mut context, mut out) = (on_one_thread::<OnePrime>()?, vec![0; len]);
            let arguments = format!("residues {peer} {len} {P}");
            let mut flint =
                if n <= MIDDLE { bench.peer(Tool::Flint, &arguments, &inputs)? } else { None };
            let peers = flint.iter_mut().map(|peer| peer as &mut dyn Timed).collect();
            let call = || Ok(work(&mut context, &mut out).map(drop)?);
            let seconds = beside_mul::<OnePrime>(bench, n, call, peers)?;
            match flint {
                Some(flint) if peer == "divrem" => {
                    ensure!(flint.answer::<u64, 2>()?[0] == out, "FLINT has another quotient");
                }
                Some(flint) => flint.confirm::<OnePrime>(&out)?,
                None => {}
            }
            let row = |reference| Row::timed(format!("residues, {name}"), n, seconds[0], reference);
            rows.push((row(seconds[1]).at_most(target), seconds.get(2).map(|&flint| row(flint))));
            anyhow::Ok(out)
        };

    let composed =
        measure("`compose`", "compose", [&f, &g], n, wide(60.0, 75.0), &|context, out| {
            context.compose(&f, &g, out)
        })?;
    let reverted =
        measure("`revert`", "revert", [&g, &[]], n, wide(60.0, 75.0), &|context, out| {
            context.revert(&g, out)
        })?;
    ensure!(powser::modular::compose(&composed, &reverted, n, P)? == f, "f(g) did not revert to f");

    let shifted = measure("Taylor shift", "shift", [&f, &shift], n, 3.0, &|context, out| {
        context.compose(&f, &shift, out)
    })?;
    ensure!(value(&shifted, POINT) == value(&f, value(&shift, POINT)), "a wrong Taylor shift");

    let product = measure("`prod`", "prod", [&f, &[]], n + 1, wide(8.0, 10.0), &|context, out| {
        context.prod(&linear, out)
    })?;
    let expected = linear.iter().fold(1, |product, factor| product * value(factor, POINT) % P);
    ensure!(value(&product, POINT) == expected, "a wrong product of many");

    measure("`divrem`", "divrem", [&long, &f], n + 1, 2.5, &|context, out| {
        let (quotient, _, report) = context.divrem(&long, &f)?;
        *out = quotient;
        Ok(report)
    })?;
    let (quotient, remainder) = powser::modular::divrem(&long, &f, P)?;
    let [q, g, r, dividend] = [&quotient, &f, &remainder, &long].map(|part| value(part, POINT));
    ensure!((q * g + r) % P == dividend, "a wrong quotient or remainder");
    Ok(rows)
}

/// Where identities between polynomials are tried.
const POINT: u64 = 123_456_789;

fn value(f: &[u64], x: u64) -> u64 {
    f.iter().rfold(0, |sum, term| (sum * x + term) % P)
}

fn stream(bench: &Bench, n: usize) -> Result<Row> {
    let (kernel, xs, mut out) = (Real::easy(n, 1), Real::easy(n, 2), vec![0.0; n]);
    let push_all = || {
        let mut stream = Stream::new(&kernel)?;
        for (term, &x) in out.iter_mut().zip(&xs) {
            *term = stream.push(x)?;
        }
        Ok(())
    };
    let seconds = beside_mul::<Real>(bench, n, push_all, Vec::new())?;
    let expected = powser::mul(&kernel, &xs, n)?;
    ensure!(out.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-13), "a wrong stream");
    Ok(Row::timed("real, `Stream`", n, seconds[0], seconds[1]).at_most(8.0))
}

/// A Poisson binomial distribution, with chances from 0.01 to 0.4.
fn bernoulli(bench: &Bench, n: usize) -> Result<Row> {
    let rng = &mut fastrand::Rng::with_seed(1);
    let factors: Vec<_> = (0..n).map(|_| 0.01 + 0.39 * rng.f64()).map(|p| [1.0 - p, p]).collect();
    let (mut context, mut out) = (on_one_thread::<Real>()?, vec![0.0; n + 1]);
    let work = || every_term(context.prod(&factors, &mut out)?);
    let seconds = beside_mul::<Real>(bench, n, work, Vec::new())?;
    let mean: f64 = out.iter().enumerate().map(|(k, chance)| k as f64 * chance).sum();
    let expected: f64 = factors.iter().map(|factor| factor[1]).sum();
    ensure!((mean / expected - 1.0).abs() < 1e-9, "a wrong Poisson binomial");
    Ok(Row::timed("real, `prod` with every term", n, seconds[0], seconds[1]).at_most(30.0))
}

fn every_term(report: Report) -> Result<()> {
    ensure!(report.termwise_estimate.is_some(), "not every term was promised");
    Ok(())
}

/// A geometric count of Pareto claims, in which nothing underflows, and the Borel distribution.
fn distributions(bench: &Bench, n: usize) -> Result<Vec<Row>> {
    let is_close = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-7 * b);
    let by_ratios = |first: f64, ratio: &dyn Fn(f64) -> f64| -> Vec<f64> {
        let next = |term: &mut f64, k| Some(std::mem::replace(term, *term * ratio(k as f64)));
        [0.0].into_iter().chain((1..n).scan(first, next)).collect()
    };
    let stay = 1.0 - 40.0 / n as f64;
    let claim = by_ratios(0.6, &|k| k / (k + 2.5));
    let count = by_ratios(1.0 - stay, &|_| stay);
    let tree = by_ratios(1_f64.exp(), &|k| -k.recip());

    let (mut total, mut sizes) = (vec![0.0; n], vec![0.0; n]);
    let (mut first, mut second) = (on_one_thread::<Real>()?, on_one_thread::<Real>()?);
    let mut compose =
        |calls| repeat(calls, || every_term(first.compose(&count, &claim, &mut total)?));
    let mut revert = |calls| repeat(calls, || Ok(second.revert(&tree, &mut sizes).map(drop)?));
    let seconds = bench.time("real compose and revert", &mut [&mut compose, &mut revert])?;

    let scaled = |by: f64| claim.iter().map(|term| by * term).collect::<Vec<_>>();
    let mut divisor = scaled(-stay);
    divisor[0] = 1.0;
    ensure!(
        is_close(&total, &powser::div(&scaled(1.0 - stay), &divisor, n)?),
        "a wrong compound count"
    );
    let borel = by_ratios((-1_f64).exp(), &|k| ((k - 1.0) * k.recip().ln_1p() - 1.0).exp());
    ensure!(is_close(&sizes, &borel), "a wrong Borel distribution");
    let row =
        |(work, seconds)| Row::timed(work, n, seconds, 1.0).at_most((n <= 1 << 14).then_some(1.0));
    Ok(["`compose`, a compound count", "`revert`, Borel"]
        .into_iter()
        .zip(seconds)
        .map(row)
        .collect())
}
