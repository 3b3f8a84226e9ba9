//! The plan for `divrem` and `sqrtrem`, whose results are judged from the top.
//!
//! Reversed, the quotient or root q is that of two series. The remainder is the rest of f - q g, where
//! g is the divisor, or q again.

use algos::{Method, Run};
use transform::{Ring, Transform};

use super::fast::{self, Unitless};
use super::goal::Goal;
use super::number::{Norms, ROUNDING, Scalar, Scale, Terms, constant, norms};
use super::plan::{Out, Plan};
use super::product::Product;
use super::signs;
use super::solution::Solution;
use super::stop::Step;
use super::sums::PRODUCT_NOISE;
use super::verdict::{SMALLEST_SCALE, Verdict};
use crate::call::coefficient::AnyEngine;
use crate::call::report::Report;
use crate::error::Error;
use crate::ops::{Equation, significant};

/// Finite polynomials with no trailing zeros, where f is longer than the remainder.
#[derive(Clone, Copy)]
pub(super) struct Remainder<'a, C> {
    pub f: &'a [C],
    /// None for the square root.
    pub divisor: Option<&'a [C]>,
}

impl<C: Scalar> Plan<C> for Remainder<'_, C> {
    /// That of the quotient.
    fn sign(self) -> Option<f64> {
        let (last, rest) = self.divisor?.split_last()?;
        let sign = signs::shared(&[*last]).filter(|sign| signs::all_have(-sign, rest))?;
        Some(sign * signs::shared(self.f)?)
    }

    fn bare(
        self,
        engine: &AnyEngine<C>,
        method: Method,
        goal: Option<Goal>,
        [q, remainder]: Out<'_, C>,
    ) -> Result<(Run, Verdict), Error> {
        let Some(g) = self.divisor else {
            return bare_root(engine, self.f, method, goal, [q, remainder]);
        };
        let tops = self.tops(engine, q.len())?;
        let (run, of_q) = self.head(&tops).bare(engine, method, goal, [q, &mut []])?;
        q.reverse();
        Ok((run, self.wrap_around(engine, g, q, of_q, remainder)?))
    }

    fn in_doubles(
        self,
        engine: &AnyEngine<C>,
        goal: Goal,
        [q, remainder]: Out<'_, C>,
    ) -> Step<(Report, Verdict)> {
        if self.divisor.is_none() && !goal.has_every_term() {
            let (run, verdict) = self.bare(engine, Method::AUTO, Some(goal), [q, remainder])?;
            if verdict.meets(goal) {
                return Ok((Report::new(run, None), verdict));
            }
        }
        let tops = self.tops(engine, q.len())?;
        let (report, of_q) = self.head(&tops).in_doubles(engine, goal, [q, &mut []])?;
        q.reverse();
        if let Some(g) = self.divisor.filter(|_| !goal.has_every_term()) {
            let verdict = self.wrap_around(engine, g, q, of_q, remainder)?;
            if let Ok(verdict) = verdict.within(goal, goal.ceiling()) {
                return Ok((report, verdict));
            }
        }
        let (g, ring) = (self.divisor.unwrap_or(q), engine.transform().ring());
        let product = Product::after(engine, [q, g], 0, remainder.len(), self.peak());
        let (_, own) = product.in_doubles(engine, goal, [remainder, &mut []])?;
        ring.subtract(remainder, &self.f[..remainder.len()]);
        ring.scale(remainder, (-1.0).into());
        // The product's terms are at most those of f and the remainder together.
        let own = Verdict { prefix: 2.0 * own.prefix, ..own };
        let verdict = self.verdict(goal.sign.is_some(), q, of_q, remainder, own);
        let limit = if goal.sign.is_some() { goal.tolerance } else { goal.ceiling() };
        Ok((report, verdict.within(goal, limit)?))
    }

    fn clamp(self, sign: f64, [q, remainder]: Out<'_, C>) {
        signs::clamp(sign, q);
        signs::clamp(self.f[self.f.len() - 1].to_complex().re.signum(), remainder);
    }

    fn peak(self) -> f64 {
        norms::largest(self.f)
    }
}

