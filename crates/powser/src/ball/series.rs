//! Series of complex balls, and the operations on them that take one pass or one product.

use std::ops::Range;

use super::number::{Ball, Calculator, Magnitude, Reals, Span, Word};
use super::precision::Precision;
use super::product::product;
use crate::Error;

/// A polynomial, as its real and imaginary parts. A real one has no imaginary terms at all.
#[derive(Clone, Debug, Default)]
pub(crate) struct Series {
    pub(super) re: Reals,
    pub(super) im: Reals,
}

/// Consecutive terms of a [`Series`]. Those past its end are exactly 0.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct View<'a> {
    pub re: Span<'a>,
    pub im: Span<'a>,
}

/// The real and imaginary parts of one term.
pub(super) type Term<'a> = [Ball<'a>; 2];

impl Series {
    pub(super) fn new(mut re: Reals, mut im: Reals) -> Self {
        re.trim();
        im.trim();
        Self { re, im }
    }

    /// A real constant.
    pub(super) fn constant(value: Ball<'_>) -> Result<Self, Error> {
        Ok(Self::new(Reals::single(value)?, Reals::default()))
    }

    pub(super) fn one() -> Result<Self, Error> {
        Self::constant(Ball::ONE)
    }

    pub(super) fn view(&self) -> View<'_> {
        View { re: self.re.span(), im: self.im.span() }
    }

    pub(super) fn len(&self) -> usize {
        self.view().len()
    }

    /// Sets the term with this index, which is past the last so far.
    #[inline]
    pub(super) fn put(&mut self, index: usize, term: Term<'_>) -> Result<(), Error> {
        for (part, ball) in [&mut self.re, &mut self.im].into_iter().zip(term) {
            if !ball.is_zero() {
                if part.len() < index {
                    part.pad(index)?;
                }
                part.push(ball)?;
            }
        }
        Ok(())
    }

    /// Adds x^`at` `terms`, where there are at most `at` terms so far.
    pub(super) fn append(&mut self, at: usize, terms: View<'_>) -> Result<(), Error> {
        self.re.append(at, terms.re.slice(0..terms.re.support().end))?;
        self.im.append(at, terms.im.slice(0..terms.im.support().end))
    }

    pub(super) fn negated(mut self) -> Self {
        self.re.negate();
        self.im.negate();
        self
    }

    pub(super) fn times_i(mut self) -> Self {
        self.im.negate();
        Self { re: self.im, im: self.re }
    }
}

impl<'a> View<'a> {
    pub fn real(re: Span<'a>) -> Self {
        Self { re, im: Span::default() }
    }

    pub fn len(self) -> usize {
        self.re.len().max(self.im.len())
    }

    pub fn is_real(self) -> bool {
        self.im.support().is_empty()
    }

    #[inline]
    pub fn get(self, index: usize) -> Term<'a> {
        [self.re.get(index), self.im.get(index)]
    }

    #[inline]
    pub fn is_zero(self, index: usize) -> bool {
        self.get(index).into_iter().all(Ball::is_zero)
    }

    pub fn is_one(self) -> bool {
        self.len() == 1 && self.is_real() && self.re.get(0).is_one()
    }

    pub fn may_be_zero(self, index: usize) -> bool {
        self.get(index).into_iter().all(Ball::may_be_zero)
    }

    pub fn slice(self, range: Range<usize>) -> Self {
        Self { re: self.re.slice(range.clone()), im: self.im.slice(range) }
    }

    /// The first `n` terms.
    pub fn head(self, n: usize) -> Self {
        self.slice(0..n)
    }

    /// x^`zeros` times these terms.
    pub fn shifted(self, zeros: usize) -> Result<Series, Error> {
        let mut series = Series::default();
        series.append(zeros, self)?;
        Ok(series)
    }

    pub fn to_series(self) -> Result<Series, Error> {
        self.shifted(0)
    }

    /// About how many bits are right in the last few terms that are not 0, taken together.
    pub fn last_accuracy(self) -> i64 {
        const FEW: usize = 8;
        let terms = (0..self.len()).rev().filter(|&k| !self.is_zero(k)).take(FEW);
        let balls = terms.flat_map(|k| self.get(k));
        let radius = balls.clone().fold(Magnitude::ZERO, |most, ball| most.max(ball.radius));
        let size = balls.map(|ball| ball.exponent).max().filter(|_| !radius.is_zero());
        size.map_or(i64::MAX, |size| size - radius.exponent())
    }
}

/// The sum of the products of these pairs of terms, with a calculator for each part.
#[inline]
pub(super) fn dot<'a, 'c>(
    [re, im]: &'c mut [Calculator; 2],
    pairs: impl Iterator<Item = [Term<'a>; 2]> + Clone,
    is_real: bool,
) -> Term<'c> {
    if is_real {
        return [re.dot(pairs.map(|[[a, _], [c, _]]| [a, c])), Ball::ZERO];
    }
    let re = re.dot(pairs.clone().flat_map(|[[a, b], [c, d]]| [[a, c], [-b, d]]));
    [re, im.dot(pairs.flat_map(|[[a, b], [c, d]]| [[a, d], [b, c]]))]
}

