//! The kernels for primes of up to 49 bits, in 64-bit lanes with AVX-512's 52-bit products.
//!
//! Such a prime costs about 4/3 of a narrow one, and holds 5/3 of the bits. A block has 8
//! points, and a spectrum holds 2^52 times the residues, in [0, 8p].

mod crt;
mod field;
mod leaf;
mod outer;
mod passes;
mod pointwise;

use self::crt::Crt;
pub(super) use self::outer::WIDTH;
use super::grid::Grid;
use super::kernels::{Chunk, Kernels, LastPass, call};
use super::lookahead::Lookahead;
use super::tree::Tree;
use crate::isa::Ifma;
use crate::{Modular, Step};

pub(super) struct WideKernels<I: Ifma> {
    isa: I,
    trees: Vec<Tree<u64>>,
    crt: Crt,
}

impl<I: Ifma> WideKernels<I> {
    pub fn new(isa: I, trees: Vec<Tree<u64>>, primes: &[u64], ring: &Modular) -> Self {
        Self { isa, trees, crt: Crt::new(primes, ring) }
    }

    fn chunk_of_degree<const D: usize>(
        &self,
        tree: &Tree<u64>,
        work: Chunk<'_>,
        slots: &mut Grid<'_>,
        ahead: &mut Lookahead,
    ) {
        if let Some(slot) = work.forward {
            let words = slots.row_mut(slot);
            call!(self.isa, passes::chunk_passes::<I, false, D>, tree, words, work.index, ahead);
            call!(self.isa, leaf::leaf_passes::<I, false, D>, tree, words);
        }
        if !work.steps.is_empty() {
            call!(self.isa, pointwise::combine::<I, D>, tree, work, slots, ahead);
        }
        if let Some(slot) = work.inverse {
            let words = slots.row_mut(slot);
            if !work.steps.iter().rev().any(|&step| step == Step::Store(slot)) {
                call!(self.isa, passes::shrink, tree, words);
            }
            call!(self.isa, leaf::leaf_passes::<I, true, D>, tree, words);
            call!(self.isa, passes::chunk_passes::<I, true, D>, tree, words, work.index, ahead);
        }
    }
}

impl<I: Ifma> Kernels for WideKernels<I> {
    fn bytes(&self) -> usize {
        self.trees.iter().map(Tree::bytes).sum()
    }

    fn first_pass(&self, prime: usize, input: &[u64], strip: Grid<'_>, first: usize) {
        let tree = &self.trees[prime];
        match tree.layout.outer_radix() {
            4 => call!(self.isa, outer::first_pass::<I, 4>, tree, input, strip, first / 2),
            _ => call!(self.isa, outer::first_pass::<I, 8>, tree, input, strip, first / 2),
        }
    }

    fn node_pass(&self, prime: usize, inverse: bool, strip: Grid<'_>, node: usize) {
        let tree = &self.trees[prime];
        match inverse {
            false => call!(self.isa, passes::node_pass::<I, false>, tree, strip, node),
            true => call!(self.isa, passes::node_pass::<I, true>, tree, strip, node),
        }
    }

    fn chunk(&self, prime: usize, work: Chunk<'_>, slots: &mut Grid<'_>, ahead: &mut Lookahead) {
        let tree = &self.trees[prime];
        match tree.layout.degree {
            1 => self.chunk_of_degree::<1>(tree, work, slots, ahead),
            3 => self.chunk_of_degree::<3>(tree, work, slots, ahead),
            5 => self.chunk_of_degree::<5>(tree, work, slots, ahead),
            _ => self.chunk_of_degree::<7>(tree, work, slots, ahead),
        }
    }

    fn last_pass(&self, prime: usize, last: LastPass<'_>, strip: Grid<'_>, _: usize) {
        let tree = &self.trees[prime];
        let LastPass::Halves(wanted) = last else { unreachable!("a wide layout does not relay") };
        match tree.layout.outer_radix() {
            4 => call!(self.isa, outer::last_pass::<I, 4>, tree, strip, wanted),
            _ => call!(self.isa, outer::last_pass::<I, 8>, tree, strip, wanted),
        }
    }

    fn recover(&self, slot: &[u32], start: usize, terms: &[u64], output: &mut [u64]) {
        let (residues, stride) =
            (&bytemuck::cast_slice(slot)[start..], self.trees[0].layout.plane_len() / 2);
        call!(self.isa, Crt::recover, &self.crt, residues, stride, terms, output);
    }
}
