//! O(n) estimates of the absolute error of the fast algorithms, from norms alone.
//!
//! A product errs in each term by about the rounding unit times the norms of its factors. That
//! residual reaches the result through a reciprocal (of the divisor, the root or the exponential),
//! and each Newton step multiplies it by the step's own defect. The estimates lean high: they only
//! have to clear the easy inputs. They include every input term, so that a NaN shows.

use algos::{Algorithm, Method, Run};

use super::ROUNDING;
use super::majorant::{exponential_growth, growth, short_reciprocal};
use super::norms::{self, Norms};
use super::scalar::Scalar;
use crate::coefficient::AnyEngine;
use crate::{Error, zeros};

/// The error of a product, over the norms of its factors.
const PRODUCT: f64 = 4.0 * ROUNDING;

/// The Newton steps start from about this many terms.
const FIRST_SHELL: usize = 32;

pub(super) fn product(f_norm: f64, g_norm: f64) -> f64 {
    PRODUCT * f_norm * g_norm
}

/// The noise of the product of `a` and `b` after it has been multiplied by `h`, over `PRODUCT`.
/// The first bound suits series that decay, the second those that do not.
fn through(a: Norms, b: Norms, h: Norms) -> f64 {
    let (concentrated, spread) = (a.l2() * b.l2() * h.l2(), a.l1 * b.max * h.l1);
    if spread < concentrated && concentrated.is_finite() { spread } else { concentrated }
}

/// The stretches from 0 to 32, to 64, to 128 and so on, up to `n`.
fn shells(n: usize) -> impl Iterator<Item = (usize, usize)> {
    let first = (0, FIRST_SHELL.min(n));
    std::iter::successors(Some(first), move |&(_, end)| (end < n).then(|| (end, n.min(2 * end))))
}

fn stretch<C: Scalar>(f: &[C], start: usize, end: usize, parallel: bool) -> Norms {
    Norms::shared(&f[start.min(f.len())..end.min(f.len())], parallel)
}

/// The norms of f and of h, as far as h goes, and how much Newton's iteration for h amplifies its
/// residual. A step's defect is `defect(f, h)` times the new half of h.
fn newton<C: Scalar>(
    f: &[C],
    h: &[C],
    parallel: bool,
    defect: impl Fn(Norms, Norms) -> Norms,
) -> (Norms, Norms, f64) {
    let (mut f_norms, mut h_norms, mut squared) = (Norms::default(), Norms::default(), 1.0);
    for (start, end) in shells(h.len()) {
        let new = stretch(h, start, end, parallel);
        (f_norms, h_norms) = (f_norms + stretch(f, start, end, parallel), h_norms + new);
        if start > 0 {
            let factor = defect(f_norms, h_norms);
            squared *= 1.0 + (factor.l1 * new.l2()).min(factor.l2() * new.l1).powi(2);
        }
    }
    (f_norms, h_norms, squared.sqrt())
}

/// Estimates noise after a run, or returns infinity if there is no `aim`.
pub(super) struct Gauge<'a, C: Scalar> {
    pub engine: &'a mut AnyEngine<C>,
    pub aim: Option<f64>,
}

/// The first block of a series f, whose reciprocal h an algorithm multiplied each block by.
#[derive(Clone, Copy, Default)]
struct FirstBlock {
    /// 0 for a recurrence, which has no blocks.
    len: usize,
    f: Norms,
    h: Norms,
    /// Of the residual of h, by the Newton steps behind it.
    amplification: f64,
}

/// What is known of a series f whose reciprocal carries the noise.
#[derive(Clone, Copy)]
struct Carrier {
    f: Norms,
    /// Those of 1 / f to the full length.
    reciprocal: Norms,
    first: FirstBlock,
}

impl Carrier {
    /// The noise in a solution of f q = a with these norms.
    #[inline]
    fn noise(self, q: Norms) -> f64 {
        let Self { f, reciprocal, first } = self;
        let from_residual = PRODUCT * through(f, q, reciprocal);
        if first.len == 0 {
            return from_residual;
        }
        // A block is h times about f q, and its own noise is a residual to the next, through f.
        let spread = (first.f.l1 * q.l2()).min(first.f.l2() * q.l1) / (first.len as f64).sqrt();
        let in_block = product(first.h.l2(), spread.min(first.f.l1 * q.max));
        first.amplification * from_residual + in_block * first.f.l2() * reciprocal.l2()
    }
}

