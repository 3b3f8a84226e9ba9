//! Finds where a series starts when its leading terms may cancel.
//!
//! A term that is proved zero is never computed again: the step's shape then starts after it.

use super::builder::{Builder, Effort, Found};
use super::program::Id;
use super::shape::{Shape, moved};
use crate::series::error::{Error, ErrorKind, SEARCH_TERMS};

/// How many terms are looked at where the leading term is useful but not needed.
const GLANCE: i64 = 21;

impl Builder<'_> {
    /// Passes over zero terms, up to the leading term, the index `limit`, or the last known term.
    fn search(&mut self, id: Id, limit: i64, effort: Effort) -> Result<Shape, Error> {
        let mut width = 1;
        loop {
            let shape = self.shape(id);
            let end = limit.min(shape.known()).min(shape.end).min(moved(shape.low, width));
            if shape.is_leading || shape.low >= end {
                return Ok(shape);
            }
            let found = self.judge.scan(&self.program, id, shape.low..end, effort)?;
            let step = &mut self.program.steps[id];
            match found {
                Found::Zeros if end == shape.end => step.shape = Shape::ZERO,
                Found::Zeros => step.shape.low = end,
                Found::NonZero(index) => (step.shape.low, step.shape.is_leading) = (index, true),
                Found::Undecided { index, bits } => {
                    step.shape.low = index;
                    return Err(step.source.error(ErrorKind::Undecided { index, bits }));
                }
            }
            width = width.saturating_mul(4);
        }
    }

    /// The shape, after one short look for the leading term.
    ///
    /// An operand that starts later makes its product known further, and keeps the rounding errors of
    /// terms that cancel out of it.
    pub(crate) fn glance(&mut self, id: Id) -> Result<Shape, Error> {
        if !std::mem::replace(&mut self.is_searched[id], true) {
            let searched = self.search(id, moved(self.shape(id).low, GLANCE), Effort::Quick);
            searched.err().filter(Error::is_interruption).map_or(Ok(()), Err)?;
        }
        Ok(self.shape(id))
    }

    /// The index of the first non-zero term, if that is below `limit`.
    pub(crate) fn start_below(&mut self, id: Id, limit: i64) -> Result<Option<i64>, Error> {
        match self.search(id, limit, Effort::Thorough)? {
            Shape { low, .. } if low >= limit => Ok(None),
            Shape { low, is_leading: true, .. } => Ok(Some(low)),
            _ => Err(self.too_few_terms(id)),
        }
    }

    /// The index of the first non-zero term; `None` for the zero series.
    pub(crate) fn valuation(&mut self, id: Id) -> Result<Option<i64>, Error> {
        let order = moved(self.shape(id).low, SEARCH_TERMS as i64);
        match self.start_below(id, order)? {
            None if !self.shape(id).is_zero() => {
                Err(self.program.steps[id].source.error(ErrorKind::NoLeadingTerm { order }))
            }
            valuation => Ok(valuation),
        }
    }

    /// Whether one term is zero.
    pub(super) fn is_zero_at(&mut self, id: Id, index: i64) -> Result<bool, Error> {
        let shape = self.shape(id);
        if !(shape.low..shape.end).contains(&index) || index == shape.low && shape.is_leading {
            return Ok(index != shape.low);
        }
        if index >= shape.known() {
            return Err(self.too_few_terms(id));
        }
        match self.judge.scan(&self.program, id, index..index + 1, Effort::Thorough)? {
            Found::Undecided { index, bits } => {
                Err(self.program.steps[id].source.error(ErrorKind::Undecided { index, bits }))
            }
            found => Ok(found == Found::Zeros),
        }
    }

    fn too_few_terms(&self, id: Id) -> Error {
        let step = &self.program.steps[id];
        step.source.error(ErrorKind::TooFewTerms { order: step.shape.known(), terms: 0 })
    }
}
