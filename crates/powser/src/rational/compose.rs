//! Composition and reversion.

use algos::Method;
use num_bigint::{BigInt, Sign};

use super::chain::{Chain, multiplied};
use super::cover::{ANY, Factorial, cover};
use super::majorant::{Sizes, bounds, geometric};
use super::product::mul;
use super::residues::Bounds;
use super::series::{Series, View};
use super::termwise::{add, dilate, log_factorial, moved, scale, slice, times_factorial};
use crate::Error;
use crate::exact;
use crate::exact::engines::Engines;
use crate::exact::stages::Goal;
use crate::exact::terms::{filled, try_collected};
use crate::integer::arithmetic::{DigitEngine, copy, pow};
use crate::integer::factors::times;

/// The most terms of f for which Horner's rule is used.
const SHORT: usize = 6;

/// f(g). If g has no constant term, f has no term that is past the result's end.
pub(super) fn compose(
    engines: &Engines,
    f: View<'_>,
    g: View<'_>,
    n: usize,
) -> Result<Series, Error> {
    let (engine, (zeros, rest)) = (&engines.digits, g.stripped());
    if f.len() <= 1 || g.len() == 0 || n == 0 {
        return f.head(n.min(1)).to_series();
    }
    if rest.len() == 1 && zeros > 0 {
        return moved(dilate(engine, f, [&rest.numerators[0], rest.chain.step(0)])?, 0, zeros);
    }
    if g.is_integral() && (zeros == 0 || f.chain.0.len() <= 1) {
        let (f, common) = f.over_common(engine)?;
        let terms = exact::compose::compose(engines, &f, g.numerators, Goal::new(n))?;
        return Series::new(engine, terms, vec![common]);
    }
    let n = n.min((f.len() - 1).saturating_mul(g.len() - 1).saturating_add(1));
    if f.len() <= SHORT || g.len() == 1 {
        return horner(engines, f, g, n);
    }
    let (outer, inner) = (Sizes::new(f, 0)?, Sizes::new(g, 0)?);
    let logs = bounds(n, outer.reach() + inner.reach(), |t| [t, outer.at(inner.at(t))])?;
    Bounds::new(denominators(engine, f, g, n)?, logs).solve(
        engine,
        &[f, g],
        &[],
        &|engine, inputs, out| engine.compose(&inputs[0], &inputs[1], Method::AUTO, out),
    )
}

fn horner(engines: &Engines, f: View<'_>, g: View<'_>, n: usize) -> Result<Series, Error> {
    let (engine, (numerators, common)) = (&engines.digits, f.over_common(&engines.digits)?);
    let mut sum = Series::default();
    for term in numerators.into_iter().rev() {
        let product = mul(engines, sum.settled(engine, n)?.view(), g, 0, n)?;
        sum = add(engine, [&product, &Series::integral(vec![term])], Sign::Plus, n)?;
    }
    scale(engine, sum, [&BigInt::ONE, &common])
}

/// A chain that clears each f_j g^j.
///
/// A cover of g clears its powers. If that cover includes k!, it also clears g^j / j!, whose terms are
/// sums over the partitions of a set into j parts. Then only the terms f_j j! remain to be cleared.
fn denominators(
    engine: &DigitEngine,
    f: View<'_>,
    g: View<'_>,
    n: usize,
) -> Result<Vec<BigInt>, Error> {
    let (zeros, _) = g.stripped();
    let mut plain = cover(engine, g.chain, ANY, n)?;
    if zeros == 0 {
        let highest = pow(engine, g.chain.step(0), f.len() as u64 - 1)?;
        plain[0] = times(engine, &f.chain.last(engine)?, &highest)?;
        return Ok(plain);
    }
    let with = |inner: &[BigInt], outer: Chain<'_>| {
        let mut spread = filled(&BigInt::ONE, n)?;
        for (place, step) in spread.iter_mut().step_by(zeros).zip(outer.0) {
            *place = copy(step)?;
        }
        multiplied(engine, Chain(inner), Chain(&spread), n)
    };
    let plain = with(&plain, f.chain)?;
    if Chain(&plain).bits() <= log_factorial(n - 1) {
        return Ok(plain);
    }
    let counts = times_factorial(engine, f, 0)?;
    let labelled = with(
        &cover(engine, g.chain, &[Factorial::Whole], n)?,
        counts.settled(engine, n)?.view().chain,
    )?;
    Ok(if Chain(&labelled).bits() < Chain(&plain).bits() { labelled } else { plain })
}

/// The g with f(g) = x, where f has a linear term, and its constant term is ignored.
pub(super) fn revert(engines: &Engines, f: &Series, n: usize) -> Result<Series, Error> {
    let engine = &engines.digits;
    if n <= 1 {
        return Ok(Series::default());
    }
    // With f = c x h and h_0 = 1, g is the reversion of x h at x / c.
    let rest = slice(engine, f, 1..n)?;
    let [above, below] = rest.constant(engine)?;
    let scaled = scale(engine, rest, [&below, &above])?;
    let settled = scaled.settled(engine, n)?;
    let (h, f) = (settled.view(), moved(settled.view().to_series()?, 1, 1)?);
    let g = if h.len() == 1 {
        f
    } else if h.is_integral() {
        Series::integral(exact::compose::revert(engines, &f.numerators, Goal::new(n))?)
    } else {
        reversion_bounds(engine, h, n)?.solve(
            engine,
            &[f.body(n)],
            &[],
            &|engine, inputs, out| engine.revert(&inputs[0], Method::AUTO, out),
        )?
    };
    if above == below {
        return Ok(g);
    }
    let (sign, size) = above.into_parts();
    dilate(engine, g.body(n), [&if sign == Sign::Minus { -below } else { below }, &size.into()])
}

/// Term k of the reversion of x h is a sum of products of terms of h, whose indices add up to k - 1.
/// With U for h - 1 and no signs, its majorant solves G = z + G U(G). So G(t (1 - U(t))) is at most t.
fn reversion_bounds(engine: &DigitEngine, h: View<'_>, n: usize) -> Result<Bounds, Error> {
    let (steps, rest) = (cover(engine, h.chain, ANY, n - 1)?, Sizes::new(h, 1)?);
    let steps = try_collected((0..n).map(|k| copy(&steps[k.saturating_sub(1)])))?;
    Ok(Bounds::new(steps, bounds(n, rest.reach(), |t| [t - geometric(rest.at(t)), t])?))
}
