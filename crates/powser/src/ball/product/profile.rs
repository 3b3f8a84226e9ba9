//! The magnitudes in a product, as binary logarithms, from which its tiles are planned.
//!
//! The *depth* of a tile is how far its largest product stands above the smallest term that it
//! adds to. Fixed point needs so many bits more than the precision. Nothing here affects rigour: a
//! poor guess costs time or leaves a wider ball.

use std::ops::Range;

use super::tile::Tile;
use crate::Error;
use crate::ball::number::{Ball, Span};
use crate::ball::stock::{Stock, Stored};

pub struct Profile {
    /// The exponent of each midpoint, less that of the first. It is minus infinity for a zero.
    factors: [Stored<f64>; 2],
    /// For each term in the window, some product in its sum; infinity if there is none.
    least: Stored<f64>,
    /// The window's first term.
    start: usize,
}

/// The corners (index, height) of the least concave function above some points.
struct Hull(Vec<[f64; 2]>);

fn slope_between(a: [f64; 2], b: [f64; 2]) -> f64 {
    (b[1] - a[1]) / (b[0] - a[0])
}

fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

impl Hull {
    /// That of `sign` times the heights, whose indices count from `first`.
    fn new(heights: &[f64], sign: f64, first: usize) -> Self {
        let mut corners: Vec<[f64; 2]> = Vec::new();
        let height = |index: usize| heights.get(index).map_or(f64::NEG_INFINITY, |y| sign * y);
        // A corner stands above the line between its neighbours, as few points do.
        let is_peak = |&index: &usize| {
            2.0 * height(index) > height(index.wrapping_sub(1)) + height(index + 1)
        };
        for index in (0..heights.len()).filter(is_peak) {
            let (x, y) = ((first + index) as f64, height(index));
            while let [.., [x0, y0], [x1, y1]] = corners[..]
                && (y1 - y0) * (x - x0) <= (y - y0) * (x1 - x0)
            {
                corners.pop();
            }
            corners.push([x, y]);
        }
        Self(corners)
    }

    /// The corner where a line of this slope touches it.
    fn touch(&self, slope: f64) -> [f64; 2] {
        let (mut low, mut high) = (0, self.0.len() - 1);
        while low < high {
            let middle = low.midpoint(high);
            let rises = slope_between(self.0[middle], self.0[middle + 1]) > slope;
            (low, high) = if rises { (middle + 1, high) } else { (low, middle) };
        }
        self.0[low]
    }

    fn steepest(&self) -> f64 {
        self.0.windows(2).map(|edge| slope_between(edge[0], edge[1]).abs()).fold(0.0, larger)
    }
}

/// A tile's depth at any slope: the hulls of its two factors, and of minus its outputs.
pub struct Outline([Hull; 3]);

impl Outline {
    /// The depth once term k is over 2^(`slope` k), and its derivative in the slope.
    fn at(&self, slope: f64) -> [f64; 2] {
        let [f, g, outputs] = &self.0;
        let ([i, a], [j, b], [k, c]) = (f.touch(slope), g.touch(slope), outputs.touch(-slope));
        [a + b + c + slope * (k - i - j), k - i - j]
    }

    pub fn depth(&self, slope: f64) -> f64 {
        self.at(slope)[0]
    }

    /// The slope of least depth, to within a bit over `len` terms. The depth is convex in it.
    pub fn best_slope(&self, len: usize) -> f64 {
        let steepest = self.0.iter().map(Hull::steepest).fold(0.0, larger);
        // Any steeper, and the exponents of the levelled terms could overflow.
        let mut high = steepest.min(2f64.powi(58) / len as f64);
        let mut low = -high;
        for _ in 0..((high - low) * len as f64).log2().ceil() as usize {
            let middle = low.midpoint(high);
            (low, high) = if self.at(middle)[1] < 0.0 { (middle, high) } else { (low, middle) };
        }
        low.midpoint(high)
    }
}

