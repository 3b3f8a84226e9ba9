//! `prod`, `compose` and `revert`: the operations that are chains of many products.
//!
//! They have no equation that is cheaper to check than to solve, so every step carries a bound on
//! its error: each intermediate polynomial is a [`ball`]. Where nothing cancels, that bound is one
//! number. If it comes out too large, the chain is run again in a better [`Grade`] of [`arithmetic`].

mod arithmetic;
mod ball;
mod compose;
mod floor;
mod prod;
mod product;
mod sum;

use algos::{Algorithm, Method, Run};

use self::arithmetic::{Arithmetic, Grade};
use self::ball::Ball;
use self::prod::{Order, Survey};
use super::goal::{EveryTerm, Goal};
use super::number::{ROUNDING, Scalar};
use super::verdict::{Evidence, Verdict};
use super::{checked, signs};
use crate::call::coefficient::AnyEngine;
use crate::call::coefficient::zeros;
use crate::call::options::Options;
use crate::call::report::{Path, Report};
use crate::error::Error;
use crate::ops::{Request, gather};

/// The multiplications that direct sums may take: a few seconds' worth.
const DIRECT_BUDGET: f64 = 4e9;

/// A bound within this is not worth another run. It adds up the worst case of every product.
const BOUND_AIM: f64 = 1e-8;

/// A refusal finds the number of terms that can be had to this part of it.
const COUNT_PRECISION: usize = 16;

/// A termwise bound over this comes from ragged magnitudes, which more digits do not mend.
const RAGGED: f64 = 1e-3;

/// A request of one of the three kinds, stripped and truncated.
#[derive(Clone, Copy)]
pub(super) enum Chain<'a, C> {
    Prod(&'a [&'a [C]]),
    Compose(&'a [C], &'a [C]),
    Revert(&'a [C]),
}

/// Fills `out`, which is not empty, from finite inputs.
pub(super) fn solve<C: Scalar>(
    engine: &AnyEngine<C>,
    options: &Options,
    chain: Chain<'_, C>,
    out: &mut [C],
) -> Result<Report, Error> {
    let (estimate, tolerance) = match attempt(engine, options, chain, out) {
        Err(Error::Inaccurate { estimate, tolerance, .. }) => (estimate, tolerance),
        outcome => return outcome,
    };
    // Late terms can crowd the early ones out of range, so shorter results are tried afresh.
    let (mut terms, mut refused) = (0, out.len());
    while refused - terms > (terms / COUNT_PRECISION).max(1) {
        let len = (2 * terms).clamp(1, terms.midpoint(refused));
        match attempt(engine, options, chain, &mut out[..len]) {
            Ok(_) => terms = len,
            Err(Error::Inaccurate { .. }) => refused = len,
            Err(other) => return Err(other),
        }
    }
    Err(Error::Inaccurate { estimate, tolerance, terms })
}

fn attempt<C: Scalar>(
    engine: &AnyEngine<C>,
    options: &Options,
    chain: Chain<'_, C>,
    out: &mut [C],
) -> Result<Report, Error> {
    let sign = chain.sign();
    let goal = Goal::new(options, out.len(), || sign);
    let (method, is_checked) = (options.method(), options.tolerance.is_finite());
    if method == Method::AUTO {
        let (report, verdict) = best(engine, goal, chain, sign, out)?;
        return if is_checked { verdict.accept(goal, report) } else { Ok(report) };
    }
    let report = Report::new(chain.bare(engine, method, out)?, None);
    if !is_checked {
        return Ok(report);
    }
    let mut reference = zeros(out.len())?;
    let (_, own) = best(engine, goal, chain, sign, &mut reference)?;
    goal.sign.into_iter().for_each(|sign| signs::clamp(sign, out));
    checked::measured(engine, goal, &reference, own, out, 0.0)?.accept(goal, report)
}

/// The cheapest result that meets the goal, or the best that there is.
fn best<C: Scalar>(
    engine: &AnyEngine<C>,
    goal: Goal,
    chain: Chain<'_, C>,
    sign: Option<f64>,
    out: &mut [C],
) -> Result<(Report, Verdict), Error> {
    let (n, enough) = (out.len(), Goal { aim: goal.safe().min(BOUND_AIM), ..goal });
    let first = Arithmetic {
        engine,
        grade: Grade::Doubles,
        aim: enough.aim / 2.0,
        termwise: sign.is_some() || goal.every_term != EveryTerm::No,
        bounded: goal.tolerance.is_finite(),
        negligible: i64::MIN / 4,
    };
    let cancels = sign.is_none() && goal.every_term == EveryTerm::Required;
    let magnitudes = if cancels { chain.magnitudes(first, n)? } else { Vec::new() };
    let orders: &[_] = match chain {
        Chain::Prod(_) if sign.is_none() => &[Order::Given, Order::Spread],
        Chain::Prod(_) | Chain::Compose(..) | Chain::Revert(_) => &[Order::Given],
    };
    let grades = [Grade::Doubles, Grade::Split, Grade::Direct].into_iter();
    let grades =
        grades.filter(|&grade| grade != Grade::Direct || chain.direct_work(n) <= DIRECT_BUDGET);

    let (mut values, mut errors) = (engine.temporary(n)?, engine.temporary(n)?);
    let zeros = match chain {
        Chain::Compose(f, g) if sign.is_none() => compose::exact_zeros(f, g)?.min(n),
        Chain::Prod(_) | Chain::Compose(..) | Chain::Revert(_) => 0,
    };
    let mut best: Option<(Grade, Verdict)> = None;
    for (grade, &order) in grades.flat_map(|grade| orders.iter().map(move |order| (grade, order))) {
        let Some(ball) = chain.run(Arithmetic { grade, ..first }, order, n)? else {
            out.fill(f64::NAN.into());
            continue;
        };
        ball.write(&mut values, &mut errors);
        values[..zeros].fill(C::default());
        errors[..zeros].fill(C::default());
        sign.into_iter().for_each(|sign| signs::clamp(sign, &mut values));
        let relative = ball.relative + ROUNDING;
        let verdict =
            Evidence { relative, magnitudes: &magnitudes, ..Evidence::new(&values, &errors) }
                .judge(goal);
        if best.is_none_or(|(_, best)| verdict.beats(best, goal)) {
            out.copy_from_slice(&values);
            best = Some((grade, verdict));
        }
        let is_ragged = verdict.termwise > RAGGED && verdict.meets(enough.lowered());
        // Where nothing cancels, a term that overflows is no artefact of rounding.
        if !first.bounded
            || verdict.meets(enough)
            || is_ragged
            || sign.and(verdict.overflow).is_some()
        {
            break;
        }
    }
    let (grade, verdict) = best.unwrap_or((Grade::Doubles, Verdict::NONE));
    let path = match grade {
        Grade::Doubles => Path::Fast,
        Grade::Split => Path::Stable,
        Grade::Direct => Path::Direct,
    };
    Ok((Report { path, ..Report::new(chain.algorithm(), None) }, verdict))
}

