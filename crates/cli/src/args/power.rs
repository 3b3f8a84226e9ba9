//! The value of `--exponent`, which is never rounded if it is whole: its last digit sets a sign.

use powser::Exponent;
use powser::front::{Number, Real};
use powser::num_complex::Complex64;

use crate::number::{self, Whole};
use crate::series::{Domain, Value};

/// From here on every double is whole.
const ALL_WHOLE: f64 = (1u64 << 52) as f64;

#[derive(Clone, Debug)]
pub struct Power {
    /// For work in doubles, where a decimal is a double as it is in the inputs.
    pub value: Exponent,
    pub written: Number,
    /// The number as it was written, if an `Exponent` can be that.
    pub exact: Option<Exponent>,
    pub is_complex: bool,
    /// Whether `exact` is an integer or a fraction, and not merely a double.
    pub is_fraction: bool,
}

pub fn parse(text: &str) -> Result<Power, String> {
    let read = |domain| number::parse(text, &domain).map_err(|failure| failure.to_string());
    let (rounded, written) = (read(Domain::floats())?, read(Domain::Numbers)?);
    let is_complex = written.is_complex();
    let (rounded, written) = match (rounded, written) {
        (Value::Real(x), Value::Number { value, .. }) => (Complex64::from(x), value),
        (Value::Complex(z), Value::Number { value, .. }) => (z, value),
        _ => unreachable!("each domain gives its own kind of value"),
    };
    let exact = match written.im.is_zero() {
        true => Exponent::try_from(&written.re).ok(),
        false => (is_double(&written.re) && is_double(&written.im)).then(|| rounded.into()),
    };
    let ratio = exact.filter(|_| written.im.is_zero()).and_then(|_| written.re.to_ratio().ok());
    let is_integer = ratio.as_ref().is_some_and(|q| q.is_integer() && q.numer().bits() <= 64);
    let is_fraction =
        is_integer || ratio.is_some_and(|q| q.numer().bits().max(q.denom().bits()) < 64);
    let real_part = number::real_part(text);
    if !is_integer && rounded.re.abs() >= ALL_WHOLE && !spells_float(&real_part, rounded.re) {
        return Err("it would be rounded: give an integer below 2^64 in magnitude, \
                    or a float such as 1e300"
            .into());
    }
    let value = exact.filter(|_| is_integer || real_part.contains('/')).unwrap_or(rounded.into());
    Ok(Power { value, written: *written, exact, is_complex, is_fraction })
}

fn is_double(real: &Real) -> bool {
    let nearest = || real.to_f64().ok().and_then(Real::from_f64);
    // The first test keeps out powers of ten that are too large to multiply out.
    Exponent::try_from(real).is_ok() && nearest().is_some_and(|x| x.to_ratio() == real.to_ratio())
}

/// Whether the text is exactly `value`, or stops before its last digits, as `1e300` does.
fn spells_float(text: &str, value: f64) -> bool {
    Whole::parse(text).is_ok_and(|whole| {
        let digits = whole.digits().skip_while(|&digit| digit == b'0');
        whole.is_padded() || digits.eq(format!("{:.0}", value.abs()).bytes())
    })
}
