//! An exact number as a double, a residue, a fraction or an exponent.

use std::f64::consts::LOG2_10;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::{BigRational, Ratio};
use num_traits::{Signed, ToPrimitive};
use transform::{Modular, Ring};

use super::Real;
use crate::integer::arithmetic::{DigitEngine, copy, divrem, mul, pow, shifted};
use crate::integer::factors::cancel;
use crate::integer::words::remainder;
use crate::runtime::limits::check_memory;
use crate::{Error, Exponent, integer};

/// Beyond 2 to this power, or its reciprocal, a number is far outside the range of doubles.
const PAST_DOUBLES: f64 = 1100.0;

impl Real {
    /// The nearest double, with ties to even. It is infinite if the number is past their range.
    pub fn to_f64(&self) -> Result<f64, Error> {
        let sign = if self.numerator.is_negative() { -1.0 } else { 1.0 };
        match self.rough_log() {
            log if log < -PAST_DOUBLES => Ok(sign * 0.0),
            log if log > PAST_DOUBLES => Ok(sign * f64::INFINITY),
            _ => self.with_engine(|engine| {
                let (numerator, denominator) = self.expanded(engine)?;
                Ok(sign * nearest_double(engine, &numerator.abs(), &denominator)?)
            }),
        }
    }

    /// The residue; `None` if the denominator, in lowest terms, is not a unit.
    pub fn to_residue(&self, ring: &Modular) -> Result<Option<u64>, Error> {
        let fraction = [self.numerator.magnitude(), &self.denominator];
        let residue = match residue(ring, fraction, [(2, self.twos), (10, self.tens)]) {
            Some(residue) => Some(residue),
            None => self.with_engine(|engine| self.residue_after_cancelling(engine, ring))?,
        };
        Ok(residue.map(|value| if self.numerator.is_negative() { ring.neg(value) } else { value }))
    }

    /// The fraction in lowest terms.
    pub fn to_ratio(&self) -> Result<BigRational, Error> {
        self.with_engine(|engine| {
            let (mut numerator, mut denominator) = self.expanded(engine)?;
            cancel(engine, &mut numerator, &mut denominator)?;
            Ok(BigRational::new_raw(numerator, denominator))
        })
    }

    /// The integer, if it is one.
    pub fn to_integer(&self) -> Result<Option<BigInt>, Error> {
        if self.denominator.bits() == 1 && (self.twos, self.tens) == (0, 0) || self.is_zero() {
            return copy(&self.numerator).map(Some);
        }
        if self.rough_log() < -2.0 {
            return Ok(None);
        }
        self.with_engine(|engine| {
            let (numerator, denominator) = self.expanded(engine)?;
            let (quotient, rest) = divrem(engine, &numerator, &denominator)?;
            Ok((rest.bits() == 0).then_some(quotient))
        })
    }

    /// A numerator and a positive denominator with the powers multiplied in, not in lowest terms.
    pub(crate) fn expanded(&self, engine: &DigitEngine) -> Result<(BigInt, BigInt), Error> {
        if self.is_zero() {
            return Ok((BigInt::ZERO, BigInt::ONE));
        }
        if (self.twos, self.tens) == (0, 0) {
            return Ok((copy(&self.numerator)?, self.copy_denominator()?));
        }
        let side = |start: BigInt, twos: i128, fives: i128| {
            let positive = |count: i128| u64::try_from(count.max(0)).unwrap_or(u64::MAX);
            let odd = match fives {
                ..=0 => start,
                _ => mul(engine, &start, &pow(engine, &5.into(), positive(fives))?)?,
            };
            shifted(odd, positive(twos))
        };
        let (twos, fives) = (i128::from(self.twos) + i128::from(self.tens), i128::from(self.tens));
        let numerator = side(copy(&self.numerator)?, twos, fives)?;
        Ok((numerator, side(self.copy_denominator()?, -twos, -fives)?))
    }

    fn copy_denominator(&self) -> Result<BigInt, Error> {
        check_memory(self.denominator.bits() as usize / 8)?;
        Ok(self.denominator.clone().into())
    }

    /// log2 of the size, within about 1.
    fn rough_log(&self) -> f64 {
        let bits = self.numerator.bits() as f64 - self.denominator.bits() as f64;
        if self.is_zero() { f64::MIN } else { bits + self.twos as f64 + LOG2_10 * self.tens as f64 }
    }

    fn with_engine<T: Send>(
        &self,
        job: impl FnOnce(&DigitEngine) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        integer::call(|context| context.run((self.numerator.bits() / 64) as usize, job))
    }

    /// The size's residue. The powers are never multiplied out, as they may be huge.
    fn residue_after_cancelling(
        &self,
        engine: &DigitEngine,
        ring: &Modular,
    ) -> Result<Option<u64>, Error> {
        if self.is_zero() {
            return Ok(Some(0));
        }
        let (mut above, mut below) = (copy(&self.numerator)?, self.copy_denominator()?);
        cancel(engine, &mut above, &mut below)?;
        let mut powers = [(2, self.twos.saturating_add(self.tens)), (5, self.tens)];
        for (prime, count) in &mut powers {
            let prime = BigInt::from(*prime);
            let net = remove(engine, &mut above, &prime)? - remove(engine, &mut below, &prime)?;
            *count = count.saturating_add(net);
        }
        Ok(residue(ring, [above.magnitude(), below.magnitude()], powers))
    }
}

/// Fails unless the number is a 64-bit integer, a fraction of two `i64`s, or a double.
impl TryFrom<&Real> for Exponent {
    type Error = Error;

