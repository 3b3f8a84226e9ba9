//! A product in blocks, with a bound on the error of each term.

use algos::Algorithm;

use super::patterns;
use super::search::{Rung, Search, report};
use crate::call::coefficient::AnyEngine;
use crate::call::report::Report;
use crate::error::Error;
use crate::float::goal::{EveryTerm, Goal};
use crate::float::number::simd::vectorized;
use crate::float::number::{
    ROUNDING, Scalar, Scale, Series, View, Wide, exponent_of, norms, two_to,
};
use crate::float::signs;
use crate::float::sums::{self, BlockSums, Convolution, Precision, Sums, add_product};
use crate::float::verdict::{Evidence, Verdict, termwise_scale};

/// The error of a direct sum over its magnitudes: in doubles, where nothing may cancel, and extended.
pub(crate) const DIRECT_NOISE: [f64; 2] = [16.0 * ROUNDING, two_to(-102)];

/// The noise allowed at each size of block, over the aim. Few sizes are in play at any one term.
const SHARE_OF_AIM: f64 = 0.25;

/// Factors whose product reaches 2^900 are scaled down by 2^100, to leave the transforms room.
const NEAR_OVERFLOW: i64 = 900;
const HEADROOM: i64 = 100;

/// Factors whose product falls below 2^-900 are scaled up as far: some processors take a hundred
/// times as long over subnormal numbers.
const NEAR_UNDERFLOW: f64 = two_to(-900);

/// The terms in doubt that one direct sum settles.
const TILE: usize = 8;

/// Fills `out` with the terms of a product from `start` on, which follow one of size `peak`.
pub(crate) fn multiply<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    [f, g]: [&[C]; 2],
    start: usize,
    peak: f64,
    out: &mut [C],
) -> Result<(Report, Verdict), Error> {
    let one_signed =
        goal.sign.is_some() || signs::shared(f).and_then(|_| signs::shared(g)).is_some();
    let is_direct = sums::is_direct(f) || sums::is_direct(g);
    let cancels = goal.every_term == EveryTerm::Required && !one_signed;
    let mut magnitudes =
        cancels.then(|| engine.temporary(out.len()).map(|sums| sums.filled(&[]))).transpose()?;
    if let Some(magnitudes) = &mut magnitudes {
        patterns::add_magnitudes(engine, [f, g], start, |_| 1.0, magnitudes)?;
    }
    let magnitudes = magnitudes.as_deref().unwrap_or_default();
    let mut search = Search::new(goal, out);
    let products = |len: usize| if is_direct { 0 } else { f.len().min(g.len()).min(start + len) };
    search.climb(products, |search, rung, len| {
        let (goal, n) = (search.goal, len + f.len().max(g.len()));
        let precision = match rung {
            Rung::Plain => precision_for(goal, one_signed && !is_direct, n),
            Rung::Extended | Rung::Deep | Rung::Direct => rung.precision(goal, n),
        };
        let mut terms = Series::new(engine, len, false)?;
        let factors = [f, g].map(View::from);
        let verdict = Multiplication { engine, goal, factors, start, peak, magnitudes }
            .run(precision, &mut terms)?;
        search.offer(
            &terms.hi,
            report(Algorithm::Schoolbook, is_direct || rung == Rung::Direct),
            verdict,
        );
        Ok(verdict.meets(goal))
    })?;
    Ok(search.best())
}

/// The cheapest that can meet the goal with no refinement, for `n` terms. Doubles do only if nothing cancels.
pub(super) fn precision_for(goal: Goal, may_be_plain: bool, n: usize) -> Precision {
    let extended = !may_be_plain || SHARE_OF_AIM * goal.aim < 8.0 * DIRECT_NOISE[0];
    // With random signs, a term is about 1 / sqrt(n) of its magnitudes.
    let prefix = if may_be_plain { goal.aim } else { goal.aim / (n as f64).sqrt() };
    let allowed = |aim: f64| (SHARE_OF_AIM * aim).max(sums::SPLIT_NOISE);
    Precision::new(extended, allowed(prefix), allowed(goal.termwise_aim()), n)
}

#[derive(Clone, Copy)]
pub(crate) struct Multiplication<'a, C: Scalar> {
    pub engine: &'a AnyEngine<C>,
    pub goal: Goal,
    pub factors: [View<'a, C>; 2],
    pub start: usize,
    pub peak: f64,
    /// Those in each term, or none to judge a term against itself.
    pub magnitudes: &'a [C],
}

