//! Harvey's Algorithm 2, the reciprocal: 13s - 3 transforms of length 2m, for n = 3sm.
//!
//! Line numbers are the paper's. Unless the exact count is asked for, every loop stops at the last
//! block of the result.

use std::ops::Range;

use transform::{Elem, Step, Transform};

use crate::blocks::Blocks;
use crate::lemma::{add_block, add_diagonal, block_shape, square_diagonal};
use crate::pool::Lease;
use crate::workbench::{Row, Workbench};
use crate::{Algorithm, Engine, Error, Method, Run};

pub(super) fn inv<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    blocks: Blocks,
    g: &mut [Elem<T>],
) -> Result<Run, Error> {
    let s = blocks.parameter;
    // Lines 1 to 7: the first s blocks, by van der Hoeven's division.
    let mut pass = Pass::start(engine, f, blocks, g)?;
    let d_hat = pass.d_hat;
    // Lines 8 to 10: d_k = -(f g)_(k+s).
    pass.correction(0..s, |_, _| {});
    // Lines 11 to 14: d_k = (d^2)_(k-s) - (f g)_(k+s), in one inverse transform.
    pass.correction(s..2 * s, |steps, j| square_diagonal(steps, d_hat.take(s), j));
    // Lines 15 and 16: g_k = (d g)_(k-s).
    Ok(pass.finish(Algorithm::Harvey, g))
}

/// The state of a blockwise Newton step: g becomes g (1 + d X^s).
pub(super) struct Pass<'e, T: Transform> {
    fft: Workbench<'e, T>,
    block: Lease<'e, Elem<T>>,
    blocks: Blocks,
    n: usize,
    f_pairs: Row,
    g_hat: Row,
    d_hat: Row,
    /// The slots of `f_pairs` and more, for when f is no longer needed.
    results: Row,
}

impl<'e, T: Transform> Pass<'e, T> {
    /// Transforms f, and computes and transforms the first s blocks of g.
    pub(super) fn start(
        engine: &'e Engine<T>,
        f: &[Elem<T>],
        blocks: Blocks,
        g: &mut [Elem<T>],
    ) -> Result<Self, Error> {
        let s = blocks.parameter;
        engine.inv(f, Method::AUTO, blocks.get_mut(g, 0))?;
        let (given, new) = (blocks.covering(f), blocks.count - s);
        let rows = [given.max(new), s, new.max(1)];
        let (mut fft, [results, g_hat, spare]) =
            engine.workbench(block_shape(blocks, 2 * s), rows)?;
        let mut block = engine.temporary(blocks.get(g, 0).len())?;
        let (f_pairs, work) = (results.take(given), spare.at(0));

        fft.forward_pairs(f, blocks, f_pairs);
        for k in 1..s {
            let psi = &mut block[..blocks.get(g, k).len()];
            fft.next_block((f_pairs, g_hat), k, blocks.get(g, k - 1), work, psi);
            fft.multiply_negated(psi, g_hat.at(0), work, blocks.get_mut(g, k));
        }
        fft.forward(blocks.get(g, s - 1), g_hat.at(s - 1));
        Ok(Self { fft, block, blocks, n: g.len(), f_pairs, g_hat, d_hat: spare.take(new), results })
    }

    /// Computes and transforms blocks of d. Each is a block of the product with these diagonals,
    /// from its first on, less block k + s of f g.
    pub(super) fn correction(
        &mut self,
        range: Range<usize>,
        diagonal: impl Fn(&mut Vec<Step>, usize),
    ) {
        let (s, m) = (self.blocks.parameter, self.blocks.size);
        let range = range.start..range.end.min(self.d_hat.len);
        let targets = self.d_hat.skip(range.start);
        let Self { f_pairs, g_hat, .. } = *self;
        self.fft.block_products(0..range.len(), targets, diagonal, |steps, j| {
            steps.push(Step::Negate);
            add_block(steps, f_pairs, g_hat, range.start + j + s);
            steps.push(Step::Negate);
        });
        for k in range {
            let d_k = &mut self.block[..m.min(self.n.saturating_sub((k + s) * m))];
            self.fft.inverse(self.d_hat.at(k), m, d_k);
            self.fft.forward(d_k, self.d_hat.at(k));
        }
    }

    /// Writes the blocks of g from s on, which are those of d g.
    pub(super) fn finish(mut self, algorithm: Algorithm, g: &mut [Elem<T>]) -> Run {
        let Self { blocks, d_hat, g_hat, .. } = self;
        let results = self.results.take(d_hat.len);
        let diagonal = |steps: &mut _, k| add_diagonal(steps, d_hat, g_hat, k);
        self.fft.block_products(0..d_hat.len, results, diagonal, |_, _| {});
        let high = blocks.span_mut(g, blocks.parameter..blocks.count);
        self.fft.inverse_blocks(results, blocks.size, high);
        blocks.run(algorithm, self.fft.transforms)
    }
}
