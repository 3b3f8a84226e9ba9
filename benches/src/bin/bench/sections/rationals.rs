//! Series of fractions against FLINT's `fmpq_poly`.

use anyhow::{Result, ensure};
use powser::front::{Number, Parameters, Signature};
use powser::num_bigint::BigInt;
use powser::num_rational::BigRational;
use powser::rational;
use powser::series::{self, Series};
use powser_benches::{Timed, repeat};

use super::integers::encoded;
use crate::drivers::Tool;
use crate::harness::Bench;
use crate::question::{Layout, Question};
use crate::section::Section;
use crate::table::Row;

const QUESTION: Question = Question {
    heading: "How fast are series of fractions?",
    text: "Over FLINT's `fmpq_poly`. powser's time includes bringing each term to lowest terms, and \
           a formula's includes its inputs and `egf`. FLINT's includes neither.",
    layout: Layout::List,
};

/// The seconds after which FLINT's longest reversion is given up, so that its ratio is only a bound.
const PATIENCE: u32 = 12;

/// A sequence that people count, as an operation on arrays and as a formula.
struct Problem {
    name: &'static str,
    operation: &'static str,
    inputs: Vec<Vec<BigRational>>,
    formula: Series,
    /// FLINT's operation and its input, where they differ from ours.
    peer: Option<(&'static str, Vec<BigRational>)>,
}

pub fn section(bench: &Bench) -> Result<Section> {
    let mut section = Section::new("Series of fractions", QUESTION.text);
    let mut rows = Vec::new();
    for n in [20, 1000, 4000] {
        for problem in classics(n)? {
            rows.extend(measure(bench, &problem, n)?);
        }
    }
    for n in [20, 300] {
        rows.extend(measure(bench, &graphs(n), n)?);
    }
    section.compare(["powser", "FLINT"], rows);
    section.publish(&QUESTION, |row| Some(format!("{}, {} terms", row.work, row.n)));
    Ok(section)
}

fn factorials() -> impl Iterator<Item = BigInt> {
    (0_u32..).scan(BigInt::ONE, |product, k| {
        *product *= k.max(1);
        Some(product.clone())
    })
}

/// `len` terms `count(k)` / k!.
fn over_factorials<Z: Into<BigInt>>(len: usize, count: impl Fn(usize) -> Z) -> Vec<BigRational> {
    let term = |(k, factorial)| match count(k).into() {
        zero if zero == BigInt::ZERO => zero.into(),
        count => BigRational::new_raw(count, factorial),
    };
    (0..len).zip(factorials()).map(term).collect()
}

fn classics(n: usize) -> Result<[Problem; 4]> {
    let problem = |name, operation, inputs, text: &str| {
        anyhow::Ok(Problem { name, operation, inputs, formula: text.parse()?, peer: None })
    };
    let periodic = |counts: [i32; 4]| over_factorials(n, |k| counts[k % 4]);
    let bell = over_factorials(n, |k| k.min(1));
    let bernoulli = over_factorials(n + 1, |_| 1).split_off(1);
    let tangent = vec![periodic([0, 1, 0, -1]), periodic([1, 0, -1, 0])];
    let trees = [&[BigRational::default()], &periodic([1, -1, 1, -1])[..n - 1]].concat();
    Ok([
        problem("Bell numbers", "exp", vec![bell], "exp(exp(x) - 1)")?,
        problem("Bernoulli numbers", "inv", vec![bernoulli], "x / (exp(x) - 1)")?,
        Problem {
            peer: Some(("tan", over_factorials(2, |k| k))),
            ..problem("tangent numbers", "div", tangent, "tan(x)")?
        },
        problem("reversion of x exp(-x)", "revert", vec![trees], "revert(x * exp(-x))")?,
    ])
}

fn graphs(n: usize) -> Problem {
    let all = over_factorials(n, |k| BigInt::ONE << (k * k.saturating_sub(1) / 2));
    let formula = series::log(Series::polynomial(all.clone()));
    Problem { name: "connected graphs", operation: "log", inputs: vec![all], formula, peer: None }
}

fn encoded_fractions(f: &[BigRational]) -> Vec<u64> {
    encoded(
        &f.iter().flat_map(|term| [term.numer().clone(), term.denom().clone()]).collect::<Vec<_>>(),
    )
}

/// The rows of the arrays and of the formula, if FLINT is there.
fn measure(bench: &Bench, problem: &Problem, n: usize) -> Result<Vec<Row>> {
    let Problem { name, operation, inputs, formula, peer } = problem;
    let (theirs, input) = peer.as_ref().map_or((*operation, &inputs[0]), |(name, f)| (name, f));
    let is_too_long = *operation == "revert" && n > 1000;
    let arguments =
        format!("{theirs} {n} {}", if is_too_long { PATIENCE.to_string() } else { String::new() });
    let Some(mut flint) =
        bench.peer(Tool::Fmpq, arguments.trim_end(), &[&encoded_fractions(input)])?
    else {
        return Ok(Vec::new());
    };
    let numbers: Vec<Vec<_>> =
        inputs.iter().map(|f| f.iter().cloned().map(Number::from).collect()).collect();
    let numbers: Vec<_> = numbers.iter().map(Vec::as_slice).collect();
    let call = Signature::named(operation)?.call(&numbers, Parameters::default())?;
    let (mut context, mut terms, mut counts) = (rational::Context::new(), Vec::new(), Vec::new());
    context.set_threads(Some(1))?;
    let mut arrays =
        |calls| repeat(calls, || Ok(context.run(call, Some(n)).map(|found| terms = found.0)?));
    let expand = || formula.expand(n).with_egf(true).with_threads(1).terms::<BigRational>();
    let mut whole = |calls| repeat(calls, || Ok(expand().map(|found| counts = found.terms)?));

    let seconds = if is_too_long {
        vec![arrays.time(1)?, whole.time(1)?, flint.time(1)?]
    } else {
        let seconds = bench.time(name, &mut [&mut arrays, &mut whole, &mut flint])?;
        ensure!(
            flint.answer::<u64, 1>()? == [encoded_fractions(&terms)],
            "{name} differ from FLINT's"
        );
        seconds
    };
    for (k, ((term, count), factorial)) in
        terms.iter().zip(&counts).zip(factorials()).enumerate().step_by((n / 20) | 1)
    {
        let agrees = term.numer() * factorial * count.denom() == count.numer() * term.denom();
        ensure!(agrees, "{name}: the formula has another term {k}");
    }
    let note = if seconds[2] == f64::from(PATIENCE) { ", with FLINT stopped early" } else { "" };
    let row = |(form, ours)| {
        Row::timed(format!("{name}, {form}{note}"), n, ours, seconds[2]).at_most(if n <= 20 {
            2.0
        } else {
            0.5
        })
    };
    Ok([("arrays", seconds[0]), ("formula", seconds[1])].map(row).into())
}
