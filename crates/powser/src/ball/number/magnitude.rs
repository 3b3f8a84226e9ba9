//! Bounds on sizes, with a double's precision and any exponent.

use std::ops::{Add, AddAssign, Div, Mul};

/// More than four roundings in a row can lose, with that of the product by 1 + this.
const SLACK: f64 = 4.0 * f64::EPSILON;

/// The least exponent of a magnitude as a double, so that a product of two is still normal.
const FLOOR: i64 = -500;

/// `fraction` 2^`exponent`, with the fraction in [1/2, 1) or 0. Its operators round up.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Magnitude {
    exponent: i64,
    fraction: f64,
}

/// 2^`exponent`, for an exponent in the range of normal doubles.
#[inline]
fn two_to(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

impl Magnitude {
    /// Its exponent is below any other, and far enough from `i64::MIN` to be added to itself.
    pub const ZERO: Self = Self { exponent: -1 << 61, fraction: 0.0 };

    /// Exactly `value` 2^`exponent`, for a value that is 0, or positive and normal.
    #[inline]
    pub fn new(value: f64, exponent: i64) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        let bits = value.to_bits();
        let fraction = f64::from_bits(bits & ((1 << 52) - 1) | 0.5f64.to_bits());
        Self { exponent: exponent + (bits >> 52) as i64 - 1022, fraction }
    }

    /// At least a value that up to four roundings have turned into `value`, times 2^`exponent`.
    #[inline]
    pub fn above(value: f64, exponent: i64) -> Self {
        Self::new(value * (1.0 + SLACK), exponent)
    }

    #[inline]
    pub const fn power_of_two(exponent: i64) -> Self {
        Self { exponent: exponent + 1, fraction: 0.5 }
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.fraction == 0.0
    }

    /// The least e for which this is below 2^e.
    #[inline]
    pub fn exponent(self) -> i64 {
        self.exponent
    }

    /// Times 2^`twos`.
    #[inline]
    pub fn scaled(self, twos: i64) -> Self {
        if self.is_zero() { self } else { Self { exponent: self.exponent + twos, ..self } }
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    /// This over 2^`top`, for a `top` of at least its exponent. It is exact, or raised to about
    /// 2^[`FLOOR`] if it is smaller and not 0.
    #[inline]
    pub fn relative_to(self, top: i64) -> f64 {
        self.fraction * two_to((self.exponent - top).max(FLOOR))
    }

    /// Whether [`relative_to`](Self::relative_to) may have raised this result.
    #[inline]
    pub fn was_raised(relative: f64) -> bool {
        (relative > 0.0) & (relative < two_to(FLOOR))
    }

    /// As two words. The top bit of the second is 0.
    #[inline]
    pub const fn to_words(self) -> [u64; 2] {
        [self.exponent as u64, self.fraction.to_bits()]
    }

    #[inline]
    pub fn from_words([exponent, fraction]: [u64; 2]) -> Self {
        Self { exponent: exponent as i64, fraction: f64::from_bits(fraction) }
    }

    /// At most this less `other`, or 0 if that may not be positive.
    #[inline]
    pub fn less(self, other: Self) -> Self {
        if other >= self {
            return Self::ZERO;
        }
        Self::new((self.fraction - other.relative_to(self.exponent)) * (1.0 - SLACK), self.exponent)
    }

    /// A double that is at least this.
    pub fn to_f64(self) -> f64 {
        match self.exponent {
            _ if self.is_zero() => 0.0,
            ..-1021 => f64::MIN_POSITIVE,
            1024.. => f64::INFINITY,
            exponent => self.fraction * two_to(exponent),
        }
    }
}

impl Add for Magnitude {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let top = self.exponent.max(other.exponent);
        Self::above(self.relative_to(top) + other.relative_to(top), top)
    }
}

impl AddAssign for Magnitude {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Magnitude {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::above(self.fraction * other.fraction, self.exponent + other.exponent)
    }
}

impl Div for Magnitude {
    type Output = Self;

    /// The divisor is not 0.
    #[inline]
    fn div(self, other: Self) -> Self {
        Self::above(self.fraction / other.fraction, self.exponent - other.exponent)
    }
}

/// A sum of products of magnitudes, which is rounded up only once, at the end.
#[derive(Clone, Copy)]
pub struct Tally {
    /// The sum so far, over 2^`top`.
    sum: f64,
    top: i64,
    terms: i64,
}

impl Tally {
    pub const EMPTY: Self = Self { sum: 0.0, top: 2 * Magnitude::ZERO.exponent, terms: 0 };

    #[inline]
    pub fn add(&mut self, a: Magnitude, b: Magnitude) {
        let exponent = a.exponent + b.exponent;
        if exponent > self.top {
            (self.sum, self.top) = (self.sum * two_to((self.top - exponent).max(FLOOR)), exponent);
        }
        self.sum += a.fraction * b.fraction * two_to((exponent - self.top).max(FLOOR));
        self.terms += 1;
    }

    #[inline]
    pub fn total(self) -> Magnitude {
        Magnitude::new(self.sum * (1.0 + self.terms as f64 * SLACK), self.top)
    }
}
