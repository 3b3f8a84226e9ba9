//! Adds steps to a program, each only once.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use transform::Interrupt;

use super::program::{Id, Op, Program, Step};
use super::shape::{ENDLESS, MAX_INDEX, Shape};
use crate::Exponent;
use crate::call::number::Number;
use crate::runtime::limits::check_memory;
use crate::series::error::{Error, ErrorKind};
use crate::series::formula::{Input, Series};

/// A generous count of the bytes that a step takes, with its places in the tables.
const STEP_BYTES: usize = 1024;

/// Tells which terms of a step are truly zero.
pub(crate) trait Judge {
    /// The first term at these indices that is not known to be zero.
    fn scan(
        &mut self,
        program: &Program,
        id: Id,
        indices: Range<i64>,
        effort: Effort,
    ) -> Result<Found, Error>;

    /// The leading term of a step and its rational power, if the kind that is asked for might take
    /// another root than that one, as residues may.
    fn rational_root(
        &mut self,
        program: &Program,
        id: Id,
        exponent: Exponent,
    ) -> Option<[Number; 2]>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// The answer would help.
    Quick,
    /// The answer is needed.
    Thorough,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    Zeros,
    NonZero(i64),
    /// This term cannot be told from zero at so many bits.
    Undecided {
        index: i64,
        bits: usize,
    },
}

pub(crate) struct Builder<'a> {
    pub program: Program,
    /// The part of the formula that new steps belong to.
    pub(super) source: Series,
    pub(super) judge: &'a mut dyn Judge,
    /// For each step, whether its leading term has been looked for.
    pub(super) is_searched: Vec<bool>,
    interrupt: &'a Interrupt,
    steps: HashMap<Op, Id>,
    numbers: HashMap<Written, usize>,
}

/// A number, equal to those that are written alike.
#[derive(PartialEq)]
struct Written(Number);

impl Eq for Written {}

impl Hash for Written {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for part in [&self.0.re, &self.0.im].into_iter().filter(|part| !part.is_zero()) {
            (&part.numerator, &part.denominator, part.twos, part.tens).hash(state);
        }
    }
}

impl<'a> Builder<'a> {
    pub(crate) fn new(whole: &Series, judge: &'a mut dyn Judge, interrupt: &'a Interrupt) -> Self {
        Self {
            program: Program::default(),
            source: whole.clone(),
            judge,
            is_searched: Vec::new(),
            interrupt,
            steps: HashMap::new(),
            numbers: HashMap::new(),
        }
    }

    pub(super) fn shape(&self, id: Id) -> Shape {
        self.program.shape(id)
    }

    pub(super) fn op(&self, id: Id) -> Op {
        self.program.steps[id].op
    }

    /// An error in the part of the formula that is being added.
    pub(super) fn error(&self, kind: impl Into<ErrorKind>) -> Error {
        self.source.error(kind)
    }

    /// The step for `op`, which is new only if there is none yet.
    pub(super) fn push(&mut self, op: Op, shape: Shape) -> Result<Id, Error> {
        let (op, shape) = match shape {
            Shape { low, end, .. } if low >= end && end < ENDLESS => (Op::Zero, Shape::ZERO),
            Shape { low, .. } if low.abs() > MAX_INDEX => {
                return Err(self.error(ErrorKind::IndexTooLarge));
            }
            _ => (op, shape),
        };
        let new = self.program.steps.len();
        let id = *self.steps.entry(op).or_insert(new);
        if id == new {
            self.append(op, shape)?;
        }
        Ok(id)
    }

    /// A step that is never taken for another.
    pub(super) fn append(&mut self, op: Op, shape: Shape) -> Result<Id, Error> {
        check_memory(STEP_BYTES)?;
        if self.interrupt.is_raised() {
            return Err(crate::Error::Interrupted.into());
        }
        self.program.steps.push(Step { op, shape, source: self.source.clone(), solver: None });
        self.is_searched.push(false);
        Ok(self.program.steps.len() - 1)
    }

    pub(super) fn zero(&mut self) -> Result<Id, Error> {
        self.push(Op::Zero, Shape::ZERO)
    }

    pub(super) fn one(&mut self) -> Result<Id, Error> {
        self.push(Op::One, Shape::CONSTANT)
    }

    pub(super) fn number(&mut self, number: Number) -> Result<Id, Error> {
        if number.is_zero() {
            return self.zero();
        }
        if number == 1.into() {
            return self.one();
        }
        let numbers = &mut self.program.numbers;
        let index = *self.numbers.entry(Written(number)).or_insert_with_key(|Written(number)| {
            numbers.push(number.clone());
            numbers.len() - 1
        });
        self.push(Op::Number(index), Shape::CONSTANT)
    }

    pub(super) fn input(&mut self, input: &Input) -> Result<Id, Error> {
        self.source.check()?;
        self.program.inputs.push(input.terms.clone());
        let shape = Shape::exact(input.span.start as i64, true, input.span.end as i64);
        self.push(Op::Input(self.program.inputs.len() - 1), shape)
    }

    pub(super) fn big_o(&mut self, order: i64) -> Result<Id, Error> {
        let order = order.clamp(-ENDLESS, ENDLESS);
        self.push(Op::BigO(order), Shape { given: order, ..Shape::exact(order, false, ENDLESS) })
    }

    /// A series that starts at `low` or later, and whose terms a Newton iteration gives.
    pub(super) fn slot(&mut self, low: i64) -> Result<Id, Error> {
        self.append(Op::Slot(self.program.steps.len()), Shape::unsettled(low))
    }
}
