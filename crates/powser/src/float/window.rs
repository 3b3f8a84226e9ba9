//! The terms of a result from some index on, where those before need not be found, or do not fit.

use bytemuck::{cast_slice, cast_slice_mut};

use super::entry::solve;
use super::goal::Goal;
use super::number::Scalar;
use super::proof::Prover;
use super::stretch;
use crate::call::coefficient::AnyEngine;
use crate::ops::{Call, Request, Window, room_for};
use crate::runtime::limits::check_memory;
use crate::{Error, Options, Report};

/// What a checked product holds, in doubles for each term of its factors.
const HELD: usize = 8;

/// Fills `out`, which is all zeros, if the window is that of a distribution: see [`stretch`].
pub(crate) fn solve_stretch<C: Scalar>(
    engine: &AnyEngine<C>,
    prover: &mut Prover,
    options: &Options,
    Window { request, start }: Window<'_, C>,
    out: &mut [C],
) -> Result<Option<Report>, Error> {
    if C::IS_COMPLEX {
        return Ok(None);
    }
    let mut inputs = room_for(request.inputs().count())?;
    inputs.extend(request.inputs().map(cast_slice::<C, f64>));
    let mut multiply = |options: &Options, product: Request<'_, f64>, out: &mut [f64]| {
        let mut factors: [&[C]; 2] = [&[]; 2];
        factors.iter_mut().zip(product.inputs()).for_each(|(slot, f)| *slot = cast_slice(f));
        check_memory(HELD.saturating_mul(size_of_val(factors[0]) + size_of_val(factors[1])))?;
        solve(engine, prover, options, product.with_inputs(&factors), cast_slice_mut(out))
    };
    let request = request.with_inputs(&inputs);
    stretch::solve(&mut multiply, *options, request, start, cast_slice_mut(out)).transpose()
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
