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
        // The inputs are judged as they were given, so that an error has their own indices.
        self.solve(window.request, &mut [])?;
        let mut factors = Vec::new();
        let at = window.locate(out.len(), &mut factors)?;
        out.fill(C::default());
        let out = &mut out[at.zeros..][..at.len];
        let window = Window { request: at.request, start: at.skip };
        let alone = |context: &mut Self, overflowed, out: &mut [C]| {
            let report = context.run(at.len, |engine, reserve, options| {
                C::solve_window(engine, reserve, options, window, overflowed, out)
            });
            let report = report.map_err(|error| error.shifted(at.zeros))?;
            Ok::<_, Error>(report.map(|report| context.signed(report)))
        };
        if let Some(report) = alone(self, false, out)? {
            return Ok(report);
        }
        let mut all = zeros(at.end())?;
        match self.solve(at.request, &mut all) {
            Ok(report) => {
                out.copy_from_slice(&all[at.skip..]);
                Ok(report)
            }
            Err(error @ Error::Overflow { index }) if index < at.skip => {
                alone(self, true, out)?.ok_or(error)
            }
            Err(error) => Err(at.restate(error)),
        }
    }
}
