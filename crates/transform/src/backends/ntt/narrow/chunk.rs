//! The order of the passes within a chunk. Each is a short loop in a function of its own.
//!
//! A loop over very few columns must know their number, so those passes are compiled apart.

use std::ops::Range;

use super::leaf::{change_range, leaf_pass, transpose};
use super::passes::{plain_pass, twisting_pass};
use super::{high_degree, pointwise, product};
use crate::Step;
use crate::backends::ntt::grid::Grid;
use crate::backends::ntt::kernels::{Chunk, call};
use crate::backends::ntt::layout::{BLOCK, MAX_DEGREE, PRODUCT_DEGREE};
use crate::backends::ntt::lookahead::Lookahead;
use crate::backends::ntt::tree::Tree;
use crate::isa::Lanes;

/// The work on one chunk of a tree.
pub(super) struct Passes<'a, S> {
    pub simd: S,
    pub tree: &'a Tree,
    pub work: Chunk<'a>,
    pub ahead: &'a mut Lookahead,
}

impl<S: Lanes> Passes<'_, S> {
    /// Whether a factor of the degree for one product fills whole vectors.
    const HAS_PRODUCT_DEGREE: bool = S::WIDTH <= PRODUCT_DEGREE;

    pub fn run(&mut self, slots: &mut Grid<'_>) {
        match self.tree.layout.degree {
            1 => self.in_leaves::<1, 1, BLOCK>(slots),
            3 => self.in_leaves::<3, 3, { 3 * BLOCK }>(slots),
            4 => self.in_leaves::<4, 1, BLOCK>(slots),
            5 => self.in_leaves::<5, 5, { 5 * BLOCK }>(slots),
            7 => self.in_leaves::<7, 7, { 7 * BLOCK }>(slots),
            _ => self.in_blocks(slots),
        }
    }

    /// For factors of degree `D`, in blocks of `LEN` = 16 `ODD` words.
    fn in_leaves<const D: usize, const ODD: usize, const LEN: usize>(
        &mut self,
        slots: &mut Grid<'_>,
    ) {
        let Self { simd, tree, work: Chunk { index, forward, steps, inverse }, .. } = *self;
        if let Some(slot) = forward {
            let words = slots.row_mut(slot);
            self.twist::<false, LEN>(words);
            self.heights().rev().for_each(|height| self.plain::<false>(words, height));
            self.transpose::<false, ODD>(words);
            if const { D == ODD } {
                self.leaf::<false, false>(words, 1, 4 * D);
            }
            self.lowest_leaf::<false>(words);
        }
        match *steps {
            [] => {}
            [Step::AddProduct(a, b), Step::Store(c)] => {
                call!(simd, product::product::<S, D>, tree, slots, index, [a, b, c]);
            }
            _ => call!(simd, pointwise::combine::<S, D>, tree, slots, index, steps, self.ahead),
        }
        if let Some(slot) = inverse {
            let words = slots.row_mut(slot);
            self.lowest_leaf::<true>(words);
            if const { D == ODD } {
                self.leaf::<true, false>(words, 1, 4 * D);
            }
            self.transpose::<true, ODD>(words);
            self.heights().for_each(|height| self.plain::<true>(words, height));
            self.twist::<true, LEN>(words);
        }
    }

    /// For factors that fill a block.
    fn in_blocks(&mut self, slots: &mut Grid<'_>) {
        use high_degree::combine;

        let Self { simd, tree, work: Chunk { index, forward, steps, inverse }, .. } = *self;
        if let Some(slot) = forward {
            let words = slots.row_mut(slot);
            self.twist::<false, 1>(words);
            self.heights().skip(1).rev().for_each(|height| self.plain::<false>(words, height));
            self.lowest::<false>(words);
        }
        match tree.layout.degree {
            _ if steps.is_empty() => {}
            PRODUCT_DEGREE if const { Self::HAS_PRODUCT_DEGREE } => {
                call!(simd, combine::<S, 128>, tree, slots, index, PRODUCT_DEGREE, steps);
            }
            degree => {
                call!(simd, combine::<S, { 2 * MAX_DEGREE }>, tree, slots, index, degree, steps)
            }
        }
        if let Some(slot) = inverse {
            let words = slots.row_mut(slot);
            self.lowest::<true>(words);
            self.heights().skip(1).for_each(|height| self.plain::<true>(words, height));
            self.twist::<true, 1>(words);
        }
    }

    fn twist<const INVERSE: bool, const PERIOD: usize>(&mut self, words: &mut [u32]) {
        let Self { simd, tree, work, .. } = *self;
        call!(simd, twisting_pass::<S, INVERSE, PERIOD>, tree, words, work.index, self.ahead);
    }

    /// Those of the passes between the twist and the blocks. At height h, a quarter has 4^h blocks.
    fn heights(&self) -> Range<u32> {
        0..self.tree.layout.twisted_blocks().ilog2() / 2 - 1
    }

    /// The first node of the chunk at a height, and the words in each quarter.
    fn nodes(&self, height: u32) -> (usize, usize) {
        let layout = self.tree.layout;
        (
            self.work.index * (layout.chunk_blocks() >> (2 * height + 2)),
            layout.block_len() << (2 * height),
        )
    }

    fn plain<const INVERSE: bool>(&mut self, words: &mut [u32], height: u32) {
        let (simd, tree, (first, len)) = (self.simd, self.tree, self.nodes(height));
        match len {
            16 => call!(simd, plain_pass::<S, INVERSE, false>, tree, words, first, 16, self.ahead),
            32 if const { Self::HAS_PRODUCT_DEGREE } => {
                call!(simd, plain_pass::<S, INVERSE, false>, tree, words, first, 32, self.ahead)
            }
            _ => call!(simd, plain_pass::<S, INVERSE, false>, tree, words, first, len, self.ahead),
        }
    }

    /// The pass that makes a spectrum of whole blocks, or reads it.
    fn lowest<const INVERSE: bool>(&mut self, words: &mut [u32]) {
        let (simd, tree, (first, len)) = (self.simd, self.tree, self.nodes(0));
        if const { Self::HAS_PRODUCT_DEGREE } && len == PRODUCT_DEGREE && !self.heights().is_empty()
        {
            return call!(
                simd,
                plain_pass::<S, INVERSE, true>,
                tree,
                words,
                first,
                PRODUCT_DEGREE,
                self.ahead
            );
        }
        if INVERSE {
            call!(simd, change_range::<S, true>, tree, words);
        }
        self.heights().take(1).for_each(|height| self.plain::<INVERSE>(words, height));
        if !INVERSE {
            call!(simd, change_range::<S, false>, tree, words);
        }
    }

    fn transpose<const INVERSE: bool, const ODD: usize>(&self, words: &mut [u32]) {
        call!(self.simd, transpose::<S, INVERSE, ODD>, words);
    }

    fn leaf<const INVERSE: bool, const CENTRED: bool>(
        &mut self,
        words: &mut [u32],
        in_block: usize,
        len: usize,
    ) {
        call!(
            self.simd,
            leaf_pass::<S, INVERSE, CENTRED>,
            self.tree,
            words,
            in_block,
            len,
            self.ahead
        );
    }

    /// The pass that makes a spectrum in leaves, or reads it.
    fn lowest_leaf<const INVERSE: bool>(&mut self, words: &mut [u32]) {
        match self.tree.layout.degree {
            1 => {
                call!(self.simd, leaf_pass::<S, INVERSE, true>, self.tree, words, 4, 1, self.ahead)
            }
            4 => self.leaf::<INVERSE, true>(words, 1, 4),
            odd => self.leaf::<INVERSE, true>(words, 4, odd),
        }
    }
}
