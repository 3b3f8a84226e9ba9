//! Computes one step from its operands.

use std::sync::Arc;

use num_rational::Ratio;

use super::values::{Run, Value, count, saturating_count};
use crate::arithmetic::Arithmetic;
use crate::call::number::Terms;
use crate::series::error::Error;
use crate::series::plan::{Frame, Id, Op};

impl<A: Arithmetic> Run<'_, A> {
    /// Computes the terms of a step below `order`. Its operands have been computed.
    pub(super) fn compute(&mut self, id: Id, order: i64) -> Result<(), Error> {
        let step = &self.program.steps[id];
        match step.op {
            Op::Solve(system) => return self.solve(id, &self.program.systems[system], order),
            Op::Solution { .. } => return Ok(()),
            _ => {}
        }
        let frame = self.program.frame(id, order);
        let low = frame.low;
        let terms = self.operate(step.op, frame, order).map_err(|error| match error {
            crate::Error::Interrupted => error.into(),
            crate::Error::NonUnitIndex { index, divisor, modulus } => {
                let index = saturating_count(0..low + index as i64);
                step.source.error(crate::Error::NonUnitIndex { index, divisor, modulus })
            }
            _ => step.source.error(error.shifted(saturating_count(0..low))),
        })?;
        self.values.of_step[id] = Some(Value { low, terms, order });
        Ok(())
    }

    fn operate(
        &mut self,
        op: Op,
        Frame { low, reads }: Frame,
        order: i64,
    ) -> Result<Arc<A::Series>, crate::Error> {
        let (program, n) = (self.program, count(low..order)?);
        let mut operands = reads
            .into_iter()
            .flatten()
            .filter(|_| n > 0)
            .map(|(id, indices)| self.read(id, indices));
        let (f, g) = (operands.next().transpose()?, operands.next().transpose()?);
        let kind = &mut *self.kind;
        let number = |id: Id| match program.steps[id].op {
            Op::Number(index) => Some(&program.numbers[index]),
            _ => None,
        };
        let terms = match (op, f, g) {
            (Op::One, ..) => kind.import(Terms::Integers(&[1])),
            (Op::Number(index), ..) => kind.import(Terms::Numbers(&program.numbers[index..=index])),
            (Op::Input(index), ..) => {
                kind.share(&program.inputs[index], low as usize..order as usize)
            }
            (Op::Shift(..) | Op::Unknown { .. }, Some(f), _) => return Ok(f),
            (Op::Inflate(_, step), Some(f), _) => {
                kind.inflate(&f, saturating_count(0..step).min(n), n)
            }
            (Op::Reflect(_), Some(f), _) => kind.reverse(&f, n),
            (Op::Neg(_), Some(f), _) => kind.scale(&f, &(-1).into()),
            (Op::Add(..), Some(f), Some(g)) => kind.add(&f, &g, n),
            (Op::Sub(..), Some(f), Some(g)) => kind.sub(&f, &g, n),
            (Op::Mul(first, second), Some(f), Some(g)) => match (number(first), number(second)) {
                (Some(factor), _) => kind.scale(&g, factor),
                (_, Some(factor)) => kind.scale(&f, factor),
                _ => kind.mul(&f, &g, 0, n),
            },
            (Op::Div(one, _), _, Some(g)) if program.steps[one].op == Op::One => kind.inv(&g, n),
            (Op::Div(..), Some(f), Some(g)) => kind.div(&f, &g, n),
            (Op::Pow(_, power), Some(f), _) => match power.0 {
                exponent if exponent.fraction == Some(Ratio::new_raw(1, 2)) => kind.sqrt(&f, n),
                exponent if exponent.integer == Some(-1) => kind.inv(&f, n),
                exponent => kind.pow(&f, exponent, n),
            },
            (Op::Function(function, _), Some(f), _) => function.apply(kind, &f, n),
            (Op::Slope(function, ..), Some(f), Some(value)) => function.slope(kind, &f, &value, n),
            (Op::Compose(..), Some(f), Some(g)) => kind.compose(&f, &g, n),
            (Op::Revert(_), Some(f), _) => kind.revert(&f, n),
            (Op::Derivative(_), Some(f), _) => kind.times_index(&f, low + 1),
            (Op::Integral(_), Some(f), _) => kind.over_index(&f, low),
            // What is left has no terms below `order`.
            _ => return self.empty(),
        };
        terms.map(Arc::new)
    }
}
