//! A formula as a list of steps, each after those that it reads.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use super::shape::{Shape, moved};
use crate::Exponent;
use crate::arithmetic::Stored;
use crate::call::number::Number;
use crate::ops::derived::Derived;
use crate::series::formula::Series;

/// The place of a step in its program.
pub(crate) type Id = usize;

#[derive(Default)]
pub(crate) struct Program {
    pub steps: Vec<Step>,
    pub numbers: Vec<Number>,
    pub inputs: Vec<Stored>,
    pub systems: Vec<System>,
}

pub(crate) struct Step {
    pub op: Op,
    pub shape: Shape,
    /// The part of the formula that its errors name.
    pub source: Series,
    /// The `Solve` step whose Newton iteration computes this one again at each length.
    pub solver: Option<Id>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Zero,
    One,
    Number(usize),
    Input(usize),
    /// O(x^m). Its terms are taken as zero, and the shapes say what follows from that.
    BigO(i64),
    /// x^k f.
    Shift(Id, i64),
    /// f(x^k).
    Inflate(Id, i64),
    /// f(1/x).
    Reflect(Id),
    Neg(Id),
    Add(Id, Id),
    Sub(Id, Id),
    Mul(Id, Id),
    Div(Id, Id),
    Pow(Id, Power),
    Function(Derived, Id),
    /// The function's derivative, from its argument and its value.
    Slope(Derived, Id, Id),
    Compose(Id, Id),
    Revert(Id),
    Derivative(Id),
    Integral(Id),
    /// Unknown number `index`, of which only the first `terms` terms are known: those of `seed`.
    Unknown {
        index: usize,
        seed: Id,
        terms: i64,
    },
    /// A series that the Newton iteration fills in. The number is its own step's.
    Slot(Id),
    /// Solves a system, and fills in the `Solution` steps that follow it.
    Solve(usize),
    Solution {
        solve: Id,
        index: usize,
    },
}

/// An exponent, which is never NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Power(pub Exponent);

impl Eq for Power {}

impl Hash for Power {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.value.re.to_bits().hash(state);
    }
}

/// Equations y = F(y), with the steps of a Newton iteration.
///
/// From k terms of y it finds the terms up to 2k - `loss`. The correction d solves the linear equation
/// d = r + F'(y) d, where the residual r is F(y) from index k on. All three are held divided by
/// x^(k - `seed_terms`), so that their steps have the same shapes at every length.
pub(crate) struct System {
    pub equations: Vec<Equation>,
    /// In an order in which term k of each needs term k only of earlier ones.
    pub cuts: Vec<Cut>,
    /// How many terms the seeds give.
    pub seed_terms: i64,
    pub loss: i64,
    /// The steps that depend on the unknowns are among these.
    pub steps: Range<Id>,
}

pub(crate) struct Equation {
    pub seed: Id,
    pub unknown: Id,
    pub right_side: Id,
    /// A slot.
    pub residual: Id,
    pub correction: Id,
}

/// A place where the linear equation applies something other than a product with a series:
/// `slot` = `operator`(`forcing` + the sum of each coupling times the slot of its cut).
pub(crate) struct Cut {
    pub operator: Operator,
    /// The step whose change this is.
    pub step: Id,
    pub slot: Id,
    /// Where the operand starts.
    pub operand_low: i64,
    pub forcing: Id,
    pub couplings: Vec<(usize, Id)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operator {
    Integral,
    Derivative,
    /// Puts this series, which has no constant term, in place of x.
    Substitution(Id),
}

/// What a step computes and reads, for its terms below some index.
pub(crate) struct Frame {
    /// The index of the first term that it computes.
    pub low: i64,
    /// Each operand, with the indices that are read.
    pub reads: [Option<(Id, Range<i64>)>; 2],
}

impl Op {
    pub(crate) fn operands(self) -> impl Iterator<Item = Id> {
        let operands = match self {
            Self::Zero
            | Self::One
            | Self::Number(_)
            | Self::Input(_)
            | Self::BigO(_)
            | Self::Slot(_)
            | Self::Solve(_) => [None, None],
            Self::Shift(f, _)
            | Self::Inflate(f, _)
            | Self::Reflect(f)
            | Self::Neg(f)
            | Self::Pow(f, _)
            | Self::Function(_, f)
            | Self::Revert(f)
            | Self::Derivative(f)
            | Self::Integral(f)
            | Self::Unknown { seed: f, .. }
            | Self::Solution { solve: f, .. } => [Some(f), None],
            Self::Add(f, g)
            | Self::Sub(f, g)
            | Self::Mul(f, g)
            | Self::Div(f, g)
            | Self::Slope(_, f, g)
            | Self::Compose(f, g) => [Some(f), Some(g)],
        };
        operands.into_iter().flatten()
    }
}

impl Program {
    pub(crate) fn shape(&self, id: Id) -> Shape {
        self.steps[id].shape
    }

