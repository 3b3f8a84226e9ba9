//! Quotients, logarithms, exponentials and powers as linear recurrences.
//!
//! A result can start far below the range of `f64`, as exp(1000 (F - 1)) does. So its terms are held
//! in *epochs*, each with a power of two of its own. Most results have one, whose unit is 1.

use transform::{Ring, Transform};

use super::patterns;
use super::recurrence::Recurrence;
use super::refine::{Outside, Residual, System};
use crate::coefficient::AnyEngine;
use crate::equation::Equation;
use crate::error::Error;
use crate::exponent::Exponent;
use crate::float::goal::{EveryTerm, Goal};
use crate::float::number::constant::{self, Constant};
use crate::float::number::{
    Scalar, Scale, Series, Terms, View, Wide, exponent_of, norms, scaled_copy, two_to,
};
use crate::float::sums::Precision;

/// A result whose first term is within 2^±800 of 1 starts in its own units.
const IN_RANGE: i64 = 800;

/// A larger term starts an epoch, which leaves the transforms room.
const LARGE: f64 = two_to(850);

/// The last epoch's exponent. A term that is large even there has overflowed, over any index.
const LAST_EXPONENT: i64 = 210;

/// An epoch whose exponent is this far below the current one has underflowed.
const FORGOTTEN: i64 = 2000;

/// Work on an epoch is lost from where it ends. So until the terms are in range, each is planned
/// only a few times as long as the last.
const SHORTEST_PLAN: usize = 256;

#[derive(Clone, Copy)]
struct Epoch {
    start: usize,
    exponent: i64,
}

pub(super) struct Linear<'e, C: Scalar> {
    /// The right-hand side is this times 2^`forcing_exponent`.
    forcing: Series<'e, C>,
    second_row: Option<Series<'e, C>>,
    first_row: Series<'e, C>,
    engine: &'e AnyEngine<C>,
    forcing_exponent: i64,
    divisor: C,
    differential: bool,
    /// The constant term of a logarithm y, for which the recurrence gives D y.
    logarithm: Option<C>,
    relative: f64,
    /// The terms before the first weight or right-hand side that overflowed.
    reach: usize,
    support: Vec<u8>,
    epochs: Vec<Epoch>,
}

impl<'e, C: Scalar> Linear<'e, C> {
    /// For up to `n` terms. A root is taken as a power.
    pub(super) fn new(
        engine: &'e AnyEngine<C>,
        goal: Goal,
        equation: Equation<'_, C>,
        n: usize,
    ) -> Result<Self, Error> {
        let (f, one) = (&equation.f()[..equation.f().len().min(n)], C::from(1.0));
        let first = f.first().copied().unwrap_or_default();
        let unit = exponent_of(first.magnitude());
        let scale = Scale::new(-unit);
        let row = |factor: f64| {
            let mut row = Series::mapped(
                engine,
                f.into(),
                false,
                #[inline(always)]
                |_, term| (scale.apply(term.hi) * factor).into(),
            )?;
            row.hi[0] = C::default();
            Ok::<_, Error>(row)
        };
        let derivative = |scale: Scale, factor: Wide<C>| {
            Series::mapped(
                engine,
                f.into(),
                true,
                #[inline(always)]
                |k, term| term.scaled(scale).times(k as f64) * factor,
            )
        };
        let power = |exponent: Exponent| {
            let factor = Wide::sum(C::from_complex(exponent.value), one);
            Ok::<_, Error>((
                derivative(scale, factor)?,
                Some(row(1.0)?),
                Some(constant::pow(first, exponent)),
            ))
        };
        let (first_row, second_row, initial) = match equation {
            Equation::Quotient { .. } | Equation::Logarithm { .. } => (row(-1.0)?, None, None),
            Equation::Exponential { .. } => {
                (derivative(Scale::new(0), one.into())?, None, Some(constant::exp(first)))
            }
            Equation::Root { .. } => power(0.5.into())?,
            Equation::Power { exponent, .. } => power(exponent)?,
        };
        let is_logarithm = matches!(equation, Equation::Logarithm { .. });
        let (forcing, forcing_exponent) = match (&initial, equation) {
            (Some(Constant { value, .. }), _) => {
                let first = View { hi: &[value.mantissa.hi], lo: &[value.mantissa.lo] };
                (Series::mapped(engine, first, true, |_, term| term)?, value.exponent)
            }
            (None, Equation::Quotient { a, .. }) => {
                let a = View::from(a.unwrap_or(std::slice::from_ref(&one))).slice(0..n);
                (
                    Series::mapped(
                        engine,
                        a,
                        false,
                        #[inline(always)]
                        |_, term| term,
                    )?,
                    -unit,
                )
            }
            (None, _) => (derivative(scale, one.into())?, 0),
        };

        let leading = forcing.hi.iter().find(|&&term| term != C::default());
        let exponent =
            match leading.map_or(0, |term| exponent_of(term.magnitude()) + forcing_exponent) {
                own if own < -IN_RANGE => own,
                own if own > IN_RANGE => LAST_EXPONENT,
                _ => 0,
            };
        let inputs = [&first_row, &forcing].into_iter().chain(&second_row);
        let reach =
            inputs.filter_map(|series| norms::first_not_finite(&series.hi)).fold(n, usize::min);
        let weights = second_row.as_ref().unwrap_or(&first_row).view().slice(0..reach).hi;
        let support = match goal.every_term {
            EveryTerm::No => Vec::new(),
            EveryTerm::Wanted | EveryTerm::Required => {
                patterns::of_recurrence(engine, weights, &forcing.hi, reach)?
            }
        };
        Ok(Self {
            forcing,
            second_row,
            first_row,
            engine,
            forcing_exponent,
            divisor: if matches!(equation, Equation::Exponential { .. }) {
                one
            } else {
                scale.apply(first)
            },
            differential: initial.is_some(),
            logarithm: is_logarithm.then(|| constant::log(first)),
            relative: initial.map_or(0.0, |constant| constant.error),
            reach,
            support,
            epochs: vec![Epoch { start: 0, exponent }],
        })
    }

