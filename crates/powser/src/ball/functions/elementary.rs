//! The exponential, logarithm and circular functions of a constant term, on principal branches.
//!
//! Each reduces its argument by halvings or roots, sums a Taylor series with a bound on the rest,
//! and undoes the reduction. That is done for the midpoint, and the radius is added at the end.

use crate::Error;
use crate::arithmetic::Circular;
use crate::ball::number::{Ball, MAX_EXPONENT, Magnitude, Reals, UNDECIDED};
use crate::ball::precision::Precision;
use crate::ball::series::{Series, View};

/// An angle is below 2 to this power, about 10^4900. It takes as many squarings.
const MAX_ANGLE_BITS: i64 = 1 << 14;

/// At least the absolute value of a constant.
fn size(z: &Series) -> Magnitude {
    z.re.get(0).upper() + z.im.get(0).upper()
}

/// The constant with this error added to each part, or only to the real one.
fn widened(z: &Series, error: Magnitude, is_real: bool) -> Result<Series, Error> {
    let [x, y] = z.view().get(0);
    let y = if is_real { y } else { y.widened(error) };
    Ok(Series::new(Reals::single(x.widened(error))?, Reals::single(y)?))
}

impl Precision<'_> {
    /// An argument is reduced below 2 to minus this, which balances the steps against the terms.
    fn reduction(self) -> i64 {
        self.bits.isqrt() as i64 / 2 + 2
    }

    pub fn constant_exp(self, z: View<'_>) -> Result<Series, Error> {
        let [x, y] = z.get(0);
        if x.is_zero() && y.is_zero() {
            return Series::one();
        }
        if x.lower() >= Magnitude::new(MAX_EXPONENT as f64, 0) {
            let tiny = Magnitude::power_of_two(-MAX_EXPONENT);
            let underflow = widened(&Series::default(), tiny, y.is_zero());
            return if x.negative { underflow } else { Err(Error::Overflow { index: 0 }) };
        }
        let radius = x.radius + y.radius;
        if radius > Magnitude::power_of_two(0) || y.exponent > MAX_ANGLE_BITS {
            return Err(UNDECIDED);
        }
        let halvings = (x.exponent.max(y.exponent) + self.reduction()).max(0);
        // A squaring loses one bit, and half a bit more if it turns the rectangle around a ball.
        let fine = self.more(2 * halvings as usize + 16);
        let small = fine.map(z.head(1), |_, _, ball| ball.midpoint().scaled(-halvings))?;
        // The imaginary part of the sum is about that of the argument, which may be tiny.
        let least =
            if y.limbs.is_empty() { 0 } else { (x.exponent.max(y.exponent) - halvings).min(0) };
        let negligible = Magnitude::power_of_two(least - fine.bits as i64);
        let (mut sum, mut term) = (Series::one()?, small.clone());
        for k in 2.. {
            if size(&term) <= negligible {
                break;
            }
            sum = fine.add(sum.view(), term.view())?;
            term = fine.over_index(fine.times(&term, &small)?.view(), k)?;
        }
        // The rest is at most a geometric series of ratio 1/2.
        let mut power = widened(&sum, size(&term).scaled(1), y.limbs.is_empty())?;
        for _ in 0..halvings {
            power = fine.times(&power, &power)?;
        }
        // Within 1 of 0, |exp(d) - 1| <= 2 |d|.
        widened(&power, (size(&power) * radius).scaled(1), y.is_zero())
    }

    /// z + z^3 / 3 + z^5 / 5 + ..., or that with alternating signs, for a real |z| <= 1/2.
    fn odd_series(self, z: &Series, alternate: bool) -> Result<Series, Error> {
        let square = self.times(z, z)?;
        let ratio = if alternate { square.negated() } else { square };
        let negligible =
            size(z).scaled(-(self.bits as i64)).max(Magnitude::power_of_two(-MAX_EXPONENT / 2));
        let (mut sum, mut power) = (z.clone(), self.times(z, &ratio)?);
        for k in (3..).step_by(2) {
            if size(&power) <= negligible {
                break;
            }
            sum = self.add(sum.view(), self.over_index(power.view(), k)?.view())?;
            power = self.times(&power, &ratio)?;
        }
        widened(&sum, size(&power), true)
    }

    /// The precision for a reduction by square roots, which may cancel or lose a bit in each step.
    fn for_roots(self) -> Self {
        self.more(2 * self.reduction() as usize + 96)
    }

    fn real_log(self, x: Ball<'_>) -> Result<Series, Error> {
        if x.may_be_zero() || x.negative {
            return Err(UNDECIDED);
        }
        let (fine, one) = (self.for_roots(), Series::one()?);
        let (mut y, mut roots) = (Series::constant(x.midpoint())?, 0);
        let mut excess = fine.sub(y.view(), one.view())?;
        while excess.re.get(0).exponent > -self.reduction() {
            (y, roots) = (fine.real_root(y.re.get(0))?, roots + 1);
            excess = fine.sub(y.view(), one.view())?;
        }
        // log y = 2 atanh((y - 1) / (y + 1)).
        let z = fine.over(excess.view(), fine.add(y.view(), one.view())?.view())?;
        let log = fine.scaled(fine.odd_series(&z, false)?.view(), roots + 1)?;
        widened(&log, x.radius / x.lower(), true)
    }

    fn real_atan(self, x: Ball<'_>) -> Result<Series, Error> {
        let (fine, one) = (self.for_roots(), Series::one()?);
        let (mut y, mut halvings) = (Series::constant(x.midpoint())?, 0);
        while y.re.get(0).exponent > -self.reduction() {
            // The tangent of half the angle is y / (1 + sqrt(1 + y^2)).
            let secant =
                fine.real_root(fine.add(one.view(), fine.times(&y, &y)?.view())?.re.get(0))?;
            (y, halvings) =
                (fine.over(y.view(), fine.add(one.view(), secant.view())?.view())?, halvings + 1);
        }
        let angle = fine.scaled(fine.odd_series(&y, true)?.view(), halvings)?;
        let lower = x.lower().max(Magnitude::power_of_two(0));
        widened(&angle, x.radius / lower / lower, true)
    }

    /// The angle of the constant term, above -pi and up to pi.
    fn argument(self, z: View<'_>) -> Result<Series, Error> {
        let [x, y] = z.get(0);
        let quarter_turns = |twos: i64, negative: bool| -> Result<Series, Error> {
            let angle = self.scaled(self.real_atan(Ball::ONE)?.view(), twos + 1)?;
            Ok(if negative { angle.negated() } else { angle })
        };
        let atan = |a, b| self.real_atan(self.over(View::real(a), View::real(b))?.re.get(0));
        if !x.may_be_zero() && !x.negative {
            atan(z.im, z.re)
        } else if y.is_zero() && !x.may_be_zero() {
            quarter_turns(1, false)
        } else {
            self.sub(quarter_turns(0, y.negative)?.view(), atan(z.re, z.im)?.view())
        }
    }

    pub fn constant_log(self, z: View<'_>) -> Result<Series, Error> {
        let [x, y] = z.get(0);
        let real = if y.is_zero() {
            self.real_log(Ball { negative: false, ..x })?
        } else {
            self.scaled(self.real_log(self.norm(z)?.re.get(0))?.view(), -1)?
        };
        Ok(Series::new(real.re, self.argument(z)?.re))
    }

    pub fn circular(self, function: Circular, z: View<'_>) -> Result<Series, Error> {
        let (z, one) = (z.head(1), Series::one()?);
        let turned = z.to_series()?.times_i();
        if z.is_real() {
            return Ok(match function {
                Circular::Sin => {
                    Series::new(self.constant_exp(turned.view())?.im, Reals::default())
                }
                Circular::Cos => {
                    Series::new(self.constant_exp(turned.view())?.re, Reals::default())
                }
                Circular::Atan => self.real_atan(z.re.get(0))?,
            });
        }
        let opposite = turned.clone().negated();
        let [up, down] = [turned, opposite].map(|w| match function {
            Circular::Sin | Circular::Cos => self.constant_exp(w.view()),
            Circular::Atan => self.constant_log(self.add(one.view(), w.view())?.view()),
        });
        let twice = match function {
            Circular::Cos => self.add(up?.view(), down?.view())?,
            Circular::Sin | Circular::Atan => self.sub(down?.view(), up?.view())?.times_i(),
        };
        self.scaled(twice.view(), -1)
    }
}
