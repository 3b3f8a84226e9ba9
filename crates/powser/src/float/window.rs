//! The terms of a result from some index on, where those before need not be found, or do not fit.

use algos::{Algorithm, Method};
use bytemuck::{cast_slice, cast_slice_mut};

use super::entry::solve;
use super::goal::Goal;
use super::number::Scalar;
use super::proof::Prover;
use super::{saddle, stretch};
use crate::call::coefficient::AnyEngine;
use crate::ops::{Call, Request, Window, room_for};
use crate::runtime::limits::check_memory;
use crate::{Error, Options, Path, Report};

/// What a checked product holds, in doubles for each term of its factors.
const HELD: usize = 8;

/// Fills `out`, which is all zeros, if the window is that of a distribution.
/// The inputs are finite, and begin with a term that is not zero.
pub(crate) fn solve_stretch<C: Scalar>(
    engine: &AnyEngine<C>,
    prover: &mut Prover,
    options: &Options,
    Window { request, start }: Window<'_, C>,
    out: &mut [C],
) -> Result<Option<Report>, Error> {
    let copies = match request {
        Request::Pow { exponent, .. } => exponent.natural().filter(|&copies| copies > 1),
        Request::Prod { factors } => (factors.len() > 1).then_some(1),
        _ => None,
    };
    let is_free = !C::IS_COMPLEX && options.method() == Method::AUTO;
    let Some(copies) = copies.filter(|_| is_free && !out.is_empty()) else { return Ok(None) };
    let mut inputs = room_for(request.inputs().count())?;
    inputs.extend(request.inputs().map(cast_slice::<C, f64>));
    let has_one_sign = |f: &&[f64]| f.iter().all(|term| term * f[0].signum() >= 0.0);
    if !inputs.iter().all(has_one_sign) {
        return Ok(None);
    }
    // Unchecked products would leave noise in place of the tails, and nothing could be cut.
    let is_checked = options.tolerance.is_finite();
    let tolerance = if is_checked { options.tolerance } else { Options::default().tolerance };
    let (options, out) = (options.with_tolerance(tolerance), cast_slice_mut::<C, f64>(out));

    let mut report = None;
    if let ([f], false) = (&inputs[..], options.proved) {
        let error = saddle::solve(
            engine.transform(),
            f,
            copies,
            (start, out),
            tolerance,
            engine.interrupt(),
        )?;
        report = error.map(|error| Report {
            path: Path::Stable,
            termwise_estimate: Some(error),
            ..Report::new(Algorithm::Fft, Some(error))
        });
    }
    if report.is_none() {
        let mut multiply = |options: &Options, product: Request<'_, f64>, out: &mut [f64]| {
            let mut factors: [&[C]; 2] = [&[]; 2];
            factors.iter_mut().zip(product.inputs()).for_each(|(slot, f)| *slot = cast_slice(f));
            check_memory(HELD.saturating_mul(size_of_val(factors[0]) + size_of_val(factors[1])))?;
            solve(engine, prover, options, product.with_inputs(&factors), cast_slice_mut(out))
        };
        out.fill(0.0);
        report = stretch::solve(&mut multiply, options, (&inputs, copies), (start, out))?;
    }
    if let Some(index) = out.iter().position(|term| term.is_infinite()) {
        return Err(Error::Overflow { index });
    }
    if copies % 2 == 1 && inputs.iter().filter(|f| f[0] < 0.0).count() % 2 == 1 {
        out.iter_mut().for_each(|term| *term = 0.0 - *term);
    }
    Ok(report)
}

/// Fills `out` in ball arithmetic, where the terms before the window may have any size.
pub(crate) fn prove_window<C: Scalar>(
    engine: &AnyEngine<C>,
    prover: &mut Prover,
    options: &Options,
    window: Window<'_, C>,
    out: &mut [C],
) -> Result<Report, Error> {
    // With a sign, `auto` seeks every term, which balls may do whatever cancels.
    let goal = Goal::new(options, out.len(), || Some(1.0));
    prover.prove(engine, Call::From(window), goal, [out, &mut []])
}
