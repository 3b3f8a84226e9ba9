//! Ball arithmetic: `digits` against Arb, and how its time grows with the length.

use std::cell::RefCell;

use anyhow::{Context as _, Result, ensure};
use powser::Accuracy;
use powser::ball::{Context, Dyadic, Goal, Proved};
use powser::front::{Number, Parameters, Real, Signature};
use powser::num_bigint::{BigInt, Sign};
use powser_benches::{Timed, repeat};

use crate::drivers::Tool;
use crate::harness::{Bench, at_sizes};
use crate::question::{CONDITIONS, Layout, Question};
use crate::section::Section;
use crate::table::Row;

const DIGITS: Question = Question {
    heading: "How fast are many digits?",
    text: "Over Arb's `arb_poly`, for the exact fractions 1/(k+1), with every term proved. powser's \
           time includes rounding the input and finding the precision. Arb's is one call at the \
           least precision that is enough, on input that is rounded already.",
    layout: Layout::BySize,
};

/// An operation on the terms 1 / (k + 1), and for `mul` on 1 / (2k + 1) too.
struct Problem {
    signature: &'static Signature,
    denominators: [Vec<u64>; 2],
    inputs: Vec<Vec<Number>>,
    terms: usize,
    digits: usize,
}

impl Problem {
    fn new(name: &str, n: usize, digits: usize) -> Result<Self> {
        let signature = Signature::named(name)?;
        let denominators =
            [1, 2].map(|step| (0..n as u64).map(|k| step * k + 1).collect::<Vec<_>>());
        let reciprocal = |&d: &u64| Real { denominator: d.into(), ..Real::from(1) }.into();
        let given = &denominators[..signature.inputs.unwrap_or(1)];
        let inputs: Vec<_> = given.iter().map(|all| all.iter().map(reciprocal).collect()).collect();
        let terms = inputs.len() * (n - 1) + 1;
        Ok(Self { signature, denominators, inputs, terms, digits })
    }

    fn run(&self, context: &mut Context) -> Result<Proved> {
        let inputs: Vec<_> = self.inputs.iter().map(Vec::as_slice).collect();
        let call = self.signature.call(&inputs, Parameters::default())?;
        Ok(context.run(call, Some(self.terms), Goal::digits(self.digits, Accuracy::Termwise))?)
    }
}

/// The integers in a peer's array.
fn decoded(mut words: &[u64]) -> Result<Vec<BigInt>> {
    let mut integers = Vec::new();
    while let Some(&len) = words.split_off_first() {
        let limbs =
            words.split_off(..(len as i64).unsigned_abs() as usize).context("a cut integer")?;
        let sign = if (len as i64) < 0 { Sign::Minus } else { Sign::Plus };
        integers.push(BigInt::new(
            sign,
            limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect(),
        ));
    }
    Ok(integers)
}

/// Whether they differ by at most 2^-`bits` of the first, give or take a factor of two.
fn agree(ours: &Dyadic, theirs: &Dyadic, bits: u64) -> bool {
    let unit = ours.exponent.min(theirs.exponent);
    let [a, b] = [ours, theirs].map(|number| &number.mantissa << (number.exponent - unit));
    a == b || (&a - b).bits() + bits <= a.bits()
}

fn over_arb(bench: &Bench, context: &mut Context, problem: &Problem) -> Result<Option<Row>> {
    let (name, n) = (problem.signature.name(), problem.inputs[0].len());
    let work = format!("`{name}`, {} digits", problem.digits);
    let bits = (problem.digits as f64 * 10f64.log2()).ceil() as u64 + 2;
    let inputs = problem.denominators.each_ref().map(Vec::as_slice);
    let arguments = format!("{name} {} {bits}", problem.terms);
    let Some(mut peer) = bench.peer(Tool::Balls, &arguments, &inputs)? else { return Ok(None) };
    let mut timed = |calls| repeat(calls, || problem.run(context).map(drop));
    let seconds = bench.time(&work, &mut [&mut timed as &mut dyn Timed, &mut peer])?;
    let ([words], ours) = (peer.answer()?, problem.run(context)?.terms);
    let theirs = decoded(&words)?;
    ensure!(theirs.len() == 2 * ours.len(), "Arb gave too few terms for {work}");
    for (k, parts) in theirs.chunks(2).enumerate() {
        let theirs = Dyadic { mantissa: parts[0].clone(), exponent: (&parts[1]).try_into()? };
        ensure!(
            agree(&ours.dyadic(k)[0], &theirs, bits - 2),
            "term {k} of {work} differs from Arb's"
        );
    }
    Ok(Some(Row::timed(&work, n, seconds[0], seconds[1]).at_most(0.5)))
}

pub fn section(bench: &Bench) -> Result<Section> {
    let mut section = Section::new("Digits", DIGITS.text);
    let mut context = Context::new();
    context.set_threads(Some(1))?;
    let rows = at_sizes(&bench.sizes(&[12, 16]), |n| {
        let mut rows = Vec::new();
        for digits in [30, 300] {
            for name in ["mul", "inv", "sqrt", "exp"] {
                rows.extend(over_arb(bench, &mut context, &Problem::new(name, n, digits)?)?);
            }
        }
        Ok(rows)
    })?;
    section.compare(["powser", "Arb"], rows);
    section.publish(&DIGITS, |row| Some(row.work.clone()));

    let (context, mut rows) = (RefCell::new(context), Vec::new());
    for name in ["mul", "inv"] {
        let (long, short) = (Problem::new(name, 1_000_000, 30)?, Problem::new(name, 100_000, 30)?);
        let [mut long, mut short] = [&long, &short].map(|problem| {
            |calls| repeat(calls, || problem.run(&mut context.borrow_mut()).map(drop))
        });
        let work = format!("`{name}` in balls");
        let seconds = bench.time(&work, &mut [&mut long, &mut short])?;
        rows.push(Row::timed(&work, 1_000_000, seconds[0], seconds[1]).at_most(15.0));
    }
    section.compare(["10^6 terms", "10^5 terms"], rows);
    let line = "30 digits at 10^6 terms, over 10^5";
    section.publish(&CONDITIONS, |row| row.work.ends_with("balls").then(|| line.into()));
    Ok(section)
}
