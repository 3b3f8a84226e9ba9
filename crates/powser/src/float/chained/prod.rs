//! The product of many factors, by a tree that is balanced in their lengths, and a natural power.

use super::arithmetic::Arithmetic;
use super::enclosure::{Enclosure, modulus};
use crate::float::number::simd::vectorized;
use crate::float::number::{ROUNDING, Scalar, two_to};
use crate::float::stop::Step;
use crate::float::sums::LEAF;

/// Short factors are multiplied as plain doubles while their terms stay between 1 over this and this.
const LEAF_RANGE: f64 = two_to(900);

/// What one pass over the factors tells.
#[derive(Clone, Copy)]
pub(super) struct Survey {
    /// That of all the terms of the product, if each factor has only one.
    pub sign: Option<f64>,
    /// The base 2 logarithm of a bound on the product of any of their 1-norms.
    gain: f64,
    /// Their lengths, added up.
    weight: usize,
}

impl Survey {
    pub(super) fn of<C: Scalar>(factors: &[&[C]]) -> Self {
        let (mut survey, mut norms) = (Self { sign: Some(1.0), gain: 0.0, weight: 0 }, 1.0);
        for factor in factors {
            let (mut norm, mut positive, mut negative) = (0.0, true, true);
            for &term in *factor {
                let z = term.to_complex();
                norm += modulus(term);
                positive &= z.re >= 0.0 && z.im == 0.0;
                negative &= z.re <= 0.0 && z.im == 0.0;
            }
            let sign = if positive { Some(1.0) } else { negative.then_some(-1.0) };
            survey.sign = survey.sign.zip(sign).map(|(a, b)| a * b);
            survey.weight += factor.len();
            // Logarithms are dear, so most wait until the product is large.
            if norm.max(norms) > two_to(500) {
                survey.gain += f64::log2(std::mem::replace(&mut norms, 1.0));
            }
            norms *= f64::max(norm, 1.0);
        }
        Self { gain: survey.gain + norms.log2(), ..survey }
    }
}

/// The product modulo x^`n`. There is a factor, and none is empty.
pub(super) fn prod<C: Scalar>(
    arithmetic: Arithmetic<'_, C>,
    factors: &[&[C]],
    n: usize,
) -> Step<Enclosure<C>> {
    let survey = Survey::of(factors);
    let arithmetic = arithmetic.with_gain(survey.gain);
    let bits = factors.len().next_power_of_two().ilog2();
    let mut tree =
        Tree { arithmetic, n, whole: survey.weight * (bits as usize + 1), parts: Vec::new() };
    if survey.sign.is_some() {
        let mut rest = factors;
        while let Some(first) = rest.first() {
            let (part, count) = match leaf(rest)? {
                (_, 0 | 1) => (Enclosure::exact(first)?, 1),
                several => several,
            };
            let taken = rest.split_off(..count).unwrap_or_default();
            tree.push(part.normalized(arithmetic.negligible), taken.iter().map(|f| f.len()).sum())?;
        }
    } else {
        // Sorted roots have partial products that are huge next to the whole. Reversing the bits of
        // the indices spreads them evenly.
        let reversed = |i: usize| i.reverse_bits().checked_shr(usize::BITS - bits).unwrap_or(0);
        for factor in (0..1 << bits).filter_map(|i| factors.get(reversed(i))) {
            tree.push(arithmetic.exact(&factor[..factor.len().min(n)])?, factor.len())?;
        }
    }
    tree.finish()
}

/// f^`exponent` modulo x^`n`, by squaring. The exponent is positive.
pub(super) fn power<C: Scalar>(
    arithmetic: Arithmetic<'_, C>,
    f: &[C],
    exponent: u64,
    n: usize,
) -> Step<Enclosure<C>> {
    let arithmetic = arithmetic.with_gain(Survey::of(&[f]).gain * exponent as f64);
    let (base, mut power) = (arithmetic.exact(f)?, arithmetic.exact(f)?);
    for bit in (0..exponent.ilog2()).rev() {
        // An error in this power counts once for each time that it divides the whole.
        let share = (exponent >> bit) as f64 / exponent as f64 / f64::from(2 * exponent.ilog2());
        power = arithmetic.product(&power, &power, n, share)?;
        if exponent >> bit & 1 == 1 {
            power = arithmetic.product(&power, &base, n, share)?;
        }
    }
    Ok(power)
}

struct Tree<'e, C: Scalar> {
    arithmetic: Arithmetic<'e, C>,
    n: usize,
    /// About the weights of all the products, added up.
    whole: usize,
    /// The products so far and the lengths that went into each, from the heaviest down.
    parts: Vec<(Enclosure<C>, usize)>,
}

impl<C: Scalar> Tree<'_, C> {
    fn push(&mut self, part: Enclosure<C>, weight: usize) -> Step<()> {
        // Light parts are joined among themselves before they meet a heavy one.
        while matches!(&self.parts[..], [.., (_, lighter), _] if *lighter < weight) {
            self.join()?;
        }
        self.parts.push((part, weight));
        while matches!(&self.parts[..], [.., (_, earlier), (_, last)] if 2 * earlier < 3 * last) {
            self.join()?;
        }
        Ok(())
    }

    fn join(&mut self) -> Step<()> {
        if let (Some((b, b_weight)), Some((a, weight))) = (self.parts.pop(), self.parts.last_mut())
        {
            *weight += b_weight;
            *a = self.arithmetic.product(a, &b, self.n, *weight as f64 / self.whole as f64)?;
        }
        Ok(())
    }

    fn finish(mut self) -> Step<Enclosure<C>> {
        while self.parts.len() > 1 {
            self.join()?;
        }
        Ok(self.parts.swap_remove(0).0)
    }
}

/// The product of as many of the first factors as fit a leaf, and their number. Each has one sign.
fn leaf<C: Scalar>(factors: &[&[C]]) -> Step<(Enclosure<C>, usize)> {
    // The product follows zeros, so that every pass is over the same whole vectors.
    let mut padded = [C::default(); 2 * LEAF];
    padded[LEAF] = 1.0.into();
    let (mut count, mut len, mut roundings, mut least, mut most) = (0, 1, 0, 1.0, 1.0);
    vectorized!({
        for factor in factors.iter().take_while(|factor| factor.len() <= LEAF) {
            let sizes = factor.iter().map(|term| term.magnitude());
            least *= sizes.clone().filter(|&size| size > 0.0).fold(1.0, f64::min);
            most *= sizes.sum::<f64>().max(1.0);
            if len + factor.len() - 1 > LEAF || least * LEAF_RANGE < 1.0 || most > LEAF_RANGE {
                break;
            }
            let mut sums = [C::default(); LEAF];
            for (lag, &weight) in factor.iter().enumerate() {
                let window = &padded[LEAF - lag..][..LEAF];
                sums.iter_mut().zip(window).for_each(|(sum, &term)| *sum = *sum + weight * term);
            }
            padded[LEAF..].copy_from_slice(&sums);
            (count, len, roundings) = (count + 1, len + factor.len() - 1, roundings + factor.len());
        }
    });
    let relative = ROUNDING * roundings as f64;
    Ok((Enclosure { relative, ..Enclosure::exact(&padded[LEAF..][..len])? }, count))
}
