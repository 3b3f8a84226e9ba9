//! A weighted sum of enclosures.

use super::arithmetic::Arithmetic;
use super::enclosure::{Enclosure, NEAR_UNDERFLOW, TINY, TOP, modulus};
use super::floor::Floor;
use crate::call::coefficient::zeros;
use crate::float::number::simd::vectorized;
use crate::float::number::{ROUNDING, Scalar, Scale, exponent_of};
use crate::float::signs;
use crate::float::stop::Step;

impl<C: Scalar> Arithmetic<'_, C> {
    /// The sum of each weight times its enclosure, modulo x^`n`.
    pub(super) fn sum<'a>(
        self,
        summands: impl Iterator<Item = (C, &'a Enclosure<C>)> + Clone,
        n: usize,
    ) -> Step<Enclosure<C>> {
        let summands = summands.filter(|(weight, part)| *weight != C::default() && !part.is_zero());
        let signs =
            summands.clone().map(|(weight, part)| Some(signs::shared(&[weight])? * part.sign?));
        let sign = signs.reduce(|a, b| a.filter(|_| a == b)).unwrap_or(Some(1.0));
        let floors = summands.clone().filter(|(_, part)| part.floor != Floor::ZERO);
        let floor = floors.fold(Floor::ZERO, |sum, (weight, part)| {
            sum + Floor::new(modulus(weight), 0) * part.floor
        });

        let stored: Vec<_> =
            summands.filter(|(_, part)| !part.terms.is_empty() && part.offset < n).collect();
        let exponents =
            stored.iter().map(|(weight, part)| exponent_of(weight.magnitude()) + part.exponent);
        let exponent = exponents.max().unwrap_or(0) - TOP;
        let end =
            stored.iter().map(|(_, part)| part.offset + part.terms.len()).max().unwrap_or(0).min(n);
        let offset = stored.iter().map(|(_, part)| part.offset).min().unwrap_or(0);
        let is_relative = sign.is_some() && stored.iter().all(|(_, part)| part.errors.is_empty());
        let plane = |is_used: bool| zeros(if is_used { end - offset } else { 0 });
        let errors = plane(self.bounded && !is_relative)?;
        let mut sum = Enclosure {
            offset,
            exponent,
            sign,
            floor,
            terms: plane(true)?,
            errors,
            ..Enclosure::default()
        };

        let rounding = ROUNDING * (stored.len() + C::PARTS) as f64;
        for (weight, part) in stored {
            self.engine.poll_before(part.terms.len())?;
            let scaled = Scale::new(part.exponent - exponent).apply(weight);
            if modulus(scaled) < TINY {
                sum.floor = sum.floor + Floor::new(modulus(weight), 0) * part.mass();
                continue;
            }
            if modulus(scaled) * part.smallest < NEAR_UNDERFLOW {
                sum.floor = sum.floor + Floor::new(TINY, exponent);
            }
            add_to(&mut sum, scaled, part, part.relative + rounding);
            sum.relative =
                if is_relative { sum.relative.max(part.relative + rounding) } else { 0.0 };
        }
        Ok(sum.normalized(self.negligible))
    }
}

/// Adds to each plane that `sum` has. The enclosure's terms have this `relative` error, with the addition's.
fn add_to<C: Scalar>(sum: &mut Enclosure<C>, weight: C, part: &Enclosure<C>, relative: f64) {
    let (first, size) = (part.offset - sum.offset, modulus(weight));
    let [terms, errors] =
        [&mut sum.terms, &mut sum.errors].map(|plane| plane.get_mut(first..).unwrap_or_default());
    vectorized!({
        terms.iter_mut().zip(&part.terms).for_each(|(sum, &term)| *sum = *sum + weight * term);
        let pairs = errors.iter_mut().zip(&part.terms);
        if part.errors.is_empty() {
            pairs.for_each(|(total, &term)| {
                *total = *total + (size * relative * modulus(term)).into()
            });
        } else {
            for ((total, &term), &error) in pairs.zip(&part.errors) {
                *total = *total + (error + (relative * modulus(term)).into()) * size;
            }
        }
    });
}
