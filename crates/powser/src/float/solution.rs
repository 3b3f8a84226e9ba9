//! The plan for the operations that solve an equation: quotients, roots, `log`, `exp` and powers.

use algos::{Method, Run};

use super::chained::Chain;
use super::goal::Goal;
use super::number::{ROUNDING, Scalar, norms};
use super::plan::{Out, Plan};
use super::stop::{Step, vouch};
use super::sums::{FEW_WEIGHTS, LEAF, is_direct};
use super::verdict::Verdict;
use super::{doubles, fast, signs};
use crate::call::coefficient::AnyEngine;
use crate::call::report::Report;
use crate::error::Error;
use crate::ops::Equation;

#[derive(Clone, Copy)]
pub(super) struct Solution<'a, C> {
    pub equation: Equation<'a, C>,
    /// Whether the power -1/2 goes by the algorithms of `rsqrt`, rather than those of `pow`.
    pub is_rsqrt: bool,
}

impl<C: Scalar> Plan<C> for Solution<'_, C> {
    #[inline]
    fn sign(self) -> Option<f64> {
        signs::of_solution(self.equation)
    }

    #[inline]
    fn bare(
        self,
        engine: &AnyEngine<C>,
        method: Method,
        goal: Option<Goal>,
        [out, _]: Out<'_, C>,
    ) -> Result<(Run, Verdict), Error> {
        let bare = fast::Bare::run(engine, self.equation, self.is_rsqrt, method, out)?;
        let verdict = match goal {
            Some(goal) => fast::finish_checked(engine, goal, &bare, out)?,
            None => {
                bare.finish(engine, out);
                None
            }
        };
        Ok((bare.run, verdict.unwrap_or(Verdict::NONE)))
    }

    #[inline]
    fn in_doubles(
        self,
        engine: &AnyEngine<C>,
        goal: Goal,
        [out, _]: Out<'_, C>,
    ) -> Step<(Report, Verdict)> {
        let mut run = None;
        if !self.is_past_the_probe(goal, out.len()) {
            let (own, verdict) = self.bare(engine, Method::AUTO, Some(goal), [out, &mut []])?;
            if verdict.prefix.is_finite() {
                return Ok((Report::new(own, None), verdict));
            }
            run = Some(own);
        }
        self.past_the_probe(engine, goal, run, out)
    }

    /// The constant term of a logarithm has a sign of its own.
    fn clamp(self, sign: f64, [terms, _]: Out<'_, C>) {
        signs::clamp(sign, &mut terms[1..]);
    }
}

impl<C: Scalar> Solution<'_, C> {
    /// Whether a glance shows that the probe cannot clear the fast algorithm's result.
    #[inline]
    fn is_past_the_probe(self, goal: Goal, n: usize) -> bool {
        match self.equation {
            // A Poisson count of any mean has probabilities 1e9 apart among its first 64.
            Equation::Exponential { f } => {
                goal.sign.is_some() && LEAF * f.len().max(FEW_WEIGHTS) <= n
            }
            // One rounding of the last term of f is already over the aim.
            Equation::Quotient { f, .. } | Equation::Root { f } => {
                let grows = ROUNDING * f[f.len() - 1].magnitude() > goal.aim * f[0].magnitude();
                grows && !is_direct(f)
            }
            Equation::Logarithm { .. } | Equation::Power { .. } => false,
        }
    }

    /// Step 2. `out` has what the fast algorithm gave by `run`, if there was one.
    #[cold]
    fn past_the_probe(
        self,
        engine: &AnyEngine<C>,
        goal: Goal,
        run: Option<Run>,
        mut out: &mut [C],
    ) -> Step<(Report, Verdict)> {
        let inputs = [self.equation.numerator(), self.equation.f()];
        vouch(norms::require_finite(inputs).is_ok())?;
        if let Equation::Power { f, exponent } = self.equation
            && let Some(natural) = exponent.natural()
        {
            // The weights in such a power's recurrence cancel, unless there is only one.
            if f.len() > 2 {
                return Chain::Power(f, natural).in_doubles(engine, goal, [out, &mut []]);
            }
            let degree = (f.len() as u64 - 1) * natural;
            let (terms, zeros) = out.split_at_mut(degree.min(out.len() as u64 - 1) as usize + 1);
            zeros.fill(C::default());
            out = terms;
        }
        doubles::solve(engine, goal, self.equation, run, out)
    }
}
