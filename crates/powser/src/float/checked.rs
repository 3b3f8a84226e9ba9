//! The promise: a result's estimate is within the tolerance, or the call fails.

use algos::Method;
use transform::{Ring, Transform};

use super::goal::{EveryTerm, Goal};
use super::number::{Scalar, norms};
use super::sums::FEW_WEIGHTS;
use super::verdict::{Evidence, Verdict};
use super::{fast, product, signs, slow};
use crate::call::coefficient::AnyEngine;
use crate::call::exponent::Exponent;
use crate::call::options::Options;
use crate::call::report::{Path, Report};
use crate::error::Error;
use crate::ops::Request;

/// Fills `out`, which is not empty, for a request that is stripped and truncated.
#[inline]
pub(super) fn solve<C: Scalar>(
    engine: &AnyEngine<C>,
    options: &Options,
    request: Request<'_, C>,
    out: &mut [C],
) -> Result<Report, Error> {
    let method = options.method();
    if options.tolerance == f64::INFINITY {
        norms::require_finite(request.inputs())?;
        let request = if method == Method::AUTO { simplest_form(request) } else { request };
        return Ok(Report::new(fast::unchecked(engine, request, method, out)?, None));
    }
    let refusal = match attempt(engine, options, request, out) {
        Err(Error::Inaccurate { estimate, tolerance, terms }) => (estimate, tolerance, terms),
        outcome => return outcome,
    };
    // Fewer terms are cut into other blocks, so the count in a refusal is tried out.
    let (estimate, tolerance, mut terms) = refusal;
    while terms > 0 {
        match attempt(engine, options, request.truncated(terms), &mut out[..terms]) {
            Err(Error::Inaccurate { terms: fewer, .. }) => {
                terms = fewer.min(terms - terms.div_ceil(4))
            }
            _ => break,
        }
    }
    Err(Error::Inaccurate { estimate, tolerance, terms })
}

#[inline]
fn attempt<C: Scalar>(
    engine: &AnyEngine<C>,
    options: &Options,
    request: Request<'_, C>,
    out: &mut [C],
) -> Result<Report, Error> {
    let goal = Goal::new(options, out.len(), || signs::of_result(request));
    let (report, verdict) = match options.method() {
        Method::AUTO => best(engine, goal, request, out)?,
        method => forced(engine, goal, request, method, out)?,
    };
    // A bound clears a fast result only if every term stands far above its noise.
    let is_clear =
        report.path == Path::Fast && options.method() == Method::AUTO && verdict.meets(goal);
    if let Some(sign) = goal.sign.filter(|_| C::IS_COMPLEX || !is_clear) {
        signs::clamp(sign, &mut out[1..]);
    }
    verdict.accept(goal, report)
}

/// The cheapest result that meets the goal, or the best that there is.
#[inline]
pub(super) fn best<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    request: Request<'_, C>,
    out: &mut [C],
) -> Result<(Report, Verdict), Error> {
    let request = simplest_form(request);
    if let Request::Mul { f, g, start } = request {
        return product::solve(engine, goal, product::Product::new(f, g, start), out);
    }
    let mut run = None;
    if !has_long_tail(goal, request, out.len()) {
        let (own, verdict) = fast::probed(engine, goal, request, Method::AUTO, out)?;
        if let Some(verdict) = verdict {
            return Ok((Report::new(own, None), verdict));
        }
        run = Some(own);
    }
    norms::require_finite(request.inputs())?;
    slow::solve(engine, goal, request, run, out)
}

/// Whether every term is wanted of the exponential of a far shorter polynomial. Those terms span
/// more digits than a transform keeps.
#[inline]
fn has_long_tail<C: Scalar>(goal: Goal, request: Request<'_, C>, n: usize) -> bool {
    /// A Poisson count of any mean has one probability under 1e-9 of another within so many.
    const CLAIMS: usize = 64;
    let is_short = |f: &[C]| CLAIMS * f.len().max(FEW_WEIGHTS) <= n;
    goal.every_term != EveryTerm::No && matches!(request, Request::Exp { f } if is_short(f))
}

/// Runs the algorithm asked for. Unless the probe clears it, it is measured against the best result.
fn forced<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    request: Request<'_, C>,
    method: Method,
    out: &mut [C],
) -> Result<(Report, Verdict), Error> {
    norms::require_finite(request.inputs())?;
    let (run, cleared) = fast::probed(engine, goal, request, method, out)?;
    let against_the_best = || {
        let mut reference = engine.temporary(out.len())?;
        let (_, own) = best(engine, goal, request, &mut reference)?;
        measured(engine, goal, &reference, own, out, 0.0)
    };
    Ok((Report::new(run, None), cleared.map_or_else(against_the_best, Ok)?))
}

/// The verdict on `result`, given that on a `reference`. Both follow a term of size `peak`.
pub(super) fn measured<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    reference: &[C],
    own: Verdict,
    result: &[C],
    peak: f64,
) -> Result<Verdict, Error> {
    let values = &reference[..own.overflow.unwrap_or(reference.len())];
    let mut errors = engine.temporary(values.len())?.filled(result);
    engine.transform().ring().subtract(&mut errors, values);
    // An accepted reference is good for all its terms, whether or not they were counted.
    let own = if own.is_refusal(goal) { own } else { Verdict { terms: values.len(), ..own } };
    Ok(Evidence { relative: 0.0, peak, ..Evidence::new(values, &errors) }.judge(goal).plus(own))
}

/// The powers that have operations of their own.
#[inline]
fn simplest_form<C>(request: Request<'_, C>) -> Request<'_, C> {
    let Request::Pow { f, exponent } = request else { return request };
    let own = [
        (-1.0, Request::Inv { f }),
        (0.5, Request::Sqrt { f }),
        (-0.5, Request::Rsqrt { f }),
        (2.0, Request::Mul { f, g: f, start: 0 }),
    ];
    let found = own.into_iter().find(|&(value, _)| exponent == Exponent::from(value));
    found.map_or(request, |(_, simpler)| simpler)
}