impl<'a, C: Scalar> Chain<'a, C> {
    #[inline]
    pub(super) fn of(request: Request<'a, C>) -> Option<Self> {
        match request {
            Request::Prod { factors } => Some(Self::Prod(factors)),
            Request::Compose { f, g } => Some(Self::Compose(f, g)),
            Request::Revert { f } => Some(Self::Revert(f)),
            Request::Mul { .. }
            | Request::Div { .. }
            | Request::Inv { .. }
            | Request::Sqrt { .. }
            | Request::Rsqrt { .. }
            | Request::Log { .. }
            | Request::Exp { .. }
            | Request::Pow { .. } => None,
        }
    }

    fn run(
        self,
        arithmetic: Arithmetic<'_, C>,
        order: Order,
        n: usize,
    ) -> Result<Option<Ball<C>>, Error> {
        match self {
            Self::Prod(factors) => prod::prod(arithmetic, factors, order, n).map(Some),
            Self::Compose(f, g) => {
                compose::compose(arithmetic, f, &g[..g.len().min(n)], n).map(Some)
            }
            Self::Revert(f) => compose::revert(arithmetic, f, n.max(2)),
        }
    }

    fn algorithm(self) -> Algorithm {
        match self {
            Self::Prod(_) => Algorithm::Fft,
            Self::Compose(..) => Algorithm::BrentKung,
            Self::Revert(_) => Algorithm::Newton,
        }
    }

    fn bare(self, engine: &AnyEngine<C>, method: Method, out: &mut [C]) -> Result<Run, Error> {
        Ok(match self {
            Self::Prod(factors) => engine.prod(factors, method, out),
            Self::Compose(f, g) => engine.compose(f, g, method, out),
            Self::Revert(f) => engine.revert(f, method, out),
        }?)
    }

    /// That of all the result's terms, if nothing cancels in them.
    fn sign(self) -> Option<f64> {
        match self {
            Self::Prod(factors) => Survey::of(factors).sign,
            Self::Compose(f, g) => signs::shared(f).filter(|_| signs::all_have(1.0, g)),
            Self::Revert(f) => {
                (signs::all_have(1.0, &f[..2]) && signs::all_have(-1.0, &f[2..])).then_some(1.0)
            }
        }
    }

    /// About the multiplications in direct sums for `n` terms.
    fn direct_work(self, n: usize) -> f64 {
        let squared = (n as f64).powi(2);
        match self {
            Self::Prod(factors) => {
                n as f64 * factors.iter().map(|factor| factor.len().min(n) as f64).sum::<f64>()
            }
            Self::Compose(f, g) if g.len() <= 2 => (f.len() as f64).powi(2),
            Self::Compose(f, _) => squared * (f.len() as f64).sqrt(),
            Self::Revert(f) => 2.0 * squared * (f.len().min(n) as f64).sqrt(),
        }
    }

    /// The magnitudes in each term's formula, which are the terms of a chain where nothing cancels.
    /// They are empty if that leaves the range of `f64` before its end.
    fn magnitudes(self, arithmetic: Arithmetic<'_, C>, n: usize) -> Result<Vec<C>, Error> {
        let sizes = |terms: &[C]| {
            let mut sizes = zeros(terms.len())?;
            sizes.iter_mut().zip(terms).for_each(|(size, term)| *size = C::from(term.magnitude()));
            Ok::<_, Error>(sizes)
        };
        let run = |chain: Chain<'_, C>| {
            chain.run(Arithmetic { bounded: false, ..arithmetic }, Order::Given, n)
        };
        let ball = match self {
            Self::Prod(factors) => {
                let copies: Vec<_> =
                    factors.iter().map(|factor| sizes(factor)).collect::<Result<_, _>>()?;
                run(Chain::Prod(&gather(copies.iter().map(Vec::as_slice))?))
            }
            Self::Compose(f, g) => run(Chain::Compose(&sizes(f)?, &sizes(g)?)),
            Self::Revert(f) => {
                let mut majorant = sizes(f)?;
                majorant[2..].iter_mut().for_each(|term| *term = -*term);
                run(Chain::Revert(&majorant))
            }
        }?;
        let Some(ball) = ball else { return Ok(Vec::new()) };
        let mut magnitudes = zeros(n)?;
        ball.write(&mut magnitudes, &mut arithmetic.engine.temporary(n)?);
        magnitudes.iter_mut().for_each(|size| *size = size.magnitude().min(f64::MAX).into());
        Ok(magnitudes)
    }
}
