//! Which terms of a result are exactly zero, and the magnitudes in the others' formulas.

use algos::Method;

use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::number::{Scalar, Series, Terms, View, two_to};
use crate::float::sums::{self, BlockSums, Convolution, LEAF, Precision};

/// The noise allowed in a count or a scale, which needs only its first digits.
const ROUGH: f64 = two_to(-12);

/// 1 for each non-zero term.
fn pattern<'e, C: Scalar>(engine: &'e AnyEngine<C>, terms: &[C]) -> Result<Series<'e, C>, Error> {
    let flag = |term: C| C::from(f64::from(u8::from(term != C::default())));
    Series::mapped(
        engine,
        terms.into(),
        false,
        #[inline(always)]
        |_, term| flag(term.hi).into(),
    )
}

/// For `len` terms of a product from `start` on, how many products are not zero, to within 1/2.
pub(super) fn of_product<'e, C: Scalar>(
    engine: &'e AnyEngine<C>,
    [f, g]: [&[C]; 2],
    start: usize,
    len: usize,
) -> Result<Terms<'e, C>, Error> {
    let mut counts = engine.temporary(len)?;
    let (f, g) = (pattern(engine, f)?, pattern(engine, g)?);
    engine.middle_product(&f.hi, &g.hi, start, Method::AUTO, &mut counts)?;
    Ok(counts)
}

/// Which of `n` terms a recurrence with these weights reaches from its forcing. It is empty if noise
/// can land on no zero: if each term reaches the next, or if all the sums are direct.
pub(super) fn of_recurrence<C: Scalar>(
    engine: &AnyEngine<C>,
    weights: &[C],
    forcing: &[C],
    n: usize,
) -> Result<Vec<u8>, Error> {
    if sums::is_direct(weights) || weights[1] != C::default() {
        return Ok(Vec::new());
    }
    let (weights, mut reached) = (pattern(engine, weights)?, engine.temporary(n)?);
    let near =
        (1..LEAF).fold(0, |lags, lag| lags | u64::from(weights.hi[lag] != C::default()) << lag);
    let row = weights.view();
    let wanted = Convolution { relaxed: true, ..Convolution::product(&row, n, 0..n) };
    let mut counts =
        BlockSums::new(engine, wanted, Precision::new(false, ROUGH / n as f64, f64::INFINITY, n))?;
    let (mut support, mut known) = (transform::memory::zeros(n)?, 0);
    while let Some((leaf, _)) = counts.next(reached[..known].into(), n as f64)? {
        let (counts, mut ahead) = (counts.sums(0, leaf.clone()), 0_u64);
        for (k, count) in leaf.clone().zip(&*counts.hi) {
            let is_forced = forcing.get(k).is_some_and(|&term| term != C::default());
            support[k] = u8::from(is_forced || ahead & 1 == 1 || count.magnitude() > 0.5);
            reached[k] = f64::from(support[k]).into();
            ahead = (ahead | (near * u64::from(support[k]))) >> 1;
        }
        known = leaf.end;
    }
    Ok(support)
}

/// Adds to `out[i]` `factor(i)` times a lower bound on the magnitudes in term `start + i` of a product.
pub(super) fn add_magnitudes<C: Scalar>(
    engine: &AnyEngine<C>,
    factors: [&[C]; 2],
    start: usize,
    factor: impl Fn(usize) -> f64,
    out: &mut [C],
) -> Result<(), Error> {
    let magnitudes = |terms: &[C]| {
        Series::mapped(
            engine,
            terms.into(),
            false,
            #[inline(always)]
            |_, term| C::from(term.hi.magnitude()).into(),
        )
    };
    let [f, g] = factors;
    let (weights, signal) = if sums::is_direct(g) { (g, f) } else { (f, g) };
    let (weights, signal) = (magnitudes(weights)?, magnitudes(signal)?);
    let (row, signal): (View<'_, C>, _) = (weights.view(), signal.view());
    let wanted = Convolution::product(&row, signal.len(), start..start + out.len());
    let mut sums = BlockSums::new(engine, wanted, Precision::new(false, ROUGH, ROUGH, out.len()))?;
    while let Some((stretch, bounds)) = sums.next(signal, 0.0)? {
        for (k, sum) in stretch.clone().zip(&*sums.sums(0, stretch).hi) {
            let least = (sum.magnitude() - bounds.noise).max(0.0) * factor(k - start);
            out[k - start] = (out[k - start].magnitude() + least).min(f64::MAX).into();
        }
    }
    Ok(())
}
