//! A bound on what underflow has lost, which may itself be far out of the range of `f64`.

use std::ops::{Add, Mul};

/// A non-negative number, as its logarithm to base 2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Floor(f64);

impl Floor {
    pub(super) const ZERO: Self = Self(f64::NEG_INFINITY);

    /// Beyond every exponent, but still a number.
    pub(super) const UNBOUNDED: Self = Self(1e30);

    /// `size` 2^`exponent`.
    pub(super) fn new(size: f64, exponent: i64) -> Self {
        Self(size.log2() + exponent as f64)
    }

    pub(super) fn value(self) -> f64 {
        self.0.exp2()
    }
}

impl Default for Floor {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Add for Floor {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (large, small) = (self.0.max(other.0), self.0.min(other.0));
        Self(if small == Self::ZERO.0 {
            large
        } else {
            large + (1.0 + (small - large).exp2()).log2()
        })
    }
}

impl Mul for Floor {
    type Output = Self;

    #[expect(clippy::suspicious_arithmetic_impl, reason = "logarithms add")]
    fn mul(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}
