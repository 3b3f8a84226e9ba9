//! A linear recurrence, solved in order of index by the relaxed product, and its residual.

use std::array::from_fn;
use std::ops::Range;

use crate::call::coefficient::AnyEngine;
use crate::float::number::simd::vectorized;
use crate::float::number::{Scalar, Scale, View, Wide, norms};
use crate::float::stop::Step;
use crate::float::sums::{BlockSums, Bounds, Convolution, LEAF, Precision, TILE, add_product};
use crate::ops::significant;

/// `leading(k)` y_k = `forcing`_k + s_0 - k s_1, where s_r adds up `rows[r][j]` y_(k-j) over j >= 1.
#[derive(Clone, Copy)]
pub(super) struct Recurrence<'a, C: Scalar> {
    pub engine: &'a AnyEngine<C>,
    /// Their first terms are zero. The second row may be empty. Only the residual uses low parts.
    pub rows: [View<'a, C>; 2],
    pub divisor: C,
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
    fn leading(&self, i: usize) -> Wide<C> {
        match self.first_index + i {
            _ if !self.differential => self.divisor.into(),
            0 => C::from(1.0).into(),
            k => Wide::from(self.divisor).times(k as f64),
        }
    }

    /// Where the equations become 0 = 0, if the terms from `live` on are zero, as a light tail's are.
    fn reach_after(&self, live: usize) -> usize {
        self.forcing.len().max(live + self.rows[0].len())
    }

    fn row_count(&self) -> usize {
        1 + usize::from(!self.rows[1].hi.is_empty())
    }

    /// Fills y from `from` on in doubles, until a term is over `limit`, and returns where that was.
    /// The noise of the transforms in each equation is added to `errors`, unless that is empty.
    pub(super) fn solve(
        &self,
        precision: Precision,
        y: &mut [C],
        from: usize,
        limit: f64,
        errors: &mut [C],
    ) -> Step<usize> {
        let rows = self.rows.map(|row| row.slice(0..y.len()));
        let (rows, first_index) = (&rows[..self.row_count()], self.first_index);
        let (signal_len, outputs) = (y.len(), from..y.len());
        let wanted = Convolution { rows, first_index, signal_len, outputs, relaxed: true };
        let (mut sums, mut known) = (BlockSums::new(self.engine, wanted, precision)?, from);
        let (mut live, mut peak) = (from, norms::largest(&y[..from]));
        let solve_leaf =
            if rows.len() == 1 { Self::solve_leaf::<1> } else { Self::solve_leaf::<2> };
        while let Some((leaf, bounds)) =
            sums.next(y[..known].into(), peak * self.leading(known).hi.magnitude())?
        {
            solve_leaf(self, &mut sums, leaf.clone(), y);
            for error in errors.get_mut(leaf.clone()).unwrap_or_default() {
                *error = *error + bounds.noise.into();
            }
            let largest = norms::largest(&y[leaf.clone()]);
            if largest.is_nan() || largest > limit {
                return Ok(known + norms::first_reaching(&y[leaf], limit.next_up()).unwrap_or(0));
            }
            (known, peak) = (leaf.end, peak.max(largest));
            live = if largest > 0.0 { known } else { live };
            if known >= self.reach_after(live) {
                y[known..].fill(C::default());
                break;
            }
        }
        Ok(y.len())
    }

    fn solve_leaf<const ROWS: usize>(
        &self,
        sums: &mut BlockSums<'_, '_, C>,
        leaf: Range<usize>,
        y: &mut [C],
    ) {
        let near: [[C; TILE]; ROWS] = from_fn(|row| from_fn(|lag| self.rows[row].get(lag).hi));
        vectorized!({
            let (forcing, own) = (self.forcing.slice(leaf.clone()), sums.sums(0, leaf.clone()));
            for (sum, &term) in own.hi.iter_mut().zip(forcing.hi) {
                *sum = *sum + self.scale.apply(term);
            }
            let over_leading = self.over_leading(leaf.start);
            for (start, over_leading) in leaf.clone().step_by(TILE).zip(over_leading.as_chunks().0)
            {
                let (tile, known) = (start..leaf.end.min(start + TILE), &y[leaf.start..start]);
                let mut totals = [[C::default(); TILE]; ROWS];
                for (row, totals) in totals.iter_mut().enumerate() {
                    let factors = [known.into(), self.rows[row].slice(0..LEAF)];
                    add_product(false, factors, known.len(), sums.sums(row, tile.clone()));
                    let own = sums.sums(row, tile.clone());
                    totals.iter_mut().zip(&*own.hi).for_each(|(total, &sum)| *total = sum);
                }
                let terms = self.solve_tile(start, &near, over_leading, totals);
                y[tile].iter_mut().zip(terms).for_each(|(term, solved)| *term = solved);
            }
        });
    }

    /// 1 / `leading` for a leaf's terms from `start` on, or 0 for those outside the support.
    #[inline(always)]
    fn over_leading(&self, start: usize) -> [C; LEAF] {
        let mut factors = [C::from(1.0) / self.divisor; LEAF];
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

    /// The terms from `start` on, one by one, given the `sums` over those before them.
    #[inline(always)]
    fn solve_tile<const ROWS: usize>(
        &self,
        start: usize,
        near: &[[C; TILE]; ROWS],
        over_leading: &[C; TILE],
        mut sums: [[C; TILE]; ROWS],
    ) -> [C; TILE] {
        let mut terms = [C::default(); TILE];
        for i in 0..TILE {
            let index = (self.first_index + start + i) as f64;
            let sum = if ROWS == 2 { sums[0][i] - sums[ROWS - 1][i] * index } else { sums[0][i] };
            terms[i] = sum * over_leading[i];
            for (sums, near) in sums.iter_mut().zip(near) {
                for later in i + 1..TILE {
                    sums[later] = sums[later] + near[later - i] * terms[i];
                }
            }
        }
        terms
    }

    /// Writes what is left of the equations from `from` on, one for each term of `out`, and a bound on
    /// the rounding in that.
    pub(super) fn residual(
        &self,
        precision: Precision,
        y: &[C],
        from: usize,
        [out, errors]: [&mut [C]; 2],
    ) -> Step<()> {
        if from == 0 {
            let own = self.leading(0) * y[0].into();
            out[0] = (self.forcing.get(0).scaled(self.scale) - own).rounded();
            errors[0] = Bounds::default().with_direct(own.hi.magnitude()).into();
        }
        // Without their first terms, which are zero, the rows have no edge at their start.
        let (rows, first_index) =
            (self.rows.map(|row| row.slice(1..y.len())), self.first_index + 1);
        let first = from.max(1);
        let end = y.len().min(self.reach_after(significant(y, y.len()).len())).max(first);
        out[end - from..].fill(C::default());
        errors[end - from..].fill(Bounds::default().with_direct(0.0).into());
        let mut peak = norms::largest(&y[..y.len().min(first + 1)]);
        let (rows, outputs) = (&rows[..self.row_count()], first - 1..end - 1);
        let wanted =
            Convolution { rows, first_index, signal_len: y.len(), outputs, relaxed: false };
        let (mut sums, mut next) = (BlockSums::new(self.engine, wanted, precision)?, first);
        while let Some((stretch, bounds)) =
            sums.next(y.into(), peak * self.leading(next).hi.magnitude())?
        {
            let own = stretch.start + 1..stretch.end + 1;
            let written = own.start - from..own.end - from;
            let (mut sums, second) = sums.both_sums(stretch);
            let (k, forcing) = (self.first_index + own.start, self.forcing.slice(own.clone()));
            let (terms, divisor) = (&y[own.clone()], Wide::from(self.divisor));
            vectorized!({
                if let Some(second) = second {
                    let others = second.hi.iter().zip(&*second.lo).zip(k..);
                    sums.add(others.map(|((&hi, &lo), k)| -Wide::sum(hi, lo).times(k as f64)));
                    for ((size, &other), k) in sums.size.iter_mut().zip(&*second.size).zip(k..) {
                        *size = *size + other * k as f64;
                    }
                }
                for plane in [forcing.hi, forcing.lo] {
                    sums.add(plane.iter().map(|&term| self.scale.apply(term).into()));
                }
                let all = sums.hi.iter().zip(&*sums.lo).zip(&*sums.size).zip(terms);
                let written = out[written.clone()].iter_mut().zip(&mut errors[written]);
                for (i, ((((&hi, &lo), size), &term), (out, error))) in all.zip(written).enumerate()
                {
                    let own = divisor.times(if self.differential { (k + i) as f64 } else { 1.0 });
                    let own = own * term.into();
                    *out = (Wide { hi, lo } - own).rounded();
                    *error = bounds.with_direct(size.magnitude() + own.hi.magnitude()).into();
                }
            });
            (peak, next) = (peak.max(norms::largest(terms)), own.end);
        }
        Ok(())
    }
}
