//! Which terms of a result are exactly zero.

use algos::Method;

use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::number::{Scalar, Series, Terms, two_to};
use crate::float::stop::Step;
use crate::float::sums::{BlockSums, Convolution, LEAF, Precision};

/// The noise allowed in a count, which must stay well under 1/2 over all the sizes of block.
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

/// Which of `n` terms a recurrence with these weights reaches from its forcing. It is empty if each
/// term reaches the next.
pub(super) fn of_recurrence<C: Scalar>(
    engine: &AnyEngine<C>,
    weights: &[C],
    forcing: &[C],
    n: usize,
) -> Step<Vec<u8>> {
    if weights.get(1).is_some_and(|&weight| weight != C::default()) {
        return Ok(Vec::new());
    }
    let (weights, mut reached) = (pattern(engine, weights)?, engine.temporary(n)?);
    let row = weights.view();
    let near =
        (1..LEAF).fold(0, |lags, lag| lags | u64::from(row.get(lag).hi != C::default()) << lag);
    let wanted = Convolution { relaxed: true, ..Convolution::product(&row, n, 0..n) };
    let mut counts =
        BlockSums::new(engine, wanted, Precision::plain(ROUGH / n as f64, f64::INFINITY))?;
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
