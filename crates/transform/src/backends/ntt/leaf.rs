//! The levels inside a block.
//!
//! A *leaf* is one block for each lane. It is transposed, so that row k holds coefficient k of each
//! block, and butterflies are again between whole vectors. Spectra stay in that order.

use super::layout::BLOCK;
use super::plan::Tree;
use super::tables::LeafTwiddles;
use crate::ring::modular::field::{Field, Twiddle};
use crate::ring::modular::lanes::{Lanes, MAX_WIDTH, vectors_mut};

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

    /// Splits or merges the node whose rows these are. `BOTTOM` says that its grandchildren are the
    /// spectrum, which is centred.
    #[inline(always)]
    fn pass<const INVERSE: bool, const BOTTOM: bool>(self, rows: &mut [S::Vector], entry: usize) {
        let twiddles = [self.twiddle(entry), self.twiddle(2 * entry), self.twiddle(2 * entry + 1)];
        let (field, step) = (self.field, rows.len() / 4);
        for k in 0..step {
            let quad = [rows[k], rows[k + step], rows[k + 2 * step], rows[k + 3 * step]];
            [rows[k], rows[k + step], rows[k + 2 * step], rows[k + 3 * step]] =
                match (INVERSE, BOTTOM) {
                    (false, false) => field.split(quad, twiddles),
                    (false, true) => field.split_centred(quad, twiddles),
                    (true, false) => field.merge(quad, twiddles),
                    (true, true) => field.merge_centred(quad, twiddles),
                };
        }
    }

    #[inline(always)]
    fn passes<const INVERSE: bool, const DEGREE: usize>(self, rows: &mut [S::Vector]) {
        if DEGREE == 4 {
            return self.pass::<INVERSE, true>(rows, 1);
        }
        if !INVERSE {
            self.pass::<false, false>(rows, 1);
        }
        for quarter in 0..4 {
            self.pass::<INVERSE, true>(
                &mut rows[quarter * 4 * DEGREE..][..4 * DEGREE],
                4 + quarter,
            );
        }
        if INVERSE {
            self.pass::<true, false>(rows, 1);
        }
    }
}

/// Takes a chunk's blocks of `ROWS` coefficients, in [0, 4p), to their centred residues of degree
/// `DEGREE`, or those back to [0, 2p).
#[inline(always)]
fn transform_leaves<S: Lanes, const INVERSE: bool, const DEGREE: usize, const ROWS: usize>(
    field: Field<S>,
    table: &[LeafTwiddles],
    data: &mut [S::Words],
) {
    let (simd, tiles) = (field.simd, ROWS / S::WIDTH);
    for (index, data) in data.as_chunks_mut::<ROWS>().0.iter_mut().enumerate() {
        // Where a row lies before its tile is transposed.
        let place = |row: usize| row % S::WIDTH * tiles + row / S::WIDTH;
        let mut rows = [field.p; ROWS];
        for (row, vector) in rows.iter_mut().enumerate() {
            *vector = simd.load(&data[if INVERSE { row } else { place(row) }]);
        }
        if INVERSE {
            Leaf::new(field, table, index).passes::<true, DEGREE>(&mut rows);
        }
        for tile in 0..tiles {
            simd.transpose(&mut rows[tile * S::WIDTH..]);
        }
        if !INVERSE {
            Leaf::new(field, table, index).passes::<false, DEGREE>(&mut rows);
        }
        for (row, &vector) in rows.iter().enumerate() {
            simd.store(&mut data[if INVERSE { place(row) } else { row }], vector);
        }
    }
}

/// Takes a chunk from its blocks to its spectrum, or back.
#[inline(always)]
pub(super) fn leaf_passes<S: Lanes, const INVERSE: bool>(simd: S, tree: &Tree, words: &mut [u32]) {
    let (field, data) = (Field::new(simd, tree.tables.prime), vectors_mut::<S>(words));
    let table = tree.tables.twiddles[usize::from(INVERSE)].leaves();
    match tree.layout.degree {
        1 => transform_leaves::<S, INVERSE, 1, BLOCK>(field, table, data),
        3 => transform_leaves::<S, INVERSE, 3, { 3 * BLOCK }>(field, table, data),
        4 => transform_leaves::<S, INVERSE, 4, BLOCK>(field, table, data),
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
