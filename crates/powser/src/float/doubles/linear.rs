//! Quotients, logarithms, exponentials and powers as linear recurrences, over all their epochs.

use std::ops::Range;

use transform::{Ring, Transform};

use super::epochs::{Epoch, Epochs, LARGE};
use super::parts::Parts;
use super::patterns;
use super::recurrence::Recurrence;
use crate::call::coefficient::AnyEngine;
use crate::float::number::{
    Norms, Scalar, Scale, Series, Terms, exponent_of, norms, over_indices, scaled_copy, two_to,
};
use crate::float::stop::{Step, vouch};
use crate::float::sums::Precision;
use crate::ops::{Equation, significant};

/// The prefix noise allowed in a residual. Flat blocks do 2^8 times better or more, and steep ones
/// would have to be cut much smaller for that.
pub(super) const RESIDUAL_NOISE: f64 = two_to(-51);

/// The terms are held in units of the system's own, until they are [restored](Self::restore).
pub(super) struct Linear<'e, C: Scalar> {
    engine: &'e AnyEngine<C>,
    parts: Parts<'e, C>,
    len: usize,
    /// Which terms can be other than zero; empty if all can.
    support: Vec<u8>,
    epochs: Epochs,
}

impl<'e, C: Scalar> Linear<'e, C> {
    /// For `len` terms, given the low parts of the numerator and of f if they have any.
    pub(super) fn new(
        engine: &'e AnyEngine<C>,
        equation: Equation<'_, C>,
        lows: [&[C]; 2],
        len: usize,
    ) -> Step<Self> {
        let parts = Parts::new(engine, equation, lows, len)?;
        let Parts { forcing, first_row, second_row, .. } = &parts;
        let is_finite = |series: &Series<'_, C>| norms::largest(&series.hi).is_finite();
        vouch([first_row, forcing].into_iter().chain(second_row).all(is_finite))?;
        let leading = forcing.hi.iter().find(|&&term| term != C::default());
        let epochs = Epochs::new(
            leading.map_or(0, |term| exponent_of(term.magnitude()) + parts.forcing_exponent),
        );
        Ok(Self { engine, parts, len, support: Vec::new(), epochs })
    }

    /// The same, with the terms that no chain of weights reaches held at exactly zero.
    pub(super) fn with_support(self) -> Step<Self> {
        let weights = &self.parts.second_row.as_ref().unwrap_or(&self.parts.first_row).hi;
        let forcing = &self.parts.forcing.hi;
        let support = patterns::of_recurrence(self.engine, weights, forcing, self.len)?;
        Ok(Self { support, ..self })
    }

