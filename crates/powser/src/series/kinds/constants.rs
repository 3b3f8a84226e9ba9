//! Proves that irrational constant terms cancel, as in (exp(x - 1) - exp(-1)) / x.
//!
//! A constant term is written as a sum of rationals times *atoms*. An atom is an operation on such
//! sums, and two are equal if they are written alike. A sum with no atom left is zero.

use std::collections::{BTreeMap, HashMap};

use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::series::plan::{Id, Op, Program};
use crate::series::walk::post_order;

/// The non-zero factor of each atom.
type Sum = BTreeMap<usize, BigRational>;

/// The atom that is the number 1.
const ONE: usize = 0;

/// A sum of more atoms becomes one, so that a long chain of sums takes linear time.
const MAX_ATOMS: usize = 32;

#[derive(Default)]
pub(super) struct Constants {
    of_step: HashMap<Id, Sum>,
    /// By operation and operands. The steps in the operation are 0 if there are operands.
    atoms: HashMap<(Op, Vec<Sum>), usize>,
}

impl Constants {
    /// Whether a step's constant term is proved zero. `rational` gives that of any step, if it is rational.
    pub(super) fn is_zero(
        &mut self,
        program: &Program,
        id: Id,
        mut rational: impl FnMut(Id) -> Option<BigRational>,
    ) -> bool {
        let of_step = &mut self.of_step;
        let unknown_operands = |id| {
            if !of_step.contains_key(&id) {
                let value = if program.shape(id).low > 0 {
                    Some(BigRational::zero())
                } else {
                    rational(id)
                };
                of_step.extend(value.map(|value| (id, scaled(&atom(ONE), &value))));
            }
            if of_step.contains_key(&id) { Vec::new() } else { operands(program, id) }
        };
        for id in post_order([id], unknown_operands) {
            if !self.of_step.contains_key(&id) {
                let sums = operands(program, id)
                    .iter()
                    .map(|operand| self.of_step[operand].clone())
                    .collect();
                let sum = self.combine(program.steps[id].op, sums);
                self.of_step.insert(id, sum);
            }
        }
        self.of_step[&id].is_empty()
    }

    fn combine(&mut self, op: Op, mut sums: Vec<Sum>) -> Sum {
        let minus_one = -BigRational::one();
        let op = match (op, &sums[..]) {
            (_, []) => op,
            (Op::Neg(_), [f]) => return scaled(f, &minus_one),
            (Op::Add(..) | Op::Sub(..), [f, g]) if f.len() + g.len() > MAX_ATOMS => op,
            (Op::Add(..), [f, g]) => return added(f.clone(), g),
            (Op::Sub(..), [f, g]) => return added(scaled(g, &minus_one), f),
            (Op::Mul(..), [f, g]) => match (as_rational(f), as_rational(g)) {
                (Some(factor), _) => return scaled(g, &factor),
                (_, Some(factor)) => return scaled(f, &factor),
                (None, None) => {
                    sums.sort();
                    Op::Mul(0, 0)
                }
            },
            (Op::Div(..), [f, g]) => match as_rational(g).filter(|divisor| !divisor.is_zero()) {
                Some(divisor) => return scaled(f, &divisor.recip()),
                None => Op::Div(0, 0),
            },
            (Op::Pow(_, power), _) => Op::Pow(0, power),
            (Op::Function(function, _), _) => Op::Function(function, 0),
            (_, [f, ..]) => return f.clone(),
        };
        let new = self.atoms.len() + 1;
        atom(*self.atoms.entry((op, sums)).or_insert(new))
    }
}

/// The steps from whose constant terms that of this one follows; none if it needs other terms too.
fn operands(program: &Program, id: Id) -> Vec<Id> {
    let (op, low) = (program.steps[id].op, |id| program.shape(id).low);
    match op {
        Op::Solution { solve, index } => match program.steps[solve].op {
            Op::Solve(system) => vec![program.systems[system].equations[index].seed],
            _ => Vec::new(),
        },
        _ if op.operands().any(|operand| low(operand) < 0) => Vec::new(),
        Op::Div(_, g) if low(g) > 0 => Vec::new(),
        Op::Compose(f, g) if low(g) > 0 => vec![f],
        Op::Neg(_)
        | Op::Add(..)
        | Op::Sub(..)
        | Op::Mul(..)
        | Op::Div(..)
        | Op::Pow(..)
        | Op::Function(..)
        | Op::Inflate(..)
        | Op::Unknown { .. } => op.operands().collect(),
        _ => Vec::new(),
    }
}

fn atom(atom: usize) -> Sum {
    Sum::from([(atom, BigRational::one())])
}

fn as_rational(sum: &Sum) -> Option<BigRational> {
    sum.keys().all(|&atom| atom == ONE).then(|| sum.get(&ONE).cloned().unwrap_or_default())
}

fn scaled(sum: &Sum, factor: &BigRational) -> Sum {
    sum.iter().filter(|_| !factor.is_zero()).map(|(&atom, own)| (atom, own * factor)).collect()
}

fn added(mut sum: Sum, other: &Sum) -> Sum {
    other.iter().for_each(|(&atom, factor)| *sum.entry(atom).or_default() += factor);
    sum.retain(|_, factor| !factor.is_zero());
    sum
}