impl<C: Scalar> Gauge<'_, C> {
    /// For h = 1 / f.
    #[inline]
    pub(super) fn reciprocal(&self, run: Run, f: &[C], h: &[C]) -> Result<f64, Error> {
        let Some(aim) = self.aim else { return Ok(f64::INFINITY) };
        if run.algorithm == Algorithm::Schoolbook {
            let (f, h) = (Norms::of(f), Norms::of(h));
            return Ok(PRODUCT * through(f, h, h));
        }
        let (f_norms, h_norms, amplification) = newton(f, h, self.engine.is_parallel(), |f, _| f);
        // The triple products pass through the spectrum of h once more.
        let triple = matches!(run.algorithm, Algorithm::Schonhage | Algorithm::Triple);
        let amplification = amplification * if triple { h_norms.l1 / h_norms.max } else { 1.0 };
        let bound = PRODUCT * amplification * through(f_norms, h_norms, h_norms);
        let best = product(f_norms.l2(), h_norms.l2()) * h_norms.l2();
        if worth_a_closer_look(bound, best, aim * h_norms.max) {
            return Ok(best * self.measured_amplification(f, h)?);
        }
        Ok(bound)
    }

    /// How many times the residual of h = 1 / f exceeds the noise of one product, at the cost of one.
    fn measured_amplification(&self, f: &[C], h: &[C]) -> Result<f64, Error> {
        let (f, mut residual) = (&f[..f.len().min(h.len())], zeros(h.len())?);
        self.engine.mul(f, h, Method::AUTO, &mut residual)?;
        residual[0] = residual[0] - C::from(1.0);
        Ok(1.0 + norms::l2(&residual, 1.0) / product(norms::l2(f, 1.0), norms::l2(h, 1.0)))
    }

    /// What the last run used of 1 / f. The amplification comes from norms, or is measured if only
    /// that can bring the `noise` well within `enough`.
    fn first_block(
        &mut self,
        f: &[C],
        enough: f64,
        noise: impl Fn(FirstBlock) -> f64,
    ) -> Result<FirstBlock, Error> {
        let (parallel, len) = (self.engine.is_parallel(), self.engine.last_reciprocal().len());
        let (f_norms, h, amplification) =
            newton(f, self.engine.last_reciprocal(), parallel, |f, _| f);
        let block = FirstBlock { len, f: f_norms, h, amplification };
        let best = noise(FirstBlock { amplification: 1.0, ..block });
        if amplification < 16.0 || !worth_a_closer_look(16.0 * noise(block), best, enough) {
            return Ok(block);
        }
        let mut h = zeros(len)?;
        h.copy_from_slice(self.engine.last_reciprocal());
        Ok(FirstBlock { amplification: self.measured_amplification(f, &h)?, ..block })
    }

    /// For h = f^(-1/2), where f h stands in for the root.
    pub(super) fn reciprocal_root(&self, f: &[C], h: &[C]) -> f64 {
        if self.aim.is_none() {
            return f64::INFINITY;
        }
        let (f, h, amplification) =
            newton(f, h, self.engine.is_parallel(), |f, h| f.times(2.0 * h.l2()));
        PRODUCT * amplification * through(f, h, h) * h.l1
    }

    /// For q = a / f, which is to be divided by the index if it is a `logarithm`.
    pub(super) fn quotient(
        &mut self,
        run: Run,
        f: &[C],
        q: &[C],
        logarithm: bool,
    ) -> Result<f64, Error> {
        let Some(aim) = self.aim else { return Ok(f64::INFINITY) };
        let q_norms = Norms::shared(q, self.engine.is_parallel());
        // The noise is in proportion to q, so a q that rounding has wiped out would show none.
        if q_norms.max == 0.0 && (!logarithm || f.len() > 1) {
            return Ok(f64::INFINITY);
        }
        // That division damps the noise past the first block, next to a large term at index 1.
        let damped =
            logarithm && q.get(1).is_some_and(|term| 16.0 * term.magnitude() >= q_norms.max);
        let damping =
            if damped { (self.engine.last_reciprocal().len().max(1) as f64).sqrt() } else { 1.0 };
        self.carried(run, f, q.len(), damping, aim * q_norms.max, |carrier| carrier.noise(q_norms))
    }

    /// For g = f^(1/2). A NaN in f is one in g.
    #[inline]
    pub(super) fn root(&mut self, run: Run, g: &[C]) -> Result<f64, Error> {
        let Some(aim) = self.aim else { return Ok(f64::INFINITY) };
        self.carried(run, g, g.len(), 1.0, aim * g[0].magnitude(), |carrier| {
            let (g, reciprocal) = (carrier.f, carrier.reciprocal);
            let noise = carrier.noise(g);
            // That iteration works on the reciprocal root, with four factors.
            let quadruple = run.algorithm == Algorithm::HanrotZimmermann;
            noise * if quadruple { (g.l1 * reciprocal.l1).powi(2) } else { 1.0 }
        })
    }

    /// For g = exp(f - f_0). The residual of D g = g D f is divided by g and by the index, and
    /// multiplied by g again.
    pub(super) fn exponential(&mut self, f: &[C], g: &[C]) -> Result<f64, Error> {
        let Some(aim) = self.aim else { return Ok(f64::INFINITY) };
        let (mut derivative, mut g_norms, mut f_l1, mut residual) =
            (Norms::default(), Norms::default(), 0.0, 0.0);
        let mut late = Norms::default();
        let known = self.engine.last_reciprocal().len();
        for (start, end) in shells(g.len()) {
            let new = stretch(f, start.max(1), end, self.engine.is_parallel());
            let weight = if start == 0 { 1.0 } else { end as f64 };
            (derivative, g_norms) = (
                derivative + new.times(weight),
                g_norms + stretch(g, start, end, self.engine.is_parallel()),
            );
            residual += derivative.l2() * g_norms.l2() / weight;
            f_l1 += new.l1;
            if 2 * end > known {
                late = late + new.of_moduli(end - start);
            }
        }
        let noise = |u: f64, first: FirstBlock| {
            let from_residual = g_norms.l2() * (1.0 + first.amplification * u * residual);
            // The noise of the first block's u can add up in phase, though seldom in full.
            let in_phase = (first.f.l2() * first.h.l2()).powi(2) * g_norms.max / 16.0;
            PRODUCT * if in_phase > from_residual { in_phase } else { from_residual }
        };
        let enough = aim * g_norms.max;
        let first = self.first_block(g, enough, |first| noise(first.h.l2(), first))?;
        // u = 1 / g is exp(-f), and the terms of f that its first block has not felt can raise it.
        let u = if known == 0 { f_l1.exp() } else { first.h.l2() * exponential_growth(late) };
        if !worth_a_closer_look(noise(u, first), noise(first.h.l2(), first), enough) {
            return Ok(noise(u, first));
        }
        Ok(noise(self.whole_reciprocal(g, g.len())?.l2(), first))
    }

    /// What noise in D log f becomes in g = exp(log f).
    pub(super) fn carried_by_exp(&self, noise: f64, g: &[C]) -> f64 {
        if self.aim.is_none() { f64::INFINITY } else { noise * norms::l2(g, 1.0) }
    }

    /// For a power by squaring: each product's noise is multiplied by the remaining factors.
    pub(super) fn whole_power(&self, f: &[C], exponent: u64) -> f64 {
        if self.aim.is_none() {
            return f64::INFINITY;
        }
        let (f, exponent) = (Norms::of(f), exponent as f64);
        exponent * product(f.l2(), f.l2()) * f.l1.powf(exponent - 2.0)
    }

    /// The `noise` of a result of `n` terms that 1 / f carries, from the cheapest bound on that
    /// reciprocal which brings it within `enough`. Its growth after the first block counts less by
    /// a factor of `damping`.
    #[inline]
    fn carried(
        &mut self,
        run: Run,
        f: &[C],
        n: usize,
        damping: f64,
        enough: f64,
        noise: impl Fn(Carrier) -> f64,
    ) -> Result<f64, Error> {
        let (parallel, h) = (self.engine.is_parallel(), self.engine.last_reciprocal());
        if h.is_empty() || run.algorithm == Algorithm::Schoolbook {
            let f_norms = Norms::of(f);
            let with = |reciprocal| {
                noise(Carrier { f: f_norms, reciprocal, first: FirstBlock::default() })
            };
            // A tenth, because a short series is cheap to look at more closely.
            return Ok(
                match short_reciprocal(f, n).map(with).filter(|&noise| noise <= enough / 10.0) {
                    Some(noise) => noise,
                    None => with(self.whole_reciprocal(f, n)?),
                },
            );
        }
        let (blocks, (f_norms, growth)) = (n.div_ceil(h.len()) as f64, growth(f, h, n, parallel));
        let first = self.first_block(f, enough, |first| {
            noise(Carrier { f: f_norms, reciprocal: first.h, first })
        })?;
        let (known, with) =
            (first.h, |reciprocal| noise(Carrier { f: f_norms, reciprocal, first }));
        let (bounded, best) = (with(known.times(1.0 + (growth - 1.0) / damping)), with(known));
        if !worth_a_closer_look(bounded, best, enough) {
            return Ok(bounded);
        }
        // Eneström and Kakeya: if f decreases, it has no zero in the unit disc.
        let decreasing = norms::variation(f) <= f[0].magnitude() * (1.0 + 1.0 / n as f64);
        if decreasing && !worth_a_closer_look(with(known.times(blocks)), best, enough) {
            return Ok(with(known.times(blocks)));
        }
        Ok(with(self.whole_reciprocal(f, n)?))
    }

    /// The norms of 1 / f by the fast path. If that goes astray, they come out too large.
    #[inline]
    fn whole_reciprocal(&self, f: &[C], n: usize) -> Result<Norms, Error> {
        let (mut short, mut long);
        let h = if n <= FIRST_SHELL {
            short = [C::default(); FIRST_SHELL];
            &mut short[..n]
        } else {
            long = zeros(n)?;
            &mut long[..]
        };
        self.engine.inv(f, Method::AUTO, h)?;
        Ok(Norms::of(h))
    }
}

/// Whether a `bound` is not low `enough`, though the `best` that it could become is.
fn worth_a_closer_look(bound: f64, best: f64, enough: f64) -> bool {
    (bound.is_nan() || bound > enough) && best <= enough
}
