//! Products: by `exact` over common denominators, in the direct way, or by primes.

use algos::Method;

use super::costs::{SHORT, direct_product, prefers_integers};
use super::majorant::{Sizes, bounds};
use super::residues::Bounds;
use super::series::{Series, View};
use super::termwise::{moved, slice};
use super::{cover, recurrence};
use crate::Error;
use crate::exact::engines::Engines;
use crate::integer::arithmetic::DigitEngine;
use crate::integer::factors::times;

/// The `n` terms of f g from `start` on.
pub(super) fn mul(
    engines: &Engines,
    f: View<'_>,
    g: View<'_>,
    start: usize,
    n: usize,
) -> Result<Series, Error> {
    let engine = &engines.digits;
    if f.is_integral() && g.is_integral() {
        return Ok(Series::integral(engines.product(f.numerators, g.numerators, start, n)?));
    }
    let ((i, f), (j, g)) = (f.stripped(), g.stripped());
    let (zeros, end) =
        ((i + j).saturating_sub(start), start.saturating_add(n).saturating_sub(i + j));
    let (f, g, start) = (f.head(end), g.head(end), start.saturating_sub(i + j));
    let (f, g) = if f.len() <= g.len() { (f, g) } else { (g, f) };
    let end = end.min((f.len() + g.len()).saturating_sub(1));
    if f.len() == 0 || start >= end {
        return Ok(Series::default());
    }
    if prefers_integers(f, g, start..end) {
        let ((f, below), (g, other)) = (f.over_common(engine)?, g.over_common(engine)?);
        let terms = engines.product(&f, &g, start, end - start)?;
        return moved(Series::new(engine, terms, vec![times(engine, &below, &other)?])?, zeros, 1);
    }
    let bounds = (f.len() > SHORT).then(|| product_bounds(engine, f, g, start, end)).transpose()?;
    let all = match bounds
        .filter(|bounds| bounds.cost(&[f, g], 1.0) < direct_product(f, g, start..end))
    {
        Some(bounds) => by_primes(engine, [f, g], bounds, start)?,
        None => recurrence::product(engine, [f, g], start, end)?,
    };
    moved(if start == 0 { all } else { slice(engine, &all, start..end)? }, zeros, 1)
}

pub(super) fn product_bounds(
    engine: &DigitEngine,
    f: View<'_>,
    g: View<'_>,
    start: usize,
    end: usize,
) -> Result<Bounds, Error> {
    let (a, b) = (Sizes::new(f, 0)?, Sizes::new(g, 0)?);
    let logs = bounds(end, a.reach() + b.reach(), |t| [t, a.at(t) + b.at(t)])?;
    let mut bounds = Bounds::new(cover::of_product(engine, f.chain, g.chain, end)?, logs);
    bounds.bits[..start].fill(0.0);
    Ok(bounds)
}

/// The terms before `start` are left 0.
pub(super) fn by_primes(
    engine: &DigitEngine,
    factors: [View<'_>; 2],
    bounds: Bounds,
    start: usize,
) -> Result<Series, Error> {
    bounds.solve(engine, &factors, &[], &|engine, inputs, out| {
        engine.middle_product(&inputs[0], &inputs[1], start, Method::AUTO, &mut out[start..])
    })
}
