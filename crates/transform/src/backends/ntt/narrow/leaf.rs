//! The levels inside a block.
//!
//! A *leaf* is one block for each lane. It is transposed, so that row k holds coefficient k of each
//! block, and butterflies are again between whole vectors. Spectra stay in that order.

use super::butterflies::beside;
use crate::backends::ntt::layout::BLOCK;
use crate::backends::ntt::tree::Tree;
use crate::isa::{Lanes, MAX_WIDTH, Twice, vectors_mut};
use crate::ring::modular::field::{Field, Twiddle};

/// The values and the quotients of the twiddles inside 16 blocks, by entry.
type LeafTwiddles = [[[u32; MAX_WIDTH]; 2]; BLOCK];

/// The twiddles of one leaf.
#[derive(Clone, Copy)]
pub(super) struct Leaf<'a, S: Lanes> {
    field: Field<S>,
    entries: &'a LeafTwiddles,
    lane: usize,
}

impl<'a, S: Lanes> Leaf<'a, S> {
    /// The leaf with this index in its chunk.
    #[inline(always)]
    pub fn new(field: Field<S>, table: &'a [LeafTwiddles], index: usize) -> Self {
        let block = index * S::WIDTH;
        Self { field, entries: &table[block / MAX_WIDTH], lane: block % MAX_WIDTH }
    }

    /// The values of one entry, in [0, p).
    #[inline(always)]
    pub fn values(self, entry: usize) -> S::Vector {
        self.field.simd.load_from(&self.entries[entry][0][self.lane..])
    }

    #[inline(always)]
    fn twiddle(self, entry: usize) -> Twiddle<S> {
        let [values, quotients] = &self.entries[entry];
        self.field.twiddle(&values[self.lane..], &quotients[self.lane..])
    }

    #[inline(always)]
    fn node(self, entry: usize) -> [Twiddle<S>; 3] {
        [self.twiddle(entry), self.twiddle(2 * entry), self.twiddle(2 * entry + 1)]
    }

    /// Two butterflies, on the rows `step` apart from `i` on and from `j` on.
    #[inline(always)]
    fn butterflies<const INVERSE: bool, const CENTRED: bool>(
        self,
        rows: &mut [S::Vector],
        [i, j]: [usize; 2],
        step: usize,
        twiddles: [Twiddle<Twice<S>>; 3],
    ) {
        let mut quads = [[self.field.p; 2]; 4];
        for (quarter, pair) in quads.iter_mut().enumerate() {
            *pair = [rows[i + quarter * step], rows[j + quarter * step]];
        }
        let quads = self.field.twice().radix4::<INVERSE, CENTRED>(quads, twiddles);
        for (quarter, &pair) in quads.iter().enumerate() {
            [rows[i + quarter * step], rows[j + quarter * step]] = pair;
        }
    }

    /// Splits or merges the blocks.
    #[inline(always)]
    fn upper_pass<const INVERSE: bool, const CENTRED: bool>(self, rows: &mut [S::Vector]) {
        let (twiddles, step) = (beside(self.node(1), self.node(1)), rows.len() / 4);
        for pair in 0..step / 2 {
            self.butterflies::<INVERSE, CENTRED>(rows, [2 * pair, 2 * pair + 1], step, twiddles);
        }
    }

    /// Splits or merges the two quarters in one half of the blocks.
    #[inline(always)]
    fn lower_pass<const INVERSE: bool>(self, rows: &mut [S::Vector], half: usize) {
        let twiddles = beside(self.node(4 + 2 * half), self.node(5 + 2 * half));
        self.butterflies::<INVERSE, true>(rows, [8 * half, 8 * half + 4], 1, twiddles);
    }

    /// Spelt out without loops, so that the rows can stay in registers.
    #[inline(always)]
    fn passes<const INVERSE: bool, const QUARTERS: bool>(self, rows: &mut [S::Vector; BLOCK]) {
        if const { QUARTERS } {
            self.upper_pass::<INVERSE, true>(rows);
        } else if INVERSE {
            self.lower_pass::<true>(rows, 0);
            self.lower_pass::<true>(rows, 1);
            self.upper_pass::<true, false>(rows);
        } else {
            self.upper_pass::<false, false>(rows);
            self.lower_pass::<false>(rows, 0);
            self.lower_pass::<false>(rows, 1);
        }
    }
}

