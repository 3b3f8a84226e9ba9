//! The direct way: one term at a time, with no bound needed beforehand.

use num_bigint::BigInt;

use super::chain::{Balance, Chain};
use super::series::{Series, View};
use super::sum::Sum;
use crate::Error;
use crate::call::exponent::Fraction;
use crate::exact::terms::{copied, padded, reserve, try_collected};
use crate::integer::arithmetic::{DigitEngine, copy};
use crate::integer::factors::{cancel, multiply, times};

/// What a series y must satisfy. D is x d/dx.
#[derive(Clone, Copy)]
pub(super) enum Equation<'a> {
    /// f y = a, where f starts with 1.
    Quotient { a: View<'a>, f: View<'a> },
    /// f D y = exponent y D f, where f and y start with 1.
    Power { f: View<'a>, exponent: Fraction },
    /// D y = f y, where f starts with 0 and y with 1.
    Exponential { f: View<'a> },
}

impl<'a> Equation<'a> {
    pub fn f(self) -> View<'a> {
        let (Self::Quotient { f, .. } | Self::Power { f, .. } | Self::Exponential { f }) = self;
        f
    }

    /// What `len` terms of y depend on.
    pub fn head(self, len: usize) -> Self {
        match self {
            Self::Quotient { a, f } => Self::Quotient { a: a.head(len), f: f.head(len) },
            Self::Power { f, exponent } => Self::Power { f: f.head(len), exponent },
            Self::Exponential { f } => Self::Exponential { f: f.head(len) },
        }
    }

    /// Lengthens the known numerators of y, and as many steps of its tight chain, to `len`.
    pub fn recur(
        self,
        engine: &DigitEngine,
        numerators: &mut Vec<BigInt>,
        steps: &mut Vec<BigInt>,
        len: usize,
    ) -> Result<(), Error> {
        reserve(steps, len)?;
        // Between the chain of y, one term behind, and that of a.
        let (mut sum, mut balance) = (Sum::new(engine), Balance::new());
        for k in 0..len {
            let given = match self {
                Self::Quotient { a, .. } if k < a.len() => {
                    let behind = if k == 0 { &BigInt::ONE } else { &steps[k - 1] };
                    balance.step_both(engine, [behind, a.chain.step(k)])?;
                    Some(&a.numerators[k])
                }
                Self::Power { .. } | Self::Exponential { .. } if k == 0 => Some(&BigInt::ONE),
                _ => None,
            };
            if k < numerators.len() {
                continue;
            }
            match (given, &balance.cofactors) {
                (Some(term), [below, above]) => {
                    sum.start(&times(engine, term, above)?, copy(below)?)?
                }
                (None, _) => sum.start(&BigInt::ZERO, BigInt::ONE)?,
            }
            let pair = [self.f(), View { numerators, chain: Chain(steps) }];
            let divisor = match self {
                Self::Quotient { .. } => sum.add_pairs(pair, 1, k, |_| -1).map(|()| 1)?,
                Self::Exponential { .. } => sum.add_pairs(pair, 1, k, |_| 1).map(|()| k as i128)?,
                Self::Power { exponent, .. } => {
                    let (p, q) = (exponent.numerator, i128::from(exponent.denominator));
                    sum.add_pairs(pair, 1, k, |i| p * i as i128 - q * (k - i) as i128)?;
                    q * k as i128
                }
            };
            let (mut numerator, mut step) = sum.finish()?;
            if divisor > 1 {
                multiply(engine, &mut step, &divisor.into())?;
            }
            cancel(engine, &mut numerator, &mut step)?;
            numerators.push(numerator);
            steps.push(step);
        }
        Ok(())
    }
}

/// The terms of f g from `start` to `end`, after as many zeros. The shorter factor should be f.
pub(super) fn product(
    engine: &DigitEngine,
    [f, g]: [View<'_>; 2],
    start: usize,
    end: usize,
) -> Result<Series, Error> {
    let (mut sum, mut divisors) = (Sum::new(engine), padded(0, Vec::new(), end)?);
    let numerators = try_collected(divisors.iter_mut().enumerate().map(|(k, divisor)| {
        sum.start(&BigInt::ZERO, BigInt::ONE)?;
        if k >= start {
            sum.add_pairs([f, g], 0, k, |_| 1)?;
        }
        let numerator;
        (numerator, *divisor) = sum.finish()?;
        Ok(numerator)
    }))?;
    Series::new(engine, numerators, copied(g.chain.0.iter())?)?.over(engine, divisors)
}
