//! Double-double numbers, real or complex: about 104 bits, as an unevaluated sum.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::scalar::{Scalar, exact_sum};
use super::scale::Scale;

/// `hi + lo`. The operators leave `lo` small but unrounded; see [`normalized`](Self::normalized).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Wide<C> {
    pub hi: C,
    pub lo: C,
}

impl<C: Scalar> From<C> for Wide<C> {
    #[inline(always)]
    fn from(hi: C) -> Self {
        Self { hi, lo: C::default() }
    }
}

impl<C: Scalar> Wide<C> {
    #[inline(always)]
    pub(crate) fn sum(a: C, b: C) -> Self {
        let (hi, lo) = exact_sum(a, b);
        Self { hi, lo }
    }

    /// The same number with `hi` the nearest double.
    #[inline(always)]
    pub(crate) fn normalized(self) -> Self {
        Self::sum(self.hi, self.lo)
    }

    #[inline(always)]
    pub(crate) fn rounded(self) -> C {
        self.hi + self.lo
    }

    #[inline(always)]
    pub(crate) fn scaled(self, scale: Scale) -> Self {
        Self { hi: scale.apply(self.hi), lo: scale.apply(self.lo) }
    }

    /// The product by a real number.
    #[inline(always)]
    pub(crate) fn times(self, factor: f64) -> Self {
        let (hi, lo) = self.hi.exact_multiple(factor);
        Self { hi, lo: lo + self.lo * factor }
    }
}

impl<C: Scalar> Add for Wide<C> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let Self { hi, lo } = Self::sum(self.hi, other.hi);
        Self { hi, lo: self.lo + (lo + other.lo) }
    }
}

impl<C: Scalar> Neg for Wide<C> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { hi: -self.hi, lo: -self.lo }
    }
}

impl<C: Scalar> Sub for Wide<C> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<C: Scalar> Mul for Wide<C> {
    type Output = Self;

    /// Both factors must be normalized, or nearly.
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (hi, lo) = self.hi.exact_product(other.hi);
        Self { hi, lo: lo + (self.hi * other.lo + self.lo * other.hi) }
    }
}

impl<C: Scalar> Div for Wide<C> {
    type Output = Self;

    /// Normalized, and exact whenever the quotient is a double and the rough division finds it.
    #[inline(always)]
    fn div(self, divisor: Self) -> Self {
        let rough = self.rounded() / divisor.hi;
        let left = self - divisor * rough.into();
        Self::sum(rough, left.rounded() / divisor.hi)
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    #[test]
    fn a_third_has_a_hundred_bits() {
        let third = Wide::from(1.0) / Wide::from(3.0);
        assert_eq!(third, Wide { hi: 1.0 / 3.0, lo: 2f64.powi(-54) / 3.0 });
    }

    #[test]
    fn complex_division_undoes_multiplication() {
        let (a, b) = (Wide::from(Complex64::new(0.1, -0.7)), Wide::from(Complex64::new(1.3, 0.9)));
        approx::assert_abs_diff_eq!(((a * b) / b - a).rounded().norm(), 0.0, epsilon = 1e-30);
        assert!((a * b).normalized().lo.norm() > 1e-20);
    }
}
