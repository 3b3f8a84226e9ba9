//! Validation, and leading zeros.

use super::chained::{self, Chain};
use super::checked;
use super::number::{Scalar, norms};
use crate::call::coefficient::AnyEngine;
use crate::call::options::Options;
use crate::call::report::Report;
use crate::error::Error;
use crate::ops::{Request, Stripped, after_zeros, write_constant};

pub(crate) fn solve<C: Scalar>(
    engine: &mut AnyEngine<C>,
    options: &Options,
    request: Request<'_, C>,
    out: &mut [C],
) -> Result<Report, Error> {
    // A NaN comes to light in the norms of the fast path, which saves a pass over the input. Any
    // failure may be its doing, so only then is it looked for.
    solve_finite(engine, options, request, out)
        .map_err(|error| norms::require_finite(request.inputs()).err().unwrap_or(error))
}

fn solve_finite<C: Scalar>(
    engine: &AnyEngine<C>,
    options: &Options,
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
    if let Some(chain) = Chain::of(used).filter(|_| !out.is_empty()) {
        norms::require_finite(whole.inputs())?;
        return chained::solve(engine, options, chain, out);
    }
    norms::require_finite(
        request.inputs().zip(used.inputs()).map(|(all, used)| &all[used.len()..]),
    )?;
    if out.is_empty() {
        norms::require_finite(used.inputs())?;
        return Ok(Report::trivial());
    }
    checked::solve(engine, options, used, out).map_err(|error| error.shifted(shift))
}
