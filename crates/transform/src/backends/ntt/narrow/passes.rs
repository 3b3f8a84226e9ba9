//! Radix-4 passes between whole vectors, and the order of all the passes within a chunk.
//!
//! Forward passes keep values in [0, 4p) and inverse ones in [0, 2p).

use super::butterflies::{Quad, beside};
use crate::backends::ntt::grid::Grid;
use crate::backends::ntt::layout::BLOCK;
use crate::backends::ntt::lookahead::Lookahead;
use crate::backends::ntt::tree::Tree;
use crate::isa::{Lanes, unzip, vectors_mut, zip};
use crate::ring::modular::field::{Factor, Field, Twiddle};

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

    /// Splits or merges an even number of columns.
    #[inline(always)]
    fn transform<const INVERSE: bool>(
        mut self,
        field: Field<S>,
        twiddles: [Twiddle<S>; 3],
        mut ahead: Option<&mut Lookahead>,
    ) {
        let (simd, twiddles) = (field.simd, beside(twiddles, twiddles));
        for pair in 0..self.0[0].len() / 2 {
            let quads = zip(self.load(simd, 2 * pair), self.load(simd, 2 * pair + 1));
            let [first, second] = unzip(field.twice().radix4::<INVERSE, false>(quads, twiddles));
            self.store(simd, 2 * pair, first);
            self.store(simd, 2 * pair + 1, second);
            if let Some(ahead) = &mut ahead {
                ahead.tick(simd);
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
        } else if const { S::WIDTH == BLOCK } && quarter == 1 {
            // Constant, so that the shortest loop disappears.
            narrow_pass::<S, INVERSE>(field, table, data, 1, nodes, ahead);
        } else if const { S::WIDTH == BLOCK } && quarter % 2 == 1 {
            narrow_pass::<S, INVERSE>(field, table, data, quarter, nodes, ahead);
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

/// A pass whose quarters have an odd number of vectors, so that it takes two nodes at once.
#[inline(always)]
fn narrow_pass<S: Lanes, const INVERSE: bool>(
    field: Field<S>,
    table: &[Factor],
    data: &mut [S::Words],
    quarter: usize,
    nodes: Nodes,
    ahead: &mut Lookahead,
) {
    let simd = field.simd;
    for (vectors, node) in data.chunks_exact_mut(8 * quarter).zip(nodes.step_by(2)) {
        let (left, right) = vectors.split_at_mut(4 * quarter);
        let (mut left, mut right) = (Quarters::new(left, quarter), Quarters::new(right, quarter));
        let twiddles =
            beside(node_twiddles(field, table, node), node_twiddles(field, table, node + 1));
        for k in 0..quarter {
            let quads = zip(left.load(simd, k), right.load(simd, k));
            let [first, second] = unzip(field.twice().radix4::<INVERSE, false>(quads, twiddles));
            left.store(simd, k, first);
            right.store(simd, k, second);
            ahead.tick(simd);
        }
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
            let [a, b, c, d] = factors;
            let pairs = [a.beside(a), b.beside(b), c.beside(c), d.beside(d)];
            let (mut k, step) = (phase, period / S::WIDTH);
            while k + step < quarter {
                let quads = zip(quarters.load(simd, k), quarters.load(simd, k + step));
                let quads = field.twice().twisted_radix4::<INVERSE>(quads, i.beside(i), pairs);
                let [first, second] = unzip(quads);
                quarters.store(simd, k, first);
                quarters.store(simd, k + step, second);
                ahead.tick(simd);
                k += 2 * step;
            }
            if k < quarter {
                let quad = field.twisted_radix4::<INVERSE>(quarters.load(simd, k), i, factors);
                quarters.store(simd, k, quad);
            }
        }
    }
}