impl<C: Scalar> Multiplication<'_, C> {
    /// Fills `out`, with NaN from where it overflows. In doubles, the verdict holds if nothing cancels.
    pub(super) fn run(
        self,
        precision: Precision,
        out: &mut Series<'_, C>,
    ) -> Result<Verdict, Error> {
        let mut errors = self.engine.temporary(out.hi.len())?;
        self.with_errors(precision, out, &mut errors)?;
        let Self { peak, magnitudes, .. } = self;
        let relative =
            if precision.extended && !out.view().lo.is_empty() { 0.0 } else { 2.0 * ROUNDING };
        Ok(Evidence { peak, magnitudes, relative, ..Evidence::new(&out.hi, &errors) }
            .judge(self.goal))
    }

    /// The same, with a bound on each term's error in place of the verdict.
    pub(crate) fn with_errors(
        self,
        precision: Precision,
        out: &mut Series<'_, C>,
        errors: &mut [C],
    ) -> Result<(), Error> {
        let done = self.sum(precision, out, errors)?;
        out.hi[done..].fill(f64::NAN.into());
        if self.goal.every_term != EveryTerm::No {
            self.settle_doubts(precision.budget, out, &mut errors[..done])?;
        }
        Ok(())
    }

    /// Returns how many terms it wrote, which is fewer than all only after one that overflowed.
    fn sum(
        self,
        precision: Precision,
        out: &mut Series<'_, C>,
        errors: &mut [C],
    ) -> Result<usize, Error> {
        let [mut weights, mut signal] = self.factors;
        let is_better = |a: View<'_, C>| (sums::is_direct(a.hi), std::cmp::Reverse(a.len()));
        if is_better(signal) > is_better(weights) {
            (weights, signal) = (signal, weights);
        }
        let shifts = headroom([weights.hi, signal.hi]);
        let shrunk = |terms: View<'_, C>, shift: i64| {
            (shift != 0).then(|| Series::scaled(self.engine, terms, -shift)).transpose()
        };
        let copies = (shrunk(weights, shifts[0])?, shrunk(signal, shifts[1])?);
        let (weights, signal) = (
            copies.0.as_ref().map_or(weights, Series::view),
            copies.1.as_ref().map_or(signal, Series::view),
        );
        let (shrink, restore) =
            (Scale::new(-shifts[0] - shifts[1]), Scale::new(shifts[0] + shifts[1]));

        let ((hi, lo), mut peak) = (out.planes(), self.peak);
        let underflow = shrink.apply(precision.underflow).max(precision.underflow);
        let precision = Precision { underflow, ..precision };
        let wanted =
            Convolution::product(&weights, signal.len(), self.start..self.start + hi.len());
        let mut blocks = BlockSums::new(self.engine, wanted, precision)?;
        while let Some((stretch, bounds)) = blocks.next(signal, shrink.apply(peak))? {
            let own = stretch.start - self.start..stretch.end - self.start;
            let (sums, noise) = (blocks.sums(0, stretch), bounds.noise + bounds.dropped);
            let errors = errors[own.clone()].iter_mut();
            vectorized!({
                let sizes = if precision.extended { &*sums.size } else { &*sums.hi };
                let direct = DIRECT_NOISE[usize::from(precision.extended)];
                errors.zip(sizes).for_each(|(error, size)| {
                    *error = restore.apply(noise + direct * size.magnitude()).into()
                });
                if precision.extended {
                    for (hi, lo) in sums.hi.iter_mut().zip(sums.lo.iter_mut()) {
                        Wide { hi: *hi, lo: *lo } = Wide::sum(*hi, *lo);
                    }
                } else {
                    sums.lo.fill(C::default());
                }
            });
            for (plane, sums) in [(&mut *hi, sums.hi), (&mut *lo, sums.lo)] {
                if let Some(terms) = plane.get_mut(own.clone()) {
                    terms.copy_from_slice(sums);
                    restore.apply_to(terms);
                }
            }
            let largest = norms::largest(&hi[own.clone()]);
            if !largest.is_finite() {
                return Ok(own.end);
            }
            peak = peak.max(largest);
        }
        Ok(hi.len())
    }

    /// A term whose bound misses the aim is zero by the factors' patterns, or gets a direct sum.
    fn settle_doubts(
        self,
        budget: u64,
        out: &mut Series<'_, C>,
        errors: &mut [C],
    ) -> Result<(), Error> {
        let ((hi, lo), aim) = (out.planes(), self.goal.termwise_aim() / 2.0);
        let has_gaps = || self.factors.iter().any(|terms| terms.hi.contains(&C::default()));
        let (mut counts, mut work) = (None, 0);
        let is_settled = |k: usize, value: C, error: C| {
            let magnitudes = self.magnitudes.get(k).copied().unwrap_or_default();
            error.magnitude() <= aim * termwise_scale(value, magnitudes)
        };
        for (run, errors) in errors.chunks_mut(sums::LEAF).enumerate() {
            let first = run * sums::LEAF;
            if norms::largest(errors) <= aim * norms::smallest(&hi[first..][..errors.len()]) {
                continue;
            }
            for (k, error) in (first..).zip(errors.iter_mut()) {
                let is_zero = if is_settled(k, hi[k], *error) {
                    hi[k].magnitude() <= error.magnitude()
                } else {
                    if counts.is_none() {
                        let factors = self.factors.map(|terms| terms.hi);
                        counts = Some(
                            has_gaps()
                                .then(|| {
                                    patterns::of_product(self.engine, factors, self.start, hi.len())
                                })
                                .transpose()?,
                        );
                    }
                    let is_zero = counts.iter().flatten().any(|counts| counts[k].magnitude() < 0.5);
                    *error = if is_zero { C::default() } else { *error };
                    is_zero
                };
                if is_zero {
                    hi[k] = C::default();
                    lo.get_mut(k).into_iter().for_each(|lo| *lo = C::default());
                }
            }
            for (tile, errors) in (first..).step_by(TILE).zip(errors.chunks_mut(TILE)) {
                let in_doubt =
                    (tile..).zip(&*errors).any(|(k, &error)| !is_settled(k, hi[k], error));
                if in_doubt && work < budget {
                    let products = self.factors[0]
                        .len()
                        .min(self.factors[1].len())
                        .min(self.start + tile + TILE);
                    self.engine.poll_before(products)?;
                    work += (TILE * products) as u64;
                    let [sum_hi, sum_lo, size] = &mut [[C::default(); TILE]; 3];
                    add_product(
                        true,
                        self.factors,
                        self.start + tile,
                        Sums { hi: sum_hi, lo: sum_lo, size },
                    );
                    for (i, error) in errors.iter_mut().enumerate() {
                        let sum = Wide::sum(sum_hi[i], sum_lo[i]);
                        (hi[tile + i], *error) = (sum.hi, size[i] * DIRECT_NOISE[1]);
                        lo.get_mut(tile + i).into_iter().for_each(|lo| *lo = sum.lo);
                    }
                }
            }
        }
        Ok(())
    }
}

