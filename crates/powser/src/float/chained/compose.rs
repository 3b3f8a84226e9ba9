//! Composition by Brent and Kung's baby steps and giant steps, and reversion by Newton's iteration.
//!
//! Kinoshita and Li's method subtracts, and squares the range of the terms at each level. These
//! products keep their signs, and no error passes through more than O(log m) of them.

use std::iter::once;

use transform::{Ring, Transform};

use super::arithmetic::Arithmetic;
use super::enclosure::{Enclosure, TOP, copied, modulus};
use super::floor::Floor;
use crate::call::coefficient::zeros;
use crate::float::number::{Scalar, Scale, exponent_of};
use crate::float::signs;
use crate::float::stop::{Step, vouch};
use crate::runtime::limits::check_memory;

/// The baby steps hold at most so many terms, unless that leaves fewer than [`FEW_STEPS`].
const MAX_BABY_TERMS: usize = 1 << 25;

/// Enough where g is short, as the giant steps' products then are too.
const FEW_STEPS: usize = 16;

/// The reversion of so few terms is cheap enough to keep its tail right, asked for or not. That of
/// x / p(x), for a generating function p, is a distribution although its formula cancels.
const SHORT_INPUT: usize = 2048;

/// f(g) modulo x^`n`.
pub(super) fn compose<C: Scalar>(
    arithmetic: Arithmetic<'_, C>,
    f: &[C],
    g: &[C],
    n: usize,
) -> Step<Enclosure<C>> {
    if f.is_empty() {
        return arithmetic.exact(f);
    }
    let gain = |terms: &[C]| terms.iter().map(|&term| modulus(term)).sum::<f64>().max(1.0).log2();
    let m = f.len() as f64;
    let arithmetic = arithmetic.with_gain(gain(f) + m * gain(g) + m.log2());
    let valuation = g.iter().take_while(|&&term| term == C::default()).count();
    evaluate(arithmetic, f, &arithmetic.exact(g)?, valuation, n)
}

/// The same for an enclosure, which is exactly zero before the index `valuation`.
fn evaluate<C: Scalar>(
    arithmetic: Arithmetic<'_, C>,
    f: &[C],
    g: &Enclosure<C>,
    valuation: usize,
    n: usize,
) -> Step<Enclosure<C>> {
    let m = f.len();
    let most = if g.terms.len().saturating_mul(m) <= 2 * n { 0 } else { MAX_BABY_TERMS / n };
    let k = ((m - 1).isqrt() + 1).min(most.max(FEW_STEPS));
    let giant_steps = m.div_ceil(k).next_power_of_two().ilog2() as usize;
    let planes = 3 * (k + 2 * giant_steps);
    check_memory(
        planes
            .saturating_mul(n.min(g.terms.len().saturating_mul(m)))
            .saturating_mul(size_of::<C>()),
    )?;

    // An error in g^j counts m / j times, at each of the doublings.
    let share = |j: usize| j as f64 / m as f64 / f64::from(m.ilog2() + 2);
    let one = arithmetic.exact(&[1.0.into()])?;
    let mut powers = vec![one, arithmetic.sum(once((1.0.into(), g)), n)?];
    for j in 2..=k.min(m - 1) {
        powers.push(arithmetic.product(&powers[j / 2], &powers[j - j / 2], n, share(j))?);
    }
    for step in 1..giant_steps {
        let last = &powers[powers.len() - 1];
        powers.push(arithmetic.product(last, last, n, share(k << step))?);
    }
    let (baby, giant) = powers.split_at(k);
    Steps { arithmetic, valuation, share: share(m), baby, giant }.evaluate(f, n)
}

struct Steps<'a, C: Scalar> {
    arithmetic: Arithmetic<'a, C>,
    valuation: usize,
    share: f64,
    /// g^0, ..., g^(k-1).
    baby: &'a [Enclosure<C>],
    /// g^k, g^2k, g^4k, ...
    giant: &'a [Enclosure<C>],
}

