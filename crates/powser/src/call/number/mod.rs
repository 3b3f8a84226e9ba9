//! Exact input, for the kinds of coefficient that round nothing before they start.

mod convert;
mod parse;

use num_bigint::{BigInt, BigUint};
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{One, Zero, float::FloatCore};

/// numerator / denominator times 2^`twos` times 10^`tens`, not always in lowest terms.
///
/// The powers stay apart so that 1e-1000000000 takes no room.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Real {
    pub numerator: BigInt,
    /// Never 0.
    pub denominator: BigUint,
    pub twos: i64,
    pub tens: i64,
}

/// An exact real or complex number.
#[derive(Clone, Debug, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Number {
    pub re: Real,
    pub im: Real,
}

/// The terms of an exact polynomial, as they were given. Floats are finite.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Terms<'a> {
    Reals(&'a [f64]),
    Complexes(&'a [Complex64]),
    Integers(&'a [i64]),
    Numbers(&'a [Number]),
}

impl Real {
    /// The exact value of a double; `None` for a NaN or an infinity.
    pub fn from_f64(value: f64) -> Option<Self> {
        let (mantissa, twos, sign) = value.is_finite().then(|| value.integer_decode())?;
        let zeros = mantissa.trailing_zeros() % u64::BITS;
        let twos = if mantissa == 0 { 0 } else { i64::from(twos) + i64::from(zeros) };
        Some(Self { twos, ..Self::from(BigInt::from(mantissa >> zeros) * sign) })
    }

    /// Whether it is 0.
    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }
}

/// All zeros are equal. Other values are equal only if they are written alike.
impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        let rest = || {
            self.denominator == other.denominator
                && (self.twos, self.tens) == (other.twos, other.tens)
        };
        self.numerator == other.numerator && (self.is_zero() || rest())
    }
}

impl Default for Real {
    fn default() -> Self {
        BigInt::ZERO.into()
    }
}

impl From<BigInt> for Real {
    fn from(numerator: BigInt) -> Self {
        Self { numerator, denominator: BigUint::one(), twos: 0, tens: 0 }
    }
}

impl From<i64> for Real {
    fn from(integer: i64) -> Self {
        BigInt::from(integer).into()
    }
}

impl From<BigRational> for Real {
    fn from(ratio: BigRational) -> Self {
        let (numerator, denominator) = ratio.into_raw();
        let (sign, denominator) = denominator.into_parts();
        let (own_sign, magnitude) = numerator.into_parts();
        Self { denominator, ..BigInt::from_biguint(sign * own_sign, magnitude).into() }
    }
}

impl Number {
    /// Whether it is 0.
    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }
}

impl<R: Into<Real>> From<R> for Number {
    fn from(re: R) -> Self {
        Self { re: re.into(), im: Real::default() }
    }
}
