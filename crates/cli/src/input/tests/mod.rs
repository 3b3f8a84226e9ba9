//! Files as they come, against the values that they mean.

mod npy;
mod programs;
mod properties;
mod rows;
mod text;

use powser::num_complex::Complex64;
use powser::transform::Modular;

use super::{DecimalMark, Hints};
use crate::failure::Result;
use crate::series::{Domain, Rows, Series};

fn read(bytes: &[u8], flags: &str) -> Result<Series> {
    read_rows(bytes, flags).map(|rows| rows.values)
}

/// Reads `bytes` under flags written as `column=2 skip=1 mod=7 rows=`.
fn read_rows(mut bytes: &[u8], flags: &str) -> Result<Rows> {
    let (mut hints, mut domain) = (Hints::default(), Domain::floats());
    for (flag, value) in flags.split_whitespace().map(|flag| flag.split_once('=').unwrap()) {
        match (flag, value) {
            ("column", _) => hints.columns = Some(value.parse().unwrap()),
            ("powers", _) => hints.powers = Some(value.parse().unwrap()),
            ("rows", _) => hints.rows = true,
            ("exact", _) => domain = Domain::Integers,
            ("rational", _) => domain = Domain::Numbers,
            ("skip", _) => hints.skip = Some(value.parse().unwrap()),
            ("decimal", "comma") => hints.decimal = Some(DecimalMark::Comma),
            ("decimal", "point") => hints.decimal = Some(DecimalMark::Point),
            ("mod", _) => domain = Domain::Residues(Modular::new(value.parse().unwrap()).unwrap()),
            _ => panic!("unknown flag {flag}"),
        }
    }
    super::read(&mut bytes, false, &hints, &domain)
}

#[track_caller]
fn assert_reads(bytes: impl AsRef<[u8]>, flags: &str, expected: &Series) {
    let shown = String::from_utf8_lossy(bytes.as_ref());
    assert_eq!(
        read(bytes.as_ref(), flags).map_err(|e| e.to_string()).as_ref(),
        Ok(expected),
        "{shown:?}"
    );
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, flags: &str, mentions: &[&str]) {
    let shown = String::from_utf8_lossy(bytes.as_ref());
    let message = read(bytes.as_ref(), flags).expect_err(&shown).to_string();
    assert!(mentions.iter().all(|part| message.contains(part)), "{shown:?} gave: {message}");
}

fn reals(values: &[f64]) -> Series {
    Series::Real(values.to_vec())
}

fn complexes(values: &[(f64, f64)]) -> Series {
    Series::Complex(values.iter().map(|&(re, im)| Complex64::new(re, im)).collect())
}
