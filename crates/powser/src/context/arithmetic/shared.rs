//! Terms that several series read.

use std::ops::{Deref, Range};
use std::sync::Arc;

use crate::{Coefficient, Error, zeros};

/// A stretch of a vector. Cloning it, or taking a part, copies no terms.
#[derive(Clone)]
pub(crate) struct Shared<C> {
    whole: Arc<Vec<C>>,
    range: Range<usize>,
}

impl<C: Coefficient> Shared<C> {
    pub(super) fn new(whole: Arc<Vec<C>>, range: Range<usize>) -> Self {
        Self { whole, range }
    }

    /// The terms in `range`, as far as there are any.
    pub(super) fn part(&self, range: Range<usize>) -> Self {
        let [start, end] = [range.start, range.end].map(|k| self.range.start + k.min(self.len()));
        Self::new(self.whole.clone(), start..end.max(start))
    }

    /// The terms, and zeros up to `len`.
    pub(crate) fn into_vec(mut self, len: usize) -> Result<Vec<C>, Error> {
        if self.range == (0..len)
            && let Some(whole) = Arc::get_mut(&mut self.whole)
        {
            whole.truncate(len);
            return Ok(std::mem::take(whole));
        }
        let (mut terms, held) = (zeros(len)?, self.len().min(len));
        terms[..held].copy_from_slice(&self[..held]);
        Ok(terms)
    }
}

impl<C> From<Vec<C>> for Shared<C> {
    fn from(terms: Vec<C>) -> Self {
        Self { range: 0..terms.len(), whole: Arc::new(terms) }
    }
}

impl<C> Deref for Shared<C> {
    type Target = [C];

    fn deref(&self) -> &[C] {
        &self.whole[self.range.clone()]
    }
}