impl<C: Scalar> Steps<'_, C> {
    fn evaluate(&self, f: &[C], n: usize) -> Step<Enclosure<C>> {
        let (arithmetic, k) = (self.arithmetic, self.baby.len());
        if f.len() <= k {
            return arithmetic.sum(f.iter().copied().zip(self.baby), n);
        }
        let step = ((f.len() - 1) / k).ilog2() as usize;
        let (low, high) = f.split_at(k << step);
        let (giant, rest) =
            (&self.giant[step], n.saturating_sub(low.len().saturating_mul(self.valuation)));
        if rest == 0 {
            return self.evaluate(low, n);
        }
        let high = arithmetic.product(&self.evaluate(high, rest)?, giant, n, self.share)?;
        let low = self.evaluate(low, n)?;
        arithmetic.sum([&low, &high].into_iter().map(|part| (1.0.into(), part)), n)
    }
}

/// The g with f(g) = x modulo x^`n`. It hands over if g leaves the range of `f64` on the way.
///
/// Its error is bounded by the residual f(g) - x, with that residual's own errors, times the amplifier
/// g' = 1 / f'(g).
pub(super) fn revert<C: Scalar>(
    arithmetic: Arithmetic<'_, C>,
    f: &[C],
    n: usize,
) -> Step<Enclosure<C>> {
    let termwise = arithmetic.termwise || f.len() <= SHORT_INPUT;
    let checking = Arithmetic { termwise, ..arithmetic };
    let stepping = Arithmetic { bounded: false, ..checking };
    let (one, mut g) = (C::from(1.0), first_terms(stepping, f[1])?);
    let halved = std::iter::successors(Some(n), |&len| Some(len / 2 + 1));
    let lengths: Vec<_> = halved.take_while(|&len| len > 2).collect();
    for &len in lengths.iter().rev() {
        vouch(g.exponent + TOP <= i64::from(f64::MAX_EXP))?;
        let correction = correction(stepping, f, &g, len)?;
        let next = stepping.sum([(one, &g), (-one, &correction)].into_iter(), len)?;
        g = Enclosure {
            sign: signs::shared(&next.terms),
            relative: 0.0,
            floor: Floor::ZERO,
            ..next
        };
    }
    // The check stands on the first term of g', which later terms can crowd out of range.
    vouch(g.offset == 1 && !g.terms.is_empty())?;
    if !arithmetic.bounded {
        return Ok(g);
    }
    let correction = correction(checking, f, &g, n)?;
    let errors = correction.sizes(1.0 + correction.relative, true)?;
    let terms = zeros(errors.len())?;
    let error = Enclosure { terms, errors, sign: None, relative: 0.0, ..correction };
    checking.sum([(one, &g), (one, &error)].into_iter(), n)
}

/// x / `slope`.
fn first_terms<C: Scalar>(arithmetic: Arithmetic<'_, C>, slope: C) -> Step<Enclosure<C>> {
    let exponent = -exponent_of(slope.magnitude());
    let first = C::from(1.0) / Scale::new(exponent).apply(slope);
    let term = Enclosure { offset: 1, exponent, ..Enclosure::exact(&[first])? };
    Ok(term.normalized(arithmetic.negligible))
}

/// (f(g) - x) g' modulo x^`n`, as g' is 1 / f'(g).
fn correction<C: Scalar>(
    arithmetic: Arithmetic<'_, C>,
    f: &[C],
    g: &Enclosure<C>,
    n: usize,
) -> Step<Enclosure<C>> {
    let (one, x) = (C::from(1.0), arithmetic.exact(&[C::default(), 1.0.into()])?);
    let image = evaluate(arithmetic, &f[..f.len().min(n)], g, 1, n)?;
    let residual = arithmetic.sum([(one, &image), (-one, &x)].into_iter(), n)?;

    let mut terms = copied(&g.terms)?;
    arithmetic.engine.transform().ring().mul_by_index(&mut terms, g.offset);
    let (offset, exponent) = (g.offset.saturating_sub(1), g.exponent);
    let slope = Enclosure { offset, exponent, terms, sign: g.sign, ..Enclosure::default() };
    arithmetic.product(&residual, &slope.normalized(arithmetic.negligible), n, 1.0)
}
