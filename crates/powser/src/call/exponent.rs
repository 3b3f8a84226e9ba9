//! The exponent of a power.

use std::fmt;

use num_complex::Complex64;
use num_rational::Ratio;
use num_traits::ToPrimitive;
use transform::{Modular, Ring};

use crate::Error;

/// The exponent of `pow`, made from an integer, a `Ratio<i64>`, an `f64` or a `Complex64`.
///
/// A whole number acts as an integer whatever type it came in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exponent {
    pub(crate) value: Complex64,
    /// The exact value, if it is whole and its magnitude fits 64 bits.
    pub(crate) integer: Option<i128>,
    /// The exact value in lowest terms, if it came as a fraction and is not whole. Its denominator is
    /// positive, and `value` is then rounded.
    pub(crate) fraction: Option<Ratio<i64>>,
}

/// A rational exponent in lowest terms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fraction {
    /// Below 2^64 in size.
    pub numerator: i128,
    /// From 1 to 2^63 - 1.
    pub denominator: u64,
}

impl Fraction {
    pub(crate) const HALF: Self = Self { numerator: 1, denominator: 2 };

    pub(crate) fn magnitude(self) -> u64 {
        self.numerator.unsigned_abs() as u64
    }

    /// `None` if the denominator is not a unit.
    pub(crate) fn residue(self, ring: &Modular) -> Option<u64> {
        Some(ring.mul(ring.reduce(self.numerator), ring.inv(self.denominator)?))
    }
}

impl Exponent {
    /// Up to this exponent, squaring takes fewer products than a logarithm and an exponential.
    pub(crate) const SMALL: u64 = 8;

    pub(crate) fn is_real(self) -> bool {
        self.value.im == 0.0
    }

    pub(crate) fn is_whole(self) -> bool {
        self.is_real() && self.fraction.is_none() && self.value.re.fract() == 0.0
    }

    /// The exponent, if it is a natural number that fits.
    pub(crate) fn natural(self) -> Option<u64> {
        self.integer.and_then(|integer| integer.try_into().ok())
    }

    /// The exponent as an exact kind takes it. A double stands for its exact value, but only if that
    /// has a small denominator, as 0.25 has: 1.0 / 3.0 is not a third.
    pub(crate) fn ratio(self) -> Result<Fraction, Error> {
        let of_fraction = |ratio: Ratio<i64>| (i128::from(*ratio.numer()), *ratio.denom() as u64);
        let of_double = |twos: u32| {
            let scaled = Self::from(self.value * f64::from(1 << twos));
            scaled.integer.map(|numerator| (numerator, 1 << twos))
        };
        let exact = self.integer.map(|integer| (integer, 1)).or(self.fraction.map(of_fraction));
        let (numerator, denominator) =
            exact.or_else(|| (1..=16).find_map(of_double)).ok_or(Error::InvalidExponent {
                expected: "a 64-bit integer or an exact fraction, such as 1/3, for an exact result",
            })?;
        Ok(Fraction { numerator, denominator })
    }

    /// The valuation of the power of a series with this one, if it is a natural number; it saturates.
    pub(crate) fn times(self, valuation: usize) -> Option<usize> {
        if let Some(fraction) = self.fraction.filter(|_| valuation > 0) {
            let product = i128::from(*fraction.numer()) * valuation as i128;
            let denominator = i128::from(*fraction.denom());
            let natural = product > 0 && product % denominator == 0;
            return natural.then(|| (product / denominator).try_into().unwrap_or(usize::MAX));
        }
        // Compared after rounding, 1.0 / 49.0 is the 49th root that its writer meant.
        let (exponent, valuation) = (self.value.re, valuation as f64);
        let product = (exponent * valuation).round();
        let natural = product >= 0.0 && (self.is_whole() || product / valuation == exponent);
        (valuation == 0.0 || self.is_real() && natural).then_some(product as usize)
    }
}

/// An integer in all its digits; otherwise as `1/3`, `0.5`, `1e300` or `1.0-2.0i`, which read back
/// exactly.
impl fmt::Display for Exponent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Complex64 { re, im } = self.value;
        match (self.integer, self.fraction) {
            (Some(integer), _) => write!(f, "{integer}"),
            (_, Some(fraction)) => write!(f, "{fraction}"),
            _ if self.is_real() => write!(f, "{re:?}"),
            _ => write!(f, "{re:?}{im:+?}i"),
        }
    }
}

impl From<Complex64> for Exponent {
    fn from(value: Complex64) -> Self {
        let mut exponent = Self { value, integer: None, fraction: None };
        if exponent.is_whole() && value.re.abs() < 2f64.powi(64) {
            exponent.integer = Some(value.re as i128);
        }
        exponent
    }
}

impl From<f64> for Exponent {
    fn from(value: f64) -> Self {
        Complex64::from(value).into()
    }
}

impl From<Ratio<i64>> for Exponent {
    fn from(ratio: Ratio<i64>) -> Self {
        let (numerator, denominator) = (i128::from(*ratio.numer()), i128::from(*ratio.denom()));
        if denominator == 0 {
            return f64::NAN.into();
        }
        let (numerator, denominator) = Ratio::new(numerator, denominator).into_raw();
        let value = Ratio::new_raw(numerator, denominator).to_f64().unwrap_or(f64::NAN).into();
        let narrow = i64::try_from(numerator).ok().zip(i64::try_from(denominator).ok());
        let fraction = narrow.filter(|_| denominator > 1).map(|(p, q)| Ratio::new_raw(p, q));
        Self { value, integer: (denominator == 1).then_some(numerator), fraction }
    }
}

impl TryFrom<i128> for Exponent {
    type Error = Error;

    /// Fails if the magnitude does not fit 64 bits.
    fn try_from(integer: i128) -> Result<Self, Error> {
        match u64::try_from(integer.unsigned_abs()) {
            Ok(_) => {
                Ok(Self { value: (integer as f64).into(), integer: Some(integer), fraction: None })
            }
            Err(_) => Err(Error::InvalidExponent {
                expected: "below 2^64 in magnitude if it is an integer",
            }),
        }
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Exponent {
            fn from(integer: $integer) -> Self {
                Self { value: (integer as f64).into(), integer: Some(integer as i128), fraction: None }
            }
        }
    )*};
}

from_integers!(i32, u32, i64, u64, usize);
