//! The radix-4 passes above the blocks, in which all lanes belong to one node.
//!
//! Forward passes keep values in [0, 4p) and inverse ones in [0, 2p).

use super::butterflies::{Products, Quad};
use super::radix4::{Butterfly, pass, radix4s, strip_pass};
use crate::backends::ntt::grid::Grid;
use crate::backends::ntt::lookahead::Lookahead;
use crate::backends::ntt::tree::Tree;
use crate::isa::{Lanes, vectors};
use crate::ring::modular::field::{Factor, Field, Twiddle};

/// The split or the merge of node 0, whose only twiddle is i or 1 / i.
#[derive(Clone, Copy)]
struct Root<S: Lanes, const INVERSE: bool>(Twiddle<S>);

impl<S: Lanes, const INVERSE: bool> Butterfly<S> for Root<S, INVERSE> {
    #[inline(always)]
    fn begin(self, field: Field<S>, _: usize, quad: Quad<S>) -> Products<S> {
        if const { INVERSE } {
            field.begin_merge_root(quad, self.0)
        } else {
            [field.shrink(quad[1]), field.shrink(quad[3])]
        }
    }

    #[inline(always)]
    fn end(self, field: Field<S>, _: usize, quad: Quad<S>, products: Products<S>) -> Quad<S> {
        if const { INVERSE } {
            let [a, b, c, d] = field.end_merge_root(quad, products);
            [field.shrink(a), field.shrink(b), field.shrink(c), field.shrink(d)]
        } else {
            let [a, c] = [field.shrink(quad[0]), field.shrink(quad[2])];
            field.split_root([a, products[0], c, products[1]], self.0)
        }
    }
}

/// Splits or merges a strip of columns of one node that is larger than a chunk.
#[inline(always)]
pub(super) fn node_pass<S: Lanes, const INVERSE: bool>(
    simd: S,
    tree: &Tree,
    strip: Grid<'_>,
    node: usize,
) {
    let field = Field::new(simd, tree.tables.prime);
    let table = &tree.tables.twiddles[usize::from(INVERSE)].nodes;
    if node == 0 {
        strip_pass(field, strip, Root::<S, INVERSE>(field.splat(&table[1])));
    } else if let Some(butterfly) = radix4s::<_, INVERSE, false>(table, node).next() {
        strip_pass(field, strip, butterfly);
    }
}

/// Splits or merges a run of nodes from `first` on, whose quarters have `len` words.
#[inline(always)]
pub(super) fn plain_pass<S: Lanes, const INVERSE: bool, const CENTRED: bool>(
    simd: S,
    tree: &Tree,
    words: &mut [u32],
    first: usize,
    len: usize,
    ahead: &mut Lookahead,
) {
    let table = &tree.tables.twiddles[usize::from(INVERSE)].nodes;
    let butterflies = radix4s::<_, INVERSE, CENTRED>(table, first);
    pass(Field::new(simd, tree.tables.prime), words, len / S::WIDTH, butterflies, ahead);
}

/// The split of node 0 after a twist that repeats after `PERIOD` words, or its merge before one.
#[derive(Clone, Copy)]
struct Twisted<'a, const INVERSE: bool, const PERIOD: usize> {
    /// i or 1 / i.
    i: &'a Factor,
    /// For each quarter, a period of values and one of quotients.
    factors: &'a [[[u32; PERIOD]; 2]; 4],
}

impl<const INVERSE: bool, const PERIOD: usize> Twisted<'_, INVERSE, PERIOD> {
    /// From any words to [0, 2p).
    #[inline(always)]
    fn twist<S: Lanes>(
        self,
        field: Field<S>,
        column: usize,
        quad: Quad<S>,
        quarter: usize,
    ) -> S::Vector {
        let [values, quotients] = &self.factors[quarter];
        let factor = if const { PERIOD == 1 } {
            field.splat(&[values[0], quotients[0]])
        } else {
            let phase = column % (PERIOD / S::WIDTH);
            field.twiddle(&vectors::<S>(values)[phase], &vectors::<S>(quotients)[phase])
        };
        field.mul(quad[quarter], factor)
    }
}

impl<S: Lanes, const INVERSE: bool, const PERIOD: usize> Butterfly<S>
    for Twisted<'_, INVERSE, PERIOD>
{
    #[inline(always)]
    fn begin(self, field: Field<S>, column: usize, quad: Quad<S>) -> Products<S> {
        if const { INVERSE } {
            field.begin_merge_root(quad, field.splat(self.i))
        } else {
            [self.twist(field, column, quad, 1), self.twist(field, column, quad, 3)]
        }
    }

    #[inline(always)]
    fn end(self, field: Field<S>, column: usize, quad: Quad<S>, products: Products<S>) -> Quad<S> {
        if const { INVERSE } {
            let quad = field.end_merge_root(quad, products);
            let [a, b] = [self.twist(field, column, quad, 0), self.twist(field, column, quad, 1)];
            [a, b, self.twist(field, column, quad, 2), self.twist(field, column, quad, 3)]
        } else {
            let [a, c] = [self.twist(field, column, quad, 0), self.twist(field, column, quad, 2)];
            field.split_root([a, products[0], c, products[1]], field.splat(self.i))
        }
    }
}

/// The outermost pass of a chunk. It multiplies all four quarters, by factors that vary along a
/// block. For a quarter of a product a point, it twists the chunk's blocks into the first chunk's and
/// scales them.
#[inline(always)]
pub(super) fn twisting_pass<S: Lanes, const INVERSE: bool, const PERIOD: usize>(
    simd: S,
    tree: &Tree,
    words: &mut [u32],
    chunk: usize,
    ahead: &mut Lookahead,
) {
    let (field, layout) = (Field::new(simd, tree.tables.prime), tree.layout);
    let i = &tree.tables.twiddles[usize::from(INVERSE)].nodes[1];
    let first = chunk * (layout.chunk_blocks() >> layout.twisted_blocks().ilog2());
    let twists = tree.twists[usize::from(INVERSE)].as_chunks::<PERIOD>().0;
    let twists = &twists.as_chunks::<2>().0.as_chunks::<4>().0[first..];
    let butterflies = twists.iter().map(|factors| Twisted::<INVERSE, PERIOD> { i, factors });
    pass(
        field,
        words,
        layout.twisted_blocks() / 4 * layout.block_len() / S::WIDTH,
        butterflies,
        ahead,
    );
}