/// Takes a chunk's blocks of 16 coefficients, in [0, 4p), to their centred residues of degree 1, or
/// of degree 4 if `QUARTERS`; or those back to [0, 2p).
#[inline(always)]
fn transform_leaves<S: Lanes, const INVERSE: bool, const QUARTERS: bool>(
    field: Field<S>,
    table: &[LeafTwiddles],
    data: &mut [S::Words],
) {
    let (simd, tiles) = (field.simd, BLOCK / S::WIDTH);
    let mut rows = [field.p; BLOCK];
    for (index, data) in data.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        // Where a row lies before its tile is transposed.
        let place = |row: usize| row % S::WIDTH * tiles + row / S::WIDTH;
        for (row, vector) in rows.iter_mut().enumerate() {
            *vector = simd.load(&data[if INVERSE { row } else { place(row) }]);
        }
        if INVERSE {
            Leaf::new(field, table, index).passes::<true, QUARTERS>(&mut rows);
        }
        for tile in 0..tiles {
            simd.transpose(&mut rows[tile * S::WIDTH..]);
        }
        if !INVERSE {
            Leaf::new(field, table, index).passes::<false, QUARTERS>(&mut rows);
        }
        for (row, &vector) in rows.iter().enumerate() {
            simd.store(&mut data[if INVERSE { place(row) } else { row }], vector);
        }
    }
}

/// The same for an odd `degree`, and blocks as many times as long. `room` holds one leaf.
///
/// Rows `degree` apart meet only each other, so each such set fits the registers.
#[inline(always)]
fn transform_odd_leaves<S: Lanes, const INVERSE: bool>(
    field: Field<S>,
    table: &[LeafTwiddles],
    data: &mut [S::Words],
    room: &mut [S::Words],
) {
    let (simd, degree) = (field.simd, room.len() / BLOCK);
    for (index, data) in data.chunks_exact_mut(room.len()).enumerate() {
        if !INVERSE {
            transpose_leaf::<S, false>(simd, data, room);
        }
        for first in 0..degree {
            let mut rows = [field.p; BLOCK];
            for (j, row) in rows.iter_mut().enumerate() {
                *row = simd.load(&if INVERSE { &*data } else { &*room }[first + j * degree]);
            }
            Leaf::new(field, table, index).passes::<INVERSE, false>(&mut rows);
            for (j, &row) in rows.iter().enumerate() {
                simd.store(
                    &mut if INVERSE { &mut *room } else { &mut *data }[first + j * degree],
                    row,
                );
            }
        }
        if INVERSE {
            transpose_leaf::<S, true>(simd, data, room);
        }
    }
}

/// From a block for each lane to their `rows`, or back if `INVERSE`.
#[inline(always)]
fn transpose_leaf<S: Lanes, const INVERSE: bool>(
    simd: S,
    blocks: &mut [S::Words],
    rows: &mut [S::Words],
) {
    let tiles = rows.len() / S::WIDTH;
    for (tile, rows) in rows.chunks_exact_mut(S::WIDTH).enumerate() {
        let square = &mut [simd.splat(0); MAX_WIDTH][..S::WIDTH];
        for (j, vector) in square.iter_mut().enumerate() {
            *vector = simd.load(if INVERSE { &rows[j] } else { &blocks[j * tiles + tile] });
        }
        simd.transpose(square);
        for (j, &vector) in square.iter().enumerate() {
            simd.store(if INVERSE { &mut blocks[j * tiles + tile] } else { &mut rows[j] }, vector);
        }
    }
}

/// Takes a chunk from its blocks to its spectrum, or back.
#[inline(always)]
pub(super) fn leaf_passes<S: Lanes, const INVERSE: bool>(simd: S, tree: &Tree, words: &mut [u32]) {
    let (field, data) = (Field::new(simd, tree.tables.prime), vectors_mut::<S>(words));
    let table = tree.tables.twiddles[usize::from(INVERSE)].leaves();
    match tree.layout.degree {
        1 => transform_leaves::<S, INVERSE, false>(field, table, data),
        4 => transform_leaves::<S, INVERSE, true>(field, table, data),
        degree @ (3 | 5 | 7) => {
            // Clearing more room than it needs would show in the shortest transform.
            let (zero, mut short, mut long) = (bytemuck::Zeroable::zeroed(), None, None);
            let room = match degree {
                3 => &mut short.insert([zero; 3 * BLOCK])[..],
                _ => &mut long.insert([zero; 7 * BLOCK])[..degree * BLOCK],
            };
            transform_odd_leaves::<S, INVERSE>(field, table, data, room);
        }
        // The blocks are the spectrum, but for their range.
        _ => {
            for words in data {
                let a = simd.load(words);
                let a = if INVERSE { field.uncentre(a) } else { field.centre(field.shrink(a)) };
                simd.store(words, a);
            }
        }
    }
}
