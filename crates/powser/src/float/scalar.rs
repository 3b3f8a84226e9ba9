//! What real and complex coefficients have in common.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::Complex64;

use super::wide::Wide;
use crate::Float;

pub(crate) trait Scalar:
    Float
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
    fn wide_product(self, other: Self) -> Wide<Self>;

    /// The product by a real number, with its rounding error.
    fn wide_multiple(self, factor: f64) -> Wide<Self>;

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
    fn wide_product(self, other: Self) -> Wide<Self> {
        let hi = self * other;
        Wide { hi, lo: self.mul_add(other, -hi) }
    }

    #[inline(always)]
    fn wide_multiple(self, factor: f64) -> Wide<Self> {
        self.wide_product(factor)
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
    fn wide_product(self, other: Self) -> Wide<Self> {
        self.wide_multiple(other.re) + Self::new(-self.im, self.re).wide_multiple(other.im)
    }

    #[inline(always)]
    fn wide_multiple(self, factor: f64) -> Wide<Self> {
        let (re, im) = (self.re.wide_product(factor), self.im.wide_product(factor));
        Wide { hi: Self::new(re.hi, im.hi), lo: Self::new(re.lo, im.lo) }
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