/// The bits by which to scale each factor down, or up if negative. If that would lose a small term, the
/// large ones are left to direct sums instead.
fn headroom<C: Scalar>(factors: [&[C]; 2]) -> [i64; 2] {
    let tops = factors.map(|terms| exponent_of(norms::largest(terms)));
    let has_room_above = tops[0].max(0) + tops[1].max(0) + 2 * HEADROOM < NEAR_OVERFLOW;
    if has_room_above && factors.map(norms::smallest).iter().product::<f64>() < NEAR_UNDERFLOW {
        return [-HEADROOM; 2];
    }
    let is_near = |i: usize| {
        tops[i] > NEAR_OVERFLOW || tops[0] + tops[1] > NEAR_OVERFLOW && tops[i] >= tops[1 - i]
    };
    let shifts = [0, 1].map(|i| HEADROOM * i64::from(is_near(i)));
    let bottom = |terms: &[C]| {
        let sizes = terms.iter().map(|term| term.magnitude()).filter(|&size| size > 0.0);
        exponent_of(sizes.fold(1.0, f64::min))
    };
    let has_room =
        || bottom(factors[0]) + bottom(factors[1]) - shifts[0] - shifts[1] > -NEAR_OVERFLOW;
    if shifts != [0; 2] && has_room() { shifts } else { [0; 2] }
}
