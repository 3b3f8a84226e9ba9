//! Harvey's Algorithm 1 with carries: 4r - 3 transforms of length 2m, for a root of r blocks.
//!
//! Line numbers are the paper's. The divisor d_0 of the long division is 2 g_0.

use transform::Step;
use transform::integer::Carries;

use super::calculator::{Calculator, Number};
use super::cutting::Cutting;
use super::digits::{bits, trimmed};
use super::inv::reciprocal;
use super::long_hand::{GUARD, LongHand, below_first_block, place};
use crate::Error;
use crate::lemma::square_diagonal;

/// The number of blocks that measured fastest.
const BLOCKS: usize = 14;

/// The square root of a positive f B^`shift`, within 3.
pub fn root<'c, T: Carries>(
    engine: &'c Calculator<T>,
    f: &[i64],
    shift: usize,
    cutting: Cutting,
) -> Result<Number<'c>, Error> {
    let f = trimmed(f);
    let len = (f.len() + shift) / 2 + 2;
    if cutting.is_base_case(engine, len)? {
        let f = engine.shifted(f, shift as isize, f.len() + shift)?.into_integer();
        return engine.padded(&engine.integer(&f.sqrt())?, len);
    }
    let lower = below_first_block((bits(f) + 64 * shift) / 2, 0);
    let m = cutting.size(engine, lower.max(1) as usize, BLOCKS, len)?;
    // The root gets digits after the point, to fill its last block.
    let r = (lower.max(1) as usize).div_ceil(m);
    let fraction = (r * m) as isize - lower;
    // Only the high half of f matters: block 0, and a block for each step.
    let f = engine.shifted(
        f,
        shift as isize + 2 * fraction - ((r - 1) * m) as isize,
        (r + 1) * m + 5,
    )?;
    let (f, f_0) = f.split_at((r - 1) * m);

    let mut block = engine.padded(&root(engine, f_0, 0, cutting.inner())?, m + GUARD)?;
    let mut g = engine.zeros(r * m + GUARD + 1)?;
    place(&mut g, (r - 1) * m, m, &block);
    let (mut hand, [g_hat, ..]) = LongHand::new(engine, m, r, [r - 1, 0, 0], f_0)?;

    // Line 1, with the factor of line 6 folded in.
    let d_0 = engine.scaled(&block, 1)?;
    hand.divide_by(&d_0, |power| reciprocal(engine, power, &d_0, cutting.inner()))?;
    for (k, f_k) in (1..r).zip(f.rchunks(m)) {
        // Lines 3 and 4: transform g_(k-1), and take psi from f_k.
        hand.fft.steps.extend([Step::AddProduct(g_hat.at(0), g_hat.at(k - 1)), Step::Shift]);
        if k > 1 {
            square_diagonal(&mut hand.fft.steps, g_hat.take(k), k);
        }
        hand.bring_down(Some((&block, g_hat.at(k - 1))), f_k);
        // Lines 5 and 6: g_k = h (f_k - psi) / 2.
        hand.divide(&mut block);
        place(&mut g, (r - 1 - k) * m, m, &block);
    }
    Ok(g.without_low(fraction as usize))
}
