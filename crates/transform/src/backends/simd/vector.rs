//! Vectors of complex numbers: the real parts in one register, the imaginary parts in another.

use std::ops::{Add, Mul, Sub};

use num_complex::Complex64;

use crate::isa::Doubles;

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

    /// # Safety
    /// `source` is valid for `S::LANES` points.
    #[inline(always)]
    pub unsafe fn load(isa: S, source: *const Complex64) -> Self {
        let parts = source.cast::<Unaligned<S::Vector>>();
        // SAFETY: two vectors are `S::LANES` points.
        unsafe { Self { isa, re: (*parts).0, im: (*parts.wrapping_add(1)).0 } }
    }

    /// # Safety
    /// `target` is valid for `S::LANES` points.
    #[inline(always)]
    pub unsafe fn store(self, target: *mut Complex64) {
        let parts = target.cast::<Unaligned<S::Vector>>();
        // SAFETY: two vectors are `S::LANES` points.
        unsafe { ((*parts).0, (*parts.wrapping_add(1)).0) = (self.re, self.im) };
    }

    /// Exchanges the parts if `swap`. Between two exchanges, a DFT is its own inverse and a
    /// product by w is a product by its conjugate, so one butterfly serves both directions.
    #[inline(always)]
    pub fn swap_if(self, swap: bool) -> Self {
        if swap { Self { re: self.im, im: self.re, ..self } } else { self }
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

    /// [`plus_minus`](Self::plus_minus), with the difference by FMAs if `MIXED`.
    #[inline(always)]
    pub fn butterfly<const MIXED: bool>(self, other: Self) -> (Self, Self) {
        let isa = self.isa;
        let [_, re] = isa.add_sub_by_fma(self.re, other.re);
        let [_, im] = isa.add_sub_by_fma(self.im, other.im);
        (self + other, if MIXED { Self { isa, re, im } } else { self - other })
    }

    /// [`plus_minus_i`](Self::plus_minus_i), with the difference by FMAs if `MIXED`.
    #[inline(always)]
    pub fn butterfly_i<const MIXED: bool>(self, other: Self) -> (Self, Self) {
        let (isa, (sum, difference)) = (self.isa, self.plus_minus_i(other));
        let [re, _] = isa.add_sub_by_fma(self.re, other.im);
        let [_, im] = isa.add_sub_by_fma(self.im, other.re);
        (sum, if MIXED { Self { isa, re, im } } else { difference })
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

/// `index` rows after `top`, with no overflow check to slow a debug build.
#[inline(always)]
pub(super) fn row<T>(top: *mut T, index: usize, row_len: usize) -> *mut T {
    top.wrapping_add(index.wrapping_mul(row_len))
}

/// A value at any address. Unlike `read_unaligned`, it adds no checks to a debug build.
#[repr(C, packed)]
pub(super) struct Unaligned<T>(pub T);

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
