//! What the factors' radii add to a product: with midpoints m and radii r, at most
//! |m_f| r_g + r_f (|m_g| + r_g).

use std::ops::Range;

use super::survey::Factor;
use super::{midpoints, steps};
use crate::Error;
use crate::ball::number::{Ball, Magnitude, Reals, Span, Tally, Word};
use crate::ball::precision::Precision;

/// The bits of a product of bounds.
const BOUND_BITS: usize = 20;

/// If all the products in each sum have one sign, relative errors only add, and the product of the
/// midpoints is itself the product of their magnitudes.
///
/// Entry i has a bound e on the relative error of every product of two terms whose indices are below
/// 2^i, and 1 + e.
pub struct Relative(Vec<[Magnitude; 2]>);

/// The i for which an index is below 2^i.
fn level(index: usize) -> usize {
    (usize::BITS - index.leading_zeros()) as usize
}

impl Relative {
    /// `None` if signs mix, or if some term is so inexact that it would spoil the others.
    pub fn new([f, g]: [Factor<'_>; 2], bits: usize) -> Option<Self> {
        let agree = (0..2).any(|pattern| f.has_one_sign[pattern] && g.has_one_sign[pattern]);
        if !agree || f.blur.max(g.blur) >= -(bits as i64) / 2 {
            return None;
        }
        let mut largest = [Magnitude::ZERO; 2];
        let entry = |level: usize| {
            for (factor, largest) in [f, g].iter().zip(&mut largest) {
                let terms = factor.terms.slice((1 << level) / 2..1 << level).iter();
                let errors = terms
                    .filter(|ball| !ball.is_exact())
                    .map(|ball| ball.radius / ball.midpoint_lower());
                *largest = errors.fold(*largest, Magnitude::max);
            }
            let error = largest[0] + largest[1] + largest[0] * largest[1];
            [error, error + Magnitude::power_of_two(0)]
        };
        Some(Self((0..=level(f.terms.len() + g.terms.len())).map(entry).collect()))
    }

    /// Widens the terms in `window` of the product of the midpoints.
    pub fn widen(&self, terms: &mut Reals, window: Range<usize>) -> Result<(), Error> {
        window.enumerate().try_for_each(|(index, k)| {
            let (ball, [error, growth], mut radius) =
                (terms.get(index), self.0[level(k)], Tally::EMPTY);
            radius.add(ball.midpoint_upper(), error);
            radius.add(ball.radius, growth);
            terms.set_radius(index, radius.total())
        })
    }
}

/// The bound for each term in `window`, on any input.
pub fn spread(
    precision: Precision<'_>,
    [f, g]: [Factor<'_>; 2],
    window: Range<usize>,
) -> Result<Reals, Error> {
    let mut radii = precision.reals(window.len(), 0)?;
    radii.pad(window.len())?;
    if f.terms.is(g.terms) {
        add_product(precision, [f, g], |ball| ball.upper().scaled(1), window.start, &mut radii)?;
    } else {
        add_product(precision, [f, g], |ball| ball.upper(), window.start, &mut radii)?;
        add_product(precision, [g, f], |ball| ball.midpoint_upper(), window.start, &mut radii)?;
    }
    Ok(radii)
}

/// Widens `sums` by the terms from `start` on of the radii of f times the sizes of the terms of g.
/// A size is under four times the larger of the midpoint and the radius.
fn add_product(
    precision: Precision<'_>,
    [f, g]: [Factor<'_>; 2],
    size: impl Fn(Ball<'_>) -> Magnitude,
    start: usize,
    sums: &mut Reals,
) -> Result<(), Error> {
    if f.is_exact() {
        return Ok(());
    }
    if !precision.tight {
        let (doubles, tops) =
            (&precision.engines.stocks.doubles, [f.radius_top, g.top.max(g.radius_top) + 3]);
        let mut a = doubles.collect(f.terms.iter().map(|ball| ball.radius.relative_to(tops[0])))?;
        let mut b = doubles.collect(g.terms.iter().map(|ball| size(ball).relative_to(tops[1])))?;
        let is_in_range = |terms: &[f64]| {
            !terms.iter().fold(false, |any, &term| any | Magnitude::was_raised(term))
        };
        let mut products = doubles.filled(sums.len(), 0.0)?;
        if is_in_range(&a)
            && is_in_range(&b)
            && steps::bound_product([&mut a, &mut b], start, &mut products)
        {
            let mut terms = products.iter().enumerate();
            return terms
                .try_for_each(|(k, &term)| sums.widen(k, Magnitude::new(term, tops[0] + tops[1])));
        }
    }
    let as_midpoints =
        |terms: Span<'_>, size: &dyn Fn(Ball<'_>) -> Magnitude| -> Result<_, Error> {
            let mut balls = precision.reals(terms.len(), 64)?;
            terms.iter().try_for_each(|ball| balls.push(Word::from(size(ball)).ball()))?;
            Ok(balls)
        };
    let (a, b) = (as_midpoints(f.terms, &|ball| ball.radius)?, as_midpoints(g.terms, &size)?);
    let (precision, window) =
        (Precision { bits: BOUND_BITS, ..precision }, start..start + sums.len());
    let product = midpoints::product(precision, [a.span(), b.span()], window, Span::default())?;
    product.span().iter().enumerate().try_for_each(|(k, ball)| sums.widen(k, ball.upper()))
}
