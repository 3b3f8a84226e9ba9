//! The terms of a result from some index on.

use std::any::Any;

use bytemuck::{cast_slice, cast_slice_mut};

use super::stretch;
use crate::ops::{Located, Window, room_for};
use crate::runtime::threads::default_float_mode;
use crate::{Coefficient, Context, Error, Report, zeros};

impl<C: Coefficient> Context<C> {
    /// Fills `out` with the terms from the window's start on.
    #[inline]
    pub(crate) fn solve_window(
        &mut self,
        window: Window<'_, C>,
        out: &mut [C],
    ) -> Result<Report, Error> {
        if window.start == 0 { self.solve(window.request, out) } else { self.skipping(window, out) }
    }

    fn skipping(&mut self, window: Window<'_, C>, out: &mut [C]) -> Result<Report, Error> {
        // The inputs are judged as they were given, so that an error has their own indices.
        self.solve(window.request, &mut [])?;
        let mut factors = Vec::new();
        let at = window.locate(out.len(), &mut factors)?;
        out.fill(C::default());
        let out = &mut out[at.zeros..][..at.len];
        if let Some(reals) = (self as &mut dyn Any).downcast_mut()
            && let Some(report) = on_the_stretch(reals, &at, out)?
        {
            return Ok(report);
        }
        let mut all = zeros(at.end())?;
        let report = self.solve(at.request, &mut all).map_err(|error| at.restate(error))?;
        out.copy_from_slice(&all[at.skip..]);
        Ok(report)
    }
}

/// [`stretch::solve`], where `C` is `f64`.
fn on_the_stretch<C: Coefficient>(
    context: &mut Context<f64>,
    at: &Located<'_, C>,
    out: &mut [C],
) -> Result<Option<Report>, Error> {
    let _mode = default_float_mode()?;
    let mut inputs = room_for(at.request.inputs().count())?;
    inputs.extend(at.request.inputs().map(cast_slice));
    let solved =
        stretch::solve(context, at.request.with_inputs(&inputs), at.skip, cast_slice_mut(out));
    solved.transpose().map_err(|error| error.shifted(at.zeros))
}
