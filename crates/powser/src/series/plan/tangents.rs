//! The steps of a Newton iteration for y = F(y): F' by the chain rule, and the linear equation's solution.
//!
//! A small change in a step is a sum of series times the changes in some *variables*. Those are the
//! unknowns and the *cuts*: the integrals, derivatives and substitutions, which are not products.
//! Elimination removes the unknowns, and leaves a linear system in the cuts alone.

use std::collections::{BTreeMap, HashMap};

use num_rational::BigRational;

use super::builder::Builder;
use super::program::{Cut, Equation, Id, Op, Operator, Power, System};
use super::shape::{ENDLESS, Shape};
use crate::Exponent;
use crate::call::number::{Number, Real};
use crate::series::error::{Error, ErrorKind};
use crate::series::formula::Series;
use crate::series::walk::post_order;

/// The series that multiplies each variable. The unknowns are numbered first, and then the cuts.
type Row = BTreeMap<usize, Id>;

/// The variable that is always 1, whose factor comes from the residuals.
const FORCING: usize = usize::MAX;

/// Where the iteration starts.
pub(super) struct Start {
    pub unknowns: Vec<Id>,
    pub right_sides: Vec<Id>,
    /// For each unknown, whether its first terms are neither forced nor zero.
    pub has_moved: Vec<bool>,
    pub terms: i64,
    pub loss: i64,
    pub first_step: Id,
}

