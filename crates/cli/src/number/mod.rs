//! The spellings of one number.

mod flaw;
mod float;
mod spelling;
pub mod symbolic;
mod whole;

use std::cell::OnceCell;

use powser::Error;
use powser::front::{Number, Real};
use powser::host::check_memory;
use powser::num_bigint::BigInt;
use powser::num_complex::Complex64;
use powser::transform::{Modular, Ring};

pub use flaw::NOT_AN_INTEGER;
pub use spelling::{MINUS_SIGNS, with_joined_exponents, with_plain_digits, without_imaginary_unit};
pub use whole::Whole;

use crate::failure::{Failure, Result, excerpt};
use crate::huge;
use crate::series::{Domain, Value};
use flaw::{Flaw, NOT_A_NUMBER, NOT_FINITE, ROUNDED, TOO_LONG};
use float::{float, is_digits, real};
use spelling::{complex_parts, split_sign};

/// A double holds every integer up to this one.
const LAST_SAFE_INTEGER: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64 - 1.0;

/// Reads one finite number, written with a decimal point.
#[inline]
pub fn parse(text: &str, domain: &Domain) -> Result<Value> {
    // Nearly every number in a long file is a plain one.
    if let Domain::Floats { rounded } = domain {
        if let Some(value) = text.parse::<f64>().ok().filter(|value| value.is_finite()) {
            note_rounding(text, value, rounded);
            return Ok(Value::Real(value));
        }
    } else if let Ok(value) = text.parse::<i64>() {
        return Ok(domain.integer(value.into()));
    }
    parse_any(text, domain).map_err(|flaw| Failure::Data(format!("{} {flaw}", excerpt(text))))
}

/// Keeps the text if it is the first that is written as an integer, and is not `value`.
#[inline]
fn note_rounding(text: &str, value: f64, first: &OnceCell<String>) {
    if value.abs() > LAST_SAFE_INTEGER && first.get().is_none() {
        let digits = split_sign(text).1.trim_start_matches('0');
        if is_digits(digits) && digits != format!("{:.0}", value.abs()) {
            first.get_or_init(|| excerpt(text));
        }
    }
}

/// Whether the text is spelled as a number, be it one that no series can hold, such as `nan`.
pub fn is_number(text: &str) -> bool {
    parse_any(text, &Domain::floats()) != Err(NOT_A_NUMBER)
}

/// The text of a number's real part.
pub fn real_part(text: &str) -> String {
    let text = spelling::plain(text);
    complex_parts(&text).map_or(&*text, |(re, _)| re.trim_end()).to_owned()
}

fn parse_any(text: &str, domain: &Domain) -> Result<Value, Flaw> {
    // The text is copied a few times on its way.
    check_memory(text.len().saturating_mul(4)).map_err(|_| TOO_LONG)?;
    let text = &*spelling::plain(text);
    if let Some((value, modulus)) = spelling::residue_parts(text) {
        return printed_residue(value, modulus, domain).map(Value::Residue);
    }
    match (domain, complex_parts(text)) {
        (Domain::Floats { rounded }, None) => {
            real(text).inspect(|&value| note_rounding(text, value, rounded)).map(Value::Real)
        }
        (Domain::Floats { .. }, Some(parts)) => {
            complex(parts, real).map(|[re, im]| Value::Complex(Complex64::new(re, im)))
        }
        (Domain::Numbers, None) => fraction(text).map(|re| Value::number(re.into(), false)),
        (Domain::Numbers, Some(parts)) => {
            complex(parts, fraction).map(|[re, im]| Value::number(Number { re, im }, true))
        }
        (Domain::Residues(ring), None) => residue(text, ring).map(Value::Residue),
        (Domain::Integers, None) => exact(text).map(Value::Integer),
        (_, Some(parts)) => complex(parts, real).and(Err(NOT_AN_INTEGER)),
    }
}

