//! The choice of a way for products, quotients, powers and exponentials.
//!
//! Series of integers, or nearly, go to `exact` first: its proof rests on the sizes that it finds, so
//! it gains from whatever cancels. Otherwise the direct way or the primes are taken, by their costs.

use std::f64::consts::LOG2_E;

use algos::Method;
use num_bigint::{BigInt, Sign};
use transform::Transform;

use super::chain::{Chain, multiplied};
use super::cover::{self, ANY, Factorial, cover};
use super::majorant::{Sizes, bounds, geometric, one_plus};
use super::recurrence::{self, Equation};
use super::residues::Bounds;
use super::series::{Series, View};
use super::termwise::{moved, scale, slice};
use crate::Error;
use crate::call::exponent::Fraction;
use crate::exact::engines::Engines;
use crate::exact::primes::exp_of_slope;
use crate::exact::sizes::{height, support};
use crate::exact::stages::Goal;
use crate::exact::terms::{padded, reserve};
use crate::exact::{power, quotient};
use crate::integer::arithmetic::{DigitEngine, limbs, pow};
use crate::integer::factors::times;
use crate::integer::root::exact_root;

/// With no more terms in f than this, the direct way is taken without weighing the others.
const SHORT: usize = 40;

/// The `n` terms of f g from `start` on.
pub(super) fn mul(
    engines: &Engines,
    f: View<'_>,
    g: View<'_>,
    start: usize,
    n: usize,
) -> Result<Series, Error> {
    let engine = &engines.digits;
    if f.is_integral() && g.is_integral() {
        return Ok(Series::integral(engines.product(f.numerators, g.numerators, start, n)?));
    }
    let ((i, f), (j, g)) = (f.stripped(), g.stripped());
    let (zeros, end) =
        ((i + j).saturating_sub(start), start.saturating_add(n).saturating_sub(i + j));
    let (f, g, start) = (f.head(end), g.head(end), start.saturating_sub(i + j));
    let (f, g) = if f.len() <= g.len() { (f, g) } else { (g, f) };
    let end = end.min((f.len() + g.len()).saturating_sub(1));
    if f.len() == 0 || start >= end {
        return Ok(Series::default());
    }
    if f.len() > SHORT && is_flat(f) && is_flat(g) {
        let ((f, below), (g, other)) = (f.over_common(engine)?, g.over_common(engine)?);
        let terms = engines.product(&f, &g, start, end - start)?;
        return moved(Series::new(engine, terms, vec![times(engine, &below, &other)?])?, zeros, 1);
    }
    let all = match product_bounds(engine, f, g, start, end)? {
        Some(bounds) => bounds.solve(engine, &[f, g], &[], &|engine, inputs, out| {
            engine.middle_product(&inputs[0], &inputs[1], start, Method::AUTO, &mut out[start..])
        })?,
        None => recurrence::product(engine, [f, g], start, end)?,
    };
    moved(if start == 0 { all } else { slice(engine, &all, start..end)? }, zeros, 1)
}

/// Whether one common denominator makes the numerators little longer.
fn is_flat(f: View<'_>) -> bool {
    f.chain.tail(1).bits() <= 256.0 + height(f.numerators) as f64 / 8.0
}

/// The bounds on a product, if the primes are the cheaper way to it.
fn product_bounds(
    engine: &DigitEngine,
    f: View<'_>,
    g: View<'_>,
    start: usize,
    end: usize,
) -> Result<Option<Bounds>, Error> {
    if f.len() <= SHORT {
        return Ok(None);
    }
    let (a, b) = (Sizes::new(f, 0)?, Sizes::new(g, 0)?);
    let logs = bounds(end, a.reach() + b.reach(), |t| [t, a.at(t) + b.at(t)])?;
    let mut bounds = Bounds::new(cover::of_product(engine, f.chain, g.chain, end)?, logs);
    bounds.bits[..start].fill(0.0);
    let size = |j: usize| g.numerators.get(j).map_or(0.0, |term| limbs(term) as f64);
    let direct = direct_cost(f, g.chain, size, start..end);
    Ok((bounds.cost(&[f, g], 1.0) < direct).then_some(bounds))
}

