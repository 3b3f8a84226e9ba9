//! The value of `--exponent`, which is never rounded if it is whole: its last digit sets a sign.

use powser::Exponent;
use powser::num_complex::Complex64;

use crate::number::{self, Whole};
use crate::series::{Domain, Value};

/// From here on every double is whole.
const ALL_WHOLE: f64 = (1u64 << 52) as f64;

#[derive(Clone, Copy, Debug)]
pub struct Power {
    pub value: Exponent,
    pub is_complex: bool,
    pub is_exact_integer: bool,
}

pub fn parse(text: &str) -> Result<Power, String> {
    let (rounded, is_complex) =
        match number::parse(text, &Domain::floats()).map_err(|failure| failure.to_string())? {
            Value::Real(x) => (Complex64::from(x), false),
            Value::Complex(z) => (z, true),
            Value::Residue(_) | Value::Integer(_) => unreachable!("the domain was that of floats"),
        };
    let real_part = number::real_part(text);
    let integer = exact_integer(&real_part).filter(|_| rounded.im == 0.0);
    if let Some(value) = integer.and_then(|integer| Exponent::try_from(integer).ok()) {
        return Ok(Power { value, is_complex, is_exact_integer: !is_complex });
    }
    if rounded.re.abs() >= ALL_WHOLE && !spells_float(&real_part, rounded.re) {
        return Err("it would be rounded: give an integer below 2^64 in magnitude, \
                    or a float such as 1e300"
            .into());
    }
    Ok(Power { value: rounded.into(), is_complex, is_exact_integer: false })
}

/// A whole number, or a fraction that is one.
fn exact_integer(text: &str) -> Option<i128> {
    let integer = |text: &str| {
        let whole = Whole::parse(text.trim()).ok()?;
        let size = whole.digits().try_fold(0i128, |sum, digit| {
            sum.checked_mul(10)?.checked_add((digit - b'0').into())
        })?;
        Some(if whole.negative { -size } else { size })
    };
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let (above, below) = (integer(above)?, integer(below)?);
    (above.checked_rem(below)? == 0).then(|| above / below)
}

/// Whether the text is exactly `value`, or stops before its last digits, as `1e300` does.
fn spells_float(text: &str, value: f64) -> bool {
    Whole::parse(text).is_ok_and(|whole| {
        let digits = whole.digits().skip_while(|&digit| digit == b'0');
        whole.is_padded() || digits.eq(format!("{:.0}", value.abs()).bytes())
    })
}
