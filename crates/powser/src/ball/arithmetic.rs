//! Balls at one precision, as a kind of coefficient.

use std::cell::Cell;
use std::ops::Range;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::integers::Engines;
use super::limits::max_terms;
use super::number::{Reals, UNDECIDED};
use super::precision::Precision;
use super::series::{Series, View};
use crate::arithmetic::{Arithmetic, Circular};
use crate::call::number::{Number, Real, Terms};
use crate::{Error, Exponent};

/// The [grade](Precision::grade) of a first attempt. A Newton step on tame input loses less.
pub(super) const FIRST_GRADE: usize = 16;

/// Why work at one precision may have failed, beside a fault in its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Obstacle {
    /// A number could not be told from 0 or from a branch cut.
    Doubt,
    /// An operation was over the limit of work, which allows it this share of its terms.
    Limit { allowed: usize, asked: usize },
}

/// Ball arithmetic at one precision.
pub(crate) struct Balls<'e> {
    precision: Precision<'e>,
    /// Whether a root or logarithm of a negative number is wanted, and not an error.
    complex: bool,
    /// The terms that the work leads to. Operations on fewer terms get more bits.
    len: usize,
    obstacle: Cell<Option<Obstacle>>,
}

impl<'e> Balls<'e> {
    /// Arithmetic at one precision, with no search.
    pub(crate) fn new(engines: &'e Engines, bits: usize, complex: bool) -> Self {
        Self::graded(engines, [bits, FIRST_GRADE], complex, 0)
    }

    pub(super) fn graded(
        engines: &'e Engines,
        [bits, grade]: [usize; 2],
        complex: bool,
        len: usize,
    ) -> Self {
        let precision = Precision { engines, bits, grade, tight: false };
        Self { precision, complex, len, obstacle: Cell::new(None) }
    }

    pub(super) fn obstacle(&self) -> Option<Obstacle> {
        self.obstacle.get()
    }

    /// Refuses work that grows as `len` to the power `growth`, if it is over the limit.
    fn admit(&self, len: usize, growth: f64) -> Result<(), Error> {
        // No precision makes so few terms too many.
        let allowed = if len <= 64 { len } else { max_terms(self.precision.bits, growth) };
        if len > allowed {
            self.obstacle.set(Some(Obstacle::Limit { allowed, asked: len }));
            return Err(UNDECIDED);
        }
        Ok(())
    }

    /// Runs an operation that gives up to `len` terms.
    fn run<T>(
        &self,
        len: usize,
        work: impl FnOnce(Precision<'e>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.admit(len, 1.0)?;
        let result = work(self.precision.for_first(len, self.len));
        if result.as_ref().is_err_and(|error| *error == UNDECIDED) {
            self.obstacle.set(Some(Obstacle::Doubt));
        }
        result
    }

    /// Runs a function of f to `n` terms. That of a constant is a constant.
    fn apply(
        &self,
        f: &Series,
        n: usize,
        work: impl FnOnce(Precision<'e>, View<'_>, usize) -> Result<Series, Error>,
    ) -> Result<Series, Error> {
        match if f.len() <= 1 { n.min(1) } else { n } {
            0 => Ok(Series::default()),
            n => self.run(n, |precision| work(precision, f.view().head(n), n)),
        }
    }

    /// Refuses a negative constant term among real numbers.
    fn require_root(&self, f: &Series) -> Result<(), Error> {
        let [x, y] = f.view().get(0);
        let is_refused = !self.complex && y.is_zero() && x.negative && !x.may_be_zero();
        if is_refused { Err(Error::Negative { index: 0 }) } else { Ok(()) }
    }

    /// The principal power, for an exponent that is not whole.
    pub(super) fn fractional_power(
        &self,
        f: &Series,
        exponent: &Number,
        n: usize,
    ) -> Result<Series, Error> {
        if !self.complex && !exponent.im.is_zero() {
            return Err(Error::InvalidExponent { expected: "real, unless the input is complex" });
        }
        self.require_root(f)?;
        self.apply(f, n, |precision, f, n| {
            let finest = precision.for_first(1, n);
            let exponent =
                finest.more(64).import(Terms::Numbers(std::slice::from_ref(exponent)), 0)?;
            precision.power_from(f, [&exponent, &finest.constant_power(f, &exponent)?], n)
        })
    }

    /// For an exponent of 64 bits and a sign.
    fn whole_power(&self, f: &Series, exponent: i128, n: usize) -> Result<Series, Error> {
        let size = exponent.unsigned_abs() as u64;
        let whole_len =
            f.len().saturating_sub(1).saturating_mul(size.try_into().unwrap_or(usize::MAX));
        let n = if exponent < 0 { n } else { n.min(whole_len.saturating_add(1)) };
        self.apply(f, n, |precision, f, n| {
            // What the base loses is multiplied by the exponent.
            let fine = precision.more(size.max(1).ilog2() as usize);
            let is_binomial = (1..f.len()).filter(|&j| !f.is_zero(j)).nth(1).is_none();
            if is_binomial && size > 2 && n > 1 && !f.may_be_zero(0) {
                let base =
                    if exponent < 0 { fine.reciprocal(f)? } else { f.head(1).to_series()? };
                let exponent = fine.more(64).floor(&BigInt::from(exponent), 0, true)?;
                let exponent = Series::new(exponent, Reals::default());
                precision.power_from(f, [&exponent, &fine.natural_power(base.view(), size, 1)?], n)
            } else if exponent < 0 {
                precision.natural_power(fine.inv(f, n)?.view(), size, n)
            } else {
                precision.natural_power(f, size, n)
            }
        })
    }
}

impl Arithmetic for Balls<'_> {
    type Series = Series;

