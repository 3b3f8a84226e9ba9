//! Step 3: the call goes to ball arithmetic.

use super::goal::Goal;
use super::number::{Scalar, norms};
use super::plan::Out;
use crate::ball;
use crate::call::coefficient::{AnyEngine, Reserve};
use crate::call::report::Report;
use crate::error::Error;
use crate::ops::Call;
use crate::runtime::runner::EngineSet;

/// The engines of ball arithmetic, which a context makes when it first needs them.
#[derive(Default)]
pub struct Prover(Option<Box<ball::Engines>>);

impl Reserve for Prover {
    fn memory_bytes(&self) -> usize {
        self.0.as_deref().map_or(0, EngineSet::memory_bytes)
    }
}

impl Prover {
    /// Fills `out` with a proved result, on the threads and under the interrupt of `engine`.
    #[cold]
    pub(super) fn prove<C: Scalar>(
        &mut self,
        engine: &AnyEngine<C>,
        call: Call<'_, C>,
        goal: Goal,
        [terms, remainder]: Out<'_, C>,
    ) -> Result<Report, Error> {
        norms::require_finite(call.inputs())?;
        let engines = &mut **self.0.get_or_insert_with(|| Box::new(ball::Engines::new()));
        engines.set_parallel(engine.is_parallel());
        engines.set_interrupt(engine.interrupt().clone());
        let wanted = ball::Goal::doubles(goal.tolerance, goal.accuracy).complex(C::IS_COMPLEX);
        let proved = ball::prove_call(engines, call, terms.len(), wanted)?;
        let parts = std::iter::once(&proved.terms).chain(&proved.remainder);
        for (values, out) in parts.zip([terms, remainder]) {
            for (k, term) in out.iter_mut().enumerate() {
                *term = C::from_complex(values.double(k));
            }
        }
        Ok(proved.report)
    }
}