impl Profile {
    /// For factors whose first midpoints are not 0. `radii` is empty, or the error that each term
    /// has anyway, in which case a term counts as at least 2^`above_radii` times that.
    pub fn new(
        stock: &Stock<f64>,
        [f, g]: [Span<'_>; 2],
        window: Range<usize>,
        (radii, above_radii): (Span<'_>, i64),
    ) -> Result<Self, Error> {
        let heights = |f: Span<'_>| {
            let base = f.get(0).exponent;
            let is_zero = |ball: Ball<'_>| ball.exponent == Ball::ZERO.exponent;
            stock.collect(f.iter().map(|ball| {
                if is_zero(ball) { f64::NEG_INFINITY } else { (ball.exponent - base) as f64 }
            }))
        };
        let mut least = stock.filled(window.len(), f64::NEG_INFINITY)?;
        let base = f.get(0).exponent + g.get(0).exponent;
        for (least, ball) in least.iter_mut().zip(radii.iter()).filter(|(_, ball)| !ball.is_exact())
        {
            *least = (ball.radius.exponent() + above_radii - base) as f64;
        }
        let mut profile = Self { factors: [heights(f)?, heights(g)?], least, start: window.start };
        // If the logarithms are convex, the largest product in each sum is at one of its ends.
        for (side, [own, other]) in [[f, g], [g, f]].into_iter().enumerate() {
            profile.try_products(side, 0, 0..other.len());
            profile.try_products(side, own.len() - 1, 0..other.len());
        }
        Ok(profile)
    }

    pub fn has_zeros(&self) -> bool {
        self.factors.iter().any(|heights| heights.contains(&f64::NEG_INFINITY))
    }

    /// Notes the products of term `pivot` of one factor and a range of the other's.
    fn try_products(&mut self, side: usize, pivot: usize, others: Range<usize>) {
        let first = others.start.max(self.start.saturating_sub(pivot)).min(others.end);
        let (height, others) =
            (self.factors[side][pivot], &self.factors[1 - side][first..others.end]);
        let outputs = self
            .least
            .get_mut((pivot + first).saturating_sub(self.start)..)
            .unwrap_or_default()
            .iter_mut();
        outputs.zip(others).for_each(|(least, other)| *least = larger(*least, height + other));
    }

    /// If the logarithms are concave, the largest products lie on the path that follows both hulls,
    /// always along the steeper edge.
    pub fn follow_hulls(&mut self) {
        let hulls = self.factors.each_ref().map(|heights| Hull::new(heights, 1.0, 0));
        let mut rest = hulls.each_ref().map(|hull| &hull.0[..]);
        while rest[0].len() + rest[1].len() > 2 {
            let [f_slope, g_slope] = rest.map(|corners| match *corners {
                [a, b, ..] => slope_between(a, b),
                _ => f64::NEG_INFINITY,
            });
            let side = usize::from(g_slope > f_slope);
            let edge = rest[side][0][0] as usize..rest[side][1][0] as usize + 1;
            self.try_products(1 - side, rest[1 - side][0][0] as usize, edge);
            rest[side] = &rest[side][1..];
        }
    }

    /// Notes which terms have no products. A term that has some, none of which was tried, is taken
    /// to be like the smaller of its neighbours.
    pub fn fill_gaps(&mut self, is_zero: impl Fn(usize) -> bool) {
        let mut before = None;
        for run in self.least.chunk_by_mut(|a, _| !a.is_finite()) {
            let after = run.last().copied().filter(|last| last.is_finite());
            let guess = [before, after].into_iter().flatten().reduce(f64::min).unwrap_or(0.0);
            run.iter_mut().filter(|least| !least.is_finite()).for_each(|least| *least = guess);
            before = after;
        }
        let terms = self.least.iter_mut().enumerate();
        terms.filter(|(k, _)| is_zero(*k)).for_each(|(_, least)| *least = f64::INFINITY);
    }

    fn parts(&self, tile: &Tile) -> [&[f64]; 3] {
        let outputs = tile.outputs.start - self.start..tile.outputs.end - self.start;
        let [f, g] = &self.factors;
        [&f[tile.rows.clone()], &g[tile.columns.clone()], &self.least[outputs]]
    }

    /// The depth at slope 0. It is minus infinity if the tile has no products.
    pub fn level_depth(&self, tile: &Tile) -> f64 {
        let [f, g, outputs] = self.parts(tile);
        let highest = |heights: &[f64], sign: f64| {
            // Side by side, so that no comparison waits for the last.
            let (mut tops, (rows, rest)) = ([f64::NEG_INFINITY; 8], heights.as_chunks::<8>());
            for row in rows {
                tops = std::array::from_fn(|lane| larger(tops[lane], sign * row[lane]));
            }
            rest.iter().map(|height| sign * height).chain(tops).fold(f64::NEG_INFINITY, larger)
        };
        match [highest(f, 1.0), highest(g, 1.0), highest(outputs, -1.0)] {
            tops if tops.contains(&f64::NEG_INFINITY) => f64::NEG_INFINITY,
            tops => tops.iter().sum(),
        }
    }

    /// For a tile whose level depth is finite.
    pub fn outline(&self, tile: &Tile) -> Outline {
        let [f, g, outputs] = self.parts(tile);
        let [f, g] = [f, g].map(|heights| Hull::new(heights, 1.0, 0));
        Outline([f, g, Hull::new(outputs, -1.0, tile.window().start)])
    }
}