    fn import(&mut self, terms: Terms<'_>) -> Result<Series, Error> {
        if let Terms::Numbers(numbers) = terms {
            self.admit(numbers.len(), 1.0)?;
        }
        self.precision.import(terms, self.len)
    }

    fn len(&self, f: &Series) -> usize {
        f.len()
    }

    fn is_zero(&self, f: &Series, index: usize) -> Option<bool> {
        let is_zero = f.view().is_zero(index);
        if !is_zero && f.view().may_be_zero(index) {
            self.obstacle.set(Some(Obstacle::Doubt));
            return None;
        }
        Some(is_zero)
    }

    fn slice(&mut self, f: &Series, range: Range<usize>) -> Result<Series, Error> {
        f.view().slice(range).to_series()
    }

    fn reverse(&mut self, f: &Series, len: usize) -> Result<Series, Error> {
        let mut reversed = Series::default();
        let mut held = (0..len.min(f.len())).rev();
        held.try_for_each(|k| reversed.put(len - 1 - k, f.view().get(k)))?;
        Ok(reversed)
    }

    fn shift(&mut self, f: &Series, zeros: usize, n: usize) -> Result<Series, Error> {
        f.view().head(n.saturating_sub(zeros)).shifted(zeros)
    }

    fn inflate(&mut self, f: &Series, step: usize, n: usize) -> Result<Series, Error> {
        let mut spread = Series::default();
        (0..f.len().min(n.div_ceil(step)))
            .try_for_each(|k| spread.put(k * step, f.view().get(k)))?;
        Ok(spread)
    }

    fn add(&mut self, f: &Series, g: &Series, n: usize) -> Result<Series, Error> {
        let n = n.min(f.len().max(g.len()));
        self.run(n, |precision| precision.add(f.view().head(n), g.view().head(n)))
    }

    fn sub(&mut self, f: &Series, g: &Series, n: usize) -> Result<Series, Error> {
        let n = n.min(f.len().max(g.len()));
        self.run(n, |precision| precision.sub(f.view().head(n), g.view().head(n)))
    }

    fn scale(&mut self, f: &Series, factor: &Number) -> Result<Series, Error> {
        let factor = self.import(Terms::Numbers(std::slice::from_ref(factor)))?;
        self.mul(f, &factor, 0, f.len())
    }

    fn times_index(&mut self, f: &Series, first: i64) -> Result<Series, Error> {
        self.run(f.len(), |precision| precision.times_index(f.view(), first))
    }