impl<C: Scalar> Remainder<'_, C> {
    /// The top `n` terms of f and of the divisor, reversed.
    fn tops(self, engine: &AnyEngine<C>, n: usize) -> Result<[Terms<'_, C>; 2], Error> {
        Ok([top(engine, self.f, n)?, top(engine, self.divisor.unwrap_or_default(), n)?])
    }

    /// The plan for the reversed q.
    fn head<'t>(self, tops: &'t [Terms<'_, C>; 2]) -> Solution<'t, C> {
        let [f, g] = tops.each_ref().map(|terms| significant(terms, terms.len()));
        let equation = match self.divisor {
            Some(_) => Equation::Quotient { a: Some(f), f: g },
            None => Equation::Root { f },
        };
        Solution { equation, is_rsqrt: false }
    }

    /// Writes the remainder by one cyclic product, and gives the verdict on both results.
    fn wrap_around(
        self,
        engine: &AnyEngine<C>,
        g: &[C],
        q: &[C],
        of_q: Verdict,
        remainder: &mut [C],
    ) -> Result<Verdict, Error> {
        engine.remainder(self.f, g, q, remainder)?;
        if of_q.prefix.is_infinite() {
            return Ok(Verdict::NONE);
        }
        // Folding a factor adds up its parts, which counts as doubling each norm.
        let noise = 4.0 * PRODUCT_NOISE * Norms::of(q).l2() * Norms::of(g).l2();
        let own = Verdict::new(noise / self.scale(remainder), f64::INFINITY);
        Ok(self.verdict(false, q, of_q, remainder, own))
    }

    /// What the remainder's prefix error is relative to.
    fn scale(self, remainder: &[C]) -> f64 {
        self.peak().max(norms::largest(remainder)).max(SMALLEST_SCALE)
    }

    /// The verdict on both results. The remainder has the errors of its `own` product, and those of q
    /// times g. Its termwise error is relative to the magnitudes in that product.
    fn verdict(
        self,
        only_adds: bool,
        q: &[C],
        of_q: Verdict,
        remainder: &[C],
        own: Verdict,
    ) -> Verdict {
        if norms::first_not_finite(remainder).is_some() {
            return Verdict::NONE;
        }
        let (g, times) = self.divisor.map_or((q, 2.0), |g| (g, 1.0));
        let mass = times * Norms::of(&g[..remainder.len()]).l1;
        // A term of q below the smallest scale has an absolute error, which g multiplies.
        let has_tiny = of_q.termwise.is_finite() && norms::smallest(q) < SMALLEST_SCALE;
        let carried = if has_tiny { mass.max(times) } else { times };
        let termwise = own.termwise + carried * of_q.termwise + ROUNDING;
        let gain = norms::largest(q).max(SMALLEST_SCALE) / self.scale(remainder) * mass;
        let prefix = own.prefix + gain * of_q.prefix + ROUNDING;
        of_q.worse(Verdict::new(if only_adds { prefix.min(termwise) } else { prefix }, termwise))
    }
}

/// The last `n` terms, reversed.
fn top<'e, C: Scalar>(
    engine: &'e AnyEngine<C>,
    terms: &[C],
    n: usize,
) -> Result<Terms<'e, C>, Error> {
    let mut copy = engine.temporary(n.min(terms.len()))?;
    copy.iter_mut().zip(terms.iter().rev()).for_each(|(term, &from)| *term = from);
    Ok(copy)
}

/// The root and its remainder in one pass, which shares their transforms.
fn bare_root<C: Scalar>(
    engine: &AnyEngine<C>,
    f: &[C],
    method: Method,
    goal: Option<Goal>,
    [root, remainder]: Out<'_, C>,
) -> Result<(Run, Verdict), Error> {
    let (degree, n) = (f.len() - 1, root.len());
    let Unitless { terms: f, exponent } = Unitless::new(f, f[degree].magnitude())?;
    let run = engine.sqrtrem(&f, constant::sqrt(f[degree]), method, root, remainder)?;
    let mut estimate = f64::INFINITY;
    if let Some(goal) = goal {
        let (top, y) = (top(engine, &f, n)?, top(engine, root, n)?);
        let (norms, leading) = (Norms::shared(&y, engine.is_parallel()), y[0].magnitude());
        // The leading term is often scale enough, which saves looking for the largest.
        let is_flat = norms.l2() <= 4.0 * leading;
        let scale = if is_flat { f[degree].magnitude() } else { norms::largest(&f) };
        // An error in the root counts against its leading term, and twice times the root in f - y^2.
        let weight = leading.recip() + 2.0 * norms.l2() / scale;
        let enough = goal.aim / weight / 2.0;
        let error = fast::largest_error(engine, Equation::Root { f: &top }, run, &y, enough)?;
        estimate = error * weight + PRODUCT_NOISE * norms.of_product(norms) / scale + ROUNDING;
    }
    Scale::new(exponent / 2).apply_to(root);
    Scale::new(exponent).apply_to(remainder);
    // Finite noise means finite terms, until they get their units back.
    let overflows = exponent > 0 && norms::require_finite([&*root, remainder]).is_err();
    Ok((run, if overflows { Verdict::NONE } else { Verdict::new(estimate, f64::INFINITY) }))
}
