//! Van der Hoeven's division with carries: 5r - 1 transforms of length 2m, for r blocks by r.

use transform::integer::Carries;

use super::calculator::{Calculator, Number};
use super::cutting::Cutting;
use super::digits::{bits, trimmed};
use super::inv::reciprocal;
use super::long_hand::{Divisor, GUARD, LongHand, below_first_block, place};
use crate::Error;

/// The number of blocks that measured fastest.
const BLOCKS: usize = 8;

/// a B^`shift` / d, within 3, for a positive d.
pub fn quotient<'c, T: Carries>(
    engine: &'c Calculator<T>,
    a: &[i64],
    shift: usize,
    d: &[i64],
    cutting: Cutting,
) -> Result<Number<'c>, Error> {
    let (a, d) = (trimmed(a), trimmed(d));
    // The first block of the quotient takes up to 30 bits more than the others.
    let len = (bits(a) + 64 * shift).saturating_sub(bits(d) + 28).div_ceil(64).max(1);
    if cutting.is_base_case(engine, len.min(2 * d.len()))? {
        return engine.long_quotient(a, shift, d);
    }
    let m = cutting.size(engine, len, BLOCKS, d.len())?;
    let r = len.div_ceil(m);
    let lower = below_first_block(bits(d), m);
    let d = Divisor::new(engine, d, lower, m, r)?;
    let a = engine.shifted(a, shift as isize - lower, (r + 1) * m + 4)?;
    let (a, a_0) = a.split_at((r - 1) * m);

    let rows = [d.count, r - 1, 0];
    let (mut hand, [d_hat, q_hat, _]) = LongHand::new(engine, m, d.count, rows, a_0)?;
    hand.divide_by(d.first(), |power| reciprocal(engine, power, d.first(), cutting.inner()))?;
    hand.forward_blocks(&d, d_hat);
    let (mut q, mut block) = (engine.zeros(r * m + GUARD)?, engine.zeros(m + GUARD)?);
    hand.divide(&mut block);
    place(&mut q, (r - 1) * m, m, &block);
    for (k, a_k) in (1..r).zip(a.rchunks(m)) {
        hand.take_off(d_hat, q_hat, k, &block, a_k);
        hand.divide(&mut block);
        place(&mut q, (r - 1 - k) * m, m, &block);
    }
    Ok(q)
}
