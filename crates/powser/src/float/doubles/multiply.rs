//! A product in blocks, with a bound on the error of each term.

use algos::Algorithm;

use super::patterns;
use crate::call::coefficient::AnyEngine;
use crate::call::report::{Path, Report};
use crate::float::goal::Goal;
use crate::float::number::simd::vectorized;
use crate::float::number::{ROUNDING, Scalar, Scale, View, exponent_of, norms, scaled_copy};
use crate::float::signs;
use crate::float::stop::{Step, vouch};
use crate::float::sums::{
    self, BlockSums, Convolution, DIRECT_NOISE, LEAF, Precision, Sums, TILE, add_product,
};
use crate::float::verdict::{Evidence, Verdict, termwise_scale};

/// The noise allowed at each size of block, over the aim. Up to four sizes meet in one term.
const SHARE_OF_AIM: f64 = 0.25;

/// Factors whose product comes within 2^100 of underflow are each scaled up as far, if they have room:
/// some processors take a hundred times as long over subnormal numbers.
const LIFT: i64 = 100;

/// The terms of a product from `start` on, which follow one of size `peak`.
#[derive(Clone, Copy)]
pub(crate) struct Multiplication<'a, C: Scalar> {
    pub engine: &'a AnyEngine<C>,
    pub factors: [&'a [C]; 2],
    pub start: usize,
    pub peak: f64,
}

