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