    fn over_index(&mut self, f: &Series, first: i64) -> Result<Series, Error> {
        self.run(f.len(), |precision| precision.over_index(f.view(), first))
    }

    fn times_factorial(&mut self, f: &Series, first: usize) -> Result<Series, Error> {
        self.run(first.saturating_add(f.len()), |precision| {
            precision.times_factorial(f.view(), first)
        })
    }

    fn divisor_sums(&mut self, f: &Series, n: usize) -> Result<Series, Error> {
        self.run(n, |precision| precision.divisor_sums(f.view().head(n), n))
    }

    fn mul(&mut self, f: &Series, g: &Series, start: usize, n: usize) -> Result<Series, Error> {
        let end = start.saturating_add(n).min((f.len() + g.len()).saturating_sub(1));
        self.run(end, |precision| precision.mul(f.view(), g.view(), start..end))
    }

    fn div(&mut self, f: &Series, g: &Series, n: usize) -> Result<Series, Error> {
        let n = if g.len() <= 1 { n.min(f.len().max(1)) } else { n };
        self.run(n, |precision| precision.div(f.view().head(n), g.view(), n))
    }

    fn inv(&mut self, f: &Series, n: usize) -> Result<Series, Error> {
        self.apply(f, n, Precision::inv)
    }

    fn sqrt(&mut self, f: &Series, n: usize) -> Result<Series, Error> {
        self.require_root(f)?;
        self.apply(f, n, Precision::sqrt)
    }

    fn log(&mut self, f: &Series, n: usize) -> Result<Series, Error> {
        self.require_root(f)?;
        self.apply(f, n, Precision::log)
    }

    fn exp(&mut self, f: &Series, n: usize) -> Result<Series, Error> {
        self.apply(f, n, Precision::exp)
    }

    fn pow(&mut self, f: &Series, exponent: Exponent, n: usize) -> Result<Series, Error> {
        if let Some(integer) = exponent.integer {
            return self.whole_power(f, integer, n);
        }
        if exponent.value == 0.5.into() && exponent.fraction.is_none_or(|half| *half.denom() == 2) {
            return self.sqrt(f, n);
        }
        let [re, im] = [exponent.value.re, exponent.value.im].map(Real::from_f64);
        let (re, im) = re.zip(im).ok_or(Error::InvalidExponent { expected: "finite" })?;
        let re = exponent.fraction.map_or(re, |fraction| {
            BigRational::new_raw((*fraction.numer()).into(), (*fraction.denom()).into()).into()
        });
        // A whole double past 2^64 is even.
        let [x, y] = f.view().get(0);
        if exponent.is_whole() && x.negative && y.is_zero() {
            return self.fractional_power(&f.view().to_series()?.negated(), &Number { re, im }, n);
        }
        self.fractional_power(f, &Number { re, im }, n)
    }

    fn compose(&mut self, f: &Series, g: &Series, n: usize) -> Result<Series, Error> {
        let degree = f.len().saturating_sub(1).saturating_mul(g.len().saturating_sub(1));
        let n = n.min(degree.saturating_add(1));
        if Precision::composition_is_long(f.view(), g.view()) {
            self.admit(n.min(f.len().saturating_mul(f.len())), 1.5)?;
        }
        self.run(n, |precision| precision.compose(f.view(), g.view(), n))
    }

    fn revert(&mut self, f: &Series, n: usize) -> Result<Series, Error> {
        let n = if f.len() <= 2 { n.min(2) } else { n };
        self.admit(n, 1.5)?;
        self.run(n, |precision| precision.revert(f.view(), n))
    }

    fn sin_cos(&mut self, f: &Series, n: usize) -> Result<Option<[Series; 2]>, Error> {
        if !f.view().is_real() {
            return Ok(None);
        }
        let turn = self.exp(&f.view().head(n).to_series()?.times_i(), n)?;
        Ok(Some([turn.im, turn.re].map(|part| Series::new(part, Reals::default()))))
    }

    fn circular(&mut self, function: Circular, f: &Series) -> Result<Series, Error> {
        self.run(1, |precision| precision.circular(function, f.view()))
    }
}