    /// The recurrence for the terms from `offset` on, in the units of epoch `e`.
    fn recurrence(&self, e: usize, offset: usize) -> Recurrence<'_, C> {
        let second = self.second_row.as_ref().map(Series::view).unwrap_or_default();
        Recurrence {
            engine: self.engine,
            rows: [self.first_row.view(), second].map(|row| row.slice(0..self.reach)),
            divisor: self.divisor.into(),
            differential: self.differential,
            forcing: self.forcing.view().slice(offset..self.reach),
            scale: Scale::new(self.forcing_exponent - self.epochs[e].exponent),
            support: self.support.get(offset..).unwrap_or_default(),
            first_index: offset,
        }
    }

    /// Each epoch that has any of the first `len` terms, with their indices.
    fn spans(&self, len: usize) -> impl Iterator<Item = (usize, std::ops::Range<usize>)> {
        let ends = self.epochs.iter().skip(1).map(|epoch| epoch.start).chain([len]);
        let spans = self.epochs.iter().zip(ends).map(move |(epoch, end)| epoch.start..end.min(len));
        spans.enumerate().filter(|(_, span)| !span.is_empty())
    }

    /// The terms that still count in epoch `e`, in its units, and the index of the first. The first
    /// epoch needs no copy.
    fn history(&self, e: usize, terms: &[C]) -> Result<(Option<Terms<'e, C>>, usize), Error> {
        let Epoch { start, exponent } = self.epochs[e];
        let is_forgotten = |epoch: &Epoch| epoch.exponent + FORGOTTEN < exponent;
        let oldest = self.epochs[..e].iter().rposition(is_forgotten).map_or(0, |e| e + 1);
        let offset = self.epochs[oldest].start.max(start.saturating_sub(self.first_row.hi.len()));
        if e == 0 {
            return Ok((None, 0));
        }
        let mut copy = self.engine.temporary(terms.len() - offset)?.filled(&terms[offset..]);
        for pair in self.epochs[oldest..=e].windows(2) {
            let own = pair[0].start.saturating_sub(offset)..pair[1].start.saturating_sub(offset);
            Scale::new(pair[0].exponent - exponent).apply_to(&mut copy[own]);
        }
        Ok((Some(copy), offset))
    }

    /// Solves epoch `e` to the end of `terms`, for the `residual` if there is one, and returns how
    /// far it got.
    fn solve_epoch(
        &self,
        precision: Precision,
        e: usize,
        residual: Option<&[C]>,
        terms: &mut [C],
    ) -> Result<usize, Error> {
        let (mut copy, offset) = self.history(e, terms)?;
        let (mut recurrence, from) = (self.recurrence(e, offset), self.epochs[e].start - offset);
        if let Some(residual) = residual {
            (recurrence.forcing, recurrence.scale) = (residual[offset..].into(), Scale::new(0));
        }
        let hi = copy.as_deref_mut().unwrap_or(&mut *terms);
        let mut lo = precision.extended.then(|| self.engine.temporary(hi.len())).transpose()?;
        let lo = lo.as_deref_mut().unwrap_or_default();
        lo.iter_mut().take(from).for_each(|part| *part = C::default());
        let (peak, limit) =
            (norms::largest(&hi[..from]), if residual.is_some() { f64::MAX } else { LARGE });
        let done = recurrence.solve(precision, (hi, lo), from, peak, limit)?;
        if let Some(copy) = copy {
            terms[offset + from..offset + done].copy_from_slice(&copy[from..done]);
        }
        Ok(offset + done)
    }
}

