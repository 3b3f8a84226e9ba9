//! Whole-series arithmetic on fractions.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;

use super::series::Series;
use super::{compose, lowest, product, solve, termwise};
use crate::arithmetic::{Arithmetic, Circular};
use crate::call::exponent::Fraction;
use crate::call::number::{Number, Real, Terms};
use crate::exact::engines::Engines;
use crate::exact::terms::{collected, copied, try_collected};
use crate::integer::arithmetic::{DigitEngine, copy};
use crate::ops::valuation;
use crate::{Error, Exponent};

/// The arithmetic of fractions, on a context's engines.
pub(crate) struct Rationals<'a> {
    engines: &'a Engines,
    engine: &'a DigitEngine,
}

/// A series that is cheap to clone, and so cannot fail to be.
type Shared = Arc<Series>;

impl<'a> Rationals<'a> {
    pub(super) fn new(engines: &'a Engines) -> Self {
        Self { engines, engine: &engines.digits }
    }

    /// `len` terms, in lowest terms.
    pub(crate) fn fractions(&self, f: Shared, len: usize) -> Result<Vec<BigRational>, Error> {
        lowest::fractions(self.engine, owned(f, len)?, len)
    }

    /// `len` terms, or the index of the first that is not an integer.
    pub(crate) fn integers(&self, f: Shared, len: usize) -> Result<Vec<BigInt>, Error> {
        lowest::integers(self.engine, owned(f, len)?, len)
    }

    fn power(&self, f: &Series, exponent: Fraction, n: usize) -> Result<Shared, Error> {
        // The constant term is judged even if no term is wanted.
        let power = solve::power(
            self.engines,
            f.settled(self.engine, n.max(1))?.view(),
            exponent,
            n.max(1),
        )?;
        Ok(if n == 0 { Shared::default() } else { power.into() })
    }

    /// f times the constant term of g.
    fn times_constant(&self, f: &Series, g: &Series, n: usize) -> Result<Shared, Error> {
        let [above, below] = g.constant(self.engine)?;
        Ok(termwise::scale(self.engine, termwise::spread(f, 0, 1, n)?, [&above, &below])?.into())
    }
}

fn owned(f: Shared, len: usize) -> Result<Series, Error> {
    Arc::try_unwrap(f).or_else(|f| termwise::spread(&f, 0, 1, len))
}

fn constant(value: BigInt) -> Shared {
    Series::integral(vec![value]).into()
}

fn has_constant(f: &Series) -> bool {
    f.numerators.first().is_some_and(|term| term.bits() > 0)
}

fn not_rational(function: &'static str) -> Error {
    Error::NotRational { function, index: 0 }
}

