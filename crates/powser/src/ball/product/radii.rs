//! What the factors' radii add to a product: with midpoints m and radii r, at most
//! |m_f| r_g + r_f (|m_g| + r_g).

use std::ops::Range;

use transform::Level;
use transform::memory::zeros;

use super::midpoints;
use crate::Error;
use crate::ball::number::{Ball, Magnitude, Reals, Span, Word};
use crate::ball::precision::Precision;

/// The bits of a product of bounds.
const BOUND_BITS: usize = 20;
/// The most by which a step may stand above a term under it.
const STEP_RATIO: f64 = 4.0;
/// The steps beyond which an exact product is the quicker.
const MAX_STEPS: usize = 64;

/// A vector of these, if there is room.
fn collect(sizes: impl ExactSizeIterator<Item = Magnitude>) -> Result<Vec<Magnitude>, Error> {
    let (mut vector, bytes) = (Vec::new(), sizes.len() * size_of::<Magnitude>());
    vector.try_reserve_exact(sizes.len()).map_err(|_| Error::OutOfMemory { bytes })?;
    vector.extend(sizes);
    Ok(vector)
}

/// If all the products in each sum have one sign, relative errors only add, and the product of the
/// midpoints is itself the product of their magnitudes.
///
/// For each factor this has the largest relative radius up to each term, or nothing if it is exact.
pub struct Relative([Vec<Magnitude>; 2]);

impl Relative {
    /// `None` if signs mix, or if some term is so inexact that it would spoil the others.
    pub fn new(factors: [Span<'_>; 2], bits: usize) -> Option<Self> {
        let is_exact = |f: Span<'_>| f.iter().all(Ball::is_exact);
        let has_one_sign = |f: Span<'_>, alternate: bool| {
            let terms = f.iter().enumerate().filter(|(_, ball)| !ball.is_zero());
            let mut signs = terms.map(|(k, ball)| ball.negative != (alternate && k % 2 == 1));
            signs.next().is_none_or(|first| signs.all(|sign| sign == first))
        };
        let agree = |alternate| factors.iter().all(|&f| has_one_sign(f, alternate));
        if !(factors.into_iter().all(is_exact) || agree(false) || agree(true)) {
            return None;
        }
        let relative = |f: Span<'_>| {
            if is_exact(f) {
                return Some(Vec::new());
            }
            let is_narrow =
                |ball: Ball<'_>| ball.radius.exponent() < ball.exponent - bits as i64 / 2;
            f.iter().all(|ball| ball.is_exact() || is_narrow(ball)).then_some(())?;
            let mut largest = Magnitude::ZERO;
            let so_far = f.iter().map(|ball| {
                if !ball.is_exact() {
                    largest = largest.max(ball.radius / ball.midpoint_lower());
                }
                largest
            });
            collect(so_far).ok()
        };
        Some(Self([relative(factors[0])?, relative(factors[1])?]))
    }

    /// Widens the terms in `window` of the product of the midpoints.
    pub fn widen(&self, terms: &mut Reals, window: Range<usize>) -> Result<(), Error> {
        if self.0.iter().all(Vec::is_empty) {
            return Ok(());
        }
        for (index, k) in window.enumerate() {
            let up_to_k =
                |all: &Vec<_>| all.get(k).or(all.last()).copied().unwrap_or(Magnitude::ZERO);
            let [f, g] = self.0.each_ref().map(up_to_k);
            terms.widen(index, (f + g + f * g) * terms.get(index).upper())?;
        }
        Ok(())
    }
}

