//! The terms of a proved result, as doubles, binary numbers or decimal text.

use num_bigint::{BigInt, Sign};
use num_complex::Complex64;
use num_traits::{Signed, Zero};

use crate::ball::import::integer_of;
use crate::ball::integers::Engines;
use crate::ball::number::Ball;
use crate::ball::precision::Precision;
use crate::ball::series::Series;
use crate::call::number::Real;
use crate::{Error, Report};

/// A result with rigorous bounds on its error.
#[derive(Clone, Debug)]
pub struct Proved {
    /// The series, root or quotient.
    pub terms: Values,
    /// The remainder, if the operation has one.
    pub remainder: Option<Values>,
    /// Its bounds include the rounding of the terms to the goal's doubles or digits.
    pub report: Report,
}

/// Terms that are accurate enough. A real or imaginary part that may be 0 is given as 0.
#[derive(Clone, Debug)]
pub struct Values {
    pub(super) series: Series,
    pub(super) len: usize,
    /// The significant bits of a [`Dyadic`].
    pub(super) bits: usize,
}

/// `mantissa` 2^`exponent`. The mantissa is odd, or both are 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Dyadic {
    pub mantissa: BigInt,
    pub exponent: i64,
}

/// The exponent of the last place in the smallest double.
pub(super) const LEAST_PLACE: i64 = (f64::MIN_EXP - f64::MANTISSA_DIGITS as i32) as i64;

/// The double nearest to the midpoint, or infinity.
#[inline]
pub(super) fn to_double(ball: Ball<'_>) -> f64 {
    let place = (ball.exponent - i64::from(f64::MANTISSA_DIGITS)).max(LEAST_PLACE);
    let Some((&top, lower)) = ball.limbs.split_last().filter(|_| ball.exponent >= place) else {
        return 0.0;
    };
    // The whole and the fractional part, in last places. The lower limbs only break a tie.
    let scaled =
        u128::from(top | u64::from(lower.iter().any(|&limb| limb != 0))) << (ball.exponent - place);
    let (whole, fraction) = ((scaled >> 64) as u64, scaled as u64);
    let mantissa = whole + u64::from((fraction | whole & 1) > 1 << 63);
    // A mantissa's leading bit, and a carry out of it, add to the exponent's field.
    let field = (place - LEAST_PLACE).min(2046) as u64;
    let size = f64::from_bits(((field << 52) + mantissa).min(f64::INFINITY.to_bits()));
    if ball.negative { -size } else { size }
}

/// The midpoint over 2^`place`, to the nearest integer.
fn nearest(ball: Ball<'_>, place: i64) -> BigInt {
    let size = match ball.unit() - place {
        _ if ball.exponent < place => BigInt::ZERO,
        shift @ 0.. => integer_of(ball) << shift,
        shift => ((integer_of(ball) >> (-shift - 1)) + 1) >> 1,
    };
    if ball.negative { -size } else { size }
}

impl Values {
    /// The number of terms.
    #[allow(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Term `k`, in the nearest doubles.
    #[inline]
    pub fn double(&self, k: usize) -> Complex64 {
        let parts = self.series.view().get(k);
        let [re, im] = parts.map(|ball| if ball.may_be_zero() { 0.0 } else { to_double(ball) });
        Complex64::new(re, im)
    }

    /// The real and imaginary parts of term `k`, rounded to the goal's bits.
    pub fn dyadic(&self, k: usize) -> [Dyadic; 2] {
        self.series.view().get(k).map(|ball| {
            if ball.may_be_zero() {
                return Dyadic::default();
            }
            let place = ball.lowest_bit().max(ball.exponent - self.bits as i64);
            let mantissa = nearest(ball, place);
            let zeros = mantissa.trailing_zeros().unwrap_or(0);
            Dyadic { mantissa: mantissa >> zeros, exponent: place + zeros as i64 }
        })
    }
}

impl Dyadic {
    /// Rounded to so many significant digits, without trailing zeros: `0`, `14`, `-0.125` or
    /// `1.2345e12034`.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn to_decimal(&self, digits: usize) -> Result<String, Error> {
        /// 2^64 log10(2).
        const LOG10_2: i128 = 0x4d10_4d42_7de7_fbcc;
        if self.mantissa.is_zero() {
            return Ok("0".into());
        }
        let (engines, digits) = (Engines::new(), digits.max(1));
        let precision =
            Precision { engines: &engines, bits: digits * 10 / 3 + 64, grade: 0, tight: false };
        // The place of the first digit, or one too low.
        let least = i128::from(self.exponent) + i128::from(self.mantissa.bits()) - 1;
        let mut place = ((least * LOG10_2 - (1 << 60)) >> 64) as i64;
        let text = loop {
            let (twos, tens) = (self.exponent, digits as i64 - 1 - place);
            let scaled = Real { twos, tens, ..self.mantissa.abs().into() };
            let text =
                nearest(precision.import_reals([&scaled].into_iter(), 0)?.get(0), 0).to_string();
            if text.len() <= digits {
                break text;
            }
            place += 1;
        };
        let sign = if self.mantissa.sign() == Sign::Minus { "-" } else { "" };
        let point = |whole: usize| match text[whole..].trim_end_matches('0') {
            "" => format!("{sign}{}", &text[..whole]),
            fraction => format!("{sign}{}.{fraction}", &text[..whole]),
        };
        Ok(match place {
            -5..0 => format!(
                "{sign}0.{}{}",
                "0".repeat((-place - 1) as usize),
                text.trim_end_matches('0')
            ),
            0.. if place < digits as i64 => point(place as usize + 1),
            _ => format!("{}e{place}", point(1)),
        })
    }
}
