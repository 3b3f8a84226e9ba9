//! Quotients, logarithms, exponentials and powers as linear recurrences.

use transform::{Ring, Transform};

use super::epochs::{Epoch, Epochs, LARGE};
use super::parts::Parts;
use super::patterns;
use super::recurrence::Recurrence;
use super::system::{Outside, Residual, System};
use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::goal::{EveryTerm, Goal};
use crate::float::number::{Scalar, Scale, Series, Terms, exponent_of, norms, scaled_copy};
use crate::float::sums::Precision;
use crate::ops::Equation;
use crate::ops::significant;

/// Work on an epoch is lost from where it ends. So while many may follow, each is planned only a few
/// times as long as the last. Otherwise none is cut short.
const SHORTEST_PLAN: usize = 256;
const MANY_EPOCHS_BELOW: i64 = -3000;

pub(super) struct Linear<'e, C: Scalar> {
    engine: &'e AnyEngine<C>,
    parts: Parts<'e, C>,
    /// The terms before the first weight or right-hand side that overflowed.
    reach: usize,
    support: Vec<u8>,
    epochs: Epochs,
}

impl<'e, C: Scalar> Linear<'e, C> {
    pub(super) fn new(
        engine: &'e AnyEngine<C>,
        goal: Goal,
        equation: Equation<'_, C>,
        lows: [&[C]; 2],
        n: usize,
    ) -> Result<Self, Error> {
        let parts = Parts::new(engine, equation, lows, n)?;
        let Parts { forcing, first_row, second_row, .. } = &parts;
        let leading = forcing.hi.iter().find(|&&term| term != C::default());
        let epochs = Epochs::new(
            leading.map_or(0, |term| exponent_of(term.magnitude()) + parts.forcing_exponent),
        );
        let inputs = [first_row, forcing].into_iter().chain(second_row);
        let reach =
            inputs.filter_map(|series| norms::first_not_finite(&series.hi)).fold(n, usize::min);
        let mut support = Vec::new();
        if goal.every_term != EveryTerm::No {
            let weights = second_row.as_ref().unwrap_or(first_row).view().slice(0..reach).hi;
            support = patterns::of_recurrence(engine, weights, &forcing.hi, reach)?;
        }
        Ok(Self { engine, parts, reach, support, epochs })
    }

    /// The recurrence for the terms from `offset` on, in the units of `epoch`.
    fn recurrence(&self, epoch: Epoch, offset: usize) -> Recurrence<'_, C> {
        let parts = &self.parts;
        let second = parts.second_row.as_ref().map(Series::view).unwrap_or_default();
        Recurrence {
            engine: self.engine,
            rows: [parts.first_row.view(), second].map(|row| row.slice(0..self.reach)),
            divisor: parts.divisor.into(),
            differential: parts.first_error.is_some(),
            forcing: parts.forcing.view().slice(offset..self.reach),
            scale: Scale::new(parts.forcing_exponent - epoch.exponent),
            support: self.support.get(offset..).unwrap_or_default(),
            first_index: offset,
        }
    }

    fn history(&self, epoch: Epoch, terms: &[C]) -> Result<(Option<Terms<'e, C>>, usize), Error> {
        self.epochs.history(self.engine, epoch, self.parts.first_row.hi.len(), terms)
    }

    /// Solves `epoch` to the end of `terms`, for the `residual` if there is one, and returns how far
    /// it got. `lows` has their low parts, if the precision is extended.
    fn solve_epoch(
        &self,
        precision: Precision,
        epoch: Epoch,
        residual: Option<(&[C], &mut Residual)>,
        (terms, lows): (&mut [C], &mut [C]),
    ) -> Result<usize, Error> {
        let (mut copy, offset) = self.history(epoch, terms)?;
        let lows = lows.get_mut(..terms.len()).unwrap_or_default();
        let mut low_copy = if precision.extended { self.history(epoch, lows)?.0 } else { None };
        let (mut recurrence, from, mut limit) =
            (self.recurrence(epoch, offset), epoch.start - offset, LARGE);
        let (residual, found) = residual.unzip();
        if let Some(residual) = residual {
            let forcing = significant(&residual[offset..], terms.len() - offset);
            (recurrence.forcing, recurrence.scale) = (forcing.into(), Scale::new(0));
            limit = f64::MAX;
        }
        let hi = copy.as_deref_mut().unwrap_or(&mut *terms);
        let (lo, peak) =
            (low_copy.as_deref_mut().unwrap_or(&mut *lows), norms::largest(&hi[..from]));
        let done = recurrence.solve(precision, (hi, lo), from, peak, limit, found)?;
        for (parts, copy) in [(terms, copy), (lows, low_copy)] {
            if let Some(copy) = copy {
                parts[offset + from..offset + done].copy_from_slice(&copy[from..done]);
            }
        }
        Ok(offset + done)
    }

    /// Room for the low parts of `len` terms. They outlast an epoch, since a recurrence that needs
    /// them would magnify one rounding.
    fn lows(&self, precision: Precision, len: usize) -> Result<Option<Terms<'e, C>>, Error> {
        Ok(precision.extended.then(|| self.engine.temporary(len)).transpose()?)
    }
}

