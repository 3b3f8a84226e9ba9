//! The product of two series of real balls: the one long operation with an error analysis.
//!
//! Short or sparse factors are summed term by term. Otherwise `midpoints` multiplies the midpoints
//! and bounds its own error, and `radii` bounds what the factors' radii add. Each term's error is
//! small beside the largest product in its own sum, however the magnitudes vary.

mod flat;
mod midpoints;
mod profile;
mod radii;
mod steps;
mod survey;
mod tile;

use std::ops::Range;

use self::survey::Factor;
use self::tile::{Tile, direct_cost, flat_cost};
use super::number::{Reals, Span};
use super::precision::Precision;
use crate::Error;

/// The terms of f g in `window`, or fewer if the rest are exactly 0.
pub(super) fn product(
    precision: Precision<'_>,
    [f, g]: [Span<'_>; 2],
    window: Range<usize>,
) -> Result<Reals, Error> {
    let Some(tile) = Tile::new(f.support(), g.support(), window.clone()) else {
        return Ok(Reals::default());
    };
    let (factors, own_window) = tile.cut([f, g]);
    let terms = clipped_product(precision, factors, own_window)?;
    if tile.outputs.start == window.start {
        return Ok(terms);
    }
    let mut shifted = Reals::default();
    shifted.append(tile.outputs.start - window.start, terms.span())?;
    Ok(shifted)
}

/// For factors in which every term reaches the window.
fn clipped_product(
    precision: Precision<'_>,
    factors: [Span<'_>; 2],
    window: Range<usize>,
) -> Result<Reals, Error> {
    let surveys @ [f, g] = factors.map(Factor::new);
    let (lens, widths) = (factors.map(Span::len), [f.bits, g.bits]);
    let direct = direct_cost(f.count.min(g.count).saturating_mul(window.len()), widths);
    if direct <= flat_cost(lens, window.clone(), widths.map(|bits| bits.min(precision.bits))) {
        let sparse_first = if f.count <= g.count { factors } else { [g.terms, f.terms] };
        return direct_product(precision, sparse_first, window);
    }
    let midpoints = |radii| midpoints::product(precision, factors, window.clone(), radii);
    if f.is_exact() && g.is_exact() {
        return midpoints(Span::default());
    }
    if let Some(relative) = radii::Relative::new(surveys, precision.bits) {
        let mut terms = midpoints(Span::default())?;
        relative.widen(&mut terms, window)?;
        return Ok(terms);
    }
    let radii = radii::spread(precision, surveys, window.clone())?;
    let mut terms = midpoints(radii.span())?;
    radii.span().iter().enumerate().try_for_each(|(k, ball)| terms.widen(k, ball.radius))?;
    Ok(terms)
}

fn direct_product(
    precision: Precision<'_>,
    [sparse, dense]: [Span<'_>; 2],
    window: Range<usize>,
) -> Result<Reals, Error> {
    let mut terms = precision.reals(window.len(), precision.bits)?;
    let mut calculator = precision.calculator();
    let indices: Vec<_> = (0..sparse.len()).filter(|&i| !sparse.get(i).is_zero()).collect();
    for k in window {
        let first = indices.partition_point(|&i| i + dense.len() <= k);
        let indices = &indices[first..indices.partition_point(|&i| i <= k)];
        precision.engines.poll(indices.len() * precision.bits / 8)?;
        terms.push(match *indices {
            [i] => calculator.product(sparse.get(i), dense.get(k - i)),
            _ => calculator.dot(indices.iter().map(|&i| [sparse.get(i), dense.get(k - i)])),
        })?;
    }
    Ok(terms)
}
