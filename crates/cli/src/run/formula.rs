//! `powser expand`.

use std::io::{self, Read};

use powser::num_bigint::BigInt;
use powser::num_complex::Complex64;
use powser::num_rational::BigRational;
use powser::series::front::is_complex;
use powser::series::{self, Expanded, Expansion, parse_with};
use powser::{Context, Options};

use super::job::Job;
use super::stats::{self, Account};
use crate::args::{FormulaArgs, Kind};
use crate::failure::Result;
use crate::input::Source;
use crate::output::format::{Printable, to_decimals};
use crate::series::{Rows, Series};

pub fn run(args: &FormulaArgs, inputs: &[(String, Source)]) -> Result<()> {
    let (mut job, kind) = (Job::new(&args.common, None)?, args.common.kind());
    let tolerance = args.common.tolerance.unwrap_or(Options::default().tolerance);
    Context::<f64>::new().set_options(Options::default().with_tolerance(tolerance))?;
    let text = if args.text == "-" { read_text()? } else { args.text.clone() };
    // A slip in the formula comes out before a long file is read.
    let mut names: Vec<_> = inputs.iter().map(|(name, _)| (&name[..], series::x())).collect();
    let mut formula = parse_with(&text, &names)?;
    let mut has_complex_input = false;
    for ((_, source), (_, named)) in inputs.iter().zip(&mut names) {
        // An integer result may pass through fractions.
        let rows = job.read(source, if kind == Kind::Integers { Kind::Rationals } else { kind })?;
        has_complex_input |= rows.values.is_complex();
        *named = leaf(rows);
    }
    if !inputs.is_empty() {
        formula = parse_with(&text, &names)?;
    }

    let mut expansion = (formula.expand(args.terms).with_start(args.start).with_egf(args.egf))
        .with_proved(args.common.proved.unwrap_or(true))
        .with_tolerance(tolerance)
        .with_accuracy(args.common.accuracy);
    if let Some(threads) = args.common.threads {
        expansion = expansion.with_threads(threads);
    }
    match (kind, has_complex_input || is_complex(&formula)) {
        (Kind::Doubles, false) => finish(job, || Ok(bounded(expansion.terms::<f64>()?))),
        (Kind::Doubles, true) => finish(job, || Ok(bounded(expansion.terms::<Complex64>()?))),
        (Kind::Digits(digits), is_complex) => {
            finish(job, || decimals(expansion, digits, is_complex))
        }
        (Kind::Residues(modulus), _) => finish(job, || Ok(exact(expansion.residues(modulus)?))),
        (Kind::Integers, _) => finish(job, || Ok(exact(expansion.terms::<BigInt>()?))),
        (Kind::Rationals, _) => finish(job, || Ok(exact(expansion.terms::<BigRational>()?))),
    }
}

/// The formula on standard input. The parser refuses one that is longer than its limit.
fn read_text() -> Result<String> {
    let mut bytes = Vec::new();
    io::stdin().take(series::MAX_TEXT_BYTES as u64 + 4).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').into())
}

fn leaf(rows: Rows) -> series::Series {
    let polynomial = match rows.values {
        Series::Real(values) => series::Series::polynomial(values),
        Series::Complex(values) => series::Series::polynomial(values),
        Series::Residues(values) => series::Series::polynomial(values),
        Series::Integers(values) => series::Series::polynomial(values),
        Series::Numbers { values, .. } => series::Series::polynomial(values),
    };
    match rows.order {
        Some(order) => polynomial.with_order(order as i64),
        None => polynomial,
    }
}

/// The terms, and the account of them.
type Answer<C> = (Vec<C>, Account);

fn bounded<C>(Expanded { terms, report, .. }: Expanded<C>) -> Answer<C> {
    (terms, Account::Bounds(report))
}

fn exact<C>(expanded: Expanded<C>) -> Answer<C> {
    (expanded.terms, Account::Exact)
}

fn decimals(expansion: Expansion, digits: usize, is_complex: bool) -> Result<Answer<String>> {
    let proved = expansion.proved_digits(digits, is_complex)?;
    Ok((to_decimals(&proved.terms, digits, is_complex)?, Account::Bounds(proved.report)))
}

fn finish<C: Printable>(job: Job, work: impl FnOnce() -> Result<Answer<C>>) -> Result<()> {
    let ((terms, account), time) = job.compute(work)?;
    let stats = stats::line("expand", terms.len(), &account, time);
    job.write(terms, None, &stats)
}
