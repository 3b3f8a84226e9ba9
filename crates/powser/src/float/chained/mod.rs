//! The plan for chains of many products: `prod`, natural powers, `compose` and `revert`.
//!
//! They have no equation that is cheaper to check than to solve, so every step carries a bound on
//! its error: each intermediate polynomial is an [`Enclosure`]. Where nothing cancels, that bound is
//! one relative error. The chain runs once, in doubles.

mod arithmetic;
mod compose;
mod enclosure;
mod floor;
mod prod;
mod product;
mod sum;

use algos::{Algorithm, Method, Run};

use self::arithmetic::Arithmetic;
use self::enclosure::Enclosure;
use self::prod::Survey;
use super::goal::Goal;
use super::number::{ROUNDING, Scalar, norms};
use super::plan::{Out, Plan};
use super::signs;
use super::stop::{Step, Stop, vouch};
use super::sums::SHORT_FACTOR;
use super::verdict::{Evidence, Verdict};
use crate::call::coefficient::AnyEngine;
use crate::call::options::Options;
use crate::call::report::{Path, Report};
use crate::error::Error;

#[derive(Clone, Copy)]
pub(super) enum Chain<'a, C> {
    Prod(&'a [&'a [C]]),
    Power(&'a [C], u64),
    Compose(&'a [C], &'a [C]),
    Revert(&'a [C]),
}

impl<C: Scalar> Plan<C> for Chain<'_, C> {
    fn sign(self) -> Option<f64> {
        match self {
            Self::Prod(factors) => Survey::of(factors).sign,
            Self::Power(f, exponent) => {
                signs::shared(f).map(|sign| if exponent % 2 == 0 { 1.0 } else { sign })
            }
            Self::Compose(f, g) => signs::shared(f).filter(|_| signs::all_have(1.0, g)),
            Self::Revert(f) => {
                (signs::all_have(1.0, &f[..2]) && signs::all_have(-1.0, &f[2..])).then_some(1.0)
            }
        }
    }

    /// With no algorithm forced, that is the chain without its bounds: the engine's own algorithms
    /// have no exponent to keep their steps in range.
    fn bare(
        self,
        engine: &AnyEngine<C>,
        method: Method,
        _: Option<Goal>,
        [out, _]: Out<'_, C>,
    ) -> Result<(Run, Verdict), Error> {
        if method == Method::AUTO {
            let goal = Goal::new(&Options::default(), out.len(), || self.sign());
            match self.run(engine, goal, false, out.len()) {
                Ok(result) => {
                    result.write(out, &mut []);
                    return Ok((self.algorithm().into(), Verdict::NONE));
                }
                Err(Stop::Failed(error)) => return Err(error),
                Err(Stop::Doubt) => {}
            }
        }
        let run = match self {
            Self::Prod(factors) => engine.prod(factors, method, out),
            Self::Power(f, exponent) => engine.pow_whole(f, exponent, out),
            Self::Compose(f, g) => engine.compose(f, g, method, out),
            Self::Revert(f) => engine.revert(f, method, out),
        };
        Ok((run?, Verdict::NONE))
    }

    fn in_doubles(
        self,
        engine: &AnyEngine<C>,
        goal: Goal,
        [out, _]: Out<'_, C>,
    ) -> Step<(Report, Verdict)> {
        vouch(self.is_finite())?;
        let result = self.run(engine, goal, true, out.len())?;
        let mut errors = engine.temporary(out.len())?;
        result.write(out, &mut errors);
        let evidence =
            Evidence { relative: result.relative + ROUNDING, ..Evidence::new(out, &errors) };
        let path = match self {
            Self::Power(..) if out.len() <= SHORT_FACTOR => Path::Direct,
            Self::Power(..) => Path::Stable,
            Self::Prod(_) | Self::Compose(..) | Self::Revert(_) => Path::Fast,
        };
        // Where nothing cancels, the bound is the worst case of every rounding in every product.
        let limit = if result.sign.is_some() { goal.tolerance } else { goal.ceiling() };
        let report = Report { path, ..Report::new(self.algorithm(), None) };
        Ok((report, evidence.judge(goal).within(goal, limit)?))
    }
}

impl<C: Scalar> Chain<'_, C> {
    /// The first `n` terms. Their bounds mean something only if they are `bounded`.
    fn run(self, engine: &AnyEngine<C>, goal: Goal, bounded: bool, n: usize) -> Step<Enclosure<C>> {
        let termwise = goal.has_every_term() || self.sign().is_some();
        let aim = goal.safe() / 2.0;
        let arithmetic = Arithmetic { engine, aim, termwise, bounded, negligible: i64::MIN / 4 };
        match self {
            Self::Prod(factors) => prod::prod(arithmetic, factors, n),
            Self::Power(f, exponent) => prod::power(arithmetic, f, exponent, n),
            Self::Compose(f, g) => compose::compose(arithmetic, f, g, n),
            Self::Revert(f) => compose::revert(arithmetic, f, n.max(2)),
        }
    }

    fn is_finite(self) -> bool {
        match self {
            Self::Prod(factors) => norms::require_finite(factors.iter().copied()),
            Self::Compose(f, g) => norms::require_finite([f, g]),
            Self::Power(f, _) | Self::Revert(f) => norms::require_finite([f]),
        }
        .is_ok()
    }

    fn algorithm(self) -> Algorithm {
        match self {
            Self::Prod(_) => Algorithm::Fft,
            Self::Power(..) => Algorithm::Squaring,
            Self::Compose(..) => Algorithm::BrentKung,
            Self::Revert(_) => Algorithm::Newton,
        }
    }
}
