//! Line 4 of Algorithm 1: the blocks of a square, while those of its root arrive.
//!
//! By Lemma 1, block k comes from X c_k + c_(k-1), over the diagonals of the known blocks. Diagonal
//! k - 1 is carried from the step before, when it still lacked 2 F(g_0) F(g_(k-1)). Two things here
//! are only for speed: 2 F(g_0) is formed once, and the longer diagonals are summed two at a time.

use transform::Step;

use crate::lemma::square_diagonal;
use crate::workbench::Row;

/// Shorter diagonals gain nothing from being summed a step ahead.
const FIRST_AHEAD: usize = 6;

/// The sums for k = 1, 2, ... in turn.
#[derive(Clone, Copy)]
pub(super) struct Square {
    /// The spectra of the root's blocks.
    pub root: Row,
    /// Two slots: one carries the diagonal to the next step, and the other is free for work.
    pub slots: Row,
    /// The slot for 2 F(g_0), which may be that of g_0 itself.
    pub doubled: usize,
    /// The last k, after which nothing is carried.
    pub last: usize,
}

impl Square {
    /// The slot that is free after step `k`.
    pub(super) fn work(self, k: usize) -> usize {
        self.slots.at(k % 2)
    }

    /// Sums the spectrum whose upper half is block k of (g_0 + ... + g_(k-1) X^(k-1))^2.
    pub(super) fn sum_block(self, steps: &mut Vec<Step>, k: usize) {
        let g = self.root;
        if k == 2 {
            steps.extend([
                Step::Add(g.at(0)),
                Step::Double,
                Step::Store(self.doubled),
                Step::Clear,
            ]);
        }
        self.sum_diagonal(steps, k);
        steps.extend((k < self.last).then(|| Step::Store(self.work(k + 1))));
        steps.push(Step::Shift);
        if k == 1 {
            steps.push(Step::AddProduct(g.at(0), g.at(0)));
        } else {
            steps.extend([Step::Add(self.work(k)), Step::AddProduct(self.doubled, g.at(k - 1))]);
        }
    }

    /// Diagonal `k` of the known blocks.
    ///
    /// An odd step reads nearly all that the next one needs, so it sums that too, while the spectra
    /// are in the cache. The sum waits in the slot of the block that it is for.
    fn sum_diagonal(self, steps: &mut Vec<Step>, k: usize) {
        let g = self.root;
        let is_summed_ahead =
            |k: usize| (FIRST_AHEAD..=self.last).contains(&k) && k.is_multiple_of(2);
        if is_summed_ahead(k + 1) {
            square_diagonal(steps, g.take(k), k + 1);
            steps.extend([Step::Store(g.at(k + 1)), Step::Clear]);
        }
        if is_summed_ahead(k) {
            let newest = Step::AddProduct(g.at(1), g.at(k - 1));
            steps.extend([newest, Step::Double, Step::Add(g.at(k))]);
        } else {
            square_diagonal(steps, g.take(k), k);
        }
    }
}
