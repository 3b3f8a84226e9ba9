//! The plan for products. One transform gives every term that stands far above its noise, and the
//! others are redone.

use algos::{Algorithm, Method, Run};

use super::goal::Goal;
use super::number::{ROUNDING, Scalar, norms, two_to};
use super::plan::{Out, Plan};
use super::stop::{Step, vouch};
use super::sums::SHORT_FACTOR;
use super::verdict::{SMALLEST_SCALE, Verdict};
use super::{doubles, fast, signs};
use crate::call::coefficient::AnyEngine;
use crate::call::report::Report;
use crate::error::Error;

/// The aim for the first terms, if so few miss it that redoing them costs next to nothing.
const CLOSE_AIM: f64 = 1e-13;

/// A product in blocks costs about this many plain ones. So a stretch of this part of the terms is
/// worth trying by one transform again, and fewer standing terms are not worth keeping.
const SMALL_PART: usize = 8;

/// A middle product's terms are judged against the largest among them, but against no less than this
/// part of the whole product's first term, as the manual states.
const MIDDLE_PEAK: f64 = two_to(-30);

/// The terms of f g from `start` on, which follow a term of size `peak`.
#[derive(Clone, Copy)]
pub(super) struct Product<'a, C> {
    /// Without the terms that cannot reach those wanted.
    factors: fast::Factors<'a, C>,
    start: usize,
    peak: f64,
    /// How many of the terms wanted come before the product's end.
    len: usize,
}

impl<'a, C: Scalar> Product<'a, C> {
    /// For `n` terms, from factors that are cut off after the last one that counts.
    #[inline]
    pub(super) fn new(
        engine: &AnyEngine<C>,
        [f, g]: [&'a [C]; 2],
        start: usize,
        n: usize,
    ) -> Result<Self, Error> {
        let first = f.first().zip(g.first()).filter(|_| start > 0);
        let peak = first.map_or(0.0, |(f, g)| MIDDLE_PEAK * f.magnitude() * g.magnitude());
        let product = Self::after(engine, [f, g], start, n, peak.min(f64::MAX));
        if product.start < start || product.len == 0 {
            // The norms have not seen the terms that were left out.
            norms::require_finite([f, g])?;
        }
        Ok(product)
    }

    /// For `n` terms that follow one of size `peak`.
    #[inline]
    pub(super) fn after(
        engine: &AnyEngine<C>,
        factors: [&'a [C]; 2],
        start: usize,
        n: usize,
        peak: f64,
    ) -> Self {
        let [f, g] = factors.map(|terms| &terms[..terms.len().min(start.saturating_add(n))]);
        let total = if f.is_empty() || g.is_empty() { 0 } else { f.len() + g.len() - 1 };
        if start >= total {
            return Self { factors: fast::Factors::new(engine, [&[], &[]]), start, peak, len: 0 };
        }
        let [f_skip, g_skip] = [g, f].map(|other| (start + 1).saturating_sub(other.len()));
        let factors = fast::Factors::new(engine, [&f[f_skip..], &g[g_skip..]]);
        Self { factors, start: start - f_skip - g_skip, peak, len: n.min(total - start) }
    }

    /// Writes the zeros past the product's end, and returns the terms before them.
    #[inline]
    fn live(self, out: &mut [C]) -> &mut [C] {
        let (terms, zeros) = out.split_at_mut(self.len);
        zeros.fill(C::default());
        terms
    }

    fn factor_terms(self) -> usize {
        self.factors.terms[0].len() + self.factors.terms[1].len()
    }
}

impl<C: Scalar> Plan<C> for Product<'_, C> {
    #[inline]
    fn sign(self) -> Option<f64> {
        let [f, g] = [0, 1].map(|i| (self.factors.terms[i], self.factors.norms[i]));
        Some(signs::shared_given(f.0, f.1)? * signs::shared_given(g.0, g.1)?)
    }

    fn bare(
        self,
        engine: &AnyEngine<C>,
        method: Method,
        goal: Option<Goal>,
        [out, _]: Out<'_, C>,
    ) -> Result<(Run, Verdict), Error> {
        let out = self.live(out);
        if out.is_empty() {
            let algorithm = method.algorithm.unwrap_or(Algorithm::Schoolbook);
            return Ok((algorithm.into(), Verdict::new(0.0, 0.0)));
        }
        let fast::Multiplied { run, noise, .. } =
            self.factors.multiply(engine, self.start, method, out)?;
        let Some(goal) = goal else { return Ok((run, Verdict::NONE)) };
        let first = out[0].magnitude();
        let smallest = if goal.has_every_term() { norms::smallest(out) } else { 0.0 };
        Ok((run, of_noise(noise, first.max(self.peak), smallest)))
    }

    #[inline]
    fn in_doubles(
        self,
        engine: &AnyEngine<C>,
        goal: Goal,
        [out, _]: Out<'_, C>,
    ) -> Step<(Report, Verdict)> {
        match self.live(out) {
            [] => Ok((Report::trivial(), Verdict::new(0.0, 0.0))),
            terms => self.by_one_transform(engine, goal, terms),
        }
    }

    fn peak(self) -> f64 {
        self.peak
    }
}

/// For terms with the same `noise`, given the least peak that one follows and the smallest of them.
#[inline]
fn of_noise(noise: f64, peak: f64, smallest: f64) -> Verdict {
    let over = |scale: f64| noise / norms::larger(scale, SMALLEST_SCALE) + ROUNDING;
    Verdict::new(over(peak), over(smallest))
}

impl<C: Scalar> Product<'_, C> {
    #[inline]
    fn by_one_transform(
        self,
        engine: &AnyEngine<C>,
        goal: Goal,
        out: &mut [C],
    ) -> Step<(Report, Verdict)> {
        let fast::Multiplied { run, noise, is_shrunk } =
            self.factors.multiply(engine, self.start, Method::AUTO, out)?;
        let report = Report::new(run, None);
        let is_direct = run.algorithm == Algorithm::Schoolbook && !is_shrunk && noise.is_finite();
        if let Some(verdict) = is_direct.then(|| self.of_direct_sums(goal)).flatten() {
            return Ok((report, verdict));
        }
        // Most calls end here, if the two ends promise that a scan for the smallest term will pass.
        let (first, last) = (out[0].magnitude(), out[out.len() - 1].magnitude());
        let is_close = noise <= goal.aim.min(CLOSE_AIM) * first.max(self.peak);
        if is_close && (!goal.has_every_term() || noise < goal.safe() * first.min(last)) {
            let smallest = if goal.has_every_term() { norms::smallest(out) } else { 0.0 };
            let verdict = of_noise(noise, first.max(self.peak), smallest);
            if verdict.meets(goal) && (!goal.has_every_term() || noise < smallest) {
                return Ok((report, verdict));
            }
        }
        self.redo_the_ends(engine, goal, report, noise, out)
    }

