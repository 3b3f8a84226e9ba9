//! The spellings of one number.

use std::borrow::Cow;

use powser::num_complex::Complex64;
use powser::transform::{Modular, Ring};

use crate::failure::{Failure, Result, excerpt};
use crate::series::{Domain, Value};

/// Why a piece of text is no coefficient. It completes a sentence about that text.
type Flaw = &'static str;

const NOT_A_NUMBER: Flaw = "is not a number";
const NOT_AN_INTEGER: Flaw = "is not an integer, which --mod needs";

/// Reads one finite number, written with a decimal point.
#[inline]
pub fn parse(text: &str, domain: &Domain) -> Result<Value> {
    // Nearly every number in a long file is a plain one.
    match domain {
        Domain::Floats => match text.parse::<f64>() {
            Ok(value) if value.is_finite() => return Ok(Value::Real(value)),
            _ => {}
        },
        Domain::Residues(ring) => {
            if let Ok(value) = text.parse::<i64>() {
                return Ok(Value::Residue(ring.reduce(value.into())));
            }
        }
    }
    parse_any(text, domain).map_err(|flaw| Failure::Data(format!("{} {flaw}", excerpt(text))))
}

/// Whether the text is spelled as a number, be it one that no series can hold, such as `nan`.
pub fn is_number(text: &str) -> bool {
    parse_any(text, &Domain::Floats) != Err(NOT_A_NUMBER)
}

/// The text of a number's real part.
pub fn real_part(text: &str) -> String {
    let text = with_ascii_signs(text);
    let text = without_numpy_type(&text);
    complex_parts(text).map_or(text, |(re, _)| re.trim_end()).to_owned()
}

fn parse_any(text: &str, domain: &Domain) -> Result<Value, Flaw> {
    let text = with_ascii_signs(text);
    let text = without_numpy_type(&text);
    match (domain, complex_parts(text)) {
        (Domain::Floats, None) => real(text).map(Value::Real),
        (Domain::Floats, Some((re, im))) => complex(re, im).map(Value::Complex),
        (Domain::Residues(ring), None) => residue(text, ring).map(Value::Residue),
        (Domain::Residues(_), Some((re, im))) => complex(re, im).and(Err(NOT_AN_INTEGER)),
    }
}

pub const MINUS_SIGNS: [char; 3] = ['\u{2212}', '\u{2013}', '\u{ff0d}'];

fn with_ascii_signs(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.replace(MINUS_SIGNS, "-").into() }
}

/// A list of NumPy scalars prints as `[np.float64(1.5), ...]`.
fn without_numpy_type(text: &str) -> &str {
    let call = text.strip_prefix("np.").and_then(|rest| rest.strip_suffix(')')?.split_once('('));
    let types = ["float", "int", "uint", "complex"];
    match call {
        Some((name, value)) if types.contains(&name.trim_end_matches(char::is_numeric)) => value,
        _ => text,
    }
}

/// The text before an imaginary unit at its end.
pub fn without_imaginary_unit(text: &str) -> Option<&str> {
    text.strip_suffix(['i', 'j', 'I', 'J']).or_else(|| text.strip_suffix("im"))
}

/// The real part, which may be empty, and the signed imaginary part.
fn complex_parts(text: &str) -> Option<(&str, &str)> {
    // Parentheses go with complex numbers only: to an accountant, (5) is -5.
    let inner = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).map(str::trim);
    let text = without_imaginary_unit(inner.unwrap_or(text))?;
    // A format such as `%g+%gj` writes a negative imaginary part as `+-`.
    if let Some((re, _)) = text.split_once("+-") {
        return Some((re, &text[re.len() + 1..]));
    }
    let mut signs = text.rmatch_indices(['+', '-']).map(|(at, _)| at);
    let middle = signs.find(|&at| !text[..at].ends_with(['e', 'E', 'd', 'D']));
    Some(text.split_at(middle.unwrap_or(0)))
}

