//! Finds the first terms of the solution of y = F(y), from which Newton's iteration can go on.
//!
//! Each round makes the steps of F for y = seed + O(x^k), from k = 0. If F(y) is then known beyond
//! x^k, it is the next seed. If not, the next term is tried as 0, and then as what F makes of that.
//! This ends when F maps all series with those k terms to such series. The shapes of its steps then
//! hold for every Newton iterate.

use std::cmp::Ordering;

use super::builder::Builder;
use super::program::{Id, Op, Power};
use super::shape::{ENDLESS, Shape};
use super::tangents::Start;
use crate::series::error::{Error, ErrorKind, SEARCH_TERMS};
use crate::series::formula::Series;

/// The most rounds, beside two for each unknown.
const ROUNDS: usize = 64;

/// The most times that the first terms may change, if there are that many unknowns. Where they never
/// settle, as for y = 1 + y^2, their length in digits can grow by a factor each time.
const MOVES: usize = 12;

/// The right sides, for some unknowns.
pub(super) struct Round {
    pub right_sides: Vec<Id>,
    /// Whether a part was taken to be a power series because too few of its terms are known to tell.
    pub is_assumed: bool,
}

impl Builder<'_> {
    /// The solution of the equations that `sources` name, whose right sides `build` makes from the unknowns.
    pub(super) fn solve(
        &mut self,
        sources: &[Series],
        mut build: impl FnMut(&mut Self, &[Id]) -> Result<Round, Error>,
    ) -> Result<Vec<Id>, Error> {
        let count = sources.len();
        let (mut seeds, mut orders) = (vec![self.zero()?; count], vec![0; count]);
        let (mut has_moved, mut moves) = (vec![false; count], count.min(MOVES) + 1);
        let (mut is_proved, mut first_closure) = (true, None);
        for _ in 0..ROUNDS + 2 * count {
            let first_step = self.program.steps.len();
            let unknown = |index: usize| self.unknown(index, seeds[index], orders[index]);
            let unknowns = (0..count).map(unknown).collect::<Result<Vec<_>, _>>()?;
            let Round { right_sides, is_assumed } = build(self, &unknowns)?;
            self.source = sources[0].clone();
            let settled: Vec<_> = right_sides.iter().map(|&id| self.shape(id).settled).collect();
            let least = |orders: &[i64]| orders.iter().copied().min().unwrap_or(ENDLESS);
            let (order, reached) = (least(&orders), least(&settled));
            for (index, seed) in seeds.iter_mut().enumerate() {
                *seed = match settled[index].cmp(&orders[index]) {
                    Ordering::Greater => right_sides[index],
                    // Cut off, so that a guess at the next term is 0.
                    Ordering::Equal => self.unknown(index, right_sides[index], orders[index])?,
                    Ordering::Less => unknowns[index],
                };
            }
            if order > 0
                && reached >= order
                && !is_assumed
                && orders.iter().all(|&own| own == order)
            {
                if !is_proved && !self.agree(&unknowns, &right_sides, order, &mut has_moved)? {
                    let Some(fewer) = moves.checked_sub(1) else { break };
                    (moves, first_closure) = (fewer, None);
                    continue;
                }
                is_proved = true;
                for (&right_side, source) in right_sides.iter().zip(sources) {
                    if self.start_below(right_side, 0)?.is_some() {
                        return Err(source.error(ErrorKind::PoleInEquation));
                    }
                }
                // With y = seed + x^k z, F is a power series in z. A Newton step doubles the terms of z,
                // so it loses k terms of y, and z needs a term to start from.
                let loss = if self.may_lose_terms(first_step) {
                    *first_closure.get_or_insert(order)
                } else {
                    0
                };
                if loss < order {
                    let start =
                        Start { unknowns, right_sides, has_moved, terms: order, loss, first_step };
                    return self.newton(&start, sources);
                }
            }
            is_proved &= advance(&mut orders, &settled) && !is_assumed;
            if order > SEARCH_TERMS as i64 {
                break;
            }
        }
        let culprit = has_moved.iter().position(|&has_moved| has_moved).unwrap_or(0);
        Err(sources[culprit].error(ErrorKind::NotWellFounded))
    }

    fn unknown(&mut self, index: usize, seed: Id, terms: i64) -> Result<Id, Error> {
        let Shape { low, is_leading, given, .. } = self.shape(seed);
        let given = if given < terms { given } else { ENDLESS };
        // A pole in the seed is found in the right side, once the first terms have settled.
        let (low, is_leading) = (low.clamp(0, terms), is_leading && (0..terms).contains(&low));
        let shape = Shape { low, is_leading, given, ..Shape::unsettled(terms) };
        self.append(Op::Unknown { index, seed, terms }, shape)
    }

    /// Whether each right side starts with the same terms as its unknown. Marks those that do not.
    fn agree(
        &mut self,
        unknowns: &[Id],
        right_sides: &[Id],
        order: i64,
        has_moved: &mut [bool],
    ) -> Result<bool, Error> {
        let mut agree = true;
        for ((&unknown, &right_side), has_moved) in unknowns.iter().zip(right_sides).zip(has_moved)
        {
            let difference = self.sub(right_side, unknown)?;
            if self.start_below(difference, order.min(self.shape(difference).given))?.is_some() {
                (agree, *has_moved) = (false, true);
            }
        }
        Ok(agree)
    }

    /// Whether a step from `first_step` on can turn an error O(x^k) in the unknowns into a larger one.
    fn may_lose_terms(&self, first_step: Id) -> bool {
        let shape = |id| self.shape(id);
        self.program.steps[first_step..].iter().filter(|step| step.shape.is_open()).any(|step| {
            match step.op {
                Op::Unknown { .. } => false,
                Op::Derivative(_) | Op::Revert(_) => true,
                Op::Shift(_, by) if by < 0 => true,
                Op::Div(_, divisor) if shape(divisor).low != 0 => true,
                Op::Pow(f, Power(exponent)) if exponent.natural().is_none() => shape(f).low != 0,
                Op::Compose(f, g) if shape(f).is_open() && shape(g).is_open() => true,
                op => op.operands().any(|f| shape(f).low < 0),
            }
        })
    }
}

/// Raises the orders that lag, given how far the right sides are known. Says whether that needed no guess.
fn advance(orders: &mut [i64], settled: &[i64]) -> bool {
    let order = orders.iter().copied().min().unwrap_or(0);
    let reached = settled.iter().copied().min().unwrap_or(0);
    if reached > order {
        orders.fill(reached.min(2 * order + 1));
        return true;
    }
    let is_forced =
        orders.iter().zip(settled).any(|(&own, &settled)| own == order && settled > order);
    for (own, &settled) in orders.iter_mut().zip(settled) {
        *own = (*own).max(order + i64::from(!is_forced || settled > order));
    }
    is_forced
}