impl Precision<'_> {
    pub fn calculators(self) -> [Calculator; 2] {
        [self.calculator(), self.calculator()]
    }

    /// The series of `work(calculator, k, ball)` on both parts of each term k.
    pub fn map(
        self,
        f: View<'_>,
        work: impl for<'c> Fn(&'c mut Calculator, usize, Ball<'c>) -> Ball<'c>,
    ) -> Result<Series, Error> {
        let mut calculator = self.calculator();
        let mut part = |f: Span<'_>| -> Result<Reals, Error> {
            let mut terms = self.reals(f.len(), self.bits.min(f.bits() + 64))?;
            for (k, ball) in f.iter().enumerate() {
                self.engines.poll(self.bits / 8)?;
                terms.push(work(&mut calculator, k, ball))?;
            }
            Ok(terms)
        };
        Ok(Series::new(part(f.re)?, part(f.im)?))
    }

    fn add_parts(self, f: Span<'_>, g: Span<'_>, subtract: bool) -> Result<Reals, Error> {
        let (len, mut calculator) = (f.len().max(g.len()), self.calculator());
        let mut terms = self.reals(len, self.bits.min(f.bits().max(g.bits())))?;
        for k in 0..len {
            self.engines.poll(self.bits / 8)?;
            terms.push(calculator.sum(f.get(k), if subtract { -g.get(k) } else { g.get(k) }))?;
        }
        Ok(terms)
    }

    pub fn add(self, f: View<'_>, g: View<'_>) -> Result<Series, Error> {
        Ok(Series::new(self.add_parts(f.re, g.re, false)?, self.add_parts(f.im, g.im, false)?))
    }

    pub fn sub(self, f: View<'_>, g: View<'_>) -> Result<Series, Error> {
        Ok(Series::new(self.add_parts(f.re, g.re, true)?, self.add_parts(f.im, g.im, true)?))
    }

    /// The terms of f g in `window`.
    pub fn mul(self, f: View<'_>, g: View<'_>, window: Range<usize>) -> Result<Series, Error> {
        let part = |first: [Span<'_>; 2], second: [Span<'_>; 2], subtract: bool| {
            let first = product(self, first, window.clone())?;
            match product(self, second, window.clone())? {
                second if second.len() == 0 => Ok(first),
                second => self.add_parts(first.span(), second.span(), subtract),
            }
        };
        let re = part([f.re, g.re], [f.im, g.im], true)?;
        Ok(Series::new(re, part([f.re, g.im], [f.im, g.re], false)?))
    }

    /// f times 2^`twos`.
    pub fn scaled(self, f: View<'_>, twos: i64) -> Result<Series, Error> {
        self.map(f, |_, _, ball| ball.scaled(twos))
    }

    /// Term k times `first` + k. From 0, that is x times the derivative.
    pub fn times_index(self, f: View<'_>, first: i64) -> Result<Series, Error> {
        self.map(f, |calculator, k, ball| calculator.product(ball, index(first, k).ball()))
    }

    /// Term k over `first` + k, or 0 where that is 0.
    pub fn over_index(self, f: View<'_>, first: i64) -> Result<Series, Error> {
        self.map(f, |calculator, k, ball| match index(first, k).ball() {
            divisor if divisor.is_zero() => Ball::ZERO,
            divisor => calculator.quotient(ball, divisor),
        })
    }

    /// Term k times (`first` + k)!.
    pub fn times_factorial(self, f: View<'_>, first: usize) -> Result<Series, Error> {
        // Each factor may round once.
        let mut factors = self.more(usize::BITS as usize).calculator();
        let (mut factorial, mut terms) = (Reals::single(Ball::ONE)?, Series::default());
        let [mut re, mut im] = self.calculators();
        for k in 0..if f.len() == 0 { 0 } else { first.saturating_add(f.len()) } {
            self.engines.poll(self.bits / 8)?;
            let next = factors.product(factorial.get(0), index(0, k.max(1)).ball());
            factorial.set(0, next)?;
            if let Some(k) = k.checked_sub(first) {
                terms.put(k, [re.product(f.re.get(k), next), im.product(f.im.get(k), next)])?;
            }
        }
        Ok(terms)
    }

    /// Term k is the sum of the f\[d\] over the divisors d of k.
    pub fn divisor_sums(self, f: View<'_>, n: usize) -> Result<Series, Error> {
        let mut calculator = self.more(8).calculator();
        let mut part = |f: Span<'_>| -> Result<Reals, Error> {
            let mut sums = Reals::default();
            for (d, term) in f.iter().enumerate().skip(1).filter(|(_, term)| !term.is_zero()) {
                sums.pad(n)?;
                for k in (d..n).step_by(d) {
                    self.engines.poll(self.bits / 8)?;
                    let pairs = [[sums.get(k), Ball::ONE], [term, Ball::ONE]];
                    let sum = calculator.dot(pairs.into_iter());
                    sums.set(k, sum)?;
                }
            }
            Ok(sums)
        };
        Ok(Series::new(part(f.re)?, part(f.im)?))
    }
}

/// `first` + k.
#[inline]
pub(super) fn index(first: i64, k: usize) -> Word {
    let sum = i128::from(first) + k as i128;
    Word::new(sum < 0, sum.unsigned_abs() as u64, 0)
}
