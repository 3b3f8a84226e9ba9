//! Quotients and powers, one exact term at a time.

use num_bigint::{BigInt, Sign};

use super::product::Gauge;
use super::sizes::support;
use crate::Error;
use crate::integer::arithmetic::{DigitEngine, divrem, mul, pow, sqrtrem};

/// An exponent that is a whole number or half of one.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ratio {
    /// Below 2^64 in size.
    pub numerator: i128,
    /// 1 or 2.
    pub denominator: i128,
}

impl Ratio {
    pub const HALF: Self = Self { numerator: 1, denominator: 2 };

    pub fn magnitude(self) -> u64 {
        self.numerator.unsigned_abs() as u64
    }
}

/// What a series g must satisfy. The constant term of f is not zero.
#[derive(Clone, Copy)]
pub(super) enum Equation<'a> {
    /// f g = a.
    Quotient { a: &'a [BigInt], f: &'a [BigInt] },
    /// g = f^exponent, so that f g' = exponent f' g.
    Power { f: &'a [BigInt], exponent: Ratio },
}

impl<'a> Equation<'a> {
    pub fn f(self) -> &'a [BigInt] {
        let (Self::Quotient { f, .. } | Self::Power { f, .. }) = self;
        f
    }

    /// Lengthens the known terms of g to `len`.
    pub fn recur(self, engine: &DigitEngine, g: &mut Vec<BigInt>, len: usize) -> Result<(), Error> {
        let (f, mut gauge) = (self.f(), Gauge::default());
        let later: Vec<_> = support(f).skip(1).take_while(|&(i, _)| i < len).collect();
        for k in g.len()..len {
            let mut sum = BigInt::ZERO;
            let pairs = later.iter().take_while(|&&(i, _)| i <= k);
            let term = match self {
                Self::Quotient { a, .. } => {
                    for &(i, f_i) in pairs {
                        sum -= mul(engine, f_i, &g[k - i])?;
                    }
                    sum += a.get(k).unwrap_or(&BigInt::ZERO);
                    exact_quotient(engine, sum, &f[0])?
                }
                Self::Power { exponent, .. } if k == 0 => exact_power(engine, &f[0], exponent)?,
                Self::Power { exponent: Ratio { numerator, denominator }, .. } => {
                    for &(i, f_i) in pairs {
                        let weight = numerator * i as i128 - denominator * (k - i) as i128;
                        sum += mul(engine, &(f_i * BigInt::from(weight)), &g[k - i])?;
                    }
                    exact_quotient(engine, sum, &(&f[0] * BigInt::from(denominator * k as i128)))?
                }
            };
            let term = term.ok_or(Error::NotIntegral { index: k })?;
            engine.poll_before(later.len())?;
            gauge.record(engine, &term)?;
            g.push(term);
        }
        Ok(())
    }
}

fn exact_quotient(engine: &DigitEngine, a: BigInt, d: &BigInt) -> Result<Option<BigInt>, Error> {
    if d.sign() == Sign::Minus {
        return exact_quotient(engine, -a, &-d);
    }
    if d.bits() == 1 {
        return Ok(Some(a));
    }
    let (quotient, remainder) = divrem(engine, &a, d)?;
    Ok((remainder == BigInt::ZERO).then_some(quotient))
}

fn exact_power(engine: &DigitEngine, a: &BigInt, exponent: Ratio) -> Result<Option<BigInt>, Error> {
    let (base, remainder) = match (exponent.denominator, a.sign()) {
        (1, _) => (a.clone(), BigInt::ZERO),
        (_, Sign::Minus) => return Ok(None),
        _ => sqrtrem(engine, a)?,
    };
    let integral = remainder == BigInt::ZERO && (exponent.numerator > 0 || base.bits() == 1);
    integral.then(|| pow(engine, &base, exponent.magnitude())).transpose()
}
