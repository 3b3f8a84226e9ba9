//! Newton's iteration for a system y = F(y); see [`System`].
//!
//! A step computes only the new terms, by an identity that holds exactly, and leaves the old ones as
//! they are. So in balls the radii of the old terms do not grow.

use std::sync::Arc;

use super::causal::{self, Causal, Row};
use super::values::{Memory, Run, Value, count};
use crate::arithmetic::Arithmetic;
use crate::series::error::Error;
use crate::series::plan::{ENDLESS, Id, Operator, System};

impl<A: Arithmetic> Run<'_, A> {
    /// Fills in the solution's terms below `order`.
    pub(super) fn solve(&mut self, solve: Id, system: &System, order: i64) -> Result<(), Error> {
        let solution = self.iterate(solve, system, order);
        self.forget(solve, system);
        let solution = solution.map_err(|error| match error.kind() {
            kind if error.part().is_empty() && !error.is_interruption() => {
                self.program.steps[solve].source.error(kind.clone())
            }
            _ => error,
        })?;
        for (value, terms) in self.values.of_step[solve + 1..].iter_mut().zip(solution) {
            *value = Some(Value { low: 0, terms, order });
        }
        Ok(())
    }

    /// Drops the values that depend on the unknowns.
    fn forget(&mut self, solve: Id, system: &System) {
        for id in system.steps.clone().filter(|&id| self.program.steps[id].solver == Some(solve)) {
            self.values.of_step[id] = None;
        }
    }

    fn fill(&mut self, id: Id, low: i64, terms: Arc<A::Series>) {
        self.values.of_step[id] = Some(Value { low, terms, order: ENDLESS });
    }

    fn iterate(
        &mut self,
        solve: Id,
        system: &System,
        order: i64,
    ) -> Result<Vec<Arc<A::Series>>, Error> {
        let (equations, first) = (&system.equations, system.seed_terms);
        let mut known = order.min(first);
        let mut solution = equations
            .iter()
            .map(|each| self.read(each.seed, 0..known))
            .collect::<Result<Vec<_>, _>>()?;
        for len in system.lengths(order).collect::<Vec<_>>().into_iter().rev() {
            let (fresh, old, new) = (len - known, count(0..known)?, count(0..len)?);
            self.forget(solve, system);
            equations
                .iter()
                .zip(&solution)
                .for_each(|(each, terms)| self.fill(each.unknown, 0, terms.clone()));
            self.ensure(
                equations.iter().map(|each| (each.right_side, len)),
                Some(solve),
                Memory::Keep,
            )?;
            for each in equations {
                let residual = self.read(each.right_side, known..len)?;
                self.fill(each.residual, first, residual);
            }
            self.ensure(system.cut_reads(self.program, fresh), Some(solve), Memory::Keep)?;
            self.fill_cuts(system, known - first, fresh)?;
            self.ensure(
                equations.iter().map(|each| (each.correction, first + fresh)),
                Some(solve),
                Memory::Keep,
            )?;
            for (each, terms) in equations.iter().zip(&mut solution) {
                let correction = self.read(each.correction, first..first + fresh)?;
                let correction = self.kind.shift(&correction, old, new)?;
                *terms = self.kind.add(terms, &correction, new)?.into();
            }
            known = len;
        }
        Ok(solution)
    }

    /// Solves for `fresh` terms of the cuts, whose steps are held divided by x^`shift`.
    fn fill_cuts(&mut self, system: &System, shift: i64, fresh: i64) -> Result<(), crate::Error> {
        let (program, mut rows, mut forcing) = (self.program, Vec::new(), Vec::new());
        let low = |cut: usize| program.shape(system.cuts[cut].slot).low;
        for cut in &system.cuts {
            let first = cut.operand_low + shift;
            let operator = match cut.operator {
                Operator::Integral => {
                    let end = self.values.of_step[cut.step].as_ref().map_or(0, |value| value.order);
                    Causal::OverIndex { first: first + 1, end }
                }
                Operator::Derivative => Causal::TimesIndex(first),
                Operator::Substitution(inner) => {
                    Causal::Substitution { first, cofactor: self.read(inner, 1..fresh + 1)? }
                }
            };
            let mut terms_from = |id, start: i64| self.read(id, start..start + fresh);
            forcing.push(terms_from(cut.forcing, cut.operand_low)?);
            let coupling = |&(other, id): &(usize, Id)| {
                Ok((other, terms_from(id, cut.operand_low - low(other))?))
            };
            rows.push(Row {
                operator,
                couplings: cut
                    .couplings
                    .iter()
                    .map(coupling)
                    .collect::<Result<_, crate::Error>>()?,
            });
        }
        let solution = causal::solve(self.kind, self.interrupt, &rows, forcing, count(0..fresh)?)?;
        for (cut, terms) in solution.into_iter().enumerate() {
            self.fill(system.cuts[cut].slot, low(cut), terms.into());
        }
        Ok(())
    }
}
