//! Composition and reversion.
//!
//! Where that takes few products, f is halved: f(g) = low(g) + g^m high(g). Otherwise the residues
//! of f(g) are found for as many primes as a bound on its terms calls for.

use algos::Method;
use num_bigint::BigInt;

use super::engines::Engines;
use super::primes::by_primes;
use super::sizes::{height, log_size, log_sum, support};
use super::stages::Goal;
use super::terms::{copied, padded, reserve, times_index, try_collected};
use crate::Error;
use crate::integer::arithmetic::add_to;
use crate::ops::{Request, significant};
use crate::runtime::limits::check_memory;

/// Halving is used while the untruncated result is at most so many times as long as the one wanted.
const HALVING: usize = 32;

/// Halving is also used where the terms have more than so many bits for each product that it takes.
const BITS_FOR_A_PRODUCT: usize = 4000;

/// Up to this length, a stage is quick enough not to ask whether the last one will fit memory.
const QUICK: usize = 256;

/// At most `goal.len` terms of f(g), for an f that is not zero.
pub(crate) fn compose(
    engines: &Engines,
    f: &[BigInt],
    g: &[BigInt],
    mut goal: Goal,
) -> Result<Vec<BigInt>, Error> {
    let degree = f.len().saturating_sub(1).saturating_mul(g.len().saturating_sub(1));
    goal.len = goal.len.min(degree.saturating_add(1));
    goal.reach(height(f).max(height(g)), |terms, len| {
        if len > QUICK {
            bits_for_primes(f, g, goal.len)?;
        }
        *terms = substitute(engines, f, g, len)?;
        Ok(())
    })
}

/// The g with f(g) = x, for an f that starts with its linear term.
pub(crate) fn revert(engines: &Engines, f: &[BigInt], goal: Goal) -> Result<Vec<BigInt>, Error> {
    if f[1].bits() > 1 && goal.len > 1 {
        return Err(Error::NotIntegral { index: 1 });
    }
    goal.reach(height(f), |g, len| {
        if len > QUICK {
            // The terms still to come can only raise the bound.
            bits_for_primes(f, g, goal.len)?;
        }
        newton(engines, f, g, len)
    })
}

/// If f(g) = x + e, the better g is g - e / f'(g), and 1 / f'(g) is g' as far as that matters.
fn newton(engines: &Engines, f: &[BigInt], g: &mut Vec<BigInt>, len: usize) -> Result<(), Error> {
    if len <= g.len().max(2) {
        g.extend([BigInt::ZERO, f[1].clone()].into_iter().take(len).skip(g.len()));
        return Ok(());
    }
    newton(engines, f, g, len / 2 + 1)?;
    let excess = &substitute(engines, f, g, len)?[g.len()..];
    let slope = times_index(&engines.digits, &g[1..], 1)?;
    g.extend(engines.product(excess, &slope, 0, excess.len())?.into_iter().map(|term| -term));
    g.resize(len, BigInt::ZERO);
    Ok(())
}

/// `len` terms of f(g).
fn substitute(
    engines: &Engines,
    f: &[BigInt],
    g: &[BigInt],
    len: usize,
) -> Result<Vec<BigInt>, Error> {
    let mut inputs = Request::Compose { f, g }.truncated(len).inputs();
    let (f, g) = (inputs.next().unwrap_or(f), inputs.next().unwrap_or(g));
    if let Some(bits) = bits_for_primes(f, g, len)? {
        return by_primes(
            &engines.digits,
            [f, g],
            (bits, &BigInt::ONE),
            len,
            |engine, f, g, out| engine.compose(f, g, Method::AUTO, out),
        );
    }
    let mut pieces = try_collected(f.chunks(1).map(|term| copied(term.iter())))?;
    let mut power = copied(g.iter())?;
    while pieces.len() > 1 {
        let mut halves = std::mem::take(&mut pieces).into_iter();
        reserve(&mut pieces, halves.len().div_ceil(2))?;
        while let Some(low) = halves.next() {
            let high = engines.product(&halves.next().unwrap_or_default(), &power, 0, len)?;
            let count = high.len().max(low.len());
            let mut sum = padded(0, high, count)?;
            for (sum, term) in sum.iter_mut().zip(low) {
                add_to(&engines.digits, sum, term)?;
            }
            pieces.push(sum);
        }
        if pieces.len() > 1 {
            power = engines.product(&power, &power, 0, len)?;
        }
    }
    padded(0, pieces.pop().unwrap_or_default(), len)
}

/// A bound on the bits in the first `len` terms of f(g), unless halving is cheaper than primes.
/// Fails if so many would not fit memory.
fn bits_for_primes(f: &[BigInt], g: &[BigInt], len: usize) -> Result<Option<usize>, Error> {
    let g = significant(g, len);
    if f.len().saturating_mul(g.len().saturating_sub(1)) <= HALVING.saturating_mul(len) {
        return Ok(None);
    }
    check_memory(32 * (f.len() + g.len()))?;
    let bits = majorant_bits(f, g, len) as usize;
    check_memory((bits / 4).saturating_mul(len))?;
    // The primes' cost is quadratic in the bits.
    Ok((bits / f.len() <= BITS_FOR_A_PRODUCT).then_some(bits))
}

/// With F and G the series of the terms' sizes, term k is at most F(G(t)) / t^k for any t <= 1. The
/// logarithm of that is convex in log t, so a ternary search finds a good t.
fn majorant_bits(f: &[BigInt], g: &[BigInt], len: usize) -> f64 {
    let logs = |f| support(f).map(|(k, term)| (k as f64, log_size(term))).collect::<Vec<_>>();
    let value = |logs: &[(f64, f64)], at: f64| log_sum(logs.iter().map(|(k, log)| log + k * at));
    let (f_logs, g_logs) = (logs(f), logs(g));
    let bound = |log_t: f64| value(&f_logs, value(&g_logs, log_t)) - (len - 1) as f64 * log_t;
    let (mut low, mut high) = (-((height(f) + height(g) + 64) as f64), 0.0);
    while high - low > (1.0 / len as f64).max(1e-9 * -low) {
        let third = (high - low) / 3.0;
        if bound(low + third) < bound(high - third) { high -= third } else { low += third }
    }
    // The margin covers the rounding, and the two bits that the primes spare.
    bound(high).max(0.0) * (1.0 + 1e-6) + 8.0
}