impl Builder<'_> {
    /// Adds the iteration, and gives the steps of its solution.
    pub(super) fn newton(&mut self, start: &Start, sources: &[Series]) -> Result<Vec<Id>, Error> {
        let count = start.unknowns.len();
        let (mut rows, mut cuts) = self.linearize(start)?;
        let residuals =
            (0..count).map(|_| self.slot(start.terms)).collect::<Result<Vec<_>, _>>()?;
        rows.iter_mut()
            .zip(&residuals)
            .for_each(|(row, &residual)| _ = row.insert(FORCING, residual));
        self.eliminate(&mut rows, &start.has_moved, sources)
            .map_err(|error| self.unless_well_founded(error))?;
        let mut values: Vec<_> =
            residuals.iter().copied().chain(cuts.iter().map(|cut| cut.slot)).collect();
        for index in (0..count).rev() {
            values[index] =
                rows[index].iter().try_fold(self.zero()?, |sum, (&variable, &factor)| {
                    let term = if variable == FORCING {
                        factor
                    } else {
                        self.mul(factor, values[variable])?
                    };
                    self.add(sum, term)
                })?;
        }
        for (cut, mut row) in cuts.iter_mut().zip(rows.split_off(count)) {
            cut.forcing = row.remove(&FORCING).unwrap_or(cut.forcing);
            cut.couplings =
                row.into_iter().map(|(variable, factor)| (variable - count, factor)).collect();
        }
        let cuts = self.in_causal_order(cuts).map_err(|error| self.unless_well_founded(error))?;
        let equation = |index: usize| {
            let unknown = start.unknowns[index];
            let seed = self.op(unknown).operands().next().unwrap_or(unknown);
            let (right_side, residual) = (start.right_sides[index], residuals[index]);
            Equation { seed, unknown, right_side, residual, correction: values[index] }
        };
        let (equations, steps) =
            ((0..count).map(equation).collect(), start.first_step..self.program.steps.len());
        self.finish(
            System { equations, cuts, seed_terms: start.terms, loss: start.loss, steps },
            start,
        )
    }

    fn finish(&mut self, system: System, start: &Start) -> Result<Vec<Id>, Error> {
        let solve =
            self.append(Op::Solve(self.program.systems.len()), Shape::exact(0, false, ENDLESS))?;
        let steps = &mut self.program.steps;
        for id in system.steps.clone() {
            // The shape of y(0) is not open, as all its terms are settled. Yet it reads y.
            let reads_unknown =
                steps[id].op.operands().any(|operand| steps[operand].solver == Some(solve));
            if steps[id].shape.is_open() || reads_unknown {
                steps[id].solver = Some(solve);
            }
        }
        self.program.systems.push(system);
        let given =
            start.right_sides.iter().map(|&id| self.shape(id).given).min().unwrap_or(ENDLESS);
        let solution = |(index, &unknown)| {
            let Shape { low, is_leading, .. } = self.shape(unknown);
            let shape =
                Shape { given, ..Shape::exact(low.min(given), is_leading && low < given, ENDLESS) };
            self.append(Op::Solution { solve, index }, shape)
        };
        start.unknowns.iter().enumerate().map(solution).collect()
    }

    /// If the first terms do not tell whether a term depends on itself, it may.
    fn unless_well_founded(&self, error: Error) -> Error {
        match error.kind() {
            ErrorKind::TooFewTerms { .. } => self.error(ErrorKind::NotWellFounded),
            _ => error,
        }
    }

    /// The changes in the right sides, and then those in the operands of the cuts.
    fn linearize(&mut self, start: &Start) -> Result<(Vec<Row>, Vec<Cut>), Error> {
        let open_operands = |id| {
            let is_unknown = matches!(self.op(id), Op::Unknown { .. });
            let operands =
                self.op(id).operands().filter(|&f| !is_unknown && self.shape(f).is_open());
            operands.collect::<Vec<_>>()
        };
        let steps = post_order(start.right_sides.iter().copied(), open_operands);
        let (mut changes, mut operands, mut cuts) =
            (HashMap::<Id, Row>::new(), Vec::new(), Vec::new());
        for id in steps {
            let mut change = Row::new();
            if let Op::Unknown { index, .. } = self.op(id) {
                change.insert(index, self.one()?);
            } else if let Some((operator, operand, factor)) = self.cut(id)? {
                let operand_low = self.shape(operand).settled;
                let slot = self.slot(match operator {
                    Operator::Integral => operand_low + 1,
                    Operator::Derivative => operand_low - 1,
                    Operator::Substitution(_) => operand_low,
                })?;
                change.insert(start.unknowns.len() + cuts.len(), factor);
                cuts.push(Cut {
                    operator,
                    step: id,
                    slot,
                    operand_low,
                    forcing: self.zero()?,
                    couplings: Vec::new(),
                });
                operands.push(changes[&operand].clone());
            }
            for (place, operand) in self.op(id).operands().enumerate() {
                if let Some(row) = changes.get(&operand).filter(|row| !row.is_empty())
                    && let Some(factor) = self.partial_derivative(id, place)?
                {
                    self.add_multiple(&mut change, factor, row)?;
                }
            }
            changes.insert(id, change);
        }
        let rows = start.right_sides.iter().map(|id| changes[id].clone());
        Ok((rows.chain(operands).collect(), cuts))
    }

    /// The operator that a step applies to a change in an operand, that operand, and a factor of the result.
    fn cut(&mut self, id: Id) -> Result<Option<(Operator, Id, Id)>, Error> {
        let (operator, f) = match self.op(id) {
            Op::Integral(f) => (Operator::Integral, f),
            Op::Derivative(f) => (Operator::Derivative, f),
            // If g starts with x^2 or later, f(g) is already right to the new length.
            Op::Compose(f, g) if self.shape(g).low == 1 => (Operator::Substitution(g), f),
            Op::Revert(f) => (Operator::Substitution(id), f),
            _ => return Ok(None),
        };
        if !self.shape(f).is_open() {
            return Ok(None);
        }
        let factor = match self.op(id) {
            Op::Revert(_) => self.derivative(id).and_then(|slope| self.neg(slope))?,
            _ => self.one()?,
        };
        Ok(Some((operator, f, factor)))
    }

    /// The series by which a step multiplies a change in its first or second operand.
    fn partial_derivative(&mut self, id: Id, place: usize) -> Result<Option<Id>, Error> {
        let one = self.one()?;
        let factor = match (self.op(id), place) {
            (Op::Add(..), _) | (Op::Sub(..), 0) => one,
            (Op::Neg(_) | Op::Sub(..), _) => self.number((-1).into())?,
            (Op::Shift(_, by), _) => self.shift(one, by)?,
            (Op::Mul(_, other), 0) | (Op::Mul(other, _), _) => other,
            (Op::Div(_, g), 0) => self.div(one, g)?,
            (Op::Div(_, g), _) => self.div(id, g).and_then(|quotient| self.neg(quotient))?,
            (Op::Pow(f, Power(exponent)), _) => {
                let lower = match exponent.natural() {
                    Some(natural) => self.pow(f, (natural - 1).into())?,
                    None => self.div(id, f)?,
                };
                self.number(exact(exponent)).and_then(|exponent| self.mul(exponent, lower))?
            }
            (Op::Function(function, f), _) => {
                self.push(Op::Slope(function, f, id), self.shape(f).function(0, false))?
            }
            (Op::Compose(f, g), 1) => {
                self.derivative(f).and_then(|slope| self.compose(slope, g))?
            }
            _ => return Ok(None),
        };
        Ok(Some(factor))
    }

    fn add_multiple(&mut self, sum: &mut Row, factor: Id, row: &Row) -> Result<(), Error> {
        for (&variable, &entry) in row {
            let term = self.mul(factor, entry)?;
            let total = sum.get(&variable).map_or(Ok(term), |&before| self.add(before, term))?;
            sum.insert(variable, total);
        }
        Ok(())
    }

    /// Gaussian elimination. The row of each unknown is left with later variables only.
    fn eliminate(
        &mut self,
        rows: &mut [Row],
        has_moved: &[bool],
        sources: &[Series],
    ) -> Result<(), Error> {
        for (index, &has_moved) in has_moved.iter().enumerate() {
            self.source = sources[index].clone();
            let (done, later) = rows.split_at_mut(index + 1);
            let row = &mut done[index];
            if let Some(own) = row.remove(&index) {
                // Where term k depends on itself, as in y = x + y/2, it is still fixed if the pivot has a
                // constant term. But a start that was found by iteration is then one among several.
                let (one, is_ambiguous) = (self.one()?, has_moved && !self.is_zero_at(own, 0)?);
                let pivot = self.sub(one, own)?;
                if is_ambiguous || self.start_below(pivot, 1)? != Some(0) {
                    return Err(self.error(ErrorKind::NotWellFounded));
                }
                let reciprocal = (row.len() > 1).then(|| self.div(one, pivot)).transpose()?;
                for entry in row.values_mut() {
                    *entry = match reciprocal {
                        Some(reciprocal) => self.mul(*entry, reciprocal)?,
                        None => self.div(*entry, pivot)?,
                    };
                }
            }
            for other in later {
                if let Some(factor) = other.remove(&index) {
                    self.add_multiple(other, factor, row)?;
                }
            }
        }
        Ok(())
    }

    /// Sorts the cuts so that term k of each needs term k only of earlier ones.
    fn in_causal_order(&mut self, cuts: Vec<Cut>) -> Result<Vec<Cut>, Error> {
        let mut needs = vec![Vec::new(); cuts.len()];
        for (cut, needs) in cuts.iter().zip(&mut needs) {
            for &(other, coupling) in &cut.couplings {
                let same_term = cut.operand_low - self.shape(cuts[other].slot).low;
                needs.extend(self.start_below(coupling, same_term + 1)?.map(|_| other));
            }
        }
        let mut places = vec![0; cuts.len()];
        for (place, cut) in
            post_order(0..cuts.len(), |cut| needs[cut].clone()).into_iter().enumerate()
        {
            places[cut] = place;
        }
        if needs
            .iter()
            .zip(&places)
            .any(|(needs, &own)| needs.iter().any(|&other| places[other] >= own))
        {
            return Err(self.error(ErrorKind::NotWellFounded));
        }
        let mut placed: Vec<_> = places.iter().zip(cuts).collect();
        placed.sort_by_key(|&(&place, _)| place);
        let renumbered = |(_, mut cut): (_, Cut)| {
            cut.couplings.iter_mut().for_each(|(other, _)| *other = places[*other]);
            cut
        };
        Ok(placed.into_iter().map(renumbered).collect())
    }
}

/// The value of a real exponent.
fn exact(exponent: Exponent) -> Number {
    match (exponent.integer, exponent.fraction) {
        (Some(whole), _) => num_bigint::BigInt::from(whole).into(),
        (_, Some(ratio)) => {
            BigRational::new_raw((*ratio.numer()).into(), (*ratio.denom()).into()).into()
        }
        (None, None) => Real::from_f64(exponent.value.re).unwrap_or_default().into(),
    }
}
