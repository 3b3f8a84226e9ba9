//! The solution of an equation, at growing lengths, each in the direct way or by primes.

use std::f64::consts::LOG2_E;

use algos::Method;
use num_bigint::BigInt;
use transform::Transform;

use super::chain::{Chain, multiplied};
use super::costs::{self, SHORT};
use super::cover::{self, ANY, Factorial, cover};
use super::majorant::{Sizes, bounds, geometric, one_plus};
use super::recurrence::Equation;
use super::residues::Bounds;
use super::series::{Series, View};
use crate::Error;
use crate::call::exponent::Fraction;
use crate::exact::primes::exp_of_slope;
use crate::exact::sizes::height;
use crate::exact::stages::Goal;
use crate::exact::terms::{padded, reserve};
use crate::integer::arithmetic::DigitEngine;

/// `n` terms of the solution. Each stage shows how large the terms really are, which the direct
/// way's cost and the need for memory depend on.
pub(super) fn solve(
    engine: &DigitEngine,
    equation: Equation<'_>,
    n: usize,
) -> Result<Series, Error> {
    let mut steps = Vec::new();
    let numerators = Goal::new(n).reach(height(equation.f().numerators), |known, len| {
        let equation = equation.head(len);
        let so_far = View { numerators: known, chain: Chain(&steps) };
        let Some(series) = by_primes_if_cheaper(engine, equation, so_far, len)? else {
            return equation.recur(engine, known, &mut steps, len);
        };
        (*known, steps) = (padded(0, series.numerators, len)?, series.steps);
        reserve(&mut steps, len)?;
        steps.resize(len, BigInt::ONE);
        Ok(())
    })?;
    Ok(Series::tight(numerators, steps))
}

fn by_primes_if_cheaper(
    engine: &DigitEngine,
    equation: Equation<'_>,
    known: View<'_>,
    len: usize,
) -> Result<Option<Series>, Error> {
    let f = equation.f();
    if f.len() <= SHORT || known.len() == 0 {
        return Ok(None);
    }
    let bounds = equation_bounds(engine, equation, len)?;
    let share = (height(known.numerators) as f64 / bounds.bits[known.len() - 1]).min(1.0);
    let direct = costs::direct(f, known.chain, |j| share * bounds.bits[j] / 64.0, known.len()..len);
    let (inputs, products) = match equation {
        Equation::Quotient { a, f } => (vec![f, a], 2.0),
        Equation::Exponential { f } => (vec![f], 2.5),
        Equation::Power { f, .. } => (vec![f], 4.0),
    };
    if direct <= bounds.cost(&inputs, products) {
        return Ok(None);
    }
    let degree = BigInt::from(if let Equation::Power { exponent, .. } = equation {
        exponent.denominator
    } else {
        1
    });
    let series = bounds.solve(engine, &inputs, &[&degree], &|engine, inputs, y| match equation {
        Equation::Quotient { .. } if inputs[1] == [1] => engine.inv(&inputs[0], Method::AUTO, y),
        Equation::Quotient { .. } => engine.div(&inputs[1], &inputs[0], Method::AUTO, y),
        Equation::Exponential { .. } => exp_of_slope(engine, &inputs[0], y),
        Equation::Power { exponent: Fraction::HALF, .. } => {
            engine.sqrt(&inputs[0], 1, Method::AUTO, y)
        }
        Equation::Power { exponent, .. } => {
            let exponent = exponent.residue(engine.transform().ring()).unwrap_or(0);
            engine.pow_normalized(&inputs[0], exponent, Method::AUTO, y)
        }
    });
    series.map(Some)
}

/// With U for f less its constant term, and no signs, the majorants are A / (1 - U), exp of U over the
/// indices, and (1 - U)^-|exponent|, or (1 + U)^exponent if that is natural.
fn equation_bounds(
    engine: &DigitEngine,
    equation: Equation<'_>,
    len: usize,
) -> Result<Bounds, Error> {
    let (chain, rest) = (equation.f().chain, Sizes::new(equation.f(), 1)?);
    Ok(match equation {
        Equation::Quotient { a, .. } => {
            let steps =
                cover::of_product(engine, a.chain, Chain(&cover(engine, chain, ANY, len)?), len)?;
            let above = Sizes::new(a, 0)?;
            Bounds::new(
                steps,
                bounds(len, rest.reach() + above.reach(), |t| {
                    [t, above.at(t) + geometric(rest.at(t))]
                })?,
            )
        }
        Equation::Exponential { .. } => {
            let f = rest.over_index();
            let logs = bounds(len, f.reach(), |t| [t, f.at(t).exp2() * LOG2_E])?;
            Bounds::new(cover(engine, chain, &[Factorial::Lagging], len)?, logs)
        }
        Equation::Power { exponent, .. } => {
            let binomials = cover::of_binomials(exponent.denominator, len)?;
            let steps = multiplied(
                engine,
                Chain(&cover(engine, chain, ANY, len)?),
                Chain(&binomials),
                len,
            )?;
            let size = exponent.magnitude() as f64 / exponent.denominator as f64;
            let is_natural = exponent.numerator > 0 && exponent.denominator == 1;
            let base = |log: f64| if is_natural { one_plus(log) } else { geometric(log) };
            Bounds::new(steps, bounds(len, rest.reach(), |t| [t, size * base(rest.at(t))])?)
        }
    })
}
