//! Vectors of complex numbers: the real parts in one register, the imaginary parts in another.

use std::ops::{Add, Mul, Sub};

use num_complex::Complex64;

use crate::isa::{Doubles, unrolled};

/// `S::LANES` complex numbers. In memory they take as many points, the real parts first.
#[derive(Clone, Copy)]
pub(super) struct Split<S: Doubles> {
    pub isa: S,
    pub re: S::Vector,
    pub im: S::Vector,
}

/// The operands of one butterfly. A radix under 8 leaves the last ones unused.
pub(super) type Rows<S> = [Split<S>; 8];

impl<S: Doubles> Split<S> {
    #[inline(always)]
    pub fn splat(isa: S, value: Complex64) -> Self {
        Self { isa, re: isa.splat(value.re), im: isa.splat(value.im) }
    }

    #[inline(always)]
    pub fn zero(isa: S) -> Self {
        Self::splat(isa, Complex64::ZERO)
    }

    /// Vector `index` of `points`.
    #[inline(always)]
    pub fn load(isa: S, points: &[Complex64], index: usize) -> Self {
        let points = &points[index * S::LANES..];
        Self { isa, re: isa.load(points), im: isa.load(&points[S::LANES / 2..]) }
    }

    /// Writes vector `index` of `points`.
    #[inline(always)]
    pub fn store(self, points: &mut [Complex64], index: usize) {
        let points = &mut points[index * S::LANES..];
        self.isa.store(self.re, points);
        self.isa.store(self.im, &mut points[S::LANES / 2..]);
    }

    /// Exchanges the parts. Between two exchanges, a DFT is its own inverse and a product by w is
    /// a product by its conjugate, so one butterfly serves both directions.
    #[inline(always)]
    pub fn swap(self) -> Self {
        Self { re: self.im, im: self.re, ..self }
    }

    /// self + i other and self - i other.
    #[inline(always)]
    pub fn plus_minus_i(self, other: Self) -> (Self, Self) {
        let isa = self.isa;
        (
            Self { isa, re: isa.sub(self.re, other.im), im: isa.add(self.im, other.re) },
            Self { isa, re: isa.add(self.re, other.im), im: isa.sub(self.im, other.re) },
        )
    }

    /// self + other and self - other.
    #[inline(always)]
    pub fn plus_minus(self, other: Self) -> (Self, Self) {
        (self + other, self - other)
    }

    /// self + factor other and self - factor other, for real factors.
    #[inline(always)]
    pub fn plus_minus_scaled(self, factor: S::Vector, other: Self) -> (Self, Self) {
        let (isa, Self { re, im, .. }) = (self.isa, other);
        let (plus_re, minus_re) =
            (isa.mul_add(factor, re, self.re), isa.mul_neg_add(factor, re, self.re));
        let (plus_im, minus_im) =
            (isa.mul_add(factor, im, self.im), isa.mul_neg_add(factor, im, self.im));
        (Self { isa, re: plus_re, im: plus_im }, Self { isa, re: minus_re, im: minus_im })
    }

    /// The product by real numbers.
    #[inline(always)]
    pub fn scale(self, factor: S::Vector) -> Self {
        let isa = self.isa;
        Self { isa, re: isa.mul(self.re, factor), im: isa.mul(self.im, factor) }
    }

    /// self + factor other.
    #[inline(always)]
    pub fn add_scaled(self, factor: f64, other: Self) -> Self {
        let (isa, factor) = (self.isa, self.isa.splat(factor));
        let re = isa.mul_add(factor, other.re, self.re);
        Self { isa, re, im: isa.mul_add(factor, other.im, self.im) }
    }

    /// self + i factor other.
    #[inline(always)]
    pub fn add_i_scaled(self, factor: S::Vector, other: Self) -> Self {
        let isa = self.isa;
        let re = isa.mul_neg_add(factor, other.im, self.re);
        Self { isa, re, im: isa.mul_add(factor, other.re, self.im) }
    }

    /// -self, in a form that the compiler folds into the next operation.
    #[inline(always)]
    pub fn negate(self) -> Self {
        Self::splat(self.isa, -Complex64::ZERO) - self
    }

    /// self + a b.
    #[inline(always)]
    pub fn add_product(self, a: Self, b: Self) -> Self {
        let isa = self.isa;
        let re = isa.mul_add(a.re, b.re, self.re);
        Self { isa, re, im: isa.mul_add(a.re, b.im, self.im) }.add_i_scaled(a.im, b)
    }
}

/// The twiddles of one block in rows `1..R`, in every lane. Row 0 is 1.
#[inline(always)]
pub(super) fn splat_twiddles<S: Doubles, const R: usize>(
    isa: S,
    twiddles: &[Complex64],
) -> Rows<S> {
    let (twiddles, mut factors) = (&twiddles[..R - 1], [Split::splat(isa, Complex64::ONE); 8]);
    unrolled!(j in 1..R => factors[j] = Split::splat(isa, twiddles[j - 1]));
    factors
}

impl<S: Doubles> Add for Split<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let isa = self.isa;
        Self { isa, re: isa.add(self.re, other.re), im: isa.add(self.im, other.im) }
    }
}

impl<S: Doubles> Sub for Split<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let isa = self.isa;
        Self { isa, re: isa.sub(self.re, other.re), im: isa.sub(self.im, other.im) }
    }
}

impl<S: Doubles> Mul for Split<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        other.scale(self.re).add_i_scaled(self.im, other)
    }
}
