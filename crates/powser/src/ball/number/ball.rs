//! One real ball.

use std::ops::Neg;

use num_traits::float::FloatCore;

use super::limbs::trailing_zeros;
use super::magnitude::{Magnitude, Tally};

/// The real numbers within `radius` of a midpoint, whose limbs are stored elsewhere.
///
/// The limbs are a binary fraction in [1/2, 1), to be multiplied by 2^`exponent`. A midpoint of 0
/// has none, and the exponent of [`Magnitude::ZERO`].
#[derive(Clone, Copy, Debug)]
pub struct Ball<'a> {
    pub limbs: &'a [u64],
    pub exponent: i64,
    pub negative: bool,
    pub radius: Magnitude,
}

impl Ball<'static> {
    pub const ZERO: Self =
        Self { limbs: &[], exponent: -1 << 61, negative: false, radius: Magnitude::ZERO };
    pub const ONE: Self = Self { limbs: &[1 << 63], exponent: 1, ..Self::ZERO };

    #[inline]
    pub fn around_zero(radius: Magnitude) -> Self {
        Self { radius, ..Self::ZERO }
    }
}

impl Ball<'_> {
    #[inline]
    pub fn is_exact(self) -> bool {
        self.radius.is_zero()
    }

    /// Whether it is exactly 0.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.limbs.is_empty() && self.is_exact()
    }

    #[inline]
    pub fn is_one(self) -> bool {
        self.exponent == 1 && self.limbs == Ball::ONE.limbs && !self.negative && self.is_exact()
    }

    #[inline]
    pub fn midpoint(self) -> Self {
        Self { radius: Magnitude::ZERO, ..self }
    }

    #[inline]
    pub fn widened(self, error: Magnitude) -> Self {
        Self { radius: self.radius + error, ..self }
    }

    /// Times 2^`twos`.
    #[inline]
    pub fn scaled(self, twos: i64) -> Self {
        let exponent = if self.limbs.is_empty() { self.exponent } else { self.exponent + twos };
        Self { exponent, radius: self.radius.scaled(twos), ..self }
    }

    /// The midpoint is its limbs, read as an integer, times 2 to this power.
    #[inline]
    pub fn unit(self) -> i64 {
        self.exponent - 64 * self.limbs.len() as i64
    }

    /// The exponent of the midpoint's lowest set bit.
    #[inline]
    pub fn lowest_bit(self) -> i64 {
        self.unit() + trailing_zeros(self.limbs) as i64
    }

    /// The midpoint's first 53 bits, with `last` added to the last of them.
    #[inline]
    fn leading(self, last: u64) -> Magnitude {
        let top = self.limbs.last().map_or(0, |top| (top >> 11) + last);
        Magnitude::new(top as i64 as f64, self.exponent - 53)
    }

    /// At least the midpoint's absolute value.
    #[inline]
    pub fn midpoint_upper(self) -> Magnitude {
        self.leading(1)
    }

    /// At most the midpoint's absolute value.
    #[inline]
    pub fn midpoint_lower(self) -> Magnitude {
        self.leading(0)
    }

    /// At least every absolute value in the ball.
    #[inline]
    pub fn upper(self) -> Magnitude {
        self.midpoint_upper() + self.radius
    }

    /// At most every absolute value in the ball.
    #[inline]
    pub fn lower(self) -> Magnitude {
        self.midpoint_lower().less(self.radius)
    }

    #[inline]
    pub fn may_be_zero(self) -> bool {
        self.lower().is_zero()
    }

    /// Adds how far a product of numbers in the two balls can be from that of the midpoints.
    #[inline(always)]
    pub fn add_product_radius(self, other: Ball<'_>, radius: &mut Tally) {
        if !self.is_exact() {
            radius.add(self.radius, other.midpoint_upper());
        }
        if !other.is_exact() {
            radius.add(self.midpoint_upper(), other.radius);
            radius.add(self.radius, other.radius);
        }
    }
}

impl Neg for Ball<'_> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { negative: !self.negative, ..self }
    }
}

/// An exact number of at most 64 bits, which holds its own limb.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    limb: [u64; 1],
    exponent: i64,
    negative: bool,
}

impl Word {
    /// `magnitude` 2^`twos`, or minus that.
    #[inline]
    pub fn new(negative: bool, magnitude: u64, twos: i64) -> Self {
        let zeros = magnitude.leading_zeros();
        let limb = [magnitude.wrapping_shl(zeros)];
        Self { limb, exponent: twos + 64 - i64::from(zeros), negative }
    }

    #[inline]
    pub fn ball(&self) -> Ball<'_> {
        let Self { limb, exponent, negative } = self;
        match limb {
            [0] => Ball::ZERO,
            limbs => Ball { limbs, exponent: *exponent, negative: *negative, ..Ball::ZERO },
        }
    }
}

impl From<i64> for Word {
    #[inline]
    fn from(integer: i64) -> Self {
        Self::new(integer < 0, integer.unsigned_abs(), 0)
    }
}

impl From<f64> for Word {
    /// The double is finite.
    #[inline]
    fn from(value: f64) -> Self {
        let (mantissa, twos, sign) = FloatCore::integer_decode(value);
        Self::new(sign < 0, mantissa, twos.into())
    }
}

impl From<Magnitude> for Word {
    #[inline]
    fn from(size: Magnitude) -> Self {
        let fraction = Self::from(size.relative_to(size.exponent()));
        Self { exponent: size.exponent(), ..fraction }
    }
}
