//! Products, reciprocals and square roots of constants: series of at most one term.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::Error;
use crate::ball::import::integer_of;
use crate::ball::number::{Ball, Reals, UNDECIDED};
use crate::ball::precision::Precision;
use crate::ball::series::{Series, View};
use crate::integer::arithmetic::sqrtrem;

impl Precision<'_> {
    /// The product of two constants.
    pub fn times(self, a: &Series, b: &Series) -> Result<Series, Error> {
        self.mul(a.view(), b.view(), 0..1)
    }

    /// The quotient of two constants.
    pub fn over(self, a: View<'_>, b: View<'_>) -> Result<Series, Error> {
        self.mul(a, self.reciprocal(b)?.view(), 0..1)
    }

    /// The square of the constant term's absolute value.
    pub fn norm(self, z: View<'_>) -> Result<Series, Error> {
        let pairs = z.get(0).map(|part| [part, part]);
        Series::constant(self.calculator().dot(pairs.into_iter()))
    }

    /// 1 over the constant term.
    pub fn reciprocal(self, z: View<'_>) -> Result<Series, Error> {
        let [x, y] = z.get(0);
        if !y.is_zero() {
            let mut conjugate = z.head(1).to_series()?;
            conjugate.im.negate();
            return self.over(conjugate.view(), self.norm(z)?.view());
        }
        if x.may_be_zero() {
            return Err(UNDECIDED);
        }
        let error = x.radius / x.midpoint_lower() / x.lower();
        if x.limbs.len() == 1 {
            return Series::constant(
                self.calculator().quotient(Ball::ONE, x.midpoint()).widened(error),
            );
        }
        let inverse = self.ratio(&BigInt::from(if x.negative { -1 } else { 1 }), &integer_of(x))?;
        Series::constant(inverse.get(0).scaled(-x.unit()).widened(error))
    }

    /// The square root of a real number that should be positive.
    pub fn real_root(self, x: Ball<'_>) -> Result<Series, Error> {
        if x.may_be_zero() || x.negative {
            return Err(UNDECIDED);
        }
        let shift = (2 * self.bits + 2).saturating_sub(64 * x.limbs.len()) as i64;
        let shift = shift + (x.unit() - shift).rem_euclid(2);
        let (root, rest) = sqrtrem(&self.engines.digits, &(integer_of(x) << shift))?;
        let root = self.floor(&root, (x.unit() - shift) / 2, rest.is_zero())?;
        // The roots of x and m differ by |x - m| over their sum.
        Series::constant(root.get(0).widened(x.radius / root.get(0).midpoint_lower()))
    }

    /// The principal square root of the constant term.
    pub fn constant_root(self, z: View<'_>) -> Result<Series, Error> {
        let [x, y] = z.get(0);
        if y.is_zero() {
            return if x.negative { Ok(self.real_root(-x)?.times_i()) } else { self.real_root(x) };
        }
        let is_left = x.negative && !x.may_be_zero();
        if y.may_be_zero() && (is_left || x.may_be_zero()) {
            return Err(UNDECIDED);
        }
        // The larger part comes from a sum that does not cancel, and the parts' product is y / 2.
        let size = self.real_root(self.norm(z)?.re.get(0))?;
        let mut calculator = self.calculator();
        let sum = calculator.sum(size.re.get(0), if is_left { -x } else { x });
        let larger = self.real_root(sum.scaled(-1))?;
        let half = Reals::single(y.scaled(-1))?;
        let smaller = self.over(View::real(half.span()), larger.view())?;
        if !is_left {
            return Ok(Series::new(larger.re, smaller.re));
        }
        let root = Series::new(smaller.re, larger.re);
        Ok(if y.negative { root.negated() } else { root })
    }
}
