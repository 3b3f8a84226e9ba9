//! Harvey's exponential (arXiv:0911.3110): 13s - 5 transforms of length 2m, for n = 2sm.
//!
//! With D = x d/dx and q = D f, the exponential solves D g = q g.

use transform::{Elem, Ring, Step, Transform};

use crate::blocks::{Blocks, head, tail};
use crate::lemma::{add_block, add_diagonal, block_shape, join_pair};
use crate::recurrence::div_by_index;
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
    engine.keep_reciprocal(&block)?;

    let rows = [1, count, s, 1];
    let (mut fft, [u_hat, q_pairs, g_hat, spare]) =
        engine.workbench(block_shape(blocks, s), rows)?;
    let (u_hat, work) = (u_hat.at(0), spare.at(0));
    fft.forward(&block, u_hat);
    fft.forward_pairs(&engine.derivative(head(f, s * m))?, blocks, q_pairs.take(s));

    // The low half: g_k = g_0 y, where (km + D) y = u (q g)_k and u = 1 / g_0.
    for k in 1..s {
        let psi = &mut block[..blocks.get(g, k).len()];
        fft.next_block((q_pairs, g_hat), k, blocks.get(g, k - 1), work, psi);
        let g_k = blocks.get_mut(g, k);
        fft.multiply(psi, u_hat, work, 0, g_k);
        div_by_index(ring, g_k, k * m)?;
        psi.copy_from_slice(g_k);
        fft.multiply(psi, g_hat.at(0), work, 0, g_k);
    }

    // Extend q as D g / g for that half alone. Its new blocks wait where those of g will go.
    for k in s..count {
        let psi = &mut block[..blocks.get(g, k).len()];
        if k == s {
            fft.next_block((q_pairs, g_hat), k, blocks.get(g, k - 1), work, psi);
        } else {
            join_pair(&mut fft.steps, q_pairs, k - 1);
            add_block(&mut fft.steps, q_pairs, g_hat, k);
            fft.convolve(blocks.get(g, k - 1), q_pairs.at(k - 1), work, m, psi);
        }
        fft.multiply_negated(psi, u_hat, work, blocks.get_mut(g, k));
    }

    // e = log g - f vanishes on the low half, and the high half of exp f is -g e.
    let high = blocks.span_mut(g, s..count);
    div_by_index(ring, high, s * m)?;
    ring.subtract(high, tail(f, s * m));
    let (e_hat, results) = (q_pairs.take(count - s), q_pairs.skip(s));
    fft.forward_blocks(high, e_hat);
    let diagonal = |steps: &mut _, k| add_diagonal(steps, e_hat, g_hat, k);
    fft.block_products(0..e_hat.len, results, diagonal, |steps, _| steps.push(Step::Negate));
    fft.inverse_blocks(results, m, high);
    Ok(blocks.run(Algorithm::Harvey, fft.transforms))
}