    /// The recurrence for the terms from `offset` on, in the units of `epoch`.
    fn recurrence(&self, epoch: Epoch, offset: usize) -> Recurrence<'_, C> {
        let parts = &self.parts;
        let second = parts.second_row.as_ref().map(Series::view).unwrap_or_default();
        Recurrence {
            engine: self.engine,
            rows: [parts.first_row.view(), second],
            divisor: parts.divisor,
            differential: self.is_differential(),
            forcing: parts.forcing.view().slice(offset..self.len),
            scale: Scale::new(parts.forcing_exponent - epoch.exponent),
            support: self.support.get(offset..).unwrap_or_default(),
            first_index: offset,
        }
    }

    fn history(&self, epoch: Epoch, terms: &[C]) -> Step<(Option<Terms<'e, C>>, usize)> {
        Ok(self.epochs.history(self.engine, epoch, self.parts.first_row.hi.len(), terms)?)
    }

    /// Solves `epoch` to the end of `terms`, and returns how far it got before a term grew large.
    /// Given a residual, it solves for that, and adds the noise of its sums to the second slice.
    fn solve_epoch(
        &self,
        precision: Precision,
        epoch: Epoch,
        residual: Option<(&[C], &mut [C])>,
        terms: &mut [C],
    ) -> Step<usize> {
        let (mut copy, offset) = self.history(epoch, terms)?;
        let (mut recurrence, from) = (self.recurrence(epoch, offset), epoch.start - offset);
        let (mut limit, mut noise): (_, &mut [C]) = (LARGE, &mut []);
        if let Some((residual, errors)) = residual {
            let forcing = significant(&residual[offset..], terms.len() - offset);
            (recurrence.forcing, recurrence.scale) = (forcing.into(), Scale::new(0));
            (limit, noise) = (f64::MAX, &mut errors[offset..]);
        }
        let own = copy.as_deref_mut().unwrap_or(&mut *terms);
        let done = recurrence.solve(precision, own, from, limit, noise)?;
        if let Some(copy) = copy {
            terms[offset + from..offset + done].copy_from_slice(&copy[from..done]);
        }
        Ok(offset + done)
    }

    /// Fills y in order of index. It hands over if a term overflows.
    pub(super) fn solve(&mut self, precision: Precision, y: &mut [C]) -> Step<()> {
        loop {
            let end = self.epochs.planned_end().min(y.len());
            let done = self.solve_epoch(precision, self.epochs.last(), None, &mut y[..end])?;
            if done == y.len() {
                return Ok(());
            }
            vouch(self.epochs.start_after(&y[..done], done < end))?;
        }
    }

    /// Brings another algorithm's solution to the system's units.
    pub(super) fn adopt(&self, y: &mut [C]) {
        if self.parts.logarithm.is_some() {
            self.engine.transform().ring().mul_by_index(y, 0);
        }
        Scale::new(-self.epochs.last().exponent).apply_to(y);
    }

    /// Writes what is left of each equation, and a bound on the rounding in that.
    pub(super) fn residual(
        &self,
        precision: Precision,
        y: &[C],
        residual: &mut [C],
        errors: &mut [C],
    ) -> Step<()> {
        for (epoch, span) in self.spans(y.len()) {
            let (copy, offset) = self.history(epoch, &y[..span.end])?;
            let (terms, from) = (copy.as_deref().unwrap_or(&y[..span.end]), span.start - offset);
            let out = [&mut residual[span.clone()], &mut errors[span]];
            self.recurrence(epoch, offset).residual(precision, terms, from, out)?;
        }
        Ok(())
    }

    /// Solves the equations for `residual`, and adds the noise of its transforms to their `errors`.
    pub(super) fn correct(
        &self,
        precision: Precision,
        residual: &[C],
        correction: &mut [C],
        errors: &mut [C],
    ) -> Step<()> {
        for (epoch, span) in self.spans(residual.len()) {
            let terms = &mut correction[..span.end];
            vouch(
                self.solve_epoch(precision, epoch, Some((residual, errors)), terms)? == span.end,
            )?;
        }
        Ok(())
    }

    /// Brings a solution and its `errors`, which may be left out, to the result's units.
    pub(super) fn restore(&self, y: &mut [C], errors: &mut [C]) {
        for terms in [&mut *y, &mut *errors] {
            if self.parts.logarithm.is_some() {
                over_indices(terms);
            }
            for (epoch, span) in self.spans(terms.len()) {
                Scale::new(epoch.exponent).apply_to(&mut terms[span]);
            }
        }
        if let Some(constant) = self.parts.logarithm {
            y[0] = constant;
            errors.iter_mut().take(1).for_each(|error| *error = C::default());
        }
    }

    /// Each epoch that has any of the first `len` terms, with their indices.
    pub(super) fn spans(&self, len: usize) -> impl Iterator<Item = (Epoch, Range<usize>)> {
        self.epochs.spans(len)
    }

    /// Where the equations become 0 = 0, because the solution y has underflowed.
    pub(super) fn live_len(&self, y: &[C]) -> usize {
        let live = significant(y, y.len()).len() + self.parts.first_row.hi.len();
        live.max(self.parts.forcing.hi.len()).min(y.len())
    }

    /// Whether term `k` can be other than zero.
    #[inline]
    pub(super) fn reaches(&self, k: usize) -> bool {
        self.support.get(k) != Some(&0)
    }

    /// A lower bound on the weight of y_k in equation `k`. The divisor is from 1 to 2.
    #[inline]
    pub(super) fn leading(&self, k: usize) -> f64 {
        if self.is_differential() { k.max(1) as f64 } else { 1.0 }
    }

    pub(super) fn is_differential(&self) -> bool {
        self.parts.first_error.is_some()
    }

    /// The relative error of the constant term, which the equations take as given.
    pub(super) fn first_error(&self) -> f64 {
        self.parts.first_error.unwrap_or(0.0)
    }

    /// The a in f y = a, if that is the equation and a is a constant with no low part.
    pub(super) fn constant_numerator(&self) -> Option<C> {
        let Parts { forcing, forcing_exponent, logarithm, .. } = &self.parts;
        let is_quotient = !self.is_differential() && logarithm.is_none() && forcing.hi.len() == 1;
        let scale = Scale::new(forcing_exponent - self.epochs.last().exponent);
        is_quotient.then(|| scale.apply(forcing.hi[0]))
    }

    /// f in the system's units, or 1 for an exponential.
    pub(super) fn divisor(&self) -> Step<Terms<'e, C>> {
        let Parts { first_row, second_row, divisor, .. } = &self.parts;
        let mut f = match second_row {
            Some(row) => scaled_copy(self.engine, &row.hi, 0)?,
            None if self.is_differential() => self.engine.temporary(1)?,
            None => {
                let mut f = scaled_copy(self.engine, &first_row.hi, 0)?;
                self.engine.transform().ring().scale(&mut f, (-1.0).into());
                f
            }
        };
        f[0] = *divisor;
        Ok(f)
    }

    /// A bound on the magnitudes in any one equation.
    pub(super) fn largest_magnitudes(&self, y: &[C]) -> f64 {
        let norm = |row: &Series<'_, C>| Norms::of(&row.hi).l1;
        let by_index = 2.0 + self.parts.second_row.as_ref().map_or(0.0, norm);
        2.0 * (norm(&self.parts.first_row) + self.leading(y.len()) * by_index) * norms::largest(y)
    }
}
