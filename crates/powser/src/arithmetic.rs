//! Whole-series arithmetic, which each kind of coefficient implements.
//!
//! Whatever is built from these operations, such as `tan` or the solution of an equation, is written
//! once over [`Arithmetic`].

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigInt;
use num_complex::Complex64;

use crate::call::number::{Number, Terms};
use crate::runtime::limits::check_memory;
use crate::{Error, Exponent};

/// A function of one number that cannot be had from `exp` and `log` among real numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Circular {
    Sin,
    Cos,
    Atan,
}

/// The terms of an exact polynomial, in memory that a kind with the same coefficients may share.
#[derive(Clone, Debug)]
pub enum Stored {
    Reals(Arc<Vec<f64>>),
    Complexes(Arc<Vec<Complex64>>),
    /// The bits of `i64`s or of `u64`s, and the largest of them as a `u64`.
    Words {
        bits: Arc<Vec<u64>>,
        is_signed: bool,
        largest: u64,
    },
    Numbers(Arc<Vec<Number>>),
}

impl Stored {
    /// Copies the terms in `range` into a kind.
    pub(crate) fn import<A: Arithmetic + ?Sized>(
        &self,
        kind: &mut A,
        range: Range<usize>,
    ) -> Result<A::Series, Error> {
        match self {
            Self::Reals(terms) => kind.import(Terms::Reals(&terms[range])),
            Self::Complexes(terms) => kind.import(Terms::Complexes(&terms[range])),
            Self::Words { bits, is_signed: false, largest } if i64::try_from(*largest).is_err() => {
                check_memory(range.len().saturating_mul(2 * size_of::<Number>()))?;
                let numbers: Vec<_> =
                    bits[range].iter().map(|&word| BigInt::from(word).into()).collect();
                kind.import(Terms::Numbers(&numbers))
            }
            Self::Words { bits, .. } => {
                kind.import(Terms::Integers(bytemuck::cast_slice(&bits[range])))
            }
            Self::Numbers(terms) => kind.import(Terms::Numbers(&terms[range])),
        }
    }
}

/// The arithmetic of one kind of coefficient, with the engines that it runs on.
///
/// A series is a polynomial: the terms past its length are exactly zero. An operation that takes `n`
/// gives at most `n` terms, and fewer if the rest are zero, so that a short polynomial stays short.
/// The caller sets leading zeros aside: a term that is divided by, or whose root or logarithm is
/// taken, is the constant term (the linear one under `revert`), and is known not to be zero.
pub(crate) trait Arithmetic {
    /// The terms from the constant one on.
    type Series: Clone + Send + Sync;

    /// Whether no operation rounds, so that cancellation costs nothing.
    const IS_EXACT: bool = false;

    /// An exact polynomial in this kind.
    fn import(&mut self, terms: Terms<'_>) -> Result<Self::Series, Error>;

    /// The stored terms in `range`, with no copy if this kind can read them where they are.
    fn share(&mut self, terms: &Stored, range: Range<usize>) -> Result<Self::Series, Error> {
        terms.import(self, range)
    }

    /// The number of terms held.
    fn len(&self, f: &Self::Series) -> usize;

    /// Whether a term is zero; `None` if its rounding error is too large to tell.
    fn is_zero(&self, f: &Self::Series, index: usize) -> Option<bool>;

    /// The terms in `range`, as a series that starts with the first of them.
    fn slice(&mut self, f: &Self::Series, range: Range<usize>) -> Result<Self::Series, Error>;

    /// The first `len` terms in the opposite order.
    fn reverse(&mut self, f: &Self::Series, len: usize) -> Result<Self::Series, Error>;

    /// x^`zeros` f.
    fn shift(&mut self, f: &Self::Series, zeros: usize, n: usize) -> Result<Self::Series, Error>;

    /// f(x^`step`), for a positive step.
    fn inflate(&mut self, f: &Self::Series, step: usize, n: usize) -> Result<Self::Series, Error>;

    /// f + g.
    fn add(&mut self, f: &Self::Series, g: &Self::Series, n: usize) -> Result<Self::Series, Error>;

    /// f - g.
    fn sub(&mut self, f: &Self::Series, g: &Self::Series, n: usize) -> Result<Self::Series, Error>;

    /// `factor` f.
    fn scale(&mut self, f: &Self::Series, factor: &Number) -> Result<Self::Series, Error>;

    /// Term k times `first` + k. With a shift, that is a derivative.
    fn times_index(&mut self, f: &Self::Series, first: i64) -> Result<Self::Series, Error>;

    /// Term k over `first` + k, or 0 where that is 0. With a shift, that is an integral.
    fn over_index(&mut self, f: &Self::Series, first: i64) -> Result<Self::Series, Error>;

    /// Term k times (`first` + k)!.
    fn times_factorial(&mut self, f: &Self::Series, first: usize) -> Result<Self::Series, Error>;

    /// f(x) + f(x^2) + f(x^3) + ..., without the constant term: term k is the sum of the f_d over
    /// the divisors d of k.
    fn divisor_sums(&mut self, f: &Self::Series, n: usize) -> Result<Self::Series, Error>;

    /// The `n` terms of f g from `start` on.
    fn mul(
        &mut self,
        f: &Self::Series,
        g: &Self::Series,
        start: usize,
        n: usize,
    ) -> Result<Self::Series, Error>;

    /// f / g.
    fn div(&mut self, f: &Self::Series, g: &Self::Series, n: usize) -> Result<Self::Series, Error>;

    /// 1 / f.
    fn inv(&mut self, f: &Self::Series, n: usize) -> Result<Self::Series, Error>;

    /// The principal square root.
    fn sqrt(&mut self, f: &Self::Series, n: usize) -> Result<Self::Series, Error>;

    /// The principal logarithm.
    fn log(&mut self, f: &Self::Series, n: usize) -> Result<Self::Series, Error>;

    /// exp f.
    fn exp(&mut self, f: &Self::Series, n: usize) -> Result<Self::Series, Error>;

    /// The principal power. Under a natural exponent the constant term may be anything.
    fn pow(
        &mut self,
        f: &Self::Series,
        exponent: Exponent,
        n: usize,
    ) -> Result<Self::Series, Error>;

    /// f(g), where g may have any constant term.
    fn compose(
        &mut self,
        f: &Self::Series,
        g: &Self::Series,
        n: usize,
    ) -> Result<Self::Series, Error>;

    /// The g with f(g) = x. The constant term of f is taken to be zero.
    fn revert(&mut self, f: &Self::Series, n: usize) -> Result<Self::Series, Error>;

    /// sin f and cos f for an f with no constant term, if this kind has a way of its own to them,
    /// such as exp(i f).
    fn sin_cos(
        &mut self,
        _f: &Self::Series,
        _n: usize,
    ) -> Result<Option<[Self::Series; 2]>, Error> {
        Ok(None)
    }

    /// The function of the constant term of f, as a constant series.
    fn circular(&mut self, function: Circular, f: &Self::Series) -> Result<Self::Series, Error>;
}
