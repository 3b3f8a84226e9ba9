//! A linear recurrence, solved in order of index by the relaxed product, and its residual.

use std::ops::Range;

use super::refine::Residual;
use crate::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::number::simd::vectorized;
use crate::float::number::{Scalar, Scale, View, Wide, norms};
use crate::float::sums::{BlockSums, Convolution, LEAF, Precision, add_product};

/// Terms solved one by one between two vectorised sums.
const TILE: usize = 8;

/// `leading(k)` y_k = `forcing`_k + s_0 - k s_1, where s_r adds up `rows[r][j]` y_(k-j) over j >= 1.
#[derive(Clone, Copy)]
pub(super) struct Recurrence<'a, C: Scalar> {
    pub engine: &'a AnyEngine<C>,
    /// Their first terms are zero. The second row may be empty.
    pub rows: [View<'a, C>; 2],
    pub divisor: Wide<C>,
    /// Whether `leading(k)` has the factor k. Then y_0 is the forcing's first term.
    pub differential: bool,
    /// The right-hand side is this times `scale`.
    pub forcing: View<'a, C>,
    pub scale: Scale,
    /// Which terms can be other than zero; empty if all can.
    pub support: &'a [u8],
    /// The k of the first term of y, the forcing and the support.
    pub first_index: usize,
}

