//! A weighted sum of balls.

use super::arithmetic::Arithmetic;
use super::ball::{Ball, NEAR_UNDERFLOW, TINY, TOP, modulus};
use super::floor::Floor;
use crate::call::coefficient::zeros;
use crate::error::Error;
use crate::float::number::simd::vectorized;
use crate::float::number::{ROUNDING, Scalar, Scale, Wide, exponent_of};
use crate::float::signs;
use crate::float::slow::DIRECT_NOISE;

impl<C: Scalar> Arithmetic<'_, C> {
    /// The sum of each weight times its ball, modulo x^`n`.
    pub(super) fn sum<'a>(
        self,
        summands: impl Iterator<Item = (C, &'a Ball<C>)> + Clone,
        n: usize,
    ) -> Result<Ball<C>, Error> {
        let summands = summands.filter(|(weight, ball)| *weight != C::default() && !ball.is_zero());
        let signs =
            summands.clone().map(|(weight, ball)| Some(signs::shared(&[weight])? * ball.sign?));
        let sign = signs.reduce(|a, b| a.filter(|_| a == b)).unwrap_or(Some(1.0));
        let floors = summands.clone().filter(|(_, ball)| ball.floor != Floor::ZERO);
        let floor = floors.fold(Floor::ZERO, |sum, (weight, ball)| {
            sum + Floor::new(modulus(weight), 0) * ball.floor
        });

        let stored: Vec<_> =
            summands.filter(|(_, ball)| !ball.hi.is_empty() && ball.offset < n).collect();
        let exponents =
            stored.iter().map(|(weight, ball)| exponent_of(weight.magnitude()) + ball.exponent);
        let exponent = exponents.max().unwrap_or(0) - TOP;
        let end =
            stored.iter().map(|(_, ball)| ball.offset + ball.hi.len()).max().unwrap_or(0).min(n);
        let offset = stored.iter().map(|(_, ball)| ball.offset).min().unwrap_or(0);
        let is_relative = sign.is_some() && stored.iter().all(|(_, ball)| ball.errors.is_empty());
        let plane = |is_used: bool| zeros(if is_used { end - offset } else { 0 });
        let (lo, errors) = (plane(self.is_extended())?, plane(self.bounded && !is_relative)?);
        let mut sum =
            Ball { offset, exponent, sign, floor, hi: plane(true)?, lo, errors, ..Ball::default() };

        let unit = if self.is_extended() { DIRECT_NOISE[1] } else { ROUNDING };
        let rounding = unit * (stored.len() + C::PARTS) as f64;
        for (weight, ball) in stored {
            self.engine.poll_before(ball.hi.len())?;
            let scaled = Scale::new(ball.exponent - exponent).apply(weight);
            if modulus(scaled) < TINY {
                sum.floor = sum.floor + Floor::new(modulus(weight), 0) * ball.mass();
                continue;
            }
            if modulus(scaled) * ball.smallest < NEAR_UNDERFLOW {
                sum.floor = sum.floor + Floor::new(TINY, exponent);
            }
            add_to(&mut sum, scaled, ball, ball.relative + rounding);
            sum.relative =
                if is_relative { sum.relative.max(ball.relative + rounding) } else { 0.0 };
        }
        Ok(sum.normalized(self.negligible))
    }
}

/// Adds to each plane that `sum` has. The ball's terms have this `relative` error, with the addition's.
fn add_to<C: Scalar>(sum: &mut Ball<C>, weight: C, ball: &Ball<C>, relative: f64) {
    let (first, size) = (ball.offset - sum.offset, modulus(weight));
    let [hi, lo, errors] = [&mut sum.hi, &mut sum.lo, &mut sum.errors]
        .map(|plane| plane.get_mut(first..).unwrap_or_default());
    vectorized!({
        if lo.is_empty() {
            hi.iter_mut().zip(&ball.hi).for_each(|(hi, &term)| *hi = *hi + weight * term);
        } else {
            lo.iter_mut().zip(&ball.lo).for_each(|(lo, &term)| *lo = *lo + weight * term);
            for ((hi, lo), &term) in hi.iter_mut().zip(lo).zip(&ball.hi) {
                let (product, error) = weight.exact_product(term);
                let total = Wide { hi: *hi, lo: *lo } + Wide { hi: product, lo: error };
                Wide { hi: *hi, lo: *lo } = total.normalized();
            }
        }
        let pairs = errors.iter_mut().zip(&ball.hi);
        if ball.errors.is_empty() {
            pairs.for_each(|(total, &term)| {
                *total = *total + (size * relative * modulus(term)).into()
            });
        } else {
            for ((total, &term), &error) in pairs.zip(&ball.errors) {
                *total = *total + (error + (relative * modulus(term)).into()) * size;
            }
        }
    });
}
