//! Van der Hoeven's blockwise division: 5r - 1 transforms of length 2m, for n = rm.

use transform::{Elem, Ring, Step, Transform};

use crate::blocks::Blocks;
use crate::lemma::{add_block, block_shape};
use crate::{Algorithm, Engine, Error, Method, Run};

pub(super) fn div<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    g: &[Elem<T>],
    blocks: Blocks,
    q: &mut [Elem<T>],
) -> Result<Run, Error> {
    let r = blocks.count;
    let mut block = engine.temporary(blocks.get(q, 0).len())?;
    engine.inv(g, Method::AUTO, &mut block)?;
    // The slot of h gets -h, which the later blocks want.
    let ring = engine.ring();
    engine.scale(&mut block, ring.neg(ring.one()));

    let rows = [1, blocks.covering(g), r, 1];
    let (mut fft, [h_hat, g_pairs, q_hat, spare]) =
        engine.workbench(block_shape(blocks, r), rows)?;
    let work = spare.at(0);
    fft.forward(&block, h_hat.at(0));
    fft.forward_pairs(g, blocks, g_pairs);
    fft.multiply_negated(blocks.get(f, 0), h_hat.at(0), work, blocks.get_mut(q, 0));
    // Half way, the known blocks give their share of all later sums in one pass through memory.
    // Each share waits in the slot of its own block.
    let half = if r >= 6 { r / 2 } else { r };
    for k in 1..r {
        // psi = block k of g (q_0 + ... + q_(k-1) X^(k-1)), and q_k = h (f_k - psi) mod X.
        for later in (k + 1..r).filter(|_| k == half) {
            add_block(&mut fft.steps, g_pairs, q_hat.take(half), later);
            fft.steps.extend([Step::Store(q_hat.at(later)), Step::Clear]);
        }
        let done = if k > half { half } else { 0 };
        fft.steps.extend((done > 0).then(|| Step::Add(q_hat.at(k))));
        add_block(&mut fft.steps, g_pairs, q_hat.take(k).skip(done), k - done);
        let (newest, q_k) = blocks.newest_and_next(q, k);
        let newest = (newest, q_hat.at(k - 1));
        fft.solve_block(newest, blocks.get(f, k), h_hat.at(0), work, &mut block, q_k);
    }
    Ok(blocks.run(Algorithm::VanDerHoeven, fft.transforms))
}
