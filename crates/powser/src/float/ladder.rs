//! The one driver: it takes any operation up the ladder, and checks a forced algorithm.

use algos::{Method, Run};
use transform::{Ring, Transform};

use super::goal::Goal;
use super::number::{ROUNDING, Scalar, norms};
use super::plan::{Out, Plan};
use super::proof::Prover;
use super::stop::Stop;
use super::verdict::{Evidence, Verdict};
use crate::call::coefficient::{AnyEngine, zeros};
use crate::call::options::{Accuracy, Options};
use crate::call::report::Report;
use crate::error::Error;
use crate::ops::Call;

/// Fewer terms are cut into other blocks and round differently. So a forced algorithm's refusal
/// counts only the terms that are this far within the tolerance.
const RERUN_MARGIN: f64 = 32.0;

pub(super) struct Ladder<'a, C: Scalar> {
    pub engine: &'a AnyEngine<C>,
    pub prover: &'a mut Prover,
    pub options: &'a Options,
}

impl<C: Scalar> Ladder<'_, C> {
    /// Fills `out` with the result of `call`, by its `plan`, or fails.
    #[inline]
    pub(super) fn climb(
        &mut self,
        call: Call<'_, C>,
        plan: impl Plan<C>,
        out: Out<'_, C>,
    ) -> Result<Report, Error> {
        let (options, method) = (self.options, self.options.method());
        if options.tolerance == f64::INFINITY && !options.proved {
            norms::require_finite(call.inputs())?;
            return Ok(Report::new(plan.bare(self.engine, method, None, out)?.0, None));
        }
        let goal = Goal::new(options, out[0].len() + out[1].len(), || plan.sign());
        if method == Method::AUTO {
            self.best(call, plan, goal, out)
        } else {
            self.forced(call, plan, goal, out)
        }
    }

    /// The result of the first step that can vouch for one.
    #[inline]
    fn best(
        &mut self,
        call: Call<'_, C>,
        plan: impl Plan<C>,
        goal: Goal,
        [terms, remainder]: Out<'_, C>,
    ) -> Result<Report, Error> {
        if !self.options.proved {
            match plan.in_doubles(self.engine, goal, [terms, remainder]) {
                Ok((report, verdict)) => {
                    // Real terms in a complex transform come out with imaginary noise.
                    if let Some(sign) = goal.sign.filter(|_| C::IS_COMPLEX) {
                        plan.clamp(sign, [terms, remainder]);
                    }
                    return Ok(verdict.signed(goal, report));
                }
                Err(Stop::Failed(error)) => return Err(error),
                Err(Stop::Doubt) => {}
            }
        }
        self.prover.prove(self.engine, call, goal, [terms, remainder])
    }

    /// Runs the algorithm asked for. Unless its own check clears it, it is measured against the best.
    fn forced(
        &mut self,
        call: Call<'_, C>,
        plan: impl Plan<C>,
        goal: Goal,
        [terms, remainder]: Out<'_, C>,
    ) -> Result<Report, Error> {
        norms::require_finite(call.inputs())?;
        let method = self.options.method();
        let (run, verdict) = plan.bare(self.engine, method, Some(goal), [terms, remainder])?;
        if let Some(sign) = goal.sign {
            plan.clamp(sign, [terms, remainder]);
        }
        if verdict.meets(goal) && !self.options.proved {
            return Ok(verdict.signed(goal, Report::new(run, None)));
        }
        let mut reference = zeros(terms.len() + remainder.len())?;
        let (low, high) = reference.split_at_mut(remainder.len());
        let own = self.best(call, plan, goal, [high, low])?;

        let mut errors = zeros(reference.len())?;
        let (low, high) = errors.split_at_mut(remainder.len());
        low.copy_from_slice(remainder);
        high.copy_from_slice(terms);
        self.engine.transform().ring().subtract(&mut errors, &reference);
        let mut peaks = [plan.peak(), 0.0];
        if matches!(call, Call::WithRemainder(_)) {
            // Such results are judged from the top.
            peaks = [0.0, plan.peak().max(norms::largest(&reference[..remainder.len()]))];
            reference.reverse();
            errors.reverse();
        }
        let parts = [(0..terms.len(), peaks[0]), (terms.len()..errors.len(), peaks[1])];
        let parts = parts.map(|(part, peak)| Evidence {
            peak,
            ..Evidence::new(&reference[part.clone()], &errors[part])
        });
        measured(goal, self.options.tolerance, run, parts, own)
    }
}

/// The report on a forced `run`, from its distance to a reference that has its `own` report.
fn measured<C: Scalar>(
    goal: Goal,
    tolerance: f64,
    run: Run,
    [terms, remainder]: [Evidence<'_, C>; 2],
    own: Report,
) -> Result<Report, Error> {
    let distance = terms.judge(goal).worse(remainder.judge(goal));
    let total = |distance: f64, own: Option<f64>| {
        own.map_or(f64::INFINITY, |own| distance * (1.0 + own + 4.0 * ROUNDING) + own)
    };
    let verdict = Verdict::new(
        total(distance.prefix, own.error_estimate),
        total(distance.termwise, own.termwise_estimate),
    );
    let each = goal.accuracy == Accuracy::Termwise;
    let estimate = if each { verdict.prefix.max(verdict.termwise) } else { verdict.prefix };
    if estimate > tolerance {
        let count = |part: Evidence<'_, C>| part.terms_within(tolerance / RERUN_MARGIN, each);
        let is_whole = count(terms) == terms.values.len();
        let terms = count(terms) + if is_whole { count(remainder) } else { 0 };
        return Err(Error::Inaccurate { estimate, tolerance, terms });
    }
    Ok(verdict.signed(goal, Report { proved: own.proved, ..Report::new(run, None) }))
}