impl<C: Scalar> System<C> for Linear<'_, C> {
    fn solve(&mut self, precision: Precision, y: &mut [C]) -> Result<usize, Error> {
        let (mut plan, mut lows) = (SHORTEST_PLAN, self.lows(precision, y.len())?);
        let lows = lows.as_deref_mut().unwrap_or_default();
        loop {
            let epoch = self.epochs.last();
            let end = if epoch.exponent < MANY_EPOCHS_BELOW {
                self.reach.min(epoch.start + plan)
            } else {
                self.reach
            };
            let done = self.solve_epoch(precision, epoch, None, (&mut y[..end], lows))?;
            if done == self.reach || !self.epochs.start_after(&y[..done], done < end) {
                return Ok(done);
            }
            plan = SHORTEST_PLAN.max(4 * (done - epoch.start));
        }
    }

    fn adopt(&self, y: &mut [C]) -> bool {
        if self.parts.logarithm.is_some() {
            self.engine.transform().ring().mul_by_index(y, 0);
        }
        self.epochs.are_plain() && self.reach == y.len() && norms::largest(y) <= LARGE
    }

    fn residual(&self, y: &[C], residual: &mut [C], found: &mut Residual) -> Result<(), Error> {
        for (epoch, span) in self.epochs.spans(y.len()) {
            let (copy, offset) = self.history(epoch, &y[..span.end])?;
            let (terms, from) = (copy.as_deref().unwrap_or(&y[..span.end]), span.start - offset);
            self.recurrence(epoch, offset).residual(terms, from, &mut residual[span], found)?;
        }
        Ok(())
    }

    fn correct(
        &self,
        precision: Precision,
        _: &[C],
        residual: &[C],
        correction: &mut [C],
        found: &mut Residual,
    ) -> Result<(), Error> {
        let mut lows = self.lows(precision, residual.len())?;
        let lows = lows.as_deref_mut().unwrap_or_default();
        for (epoch, span) in self.epochs.spans(residual.len()) {
            let parts = (&mut correction[..span.end], &mut *lows);
            let done = self.solve_epoch(precision, epoch, Some((residual, found)), parts)?;
            if done < span.end {
                correction[done..].fill(f64::NAN.into());
                break;
            }
        }
        Ok(())
    }

    fn divisor(&self, _: &[C]) -> Result<Terms<'_, C>, Error> {
        let mut f = scaled_copy(self.engine, &self.parts.first_row.hi, 0)?;
        self.engine.transform().ring().scale(&mut f, (-1.0).into());
        f[0] = self.parts.divisor;
        Ok(f)
    }

    fn magnitudes(&self, y: &[C], out: &mut [C]) -> Result<(), Error> {
        out.fill(C::default());
        // Past the first epoch, a term stands in for its own magnitudes, which are no smaller.
        if let Some((epoch, span)) = self.epochs.spans(y.len()).next() {
            let (recurrence, sums) = (self.recurrence(epoch, 0), &mut out[span.clone()]);
            for (row, weights) in recurrence.rows.into_iter().enumerate() {
                let factor = |k: usize| if row == 0 { 1.0 } else { k as f64 };
                patterns::add_magnitudes(
                    self.engine,
                    [weights.hi, &y[span.clone()]],
                    0,
                    factor,
                    sums,
                )?;
            }
            for (k, sum) in sums.iter_mut().enumerate() {
                let forcing = recurrence.scale.apply(recurrence.forcing.get(k).hi).magnitude();
                *sum =
                    (*sum + forcing.into()) * recurrence.leading(k).hi.to_complex().norm().recip();
            }
        }
        Ok(())
    }

    fn restore(&self, terms: &mut [C]) {
        if let (Some(_), [_, rest @ ..]) = (self.parts.logarithm, &mut *terms) {
            let divided = self.engine.transform().ring().div_by_index(rest, 1);
            divided.expect("floats divide by every index from 1 on");
        }
        for (epoch, span) in self.epochs.spans(terms.len()) {
            Scale::new(epoch.exponent).apply_to(&mut terms[span]);
        }
    }

    fn outside(&self) -> Outside<'_, C> {
        let Parts { forcing, forcing_exponent, first_error, logarithm, .. } = &self.parts;
        let is_quotient = first_error.is_none() && logarithm.is_none() && self.epochs.are_plain();
        let numerator = Some(&forcing.hi[..]).filter(|terms| is_quotient && terms.len() == 1);
        Outside {
            support: &self.support,
            numerator: numerator.map(|terms| Scale::new(*forcing_exponent).apply(terms[0])),
            is_quadratic: false,
            constant: *logarithm,
            relative: first_error.unwrap_or(0.0),
            exponent: self.epochs.last().exponent,
        }
    }
}
