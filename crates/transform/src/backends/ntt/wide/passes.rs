//! The radix-4 passes between whole vectors.

use bytemuck::cast_slice_mut;

use super::field::{Field, Quad, Twiddle};
use crate::backends::ntt::grid::Grid;
use crate::backends::ntt::lookahead::Lookahead;
use crate::backends::ntt::tree::Tree;
use crate::isa::{Ifma, Line, unrolled};

/// Splits or merges a strip of columns of one node that is larger than a chunk.
#[inline(always)]
pub(super) fn node_pass<I: Ifma, const INVERSE: bool>(
    isa: I,
    tree: &Tree<u64>,
    strip: Grid<'_>,
    node: usize,
) {
    let field = Field::new(isa, tree.tables.prime);
    let twiddles =
        field.node_twiddles(&tree.tables.twiddles[usize::from(INVERSE)].nodes, [node; 2]);
    let rows = strip.into_rows::<4>().map(cast_slice_mut::<u32, [Line; 2]>);
    for column in 0..rows[0].len() {
        let mut quad = [field.times[0]; 4];
        unrolled!(j in 0..4 => quad[j] = isa.load(rows[j][column]));
        let quad = field.radix4::<INVERSE>(quad, twiddles);
        unrolled!(j in 0..4 => rows[j][column] = quad[j].lines());
    }
}

/// Two columns of a chunk: the lines `quarter` apart from each of the `tops` on.
#[derive(Clone, Copy)]
struct Columns {
    tops: [usize; 2],
    quarter: usize,
}

impl Columns {
    #[inline(always)]
    fn load<I: Ifma>(self, isa: I, data: &[Line]) -> Quad<I> {
        let (Self { tops: [i, k], quarter }, mut quad) = (self, [isa.splat(0); 4]);
        unrolled!(j in 0..4 => quad[j] = isa.load([data[i + j * quarter], data[k + j * quarter]]));
        quad
    }

    #[inline(always)]
    fn store<I: Ifma>(self, data: &mut [Line], quad: Quad<I>) {
        let Self { tops: [i, k], quarter } = self;
        unrolled!(j in 0..4 => [data[i + j * quarter], data[k + j * quarter]] = quad[j].lines());
    }
}

/// One radix-4 pass over a chunk whose blocks have `D` lines.
struct Pass<'a, I: Ifma, const D: usize> {
    field: Field<I>,
    data: &'a mut [Line],
    /// The blocks in a quarter of a node.
    blocks: usize,
    nodes: std::ops::Range<usize>,
    ahead: &'a mut Lookahead,
}

impl<I: Ifma, const D: usize> Pass<'_, I, D> {
    /// Takes two nodes at a time if `ACROSS`, which is for quarters of one block, or else two
    /// blocks of one node. `TWIST` says that this is the pass that twists and scales.
    #[inline(always)]
    fn run<const INVERSE: bool, const TWIST: bool, const ACROSS: bool>(self, tree: &Tree<u64>) {
        let Self { field, data, nodes, ahead, .. } = self;
        let (isa, blocks) = (field.isa, if ACROSS { 1 } else { self.blocks });
        let (quarter, together) = (D * blocks, 1 + usize::from(ACROSS));
        let table = &tree.tables.twiddles[usize::from(INVERSE)].nodes[..];
        let twists: &[Line] = bytemuck::cast_slice(&tree.twists[usize::from(INVERSE)]);
        let (i, mut fetch) = (field.twiddle(table[1], table[1]), ahead.take());
        for (index, data) in data.chunks_exact_mut(4 * quarter * together).enumerate() {
            let first = nodes.start + index * together;
            let nodes = [first, first + together - 1];
            let twiddles = if TWIST { [i; 3] } else { field.node_twiddles(table, nodes) };
            for phase in 0..D {
                let mut by: [Twiddle<I>; 4] = [i; 4];
                unrolled!(j in 0..4 => unrolled!(part in 0..2 => if const { TWIST } {
                    let line = (2 * j + part) * D + phase;
                    by[j][part] = isa.load([twists[8 * D * nodes[0] + line], twists[8 * D * nodes[1] + line]]);
                }));
                for pair in 0..blocks.div_ceil(2) {
                    let top = 2 * D * pair + phase;
                    let columns =
                        Columns { tops: [top, top + if ACROSS { 4 * D } else { D }], quarter };
                    let quad = columns.load(isa, data);
                    let quad = if const { !TWIST } {
                        field.radix4::<INVERSE>(quad, twiddles)
                    } else if const { INVERSE } {
                        field.twisted_merge(quad, i, by)
                    } else {
                        field.twisted_split(quad, i, by)
                    };
                    columns.store(data, quad);
                    fetch.advance(isa, 8 * size_of::<Line>() / size_of::<u32>());
                }
            }
        }
    }
}

/// Takes a chunk from its twisted nodes down to its blocks of `D` lines, or back up.
#[inline(always)]
pub(super) fn chunk_passes<I: Ifma, const INVERSE: bool, const D: usize>(
    isa: I,
    tree: &Tree<u64>,
    words: &mut [u32],
    chunk: usize,
    ahead: &mut Lookahead,
) {
    let (field, layout) = (Field::new(isa, tree.tables.prime), tree.layout);
    let passes = layout.twisted_blocks().ilog2() / 2;
    for pass in 0..passes {
        let height = if INVERSE { pass } else { passes - 1 - pass };
        let nodes = layout.chunk_blocks() >> (2 * height + 2);
        let (blocks, nodes) = (1 << (2 * height), chunk * nodes..(chunk + 1) * nodes);
        let pass = Pass::<I, D> { field, data: cast_slice_mut(words), blocks, nodes, ahead };
        match (height == passes - 1, height == 0) {
            (true, true) => pass.run::<INVERSE, true, true>(tree),
            (true, false) => pass.run::<INVERSE, true, false>(tree),
            (false, true) => pass.run::<INVERSE, false, true>(tree),
            (false, false) => pass.run::<INVERSE, false, false>(tree),
        }
    }
}

/// From [0, 8p] to [0, 2p).
#[inline(always)]
pub(super) fn shrink<I: Ifma>(isa: I, tree: &Tree<u64>, words: &mut [u32]) {
    let field = Field::new(isa, tree.tables.prime);
    for lines in cast_slice_mut::<_, [Line; 2]>(words) {
        *lines = field.shrink(isa.load(*lines), 0).lines();
    }
}
