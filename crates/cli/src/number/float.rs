//! A number as a double.

use super::flaw::{Flaw, NOT_A_NUMBER, NOT_FINITE};
use super::spelling::split_sign;

pub fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A decimal or a fraction.
pub fn real(text: &str) -> Result<f64, Flaw> {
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

pub fn float(text: &str) -> Result<f64, Flaw> {
    let fortran = |_| text.replace(['d', 'D'], "e").parse();
    let value: f64 = text.parse().or_else(fortran).map_err(|_| NOT_A_NUMBER)?;
    if value.is_infinite() && is_digits(split_sign(text).1) {
        return Err("is past the range of a 64-bit float: give --exact for integers of any size");
    }
    if text.contains(|c: char| c.is_ascii_digit()) { in_range(value) } else { Err(NOT_FINITE) }
}

fn in_range(value: f64) -> Result<f64, Flaw> {
    if value.is_finite() {
        Ok(value)
    } else {
        Err("is past the range of a 64-bit float: give --digits for any exponent")
    }
}
