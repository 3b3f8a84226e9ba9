//! Operations on floats: validation, the fast path with its error estimate, and the stable path.

mod certify;
mod constant;
mod fast;
mod majorant;
mod noise;
mod norms;
mod remainder;
mod request;
mod scalar;
mod scale;
mod simd;
mod stable;
mod wide;

use algos::Operation;

use self::certify::Solver;
pub(crate) use self::remainder::sqrtrem;
use self::request::Request;
use self::scalar::Scalar;
use crate::coefficient::AnyEngine;
use crate::request::{Request as Listed, Stripped, after_zeros, write_constant};
use crate::{Error, Options, Report};

/// The rounding unit.
const ROUNDING: f64 = f64::EPSILON / 2.0;

/// The prefix error never divides by less.
const SMALLEST_SCALE: f64 = 1e-290;

pub(crate) fn solve<C: Scalar>(
    engine: &mut AnyEngine<C>,
    options: &Options,
    request: Listed<'_, C>,
    out: &mut [C],
) -> Result<Report, Error> {
    if let Listed::Prod { .. } | Listed::Compose { .. } | Listed::Revert { .. } = request {
        return Err(Error::not_yet(request.operation()));
    }
    if let Listed::Mul { f, g, start: start @ 1.. } = request {
        let mut whole = crate::zeros(start.saturating_add(out.len()).min(f.len() + g.len()))?;
        let report = solve(engine, options, Listed::Mul { f, g, start: 0 }, &mut whole)?;
        let wanted = whole.get(start..).unwrap_or_default();
        out.fill(C::default());
        out[..wanted.len()].copy_from_slice(wanted);
        return Ok(report);
    }
    // A NaN comes to light in the norms of the fast path, which saves a pass over the input. Any
    // failure may be its doing, so only then is it looked for.
    solve_finite(engine, options, request, out)
        .map_err(|error| require_finite(request.into()).err().unwrap_or(error))
}

fn solve_finite<C: Scalar>(
    engine: &mut AnyEngine<C>,
    options: &Options,
    listed: Listed<'_, C>,
    out: &mut [C],
) -> Result<Report, Error> {
    let whole = Request::from(listed);
    if !whole.exponent.value.is_finite() {
        return Err(Error::InvalidExponent { expected: "finite" });
    }
    if !whole.exponent.is_real() && !C::IS_COMPLEX {
        return Err(Error::InvalidExponent { expected: "real, unless the input is complex" });
    }
    let (request, shift, leading) = match listed.strip()? {
        Stripped::Shifted { request, shift, leading } => (Request::from(request), shift, leading),
        constant => {
            require_finite(whole)?;
            write_constant(f64::from(matches!(constant, Stripped::One)).into(), out);
            return Ok(Report::trivial());
        }
    };
    let takes_root = match request.operation {
        Operation::Sqrt | Operation::Rsqrt | Operation::Log => true,
        operation => operation == Operation::Pow && !request.exponent.is_whole(),
    };
    if takes_root && request.f[0].is_negative_real() {
        return Err(Error::Negative { index: leading });
    }
    let out = after_zeros(shift, out);
    let unused = |f: &[C]| f.len().min(out.len());
    require_finite(Request {
        f: &request.f[unused(request.f)..],
        g: &request.g[unused(request.g)..],
        ..request
    })?;
    if out.is_empty() {
        return Ok(Report::trivial());
    }
    let solver = &mut Solver { engine, tolerance: options.tolerance };
    solver.solve(request, options.method(), out).map_err(|error| error.shifted(shift))
}

fn require_finite<C: Scalar>(request: Request<'_, C>) -> Result<(), Error> {
    for (operand, input) in [request.f, request.g].into_iter().enumerate() {
        if let Some(index) = norms::first_not_finite(input) {
            return Err(Error::NotFinite { operand, index });
        }
    }
    Ok(())
}
