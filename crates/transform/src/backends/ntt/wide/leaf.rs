//! The levels inside a block.
//!
//! A leaf is 16 blocks. It is transposed, so that row k holds coefficient k of each block.

use bytemuck::cast_slice_mut;

use super::field::{Field, Twiddle};
use crate::backends::ntt::tree::Tree;
use crate::isa::{Ifma, Line, Wide, unrolled};

/// A twiddle for each block of a leaf: the values, and the quotients.
pub(super) type ByLane = [[Line; 2]; 2];

type Square<I> = [Wide<I>; 8];

#[inline(always)]
fn twiddle<I: Ifma>(isa: I, [values, quotients]: &ByLane) -> Twiddle<I> {
    [isa.load(*values), isa.load(*quotients)]
}

/// Splits the same coefficient of each eighth of the blocks, or merges them. `own` is the leaf's
/// entry in the `table`.
#[inline(always)]
fn passes<I: Ifma, const INVERSE: bool>(
    field: Field<I>,
    table: &[ByLane],
    own: usize,
    rows: &mut Square<I>,
) {
    let isa = field.isa;
    unrolled!(pass in 0..2 => if (pass == 0) == INVERSE {
        unrolled!(j in 0..4 => {
            let (a, b, twiddle) = (rows[2 * j], rows[2 * j + 1], twiddle(isa, &table[4 * own + j]));
            [rows[2 * j], rows[2 * j + 1]] = field.radix2::<INVERSE>(a, b, twiddle);
        });
    } else {
        let [node, left, right] = [&table[own], &table[2 * own], &table[2 * own + 1]];
        let twiddles = [twiddle(isa, node), twiddle(isa, left), twiddle(isa, right)];
        for k in 0..2 {
            let quad = [rows[k], rows[k + 2], rows[k + 4], rows[k + 6]];
            [rows[k], rows[k + 2], rows[k + 4], rows[k + 6]] = field.radix4::<INVERSE>(quad, twiddles);
        }
    });
}

/// Where the two lines of row 0 of a square lie in a leaf, and how far on those of each next row.
#[derive(Clone, Copy)]
struct Place([usize; 2], usize);

impl Place {
    #[inline(always)]
    fn load<I: Ifma>(self, isa: I, leaf: &[Line]) -> Square<I> {
        let (Self([a, b], step), mut rows) = (self, [isa.splat(0); 8]);
        unrolled!(j in 0..8 => rows[j] = isa.load([leaf[a + j * step], leaf[b + j * step]]));
        rows
    }

    #[inline(always)]
    fn store<I: Ifma>(self, leaf: &mut [Line], rows: &Square<I>) {
        let Self([a, b], step) = self;
        unrolled!(j in 0..8 => [leaf[a + j * step], leaf[b + j * step]] = rows[j].lines());
    }
}

/// Takes a chunk from its blocks to its spectrum of degree `D`, in [0, 8p]; or back, from [0, 2p).
#[inline(always)]
pub(super) fn leaf_passes<I: Ifma, const INVERSE: bool, const D: usize>(
    isa: I,
    tree: &Tree<u64>,
    words: &mut [u32],
) {
    let field = Field::new(isa, tree.tables.prime);
    let (table, leaves) = tree.tables.twiddles[usize::from(INVERSE)].leaves();
    // Line k of each block; the 8 rows that it is transposed into; and the rows D apart from row k
    // on, which meet only each other. For D = 1 the room stays in registers.
    let in_blocks = |k: usize| Place([k, 8 * D + k], D);
    let adjacent = |k: usize| Place([16 * k, 16 * k + 1], 2);
    let spaced = |k: usize| Place([2 * k, 2 * k + 1], 2 * D);
    let mut room = [[[0; 8]; 16]; D];
    let room = room.as_flattened_mut();
    for (leaf, own) in cast_slice_mut::<_, Line>(words).chunks_exact_mut(16 * D).zip(leaves..) {
        if const { INVERSE } {
            for k in 0..D {
                let mut rows = spaced(k).load(isa, leaf);
                passes::<I, true>(field, table, own, &mut rows);
                spaced(k).store(room, &rows);
            }
            for k in 0..D {
                let mut rows = adjacent(k).load(isa, room);
                isa.transpose(&mut rows);
                in_blocks(k).store(leaf, &rows);
            }
        } else {
            for k in 0..D {
                let mut rows = in_blocks(k).load(isa, leaf);
                isa.transpose(&mut rows);
                adjacent(k).store(room, &rows);
            }
            for k in 0..D {
                let mut rows = spaced(k).load(isa, room);
                passes::<I, false>(field, table, own, &mut rows);
                spaced(k).store(leaf, &rows);
            }
        }
    }
}
