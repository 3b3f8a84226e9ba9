//! The product of the midpoints, cut into tiles of like magnitude.
//!
//! A tile is dropped if it is negligible, done in fixed point if it is flat enough, summed directly
//! if it is small, and otherwise cut smaller. Each way bounds its own error.

use std::ops::Range;

use super::flat;
use super::profile::Profile;
use super::tile::{Tile, direct_cost, flat_cost};
use crate::Error;
use crate::ball::integers::{Integers, Size};
use crate::ball::number::{Ball, Magnitude, Reals, Span};
use crate::ball::precision::Precision;
use crate::runtime::limits::check_memory;

/// The further bits for the parts of a sum, as many tiles may add to one term.
const GUARD_BITS: usize = 6;

#[derive(Clone, Copy, Debug)]
enum Way {
    Negligible { slope: f64 },
    Flat { slope: f64, bits: usize },
    Direct,
}

struct Plan {
    tile: Tile,
    way: Way,
    cost: f64,
    /// The bits that its ragged or curved magnitudes would add in fixed point.
    depth: f64,
}

struct Planner<'a> {
    precision: Precision<'a>,
    factors: [Span<'a>; 2],
    /// The bits in each factor's longest midpoint.
    widths: [usize; 2],
    profile: Profile,
}

/// From the first midpoint that is not 0 to the last.
fn support(f: Span<'_>) -> Range<usize> {
    let first = f.iter().position(|ball| !ball.limbs.is_empty()).unwrap_or(0);
    first..f.iter().rposition(|ball| !ball.limbs.is_empty()).map_or(0, |last| last + 1)
}

