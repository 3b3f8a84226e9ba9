//! From exact input to balls, and between balls and `BigInt`s.

use algos::integer::digits::integer_of_limbs;
use num_bigint::{BigInt, Sign};
use num_traits::{One, ToPrimitive, Zero};

use super::number::{Ball, MAX_EXPONENT, Magnitude, Reals, Word};
use super::precision::Precision;
use super::series::Series;
use crate::Error;
use crate::call::number::{Real, Terms};
use crate::integer::arithmetic::{divrem, mul, pow};

/// The size of a ball's midpoint, in units of 2^[`unit`](Ball::unit).
pub(super) fn integer_of(ball: Ball<'_>) -> BigInt {
    integer_of_limbs(Sign::Plus, ball.limbs)
}

impl Precision<'_> {
    fn of_words(self, words: impl ExactSizeIterator<Item = Word>) -> Result<Reals, Error> {
        let mut terms = self.reals(words.len(), 64)?;
        words.into_iter().try_for_each(|word| terms.push(word.ball()))?;
        Ok(terms)
    }

    /// The balls for an exact polynomial, which starts work on `n` terms.
    pub fn import(self, terms: Terms<'_>, n: usize) -> Result<Series, Error> {
        Ok(match terms {
            Terms::Reals(f) => {
                Series::new(self.of_words(f.iter().map(|&x| x.into()))?, Reals::default())
            }
            Terms::Integers(f) => {
                Series::new(self.of_words(f.iter().map(|&x| x.into()))?, Reals::default())
            }
            Terms::Complexes(f) => Series::new(
                self.of_words(f.iter().map(|z| z.re.into()))?,
                self.of_words(f.iter().map(|z| z.im.into()))?,
            ),
            Terms::Numbers(f) => Series::new(
                self.import_reals(f.iter().map(|z| &z.re), n)?,
                self.import_reals(f.iter().map(|z| &z.im), n)?,
            ),
        })
    }

    pub fn import_reals<'r>(
        self,
        reals: impl DoubleEndedIterator<Item = &'r Real> + ExactSizeIterator + Clone,
        n: usize,
    ) -> Result<Reals, Error> {
        let len = reals.clone().rposition(|real| !real.is_zero()).map_or(0, |last| last + 1);
        // A step's own input needs the bits that the step loses.
        let n = n.max(2 * len);
        let mut terms = self.reals(len, self.for_first(len / 2, n).bits.min(1 << 12))?;
        let (mut precision, mut calculator, mut limbs) = (self, self.calculator(), Vec::new());
        for (k, real) in reals.take(len).enumerate() {
            if k == 0 || k.is_power_of_two() {
                precision = self.for_first(k + 1, n);
                calculator.bits = precision.bits;
            }
            self.engines.poll(precision.bits / 8)?;
            let negative = real.numerator.sign() == Sign::Minus;
            if real.tens == 0 && real.denominator.is_one() {
                limbs.clear();
                limbs.extend(real.numerator.iter_u64_digits());
                terms.push(
                    calculator
                        .round((negative, &limbs, clamped(real.twos.into())), Magnitude::ZERO),
                )?;
            } else if let Some([numerator, denominator]) = as_words(real) {
                let twos = clamped(i128::from(real.twos) + i128::from(real.tens));
                let words =
                    [Word::new(negative, numerator, twos), Word::new(false, denominator, 0)];
                terms.push(calculator.quotient(words[0].ball(), words[1].ball()))?;
            } else if real.is_zero() {
                terms.push(Ball::ZERO)?;
            } else {
                let (ball, twos) = precision.long_real(real)?;
                terms.push(ball.get(0).scaled(twos))?;
            }
        }
        Ok(terms)
    }

    /// Any number but 0, as a ball that is still to be multiplied by a power of two.
    fn long_real(self, real: &Real) -> Result<(Reals, i64), Error> {
        let (engine, fives) = (&self.engines.digits, real.tens.unsigned_abs());
        let (mut numerator, mut denominator) =
            (real.numerator.clone(), real.denominator.clone().into());
        // Past this, the power of five cannot cancel, so the number is not exact at this precision.
        let is_short = fives <= self.bits as u64 + real.numerator.bits() + real.denominator.bits();
        if is_short && fives > 0 {
            let side = if real.tens > 0 { &mut numerator } else { &mut denominator };
            *side = mul(engine, side, &pow(engine, &5.into(), fives)?)?;
        }
        let mut twos = i128::from(real.twos) + i128::from(real.tens);
        let mut ball = self.ratio(&numerator, &denominator)?;
        if !is_short {
            // The power's own exponent is set aside at each step, as it may be out of range.
            let five = Word::from(5);
            let mut calculator = self.more(2 * u64::BITS as usize).calculator();
            let base = if real.tens > 0 {
                five.ball()
            } else {
                calculator.quotient(Ball::ONE, five.ball())
            };
            let (base, mut power, mut own_twos) =
                (Reals::single(base)?, Reals::single(Ball::ONE)?, 0);
            for bit in (0..=fives.ilog2()).rev() {
                self.engines.poll(usize::MAX)?;
                let square = Reals::single(calculator.product(power.get(0), power.get(0)))?;
                let factor = if fives >> bit & 1 == 1 { base.get(0) } else { Ball::ONE };
                let next = calculator.product(square.get(0), factor);
                own_twos = 2 * own_twos + i128::from(next.exponent);
                power = Reals::single(next.scaled(-next.exponent))?;
            }
            ball = Reals::single(self.calculator().product(ball.get(0), power.get(0)))?;
            twos += own_twos;
        }
        Ok((ball, clamped(twos)))
    }

    /// The ball for a fraction with a positive denominator.
    pub fn ratio(self, numerator: &BigInt, denominator: &BigInt) -> Result<Reals, Error> {
        let shift = (self.bits as u64 + denominator.bits() + 1).saturating_sub(numerator.bits());
        let dividend = BigInt::from(numerator.magnitude() << shift);
        let (quotient, rest) = divrem(&self.engines.digits, &dividend, denominator)?;
        let quotient = if numerator.sign() == Sign::Minus { -quotient } else { quotient };
        self.floor(&quotient, -(shift as i64), rest.is_zero())
    }

    /// The ball for a number that is `integer` 2^`unit` exactly, or else to within a unit.
    pub fn floor(self, integer: &BigInt, unit: i64, is_exact: bool) -> Result<Reals, Error> {
        let radius = if is_exact { Magnitude::ZERO } else { Magnitude::power_of_two(unit) };
        let (sign, limbs) = integer.to_u64_digits();
        Reals::single(self.calculator().round((sign == Sign::Minus, &limbs, unit), radius))
    }
}

/// An exponent that is too far out of range to overflow. Its ball is refused, or joins the radius.
fn clamped(twos: i128) -> i64 {
    let limit = 2 * i128::from(MAX_EXPONENT);
    twos.clamp(-limit, limit) as i64
}

/// The numerator and denominator with the power of five, if each fits a word, as most input does.
#[inline]
fn as_words(real: &Real) -> Option<[u64; 2]> {
    let fives = 5u64.checked_pow(real.tens.unsigned_abs().try_into().ok()?)?;
    let [above, below] = if real.tens > 0 { [fives, 1] } else { [1, fives] };
    let numerator = real.numerator.magnitude().to_u64()?.checked_mul(above)?;
    Some([numerator, real.denominator.to_u64()?.checked_mul(below)?])
}
