//! One operation, proved.

use super::goal::{Format, Goal};
use super::search::Search;
use super::values::{Proved, Values};
use super::verdict::lower;
use crate::arithmetic::Arithmetic;
use crate::ball::arithmetic::Balls;
use crate::ball::integers::Engines;
use crate::ball::number::{Magnitude, UNDECIDED};
use crate::ops::{Call, Exact, Request, Window, WithRemainder, division, evaluate, significant};
use crate::{Accuracy, Error, Operation};

/// A result of doubles has its first terms tried apart if they are this many, and a 32nd of it.
const PILOT_LEN: usize = 1 << 10;

/// The result of a call on finite input. One with a remainder ignores `n`.
pub(crate) fn prove_call<C: Exact>(
    engines: &Engines,
    call: Call<'_, C>,
    n: usize,
    goal: Goal,
) -> Result<Proved, Error> {
    match call {
        Call::WithRemainder(request) => prove_with_remainder(engines, request, goal),
        Call::Series(Request::Prod { factors }) => {
            prove_series(engines, Call::Series(Request::Prod { factors: &mixed(factors) }), n, goal)
        }
        Call::From(window @ Window { request: Request::Prod { factors }, .. }) => {
            let request = Request::Prod { factors: &mixed(factors) };
            prove_series(engines, Call::From(Window { request, ..window }), n, goal)
        }
        Call::Series(Request::Mul { .. }) | Call::From(_) => prove_series(engines, call, n, goal),
        Call::Series(_) => {
            // A growing series is dear, and may overflow long before its end.
            if matches!(goal.format, Format::Doubles { .. }) && n / 32 >= PILOT_LEN {
                let pilot = Goal { accuracy: Accuracy::Prefix, ..goal };
                if let Err(error @ Error::Overflow { .. }) =
                    prove_call(engines, call, n / 32, pilot)
                {
                    return Err(error);
                }
            }
            prove_series(engines, call, n, goal)
        }
    }
}

/// The factors with their indices' bits reversed. Neighbours often have roots that lie close
/// together, and a product of those alone has huge terms, which the others must cancel.
fn mixed<'a, C>(factors: &[&'a [C]]) -> Vec<&'a [C]> {
    let all = factors.len().next_power_of_two().max(2);
    let indices = (0..all).map(|index| index.reverse_bits() >> (usize::BITS - all.ilog2()));
    indices.filter_map(|index| factors.get(index).copied()).collect()
}

fn prove_series<C: Exact>(
    engines: &Engines,
    call: Call<'_, C>,
    n: usize,
    goal: Goal,
) -> Result<Proved, Error> {
    let search = Search::new(goal, n, None);
    let search = if call.operation() == Operation::Mul { search.in_one_step() } else { search };
    let result = search.run(engines, |balls, len| Ok(evaluate(balls, call, len)?.terms.series));
    result.map_err(|error| if error == UNDECIDED { goal.refusal(0) } else { error })
}

/// The quotient or root is judged from its leading term down, and then the remainder, which is
/// judged against the largest term in it or in the input.
fn prove_with_remainder<C: Exact>(
    engines: &Engines,
    request: WithRemainder<'_, C>,
    goal: Goal,
) -> Result<Proved, Error> {
    let (WithRemainder::Sqrtrem { f } | WithRemainder::Divrem { f, .. }) = request;
    let mut rough = Balls::new(engines, u64::BITS as usize, goal.complex);
    let input = rough.import(C::terms(f))?;
    let scale =
        (0..input.len()).map(|k| lower(input.view().get(k))).fold(Magnitude::ZERO, Magnitude::max);
    let [len, rest] = match request {
        WithRemainder::Divrem { f, g } => division(f, g)?.1,
        WithRemainder::Sqrtrem { f } => [1, 0].map(|more| significant(f, f.len()).len() / 2 + more),
    };
    let both = Search::new(goal, len + rest, Some((len, scale))).run(engines, |balls, _| {
        let parts = evaluate(balls, Call::WithRemainder(request), 0)?;
        let mut both = balls.reverse(&parts.terms.series, len)?;
        if let Some(remainder) = parts.remainder {
            both.append(len, balls.reverse(&remainder.series, rest)?.view())?;
        }
        Ok::<_, Error>(both)
    })?;
    let mut part = |first: usize, len: usize| -> Result<Values, Error> {
        let top_down = rough.slice(&both.terms.series, first..first + len)?;
        Ok(Values { series: rough.reverse(&top_down, len)?, len, bits: both.terms.bits })
    };
    Ok(Proved { terms: part(0, len)?, remainder: Some(part(len, rest)?), report: both.report })
}