impl<C: Scalar> Multiplication<'_, C> {
    /// Fills `out` in the cheapest precision that can meet the goal.
    pub(crate) fn checked(self, goal: Goal, out: &mut [C]) -> Step<(Report, Verdict)> {
        let [f, g] = self.factors;
        let is_direct = sums::is_direct(f) || sums::is_direct(g);
        let only_adds = goal.sign.or_else(|| signs::shared(f).and(signs::shared(g))).is_some();
        let [prefix, termwise] = [goal.aim, goal.termwise_aim()].map(|aim| SHARE_OF_AIM * aim);
        let precision = if !only_adds {
            // With random signs, a term is about 1 / sqrt(n) of its magnitudes.
            let cancelled = ((out.len() + f.len().max(g.len())) as f64).sqrt().recip();
            Precision::extended(prefix * cancelled, termwise * cancelled)
        } else if is_direct || prefix < 8.0 * DIRECT_NOISE[0] {
            Precision::extended(prefix, termwise)
        } else {
            Precision::plain(prefix, termwise)
        };
        let is_quadratic = f.len() as u64 * g.len() as u64 > 2 * sums::work_limit(out.len());
        vouch(!(is_quadratic && sums::is_ragged(f, precision) && sums::is_ragged(g, precision)))?;
        let mut errors = self.engine.temporary(out.len())?;
        self.sum(precision, out, &mut errors)?;
        if goal.has_every_term() {
            self.settle_doubts(goal.safe() / 2.0, out, &mut errors)?;
        }
        let evidence =
            Evidence { peak: self.peak, relative: 2.0 * ROUNDING, values: out, errors: &errors };
        let path = if is_direct { Path::Direct } else { Path::Stable };
        let report = Report { path, ..Report::new(Algorithm::Schoolbook, None) };
        Ok((report, evidence.judge(goal).within(goal, goal.ceiling())?))
    }

    /// Fills `out`, and `errors` with a bound for each term. In doubles, that counts the rounding of
    /// the direct sums only as far as nothing cancels. It hands over if a term overflows.
    pub(crate) fn sum(self, precision: Precision, out: &mut [C], errors: &mut [C]) -> Step<()> {
        let [mut weights, mut signal] = self.factors;
        let is_better = |terms: &[C]| (sums::is_direct(terms), std::cmp::Reverse(terms.len()));
        if is_better(signal) > is_better(weights) {
            (weights, signal) = (signal, weights);
        }
        let lift = if self.needs_lift() { LIFT } else { 0 };
        let lifted = |terms| (lift != 0).then(|| scaled_copy(self.engine, terms, lift)).transpose();
        let copies = (lifted(weights)?, lifted(signal)?);
        let weights = View::from(copies.0.as_deref().unwrap_or(weights));
        let signal = View::from(copies.1.as_deref().unwrap_or(signal));
        let (up, down) = (Scale::new(2 * lift), Scale::new(-2 * lift));

        let precision = Precision { underflow: up.apply(precision.underflow), ..precision };
        let wanted =
            Convolution::product(&weights, signal.len(), self.start..self.start + out.len());
        let (mut blocks, mut peak) = (BlockSums::new(self.engine, wanted, precision)?, self.peak);
        while let Some((stretch, bounds)) = blocks.next(signal, up.apply(peak))? {
            let own = stretch.start - self.start..stretch.end - self.start;
            let sums = blocks.sums(0, stretch);
            let (terms, errors) = (&mut out[own.clone()], errors[own].iter_mut());
            vectorized!({
                let sizes = if precision.extended { &*sums.size } else { &*sums.hi };
                let direct = DIRECT_NOISE[usize::from(precision.extended)];
                errors.zip(sizes).for_each(|(error, size)| {
                    *error = down.apply(bounds.noise + direct * size.magnitude()).into()
                });
                terms.copy_from_slice(sums.hi);
                if precision.extended {
                    terms.iter_mut().zip(&*sums.lo).for_each(|(term, &lo)| *term = *term + lo);
                }
            });
            down.apply_to(terms);
            let largest = norms::largest(terms);
            vouch(largest.is_finite())?;
            peak = peak.max(largest);
        }
        Ok(())
    }

    fn needs_lift(self) -> bool {
        let exponents = |scan: fn(&[C]) -> f64| self.factors.map(|terms| exponent_of(scan(terms)));
        let (tops, limit) = (exponents(norms::largest), i64::from(f64::MAX_EXP) - LIFT);
        tops[0].max(0) + tops[1].max(0) + 2 * LIFT < limit
            && exponents(norms::smallest).iter().sum::<i64>() < -limit
    }

    /// Settles the terms whose errors are over `aim` next to themselves. Each is zero by the factors'
    /// patterns, or gets a direct sum in double-doubles. If those would cost more than the rest of the
    /// product has, the terms keep their errors.
    pub(crate) fn settle_doubts(self, aim: f64, out: &mut [C], errors: &mut [C]) -> Step<()> {
        let is_settled = |value: C, error: C| error.magnitude() <= aim * termwise_scale(value);
        let has_gaps = || self.factors.iter().any(|terms| terms.contains(&C::default()));
        let (mut counts, mut tiles, len) = (None, Vec::new(), out.len());
        for (run, (terms, errors)) in out.chunks_mut(LEAF).zip(errors.chunks_mut(LEAF)).enumerate()
        {
            if norms::largest(errors) <= aim * norms::smallest(terms) {
                continue;
            }
            for (k, (term, error)) in (run * LEAF..).zip(terms.iter_mut().zip(errors)) {
                if is_settled(*term, *error) {
                    // Below the smallest scale, noise must not leave a wrong sign.
                    *term =
                        if term.magnitude() <= error.magnitude() { C::default() } else { *term };
                    continue;
                }
                let of_product =
                    || patterns::of_product(self.engine, self.factors, self.start, len);
                let counts = match &mut counts {
                    Some(counts) => counts,
                    none => none.insert(has_gaps().then(of_product).transpose()?),
                };
                if counts.as_ref().is_some_and(|counts| counts[k].magnitude() < 0.5) {
                    (*term, *error) = (C::default(), C::default());
                } else if tiles.last() != Some(&(k / TILE)) {
                    tiles.push(k / TILE);
                }
            }
        }
        let [f, g] = self.factors.map(<[C]>::len);
        let products = |tile: usize| {
            let k = self.start + tile * TILE;
            f.min(g).min(k + TILE).min((f + g).saturating_sub(k))
        };
        // A product in double-doubles costs as much as eight in doubles.
        let work = tiles.iter().map(|&tile| (8 * TILE * products(tile)) as u64).sum::<u64>();
        for tile in tiles.into_iter().filter(|_| work <= sums::work_limit(len)) {
            self.engine.poll_before(products(tile))?;
            let [hi, lo, size] = &mut [[C::default(); TILE]; 3];
            let factors = self.factors.map(View::from);
            add_product(true, factors, self.start + tile * TILE, Sums { hi, lo, size });
            for (i, k) in (tile * TILE..len).take(TILE).enumerate() {
                (out[k], errors[k]) = (hi[i] + lo[i], size[i] * DIRECT_NOISE[1]);
            }
        }
        Ok(())
    }
}
