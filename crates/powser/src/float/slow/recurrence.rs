//! A linear recurrence, solved in order of index by the relaxed product, and its residual.

use std::ops::Range;

use super::system::Residual;
use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::number::simd::vectorized;
use crate::float::number::{Scalar, Scale, Series, View, Wide, norms};
use crate::float::sums::{BlockSums, Convolution, LEAF, Precision, add_product};
use crate::ops::significant;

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

    /// Where the equations become 0 = 0, if the terms from `live` on are zero, as a light tail's are.
    fn reach_after(&self, live: usize) -> usize {
        self.forcing.len().max(live + self.rows[0].len())
    }

    fn row_count(&self) -> usize {
        1 + usize::from(!self.rows[1].hi.is_empty())
    }

    /// Fills y from `from` on, until a term is over `limit`, and returns where that was. The terms
    /// follow one of size `peak`, and `lo` is empty unless the precision is extended. The noise in a
    /// correction goes to `found`.
    pub(super) fn solve(
        &self,
        precision: Precision,
        (hi, lo): (&mut [C], &mut [C]),
        from: usize,
        mut peak: f64,
        limit: f64,
        mut found: Option<&mut Residual>,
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
        let mut live = from;
        while let Some((leaf, bounds)) =
            sums.next(View { hi, lo }.slice(0..known), peak * self.leading(known).hi.magnitude())?
        {
            let solve = match (precision.extended, rows.len()) {
                (false, 1) => Self::solve_leaf::<false, 1>,
                (false, _) => Self::solve_leaf::<false, 2>,
                (true, 1) => Self::solve_leaf::<true, 1>,
                (true, _) => Self::solve_leaf::<true, 2>,
            };
            solve(self, &mut sums, leaf.clone(), hi, lo);
            if let Some(found) = &mut found {
                let error = (bounds.noise + bounds.dropped) / self.leading(known).hi.magnitude();
                found.hide(first_index + leaf.start..first_index + leaf.end, error);
            }
            let largest = norms::largest(&hi[leaf.clone()]);
            if largest.is_nan() || largest > limit {
                return Ok(known + norms::first_reaching(&hi[leaf], limit.next_up()).unwrap_or(0));
            }
            (known, peak) = (leaf.end, peak.max(largest));
            live = if largest > 0.0 { known } else { live };
            if known >= self.reach_after(live) {
                hi[known..].fill(C::default());
                lo.iter_mut().skip(known).for_each(|part| *part = C::default());
                break;
            }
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
            let (forcing, mut own) = (self.forcing.slice(leaf.clone()), sums.sums(0, leaf.clone()));
            for plane in [forcing.hi, forcing.lo] {
                let terms = plane.iter().map(|&term| self.scale.apply(term));
                if EXTENDED {
                    own.add(terms.map(Wide::from));
                } else {
                    own.hi.iter_mut().zip(terms).for_each(|(sum, term)| *sum = *sum + term);
                }
            }
            let over_leading = self.over_leading(leaf.start);
            for (start, over_leading) in leaf.clone().step_by(TILE).zip(over_leading.as_chunks().0)
            {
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
                let terms = self.solve_tile::<EXTENDED, ROWS>(start, &near, over_leading, totals);
                hi[tile.clone()].iter_mut().zip(&terms).for_each(|(hi, term)| *hi = term.hi);
                if EXTENDED {
                    lo[tile].iter_mut().zip(&terms).for_each(|(lo, term)| *lo = term.lo);
                }
            }
        });
    }

    /// 1 / `leading` for a leaf's terms from `start` on, or 0 for those outside the support.
    #[inline(always)]
    fn over_leading(&self, start: usize) -> [C; LEAF] {
        let mut factors = [C::from(1.0) / self.divisor.hi; LEAF];
        if self.differential {
            let first = self.first_index + start;
            for (i, factor) in factors.iter_mut().enumerate() {
                *factor = *factor * ((first + i).max(1) as f64).recip();
            }
            factors[0] = if first == 0 { 1.0.into() } else { factors[0] };
        }
        for (factor, &is_reached) in
            factors.iter_mut().zip(self.support.get(start..).unwrap_or_default())
        {
            *factor = if is_reached == 0 { C::default() } else { *factor };
        }
        factors
    }

    /// The terms from `start` on, given the `sums` over those before them.
    #[inline(always)]
    fn solve_tile<const EXTENDED: bool, const ROWS: usize>(
        &self,
        start: usize,
        near: &[[Wide<C>; TILE]; ROWS],
        over_leading: &[C; TILE],
        mut sums: [[Wide<C>; TILE]; ROWS],
    ) -> [Wide<C>; TILE] {
        let mut terms = [Wide::default(); TILE];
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
        y: &[C],
        from: usize,
        out: &mut [C],
        found: &mut Residual,
    ) -> Result<(), Error> {
        if let (0, Some(first)) = (from, out.first_mut()) {
            *first =
                (self.forcing.get(0).scaled(self.scale) - self.leading(0) * y[0].into()).rounded();
        }
        // Without their first terms, the rows fall into other blocks than they do in `solve`.
        let (rows, delay) = (self.rows.map(|row| row.slice(1..y.len())), found.delay);
        let copies = [
            Series::delayed(self.engine, rows[0], delay)?,
            Series::delayed(self.engine, rows[1], delay)?,
        ];
        let rows = [0, 1].map(|row| copies[row].as_ref().map_or(rows[row], Series::view));
        let (rows, first_index) =
            (&rows[..self.row_count()], (self.first_index + 1).saturating_sub(delay));
        let first = from.max(1);
        let end = y.len().min(self.reach_after(significant(y, y.len()).len())).max(first);
        out.iter_mut().skip(end - from).for_each(|term| *term = C::default());
        let mut peak = norms::largest(&y[..y.len().min(first + 1)]);
        let mut leading = self.leading(first).hi.magnitude();
        let outputs = first - 1 + delay..end - 1 + delay;
        let wanted =
            Convolution { rows, first_index, signal_len: y.len(), outputs, relaxed: false };
        let mut sums = BlockSums::new(self.engine, wanted, found.precision)?;
        while let Some((stretch, bounds)) = sums.next(y.into(), peak * leading)? {
            let own = stretch.start + 1 - delay..stretch.end + 1 - delay;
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
            found.note(k, out, bounds.noise, bounds.magnitudes.max(peak * leading), leading);
            (peak, leading) =
                (peak.max(norms::largest(terms)), self.leading(own.end).hi.magnitude());
        }
        Ok(())
    }
}
