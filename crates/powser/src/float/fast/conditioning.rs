//! The size of the series that carries a residual into the result: a reciprocal, or another power.
//!
//! That series is small unless its base has a zero in or near the unit disc. Computing it would
//! double the time of a call, so cheaper evidence is tried first.

use algos::Method;
use transform::{Ring, Transform};

use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::number::norms::RUN;
use crate::float::number::simd::vectorized;
use crate::float::number::{Norms, ROUNDING, Scalar};

/// The head that is computed first is 2^-5 of the terms.
const HEAD_HALVINGS: i32 = 5;

/// A shorter head says too little about what follows.
const SHORTEST_HEAD: usize = 32;

/// What the rest can add to the head, apart from the growth seen in it.
const REST: f64 = 2.0;

/// How large a series is.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub norms: Norms,
    /// The sum of its magnitudes times their indices.
    pub moment: f64,
}

impl Size {
    /// For `n` terms, of which only the norms are known.
    #[inline]
    pub(super) fn of(norms: Norms, n: usize) -> Self {
        Self { norms, moment: norms.l1 * n as f64 }
    }

    #[inline]
    fn times(self, factor: f64) -> Self {
        Self { norms: self.norms.times(factor), moment: self.moment * factor }
    }

    /// Of a series with these halves, and as many more doublings, each growing as the last did.
    fn extrapolated([early, late]: [Self; 2], doublings: i32) -> Self {
        let growth = |early: f64, late: f64| {
            if late > 0.0 { (1.0 + late / early).powi(doublings) } else { 1.0 }
        };
        let norms = (early.norms + late.norms).times(growth(early.norms.l1, late.norms.l1));
        Self { norms, moment: (early.moment + late.moment) * growth(early.moment, late.moment) }
    }
}

/// The first `n` terms of (base / base_0)^power / base_0.
pub(super) struct Amplifier<'a, C> {
    base: &'a [C],
    norms: Norms,
    n: usize,
    power: C,
}

impl<'a, C: Scalar> Amplifier<'a, C> {
    #[inline]
    pub(super) fn power(base: &'a [C], norms: Norms, n: usize, power: C) -> Self {
        Self { base, norms, n, power }
    }

    #[inline]
    pub(super) fn reciprocal(base: &'a [C], norms: Norms, n: usize) -> Self {
        Self::power(base, norms, n, (-1.0).into())
    }

    /// The `error` for the cheapest bound on these norms that brings it within `enough`, if any does.
    #[inline]
    pub(super) fn apply(
        &self,
        engine: &AnyEngine<C>,
        enough: f64,
        error: impl Fn(Size) -> f64,
    ) -> Result<f64, Error> {
        let (constant, over_constant) = (self.base[0].to_complex(), modulus(self.base[0]).recip());
        let sized = |size: Size| error(size.times(over_constant));
        let error = |norms: Norms| sized(Size::of(norms, self.n));
        let least = sized(Size::of(Norms::single(1.0), 0));
        if least.is_nan() || least > enough {
            return Ok(f64::INFINITY);
        }
        // If the constant term outweighs all the others, a binomial series is a majorant.
        let others = (self.norms.l1 - constant.l1_norm()) * over_constant;
        let is_reciprocal = self.power == (-1.0).into();
        if others < 1.0 {
            let sum = (1.0 - others).recip();
            let sum = if is_reciprocal { sum } else { sum.powf(self.power.to_complex().norm()) };
            if error(Norms::single(sum)) <= enough {
                return Ok(error(Norms::single(sum)));
            }
        }
        // Eneström and Kakeya: such a base has no zero in the disc, and a bounded reciprocal.
        let limit = 1.0 + 1.0 / self.n as f64 + 4.0 * ROUNDING;
        let is_tame = others <= limit || self.variation() * over_constant <= limit;
        if is_tame && is_reciprocal && error(Norms::flat(2.0, self.n)) <= enough {
            return Ok(error(Norms::flat(2.0, self.n)));
        }
        let len = (self.n >> HEAD_HALVINGS).max(SHORTEST_HEAD);
        if 2 * len <= self.n && (is_tame || self.head_outweighs_rest(engine, len)?) {
            let head = self.halves(engine, self.power, len)?;
            let extrapolated = sized(Size::extrapolated(head, HEAD_HALVINGS).times(REST));
            if extrapolated <= enough {
                return Ok(extrapolated);
            }
        }
        // If the fast algorithm goes astray on this, its terms come out too large.
        Ok(sized(Size::extrapolated(self.halves(engine, self.power, self.n)?, 0)))
    }

    /// The sizes of the two halves of the first `len` terms of (base / base_0)^`power`.
    fn halves(&self, engine: &AnyEngine<C>, power: C, len: usize) -> Result<[Size; 2], Error> {
        let mut terms = engine.temporary(len)?;
        if power == (-1.0).into() {
            engine.inv(self.base, Method::AUTO, &mut terms)?;
        } else {
            engine.pow_normalized(self.base, power, Method::AUTO, &mut terms)?;
        }
        let (half, unit) = (len.div_ceil(2), terms[0].magnitude().recip());
        let norms = |terms: &[C]| {
            [&terms[..half], &terms[half..]].map(|terms| Norms::shared(terms, engine.is_parallel()))
        };
        let plain = norms(&terms);
        engine.transform().ring().mul_by_index(&mut terms, 0);
        let weighted = norms(&terms);
        Ok([0, 1].map(|i| Size { norms: plain[i], moment: weighted[i].l1 }.times(unit)))
    }

    /// Rouché: whether the base times the head of its reciprocal is within 1/2 of 1 all over the disc.
    fn head_outweighs_rest(&self, engine: &AnyEngine<C>, len: usize) -> Result<bool, Error> {
        let [early, late] = self.halves(engine, (-1.0).into(), len)?.map(|half| half.norms);
        let rest = self.norms.l1 - Norms::of(&self.base[..self.base.len().min(len / 2)]).l1;
        Ok(rest * (early + late).l1 + self.norms.l1 * late.l1 <= self.base[0].magnitude() / 2.0)
    }

    /// The sum of the moduli of (1 - w x) base past its constant term, up to term `n`. The unit w is
    /// the turn from the first term to the second, so this is small if the rest turn alike and shrink.
    fn variation(&self) -> f64 {
        let [first, second, ..] = *self.base else { return 0.0 };
        let turn = (second / first).to_complex();
        let turn = C::from_complex(if turn.norm_sqr().is_normal() {
            turn / turn.norm()
        } else {
            1.0.into()
        });
        let (mut steps, mut sum) = ([0.0; RUN], 0.0);
        for (now, next) in self.base.chunks(RUN).zip(self.base[1..].chunks(RUN)) {
            let pairs = steps.iter_mut().zip(now.iter().zip(next));
            vectorized!({
                pairs.for_each(|(step, (&now, &next))| *step = modulus(next - turn * now))
            });
            sum += Norms::of(&steps[..next.len()]).l1;
        }
        let last = self.base.last().filter(|_| self.base.len() < self.n);
        sum + last.copied().map_or(0.0, modulus)
    }
}

#[inline(always)]
fn modulus<C: Scalar>(term: C) -> f64 {
    if C::IS_COMPLEX { term.to_complex().norm_sqr().sqrt() } else { term.magnitude() }
}
