//! Products. One transform gives every term that stands far above its noise; the others are redone.

use algos::{Algorithm, Method};

use super::goal::{EveryTerm, Goal};
use super::number::{ROUNDING, Scalar, norms, two_to};
use super::verdict::{SMALLEST_SCALE, Verdict};
use super::{fast, slow};
use crate::call::coefficient::AnyEngine;
use crate::call::report::Report;
use crate::error::Error;

/// The aim for the first terms, if so few miss it that redoing them costs next to nothing.
const CLOSE_AIM: f64 = 1e-13;

/// A stretch of this part of the terms, or less, is cheap enough to try the fast path again. So is
/// one that only two thirds of the factors' terms reach.
const SMALL_PART: usize = 8;

/// With a factor no longer than this, direct sums in doubles cost less than blocks do.
const SHORT: usize = 256;

/// A middle product's terms are judged against the largest among them, and only if they cancel to
/// this part of the whole product's first term against that.
const MIDDLE_PEAK: f64 = two_to(-30);

/// The terms of f g from `start` on, which follow a term of size `peak`.
#[derive(Clone, Copy)]
pub(super) struct Product<'a, C> {
    pub factors: [&'a [C]; 2],
    pub start: usize,
    pub peak: f64,
}

impl<'a, C: Scalar> Product<'a, C> {
    #[inline]
    pub(super) fn new(f: &'a [C], g: &'a [C], start: usize) -> Self {
        let first = f.first().zip(g.first()).filter(|_| start > 0);
        let peak = first.map_or(0.0, |(f, g)| MIDDLE_PEAK * f.magnitude() * g.magnitude());
        Self { factors: [f, g], start, peak: peak.min(f64::MAX) }
    }

    /// The terms in both factors.
    fn len(self) -> usize {
        self.factors[0].len() + self.factors[1].len()
    }

    /// Without the factors' terms that cannot reach the `len` wanted, and how many of those exist.
    #[inline]
    fn trimmed(self, len: usize) -> (Self, usize) {
        let [f, g] =
            self.factors.map(|terms| &terms[..terms.len().min(self.start.saturating_add(len))]);
        let total = if f.is_empty() || g.is_empty() { 0 } else { f.len() + g.len() - 1 };
        if self.start >= total {
            return (self, 0);
        }
        let [f_skip, g_skip] = [g, f].map(|other| (self.start + 1).saturating_sub(other.len()));
        let (factors, start) = ([&f[f_skip..], &g[g_skip..]], self.start - f_skip - g_skip);
        (Self { factors, start, ..self }, len.min(total - self.start))
    }
}

#[inline]
pub(super) fn solve<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    whole: Product<'_, C>,
    out: &mut [C],
) -> Result<(Report, Verdict), Error> {
    let (product, n) = whole.trimmed(out.len());
    if product.start < whole.start || n == 0 {
        norms::require_finite(whole.factors)?;
    }
    let (out, zeros) = out.split_at_mut(n);
    zeros.fill(C::default());
    if n == 0 {
        return Ok((Report::trivial(), Verdict::bounded(0.0, 0.0)));
    }
    from_one_transform(engine, goal, product, out)
}

#[inline]
fn from_one_transform<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    product: Product<'_, C>,
    out: &mut [C],
) -> Result<(Report, Verdict), Error> {
    let (Product { factors, start, peak }, n) = (product, out.len());
    let (run, noise, is_shrunk) = fast::product(engine, factors, start, Method::AUTO, out)?;
    let mut report = Report::new(run, None);
    if !noise.is_finite() {
        norms::require_finite(factors)?;
        return term_by_term(engine, goal, product, out);
    }
    let is_direct = run.algorithm == Algorithm::Schoolbook && !is_shrunk;
    if let Some(verdict) = is_direct.then(|| of_direct_sums(goal, factors)).flatten() {
        return Ok((report, verdict));
    }

    // The terms from `first` to `end` stand.
    let over = |scale: f64| noise / scale.max(SMALLEST_SCALE) + ROUNDING;
    let least = |aim: f64| if over(0.0) <= aim { 0.0 } else { noise / (aim - ROUNDING).max(0.0) };
    let each = least(goal.termwise_aim());
    let first_for = |aim: f64, within: usize| {
        let least = if peak >= least(aim) { each } else { each.max(least(aim)) };
        norms::first_reaching(&out[..within], least).filter(|_| least.is_finite())
    };
    let close = first_for(goal.aim.min(CLOSE_AIM), n.div_ceil(2 * SMALL_PART));
    let first = close.or_else(|| first_for(goal.aim, n)).unwrap_or(n);
    let (mut end, mut smallest) = (n, 0.0);
    if goal.every_term != EveryTerm::No && first < n {
        end = norms::last_reaching(out, each).map_or(n, |last| last + 1);
        smallest = norms::smallest(&out[first..end]);
    }
    if smallest < each || end - first <= n / SMALL_PART {
        return term_by_term(engine, goal, product, out);
    }
    let standing = peak.max(out[first].magnitude());
    let mut verdict = Verdict::bounded(over(standing), over(smallest));
    let mut redo = |offset: usize, peak: f64, terms: &mut [C]| {
        let (part, _) = Product { factors, start: start + offset, peak }.trimmed(terms.len());
        let is_cheap = terms.len() <= n / SMALL_PART || 3 * part.len() <= 2 * product.len();
        let solve = if is_cheap { from_one_transform } else { term_by_term };
        let (own, verdict) = solve(engine, goal, part, terms)?;
        report = if 2 * terms.len() > n { own } else { report };
        Ok::<_, Error>(verdict)
    };
    if end < n {
        verdict = verdict.followed_by(end - first, redo(end, standing, &mut out[end..])?, goal);
    }
    if first > 0 {
        verdict = redo(0, peak, &mut out[..first])?.followed_by(first, verdict, goal);
    }
    Ok((report, verdict))
}

/// With noise in proportion to each term.
fn term_by_term<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    Product { factors, start, peak }: Product<'_, C>,
    out: &mut [C],
) -> Result<(Report, Verdict), Error> {
    let is_short = factors[0].len().min(factors[1].len()) <= SHORT;
    if let Some(verdict) = is_short.then(|| of_direct_sums(goal, factors)).flatten() {
        let (run, noise, is_shrunk) =
            fast::product(engine, factors, start, Algorithm::Schoolbook.into(), out)?;
        if noise.is_finite() && !is_shrunk {
            return Ok((Report::new(run, None), verdict));
        }
    }
    slow::multiply(engine, goal, factors, start, peak, out)
}

/// The verdict on direct sums in doubles, if nothing cancels in them and that meets the goal. At
/// worst, each product adds a rounding.
#[inline]
fn of_direct_sums<C: Scalar>(goal: Goal, factors: [&[C]; 2]) -> Option<Verdict> {
    goal.sign?;
    let count = |terms: &[C]| terms.iter().filter(|&&term| term != C::default()).count();
    let shorter = factors[0].len().min(factors[1].len());
    let products =
        if shorter <= SHORT { shorter } else { count(factors[0]).min(count(factors[1])) };
    let estimate = ROUNDING * products as f64;
    Some(Verdict::bounded(estimate, estimate)).filter(|verdict| verdict.meets(goal))
}
