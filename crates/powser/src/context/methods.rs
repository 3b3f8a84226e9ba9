//! Each operation as a method of [`Context`].

use crate::ops::{Request, WithRemainder, gather};
use crate::{Coefficient, Context, Error, Exponent, Report};

impl<C: Coefficient> Context<C> {
    /// Writes f g. See [`mul`](crate::mul).
    pub fn mul(&mut self, f: &[C], g: &[C], out: &mut [C]) -> Result<Report, Error> {
        self.solve(Request::Mul { f, g, start: 0 }, out)
    }

    /// Writes the terms of f g from `start` on. See [`middle_product`](crate::middle_product).
    pub fn middle_product(
        &mut self,
        f: &[C],
        g: &[C],
        start: usize,
        out: &mut [C],
    ) -> Result<Report, Error> {
        self.solve(Request::Mul { f, g, start }, out)
    }

    /// Writes the product of all the factors. See [`prod`](crate::prod).
    pub fn prod(&mut self, factors: &[impl AsRef<[C]>], out: &mut [C]) -> Result<Report, Error> {
        self.solve(Request::Prod { factors: &gather(factors.iter().map(AsRef::as_ref))? }, out)
    }

    /// Writes f / g. See [`div`](crate::div).
    pub fn div(&mut self, f: &[C], g: &[C], out: &mut [C]) -> Result<Report, Error> {
        self.solve(Request::Div { f, g }, out)
    }

    /// Writes 1 / f. See [`inv`](crate::inv).
    pub fn inv(&mut self, f: &[C], out: &mut [C]) -> Result<Report, Error> {
        self.solve(Request::Inv { f }, out)
    }

    /// Writes the square root of f. See [`sqrt`](crate::sqrt).
    pub fn sqrt(&mut self, f: &[C], out: &mut [C]) -> Result<Report, Error> {
        self.solve(Request::Sqrt { f }, out)
    }

    /// Writes the reciprocal of the square root of f. See [`rsqrt`](crate::rsqrt).
    pub fn rsqrt(&mut self, f: &[C], out: &mut [C]) -> Result<Report, Error> {
        self.solve(Request::Rsqrt { f }, out)
    }

    /// Writes log f. See [`log`](crate::log).
    pub fn log(&mut self, f: &[C], out: &mut [C]) -> Result<Report, Error> {
        self.solve(Request::Log { f }, out)
    }

    /// Writes exp f. See [`exp`](crate::exp).
    pub fn exp(&mut self, f: &[C], out: &mut [C]) -> Result<Report, Error> {
        self.solve(Request::Exp { f }, out)
    }

    /// Writes f to the power `exponent`. See [`pow`](crate::pow).
    pub fn pow(
        &mut self,
        f: &[C],
        exponent: impl Into<Exponent>,
        out: &mut [C],
    ) -> Result<Report, Error> {
        self.solve(Request::Pow { f, exponent: exponent.into() }, out)
    }

    /// Writes f(g). See [`compose`](crate::compose).
    pub fn compose(&mut self, f: &[C], g: &[C], out: &mut [C]) -> Result<Report, Error> {
        self.solve(Request::Compose { f, g }, out)
    }

    /// Writes the g with f(g) = x. See [`revert`](crate::revert).
    pub fn revert(&mut self, f: &[C], out: &mut [C]) -> Result<Report, Error> {
        self.solve(Request::Revert { f }, out)
    }

    /// The quotient, the remainder and the report. See [`divrem`](crate::divrem).
    pub fn divrem(&mut self, f: &[C], g: &[C]) -> Result<(Vec<C>, Vec<C>, Report), Error> {
        self.solve_with_remainder(WithRemainder::Divrem { f, g })
    }

    /// The root, the remainder and the report. The degree of f fixes the lengths, so this operation
    /// makes its own vectors. See [`sqrtrem`](crate::sqrtrem).
    pub fn sqrtrem(&mut self, f: &[C]) -> Result<(Vec<C>, Vec<C>, Report), Error> {
        self.solve_with_remainder(WithRemainder::Sqrtrem { f })
    }
}