/// Rough cycles for these terms of f y, where y has this chain and so many limbs in each numerator.
fn direct_cost(
    f: View<'_>,
    chain: Chain<'_>,
    size: impl Fn(usize) -> f64,
    terms: std::ops::Range<usize>,
) -> f64 {
    const SAMPLES: usize = 16;
    let sample = |from: usize, count: usize| {
        (0..SAMPLES).map(move |i| from + count * (2 * i + 1) / (2 * SAMPLES))
    };
    let density = support(f.numerators).count() as f64 / f.len() as f64;
    // A cofactor is like a binomial coefficient, or like the product of the steps that it has passed.
    let [own, other] =
        [f.chain, chain].map(|chain| chain.tail(1).bits() / chain.0.len().max(1) as f64);
    let row = |k: usize| {
        let count = f.len().min(k + 1);
        let pair = |i: usize| {
            let cofactor = 1.0
                + (2.0 * own.min(3.0) * i.min(k - i) as f64 + (own - other).abs() * i as f64)
                    / 64.0;
            let term = f.numerators[i..]
                .iter()
                .take(4)
                .map(|a| a.bits() - a.trailing_zeros().unwrap_or(0));
            let term = term.max().unwrap_or(0) as f64 / 64.0 + 1.0;
            let long = size(k - i).max(size((k - i).saturating_sub(1))).max(1.0);
            let product =
                2.0 * (cofactor + term).min(long).min(150.0) * (cofactor + term).max(long);
            20.0 * cofactor + density * (80.0 + 2.0 * cofactor * term + product)
        };
        sample(0, count).map(pair).sum::<f64>() * count as f64
    };
    sample(terms.start, terms.len()).map(row).sum::<f64>() * terms.len() as f64
        / (SAMPLES * SAMPLES) as f64
}

/// What `exact` gives, unless it meets a fraction.
fn unless_fractional(terms: Result<Vec<BigInt>, Error>) -> Result<Option<Vec<BigInt>>, Error> {
    match terms {
        Err(Error::NotIntegral { .. }) => Ok(None),
        other => other.map(Some),
    }
}

/// f over its constant term, unless that is 1.
fn monic(engine: &DigitEngine, f: View<'_>) -> Result<Option<Series>, Error> {
    let reciprocal = [f.chain.step(0), &f.numerators[0]];
    (reciprocal[0] != reciprocal[1]).then(|| scale(engine, f.to_series()?, reciprocal)).transpose()
}

/// a / f, where the constant term of f is not zero.
pub(super) fn div(engines: &Engines, a: View<'_>, f: View<'_>, n: usize) -> Result<Series, Error> {
    let (engine, (zeros, a)) = (&engines.digits, a.head(n).stripped());
    if a.len() == 0 {
        return Ok(Series::default());
    }
    let (n, f) = (n - zeros, f.head(n - zeros));
    let reciprocal = [f.chain.step(0), &f.numerators[0]];
    if f.len() == 1 {
        return moved(scale(engine, a.to_series()?, reciprocal)?, zeros, 1);
    }
    if let Some(quotient) = flat_quotient(engine, a, f, n)? {
        return moved(quotient, zeros, 1);
    }
    let scaled = monic(engine, f)?;
    let f = scaled.as_ref().map_or(f, |f| f.body(n));
    moved(scale(engine, solve(engine, Equation::Quotient { a, f }, n)?, reciprocal)?, zeros, 1)
}

/// The quotient, if its denominators do not grow. By Gauss's lemma, a polynomial that divides exactly
/// leaves integers but for its content, which divides its constant term.
fn flat_quotient(
    engine: &DigitEngine,
    a: View<'_>,
    f: View<'_>,
    n: usize,
) -> Result<Option<Series>, Error> {
    if n <= SHORT || !is_flat(a) || !is_flat(f) {
        return Ok(None);
    }
    if a.is_integral() && f.is_integral() && f.numerators[0].bits() == 1 {
        return Ok(Some(Series::integral(quotient::div(
            engine,
            a.numerators,
            f.numerators,
            Goal::new(n),
        )?)));
    }
    let ((mut a, mut below), (f, above)) = (a.over_common(engine)?, f.over_common(engine)?);
    for term in a.iter_mut().chain([&mut below]) {
        *term = times(engine, term, &f[0])?;
    }
    let terms = unless_fractional(quotient::div(engine, &a, &f, Goal::new(n)))?;
    terms.map(|terms| scale(engine, Series::integral(terms), [&above, &below])).transpose()
}

