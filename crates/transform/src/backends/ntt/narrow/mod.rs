//! The kernels for primes below 2^30, in 32-bit lanes at every level.
//!
//! A block has 16 points, or is one factor x^d - c. A spectrum holds 2^32 times the residues, in
//! [-p, p). `chunk` has the order of the passes, and `radix4` their loop. The factors are multiplied in
//! `product` and `pointwise`, or in `high_degree` if one fills a block.

mod butterflies;
mod chunk;
mod crt;
mod high_degree;
mod input;
mod leaf;
mod outer;
mod passes;
mod pointwise;
mod product;
mod radix4;

use self::chunk::Passes;
use self::crt::Crt;
use self::input::from;
use self::passes::node_pass;
use super::grid::Grid;
use super::kernels::{Chunk, Kernels, LastPass, Rows, call};
use super::layout::BLOCK;
use super::lookahead::Lookahead;
use super::tables::Word;
use super::tree::Tree;
use crate::Modular;
use crate::isa::Lanes;
use crate::ring::modular::field::Prime;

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

/// The kernels in the instruction set `S`.
pub(super) struct NarrowKernels<S> {
    simd: S,
    trees: Vec<Tree<u32>>,
    crt: Crt,
}

/// Calls a kernel that is generic over the outer radix.
macro_rules! with_radix {
    ($simd:expr, $kernel:ident $(::<$flag:literal>)? ($tree:ident, $($argument:expr),*)) => {
        match $tree.layout.outer_radix() {
            2 => call!($simd, outer::$kernel::<S, 2 $(, $flag)?>, $tree, $($argument),*),
            4 => call!($simd, outer::$kernel::<S, 4 $(, $flag)?>, $tree, $($argument),*),
            _ => call!($simd, outer::$kernel::<S, 8 $(, $flag)?>, $tree, $($argument),*),
        }
    };
}

/// The columns that go through an outer pass and a conversion together, in the first-level cache.
const COLUMNS: usize = 512;

impl<S: Lanes> NarrowKernels<S> {
    pub fn new(simd: S, trees: Vec<Tree<u32>>, primes: &[u64], ring: &Modular) -> Self {
        Self { simd, trees, crt: Crt::new(primes, ring) }
    }

    /// The outer pass on residues, which are only in the low half unless the strip is `full`.
    fn split_root(&self, tree: &Tree, strip: Grid<'_>, full: bool) {
        match full {
            false => with_radix!(self.simd, first_pass::<false>(tree, strip)),
            true => with_radix!(self.simd, first_pass::<true>(tree, strip)),
        }
    }

    fn merge_root(&self, tree: &Tree, strip: Grid<'_>, wanted: [bool; 2]) {
        with_radix!(self.simd, last_pass(tree, strip, wanted));
    }
}

impl<S: Lanes> Kernels for NarrowKernels<S> {
    fn bytes(&self) -> usize {
        self.trees.iter().map(Tree::bytes).sum()
    }

    fn first_pass(&self, prime: usize, input: &[u64], strip: Grid<'_>, first: usize) {
        let tree = &self.trees[prime];
        let (radix, full) = (tree.layout.outer_radix(), input.len() > tree.layout.len / 2);
        let end = first + (radix / 2 - 1) * strip.stride() + strip.width();
        if !full && !tree.large_inputs && end <= input.len() {
            return with_radix!(self.simd, first_pass_from(tree, &input[first..], strip));
        }
        for (mut part, first) in strip.parts(COLUMNS).zip((first..).step_by(COLUMNS)) {
            let rows = if full { radix } else { radix / 2 };
            call!(self.simd, input::reduce, tree, from(input, first), &mut part, rows);
            self.split_root(tree, part, full);
        }
    }

    fn node_pass(&self, prime: usize, inverse: bool, strip: Grid<'_>, node: usize) {
        match inverse {
            false => call!(self.simd, node_pass::<S, false>, &self.trees[prime], strip, node),
            true => call!(self.simd, node_pass::<S, true>, &self.trees[prime], strip, node),
        }
    }

    fn chunk(&self, prime: usize, work: Chunk<'_>, slots: &mut Grid<'_>, ahead: &mut Lookahead) {
        Passes { simd: self.simd, tree: &self.trees[prime], work, ahead }.run(slots);
    }

    fn last_pass(&self, prime: usize, last: LastPass<'_>, strip: Grid<'_>, first: usize) {
        let tree = &self.trees[prime];
        let terms = match last {
            LastPass::Halves(wanted) => return self.merge_root(tree, strip, wanted),
            LastPass::Relay(terms) => terms,
        };
        for (mut part, first) in strip.parts(COLUMNS).zip((first..).step_by(COLUMNS)) {
            self.merge_root(tree, part.reborrow(), [false, true]);
            call!(self.simd, input::subtract, tree, from(terms, first), &mut part);
            self.split_root(tree, part, false);
        }
    }

    fn last_pass_into(&self, strip: Grid<'_>, outputs: &mut Rows<'_>) {
        let tree = &self.trees[0];
        with_radix!(self.simd, last_pass_into(tree, strip, outputs));
    }

    fn recover(&self, slot: &[u32], start: usize, terms: &[u64], output: &mut [u64]) {
        let (tree, residues) = (&self.trees[0], &slot[start..]);
        if tree.layout.direct {
            call!(self.simd, crt::widen, tree.tables.prime, residues, output);
        } else {
            let stride = tree.layout.plane_len();
            call!(self.simd, Crt::recover, &self.crt, residues, stride, terms, output);
        }
    }
}