impl<C: Scalar> System<C> for Linear<'_, C> {
    fn solve(&mut self, precision: Precision, y: &mut [C]) -> Result<usize, Error> {
        let mut plan = SHORTEST_PLAN;
        loop {
            let e = self.epochs.len() - 1;
            let Epoch { start, exponent } = self.epochs[e];
            let end = if exponent < 0 { self.reach.min(start + plan) } else { self.reach };
            let done = self.solve_epoch(precision, e, None, &mut y[..end])?;
            if done == self.reach || done < end && exponent == LAST_EXPONENT {
                return Ok(done);
            }
            // The largest term so far goes far enough below 1 to leave room for any weight.
            let rise = exponent_of(norms::largest(&y[start..done])).max(0) + LAST_EXPONENT;
            let exponent = match exponent {
                _ if done == end => exponent,
                0 => LAST_EXPONENT,
                _ => (exponent + rise).min(0),
            };
            self.epochs.pop_if(|epoch| epoch.start == done);
            self.epochs.push(Epoch { start: done, exponent });
            plan = SHORTEST_PLAN.max(4 * (done - start));
        }
    }

    fn adopt(&self, y: &mut [C]) -> bool {
        if self.logarithm.is_some() {
            self.engine.transform().ring().mul_by_index(y, 0);
        }
        self.epochs[0].exponent == 0 && self.reach == y.len() && norms::largest(y) <= LARGE
    }

    fn residual(&self, y: &[C], residual: &mut [C], found: &mut Residual) -> Result<(), Error> {
        for (e, span) in self.spans(y.len()) {
            let (copy, offset) = self.history(e, &y[..span.end])?;
            let (terms, from) = (copy.as_deref().unwrap_or(&y[..span.end]), span.start - offset);
            self.recurrence(e, offset).residual(terms, from, &mut residual[span], found)?;
        }
        Ok(())
    }

    fn correct(
        &self,
        precision: Precision,
        _: &[C],
        residual: &[C],
        correction: &mut [C],
    ) -> Result<(), Error> {
        for (e, span) in self.spans(residual.len()) {
            let done =
                self.solve_epoch(precision, e, Some(residual), &mut correction[..span.end])?;
            if done < span.end {
                correction[done..].fill(f64::NAN.into());
                break;
            }
        }
        Ok(())
    }

    fn divisor(&self, _: &[C]) -> Result<Terms<'_, C>, Error> {
        let mut f = scaled_copy(self.engine, &self.first_row.hi, 0)?;
        self.engine.transform().ring().scale(&mut f, (-1.0).into());
        f[0] = self.divisor;
        Ok(f)
    }

    fn magnitudes(&self, y: &[C], out: &mut [C]) -> Result<(), Error> {
        out.fill(C::default());
        // Past the first epoch, a term stands in for its own magnitudes, which are no smaller.
        let (recurrence, len) = (
            self.recurrence(0, 0),
            self.epochs.get(1).map_or(y.len(), |epoch| epoch.start.min(y.len())),
        );
        for (row, weights) in recurrence.rows.into_iter().enumerate() {
            let factor = |k: usize| if row == 0 { 1.0 } else { k as f64 };
            patterns::add_magnitudes(
                self.engine,
                [weights.hi, &y[..len]],
                0,
                factor,
                &mut out[..len],
            )?;
        }
        for (k, (sum, term)) in out.iter_mut().zip(y).enumerate() {
            let forcing = if k < len {
                recurrence.scale.apply(recurrence.forcing.get(k).hi)
            } else {
                C::default()
            };
            let sum_of = (sum.magnitude() + forcing.magnitude())
                / recurrence.leading(k).hi.to_complex().norm();
            *sum = sum_of.max(term.magnitude()).into();
        }
        Ok(())
    }

    fn restore(&self, terms: &mut [C]) {
        if let (Some(_), [_, rest @ ..]) = (self.logarithm, &mut *terms) {
            let divided = self.engine.transform().ring().div_by_index(rest, 1);
            divided.expect("floats divide by every index from 1 on");
        }
        for (e, span) in self.spans(terms.len()) {
            Scale::new(self.epochs[e].exponent).apply_to(&mut terms[span]);
        }
    }

    fn outside(&self) -> Outside<'_, C> {
        let exponent = self.epochs[self.epochs.len() - 1].exponent;
        let is_plain = !self.differential && self.epochs.len() == 1 && exponent == 0;
        let numerator = match self.forcing.hi[..] {
            [only] if is_plain && self.logarithm.is_none() => {
                Some(Scale::new(self.forcing_exponent).apply(only))
            }
            _ => None,
        };
        Outside {
            support: &self.support,
            numerator,
            is_quadratic: false,
            constant: self.logarithm,
            relative: self.relative,
            exponent,
        }
    }
}
