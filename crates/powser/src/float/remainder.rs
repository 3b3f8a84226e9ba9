//! The square root with remainder, judged from the top.
//!
//! Reversed, the root is a series square root, and the remainder is the rest of f - g^2.

use algos::{Method, Run};
use transform::{Ring, Transform};

use super::checked;
use super::fast::{self, Unitless};
use super::goal::Goal;
use super::number::{Norms, ROUNDING, Scalar, Scale, Series, Terms, Wide, constant, norms};
use super::product::{self, Product};
use super::slow::Multiplication;
use super::sums::{PRODUCT_NOISE, Precision, SPLIT_NOISE};
use super::verdict::{SMALLEST_SCALE, Verdict};
use crate::call::coefficient::zeros;
use crate::call::coefficient::{AnyEngine, Parts};
use crate::call::options::Options;
use crate::call::report::Report;
use crate::error::Error;
use crate::ops::Equation;
use crate::ops::{Request, even_degree, significant, valuation};

pub(crate) fn sqrtrem<C: Scalar>(
    engine: &mut AnyEngine<C>,
    options: &Options,
    f: &[C],
) -> Result<Parts<C>, Error> {
    norms::require_finite([f])?;
    let (f, method) = (even_degree(f)?, options.method());
    let (mut root, mut remainder) = (zeros(f.len() / 2 + 1)?, zeros(f.len() / 2)?);
    match f.last() {
        None => return Ok((root, remainder, Report::trivial())),
        Some(last) if last.is_negative_real() => {
            return Err(Error::Negative { index: f.len() - 1 });
        }
        Some(_) => {}
    }
    let goal = options.tolerance.is_finite().then(|| Goal::new(options, root.len(), || None));
    let (run, mut verdict) = probed(engine, goal, f, method, &mut root, &mut remainder)?;
    let mut report = Report::new(run, None);
    let Some(goal) = goal else { return Ok((root, remainder, report)) };
    if !verdict.meets(goal) {
        let (n, given) = (root.len(), reversed(engine, f)?);
        let mut both = engine.temporary(f.len())?;
        let (own, best) = from_the_top(engine, goal, &given, &mut both)?;
        if method == Method::AUTO {
            remainder
                .iter_mut()
                .chain(&mut root)
                .zip(both.iter().rev())
                .for_each(|(term, &from)| *term = from);
            (report, verdict) = (own, best);
        } else {
            let of_root =
                checked::measured(engine, goal, &both[..n], best, &reversed(engine, &root)?, 0.0)?;
            let rest = (reversed(engine, &remainder)?, norms::largest(f));
            verdict = match best.overflow {
                Some(_) => best,
                None => of_root.followed_by(
                    n,
                    checked::measured(engine, goal, &both[n..], best, &rest.0, rest.1)?,
                    goal,
                ),
            };
        }
    }
    Ok((root, remainder, verdict.accept(goal, report)?))
}

pub(super) fn reversed<'e, C: Scalar>(
    engine: &'e AnyEngine<C>,
    terms: &[C],
) -> Result<Terms<'e, C>, Error> {
    let mut copy = engine.temporary(terms.len())?;
    copy.iter_mut().zip(terms.iter().rev()).for_each(|(term, &from)| *term = from);
    Ok(copy)
}

/// The fast path, with a verdict that can clear its result if there is a goal.
fn probed<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Option<Goal>,
    f: &[C],
    method: Method,
    root: &mut [C],
    remainder: &mut [C],
) -> Result<(Run, Verdict), Error> {
    let degree = f.len() - 1;
    let Unitless { terms: f, exponent } = Unitless::new(f, f[degree].magnitude())?;
    let run = engine.sqrtrem(&f, constant::sqrt(f[degree]), method, root, remainder)?;
    let mut estimate = f64::INFINITY;
    if let Some(goal) = goal {
        let (top, y) = (reversed(engine, &f[degree / 2..])?, reversed(engine, root)?);
        let (norms, leading) = (Norms::shared(&y, engine.is_parallel()), y[0].magnitude());
        // The leading term is often scale enough, which saves looking for the largest.
        let is_flat = norms.l2() <= 4.0 * leading;
        let scale = if is_flat { f[degree].magnitude() } else { norms::largest(&f) };
        let weight = leading.recip() + 2.0 * norms.l2() / scale;
        let error = fast::largest_error(
            engine,
            Equation::Root { f: &top },
            run,
            &y,
            goal.aim / weight / 2.0,
        )?;
        estimate = error * weight + PRODUCT_NOISE * norms.of_product(norms) / scale + ROUNDING;
    }
    Scale::new(exponent / 2).apply_to(root);
    Scale::new(exponent).apply_to(remainder);
    // Finite noise means finite terms, until they get their units back.
    let overflows = exponent > 0 && norms::require_finite([&*root, remainder]).is_err();
    Ok((run, if overflows { Verdict::NONE } else { Verdict::bounded(estimate, f64::INFINITY) }))
}

