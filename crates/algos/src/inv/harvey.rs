//! Harvey's Algorithm 2, the reciprocal: 13s - 3 transforms of length 2m, for n = 3sm.
//!
//! Line numbers are the paper's. Unless the exact count is asked for, every loop stops at the last
//! block of the result.

use transform::{Elem, Step, Transform};

use crate::blocks::Blocks;
use crate::lemma::{add_block, add_diagonal, block_shape, join_diagonals, square_diagonal};
use crate::{Algorithm, Engine, Error, Method, Run};

/// The first s blocks g become g (1 + d X^s).
pub(super) fn inv<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    blocks: Blocks,
    g: &mut [Elem<T>],
) -> Result<Run, Error> {
    let Blocks { size: m, count, parameter: s, .. } = blocks;
    engine.inv(f, Method::AUTO, blocks.get_mut(g, 0))?;
    let (given, new) = (blocks.covering(f), count - s);
    // Block j of d is the last to need pair j of f, so the work follows those pairs one slot behind.
    let rows = [1 + given.max(new), s, new];
    let (mut fft, [work, g_hat, d_hat]) = engine.workbench(block_shape(blocks, 2 * s), rows)?;
    let f_pairs = work.skip(1).take(given);
    let mut room = engine.temporary(blocks.get(g, 0).len())?;

    // Lines 1 to 7: the first s blocks, by van der Hoeven's division.
    fft.forward_pairs(f, blocks, f_pairs);
    for k in 1..s {
        let (newest, g_k) = blocks.newest_and_next(g, k);
        add_block(&mut fft.steps, f_pairs, g_hat.take(k), k);
        fft.steps.push(Step::Negate);
        fft.solve_block((newest, g_hat.at(k - 1)), &[], g_hat.at(0), work.at(0), &mut room, g_k);
    }
    for j in 0..new {
        // Lines 8 to 14: d_j = (d^2)_(j-s) - (f g)_(j+s), in one inverse transform.
        // The sums for s blocks are made together, in one pass through memory.
        for i in (j..new.min(j + s)).filter(|_| j % s == 0) {
            if i >= s {
                square_diagonal(&mut fft.steps, d_hat.take(s), i - s);
                join_diagonals(&mut fft.steps, d_hat.skip(s), i - s);
                fft.steps.push(Step::Negate);
            }
            add_block(&mut fft.steps, f_pairs, g_hat, i + s);
            fft.steps.extend([Step::Negate, Step::Store(d_hat.at(i)), Step::Clear]);
        }
        let (newest, g_k) = blocks.newest_and_next(g, j + s);
        let input = (j == 0).then(|| (newest, g_hat.at(s - 1)));
        let leg = fft.hand_over(input, d_hat.at(j), m, &mut room[..g_k.len()], &[]);
        // Lines 15 and 16: g_(j+s) = (d g)_j.
        add_diagonal(&mut fft.steps, d_hat, g_hat, j);
        join_diagonals(&mut fft.steps, work.take(new), j);
        fft.relay(leg, work.at(j), m, g_k);
    }
    Ok(blocks.run(Algorithm::Harvey, fft.transforms))
}
