//! Harvey's exponential (arXiv:0911.3110): 13s - 5 transforms of length 2m, for n = 2sm.
//!
//! With D = x d/dx and q = D f, the exponential solves D g = q g.

use transform::{Elem, Ring, Step, Transform};

use crate::blocks::{Blocks, head};
use crate::indices::div_by_index;
use crate::lemma::{add_block, add_diagonal, block_shape, join_diagonals, join_pair};
use crate::{Algorithm, Engine, Error, Method, Run};

pub(super) fn exp<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    blocks: Blocks,
    g: &mut [Elem<T>],
) -> Result<Run, Error> {
    let ring = engine.ring();
    let Blocks { size: m, count, parameter: s, .. } = blocks;
    let mut block = engine.temporary(blocks.get(g, 0).len())?;
    engine.exp_normalized(f, Method::AUTO, blocks.get_mut(g, 0))?;
    engine.inv(blocks.get(g, 0), Method::AUTO, &mut block)?;

    let rows = [1, count, s, 1];
    let (mut fft, [u_hat, q_pairs, g_hat, spare]) =
        engine.workbench(block_shape(blocks, s), rows)?;
    let (u_hat, work) = (u_hat.at(0), spare.at(0));
    fft.forward(&block, u_hat);
    fft.forward_pairs(&engine.derivative(head(f, s * m))?, blocks, q_pairs.take(s));

    // The low half: g_k = g_0 y, where (km + D) y = u (q g)_k and u = 1 / g_0.
    for k in 1..s {
        let (newest, g_k) = blocks.newest_and_next(g, k);
        let y = &mut block[..g_k.len()];
        add_block(&mut fft.steps, q_pairs, g_hat.take(k), k);
        fft.solve_block((newest, g_hat.at(k - 1)), &[], u_hat, work, g_k, y);
        div_by_index(ring, y, k * m)?;
        fft.multiply(y, g_hat.at(0), work, 0, g_k);
    }

    // Extend q as D g / g for that half alone. Its new blocks wait where those of g will go.
    for k in s..count {
        let (newest, q_k) = blocks.newest_and_next(g, k);
        let slot = if k == s { g_hat.at(s - 1) } else { q_pairs.at(k - 1) };
        if k > s {
            join_pair(&mut fft.steps, q_pairs, k - 1);
        }
        add_block(&mut fft.steps, q_pairs, g_hat, k);
        fft.steps.push(Step::Negate);
        fft.solve_block((newest, slot), &[], u_hat, work, &mut block, q_k);
    }

    // e = log g - f vanishes on the low half, and the high half of exp f is -g e.
    let (e_hat, sums) = (q_pairs.take(count - s), q_pairs.skip(s));
    for k in s..count {
        let g_k = blocks.get_mut(g, k);
        let e_k = &mut block[..g_k.len()];
        e_k.copy_from_slice(g_k);
        div_by_index(ring, e_k, k * m)?;
        ring.subtract(e_k, blocks.get(f, k));
        add_diagonal(&mut fft.steps, e_hat, g_hat, k - s);
        join_diagonals(&mut fft.steps, sums, k - s);
        fft.steps.push(Step::Negate);
        fft.convolve(e_k, e_hat.at(k - s), sums.at(k - s), m, g_k);
    }
    Ok(blocks.run(Algorithm::Harvey, fft.transforms))
}
