//! Works out how many terms each step needs, and then computes each once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::Arc;

use super::values::{Memory, Run, saturating_count};
use crate::arithmetic::Arithmetic;
use crate::series::error::Error;
use crate::series::plan::{Id, Op};

/// A step, the index below which its terms are read, and the step that reads them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Need {
    id: Id,
    order: i64,
    reader: Id,
}

impl<A: Arithmetic> Run<'_, A> {
    /// The terms of a step at these indices.
    pub(crate) fn terms(
        &mut self,
        id: Id,
        indices: Range<i64>,
        memory: Memory,
    ) -> Result<A::Series, Error> {
        self.values.of_step.resize_with(self.program.steps.len(), || None);
        if let Err(error) = self.ensure([(id, indices.end)], None, memory) {
            // That a run is too long is found at once, and may not hold for the next.
            if !error.is_too_long() {
                let failure =
                    self.values.failures.entry(id).or_insert((indices.end, error.clone()));
                failure.0 = failure.0.min(indices.end);
            }
            return Err(error);
        }
        let terms = self.read(id, indices)?;
        if memory == Memory::Free {
            self.values.of_step[id] = None;
        }
        Ok(Arc::unwrap_or_clone(terms))
    }

    /// Computes each target's terms below its index, within the Newton iteration of `solver`, if any.
    pub(super) fn ensure(
        &mut self,
        targets: impl IntoIterator<Item = (Id, i64)>,
        solver: Option<Id>,
        memory: Memory,
    ) -> Result<(), Error> {
        let mut held = BinaryHeap::new();
        for Need { id, order, reader } in self.needs(targets, solver)?.into_iter().rev() {
            if self.interrupt.is_raised() {
                return Err(crate::Error::Interrupted.into());
            }
            self.compute(id, order)?;
            if memory == Memory::Free {
                held.push(Reverse((reader, id)));
                while let Some(&Reverse((_, unused))) =
                    held.peek().filter(|Reverse((reader, _))| *reader <= id)
                {
                    self.values.of_step[unused] = None;
                    held.pop();
                }
            }
        }
        Ok(())
    }

    /// The steps to compute, the last first, each with the most terms that are read and its last reader.
    fn needs(
        &self,
        targets: impl IntoIterator<Item = (Id, i64)>,
        solver: Option<Id>,
    ) -> Result<Vec<Need>, Error> {
        let target = |(id, order)| Need { id, order, reader: Id::MAX };
        let (mut waiting, mut needs) =
            (targets.into_iter().map(target).collect::<BinaryHeap<_>>(), Vec::new());
        while let Some(Need { id, order, mut reader }) = waiting.pop() {
            while let Some(other) = waiting.peek().filter(|other| other.id == id) {
                reader = reader.max(other.reader);
                waiting.pop();
            }
            let step = &self.program.steps[id];
            let order = order.min(step.shape.end);
            if order <= step.shape.low
                || self.values.of_step[id].as_ref().is_some_and(|value| value.order >= order)
            {
                continue;
            }
            if let Some((_, error)) = self
                .values
                .failures
                .get(&id)
                .filter(|failure| failure.0 <= order && step.solver.is_none())
            {
                return Err(error.clone());
            }
            let frame = self.program.frame(id, order);
            let (terms, limit) = (saturating_count(frame.low..order), self.most_terms);
            if terms > limit {
                return Err(step.source.error(crate::Error::TooLong { terms, limit }));
            }
            // An iteration computes its own steps. What they read from outside is computed once, before it.
            let later_solver = step.solver.filter(|&own| Some(own) != solver);
            if later_solver.is_none() {
                needs.push(Need { id, order, reader });
            }
            let need =
                |(operand, order)| Need { id: operand, order, reader: later_solver.unwrap_or(id) };
            match step.op {
                Op::Solve(system) => waiting.extend(
                    self.program.systems[system].reads(self.program, order).into_iter().map(need),
                ),
                _ => {
                    let reads = frame.reads.into_iter().flatten();
                    waiting.extend(
                        reads
                            .filter(|(_, indices)| !indices.is_empty())
                            .map(|(operand, indices)| need((operand, indices.end))),
                    );
                }
            }
        }
        Ok(needs)
    }
}