    /// Keeps the stretch of `out` that stands above the `noise`, if there is one.
    fn redo_the_ends(
        self,
        engine: &AnyEngine<C>,
        goal: Goal,
        mut report: Report,
        noise: f64,
        out: &mut [C],
    ) -> Step<(Report, Verdict)> {
        if !noise.is_finite() {
            vouch(norms::require_finite(self.factors.terms).is_ok())?;
            return self.term_by_term(engine, goal, out);
        }
        // The terms from `first` to `end` stand.
        let n = out.len();
        let least = |aim: f64| {
            let least = noise / (aim - ROUNDING).max(0.0);
            if least <= SMALLEST_SCALE { 0.0 } else { least }
        };
        let each = least(goal.termwise_aim());
        let first_for = |aim: f64, within: usize| {
            let least = if self.peak >= least(aim) { each } else { each.max(least(aim)) };
            norms::first_reaching(&out[..within], least).filter(|_| least.is_finite())
        };
        let close = first_for(goal.aim.min(CLOSE_AIM), n.div_ceil(2 * SMALL_PART));
        let first = close.or_else(|| first_for(goal.aim, n)).unwrap_or(n);
        let (mut end, mut smallest) = (n, 0.0);
        if goal.has_every_term() && first < n {
            end = norms::last_reaching(out, each).map_or(n, |last| last + 1);
            smallest = norms::smallest(&out[first..end]);
        }
        if smallest < each || end - first <= n / SMALL_PART {
            return self.term_by_term(engine, goal, out);
        }
        if let Some(sign) = goal.sign.filter(|_| each == 0.0) {
            signs::clamp(sign, out);
        }
        let standing = self.peak.max(out[first].magnitude());
        let mut verdict = of_noise(noise, standing, smallest);
        let ends = [(end..n, standing), (0..first, self.peak)];
        for (terms, peak) in ends.into_iter().filter(|(terms, _)| !terms.is_empty()) {
            let (start, len) = (self.start + terms.start, terms.len());
            let part = Self::after(engine, self.factors.terms, start, len, peak);
            // Either way the lengths fall geometrically, which bounds the cost of trying.
            let is_cheap =
                len <= n / SMALL_PART || 3 * part.factor_terms() <= 2 * self.factor_terms();
            let solve = if is_cheap { Self::by_one_transform } else { Self::term_by_term };
            let (own, of_part) = solve(part, engine, goal, &mut out[terms])?;
            report = if 2 * len > n { own } else { report };
            verdict = verdict.worse(of_part);
        }
        Ok((report, verdict))
    }

    /// With noise in proportion to each term.
    fn term_by_term(
        self,
        engine: &AnyEngine<C>,
        goal: Goal,
        out: &mut [C],
    ) -> Step<(Report, Verdict)> {
        let is_short = self.factors.terms.iter().any(|terms| terms.len() <= SHORT_FACTOR);
        if let Some(verdict) = is_short.then(|| self.of_direct_sums(goal)).flatten() {
            let direct = Algorithm::Schoolbook.into();
            let fast::Multiplied { run, noise, is_shrunk } =
                self.factors.multiply(engine, self.start, direct, out)?;
            if noise.is_finite() && !is_shrunk {
                return Ok((Report::new(run, None), verdict));
            }
        }
        let (factors, start, peak) = (self.factors.terms, self.start, self.peak);
        doubles::Multiplication { engine, factors, start, peak }.checked(goal, out)
    }

    /// The verdict on direct sums in doubles, if nothing cancels in them and that meets the goal. At
    /// worst, each product adds a rounding.
    #[inline]
    fn of_direct_sums(self, goal: Goal) -> Option<Verdict> {
        goal.sign?;
        let [f, g] = self.factors.terms;
        let count = |terms: &[C]| terms.iter().filter(|&&term| term != C::default()).count();
        let shorter = f.len().min(g.len());
        let products = if shorter <= SHORT_FACTOR { shorter } else { count(f).min(count(g)) };
        let estimate = ROUNDING * products as f64;
        Some(Verdict::new(estimate, estimate)).filter(|verdict| verdict.meets(goal))
    }
}
