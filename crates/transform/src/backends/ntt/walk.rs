//! The depth-first walk that transforms, combines and inverts each chunk while it is in the cache.

use std::ops::Range;

use rayon::prelude::*;

use super::grid::Grid;
use super::layout::Layout;
use super::lookahead::Lookahead;
use super::plan::{Forest, Tree};
use super::{blockwise, crt, leaf, outer, passes, pointwise};
use crate::Step;
use crate::ring::modular::lanes::dispatch;

/// The coefficients from which a node is worth sharing between threads.
const PARALLEL_LEN: usize = 1 << 15;
/// The length from which the spectra of a blockwise algorithm outgrow the second-level cache.
const LOOKAHEAD_LEN: usize = 1 << 14;
/// The columns of a pass that one thread takes at a time.
const STRIP: usize = 1 << 12;

/// Any part of a convolution.
pub(super) struct Job<'a> {
    /// The slot to transform into, and from what.
    pub forward: Option<(usize, &'a [u64])>,
    pub steps: &'a [Step],
    /// The slot to invert, and the coefficients wanted of it.
    pub inverse: Option<(usize, Range<usize>)>,
    pub parallel: bool,
    /// A bit for each slot to fetch ahead.
    pub cold_slots: u128,
}

/// Calls a kernel that is generic over the outer radix.
macro_rules! with_radix {
    ($tree:ident, $kernel:ident($($argument:expr),*)) => {
        match $tree.layout.outer_radix() {
            2 => dispatch!($tree.level, |simd| outer::$kernel::<_, 2>(simd, $($argument),*)),
            4 => dispatch!($tree.level, |simd| outer::$kernel::<_, 4>(simd, $($argument),*)),
            _ => dispatch!($tree.level, |simd| outer::$kernel::<_, 8>(simd, $($argument),*)),
        }
    };
}