    fn try_from(real: &Real) -> Result<Self, Error> {
        let refusal =
            Error::InvalidExponent { expected: "a fraction of 64-bit integers, or a double" };
        if !real.is_zero() && real.rough_log().abs() > PAST_DOUBLES {
            return Err(refusal);
        }
        let (ratio, double) = (real.to_ratio()?, real.to_f64()?);
        match (ratio.numer().to_i128(), ratio.numer().to_i64(), ratio.denom().to_i64()) {
            (Some(whole), _, Some(1)) if whole.unsigned_abs() >> 64 == 0 => whole.try_into(),
            (_, Some(above), Some(below)) => Ok(Ratio::new_raw(above, below).into()),
            _ if BigRational::from_float(double) == Some(ratio) => Ok(double.into()),
            _ => Err(refusal),
        }
    }
}

/// Divides a, which is not zero, by `factor` as often as that goes, and says how often.
fn remove(engine: &DigitEngine, a: &mut BigInt, factor: &BigInt) -> Result<i64, Error> {
    let divide = |a: &mut BigInt| {
        let (quotient, rest) = divrem(engine, a, factor)?;
        Ok::<_, Error>((rest.sign() == Sign::NoSign).then(|| *a = quotient).is_some())
    };
    if !divide(a)? {
        return Ok(0);
    }
    let squares = remove(engine, a, &mul(engine, factor, factor)?)?;
    Ok(1 + 2 * squares + i64::from(divide(a)?))
}

/// A fraction times some powers, if all that it divides by is a unit.
fn residue(
    ring: &Modular,
    fraction: [&num_bigint::BigUint; 2],
    powers: [(u64, i64); 2],
) -> Option<u64> {
    let [mut above, mut below] = fraction.map(|number| match ring.modulus() {
        0 => number.iter_u64_digits().next().unwrap_or(0),
        modulus => remainder(number.iter_u64_digits(), modulus),
    });
    for (base, count) in powers {
        let side = if count < 0 { &mut below } else { &mut above };
        *side = ring.mul(*side, ring.pow(ring.integer(base), count.unsigned_abs()));
    }
    Some(ring.mul(above, ring.inv(below)?))
}

/// The double nearest to a / b, for positive a and b.
fn nearest_double(engine: &DigitEngine, a: &BigInt, b: &BigInt) -> Result<f64, Error> {
    // The quotient gets 55 or 56 bits, or two more than a subnormal number has.
    let unit = (a.bits() as i64 - b.bits() as i64 - 55).max(-1076);
    let [a, b] = [(a, -unit), (b, unit)].map(|(side, up)| shifted(copy(side)?, up.max(0) as u64));
    let (quotient, rest) = divrem(engine, &a?, &b?)?;
    let extra = quotient.bits().saturating_sub(53).max(2);
    let sticky = quotient.to_u64().unwrap_or(0) | u64::from(rest.bits() > 0);
    let (kept, dropped) = sticky.div_rem(&(1 << extra));
    let up = dropped + kept % 2 > 1 << (extra - 1);
    // The leading bit, and any carry out of it, add to the exponent's field.
    let field = (unit + extra as i64 + 1074).min(2046) as u64;
    Ok(f64::from_bits(((field << 52) + kept + u64::from(up)).min(f64::INFINITY.to_bits())))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn real(text: &str) -> Real {
        text.parse().unwrap()
    }

    #[test]
    fn doubles_are_those_of_the_standard_library() {
        let mut rng = fastrand::Rng::with_seed(2);
        let drawn =
            (0..5000).map(|_| format!("{}e{}", rng.i128(..) >> rng.u32(..127), rng.i32(-370..320)));
        let edges = "9007199254740993 9007199254740995 9007199254740993.0000000000000000000001 \
            2.4703282292062327e-324 2.4703282292062328e-324 1.7976931348623158e308 \
            1.7976931348623159e308 2.2250738585072011e-308 1e-99999999999 -1e99999999999";
        for text in drawn.chain(edges.split(' ').map(str::to_owned)) {
            assert_eq!(real(&text).to_f64().unwrap(), text.parse::<f64>().unwrap(), "{text}");
        }
        assert_eq!(real("-1/3").to_f64(), Ok(-1.0 / 3.0));
    }

    #[test]
    fn a_residue_needs_only_the_reduced_denominator_to_be_a_unit() {
        let modulo =
            |text, modulus| real(text).to_residue(&Modular::new(modulus).unwrap()).unwrap();
        assert_eq!(modulo("-1/3", 7), Some(2));
        assert_eq!(modulo("1e-6000000000", 7), Some(1));
        assert_eq!(modulo("21/9", 9), None);
        assert_eq!(modulo("63/9", 9), Some(7));
        assert_eq!(modulo("700000e-5", 10), Some(7));
        assert_eq!(modulo("1e6000000000/8", 4), Some(0));
        assert_eq!(modulo("0.5", 25), Some(13));
        assert_eq!(modulo("0.5", 4), None);
    }

    #[test]
    fn integers_and_exponents_are_exact_or_refused() {
        let integers =
            ["2.50e1", "1/2", "1e-99999999999"].map(|text| real(text).to_integer().unwrap());
        assert_eq!(integers, [Some(25.into()), None, None]);
        assert!(matches!(real("1e99999999999999").to_ratio(), Err(Error::OutOfMemory { .. })));
        let shown =
            |text| Exponent::try_from(&real(text)).map(|exponent| exponent.to_string()).ok();
        for (text, exponent) in [("2/6", "1/3"), ("-4.0", "-4"), ("0.1", "1/10"), ("1e20", "1e20")]
        {
            assert_eq!(shown(text).unwrap(), exponent);
        }
        assert_eq!(["1e-30", "1e23", "1e99999999999"].map(shown), [None, None, None]);
        let third = Exponent::from(Ratio::new(1, 3));
        assert_eq!([0, 2, 6].map(|zeros| third.times(zeros)), [Some(0), None, Some(2)]);
    }
}
