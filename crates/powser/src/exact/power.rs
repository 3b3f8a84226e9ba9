//! Powers with a rational exponent.

use num_bigint::BigInt;

use super::engines::Engines;
use super::quotient::{div, extend, sqrt};
use super::recurrence::Equation;
use super::sizes::{height, log_norm, total_limbs};
use super::stages::Goal;
use super::terms::padded;
use crate::Error;
use crate::call::exponent::Fraction;

/// The limbs of an input up to which the recurrence beats squaring.
const SHORT: usize = 16;

/// At most `goal.len` terms of a power of f. Neither the exponent nor the constant term is zero.
pub(crate) fn pow(
    engines: &Engines,
    f: &[BigInt],
    exponent: Fraction,
    mut goal: Goal,
) -> Result<Vec<BigInt>, Error> {
    let (engine, magnitude) = (&engines.digits, exponent.magnitude());
    if exponent.numerator > 0 && exponent.denominator == 1 {
        let degree = usize::try_from((f.len() as u64 - 1).saturating_mul(magnitude));
        goal.len = goal.len.min(degree.unwrap_or(usize::MAX).saturating_add(1));
        goal.most_bits = magnitude as f64 * log_norm(f) + 1.0;
    }
    // A power too large for a word may be too large to compute as well.
    let equation = Equation::Power { f, exponent };
    if goal.words && exponent.numerator > 64 * i128::from(exponent.denominator) && f[0].bits() > 1 {
        let exponent = Fraction { numerator: 1, ..exponent };
        Equation::Power { f, exponent }.recur(engine, &mut Vec::new(), 1)?;
        return Err(Error::ExceedsI64 { index: 0 });
    }
    goal.reach(height(f), |g, len| {
        if g.is_empty() || total_limbs(f) <= SHORT {
            return equation.recur(engine, g, len);
        }
        if exponent.denominator > 2 {
            return extend(engine, equation, g, len);
        }
        // The root comes after the power, which may be integral further than the root of f is.
        let mut power = engines.power(f, magnitude, len)?;
        if exponent.denominator == 2 {
            power = sqrt(engine, &power, Goal::new(len))?;
        }
        if exponent.numerator < 0 {
            power = div(engine, &[BigInt::ONE], &power, Goal::new(len))?;
        }
        *g = padded(0, power, len)?;
        Ok(())
    })
}
