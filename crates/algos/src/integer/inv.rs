//! Harvey's Algorithm 2 with carries: 13s - 2 transforms of length 2m, for 3s blocks.
//!
//! Line numbers are the paper's, whose f and g are the divisor and the quotient here. It takes one
//! transform fewer, since over a series h and g_0 are the same.

use transform::Step;
use transform::integer::Carries;

use super::calculator::{Calculator, Number};
use super::cutting::Cutting;
use super::digits::{add, bits, scale, trimmed};
use super::long_hand::{Divisor, GUARD, LongHand, place};
use crate::Error;
use crate::blocks::copy_padded;
use crate::lemma::{add_block, add_diagonal, square_diagonal};

/// The number of blocks to aim at.
const BLOCKS: usize = 9;

/// The bits of f_0 / X. Fewer would let the blocks grow, and more their squares.
const LEADING_BITS: usize = 22;

/// B^`power` / f, within 2, for a positive f.
pub fn reciprocal<'c, T: Carries>(
    engine: &'c Calculator<T>,
    power: usize,
    f: &[i64],
    cutting: Cutting,
) -> Result<Number<'c>, Error> {
    let f = trimmed(f);
    let shift = LEADING_BITS.wrapping_sub(bits(f)) % 64;
    let top = (bits(f) + shift) / 64;
    // Newton's step and the shift spoil less than two digits.
    let len = (power + 2).saturating_sub(top).max(1);
    if cutting.is_base_case(engine, len)? {
        return engine.long_quotient(&[1], power, f);
    }
    let m = cutting.size(engine, len, BLOCKS, len)?;
    let (count, s) = (len.div_ceil(m), len.div_ceil(3 * m));
    let f = Divisor::new(engine, &engine.scaled(f, shift)?, top as isize - m as isize, m, count)?;
    let rows = [f.count, s, count - s];
    let (mut hand, [f_hat, g_hat, d_hat]) = LongHand::new(engine, m, 2 * s + 1, rows, &[])?;
    hand.residual[2 * m] = 1;
    let (mut g, mut block) = (engine.zeros(count * m + 2 * GUARD)?, engine.zeros(m + GUARD)?);

    // Lines 1 to 7: the first s blocks of X^2 / f, by long division.
    let h =
        hand.divide_by(f.first(), |power| reciprocal(engine, power, f.first(), cutting.inner()))?;
    copy_padded(&h[GUARD..], &mut block);
    hand.forward_blocks(&f, f_hat);
    for k in 1..=s {
        place(&mut g, (count - k) * m, m, &block);
        hand.take_off(f_hat, g_hat, k, &block, &[]);
        if k < s {
            hand.divide(&mut block);
        }
    }
    // Lines 8 to 14: d_j is the high half of T, which gains (d^2)_(j-s) in the same transform.
    for j in 1..=count - s {
        copy_padded(&hand.residual[m..], &mut block);
        hand.residual[m..].fill(0);
        if j == count - s {
            hand.forward(trimmed(&block), d_hat.at(j - 1));
            break;
        }
        if j >= s {
            square_diagonal(&mut hand.fft.steps, d_hat.take(s), j - s);
            hand.fft.steps.push(Step::Negate);
        }
        add_block(&mut hand.fft.steps, f_hat.skip(1), g_hat, j + s);
        hand.bring_down(Some((&block, d_hat.at(j - 1))), &[]);
    }
    // Lines 15 and 16: the diagonals of d g, of which the last is half below the point.
    for j in 0..count - s {
        hand.residual.fill(0);
        add_diagonal(&mut hand.fft.steps, d_hat, g_hat, j);
        hand.fft.steps.push(Step::Negate);
        hand.bring_down(None, &[]);
        match (count - s - j).checked_sub(2) {
            Some(below) => add(&mut g[below * m..], &hand.residual),
            None => add(&mut g, &hand.residual[m..]),
        }
    }
    scale(&mut g, shift);
    Ok(g.without_low(count * m + top - power))
}
