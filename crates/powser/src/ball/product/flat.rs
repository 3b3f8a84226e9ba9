//! A product in fixed point: each factor is rounded to integers, and those are multiplied exactly.
//!
//! First x becomes x / 2^slope, which levels terms that grow or decay geometrically.

use std::ops::Range;

use crate::Error;
use crate::ball::integers::{Integers, Size};
use crate::ball::number::limbs::shifted;
use crate::ball::number::{Ball, Magnitude, Reals, Span, Word};
use crate::ball::precision::Precision;
use crate::ball::stock::{Stocks, Stored};

/// The bits to which sizes are taken, so that 2^32 of them add up in a word.
const SIZE_BITS: i64 = 31;

/// A factor in fixed point. Its term k is about integer k times 2^(`unit` + slope k).
struct Fixed {
    integers: Integers,
    unit: i64,
    /// How far any term may be from its integer, in units.
    slack: Magnitude,
    /// The first term that is not exactly its integer, or `usize::MAX`.
    exact: usize,
    /// Before each index, the sum of the terms' sizes in 2^-`SIZE_BITS` of the largest possible.
    sizes: Stored<u64>,
}

/// An e with every number in the ball below 2^e.
#[inline]
fn ceiling(ball: Ball<'_>) -> i64 {
    if ball.is_exact() { ball.exponent } else { ball.exponent.max(ball.radius.exponent()) + 1 }
}

/// The exponents of the highest and lowest bits in any term, once term k is over 2^(`slope` k).
pub fn extent<'a>(terms: impl Iterator<Item = Ball<'a>>, slope: i64) -> Range<i64> {
    let (mut bottom, mut top) = (i64::MAX, i64::MIN);
    for (ball, k) in terms.zip(0..).filter(|(ball, _)| !ball.is_zero()) {
        top = top.max(ceiling(ball) - slope * k);
        bottom = bottom.min(ball.lowest_bit() - slope * k);
    }
    if top < bottom { 0..0 } else { bottom..top }
}

impl Fixed {
    fn new<'a>(
        stocks: &Stocks,
        terms: impl ExactSizeIterator<Item = Ball<'a>> + Clone,
        slope: i64,
        bits: usize,
    ) -> Result<Self, Error> {
        let Range { start: bottom, end: top } = extent(terms.clone(), slope);
        let (unit, len) = (bottom.max(top - bits as i64), terms.len());
        let mut integers = Integers::zeros(stocks, len, (top - unit) as usize)?;
        let (mut sizes, mut total) = (stocks.words.filled(len + 1, 0)?, 0);
        let (mut widest, mut exact) = (Magnitude::ZERO, usize::MAX);
        for (k, (ball, row)) in terms.zip(integers.rows()).enumerate() {
            if !ball.is_zero() {
                let unit = unit + slope * k as i64;
                row.fill_with(shifted(ball.limbs, ball.unit() - unit));
                Integers::put_sign(row, ball.negative);
                if k < exact && (!ball.is_exact() || ball.lowest_bit() < unit) {
                    exact = k;
                }
                if !ball.is_exact() {
                    widest = widest.max(ball.radius.scaled(-unit));
                }
                total += 1 << (ceiling(ball) - slope * k as i64 - top + SIZE_BITS).max(0);
            }
            sizes[k + 1] = total;
        }
        let slack = widest + Magnitude::power_of_two(0);
        Ok(Self { integers, unit, slack, exact, sizes })
    }

    fn len(&self) -> usize {
        self.sizes.len() - 1
    }

    /// What the rounding of one of its terms adds to a product with a term of `other` of size 1,
    /// in the product's units.
    fn weight(&self, other: &Self) -> Magnitude {
        let slack = if self.exact < self.len() { self.slack } else { Magnitude::ZERO };
        slack.scaled(other.integers.bits as i64 - SIZE_BITS)
    }

    /// The sizes of the terms of `other` that meet its rounded terms in term k of their product.
    #[inline]
    fn sizes_met(&self, other: &Self, k: usize) -> f64 {
        let before = |i: usize| other.sizes[(k + 1).saturating_sub(i).min(other.len())];
        (before(self.exact.min(self.len())) - before(self.len())) as i64 as f64
    }
}

