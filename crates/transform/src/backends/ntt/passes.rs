//! Radix-4 passes between whole vectors, and the order of all the passes within a chunk.
//!
//! Forward passes keep values in [0, 4p) and inverse ones in [0, 2p).

use super::butterflies::Quad;
use super::grid::Grid;
use super::layout::BLOCK;
use super::lookahead::Lookahead;
use super::plan::Tree;
use crate::ring::modular::field::{Factor, Field, Twiddle};
use crate::ring::modular::lanes::{Lanes, vectors_mut};

#[inline(always)]
pub(super) fn node_twiddles<S: Lanes>(
    field: Field<S>,
    table: &[Factor],
    node: usize,
) -> [Twiddle<S>; 3] {
    let [left, right] = table.as_chunks().0[node];
    [field.splat(table[node]), field.splat(left), field.splat(right)]
}

/// The four quarters of a node, or the same columns of each.
struct Quarters<'a, S: Lanes>([&'a mut [S::Words]; 4]);

impl<'a, S: Lanes> Quarters<'a, S> {
    #[inline(always)]
    fn new(node: &'a mut [S::Words], len: usize) -> Self {
        let (a, rest) = node.split_at_mut(len);
        let (b, rest) = rest.split_at_mut(len);
        let (c, rest) = rest.split_at_mut(len);
        Self([a, b, c, &mut rest[..len]])
    }

    #[inline(always)]
    fn load(&self, simd: S, k: usize) -> Quad<S> {
        let [a, b, c, d] = &self.0;
        [simd.load(&a[k]), simd.load(&b[k]), simd.load(&c[k]), simd.load(&d[k])]
    }

    #[inline(always)]
    fn store(&mut self, simd: S, k: usize, quad: Quad<S>) {
        for (quarter, vector) in self.0.iter_mut().zip(quad) {
            simd.store(&mut quarter[k], vector);
        }
    }

    #[inline(always)]
    fn transform<const INVERSE: bool>(
        mut self,
        field: Field<S>,
        twiddles: [Twiddle<S>; 3],
        mut ahead: Option<&mut Lookahead>,
    ) {
        for k in 0..self.0[0].len() {
            let quad = self.load(field.simd, k);
            let quad =
                if INVERSE { field.merge(quad, twiddles) } else { field.split(quad, twiddles) };
            self.store(field.simd, k, quad);
            if let Some(ahead) = &mut ahead {
                ahead.tick(field.simd);
            }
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
    let twiddles = node_twiddles(field, &tree.tables.twiddles[usize::from(INVERSE)].nodes, node);
    Quarters(strip.into_rows().map(vectors_mut::<S>)).transform::<INVERSE>(field, twiddles, None);
}

/// Takes a chunk from its twisted nodes down to its blocks, or back up.
#[inline(always)]
pub(super) fn chunk_passes<S: Lanes, const INVERSE: bool>(
    simd: S,
    tree: &Tree,
    words: &mut [u32],
    chunk: usize,
    ahead: &mut Lookahead,
) {
    let (field, layout) = (Field::new(simd, tree.tables.prime), tree.layout);
    let table = &tree.tables.twiddles[usize::from(INVERSE)].nodes;
    let (data, block) = (vectors_mut::<S>(words), layout.block_len() / S::WIDTH);
    let passes = layout.twisted_blocks().ilog2() / 2;
    for pass in 0..passes {
        // The pass's nodes have 4^(height + 1) blocks each.
        let height = if INVERSE { pass } else { passes - 1 - pass };
        let nodes = layout.chunk_blocks() >> (2 * height + 2);
        let (quarter, nodes) = (block << (2 * height), chunk * nodes..(chunk + 1) * nodes);
        if height == passes - 1 {
            twisting_pass::<S, INVERSE>(field, tree, data, quarter, nodes, ahead);
        } else if quarter == BLOCK / S::WIDTH {
            // Constant, so that the shortest loop disappears.
            plain_pass::<S, INVERSE>(field, table, data, BLOCK / S::WIDTH, nodes, ahead);
        } else {
            plain_pass::<S, INVERSE>(field, table, data, quarter, nodes, ahead);
        }
    }
}

type Nodes = std::ops::Range<usize>;

#[inline(always)]
fn plain_pass<S: Lanes, const INVERSE: bool>(
    field: Field<S>,
    table: &[Factor],
    mut data: &mut [S::Words],
    quarter: usize,
    nodes: Nodes,
    ahead: &mut Lookahead,
) {
    for node in nodes {
        let vectors;
        (vectors, data) = data.split_at_mut(4 * quarter);
        Quarters::new(vectors, quarter).transform::<INVERSE>(
            field,
            node_twiddles(field, table, node),
            Some(ahead),
        );
    }
}

/// A pass that multiplies all four quarters, by factors that vary along a block. For a quarter of a
/// product a point, it twists the chunk's blocks into the first chunk's and scales them.
#[inline(always)]
fn twisting_pass<S: Lanes, const INVERSE: bool>(
    field: Field<S>,
    tree: &Tree,
    mut data: &mut [S::Words],
    quarter: usize,
    nodes: Nodes,
    ahead: &mut Lookahead,
) {
    let (simd, period) = (field.simd, tree.layout.twist_period());
    let i = field.splat(tree.tables.twiddles[usize::from(INVERSE)].nodes[1]);
    let twists = &tree.twists[usize::from(INVERSE)][..];
    for node in nodes {
        let vectors;
        (vectors, data) = data.split_at_mut(4 * quarter);
        let mut quarters = Quarters::<S>::new(vectors, quarter);
        for phase in 0..period / S::WIDTH {
            let mut factors = [i; 4];
            for (index, factor) in factors.iter_mut().enumerate() {
                let words = &twists[(4 * node + index) * 2 * period + phase * S::WIDTH..];
                *factor = field.twiddle(words, &words[period..]);
            }
            let mut k = phase;
            while k < quarter {
                let quad = quarters.load(simd, k);
                let quad = if INVERSE {
                    field.twist(field.merge_root(quad, i), factors)
                } else {
                    field.split_root(field.twist(quad, factors), i)
                };
                quarters.store(simd, k, quad);
                ahead.tick(simd);
                k += period / S::WIDTH;
            }
        }
    }
}
