//! The spellings of one number.

use std::borrow::Cow;
use std::cell::OnceCell;

use powser::num_bigint::BigInt;
use powser::num_complex::Complex64;
use powser::transform::{Modular, Ring};

use crate::failure::{Failure, Result, excerpt};
use crate::huge;
use crate::series::{Domain, Value};

/// Why a piece of text is no coefficient. It completes a sentence about that text.
type Flaw = &'static str;

const NOT_A_NUMBER: Flaw = "is not a number";
pub const NOT_AN_INTEGER: Flaw = "is not an integer, which --mod, --exact and --places need";
const ROUNDED: Flaw =
    "looks like a rounded integer: --mod, --exact and --places need all its digits";
const TOO_LONG: Flaw = "is too long for the memory at hand";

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

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether the text is spelled as a number, be it one that no series can hold, such as `nan`.
pub fn is_number(text: &str) -> bool {
    parse_any(text, &Domain::floats()) != Err(NOT_A_NUMBER)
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
        (Domain::Floats { rounded }, None) => {
            real(text).inspect(|&value| note_rounding(text, value, rounded)).map(Value::Real)
        }
        (Domain::Floats { .. }, Some((re, im))) => complex(re, im).map(Value::Complex),
        (Domain::Residues(ring), None) => residue(text, ring).map(Value::Residue),
        (Domain::Integers, None) => exact(text).map(Value::Integer),
        (_, Some((re, im))) => complex(re, im).and(Err(NOT_AN_INTEGER)),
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
    if value.is_infinite() && is_digits(split_sign(text).1) {
        return Err("is past the range of a 64-bit float: give --exact for integers of any size");
    }
    if text.contains(|c: char| c.is_ascii_digit()) { in_range(value) } else { Err("is not finite") }
}

fn in_range(value: f64) -> Result<f64, Flaw> {
    if value.is_finite() { Ok(value) } else { Err("is past the range of a 64-bit float") }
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
    let is_like_a_double = !whole.fraction.is_empty() && text.contains(char::is_alphabetic);
    if is_like_a_double && digits.parse().is_ok_and(|size: f64| size > LAST_SAFE_INTEGER) {
        return Err(ROUNDED);
    }
    let size = huge::with(|huge| huge.parse_decimal(&digits)).map_err(|_| TOO_LONG)?;
    Ok(if whole.negative { -size } else { size })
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

    fn parse_unrounded(text: &'a str) -> Result<Self, Flaw> {
        /// Spreadsheets round longer integers when they save them, as in 1.23457E+11.
        const SAFE_DIGITS: usize = 11;

        let whole = Self::parse(text)?;
        let is_cut = !whole.fraction.is_empty() && whole.is_padded() && whole.places > SAFE_DIGITS;
        if is_cut { Err(ROUNDED) } else { Ok(whole) }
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
