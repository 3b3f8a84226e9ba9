//! Lemma 1 of Harvey's paper: a block of a product from the blocks' spectra, in one inverse.
//!
//! Call c_k, the sum of F(a_i) F(b_j) over i + j = k, diagonal k. Block k of a b is the upper half
//! of the inverse of X c_k + c_(k-1). Each diagonal serves two blocks, and is summed once.

use std::ops::Range;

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

/// Puts diagonal `k` of a^2 in a cleared accumulator, with half the products.
pub(crate) fn square_diagonal(steps: &mut Vec<Step>, a: Row, k: usize) {
    add_diagonal(steps, a, a.take(k.div_ceil(2)), k);
    steps.push(Step::Double);
    if k.is_multiple_of(2) && k / 2 < a.len {
        steps.push(Step::AddProduct(a.at(k / 2), a.at(k / 2)));
    }
}

impl<T: Transform> Workbench<'_, T> {
    /// Leaves in `targets` the spectra whose upper halves are the given blocks of a product.
    ///
    /// `diagonal` puts one diagonal in a cleared accumulator. If it adds up those of two products,
    /// their sum costs no more inverses than one.
    pub(crate) fn block_products(
        &mut self,
        blocks: Range<usize>,
        targets: Row,
        diagonal: impl Fn(&mut Vec<Step>, usize),
    ) {
        if blocks.is_empty() {
            return;
        }
        let steps = &mut self.steps;
        if blocks.start > 0 {
            diagonal(steps, blocks.start - 1);
            steps.push(Step::Store(targets.at(0)));
        }
        for (i, k) in blocks.clone().enumerate() {
            steps.push(Step::Clear);
            diagonal(steps, k);
            if k + 1 < blocks.end {
                steps.push(Step::Store(targets.at(i + 1)));
            }
            steps.push(Step::Shift);
            if k > 0 {
                steps.push(Step::Add(targets.at(i)));
            }
            steps.push(Step::Store(targets.at(i)));
        }
        self.combine();
    }
}

/// Lemma 1 where the blocks of a factor arrive one by one. Block k is wanted of a product in which
/// that factor is known up to block k - 1, for k = 1, 2, ... in turn.
///
/// Of two slots, one carries the diagonal to the next step, and the other is free for work.
#[derive(Clone, Copy)]
pub(crate) struct Online {
    slots: Row,
    /// The last k, after which nothing is carried.
    last: usize,
}

impl Online {
    pub(crate) const SLOTS: usize = 2;

    pub(crate) fn new(slots: Row, last: usize) -> Self {
        Self { slots, last }
    }

    /// The slot that is free after step `k`.
    pub(crate) fn work(self, k: usize) -> usize {
        self.slots.at(k % 2)
    }

    /// Transforms `newest`, block k - 1 of b, and writes block k of a (b_0 + ... + b_(k-1) X^(k-1)).
    pub(crate) fn product<T: Transform>(
        self,
        fft: &mut Workbench<'_, T>,
        (a, b): (Row, Row),
        k: usize,
        newest: &[Elem<T>],
        out: &mut [Elem<T>],
    ) {
        add_diagonal(&mut fft.steps, a, b.take(k), k);
        self.shift_and_carry(&mut fft.steps, k);
        // The carried diagonal lacked the newest block.
        add_diagonal(&mut fft.steps, a, b.skip(k - 1), 0);
        fft.convolve(newest, b.at(k - 1), self.work(k), fft.len / 2, out);
    }

    /// Transforms `newest`, block k - 1 of g, and writes block k of (g_0 + ... + g_(k-1) X^(k-1))^2.
    pub(crate) fn square<T: Transform>(
        self,
        fft: &mut Workbench<'_, T>,
        g: Row,
        k: usize,
        newest: &[Elem<T>],
        out: &mut [Elem<T>],
    ) {
        square_diagonal(&mut fft.steps, g.take(k), k);
        self.shift_and_carry(&mut fft.steps, k);
        let missing = Step::AddProduct(g.at(0), g.at(k - 1));
        fft.steps.extend(std::iter::repeat_n(missing, k.min(2)));
        fft.convolve(newest, g.at(k - 1), self.work(k), fft.len / 2, out);
    }

    fn shift_and_carry(self, steps: &mut Vec<Step>, k: usize) {
        if k < self.last {
            steps.push(Step::Store(self.work(k + 1)));
        }
        steps.push(Step::Shift);
        if k > 1 {
            steps.push(Step::Add(self.work(k)));
        }
    }
}