fn complex<T>((re, im): (&str, &str), read: fn(&str) -> Result<T, Flaw>) -> Result<[T; 2], Flaw> {
    let (negative, size) = split_sign(im);
    let size = match size.trim_start() {
        "" => "1",
        // `3/4j` may be meant as 3 / (4j).
        size if size.starts_with(['+', '-']) || (size.contains('/') && !size.ends_with('*')) => {
            return Err(NOT_A_NUMBER);
        }
        size => size.strip_suffix('*').unwrap_or(size),
    };
    let im = read(&[if negative { "-" } else { "" }, size].concat())?;
    Ok([read(if re.is_empty() { "0" } else { re.trim_end() })?, im])
}

/// A decimal, or a quotient of two, exactly.
fn fraction(text: &str) -> Result<Real, Flaw> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let [(minus, above), (minus_below, below)] =
        [above.trim_end(), below.trim_start()].map(split_sign);
    let sign = if minus == minus_below { "+" } else { "-" };
    format!("{sign}{above}/{below}").replace(['d', 'D'], "e").parse().map_err(|error| match error {
        Error::ZeroDivisor => "divides by zero",
        Error::NotDecimal { .. } if real(text) == Err(NOT_FINITE) => NOT_FINITE,
        Error::NotDecimal { .. } => NOT_A_NUMBER,
        _ => TOO_LONG,
    })
}

/// A residue modulo a multiple of P is one modulo P.
fn printed_residue(value: &str, modulus: &str, domain: &Domain) -> Result<u64, Flaw> {
    let Domain::Residues(ring) = domain else {
        float(value).and(float(modulus))?;
        return Err("is a residue: give its modulus with --mod");
    };
    if reduced(modulus, ring)? == 0 {
        residue(value, ring)
    } else {
        Err("has another modulus than --mod")
    }
}

fn residue(text: &str, ring: &Modular) -> Result<u64, Flaw> {
    let Some((above, below)) = text.split_once('/') else { return reduced(text, ring) };
    let (above, below) = (reduced(above.trim_end(), ring)?, reduced(below.trim_start(), ring)?);
    let inverse = ring.inv(below).ok_or("has a denominator with no inverse for this modulus")?;
    Ok(ring.mul(above, inverse))
}

/// A whole number of any size, also as `12.0` or `1e3`, reduced digit by digit.
fn reduced(text: &str, ring: &Modular) -> Result<u64, Flaw> {
    let whole = Whole::parse_unrounded(text)?;
    let size = whole.digits().fold(0, |sum, digit| {
        let sum = 10 * sum + i128::from(digit - b'0');
        if sum < 1 << 120 { sum } else { ring.reduce(sum).into() }
    });
    Ok(ring.reduce(if whole.negative { -size } else { size }))
}

/// A whole number, or a fraction that is one.
fn exact(text: &str) -> Result<BigInt, Flaw> {
    let Some((above, below)) = text.split_once('/') else { return big_integer(text) };
    let (above, below) = (big_integer(above.trim_end())?, big_integer(below.trim_start())?);
    if below == BigInt::ZERO {
        return Err("divides by zero");
    }
    let (quotient, rest) = huge::with(|huge| huge.divrem(&above, &below)).map_err(|_| TOO_LONG)?;
    if rest == BigInt::ZERO { Ok(quotient) } else { Err(NOT_AN_INTEGER) }
}

fn big_integer(text: &str) -> Result<BigInt, Flaw> {
    let whole = Whole::parse_unrounded(text)?;
    let digits: String = ['0'].into_iter().chain(whole.digits().map(char::from)).collect();
    // A double prints in this way, with digits that may be the rounding's.
    let is_like_a_double = whole.has_fraction() && text.contains(char::is_alphabetic);
    if is_like_a_double && digits.parse().is_ok_and(|size: f64| size > LAST_SAFE_INTEGER) {
        return Err(ROUNDED);
    }
    let size = huge::with(|huge| huge.parse_decimal(&digits)).map_err(|_| TOO_LONG)?;
    Ok(if whole.negative { -size } else { size })
}