/// The terms in `window` of the product of the midpoints, each factor taken to `bits` bits below
/// its largest term. The slope times the length is below 2^59.
pub fn product(
    precision: Precision<'_>,
    [f, g]: [Span<'_>; 2],
    window: Range<usize>,
    (slope, bits): (f64, usize),
) -> Result<Reals, Error> {
    let whole = slope.round();
    if slope == whole {
        let factors = [f, g].map(|factor| factor.iter().map(Ball::midpoint));
        return fixed_product(precision, (factors, f.is(g)), window, (whole as i64, bits));
    }
    // The rest of the slope is no shift, so x becomes r x by products. Power k has k roundings.
    let guard = (f.len() + g.len()).ilog2() as usize + 2;
    let ratio = Word::from((whole - slope).exp2());
    let mut fine = Precision { bits: bits + guard, ..precision };
    let ratios = powers(fine, ratio.ball(), f.len().max(g.len()))?;
    let level = |f: Span<'_>| scale(fine, f.iter().map(Ball::midpoint), ratios.span());
    let (a, b) = (level(f)?, (!f.is(g)).then(|| level(g)).transpose()?);
    let factors = ([&a, b.as_ref().unwrap_or(&a)].map(|factor| factor.span().iter()), f.is(g));
    let terms = fixed_product(precision, factors, window.clone(), (whole as i64, bits))?;
    drop((a, b, ratios));
    fine = precision.more(guard);
    let inverse = Reals::single(fine.calculator().quotient(Ball::ONE, ratio.ball()))?;
    let inverses = powers(fine, inverse.get(0), window.end)?;
    scale(precision, terms.span().iter(), inverses.span().slice(window))
}

fn powers(precision: Precision<'_>, base: Ball<'_>, len: usize) -> Result<Reals, Error> {
    let (mut powers, mut calculator) =
        (precision.reals(len, precision.bits)?, precision.calculator());
    powers.push(Ball::ONE)?;
    for k in 1..len {
        let power = calculator.product(powers.get(k - 1), base);
        powers.push(power)?;
    }
    Ok(powers)
}

/// Each term times its own factor.
fn scale<'a>(
    precision: Precision<'_>,
    terms: impl ExactSizeIterator<Item = Ball<'a>>,
    factors: Span<'_>,
) -> Result<Reals, Error> {
    let (mut scaled, mut calculator) =
        (precision.reals(terms.len(), precision.bits)?, precision.calculator());
    terms.zip(factors.iter()).try_for_each(|(a, b)| scaled.push(calculator.product(a, b)))?;
    Ok(scaled)
}

fn fixed_product<'a>(
    precision: Precision<'_>,
    ([f, g], square): ([impl ExactSizeIterator<Item = Ball<'a>> + Clone; 2], bool),
    window: Range<usize>,
    (slope, bits): (i64, usize),
) -> Result<Reals, Error> {
    let stocks = &precision.engines.stocks;
    let f = Fixed::new(stocks, f, slope, bits)?;
    let g = (!square).then(|| Fixed::new(stocks, g, slope, bits)).transpose()?;
    let g = g.as_ref().unwrap_or(&f);
    // No term is more than one factor's largest times the sum of the other's.
    let least_sum = f.sizes[f.len()].min(g.sizes[g.len()]);
    let growth = (i64::from(least_sum.next_power_of_two().ilog2()) - SIZE_BITS).max(0) as usize;
    let product_bits = f.integers.bits + g.integers.bits + growth;
    // What rounding leaves in any case need not be computed.
    let (weights, exact) = ([f.weight(g), g.weight(&f)], f.exact.min(g.exact));
    let top = weights[0].max(weights[1]).exponent();
    let noise = (top - 1).clamp(0, product_bits as i64 / 2) as usize;
    let size = Size { noise, exact, ..Size::new([f.len(), g.len()], window.clone(), product_bits) };
    let mut integers = precision.engines.product([&f.integers, &g.integers], size)?;

    let mut terms = precision.reals(window.len(), precision.bits.min(product_bits))?;
    let mut calculator = precision.calculator();
    let noise = Magnitude::new(f64::from(noise > 0), noise as i64).relative_to(top);
    let weights = weights.map(|weight| weight.relative_to(top));
    for (k, row) in window.zip(integers.rows()) {
        let unit = f.unit + g.unit + slope * k as i64;
        let error = weights[0] * f.sizes_met(g, k) + weights[1] * g.sizes_met(&f, k);
        let error = Magnitude::above(if k < exact { 0.0 } else { error + noise }, top + unit);
        terms.push(calculator.round((Integers::take_sign(row), row, unit), error))?;
    }
    Ok(terms)
}
