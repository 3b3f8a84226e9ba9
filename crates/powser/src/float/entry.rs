//! Validation, leading zeros, and the choice of a plan.

use algos::{Method, Operation};

use super::chained::Chain;
use super::ladder::Ladder;
use super::number::{Scalar, norms};
use super::product::Product;
use super::proof::Prover;
use super::remainder::Remainder;
use super::solution::Solution;
use crate::call::coefficient::{AnyEngine, Parts, zeros};
use crate::call::options::Options;
use crate::call::report::Report;
use crate::error::Error;
use crate::ops::{
    Call, Equation, Request, Stripped, WithRemainder, after_zeros, division, even_degree,
    write_constant,
};

pub(crate) fn solve<C: Scalar>(
    engine: &AnyEngine<C>,
    prover: &mut Prover,
    options: &Options,
    request: Request<'_, C>,
    out: &mut [C],
) -> Result<Report, Error> {
    // A NaN comes to light in the norms of the fast path, which saves a pass over the input. Any
    // failure may be its doing, so only then is it looked for.
    solve_finite(&mut Ladder { engine, prover, options }, request, out)
        .map_err(|error| norms::require_finite(request.inputs()).err().unwrap_or(error))
}

#[inline]
fn solve_finite<C: Scalar>(
    ladder: &mut Ladder<'_, C>,
    whole: Request<'_, C>,
    out: &mut [C],
) -> Result<Report, Error> {
    if let Request::Pow { exponent, .. } = whole {
        if !exponent.value.is_finite() {
            return Err(Error::InvalidExponent { expected: "finite" });
        }
        if !exponent.is_real() && !C::IS_COMPLEX {
            return Err(Error::InvalidExponent { expected: "real, unless the input is complex" });
        }
    }
    let (request, shift, leading) = match whole.strip()? {
        Stripped::Shifted { request, shift, leading } => (request, shift, leading),
        constant => {
            norms::require_finite(whole.inputs())?;
            write_constant(f64::from(matches!(constant, Stripped::One)).into(), out);
            return Ok(Report::trivial());
        }
    };
    let branching = request.equation().filter(|equation| equation.has_branches());
    if branching.is_some_and(|equation| equation.f()[0].is_negative_real()) {
        return Err(Error::Negative { index: leading });
    }
    let out = after_zeros(shift, out);
    let used = request.truncated(out.len());
    norms::require_finite(
        request.inputs().zip(used.inputs()).map(|(all, used)| &all[used.len()..]),
    )?;
    if out.is_empty() {
        norms::require_finite(used.inputs())?;
        return Ok(Report::trivial());
    }
    by_plan(ladder, used, out).map_err(|error| recounted(ladder, used, out, error).shifted(shift))
}

/// Each operation's plan, for a request that is stripped and truncated.
fn by_plan<C: Scalar>(
    ladder: &mut Ladder<'_, C>,
    request: Request<'_, C>,
    out: &mut [C],
) -> Result<Report, Error> {
    let is_forced = ladder.options.method() != Method::AUTO;
    let request = if is_forced { request } else { simplest_form(request) };
    let (call, n, out) = (Call::Series(request), out.len(), [out, &mut []]);
    let equation = match request {
        Request::Mul { f, g, start } => {
            return ladder.climb(call, Product::new(ladder.engine, [f, g], start, n)?, out);
        }
        Request::Prod { factors } => return ladder.climb(call, Chain::Prod(factors), out),
        Request::Compose { f, g } => return ladder.climb(call, Chain::Compose(f, g), out),
        Request::Revert { f } => return ladder.climb(call, Chain::Revert(f), out),
        Request::Div { f, g } => Equation::Quotient { a: Some(f), f: g },
        Request::Inv { f } => Equation::Quotient { a: None, f },
        Request::Sqrt { f } => Equation::Root { f },
        Request::Rsqrt { f } => Equation::Power { f, exponent: (-0.5).into() },
        Request::Log { f } => Equation::Logarithm { f },
        Request::Exp { f } => Equation::Exponential { f },
        Request::Pow { f, exponent } => Equation::Power { f, exponent },
    };
    ladder.climb(
        call,
        Solution { equation, is_rsqrt: request.operation() == Operation::Rsqrt },
        out,
    )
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
    let found = own.into_iter().find(|&(value, _)| exponent.value == value.into());
    found.map_or(request, |(_, simpler)| simpler)
}

/// Tries out the number of terms in a forced algorithm's refusal, and lowers it until it holds.
#[cold]
fn recounted<C: Scalar>(
    ladder: &mut Ladder<'_, C>,
    request: Request<'_, C>,
    out: &mut [C],
    error: Error,
) -> Error {
    let Error::Inaccurate { estimate, tolerance, mut terms } = error else { return error };
    while terms > 0 && ladder.options.method() != Method::AUTO {
        match by_plan(ladder, request.truncated(terms), &mut out[..terms]) {
            Err(Error::Inaccurate { terms: fewer, .. }) => {
                terms = fewer.min(terms - terms.div_ceil(4))
            }
            Err(other) => return other,
            Ok(_) => break,
        }
    }
    Error::Inaccurate { estimate, tolerance, terms }
}

pub(crate) fn solve_with_remainder<C: Scalar>(
    engine: &AnyEngine<C>,
    prover: &mut Prover,
    options: &Options,
    request: WithRemainder<'_, C>,
) -> Result<Parts<C>, Error> {
    let call = Call::WithRemainder(request);
    norms::require_finite(call.inputs())?;
    let (f, divisor, lengths) = match request {
        WithRemainder::Sqrtrem { f } => {
            let f = even_degree(f)?;
            if f.last().is_some_and(|last| last.is_negative_real()) {
                return Err(Error::Negative { index: f.len() - 1 });
            }
            (f, None, [f.len() / 2 + 1, f.len() / 2])
        }
        WithRemainder::Divrem { f, g } => {
            let ([f, g], lengths) = division(f, g)?;
            (f, Some(g), lengths)
        }
    };
    let (mut terms, mut remainder) = (zeros(lengths[0])?, zeros(lengths[1])?);
    let report = if f.len() <= remainder.len() {
        remainder[..f.len()].copy_from_slice(f);
        Report::trivial()
    } else {
        let mut ladder = Ladder { engine, prover, options };
        ladder.climb(call, Remainder { f, divisor }, [&mut terms, &mut remainder])?
    };
    Ok((terms, remainder, report))
}