/// Writes the root of the reversed polynomial `f` and then its remainder, both from the top down.
fn from_the_top<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    f: &[C],
    out: &mut [C],
) -> Result<(Report, Verdict), Error> {
    let n = f.len().div_ceil(2);
    let (root, remainder) = out.split_at_mut(n);
    let (report, of_root) =
        checked::best(engine, goal, Request::Sqrt { f: significant(f, n) }, root)?;
    if of_root.overflow.is_some() || of_root.is_refusal(goal) {
        return Ok((report, of_root));
    }
    let (peak, ring) = (norms::largest(f).max(SMALLEST_SCALE), engine.transform().ring());
    let square = Product { factors: [&*root; 2], start: n, peak };
    let (_, mut rest) = product::solve(engine, goal, square, remainder)?;
    ring.subtract(remainder, &f[n..]);
    ring.scale(remainder, (-1.0).into());
    rest.overflow = norms::first_not_finite(remainder);
    // The root's errors carry over in proportion, and as noise that its other terms multiply.
    let largest = norms::largest(root);
    let scale = peak.max(norms::largest(&remainder[..rest.overflow.unwrap_or(n - 1)]));
    let spread = root.iter().map(|term| (term.magnitude() / largest).powi(2)).sum::<f64>().sqrt();
    let carried =
        if rest.overflow.is_some() { 1.0 } else { (largest / scale * largest * spread).max(1.0) };
    rest.prefix += 2.0 * of_root.prefix * carried;
    rest.termwise += 2.0 * of_root.termwise;
    if rest.prefix > goal.safe() && rest.overflow.is_none() {
        let unrounded = of_unrounded_root(engine, f, root, peak, remainder)?;
        rest.prefix = unrounded.map_or(rest.prefix, |left| left * rest.prefix + 2.0 * ROUNDING);
    }
    Ok((report, of_root.followed_by(n, rest, goal)))
}

/// Rewrites the remainder as that of the root before it was rounded, and returns the part of the
/// rounding's effect that is left. It leaves the remainder alone if the root cannot be corrected.
fn of_unrounded_root<C: Scalar>(
    engine: &AnyEngine<C>,
    f: &[C],
    root: &[C],
    peak: f64,
    remainder: &mut [C],
) -> Result<Option<f64>, Error> {
    let goal = Goal::new(&Options::default(), root.len(), || None);
    let (mut square, mut excess) =
        (Series::new(engine, f.len(), true)?, engine.temporary(f.len())?);
    let factors = [root.into(); 2];
    Multiplication { engine, goal, factors, start: 0, peak: 0.0, magnitudes: &[] }.with_errors(
        Precision::new(true, SPLIT_NOISE, f64::INFINITY, f.len()),
        &mut square,
        &mut excess,
    )?;
    for (k, excess) in excess.iter_mut().enumerate() {
        *excess = (Wide::from(f[k]) - square.view().get(k)).rounded();
    }
    if norms::first_not_finite(&excess).is_some() {
        return Ok(None);
    }
    // Twice the root's correction, whose product with the root is missing from the square.
    let (top, rest) = excess.split_at(root.len());
    let mut twice = engine.temporary(root.len())?.filled(&[]);
    if let Some(zeros) = valuation(top) {
        let request = Request::Div { f: &top[zeros..], g: root }.truncated(root.len() - zeros);
        let (_, verdict) = checked::best(engine, goal, request, &mut twice[zeros..])?;
        if verdict.is_refusal(goal) || verdict.overflow.is_some() {
            return Ok(None);
        }
    }
    product::solve(
        engine,
        goal,
        Product { factors: [root, &twice], start: root.len(), peak },
        remainder,
    )?;
    remainder.iter_mut().zip(rest).for_each(|(term, &excess)| *term = excess - *term);
    Ok(Some(SPLIT_NOISE / ROUNDING))
}
