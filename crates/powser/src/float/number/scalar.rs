//! What real and complex coefficients have in common.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::Complex64;

use crate::call::coefficient::Float;
use crate::ops::Exact;

/// The largest relative error of one rounding.
pub(crate) const ROUNDING: f64 = f64::EPSILON / 2.0;

/// 2^`exponent`, for a normal result.
pub(crate) const fn two_to(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// Knuth's sum, with its rounding error.
#[inline(always)]
pub(crate) fn exact_sum<C: Scalar>(a: C, b: C) -> (C, C) {
    let sum = a + b;
    let b_kept = sum - a;
    (sum, (a - (sum - b_kept)) + (b - b_kept))
}

pub(crate) trait Scalar:
    Float
    + Exact
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Neg<Output = Self>
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
    // Complex division overflows beyond 1e154, so divisors are scaled near 1 first.
    + Div<Output = Self>
{
    const IS_COMPLEX: bool;

    /// The `f64`s in one value.
    const PARTS: usize = 1 + Self::IS_COMPLEX as usize;

    fn to_complex(self) -> Complex64;

    /// Drops the imaginary part if the type has none.
    fn from_complex(z: Complex64) -> Self;

    /// The larger part's absolute value, which is within a factor of 1.5 of the modulus. It is NaN
    /// if a part is.
    fn magnitude(self) -> f64;

    /// The product with its rounding error.
    fn exact_product(self, other: Self) -> (Self, Self);

    /// The product by a real number, with its rounding error.
    fn exact_multiple(self, factor: f64) -> (Self, Self);

    fn is_negative_real(self) -> bool {
        !Self::IS_COMPLEX && self.to_complex().re < 0.0
    }

    #[inline(always)]
    fn is_finite(self) -> bool {
        self.magnitude() < f64::INFINITY
    }
}

impl Scalar for f64 {
    const IS_COMPLEX: bool = false;

    #[inline(always)]
    fn to_complex(self) -> Complex64 {
        self.into()
    }

    #[inline(always)]
    fn from_complex(z: Complex64) -> Self {
        z.re
    }

    #[inline(always)]
    fn magnitude(self) -> f64 {
        self.abs()
    }

    #[inline(always)]
    fn exact_product(self, other: Self) -> (Self, Self) {
        let hi = self * other;
        (hi, self.mul_add(other, -hi))
    }

    #[inline(always)]
    fn exact_multiple(self, factor: f64) -> (Self, Self) {
        self.exact_product(factor)
    }
}

impl Scalar for Complex64 {
    const IS_COMPLEX: bool = true;

    #[inline(always)]
    fn to_complex(self) -> Complex64 {
        self
    }

    #[inline(always)]
    fn from_complex(z: Complex64) -> Self {
        z
    }

    #[inline(always)]
    fn magnitude(self) -> f64 {
        // Without their signs, floats are ordered as their bits are, and NaN is the largest.
        f64::from_bits(self.re.abs().to_bits().max(self.im.abs().to_bits()))
    }

    #[inline(always)]
    fn exact_product(self, other: Self) -> (Self, Self) {
        let straight = self.exact_multiple(other.re);
        let turned = Self::new(-self.im, self.re).exact_multiple(other.im);
        let (hi, lo) = exact_sum(straight.0, turned.0);
        (hi, lo + (straight.1 + turned.1))
    }

    #[inline(always)]
    fn exact_multiple(self, factor: f64) -> (Self, Self) {
        let (re, im) = (self.re.exact_product(factor), self.im.exact_product(factor));
        (Self::new(re.0, im.0), Self::new(re.1, im.1))
    }
}

/// The real and imaginary parts, in turn.
#[inline(always)]
pub(crate) fn parts<C: Scalar>(values: &[C]) -> &[f64] {
    bytemuck::cast_slice(values)
}

#[inline(always)]
pub(crate) fn parts_mut<C: Scalar>(values: &mut [C]) -> &mut [f64] {
    bytemuck::cast_slice_mut(values)
}
