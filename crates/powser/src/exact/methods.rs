//! Each operation as a method of [`Context`].

use super::{Context, Integer};
use crate::ops::{Request, WithRemainder};
use crate::{Error, Exponent};

impl Context {
    /// The terms of f g. See [`mul`](super::mul).
    pub fn mul<Z: Integer>(&mut self, f: &[Z], g: &[Z], n: usize) -> Result<Vec<Z>, Error> {
        self.middle_product(f, g, 0, n)
    }

    /// Those from `start` on. See [`middle_product`](super::middle_product).
    pub fn middle_product<Z: Integer>(
        &mut self,
        f: &[Z],
        g: &[Z],
        start: usize,
        n: usize,
    ) -> Result<Vec<Z>, Error> {
        self.series(Request::Mul { f, g, start }, n)
    }

    /// The product of all the factors. See [`prod`](super::prod).
    pub fn prod<Z: Integer>(
        &mut self,
        factors: &[impl AsRef<[Z]>],
        n: usize,
    ) -> Result<Vec<Z>, Error> {
        let factors: Vec<_> = factors.iter().map(AsRef::as_ref).collect();
        self.series(Request::Prod { factors: &factors }, n)
    }

    /// f / g. See [`div`](super::div).
    pub fn div<Z: Integer>(&mut self, f: &[Z], g: &[Z], n: usize) -> Result<Vec<Z>, Error> {
        self.series(Request::Div { f, g }, n)
    }

    /// The quotient and the remainder. See [`divrem`](super::divrem).
    pub fn divrem<Z: Integer>(&mut self, f: &[Z], g: &[Z]) -> Result<(Vec<Z>, Vec<Z>), Error> {
        self.with_remainder(WithRemainder::Divrem { f, g })
    }

    /// 1 / f. See [`inv`](super::inv).
    pub fn inv<Z: Integer>(&mut self, f: &[Z], n: usize) -> Result<Vec<Z>, Error> {
        self.series(Request::Inv { f }, n)
    }

    /// The square root of f. See [`sqrt`](super::sqrt).
    pub fn sqrt<Z: Integer>(&mut self, f: &[Z], n: usize) -> Result<Vec<Z>, Error> {
        self.series(Request::Sqrt { f }, n)
    }

    /// Its reciprocal. See [`rsqrt`](super::rsqrt).
    pub fn rsqrt<Z: Integer>(&mut self, f: &[Z], n: usize) -> Result<Vec<Z>, Error> {
        self.series(Request::Rsqrt { f }, n)
    }

    /// The root and the remainder. See [`sqrtrem`](super::sqrtrem).
    pub fn sqrtrem<Z: Integer>(&mut self, f: &[Z]) -> Result<(Vec<Z>, Vec<Z>), Error> {
        self.with_remainder(WithRemainder::Sqrtrem { f })
    }

    /// f to the power `exponent`. See [`pow`](super::pow).
    pub fn pow<Z: Integer>(
        &mut self,
        f: &[Z],
        exponent: impl Into<Exponent>,
        n: usize,
    ) -> Result<Vec<Z>, Error> {
        self.series(Request::Pow { f, exponent: exponent.into() }, n)
    }

    /// f(g). See [`compose`](super::compose()).
    pub fn compose<Z: Integer>(&mut self, f: &[Z], g: &[Z], n: usize) -> Result<Vec<Z>, Error> {
        self.series(Request::Compose { f, g }, n)
    }

    /// The g with f(g) = x. See [`revert`](super::revert).
    pub fn revert<Z: Integer>(&mut self, f: &[Z], n: usize) -> Result<Vec<Z>, Error> {
        self.series(Request::Revert { f }, n)
    }
}