impl Job<'_> {
    /// The slots that the job finds outside the cache, if they are too large to be in it together.
    pub fn find_cold_slots(&mut self, layout: Layout) {
        if layout.len < LOOKAHEAD_LEN {
            return;
        }
        let bit = |slot: usize| if slot < 128 { 1 << slot } else { 0 };
        let mut slots = self.inverse.as_ref().map_or(0_u128, |&(slot, _)| bit(slot));
        for &step in self.steps {
            match step {
                Step::Add(a) | Step::Store(a) => slots |= bit(a),
                Step::AddProduct(a, b) => slots |= bit(a) | bit(b),
                _ => {}
            }
        }
        self.cold_slots = slots & !self.forward.map_or(0, |(slot, _)| bit(slot));
    }

    /// Does the job modulo each prime. The grid's rows are the slots.
    pub fn run(&self, forest: &Forest, slots: Grid<'_>) {
        let layout = forest.layout;
        slots.for_each_part(layout.plane_len(), 0, self.shares(layout.words()), &|plane, prime| {
            self.root(&forest.trees[prime], plane.split(layout.len).0);
        });
    }

    /// Writes the coefficients from `start` on, which [`run`](Self::run) left in `words`.
    pub fn finish(&self, forest: &Forest, words: &[u32], start: usize, output: &mut [u64]) {
        let write = |start: usize, output: &mut [u64]| {
            let (residues, layout) = (&words[start..], forest.layout);
            if layout.direct {
                let prime = forest.trees[0].tables.prime;
                dispatch!(forest.level, |simd| crt::widen(simd, prime, residues, output));
            } else {
                let (crt, stride) = (&forest.crt, layout.plane_len());
                dispatch!(forest.level, |simd| crt.recover(simd, residues, stride, output));
            }
        };
        if self.shares(output.len()) {
            let strips = output.par_chunks_mut(STRIP).enumerate();
            strips.for_each(|(index, strip)| write(start + index * STRIP, strip));
        } else {
            write(start, output);
        }
    }

    fn shares(&self, len: usize) -> bool {
        self.parallel && len >= PARALLEL_LEN
    }

    /// Folds `words` into rows, and calls `pass` on strips of them with their first column.
    #[inline]
    fn in_strips(&self, words: &mut [u32], rows: usize, pass: impl Fn(Grid<'_>, usize) + Sync) {
        let shared = self.shares(words.len());
        let grid = Grid::fold(words, rows);
        if shared {
            grid.for_each_part(STRIP, 0, true, &|strip, index| pass(strip, index * STRIP));
        } else {
            pass(grid, 0);
        }
    }

    fn root(&self, tree: &Tree, mut slots: Grid<'_>) {
        let layout = tree.layout;
        let (len, radix) = (layout.len, layout.outer_radix());
        if let Some((slot, input)) = self.forward {
            self.in_strips(slots.row_mut(slot), radix, |strip, first| {
                with_radix!(tree, first_pass(tree, input, strip, first));
            });
        }
        let part = (len >> radix.ilog2()).max(layout.chunk_blocks() * layout.block_len());
        let descend = |part: Grid<'_>, node| self.descend(tree, part, node);
        slots.reborrow().for_each_part(part, 0, self.shares(len), &descend);
        if let Some((slot, range)) = &self.inverse {
            let wanted = [range.start < len / 2, range.end > len / 2];
            self.in_strips(slots.row_mut(*slot), radix, |strip, _| {
                with_radix!(tree, last_pass(tree, strip, wanted));
            });
        }
    }

    fn descend(&self, tree: &Tree, mut slots: Grid<'_>, node: usize) {
        let len = slots.width();
        if len == tree.layout.chunk_blocks() * tree.layout.block_len() {
            return self.chunk(tree, slots, node);
        }
        if let Some((slot, _)) = self.forward {
            self.node_pass::<false>(tree, slots.row_mut(slot), node);
        }
        let descend = |part: Grid<'_>, node| self.descend(tree, part, node);
        slots.reborrow().for_each_part(len / 4, 4 * node, self.shares(len), &descend);
        if let Some((slot, _)) = self.inverse {
            self.node_pass::<true>(tree, slots.row_mut(slot), node);
        }
    }

    fn node_pass<const INVERSE: bool>(&self, tree: &Tree, words: &mut [u32], node: usize) {
        self.in_strips(words, 4, |strip, _| {
            dispatch!(tree.level, |simd| passes::node_pass::<_, INVERSE>(simd, tree, strip, node));
        });
    }

    fn chunk(&self, tree: &Tree, mut slots: Grid<'_>, chunk: usize) {
        let (level, steps, slots) = (tree.level, self.steps, &mut slots);
        // A tick for each 128 words, in each of four passes or in a step.
        let transforms = usize::from(self.forward.is_some()) + usize::from(self.inverse.is_some());
        let ticks = slots.width() / 128 * (4 * transforms + steps.len());
        let ahead = &mut Lookahead::new(self.cold_slots, slots.row(0), slots.stride(), ticks);
        if let Some((slot, _)) = self.forward {
            let words = slots.row_mut(slot);
            dispatch!(level, |simd| passes::chunk_passes::<_, false>(
                simd, tree, words, chunk, ahead
            ));
            dispatch!(level, |simd| leaf::leaf_passes::<_, false>(simd, tree, words));
        }
        match tree.layout.degree {
            _ if steps.is_empty() => {}
            1 => dispatch!(level, |s| pointwise::combine::<_, 1>(
                s, tree, slots, chunk, steps, ahead
            )),
            3 => dispatch!(level, |s| pointwise::combine::<_, 3>(
                s, tree, slots, chunk, steps, ahead
            )),
            4 => dispatch!(level, |s| pointwise::combine::<_, 4>(
                s, tree, slots, chunk, steps, ahead
            )),
            _ => dispatch!(level, |s| blockwise::combine(s, tree, slots, chunk, steps)),
        }
        if let Some((slot, _)) = self.inverse {
            let words = slots.row_mut(slot);
            dispatch!(level, |simd| leaf::leaf_passes::<_, true>(simd, tree, words));
            dispatch!(level, |simd| passes::chunk_passes::<_, true>(
                simd, tree, words, chunk, ahead
            ));
        }
    }
}
