//! Quotients, powers and exponentials, brought to the form of their equations.
//!
//! Series of integers, or nearly, go to `exact` first: its proof rests on the sizes that it finds, so
//! it gains from whatever cancels. It stops at the first fraction, which tends to come early.

use num_bigint::{BigInt, Sign};

use super::costs::{SHORT, is_flat, prefers_integers};
use super::product::mul;
use super::recurrence::Equation;
use super::series::{Series, View};
use super::stages::solve;
use super::termwise::{moved, scale};
use crate::Error;
use crate::call::exponent::Fraction;
use crate::exact::engines::Engines;
use crate::exact::stages::Goal;
use crate::exact::terms::padded;
use crate::exact::{power, quotient};
use crate::integer::arithmetic::{DigitEngine, pow};
use crate::integer::factors::times;
use crate::integer::root::exact_root;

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
    if n > SHORT && a.is_integral() && f.is_integral() && f.numerators[0].bits() == 1 {
        return Ok(Some(Series::integral(quotient::div(
            engine,
            a.numerators,
            f.numerators,
            Goal::new(n),
        )?)));
    }
    // The quotient's terms are taken to be like the divisor's.
    if !prefers_integers(f, f, 0..n) || !is_flat(a) {
        return Ok(None);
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