/// The bound for each term in `window`, on any input.
pub fn spread(
    precision: Precision<'_>,
    [f, g]: [Span<'_>; 2],
    window: Range<usize>,
) -> Result<Vec<Magnitude>, Error> {
    let mut radii = collect(window.clone().map(|_| Magnitude::ZERO))?;
    let is_exact = |f: Span<'_>| f.iter().all(Ball::is_exact);
    let radii_of = |f: Span<'_>| collect(f.iter().map(|ball| ball.radius));
    if !is_exact(f) {
        let bounds = [&radii_of(f)?[..], &collect(g.iter().map(Ball::upper))?];
        add_product(precision, bounds, window.start, &mut radii)?;
    }
    if f.is(g) {
        radii.iter_mut().for_each(|radius| *radius = radius.scaled(1));
    } else if !is_exact(g) {
        let bounds = [&radii_of(g)?[..], &collect(f.iter().map(Ball::midpoint_upper))?];
        add_product(precision, bounds, window.start, &mut radii)?;
    }
    Ok(radii)
}

/// Adds at least the terms of a b, from `start` on, to `sums`.
fn add_product(
    precision: Precision<'_>,
    bounds: [&[Magnitude]; 2],
    start: usize,
    sums: &mut [Magnitude],
) -> Result<(), Error> {
    if !precision.tight && add_by_steps(bounds, start, sums)? {
        return Ok(());
    }
    let as_balls = |sizes: &[Magnitude]| -> Result<Reals, Error> {
        let mut balls = Reals::with_capacity(sizes.len(), 64)?;
        sizes.iter().try_for_each(|&size| balls.push(Word::from(size).ball()))?;
        Ok(balls)
    };
    let (a, b) = (as_balls(bounds[0])?, as_balls(bounds[1])?);
    let (precision, window) =
        (Precision { bits: BOUND_BITS, ..precision }, start..start + sums.len());
    let product = midpoints::product(precision, [a.span(), b.span()], window, &[])?;
    sums.iter_mut().zip(product.span().iter()).for_each(|(sum, ball)| *sum += ball.upper());
    Ok(())
}

/// Runs of like terms, each with its largest. `None` if there are too many.
fn steps(terms: &[f64]) -> Option<Vec<(Range<usize>, f64)>> {
    let (mut steps, mut first) = (Vec::new(), 0);
    while first < terms.len() && steps.len() < MAX_STEPS {
        let (mut low, mut high, mut end) = (terms[first], terms[first], first + 1);
        for &term in &terms[end..] {
            if term > STEP_RATIO * low || high > STEP_RATIO * term {
                break;
            }
            (low, high, end) = (
                if term < low { term } else { low },
                if term > high { term } else { high },
                end + 1,
            );
        }
        steps.push((first..end, high));
        first = end;
    }
    (first == terms.len()).then_some(steps)
}

/// [`add_product`] in linear time, if one factor lies close under a few steps. The product with a
/// step is a difference of the other factor's running sums. Says whether that worked.
fn add_by_steps(
    bounds: [&[Magnitude]; 2],
    start: usize,
    sums: &mut [Magnitude],
) -> Result<bool, Error> {
    let tops = bounds.map(|sizes| sizes.iter().map(|size| size.exponent()).max().unwrap_or(0));
    let [mut a, mut b] = [zeros::<f64>(bounds[0].len())?, zeros(bounds[1].len())?];
    for (side, doubles) in [&mut a, &mut b].into_iter().enumerate() {
        let pairs = doubles.iter_mut().zip(bounds[side]);
        pairs.for_each(|(double, size)| *double = size.relative_to(tops[side]));
    }
    let (steps, mut running) = match steps(&a) {
        Some(steps) => (steps, b),
        None => match steps(&b) {
            Some(steps) => (steps, a),
            None => return Ok(false),
        },
    };
    // Each sum rounds up, so that no difference of two is too small. Zeros add exactly nothing.
    let mut total = 0.0;
    for term in &mut running {
        if *term > 0.0 {
            total = (total + *term) * (1.0 + 2.0 * f64::EPSILON);
        }
        *term = total;
    }
    let mut products = zeros::<f64>(sums.len())?;
    Level::best().vectorize(
        #[inline(always)]
        || {
            for (tile, first) in products.chunks_mut(TILE).zip((start..).step_by(TILE)) {
                add_steps(&steps, &running, first, tile);
            }
        },
    );
    let area: f64 = steps.iter().map(|(range, height)| range.len() as f64 * height).sum();
    let noise = 4.0 * f64::EPSILON * total * area;
    if products.iter().any(|&product| product > 0.0 && product < 2.0 * noise) {
        return Ok(false);
    }
    // A step's difference, product and sum are each rounded once.
    let rounding = 1.0 + (MAX_STEPS + 2) as f64 * f64::EPSILON;
    for (sum, product) in sums.iter_mut().zip(products) {
        *sum += Magnitude::above(product * rounding, tops[0] + tops[1]);
    }
    Ok(true)
}

/// The terms of a product with steps that are done at once, in the first-level cache.
const TILE: usize = 512;

/// Adds the terms from `first` on of the steps times the series with these running sums.
#[inline(always)]
fn add_steps(steps: &[(Range<usize>, f64)], running: &[f64], first: usize, products: &mut [f64]) {
    let (len, mut rooms) = (products.len(), [[0.0; TILE]; 2]);
    for (range, height) in steps.iter().filter(|(range, _)| range.start < first + len) {
        let [to_end, to_start] = &mut rooms;
        let ends = delayed(running, first, range.start, &mut to_end[..len]);
        let starts = delayed(running, first, range.end, &mut to_start[..len]);
        for ((product, end), start) in products.iter_mut().zip(ends).zip(starts) {
            *product += height * (end - start);
        }
    }
}

/// The running sums from index `first` - `delay` on, as many as `room` has. They are 0 before the
/// series starts, and constant after it ends.
#[inline(always)]
fn delayed<'a>(running: &'a [f64], first: usize, delay: usize, room: &'a mut [f64]) -> &'a [f64] {
    let known = &running[first.saturating_sub(delay).min(running.len())..];
    let before = delay.saturating_sub(first).min(room.len());
    if before == 0 && known.len() >= room.len() {
        return &known[..room.len()];
    }
    let copied = known.len().min(room.len() - before);
    room[..before].fill(0.0);
    room[before..before + copied].copy_from_slice(&known[..copied]);
    room[before + copied..].fill(running[running.len() - 1]);
    room
}
