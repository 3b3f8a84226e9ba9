//! The kernels for primes below 2^30, in 32-bit lanes at every level.
//!
//! A block has 16 points, and a spectrum holds 2^32 times the residues, in [-p, p). The
//! factors x^d - c are multiplied in `pointwise`, or in `high_degree` if d fills a block.

mod butterflies;
mod crt;
mod high_degree;
mod leaf;
mod outer;
mod passes;
mod pointwise;

use self::crt::Crt;
use super::grid::Grid;
use super::kernels::{Chunk, Kernels, LastPass};
use super::layout::BLOCK;
use super::lookahead::Lookahead;
use super::tables::Word;
use super::tree::Tree;
use crate::level::dispatch;
use crate::ring::modular::field::Prime;
use crate::{Level, Modular};

impl Word for u32 {
    const BLOCK: usize = BLOCK;
    const RADIX_BITS: u32 = 32;
    const INPUT_RANGE: u64 = 2;

    type Prime = Prime;

    fn prime(ring: &Modular) -> Prime {
        Prime::new(ring)
    }

    #[inline]
    fn truncate(word: u64) -> u32 {
        word as u32
    }
}

pub(super) struct NarrowKernels {
    level: Level,
    trees: Vec<Tree<u32>>,
    crt: Crt,
}

impl NarrowKernels {
    pub fn new(level: Level, trees: Vec<Tree<u32>>, primes: &[u64], ring: &Modular) -> Self {
        // A leaf takes a block for each lane.
        let too_wide = level == Level::Avx512 && trees[0].layout.blocks() < 16;
        Self {
            level: if too_wide { Level::Avx2 } else { level },
            trees,
            crt: Crt::new(primes, ring),
        }
    }
}

/// Calls a kernel that is generic over the outer radix.
macro_rules! with_radix {
    ($level:ident, $kernel:ident($tree:ident, $($argument:expr),*)) => {
        match $tree.layout.outer_radix() {
            2 => dispatch!($level, |simd| outer::$kernel::<_, 2>(simd, $tree, $($argument),*)),
            4 => dispatch!($level, |simd| outer::$kernel::<_, 4>(simd, $tree, $($argument),*)),
            _ => dispatch!($level, |simd| outer::$kernel::<_, 8>(simd, $tree, $($argument),*)),
        }
    };
}

impl Kernels for NarrowKernels {
    fn bytes(&self) -> usize {
        self.trees.iter().map(Tree::bytes).sum()
    }

    fn first_pass(&self, prime: usize, input: &[u64], strip: Grid<'_>, first: usize) {
        let (level, tree) = (self.level, &self.trees[prime]);
        with_radix!(level, first_pass(tree, input, strip, first));
    }

    fn node_pass(&self, prime: usize, inverse: bool, strip: Grid<'_>, node: usize) {
        let (level, tree) = (self.level, &self.trees[prime]);
        match inverse {
            false => {
                dispatch!(level, |simd| passes::node_pass::<_, false>(simd, tree, strip, node))
            }
            true => dispatch!(level, |simd| passes::node_pass::<_, true>(simd, tree, strip, node)),
        }
    }

    fn chunk(&self, prime: usize, work: Chunk<'_>, slots: &mut Grid<'_>, ahead: &mut Lookahead) {
        use passes::chunk_passes;
        use pointwise::combine;

        let (level, tree, Chunk { index, steps, .. }) = (self.level, &self.trees[prime], work);
        if let Some(slot) = work.forward {
            let words = slots.row_mut(slot);
            dispatch!(level, |simd| chunk_passes::<_, false>(simd, tree, words, index, ahead));
            dispatch!(level, |simd| leaf::leaf_passes::<_, false>(simd, tree, words));
        }
        match tree.layout.degree {
            _ if steps.is_empty() => {}
            1 => dispatch!(level, |simd| combine::<_, 1>(simd, tree, slots, index, steps, ahead)),
            3 => dispatch!(level, |simd| combine::<_, 3>(simd, tree, slots, index, steps, ahead)),
            4 => dispatch!(level, |simd| combine::<_, 4>(simd, tree, slots, index, steps, ahead)),
            5 => dispatch!(level, |simd| combine::<_, 5>(simd, tree, slots, index, steps, ahead)),
            7 => dispatch!(level, |simd| combine::<_, 7>(simd, tree, slots, index, steps, ahead)),
            _ => dispatch!(level, |simd| high_degree::combine(simd, tree, slots, index, steps)),
        }
        if let Some(slot) = work.inverse {
            let words = slots.row_mut(slot);
            dispatch!(level, |simd| leaf::leaf_passes::<_, true>(simd, tree, words));
            dispatch!(level, |simd| chunk_passes::<_, true>(simd, tree, words, index, ahead));
        }
    }

    fn last_pass(&self, prime: usize, last: LastPass<'_>, strip: Grid<'_>, first: usize) {
        let (level, tree) = (self.level, &self.trees[prime]);
        match last {
            LastPass::Halves(wanted) => with_radix!(level, last_pass(tree, strip, wanted)),
            LastPass::Relay(terms) => with_radix!(level, relay_pass(tree, terms, strip, first)),
        }
    }

    fn recover(&self, slot: &[u32], start: usize, terms: &[u64], output: &mut [u64]) {
        let (level, tree, residues) = (self.level, &self.trees[0], &slot[start..]);
        if tree.layout.direct {
            dispatch!(level, |simd| crt::widen(simd, tree.tables.prime, residues, output));
        } else {
            let stride = tree.layout.plane_len();
            dispatch!(level, |simd| self.crt.recover(simd, residues, stride, terms, output));
        }
    }
}