impl<C: Scalar> Recurrence<'_, C> {
    #[inline(always)]
    pub(super) fn leading(&self, i: usize) -> Wide<C> {
        match self.first_index + i {
            _ if !self.differential => self.divisor,
            0 => C::from(1.0).into(),
            k => self.divisor.times(k as f64),
        }
    }

    fn row_count(&self) -> usize {
        1 + usize::from(!self.rows[1].hi.is_empty())
    }

    /// Fills y from `from` on, until a term is over `limit`, and returns where that was. The terms
    /// follow one of size `peak`, and `lo` is empty unless the precision is extended.
    pub(super) fn solve(
        &self,
        precision: Precision,
        (hi, lo): (&mut [C], &mut [C]),
        from: usize,
        mut peak: f64,
        limit: f64,
    ) -> Result<usize, Error> {
        let rows = self.rows.map(|row| row.slice(0..hi.len()));
        let (rows, first_index) = (&rows[..self.row_count()], self.first_index);
        let wanted = Convolution {
            rows,
            first_index,
            signal_len: hi.len(),
            outputs: from..hi.len(),
            relaxed: true,
        };
        let (mut sums, mut known) = (BlockSums::new(self.engine, wanted, precision)?, from);
        while let Some((leaf, _)) =
            sums.next(View { hi, lo }.slice(0..known), peak * self.leading(known).hi.magnitude())?
        {
            let solve = match (precision.extended, rows.len()) {
                (false, 1) => Self::solve_leaf::<false, 1>,
                (false, _) => Self::solve_leaf::<false, 2>,
                (true, 1) => Self::solve_leaf::<true, 1>,
                (true, _) => Self::solve_leaf::<true, 2>,
            };
            solve(self, &mut sums, leaf.clone(), hi, lo);
            let largest = norms::largest(&hi[leaf.clone()]);
            if largest.is_nan() || largest > limit {
                return Ok(known + norms::first_reaching(&hi[leaf], limit.next_up()).unwrap_or(0));
            }
            (known, peak) = (leaf.end, peak.max(largest));
        }
        Ok(hi.len())
    }

    fn solve_leaf<const EXTENDED: bool, const ROWS: usize>(
        &self,
        sums: &mut BlockSums<'_, '_, C>,
        leaf: Range<usize>,
        hi: &mut [C],
        lo: &mut [C],
    ) {
        let near: [[Wide<C>; TILE]; ROWS] =
            std::array::from_fn(|row| std::array::from_fn(|lag| self.rows[row].get(lag)));
        vectorized!({
            for start in leaf.clone().step_by(TILE) {
                let tile = start..leaf.end.min(start + TILE);
                let known = View { hi, lo }.slice(leaf.start..start);
                let mut totals = [[Wide::default(); TILE]; ROWS];
                for (row, totals) in totals.iter_mut().enumerate() {
                    let factors = [known, self.rows[row].slice(0..LEAF)];
                    add_product(EXTENDED, factors, known.len(), sums.sums(row, tile.clone()));
                    let own = sums.sums(row, tile.clone());
                    for (total, (&hi, &lo)) in totals.iter_mut().zip(own.hi.iter().zip(&*own.lo)) {
                        *total = if EXTENDED { Wide { hi, lo } } else { hi.into() };
                    }
                }
                let terms = self.solve_tile::<EXTENDED, ROWS>(start, &near, totals);
                hi[tile.clone()].iter_mut().zip(&terms).for_each(|(hi, term)| *hi = term.hi);
                if EXTENDED {
                    lo[tile].iter_mut().zip(&terms).for_each(|(lo, term)| *lo = term.lo);
                }
            }
        });
    }

    /// The terms from `start` on, given the `sums` over those before them.
    #[inline(always)]
    fn solve_tile<const EXTENDED: bool, const ROWS: usize>(
        &self,
        start: usize,
        near: &[[Wide<C>; TILE]; ROWS],
        mut sums: [[Wide<C>; TILE]; ROWS],
    ) -> [Wide<C>; TILE] {
        let mut terms = [Wide::default(); TILE];
        let mut over_leading = [C::default(); TILE];
        for i in 0..TILE {
            let forcing = self.forcing.get(start + i).scaled(self.scale);
            sums[0][i] =
                if EXTENDED { sums[0][i] + forcing } else { (sums[0][i].hi + forcing.hi).into() };
            if self.support.get(start + i) != Some(&0) {
                over_leading[i] = C::from(1.0) / self.leading(start + i).hi;
            }
        }
        for i in 0..TILE {
            let (sum, index) = (sums[0][i], (self.first_index + start + i) as f64);
            terms[i] = if !EXTENDED {
                let sum = if ROWS == 2 { sum.hi - sums[ROWS - 1][i].hi * index } else { sum.hi };
                (sum * over_leading[i]).into()
            } else if over_leading[i] == C::default() {
                Wide::default()
            } else {
                let sum =
                    if ROWS == 2 { sum - sums[ROWS - 1][i].normalized().times(index) } else { sum };
                sum / self.leading(start + i)
            };
            for (sums, near) in sums.iter_mut().zip(near) {
                for later in i + 1..TILE {
                    let (sum, weight) = (sums[later], near[later - i]);
                    sums[later] = if EXTENDED {
                        sum + weight * terms[i]
                    } else {
                        (sum.hi + weight.hi * terms[i].hi).into()
                    };
                }
            }
        }
        terms
    }

    /// Writes what is left of the equations from `from` on, one for each term of `out`.
    pub(super) fn residual(
        &self,
        precision: Precision,
        y: &[C],
        from: usize,
        out: &mut [C],
        found: &mut Residual,
    ) -> Result<(), Error> {
        if let (0, Some(first)) = (from, out.first_mut()) {
            *first =
                (self.forcing.get(0).scaled(self.scale) - self.leading(0) * y[0].into()).rounded();
        }
        // Without their first terms, the rows fall into other blocks than they do in `solve`. The
        // two must not share a rounding error, which would then go unseen.
        let rows = self.rows.map(|row| row.slice(1..y.len()));
        let (rows, first_index) = (&rows[..self.row_count()], self.first_index + 1);
        let outputs = from.saturating_sub(1)..y.len().saturating_sub(1);
        let mut peak = norms::largest(&y[..y.len().min(outputs.start + 2)]);
        let mut scale = peak * self.leading(outputs.start + 1).hi.magnitude();
        let wanted =
            Convolution { rows, first_index, signal_len: y.len(), outputs, relaxed: false };
        let mut sums = BlockSums::new(self.engine, wanted, precision)?;
        while let Some((stretch, bounds)) = sums.next(y.into(), scale)? {
            let own = stretch.start + 1..stretch.end + 1;
            let out = &mut out[own.start - from..own.end - from];
            let (mut sums, second) = sums.both_sums(stretch);
            let (k, forcing) = (self.first_index + own.start, self.forcing.slice(own.clone()));
            // What was dropped goes in as an error, so that a correction shows where it leads.
            let (terms, dropped) = (&y[own.clone()], C::from(bounds.dropped));
            vectorized!({
                let others = second.hi.iter().zip(second.lo).enumerate();
                sums.add(others.map(|(i, (&hi, &lo))| -Wide::sum(hi, lo).times((k + i) as f64)));
                for plane in [forcing.hi, forcing.lo] {
                    sums.add(plane.iter().map(|&term| self.scale.apply(term).into()));
                }
                let all = sums.hi.iter().zip(&*sums.lo).zip(terms).zip(out.iter_mut());
                for (i, (((&hi, &lo), &term), out)) in all.enumerate() {
                    let leading =
                        self.divisor.times(if self.differential { (k + i) as f64 } else { 1.0 });
                    *out = (Wide { hi, lo } - leading * term.into()).rounded() + dropped;
                }
            });
            found.note(out, bounds.noise, scale.max(bounds.magnitudes));
            peak = peak.max(norms::largest(&y[own.clone()]));
            scale = peak * self.leading(own.end).hi.magnitude();
        }
        Ok(())
    }
}
