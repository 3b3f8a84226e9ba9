//! Each operation's way to its algorithm.

use std::borrow::Cow;

use num_bigint::BigInt;

use super::engines::Engines;
use super::stages::Goal;
use super::terms::{Integer, collected, copied, padded, require_words, times_index, try_collected};
use super::{compose, power, quotient};
use crate::Error;
use crate::call::exponent::Fraction;
use crate::integer::arithmetic::{add_to, copy};
use crate::ops::{Request, Stripped, WithRemainder, even_degree, significant};

/// `len` terms of the result.
pub(super) fn series<I: Integer, O: Integer>(
    engines: &Engines,
    request: Request<'_, I>,
    len: usize,
) -> Result<Vec<O>, Error> {
    if let Request::Pow { exponent, .. } = request {
        exponent.ratio()?;
    }
    let (request, shift) = match request.strip()? {
        Stripped::Shifted { request, shift, .. } if shift < len => (request, shift),
        Stripped::One => return padded(0, O::from_words(vec![1])?, len),
        Stripped::Zero | Stripped::Shifted { .. } => return padded(0, Vec::new(), len),
    };
    let goal = Goal { words: O::IS_WORD, ..Goal::new(len - shift) };
    let request = request.truncated(goal.len);
    if let Request::Mul { f, g, start } = request
        && let Some(words) = engines.word_product(f, g, start, goal.len)?
    {
        return padded(shift, O::from_words(words)?, len);
    }
    let mut given = request.inputs();
    let next = |_| I::integers(given.next().unwrap_or_default());
    let inputs: Vec<Cow<_>> = try_collected((0..request.inputs().count()).map(next))?;
    let inputs: Vec<&[BigInt]> = collected(inputs.iter().map(|input| &**input))?;
    let terms = solve(engines, request.with_inputs(&inputs), goal).and_then(O::from_integers);
    padded(shift, terms.map_err(|error| error.shifted(shift))?, len)
}

/// At most `goal.len` terms, of which the rest are zero, for a request that has been stripped.
fn solve(
    engines: &Engines,
    request: Request<'_, BigInt>,
    goal: Goal,
) -> Result<Vec<BigInt>, Error> {
    match request {
        Request::Mul { f, g, start } => engines.product(f, g, start, goal.len),
        Request::Div { f, g } => quotient::div(&engines.digits, f, g, goal),
        Request::Inv { f } => quotient::div(&engines.digits, &[BigInt::ONE], f, goal),
        Request::Sqrt { f } => quotient::sqrt(&engines.digits, f, goal),
        Request::Rsqrt { f } => {
            power::pow(engines, f, Fraction { numerator: -1, ..Fraction::HALF }, goal)
        }
        Request::Pow { f, exponent } => power::pow(engines, f, exponent.ratio()?, goal),
        Request::Prod { factors } => {
            // The first terms are quick, and most often show that the rest would not fit words.
            if goal.words && goal.len > 1 << 12 {
                require_words(&engines.product_of_many(factors, 64)?)?;
            }
            engines.product_of_many(factors, goal.len)
        }
        Request::Compose { f, g } => compose::compose(engines, f, g, goal),
        Request::Revert { f } => compose::revert(engines, f, goal),
        Request::Log { f } if f[0] == BigInt::ONE => quotient::log(&engines.digits, f, goal),
        Request::Exp { f } if f.first().is_none_or(|constant| constant.bits() == 0) => {
            quotient::exp(&engines.digits, &times_index(&engines.digits, f, 0)?, goal)
        }
        Request::Log { .. } => Err(Error::NotRational { function: "logarithm", index: 0 }),
        Request::Exp { .. } => Err(Error::NotRational { function: "exponential", index: 0 }),
    }
}

/// The root or the quotient, and the remainder. Both are found, and judged, from the top down.
pub(super) fn with_remainder<I: Integer, O: Integer>(
    engines: &Engines,
    request: WithRemainder<'_, I>,
) -> Result<(Vec<O>, Vec<O>), Error> {
    let (f, g) = match request {
        WithRemainder::Sqrtrem { f } => (even_degree(f)?, None),
        WithRemainder::Divrem { f, g } => (significant(f, f.len()), Some(significant(g, g.len()))),
    };
    let (f, g) = (I::integers(f)?, g.map(I::integers).transpose()?);
    let (top, rest) = from_the_top(engines, &f, g.as_deref(), O::IS_WORD)?;
    let mut top = O::from_integers(top)?;
    let mut rest = O::from_integers(rest).map_err(|error| error.shifted(top.len()))?;
    top.reverse();
    rest.reverse();
    Ok((top, rest))
}

/// f over the `divisor`, or its root if there is none, and the remainder: highest terms first.
fn from_the_top(
    engines: &Engines,
    f: &[BigInt],
    divisor: Option<&[BigInt]>,
    words: bool,
) -> Result<(Vec<BigInt>, Vec<BigInt>), Error> {
    let rest_len = match divisor {
        Some(g) => g.len().checked_sub(1).ok_or(Error::ZeroDivisor)?,
        None => f.len() / 2,
    };
    let goal = Goal { words, ..Goal::new(f.len().saturating_sub(rest_len)) };
    let reversed = |f: &[BigInt]| copied(f.iter().rev().take(goal.len));
    let mut top = match divisor {
        _ if goal.len == 0 => vec![BigInt::ZERO],
        Some(g) => quotient::div(&engines.digits, &reversed(f)?, &reversed(g)?, goal)?,
        None => quotient::sqrt(&engines.digits, &reversed(f)?, goal)?,
    };
    top.reverse();
    let product = engines.product(&top, divisor.unwrap_or(&top), 0, rest_len)?;
    let mut rest = padded(0, product, rest_len)?;
    for (k, term) in rest.iter_mut().enumerate() {
        *term = -std::mem::take(term);
        add_to(&engines.digits, term, copy(f.get(k).unwrap_or(&BigInt::ZERO))?)?;
    }
    top.reverse();
    rest.reverse();
    Ok((top, rest))
}
