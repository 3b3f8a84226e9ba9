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
    let (inputs, products) = work(equation);
    let is_cheaper = bounds.cost(&inputs, products) < direct;
    is_cheaper.then(|| by_primes(engine, equation, bounds)).transpose()
}

/// The inputs, and the products that the operation costs modulo a prime.
fn work(equation: Equation<'_>) -> (Vec<View<'_>>, f64) {
    match equation {
        Equation::Quotient { a, f } => (vec![f, a], 2.0),
        Equation::Exponential { f } => (vec![f], 2.5),
        Equation::Power { f, .. } => (vec![f], 4.0),
    }
}

fn by_primes(
    engine: &DigitEngine,
    equation: Equation<'_>,
    bounds: Bounds,
) -> Result<Series, Error> {
    let degree = BigInt::from(if let Equation::Power { exponent, .. } = equation {
        exponent.denominator
    } else {
        1
    });
    bounds.solve(engine, &work(equation).0, &[&degree], &|engine, inputs, y| match equation {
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
    })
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

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::super::{product, recurrence};
    use super::*;
    use crate::exact::engines::Engines;

    /// Without signs the majorants are attained, so a bound that is too low shows.
    fn series(engine: &DigitEngine, rng: &mut Rng, constant: Option<i64>, len: usize) -> Series {
        let (least, most, pattern) = ([-9, 0][rng.usize(..2)], 1 << rng.u8(..40), rng.u8(..6));
        let mut numerators: Vec<BigInt> = (0..len).map(|_| rng.i64(least..=most).into()).collect();
        let step = |k: u64| match pattern {
            0 => k.max(1),
            1 => k + 1,
            2 => 6,
            3 => [1, 1, 1, 469_762_049, u64::MAX][rng.usize(..5)],
            4 => rng.u64(1..30),
            _ => 1,
        };
        let mut steps: Vec<BigInt> = (0..len as u64).map(step).map(Into::into).collect();
        numerators[0] = constant.unwrap_or(7).into();
        steps[0] = if constant.is_some() { 1 } else { 10 }.into();
        Series::new(engine, numerators, steps).unwrap()
    }

    #[test]
    fn the_primes_agree_with_the_direct_way_on_short_series_too() {
        let (engines, mut rng) = (Engines::new(), Rng::with_seed(1));
        let engine = &engines.digits;
        for case in 0..1200 {
            let (n, constant) = (rng.usize(1..24), i64::from(case % 4 != 0));
            let [a, f] = [None, Some(constant)].map(|constant| {
                let len = rng.usize(1..=n);
                series(engine, &mut rng, constant, len)
            });
            let (a, f) = (a.body(n), f.body(n));
            let (numerator, denominator) =
                [(1, 2), (-1, 2), (5, 1), (-3, 1), (7, 12), (1, 469_762_049)][rng.usize(..6)];
            let equation = match case % 4 {
                0 => Equation::Exponential { f },
                1 => Equation::Quotient { a, f },
                2 => Equation::Power { f, exponent: Fraction { numerator, denominator } },
                _ => {
                    let found = product::by_primes(
                        engine,
                        [a, f],
                        product::product_bounds(engine, a, f, 0, n).unwrap(),
                        0,
                    )
                    .unwrap();
                    let direct = recurrence::product(engine, [a, f], 0, n).unwrap();
                    let direct = direct.settled(engine, n).unwrap().view().to_series().unwrap();
                    assert_eq!(
                        (found.numerators, found.steps),
                        (direct.numerators, direct.steps),
                        "case {case}"
                    );
                    continue;
                }
            };
            let found =
                by_primes(engine, equation, equation_bounds(engine, equation, n).unwrap()).unwrap();
            let direct = solve(engine, equation, n).unwrap();
            assert_eq!(
                (found.numerators, found.steps),
                (direct.numerators, direct.steps),
                "case {case}"
            );
        }
    }
}
