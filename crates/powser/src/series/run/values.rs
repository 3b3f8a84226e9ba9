//! The terms that have been computed.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use transform::Interrupt;

use crate::arithmetic::Arithmetic;
use crate::call::number::Terms;
use crate::runtime::limits::check_len;
use crate::series::error::Error;
use crate::series::plan::{Id, Program};

/// x^`low` times `terms`, which is right below the index `order`.
pub(super) struct Value<S> {
    pub low: i64,
    pub terms: Arc<S>,
    pub order: i64,
}

/// What one kind of coefficient has computed of a program, which may grow meanwhile.
pub(crate) struct Values<S> {
    pub(super) of_step: Vec<Option<Value<S>>>,
    /// The least order at which a step has failed, so that the work before it is not done again.
    pub(super) failures: HashMap<Id, (i64, Error)>,
}

impl<S> Default for Values<S> {
    fn default() -> Self {
        Self { of_step: Vec::new(), failures: HashMap::new() }
    }
}

/// What becomes of a value after its last use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Memory {
    Keep,
    Free,
}

/// A program at work in one kind.
pub(crate) struct Run<'a, A: Arithmetic> {
    pub program: &'a Program,
    pub kind: &'a mut A,
    pub values: &'a mut Values<A::Series>,
    pub interrupt: &'a Interrupt,
    /// A step that would compute more terms fails at once, as too long.
    pub most_terms: usize,
}

/// The number of terms at these indices, if a series can have so many.
pub(super) fn count(indices: Range<i64>) -> Result<usize, crate::Error> {
    let count = saturating_count(indices);
    check_len(count).map(|()| count)
}

pub(super) fn saturating_count(indices: Range<i64>) -> usize {
    indices.end.saturating_sub(indices.start).max(0).try_into().unwrap_or(usize::MAX)
}

impl<A: Arithmetic> Run<'_, A> {
    pub(super) fn empty(&mut self) -> Result<Arc<A::Series>, crate::Error> {
        self.kind.import(Terms::Integers(&[])).map(Arc::new)
    }

    /// The terms of a step at these indices, as a series that starts with the first of them.
    ///
    /// The step has been computed that far. Terms before its shape's start are exactly zero here.
    pub(super) fn read(
        &mut self,
        id: Id,
        indices: Range<i64>,
    ) -> Result<Arc<A::Series>, crate::Error> {
        let shape = self.program.shape(id);
        let (start, end) = (indices.start.max(shape.low), indices.end.min(shape.end));
        if start >= end {
            return self.empty();
        }
        let value = self.values.of_step[id].as_ref().expect("a step is computed before it is read");
        let (start, len) = (start.max(value.low), self.kind.len(&value.terms));
        let held = [start, end].map(|index| saturating_count(value.low..index).min(len));
        let terms = match held {
            [from, to] if from >= to => return self.empty(),
            [0, to] if to == len => value.terms.clone(),
            [from, to] => self.kind.slice(&value.terms, from..to)?.into(),
        };
        match count(indices.start..start)? {
            0 => Ok(terms),
            zeros => self.kind.shift(&terms, zeros, zeros + held[1] - held[0]).map(Arc::new),
        }
    }
}
