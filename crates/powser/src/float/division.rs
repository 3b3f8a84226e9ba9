//! The quotient of two polynomials with its remainder, judged from the top.
//!
//! Reversed, the quotient is that of two series, and the remainder is the rest of f - q g.

use algos::Method;
use transform::{Ring, Transform};

use super::goal::{EveryTerm, Goal};
use super::number::{Norms, ROUNDING, Scalar, norms};
use super::product::{self, Product};
use super::remainder::reversed;
use super::sums::PRODUCT_NOISE;
use super::verdict::{SMALLEST_SCALE, Verdict};
use super::{checked, signs};
use crate::call::coefficient::zeros;
use crate::call::coefficient::{AnyEngine, Parts};
use crate::call::options::Options;
use crate::call::report::Report;
use crate::error::Error;
use crate::ops::{Request, division};

pub(crate) fn divrem<C: Scalar>(
    engine: &mut AnyEngine<C>,
    options: &Options,
    f: &[C],
    g: &[C],
) -> Result<Parts<C>, Error> {
    norms::require_finite([f, g])?;
    let ([f, g], [n, degree]) = division(f, g)?;
    let (mut quotient, mut remainder) = (zeros(n)?, zeros(degree)?);
    if f.len() <= degree {
        remainder[..f.len()].copy_from_slice(f);
        return Ok((quotient, remainder, Report::trivial()));
    }
    let (dividend, divisor) = (reversed(engine, f)?, reversed(engine, g)?);
    let whole = Request::Div { f: &dividend[..], g: &divisor[..] };
    let mut report = checked::solve(engine, options, whole.truncated(n), &mut quotient)?;
    let goal = Goal::new(options, f.len(), || signs::of_result(whole));
    let estimates = [report.error_estimate, report.termwise_estimate];
    let [prefix, termwise] = estimates.map(|estimate| estimate.unwrap_or(f64::INFINITY));
    let mut of_quotient = Verdict::bounded(prefix, termwise);
    let division = Division { engine, goal, f: &dividend, g: &divisor, peak: norms::largest(f) };

    if goal.every_term == EveryTerm::No || !options.tolerance.is_finite() {
        quotient.reverse();
        engine.remainder(f, g, &quotient, &mut remainder)?;
        if !options.tolerance.is_finite() {
            return Ok((quotient, remainder, report));
        }
        // Wrapping around can add up the factors' norms, a few times at most.
        let noise = 4.0 * PRODUCT_NOISE * Norms::of(&quotient).l2() * Norms::of(g).l2();
        let own = Verdict::bounded(noise / division.scale(&remainder), f64::INFINITY);
        let verdict = division.verdict(&quotient, of_quotient, &remainder, own);
        if verdict.meets(goal.measured()) && own.meets(goal) && verdict.overflow.is_none() {
            return Ok((quotient, remainder, verdict.accept(goal, report)?));
        }
        quotient.reverse();
    }
    let mut verdict = division.remainder(&quotient, of_quotient, &mut remainder)?;
    if !verdict.meets(goal.measured()) && options.method() == Method::AUTO {
        // The remainder multiplies the quotient's errors, so that gets all the digits it can have.
        let (finest, mut finer) = (Goal { aim: 8.0 * ROUNDING, ..goal }, engine.temporary(n)?);
        let (own, of_finer) = checked::best(engine, finest, whole.truncated(n), &mut finer)?;
        if of_finer.beats(of_quotient, goal) {
            quotient.copy_from_slice(&finer);
            (report, of_quotient) = (own, of_finer);
            verdict = division.remainder(&quotient, of_quotient, &mut remainder)?;
        }
    }
    if let Some(sign) = goal.sign {
        signs::clamp(sign, &mut quotient);
        signs::clamp(dividend[0].to_complex().re.signum(), &mut remainder);
    }
    quotient.reverse();
    remainder.reverse();
    Ok((quotient, remainder, verdict.accept(goal, report)?))
}

/// The reversed polynomials.
struct Division<'a, C: Scalar> {
    engine: &'a AnyEngine<C>,
    goal: Goal,
    f: &'a [C],
    g: &'a [C],
    /// The largest term of f.
    peak: f64,
}

impl<C: Scalar> Division<'_, C> {
    /// Writes the reversed remainder by a checked product, and gives the verdict on both results.
    fn remainder(
        &self,
        quotient: &[C],
        of_quotient: Verdict,
        out: &mut [C],
    ) -> Result<Verdict, Error> {
        let (n, ring) = (quotient.len(), self.engine.transform().ring());
        let product = Product { factors: [quotient, &self.g[1..]], start: n - 1, peak: self.peak };
        let (_, own) = product::solve(self.engine, self.goal, product, out)?;
        ring.subtract(out, &self.f[n..]);
        ring.scale(out, (-1.0).into());
        // The product's terms are at most those of f and the remainder together.
        let own = Verdict { prefix: 2.0 * own.prefix, ..own };
        Ok(self.verdict(quotient, of_quotient, out, own))
    }

    /// What the remainder's error is relative to.
    fn scale(&self, remainder: &[C]) -> f64 {
        self.peak.max(norms::largest(remainder)).max(SMALLEST_SCALE)
    }

    /// The remainder has its `own` errors, and those of the quotient times g.
    fn verdict(
        &self,
        quotient: &[C],
        of_quotient: Verdict,
        remainder: &[C],
        own: Verdict,
    ) -> Verdict {
        let overflow = norms::first_not_finite(remainder);
        let termwise = own.termwise + of_quotient.termwise + ROUNDING;
        let largest = norms::largest(quotient).max(SMALLEST_SCALE);
        let gain = largest / self.scale(remainder) * Norms::of(&self.g[1..]).l1;
        let mut prefix = own.prefix
            + of_quotient.prefix * if overflow.is_some() { 1.0 } else { gain }
            + ROUNDING;
        if self.goal.sign.is_some() {
            prefix = prefix.min(termwise);
        }
        let rest = Verdict { overflow, ..Verdict::bounded(prefix, termwise) };
        of_quotient.followed_by(quotient.len(), rest, self.goal)
    }
}