impl Arithmetic for Rationals<'_> {
    type Series = Shared;

    const IS_EXACT: bool = true;

    fn import(&mut self, terms: Terms<'_>) -> Result<Shared, Error> {
        let engine = self.engine;
        let real = |index: usize, re: &Real, is_real: bool| {
            if is_real {
                re.expanded(engine)
            } else {
                Err(Error::NotRational { function: "value", index })
            }
        };
        let double = |index: usize, re: f64, im: f64| {
            real(
                index,
                &Real::from_f64(re).ok_or(Error::NotFinite { operand: 0, index })?,
                im == 0.0,
            )
        };
        Ok(Arc::new(match terms {
            Terms::Integers(f) => Series::integral(collected(f.iter().map(|&term| term.into()))?),
            Terms::Reals(f) => termwise::of_fractions(
                engine,
                f.iter().enumerate().map(|(k, &re)| double(k, re, 0.0)),
            )?,
            Terms::Complexes(f) => termwise::of_fractions(
                engine,
                f.iter().enumerate().map(|(k, z)| double(k, z.re, z.im)),
            )?,
            Terms::Numbers(f) => termwise::of_fractions(
                engine,
                f.iter().enumerate().map(|(k, z)| real(k, &z.re, z.im.is_zero())),
            )?,
        }))
    }

    fn len(&self, f: &Shared) -> usize {
        f.len()
    }

    fn is_zero(&self, f: &Shared, index: usize) -> Option<bool> {
        Some(f.numerators.get(index).is_none_or(|term| term.bits() == 0))
    }

    fn slice(&mut self, f: &Shared, range: Range<usize>) -> Result<Shared, Error> {
        if range.start == 0 && range.end >= f.len() {
            return Ok(f.clone());
        }
        Ok(termwise::slice(self.engine, f, range)?.into())
    }

    fn reverse(&mut self, f: &Shared, len: usize) -> Result<Shared, Error> {
        Ok(termwise::reverse(self.engine, f, len)?.into())
    }

    fn shift(&mut self, f: &Shared, zeros: usize, n: usize) -> Result<Shared, Error> {
        if zeros == 0 { self.slice(f, 0..n) } else { Ok(termwise::spread(f, zeros, 1, n)?.into()) }
    }

    fn inflate(&mut self, f: &Shared, step: usize, n: usize) -> Result<Shared, Error> {
        Ok(termwise::spread(f, 0, step, n)?.into())
    }

    fn add(&mut self, f: &Shared, g: &Shared, n: usize) -> Result<Shared, Error> {
        Ok(termwise::add(self.engine, [f, g], Sign::Plus, n)?.into())
    }

    fn sub(&mut self, f: &Shared, g: &Shared, n: usize) -> Result<Shared, Error> {
        Ok(termwise::add(self.engine, [f, g], Sign::Minus, n)?.into())
    }

    fn scale(&mut self, f: &Shared, factor: &Number) -> Result<Shared, Error> {
        let factor = self.import(Terms::Numbers(std::slice::from_ref(factor)))?;
        self.times_constant(f, &factor, usize::MAX)
    }

    fn times_index(&mut self, f: &Shared, first: i64) -> Result<Shared, Error> {
        Ok(termwise::times_index(self.engine, f.body(usize::MAX), &f.divisors, first)?.into())
    }

    fn over_index(&mut self, f: &Shared, first: i64) -> Result<Shared, Error> {
        Ok(termwise::over_index(self.engine, termwise::spread(f, 0, 1, usize::MAX)?, first)?.into())
    }

    fn times_factorial(&mut self, f: &Shared, first: usize) -> Result<Shared, Error> {
        Ok(termwise::times_factorial(
            self.engine,
            f.settled(self.engine, usize::MAX)?.view(),
            first,
        )?
        .into())
    }

    fn divisor_sums(&mut self, f: &Shared, n: usize) -> Result<Shared, Error> {
        let terms = self.fractions(f.clone(), f.len().min(n))?;
        Ok(termwise::divisor_sums(self.engine, terms.into_iter().map(BigRational::into_raw), n)?
            .into())
    }

    fn mul(&mut self, f: &Shared, g: &Shared, start: usize, n: usize) -> Result<Shared, Error> {
        match (f.len(), g.len(), start) {
            (_, ..=1, 0) => return self.times_constant(f, g, n),
            (..=1, _, 0) => return self.times_constant(g, f, n),
            _ => {}
        }
        let end = start.saturating_add(n);
        let (f, g) = (f.settled(self.engine, end)?, g.settled(self.engine, end)?);
        Ok(product::mul(self.engines, f.view(), g.view(), start, n)?.into())
    }

    fn div(&mut self, f: &Shared, g: &Shared, n: usize) -> Result<Shared, Error> {
        if !has_constant(g) {
            return Err(Error::ZeroConstant);
        }
        if g.len() == 1 {
            let [above, below] = g.constant(self.engine)?;
            return Ok(termwise::scale(
                self.engine,
                termwise::spread(f, 0, 1, n)?,
                [&below, &above],
            )?
            .into());
        }
        let (f, g) = (f.settled(self.engine, n)?, g.settled(self.engine, n)?);
        Ok(solve::div(self.engines, f.view(), g.view(), n)?.into())
    }

    fn inv(&mut self, f: &Shared, n: usize) -> Result<Shared, Error> {
        self.div(&constant(BigInt::ONE), f, n)
    }

    fn sqrt(&mut self, f: &Shared, n: usize) -> Result<Shared, Error> {
        self.power(f, Fraction::HALF, n)
    }

    fn log(&mut self, f: &Shared, n: usize) -> Result<Shared, Error> {
        match f.constant(self.engine)? {
            [above, below] if above == below => {}
            [above, _] if above.sign() == Sign::Minus => return Err(Error::Negative { index: 0 }),
            _ => return Err(not_rational("logarithm")),
        }
        let f = f.settled(self.engine, n)?;
        let above = termwise::times_index(self.engine, f.view(), &[], 0)?;
        let slope = solve::div(self.engines, above.body(n), f.view(), n)?;
        Ok(termwise::over_index(self.engine, slope, 0)?.into())
    }

    fn exp(&mut self, f: &Shared, n: usize) -> Result<Shared, Error> {
        if has_constant(f) {
            return Err(not_rational("exponential"));
        }
        let slope = termwise::times_index(self.engine, f.body(n), &f.divisors, 0)?;
        Ok(solve::exp(self.engine, slope.settled(self.engine, n)?.view(), n)?.into())
    }

    fn pow(&mut self, f: &Shared, exponent: Exponent, n: usize) -> Result<Shared, Error> {
        self.power(f, exponent.ratio()?, n)
    }

    fn compose(&mut self, f: &Shared, g: &Shared, n: usize) -> Result<Shared, Error> {
        let g = g.settled(self.engine, n)?;
        let powers = match valuation(g.view().numerators) {
            Some(0) => usize::MAX,
            zeros => zeros.map_or(1, |zeros| n.div_ceil(zeros)),
        };
        Ok(compose::compose(self.engines, f.settled(self.engine, powers)?.view(), g.view(), n)?
            .into())
    }

    fn revert(&mut self, f: &Shared, n: usize) -> Result<Shared, Error> {
        if self.is_zero(f, 1) == Some(true) {
            return Err(Error::ZeroLinear);
        }
        Ok(compose::revert(self.engines, f, n)?.into())
    }

    /// Those of c x^m have the terms of exp(c x), with signs.
    fn sin_cos(&mut self, f: &Shared, n: usize) -> Result<Option<[Shared; 2]>, Error> {
        let f = f.settled(self.engine, n)?;
        let (step, c) = f.view().stripped();
        if c.len() != 1 {
            return Ok(None);
        }
        let slope = termwise::moved(c.to_series()?, 1, 1)?;
        let all = solve::exp(self.engine, slope.body(2), n.div_ceil(step))?;
        let part = |parity: usize| {
            let term = |(k, term): (usize, &BigInt)| match (k % 2 == parity, k % 4) {
                (false, _) => Ok(BigInt::ZERO),
                (true, 0 | 1) => copy(term),
                (true, _) => Ok(-copy(term)?),
            };
            let numerators = try_collected(all.numerators.iter().enumerate().map(term))?;
            let series = Series::new(self.engine, numerators, copied(all.steps.iter())?)?;
            termwise::moved(series, 0, step).map(Arc::new)
        };
        Ok(Some([part(1)?, part(0)?]))
    }

    fn circular(&mut self, function: Circular, f: &Shared) -> Result<Shared, Error> {
        let (name, at_zero) = match function {
            Circular::Sin => ("sine", BigInt::ZERO),
            Circular::Cos => ("cosine", BigInt::ONE),
            Circular::Atan => ("arctangent", BigInt::ZERO),
        };
        if has_constant(f) { Err(not_rational(name)) } else { Ok(constant(at_zero)) }
    }
}