fn complex(re: &str, im: &str) -> Result<Complex64, Flaw> {
    let (negative, size) = split_sign(im);
    let size = match size.trim_start() {
        "" => 1.0,
        size if size.starts_with(['+', '-']) => return Err(NOT_A_NUMBER),
        size => float(size.strip_suffix('*').unwrap_or(size))?,
    };
    let re = if re.is_empty() { 0.0 } else { real(re.trim_end())? };
    Ok(Complex64::new(re, if negative { -size } else { size }))
}

fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
}

fn real(text: &str) -> Result<f64, Flaw> {
    let Some((above, below)) = text.split_once('/') else { return float(text) };
    let (above, below) = (above.trim_end(), below.trim_start());
    let (above, below) = match (float(above), float(below)) {
        (Ok(above), Ok(below)) => (above, below),
        // The integers of an exact fraction can be past the range while their quotient is not.
        _ => {
            let shift = above.len().max(below.len()).saturating_sub(300);
            (float(&format!("{above}e-{shift}"))?, float(&format!("{below}e-{shift}"))?)
        }
    };
    if below == 0.0 { Err("divides by zero") } else { in_range(above / below) }
}

fn float(text: &str) -> Result<f64, Flaw> {
    let fortran = |_| text.replace(['d', 'D'], "e").parse();
    let value: f64 = text.parse().or_else(fortran).map_err(|_| NOT_A_NUMBER)?;
    if text.contains(|c: char| c.is_ascii_digit()) { in_range(value) } else { Err("is not finite") }
}

fn in_range(value: f64) -> Result<f64, Flaw> {
    if value.is_finite() { Ok(value) } else { Err("is past the range of a 64-bit float") }
}

fn residue(text: &str, ring: &Modular) -> Result<u64, Flaw> {
    let Some((above, below)) = text.split_once('/') else { return integer(text, ring) };
    let (above, below) = (integer(above.trim_end(), ring)?, integer(below.trim_start(), ring)?);
    let inverse = ring.inv(below).ok_or("has a denominator with no inverse for this modulus")?;
    Ok(ring.mul(above, inverse))
}

/// A whole number of any size, also as `12.0` or `1e3`, reduced digit by digit.
fn integer(text: &str, ring: &Modular) -> Result<u64, Flaw> {
    /// Spreadsheets round longer integers when they save them, as in 1.23457E+11.
    const SAFE_DIGITS: usize = 11;

    let whole = Whole::parse(text)?;
    if !whole.fraction.is_empty() && whole.is_padded() && whole.places > SAFE_DIGITS {
        return Err("looks like a rounded integer: --mod needs all its digits");
    }
    let size = whole.digits().fold(0, |sum, digit| {
        let sum = 10 * sum + i128::from(digit - b'0');
        if sum < 1 << 120 { sum } else { ring.reduce(sum).into() }
    });
    Ok(ring.reduce(if whole.negative { -size } else { size }))
}

/// A whole number as it was written.
pub struct Whole<'a> {
    pub negative: bool,
    /// The digits before and after the point.
    integral: &'a str,
    fraction: &'a str,
    /// How many digits stand before the point once the exponent has moved it.
    places: usize,
}

impl<'a> Whole<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Flaw> {
        let (negative, size) = split_sign(text);
        let (mantissa, exponent) = size.split_once(['e', 'E', 'd', 'D']).unwrap_or((size, "0"));
        let (integral, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = || integral.bytes().chain(fraction.bytes());
        if digits().next().is_none() || !digits().all(|digit| digit.is_ascii_digit()) {
            return float(text).and(Err(NOT_A_NUMBER));
        }
        let exponent: i16 = exponent.parse().map_err(|_| NOT_A_NUMBER)?;
        let places = integral.len().saturating_add_signed(exponent.into());
        if digits().skip(places).any(|digit| digit != b'0') {
            return Err(NOT_AN_INTEGER);
        }
        Ok(Self { negative, integral, fraction, places })
    }

    /// The magnitude in ASCII digits.
    pub fn digits(&self) -> impl Iterator<Item = u8> {
        let written = self.integral.bytes().chain(self.fraction.bytes());
        written.chain(std::iter::repeat(b'0')).take(self.places)
    }

    /// Whether the exponent adds zeros that were not written.
    pub fn is_padded(&self) -> bool {
        self.places > self.integral.len() + self.fraction.len()
    }
}
