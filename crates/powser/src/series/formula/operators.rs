//! The leaves of a formula, and the operations on it.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use num_bigint::BigInt;
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::input::{Scalar, short_ratio};
use super::node::{Kind, Series};

/// The variable.
pub fn x() -> Series {
    Series::node(Kind::X, Vec::new())
}

impl Series {
    /// The exact polynomial with these terms, constant term first.
    ///
    /// ```
    /// use powser::series::Series;
    ///
    /// let fibonacci = 1 / Series::polynomial([1, -1, -1]);
    /// assert_eq!(fibonacci.terms::<i64>(7)?, [1, 1, 2, 3, 5, 8, 13]);
    /// # Ok::<(), powser::series::Error>(())
    /// ```
    pub fn polynomial<T: Scalar>(terms: impl Into<Vec<T>>) -> Self {
        Self::node(Kind::Input(T::input(terms.into())), Vec::new())
    }

    /// O(x^`order`): a series of which nothing is known from that index on.
    pub fn big_o(order: i64) -> Self {
        Self::node(Kind::BigO(order), Vec::new())
    }

    /// This series, known only to O(x^`order`). Asking for more than follows from that is an error.
    ///
    /// ```
    /// use powser::series::{Series, sqrt};
    ///
    /// let measured = Series::polynomial([1.0, 0.5, 0.25]).with_order(3);
    /// assert_eq!(sqrt(measured).terms::<f64>(4).unwrap_err().terms(), Some(3));
    /// ```
    #[must_use]
    pub fn with_order(&self, order: i64) -> Self {
        self + Self::big_o(order)
    }

    /// The principal power. The exponent is any number or series; a `BigRational` gives an exact root.
    #[must_use]
    pub fn pow(&self, exponent: impl Into<Self>) -> Self {
        binary(Kind::Pow, self.clone(), exponent.into())
    }

    /// This series of `inner`, in place of x.
    ///
    /// If `inner` has a constant term, this series must be a polynomial, or be written with the
    /// arithmetic operations and functions alone: `inner` is then put in place of x in its formula.
    #[must_use]
    pub fn compose(&self, inner: impl Into<Self>) -> Self {
        Self::node(Kind::Compose, vec![self.clone(), inner.into()])
    }

    /// The g with f(g) = x. The first non-zero term of f must be the linear one.
    #[must_use]
    pub fn revert(&self) -> Self {
        Self::node(Kind::Revert, vec![self.clone()])
    }

    /// The derivative in x.
    #[must_use]
    pub fn derivative(&self) -> Self {
        Self::node(Kind::Derivative, vec![self.clone()])
    }

    /// The integral with no constant term.
    #[must_use]
    pub fn integral(&self) -> Self {
        Self::node(Kind::Integral, vec![self.clone()])
    }
}

/// An operation on two short numbers is done at once, so that the 1/3 in f^(1/3) is a number.
fn binary(kind: Kind, left: Series, right: Series) -> Series {
    let folded = left.number().zip(right.number()).and_then(|(a, b)| {
        let (a, b) = (short_ratio(a)?, short_ratio(b)?);
        match kind {
            Kind::Add => Some(a + b),
            Kind::Sub => Some(a - b),
            Kind::Mul => Some(a * b),
            Kind::Div if !b.is_zero() => Some(a / b),
            Kind::Pow if !a.is_zero() && b.is_integer() => b.to_i8().map(|b| a.pow(b.into())),
            _ => None,
        }
    });
    folded.map_or_else(|| Series::node(kind, vec![left, right]), Series::from)
}

/// A constant. A double stands for its exact binary value.
impl<T: Scalar> From<T> for Series {
    fn from(value: T) -> Self {
        match value.clone().number() {
            Some(number) => Self::node(Kind::Number(number), Vec::new()),
            None => Self::polynomial([value]),
        }
    }
}

impl From<&Series> for Series {
    fn from(series: &Series) -> Self {
        series.clone()
    }
}

impl Neg for Series {
    type Output = Self;

    fn neg(self) -> Self {
        let Some(mut number) = self.number().cloned() else {
            return Self::node(Kind::Neg, vec![self]);
        };
        for part in [&mut number.re, &mut number.im] {
            part.numerator = -std::mem::take(&mut part.numerator);
        }
        number.into()
    }
}

impl Neg for &Series {
    type Output = Series;

    fn neg(self) -> Series {
        -self.clone()
    }
}

macro_rules! operators {
    ($($op:ident $method:ident $assign:ident $assign_method:ident),*) => {$(
        impl<T: Into<Series>> $op<T> for Series {
            type Output = Series;

            fn $method(self, right: T) -> Series {
                binary(Kind::$op, self, right.into())
            }
        }

        impl<T: Into<Series>> $op<T> for &Series {
            type Output = Series;

            fn $method(self, right: T) -> Series {
                binary(Kind::$op, self.clone(), right.into())
            }
        }

        impl<T: Into<Series>> $assign<T> for Series {
            fn $assign_method(&mut self, right: T) {
                *self = binary(Kind::$op, self.clone(), right.into());
            }
        }

        // With a second type of integer here, the type of `(1 - x()).pow(2)` could not be inferred.
        operators!(@left $op $method: i64, f64, Complex64, BigInt, BigRational);
    )*};
    (@left $op:ident $method:ident: $($scalar:ty),*) => {$(
        impl $op<Series> for $scalar {
            type Output = Series;

            fn $method(self, right: Series) -> Series {
                binary(Kind::$op, self.into(), right)
            }
        }

        impl $op<&Series> for $scalar {
            type Output = Series;

            fn $method(self, right: &Series) -> Series {
                binary(Kind::$op, self.into(), right.clone())
            }
        }
    )*};
}

operators!(Add add AddAssign add_assign, Sub sub SubAssign sub_assign, Mul mul MulAssign mul_assign, Div div DivAssign div_assign);

impl<T: Into<Series>> Sum<T> for Series {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.map(Into::into).reduce(Add::add).unwrap_or_else(|| 0.into())
    }
}

impl<T: Into<Series>> Product<T> for Series {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        factors.map(Into::into).reduce(Mul::mul).unwrap_or_else(|| 1.into())
    }
}