/// The exponential of the series whose term k is that of `slope` over k.
pub(super) fn exp(engine: &DigitEngine, slope: View<'_>, n: usize) -> Result<Series, Error> {
    let n = if slope.len() == 0 { n.min(1) } else { n };
    if n > SHORT
        && slope.is_integral()
        && let Some(terms) =
            unless_fractional(quotient::exp(engine, slope.numerators, Goal::new(n)))?
    {
        return Ok(Series::integral(terms));
    }
    solve(engine, Equation::Exponential { f: slope }, n)
}

/// A power of f. Its constant term is not zero unless the exponent is a natural number.
pub(super) fn power(
    engines: &Engines,
    f: View<'_>,
    exponent: Fraction,
    n: usize,
) -> Result<Series, Error> {
    let (engine, magnitude) =
        (&engines.digits, usize::try_from(exponent.magnitude()).unwrap_or(usize::MAX));
    if exponent.numerator == 0 {
        return Ok(Series::integral(padded(0, vec![BigInt::ONE], n.min(1))?));
    }
    let (zeros, f) = f.stripped();
    let zeros = zeros.saturating_mul(magnitude);
    if f.len() == 0 || zeros >= n {
        return Ok(Series::default());
    }
    let f = f.head(n - zeros);
    let is_natural = exponent.numerator > 0 && exponent.denominator == 1;
    let whole = (f.len() - 1)
        .saturating_mul(if is_natural { magnitude } else { usize::MAX })
        .saturating_add(1);
    let n = whole.min(n - zeros);
    let [above, below] = power_of_constant(engine, f, exponent)?;
    if f.is_integral() && (is_natural || n > SHORT) {
        let terms = match exponent {
            Fraction::HALF => quotient::sqrt(engine, f.numerators, Goal::new(n)),
            _ => power::pow(engines, f.numerators, exponent, Goal::new(n)),
        };
        if let Some(terms) = unless_fractional(terms)? {
            return moved(Series::integral(terms), zeros, 1);
        }
    }
    if is_natural
        && f.len() > SHORT
        && (n == whole && is_flat(f) || magnitude as f64 * f.chain.bits() <= 2.0 * n as f64)
    {
        let (f, common) = f.over_common(engine)?;
        let terms = power::pow(engines, &f, exponent, Goal::new(n))?;
        return moved(
            Series::new(engine, terms, vec![pow(engine, &common, exponent.magnitude())?])?,
            zeros,
            1,
        );
    }
    if is_natural && magnitude <= 2 {
        return moved(
            if magnitude == 1 { f.to_series()? } else { mul(engines, f, f, 0, n)? },
            zeros,
            1,
        );
    }
    let scaled = monic(engine, f)?;
    let f = scaled.as_ref().map_or(f, |f| f.body(n));
    moved(
        scale(engine, solve(engine, Equation::Power { f, exponent }, n)?, [&above, &below])?,
        zeros,
        1,
    )
}

/// As a numerator and a denominator. A root of odd degree has the sign of the term.
fn power_of_constant(
    engine: &DigitEngine,
    f: View<'_>,
    exponent: Fraction,
) -> Result<[BigInt; 2], Error> {
    if f.numerators[0].sign() == Sign::Minus && exponent.denominator.is_multiple_of(2) {
        return Err(Error::Negative { index: 0 });
    }
    let function = match exponent.denominator {
        2 => "square root",
        3 => "cube root",
        _ => "root",
    };
    let root = |a| {
        exact_root(engine, a, exponent.denominator)?
            .ok_or(Error::NotRational { function, index: 0 })
    };
    let roots = [root(&f.numerators[0])?, root(f.chain.step(0))?];
    let [above, below] = roots.map(|root| pow(engine, &root, exponent.magnitude()));
    Ok(if exponent.numerator < 0 { [below?, above?] } else { [above?, below?] })
}

/// `n` terms of the solution. Each stage shows how large the terms really are, which the direct
/// way's cost and the need for memory depend on.
fn solve(engine: &DigitEngine, equation: Equation<'_>, n: usize) -> Result<Series, Error> {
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
    let direct = direct_cost(f, known.chain, |j| share * bounds.bits[j] / 64.0, known.len()..len);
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
