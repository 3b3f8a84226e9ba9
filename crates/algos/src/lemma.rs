//! Lemma 1 of Harvey's paper: a block of a product from the blocks' spectra, in one inverse.
//!
//! Block k of f g is the upper half of the inverse of the sum of (F(f_(k-i-1)) + X F(f_(k-i))) F(g_i).
//! Where f is known beforehand, those *pairs* are formed once. Otherwise the sum is X c_k + c_(k-1),
//! where the *diagonal* c_k adds up F(f_i) F(g_j) over i + j = k, and each diagonal serves twice.

use transform::{Elem, Shape, Step, Transform};

use crate::blocks::Blocks;
use crate::workbench::{Row, Workbench};

/// The plan for block products in which a diagonal has at most `products` terms.
pub(crate) fn block_shape(blocks: Blocks, products: usize) -> Shape {
    // Two diagonals, of factors that fill half the length each.
    Shape::new(2 * blocks.size).with_summands(2 * products.max(1))
}

/// Adds diagonal `k` of a b to the accumulator.
pub(crate) fn add_diagonal(steps: &mut Vec<Step>, a: Row, b: Row, k: usize) {
    let indices = (k + 1).saturating_sub(a.len)..b.len.min(k + 1);
    steps.extend(indices.map(|j| Step::AddProduct(a.at(k - j), b.at(j))));
}

/// Completes pair `j - 1` with the block that slot `j` holds. The accumulator is clear before and after.
pub(crate) fn join_pair(steps: &mut Vec<Step>, row: Row, j: usize) {
    let (low, high) = (row.at(j - 1), row.at(j));
    steps.extend([Step::Add(high), Step::Shift, Step::Add(low), Step::Store(low), Step::Clear]);
}

/// Adds the spectrum whose upper half is block `k` >= 1 of f g, leaving out f_0 g_k.
pub(crate) fn add_block(steps: &mut Vec<Step>, f_pairs: Row, g: Row, k: usize) {
    add_diagonal(steps, f_pairs, g, k - 1);
}

/// Turns diagonal `k` in the accumulator into the spectrum whose upper half is block `k`.
///
/// Slot k of `carries` has diagonal k - 1 if k > 0, and this one goes to the next slot, if any.
pub(crate) fn join_diagonals(steps: &mut Vec<Step>, carries: Row, k: usize) {
    steps.extend((k + 1 < carries.len).then(|| Step::Store(carries.at(k + 1))));
    steps.push(Step::Shift);
    steps.extend((k > 0).then(|| Step::Add(carries.at(k))));
}

/// Puts diagonal `k` of a^2 in a cleared accumulator, with half the products.
pub(crate) fn square_diagonal(steps: &mut Vec<Step>, a: Row, k: usize) {
    add_diagonal(steps, a, a.take(k.div_ceil(2)), k);
    steps.push(Step::Double);
    if k.is_multiple_of(2) && k / 2 < a.len {
        steps.push(Step::AddProduct(a.at(k / 2), a.at(k / 2)));
    }
}

impl<T: Transform> Workbench<'_, T> {
    /// Puts F(f_j) + X F(f_(j+1)) in slot j of `row`, which has one for each block of f.
    ///
    /// For the exact count, the blocks are transformed and then added, as in the paper. Otherwise
    /// two blocks are transformed together, which saves the additions and the unused last pair.
    pub(crate) fn forward_pairs(&mut self, f: &[Elem<T>], blocks: Blocks, row: Row) {
        if !blocks.exact {
            return self.forward_windows(
                f,
                blocks.size,
                2 * blocks.size,
                row.take(blocks.count - 1),
            );
        }
        self.forward_blocks(f, row);
        (1..row.len).for_each(|j| join_pair(&mut self.steps, row, j));
        self.combine();
    }

    /// One block of a blockwise division: `out` = h (psi - `terms`) mod X, with h in slot `by`.
    ///
    /// `newest` is transformed into its slot, and psi is then the upper half of the pending sum.
    /// `room` is at least as long as `out`.
    pub(crate) fn solve_block(
        &mut self,
        newest: (&[Elem<T>], usize),
        terms: &[Elem<T>],
        by: usize,
        work: usize,
        room: &mut [Elem<T>],
        out: &mut [Elem<T>],
    ) {
        self.steps.push(Step::Store(work));
        let leg = self.hand_over(Some(newest), work, self.len / 2, &mut room[..out.len()], terms);
        self.steps.push(Step::AddProduct(work, by));
        self.relay(leg, work, 0, out);
    }
}
