//! What the walk asks of the kernels for either size of prime.

use std::panic::{RefUnwindSafe, UnwindSafe};

use super::grid::Grid;
use super::lookahead::Lookahead;
use crate::Step;
#[cfg(any(test, target_arch = "x86_64"))]
use crate::isa::MAX_WIDTH;

/// Calls a kernel, compiled for the instruction set that is its first argument.
macro_rules! call {
    ($isa:expr, $kernel:expr, $($argument:expr),*) => {{
        let isa = $isa;
        isa.vectorize(#[inline(always)] || $kernel(isa, $($argument),*))
    }};
}
pub(super) use call;

/// The transforms of one length modulo each of its primes, which go by their index.
///
/// A *strip* is some columns, from word `first` on, of a node folded into rows.
pub(super) trait Kernels: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The memory held, with a share of the tables.
    fn bytes(&self) -> usize;

    /// Writes a strip of the root's children from the coefficients.
    fn first_pass(&self, prime: usize, input: &[u64], strip: Grid<'_>, first: usize);

    /// Splits a strip of a node that is larger than a chunk, or merges it if `inverse`.
    fn node_pass(&self, prime: usize, inverse: bool, strip: Grid<'_>, node: usize);

    /// Does all the work on one chunk of every slot.
    fn chunk(&self, prime: usize, work: Chunk<'_>, slots: &mut Grid<'_>, ahead: &mut Lookahead);

    /// Merges a strip of the root's children.
    fn last_pass(&self, prime: usize, last: LastPass<'_>, strip: Grid<'_>, first: usize);

    /// The same, straight to coefficients. It is for layouts that [relay](super::layout::Layout::relays).
    fn last_pass_into(&self, _strip: Grid<'_>, _outputs: &mut Rows<'_>) {
        unreachable!("this layout does not relay")
    }

    /// Writes the coefficients from `start` on, from a slot that has been through its last pass.
    /// Unless the layout [relays](super::layout::Layout::relays), `terms` are taken from them.
    fn recover(&self, slot: &[u32], start: usize, terms: &[u64], output: &mut [u64]);
}

/// For each row of the folded root, the coefficients that are wanted from its first column on.
#[derive(Default)]
pub(super) struct Rows<'a>(pub [&'a mut [u64]; 8]);

impl<'a> Rows<'a> {
    /// `output` holds those from row `first` on, and a row has `len`.
    #[inline]
    pub fn new(output: &'a mut [u64], first: usize, len: usize) -> Self {
        let mut rows = Self::default();
        rows.0[first..].iter_mut().zip(output.chunks_mut(len)).for_each(|(row, part)| *row = part);
        rows
    }

    /// Takes the first `width` columns off.
    pub fn split_off(&mut self, width: usize) -> Self {
        Self(
            self.0
                .each_mut()
                .map(|row| row.split_off_mut(..width.min(row.len())).unwrap_or_default()),
        )
    }
}

/// The work on one chunk.
#[derive(Clone, Copy)]
pub(super) struct Chunk<'a> {
    pub index: usize,
    /// The slot to transform before the steps.
    pub forward: Option<usize>,
    pub steps: &'a [Step],
    /// The slot to invert after them.
    pub inverse: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum LastPass<'a> {
    /// Whether coefficients are wanted of the low half, and of the high one.
    Halves([bool; 2]),
    /// The high half, less these terms, goes on through a first pass.
    Relay(&'a [u64]),
}

/// Coefficients followed by endless zeros, in runs. Both methods take the same `width` of a run.
#[cfg(any(test, target_arch = "x86_64"))]
pub(super) struct Padded<'a> {
    /// The whole runs.
    body: &'a [u64],
    /// What is left over, padded.
    tail: [u64; MAX_WIDTH],
}

#[cfg(any(test, target_arch = "x86_64"))]
impl<'a> Padded<'a> {
    #[inline(always)]
    pub fn new(coefficients: &'a [u64], width: usize) -> Self {
        let (body, rest) = coefficients.split_at(coefficients.len() / width * width);
        let mut padded = Self { body, tail: [0; MAX_WIDTH] };
        if !rest.is_empty() {
            padded.tail[..rest.len()].copy_from_slice(rest);
        }
        padded
    }

    /// Fetches ahead of [`run`](Self::run), if that is among the coefficients.
    #[inline(always)]
    pub fn fetch_ahead(&self, isa: impl crate::isa::Isa, first: usize, width: usize) {
        if first < self.body.len() {
            isa.fetch_ahead(&self.body[first], width);
        }
    }

    /// The run from coefficient `first`, a multiple of the width.
    #[inline(always)]
    pub fn run(&self, first: usize, width: usize) -> &[u64] {
        match self.body.get(first..first.wrapping_add(width)) {
            Some(integers) => integers,
            None if first == self.body.len() => &self.tail[..width],
            None => &[0; MAX_WIDTH][..width],
        }
    }
}
