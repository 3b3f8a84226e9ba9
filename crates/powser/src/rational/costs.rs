//! What the choice of a way rests on. Costs are rough, in cycles.

use std::ops::Range;

use super::chain::Chain;
use super::series::View;
use crate::exact::sizes::{height, support};
use crate::integer::arithmetic::limbs;

/// With no more terms in f than this, the direct way is taken without weighing the others.
pub(super) const SHORT: usize = 40;

/// Whether one common denominator makes the numerators little longer.
pub(super) fn is_flat(f: View<'_>) -> bool {
    f.chain.tail(1).bits() <= 256.0 + height(f.numerators) as f64 / 8.0
}

/// Whether these terms of f g are best made from integers over common denominators.
pub(super) fn prefers_integers(f: View<'_>, g: View<'_>, terms: Range<usize>) -> bool {
    f.len() > SHORT && is_flat(f) && is_flat(g) && {
        let width = height(f.numerators) + height(g.numerators) + 64;
        4.5 * width as f64 * (terms.end as f64) < direct_product(f, g, terms)
    }
}

/// The cost of these terms of f g, in the direct way. Missing terms of g count like its last.
pub(super) fn direct_product(f: View<'_>, g: View<'_>, terms: Range<usize>) -> f64 {
    direct(f, g.chain, |j| limbs(&g.numerators[j.min(g.len() - 1)]) as f64, terms)
}

/// The cost of these terms of f y, where y has this chain and so many limbs in each numerator.
pub(super) fn direct(
    f: View<'_>,
    chain: Chain<'_>,
    size: impl Fn(usize) -> f64,
    terms: Range<usize>,
) -> f64 {
    const SAMPLES: usize = 16;
    let sample = |from: usize, count: usize| {
        (0..SAMPLES).map(move |i| from + count * (2 * i + 1) / (2 * SAMPLES))
    };
    let density = support(f.numerators).count() as f64 / f.len() as f64;
    // A cofactor is like a binomial coefficient, or like the product of the steps that it has passed.
    let [own, other] =
        [f.chain, chain].map(|chain| chain.tail(1).bits() / chain.0.len().max(1) as f64);
    let row = |k: usize| {
        let count = f.len().min(k + 1);
        let pair = |i: usize| {
            let cofactor = 1.0
                + (2.0 * own.min(3.0) * i.min(k - i) as f64 + (own - other).abs() * i as f64)
                    / 64.0;
            let term = f.numerators[i..]
                .iter()
                .take(4)
                .map(|a| a.bits() - a.trailing_zeros().unwrap_or(0));
            let term = term.max().unwrap_or(0) as f64 / 64.0 + 1.0;
            let long = size(k - i).max(size((k - i).saturating_sub(1))).max(1.0);
            let product =
                2.0 * (cofactor + term).min(long).min(150.0) * (cofactor + term).max(long);
            20.0 * cofactor + density * (80.0 + 2.0 * cofactor * term + product)
        };
        sample(0, count).map(pair).sum::<f64>() * count as f64
    };
    sample(terms.start, terms.len()).map(row).sum::<f64>() * terms.len() as f64
        / (SAMPLES * SAMPLES) as f64
}