/// Balls around all the terms in `window` of the product of the midpoints. `radii` is empty, or the
/// error that each term has anyway, and below which it need not be exact.
pub fn product(
    precision: Precision<'_>,
    factors: [Span<'_>; 2],
    window: Range<usize>,
    radii: Span<'_>,
) -> Result<Reals, Error> {
    let mut tile = Tile::new(support(factors[0]), support(factors[1]), window.clone());
    // What is cut off for not reaching the window may lay more zeros bare.
    while let Some(known) = &tile {
        let ([f, g], _) = known.cut(factors);
        let [rows, columns] = [(f, known.rows.start), (g, known.columns.start)]
            .map(|(part, first)| first + support(part).start..first + support(part).end);
        if [rows.len(), columns.len()] == known.lens() {
            break;
        }
        tile = Tile::new(rows, columns, window.clone());
    }
    let mut terms = Reals::default();
    if let Some(tile) = tile {
        let (skipped, (factors, own_window)) =
            (tile.outputs.start - window.start, tile.cut(factors));
        let part =
            trimmed_product(precision, factors, own_window, radii.slice(skipped..radii.len()))?;
        if skipped == 0 { terms = part } else { terms.append(skipped, part.span())? }
    }
    terms.pad(window.len())?;
    Ok(terms)
}

/// For factors that neither start nor end with 0, and whose terms all reach the window.
fn trimmed_product(
    precision: Precision<'_>,
    factors: [Span<'_>; 2],
    window: Range<usize>,
    radii: Span<'_>,
) -> Result<Reals, Error> {
    let [f, g] = factors;
    let whole = Tile { rows: 0..f.len(), columns: 0..g.len(), outputs: window.clone() };
    // A term's error can be the length times that of one product.
    let above_radii = precision.bits as i64 - i64::from(f.len().min(g.len()).ilog2()) - 6;
    let mut profile = Profile::new(
        &precision.engines.stocks.doubles,
        factors,
        window.clone(),
        (radii, above_radii),
    )?;
    let has_some = if profile.has_zeros() {
        has_products(precision, factors, window.clone())?
    } else {
        Vec::new()
    };
    let is_zero = |k: usize| has_some.get(k) == Some(&false);
    if profile.level_depth(&whole) > shallow(precision) || !has_some.is_empty() {
        // For the corners of the hulls, of which there are never more at once.
        check_memory(32 * (f.len() + g.len() + window.len()))?;
        profile.follow_hulls();
        profile.fill_gaps(is_zero);
    }
    let planner = Planner { precision, factors, widths: factors.map(Span::bits), profile };
    let mut sum = Sum { terms: Reals::default(), window: window.clone() };
    planner.run(planner.plan(whole), &mut sum)?;
    sum.terms.pad(window.len())?;
    (0..has_some.len()).filter(|&k| is_zero(k)).try_for_each(|k| sum.terms.set(k, Ball::ZERO))?;
    Ok(sum.terms)
}

/// The depth up to which no slope or cut could save much.
fn shallow(precision: Precision<'_>) -> f64 {
    (24 + precision.bits / 4) as f64
}

/// Whether each term has a product that is not 0.
fn has_products(
    precision: Precision<'_>,
    [f, g]: [Span<'_>; 2],
    window: Range<usize>,
) -> Result<Vec<bool>, Error> {
    let pattern = |f: Span<'_>| -> Result<_, Error> {
        let mut ones = Integers::zeros(&precision.engines.stocks, f.len(), 1)?;
        ones.rows().zip(f.iter()).for_each(|(row, ball)| row[0] = (!ball.limbs.is_empty()).into());
        Ok(ones)
    };
    check_memory(window.len())?;
    let bits = f.len().min(g.len()).ilog2() as usize + 1;
    let mut counts = precision
        .engines
        .product([&pattern(f)?, &pattern(g)?], Size::new([f.len(), g.len()], window, bits))?;
    Ok(counts.rows().map(|count| count[0] != 0).collect())
}

/// The sum of the tiles so far. It has no terms before the first.
struct Sum {
    terms: Reals,
    window: Range<usize>,
}

impl Planner<'_> {
    fn plan(&self, tile: Tile) -> Plan {
        let (bits, [rows, columns]) = (self.precision.bits as f64, tile.lens());
        let negligible = -bits - (rows.min(columns) as f64).log2() - GUARD_BITS as f64;
        let level = self.profile.level_depth(&tile);
        let mut slopes = vec![(0.0, level)];
        if level >= negligible && !(0.0..=shallow(self.precision)).contains(&level) {
            let outline = self.profile.outline(&tile);
            let best = outline.best_slope(rows + columns);
            slopes.extend([best.round(), best].map(|slope| (slope, outline.depth(slope))));
            slopes.dedup_by_key(|(slope, _)| *slope);
        }
        let (slope, depth) = slopes[slopes.len() - 1];
        if depth < negligible {
            let cost = 10.0 * (rows + columns) as f64;
            return Plan { tile, way: Way::Negligible { slope }, cost, depth };
        }
        let mut best = (Way::Direct, direct_cost(tile.pairs(), self.widths), depth);
        for &(slope, depth) in &slopes {
            // No tile is so deep that its bits could be stored, or overflow their count.
            let bits = (bits + depth).clamp(2.0, 2f64.powi(28)) as usize;
            let widths = match slopes.len() > 1 && slope.fract() == 0.0 {
                true => self.exact_widths(&tile, slope as i64).map(|exact| exact.min(bits)),
                false => [bits; 2],
            };
            let mut cost = flat_cost(tile.lens(), tile.window(), widths);
            if slope.fract() != 0.0 {
                cost += 2.0 * direct_cost(rows + columns + tile.outputs.len(), [bits; 2]);
            }
            if cost < best.1 {
                let needed = widths[0].max(widths[1]) as f64 - self.precision.bits as f64;
                best = (Way::Flat { slope, bits }, cost, depth.min(needed));
            }
        }
        Plan { tile, way: best.0, cost: best.1, depth: best.2 }
    }

    /// The bits that hold each factor's part exactly.
    fn exact_widths(&self, tile: &Tile, slope: i64) -> [usize; 2] {
        tile.cut(self.factors).0.map(|part| {
            let extent = flat::extent(part.iter().map(Ball::midpoint), slope);
            usize::try_from(extent.end - extent.start).unwrap_or(usize::MAX)
        })
    }

    /// The plans of its parts, if they promise to cost less.
    fn split(&self, plan: &Plan) -> Option<Vec<Plan>> {
        // Planning a part costs about as much as so many products.
        const PLANNING_PAIRS: usize = 1000;
        let is_small = plan.cost <= direct_cost(PLANNING_PAIRS, [64; 2]) || plan.tile.pairs() < 4;
        // The quarters of a square tile have twice its terms, so they must be under half as wide.
        let [rows, columns] = plan.tile.lens();
        let is_square = rows.max(columns) < 2 * rows.min(columns).min(plan.tile.outputs.len());
        let least_depth =
            shallow(self.precision) + if is_square { self.precision.bits as f64 } else { 0.0 };
        if is_small || plan.depth <= least_depth {
            return None;
        }
        let parts: Vec<_> = plan.tile.parts().map(|part| self.plan(part)).collect();
        // Where the depth is most of the cost, the parts are likely to gain by their own cuts. No
        // product of doubles is deeper than 4200 bits, and what is far deeper has outliers to isolate.
        let hope = match plan.depth - 2.0 * self.precision.bits as f64 {
            ..=0.0 => 1.0,
            ..=8400.0 => 1.3,
            _ => f64::INFINITY,
        };
        (parts.iter().map(|part| part.cost).sum::<f64>() < hope * plan.cost).then_some(parts)
    }

    fn run(&self, plan: Plan, sum: &mut Sum) -> Result<(), Error> {
        self.precision.engines.poll(plan.tile.outputs.len())?;
        if let Some(parts) = self.split(&plan) {
            sum.terms.pad(sum.window.len())?;
            return parts.into_iter().try_for_each(|part| self.run(part, sum));
        }
        let is_whole = sum.terms.len() == 0;
        let precision = self.precision.more(if is_whole { 0 } else { GUARD_BITS });
        let (factors, window) = plan.tile.cut(self.factors);
        let part = match plan.way {
            Way::Negligible { slope } => bound(precision, factors, window, slope)?,
            Way::Flat { slope, bits } => flat::product(precision, factors, window, (slope, bits))?,
            Way::Direct => direct(precision, factors, window)?,
        };
        if is_whole {
            sum.terms = part;
            return Ok(());
        }
        let mut calculator = precision.calculator();
        for (ball, k) in part.span().iter().zip(plan.tile.outputs.start - sum.window.start..) {
            let known = sum.terms.get(k);
            if ball.limbs.is_empty() {
                sum.terms.widen(k, ball.radius)?;
            } else if known.limbs.is_empty() {
                sum.terms.set(k, ball.widened(known.radius))?;
            } else {
                let total = calculator.dot([[known, Ball::ONE], [ball, Ball::ONE]].into_iter());
                sum.terms.set(k, total)?;
            }
        }
        Ok(())
    }
}

/// Balls around 0 that hold the terms: each factor lies under a line of this slope.
fn bound(
    precision: Precision<'_>,
    [f, g]: [Span<'_>; 2],
    window: Range<usize>,
    slope: f64,
) -> Result<Reals, Error> {
    // It rounds down, so line(i) + line(j) <= line(i + j).
    let steps = (slope * 2f64.powi(32)) as i128;
    let line = |k: usize| ((steps * k as i128) >> 32) as i64;
    let top = |f: Span<'_>| {
        let terms = f.iter().enumerate().filter(|(_, ball)| !ball.limbs.is_empty());
        terms.map(|(k, ball)| ball.exponent - line(k)).max()
    };
    let mut terms = precision.reals(window.len(), 0)?;
    if let (Some(f_top), Some(g_top)) = (top(f), top(g)) {
        let sum = Magnitude::new(f.len().min(g.len()) as f64, f_top + g_top);
        window.into_iter().try_for_each(|k| terms.push(Ball::around_zero(sum.scaled(line(k)))))?;
    }
    Ok(terms)
}

fn direct(
    precision: Precision<'_>,
    [f, g]: [Span<'_>; 2],
    window: Range<usize>,
) -> Result<Reals, Error> {
    let mut terms = precision.reals(window.len(), precision.bits)?;
    let mut calculator = precision.calculator();
    for k in window {
        let reaching =
            |f: Span<'_>, other: Span<'_>| (k + 1).saturating_sub(other.len())..f.len().min(k + 1);
        let pairs = f.slice(reaching(f, g)).iter().zip(g.slice(reaching(g, f)).iter().rev());
        precision.engines.poll(pairs.len() * precision.bits / 8)?;
        terms.push(calculator.dot(pairs.map(|(a, b)| [a.midpoint(), b.midpoint()])))?;
    }
    Ok(terms)
}
