//! Sums, products and rounding of single balls, with no allocation for each.

use super::ball::Ball;
use super::limbs::{add_shifted, bit_len, divide, multiply, take_sign, take_top, trailing_zeros};
use super::magnitude::{Magnitude, Tally};

/// A sum has room for 2^32 terms and a sign above its largest term, and keeps as many bits below
/// the precision, so that what its terms lose adds up to about one rounding.
const SPARE_BITS: i64 = 33;

/// Room for one result, which lasts until the next.
#[derive(Debug, Default)]
pub struct Calculator {
    /// The most bits in a result's midpoint.
    pub bits: usize,
    result: Vec<u64>,
    sum: Vec<u64>,
    product: Vec<u64>,
}

/// The first `len` limbs of a buffer that only grows.
#[inline]
fn room(buffer: &mut Vec<u64>, len: usize) -> &mut [u64] {
    if buffer.len() < len {
        buffer.resize(len, 0);
    }
    &mut buffer[..len]
}

/// Cuts `integer` 2^`unit` to `bits` bits, and adds what is cut off to the radius.
#[inline(always)]
fn round<'r>(
    (result, bits): (&'r mut Vec<u64>, usize),
    (negative, integer, unit): (bool, &[u64], i64),
    mut radius: Magnitude,
) -> Ball<'r> {
    let len = bit_len(integer);
    if len == 0 {
        return Ball::around_zero(radius);
    }
    let (exponent, significant) = (unit + len as i64, len - trailing_zeros(integer));
    let limbs = room(result, significant.min(bits).div_ceil(64));
    take_top(&integer[..len.div_ceil(64)], limbs);
    if significant > bits {
        limbs[0] &= u64::MAX << (64 * limbs.len() - bits);
        radius += Magnitude::power_of_two(exponent - bits as i64);
    }
    Ball { limbs, exponent, negative, radius }
}

impl Calculator {
    pub fn new(bits: usize) -> Self {
        Self { bits, ..Self::default() }
    }

    /// The ball around `integer` 2^`unit`, or around minus that.
    #[inline(always)]
    pub fn round(&mut self, value: (bool, &[u64], i64), radius: Magnitude) -> Ball<'_> {
        round((&mut self.result, self.bits), value, radius)
    }

    #[inline]
    pub fn product(&mut self, a: Ball<'_>, b: Ball<'_>) -> Ball<'_> {
        let mut radius = Tally::EMPTY;
        a.add_product_radius(b, &mut radius);
        let radius = radius.total();
        if a.limbs.is_empty() || b.limbs.is_empty() {
            return Ball::around_zero(radius);
        }
        let product = room(&mut self.product, a.limbs.len() + b.limbs.len());
        multiply(a.limbs, b.limbs, product);
        let value = (a.negative != b.negative, &*product, a.unit() + b.unit());
        round((&mut self.result, self.bits), value, radius)
    }

    #[inline]
    pub fn sum<'r>(&'r mut self, a: Ball<'r>, b: Ball<'r>) -> Ball<'r> {
        if a.limbs.is_empty() || b.limbs.is_empty() {
            return if b.limbs.is_empty() { a.widened(b.radius) } else { b.widened(a.radius) };
        }
        let (unit, len) = self.frame(a.exponent.max(b.exponent), a.unit().min(b.unit()));
        let (sum, mut radius) = (room(&mut self.sum, len), a.radius + b.radius);
        sum.fill(0);
        for term in [a, b] {
            add_shifted(sum, term.limbs, term.unit() - unit, term.negative);
            if term.lowest_bit() < unit {
                radius += Magnitude::power_of_two(unit);
            }
        }
        round((&mut self.result, self.bits), (take_sign(sum), sum, unit), radius)
    }

    /// The unit and the limbs of a sum whose terms are below 2^`top`, and multiples of 2^`bottom`.
    #[inline]
    fn frame(&self, top: i64, bottom: i64) -> (i64, usize) {
        let unit = bottom.max(top - self.bits as i64 - SPARE_BITS);
        (unit, ((top - unit + SPARE_BITS) as usize).div_ceil(64))
    }

    /// The sum of the products, rounded once.
    #[inline]
    pub fn dot<'a>(&mut self, pairs: impl Iterator<Item = [Ball<'a>; 2]> + Clone) -> Ball<'_> {
        let (mut top, mut bottom, mut radius) = (i64::MIN, i64::MAX, Tally::EMPTY);
        let has_midpoint = |[a, b]: &[Ball<'_>; 2]| !a.limbs.is_empty() && !b.limbs.is_empty();
        pairs.clone().for_each(|[a, b]| {
            a.add_product_radius(b, &mut radius);
            if has_midpoint(&[a, b]) {
                (top, bottom) = (top.max(a.exponent + b.exponent), bottom.min(a.unit() + b.unit()));
            }
        });
        let mut radius = radius.total();
        if top < bottom {
            return Ball::around_zero(radius);
        }
        let (unit, len) = self.frame(top, bottom);
        let (sum, mut cut_terms) = (room(&mut self.sum, len), 0_i64);
        sum.fill(0);
        pairs.filter(has_midpoint).for_each(|[a, b]| {
            cut_terms += i64::from(a.lowest_bit() + b.lowest_bit() < unit);
            if a.exponent + b.exponent > unit {
                let product = room(&mut self.product, a.limbs.len() + b.limbs.len());
                multiply(a.limbs, b.limbs, product);
                add_shifted(sum, product, a.unit() + b.unit() - unit, a.negative != b.negative);
            }
        });
        radius += Magnitude::new(cut_terms as f64, unit);
        round((&mut self.result, self.bits), (take_sign(sum), sum, unit), radius)
    }

    /// a / `divisor`, for an exact divisor of one limb. It is exact if the quotient fits.
    #[inline]
    pub fn quotient(&mut self, a: Ball<'_>, divisor: Ball<'_>) -> Ball<'_> {
        debug_assert!(divisor.is_exact() && divisor.limbs.len() == 1);
        let mut radius = if a.is_exact() { a.radius } else { a.radius / divisor.midpoint_lower() };
        if a.limbs.is_empty() {
            return Ball::around_zero(radius);
        }
        // The division takes away at most 64 bits.
        let quotient = room(&mut self.product, a.limbs.len().max(self.bits.div_ceil(64) + 1));
        let (added, own) = quotient.split_at_mut(quotient.len() - a.limbs.len());
        let unit = a.unit() - 64 * added.len() as i64 - divisor.unit();
        let rest = divide(a.limbs, divisor.limbs[0], own, added);
        if rest != 0 {
            radius += Magnitude::power_of_two(unit);
        }
        let value = (a.negative != divisor.negative, &*quotient, unit);
        round((&mut self.result, self.bits), value, radius)
    }
}
