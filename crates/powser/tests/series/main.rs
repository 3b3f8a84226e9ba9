//! Formulas and equations, against closed forms and schoolbook rationals.

mod equations;
mod errors;
mod formulas;
mod problems;
mod random;
mod schoolbook;
mod size;
mod text;

use powser::num_bigint::BigInt;
use powser::num_rational::BigRational;
use powser::series::{ErrorKind, Series};

const PRIME: u64 = 998_244_353;

fn read(text: &str) -> Series {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn ratio(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

/// The residue of a fraction, if its denominator is a unit.
fn residue(value: &BigRational, modulus: u64) -> Option<u64> {
    let modulus = BigInt::from(modulus);
    let product = value.numer() * value.denom().modinv(&modulus)?;
    ((product % &modulus + &modulus) % &modulus).try_into().ok()
}

/// Checks the terms from `start` on in rationals, residues and proved doubles.
#[track_caller]
fn assert_terms(series: &Series, start: i64, expected: &[BigRational]) {
    let expansion = || series.expand(expected.len()).with_start(start);
    let fail = |error| -> ! { panic!("{series:?}: {error}") };
    let exact = expansion().terms::<BigRational>().unwrap_or_else(|error| fail(error));
    assert_eq!(exact.terms, expected, "{series:?}");
    let residues = expansion().residues(PRIME.into()).unwrap_or_else(|error| fail(error));
    let reduced: Vec<_> = expected.iter().filter_map(|term| residue(term, PRIME)).collect();
    assert_eq!(residues.terms, reduced, "{series:?}");
    let doubles = expansion().terms::<f64>().unwrap_or_else(|error| fail(error));
    schoolbook::assert_within_bounds(series, &doubles.terms, doubles.report, expected);
}

/// [`assert_terms`] from index 0, for a formula and fractions as text.
#[track_caller]
fn assert_starts(text: &str, expected: &str) {
    let expected: Vec<_> = expected.split(' ').map(|term| term.parse().unwrap()).collect();
    assert_terms(&read(text), 0, &expected);
}

#[track_caller]
fn refusal(text: &str) -> ErrorKind {
    read(text).terms::<f64>(8).expect_err(text).kind().clone()
}
