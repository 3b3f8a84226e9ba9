//! Quotients, powers and exponentials, one exact term at a time.

use num_bigint::{BigInt, Sign};

use super::sizes::listed_support;
use crate::Error;
use crate::call::exponent::Fraction;
use crate::integer::arithmetic::{DigitEngine, add_to, copy, divrem, mul, pow};
use crate::integer::root::exact_root;
use crate::ops::significant;

/// What a series g must satisfy. D is x d/dx.
#[derive(Clone, Copy)]
pub(super) enum Equation<'a> {
    /// f g = a. The constant term of f is not zero.
    Quotient { a: &'a [BigInt], f: &'a [BigInt] },
    /// g = f^exponent, so that f D g = exponent g D f. The constant term of f is not zero.
    Power { f: &'a [BigInt], exponent: Fraction },
    /// D g = f g, and g starts with 1. The constant term of f is zero.
    Exponential { f: &'a [BigInt] },
}

impl<'a> Equation<'a> {
    pub fn f(self) -> &'a [BigInt] {
        let (Self::Quotient { f, .. } | Self::Power { f, .. } | Self::Exponential { f }) = self;
        f
    }

    /// Lengthens the known terms of g to `len`.
    pub fn recur(self, engine: &DigitEngine, g: &mut Vec<BigInt>, len: usize) -> Result<(), Error> {
        let (f, support) = (self.f(), listed_support(significant(self.f(), len))?);
        let later = &support[support.partition_point(|&(i, _)| i == 0)..];
        for k in g.len()..len {
            let mut sum = BigInt::ZERO;
            let pairs = later.iter().take_while(|&&(i, _)| i <= k);
            let term = match self {
                Self::Quotient { a, .. } => {
                    sum = a.get(k).map_or(Ok(sum), copy)?;
                    for &(i, f_i) in pairs {
                        add_to(engine, &mut sum, -mul(engine, f_i, &g[k - i])?)?;
                    }
                    exact_quotient(engine, sum, &f[0])?
                }
                Self::Power { exponent, .. } if k == 0 => exact_power(engine, &f[0], exponent)?,
                Self::Power { exponent, .. } => {
                    let (numerator, denominator) =
                        (exponent.numerator, i128::from(exponent.denominator));
                    for &(i, f_i) in pairs {
                        let weight = numerator * i as i128 - denominator * (k - i) as i128;
                        let factor = mul(engine, f_i, &weight.into())?;
                        add_to(engine, &mut sum, mul(engine, &factor, &g[k - i])?)?;
                    }
                    exact_quotient(
                        engine,
                        sum,
                        &mul(engine, &f[0], &(denominator * k as i128).into())?,
                    )?
                }
                Self::Exponential { .. } if k == 0 => Some(BigInt::ONE),
                Self::Exponential { .. } => {
                    for &(i, f_i) in pairs {
                        add_to(engine, &mut sum, mul(engine, f_i, &g[k - i])?)?;
                    }
                    exact_quotient(engine, sum, &k.into())?
                }
            };
            let term = term.ok_or(Error::NotIntegral { index: k })?;
            engine.poll_before(1)?;
            g.push(term);
        }
        Ok(())
    }
}

/// a / d, if that is an integer.
pub(super) fn exact_quotient(
    engine: &DigitEngine,
    a: BigInt,
    d: &BigInt,
) -> Result<Option<BigInt>, Error> {
    if d.sign() == Sign::Minus {
        return exact_quotient(engine, -a, &-copy(d)?);
    }
    if d.bits() == 1 {
        return Ok(Some(a));
    }
    let (quotient, remainder) = divrem(engine, &a, d)?;
    Ok((remainder == BigInt::ZERO).then_some(quotient))
}

fn exact_power(
    engine: &DigitEngine,
    a: &BigInt,
    exponent: Fraction,
) -> Result<Option<BigInt>, Error> {
    let root = exact_root(engine, a, exponent.denominator)?;
    let base = root.filter(|root| exponent.numerator > 0 || root.bits() == 1);
    base.map(|base| pow(engine, &base, exponent.magnitude())).transpose()
}
