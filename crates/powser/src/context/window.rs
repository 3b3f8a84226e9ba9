//! The terms of a result from some index on.

use crate::ops::Window;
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
        let mut factors = Vec::new();
        let at = window.locate(out.len(), &mut factors)?;
        out.fill(C::default());
        let mut all = zeros(at.end())?;
        let report = self.solve(at.request, &mut all).map_err(|error| at.restate(error))?;
        out[at.zeros..][..at.len].copy_from_slice(&all[at.skip..]);
        Ok(report)
    }
}
<<<<<<< HEAD
=======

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
>>>>>>> 48fe862 (Time a given commit in turns, and benchmark gradients, streams and high powers)