    /// The frame of a step, for its terms below `order`.
    ///
    /// An operand may have been found to start later since the step was made. The frame then starts
    /// later than the step's shape.
    pub(crate) fn frame(&self, id: Id, order: i64) -> Frame {
        let (start, own_low) = (|f: Id| self.shape(f).low, self.shape(id).low);
        let at = |low, indices: Range<i64>| {
            let mut operands = self.steps[id].op.operands().map(|f| (f, indices.clone()));
            Frame { low, reads: [operands.next(), operands.next()] }
        };
        // As many terms of each operand as of the result, each counted from its own start.
        let aligned = |low: i64| {
            let read = |f| (f, start(f)..start(f).saturating_add(order.saturating_sub(low)));
            let mut operands = self.steps[id].op.operands().map(read);
            Frame { low, reads: [operands.next(), operands.next()] }
        };
        match self.steps[id].op {
            Op::Zero
            | Op::One
            | Op::Number(_)
            | Op::Input(_)
            | Op::BigO(_)
            | Op::Slot(_)
            | Op::Solve(_) => at(own_low, 0..0),
            Op::Neg(_) | Op::Add(..) | Op::Sub(..) | Op::Solution { .. } => {
                at(own_low, own_low..order)
            }
            Op::Unknown { terms, .. } => at(own_low, own_low..order.min(terms)),
            Op::Function(..) | Op::Slope(..) | Op::Revert(_) => at(0, 0..order),
            Op::Shift(f, by) => aligned(moved(start(f), by)),
            Op::Derivative(f) => aligned(moved(start(f), -1)),
            Op::Integral(f) => aligned(moved(start(f), 1)),
            Op::Mul(f, g) => aligned(moved(start(f), start(g))),
            Op::Div(f, g) => aligned(moved(start(f), -start(g))),
            Op::Pow(f, Power(exponent)) => aligned(
                exponent.natural().map_or(own_low, |power| natural_power_low(start(f), power)),
            ),
            Op::Inflate(f, step) => {
                at(start(f).saturating_mul(step), start(f)..div_ceil(order, step))
            }
            Op::Reflect(f) => at(1 - self.shape(f).end, 1 - order..self.shape(f).end),
            Op::Compose(f, g) => {
                let powers =
                    if start(g) > 0 { div_ceil(order, start(g)) } else { self.shape(f).end };
                Frame { low: 0, reads: [Some((f, 0..powers)), Some((g, 0..order))] }
            }
        }
    }
}

pub(super) fn natural_power_low(low: i64, exponent: u64) -> i64 {
    low.saturating_mul(exponent.try_into().unwrap_or(i64::MAX))
}

fn div_ceil(index: i64, step: i64) -> i64 {
    num_integer::Integer::div_ceil(&index, &step)
}

impl System {
    /// The lengths that the iteration passes through on its way to `order` terms, the last first.
    pub(crate) fn lengths(&self, order: i64) -> impl Iterator<Item = i64> {
        let halved = |&len: &i64| Some(div_ceil(len + self.loss, 2));
        std::iter::successors(Some(order), halved).take_while(|&len| len > self.seed_terms)
    }

    /// What the cuts read in a Newton step that finds `fresh` terms.
    pub(crate) fn cut_reads(&self, program: &Program, fresh: i64) -> Vec<(Id, i64)> {
        let mut reads = Vec::new();
        for cut in &self.cuts {
            let end = cut.operand_low + fresh;
            reads.push((cut.forcing, end));
            let coupled = |&(other, coupling): &(usize, Id)| {
                (coupling, end - program.shape(self.cuts[other].slot).low)
            };
            reads.extend(cut.couplings.iter().map(coupled));
            if let Operator::Substitution(inner) = cut.operator {
                reads.push((inner, fresh + 1));
            }
        }
        reads
    }

    /// All that the iteration reads on its way to `order` terms.
    pub(crate) fn reads(&self, program: &Program, order: i64) -> Vec<(Id, i64)> {
        let mut reads: Vec<_> =
            self.equations.iter().map(|each| (each.seed, order.min(self.seed_terms))).collect();
        if order > self.seed_terms {
            let fresh = order - div_ceil(order + self.loss, 2);
            reads.extend(self.cut_reads(program, fresh));
            for each in &self.equations {
                reads
                    .extend([(each.right_side, order), (each.correction, self.seed_terms + fresh)]);
            }
        }
        reads
    }
}
