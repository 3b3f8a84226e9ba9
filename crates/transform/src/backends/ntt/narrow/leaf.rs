//! The levels inside a block.
//!
//! A *leaf* is one block for each lane. It is transposed, so that row k holds coefficient k of each
//! block, and butterflies are again between whole vectors. Spectra stay in that order.

use super::radix4::{Entry, pass, radix4s};
use crate::backends::ntt::layout::BLOCK;
use crate::backends::ntt::lookahead::Lookahead;
use crate::backends::ntt::tree::Tree;
use crate::isa::{Lanes, MAX_WIDTH, vectors_mut};
use crate::ring::modular::field::{Field, Twiddle};

/// A twiddle for each lane: the values, and the quotients. The inner array only tells this type from
/// a `Factor`.
pub(super) type ByLane<S> = [[<S as Lanes>::Words; 1]; 2];

impl<S: Lanes> Entry<S> for ByLane<S> {
    #[inline(always)]
    fn load(&self, field: Field<S>) -> Twiddle<S> {
        field.twiddle(&self[0][0], &self[1][0])
    }
}

/// Splits or merges the nodes of a transposed chunk: 1 or 4 `in_block`, with `len` rows in a quarter.
#[inline(always)]
pub(super) fn leaf_pass<S: Lanes, const INVERSE: bool, const CENTRED: bool>(
    simd: S,
    tree: &Tree,
    words: &mut [u32],
    in_block: usize,
    len: usize,
    ahead: &mut Lookahead,
) {
    let (table, leaves) = tree.tables.twiddles[usize::from(INVERSE)].leaves::<ByLane<S>>();
    let butterflies = radix4s::<_, INVERSE, CENTRED>(table, in_block * leaves);
    pass(Field::new(simd, tree.tables.prime), words, len, butterflies, ahead);
}

/// Takes each leaf from a block for each lane to rows, or back if `INVERSE`. A block has `ODD`
/// times 16 words.
#[inline(always)]
pub(super) fn transpose<S: Lanes, const INVERSE: bool, const ODD: usize>(
    simd: S,
    words: &mut [u32],
) {
    let tiles = ODD * BLOCK / S::WIDTH;
    for leaf in vectors_mut::<S>(words).as_chunks_mut::<BLOCK>().0.as_chunks_mut::<ODD>().0 {
        let copy = *leaf;
        let (from, to) = (copy.as_flattened(), leaf.as_flattened_mut());
        for tile in 0..tiles {
            // Where vector j of the tile is among the blocks, and among the rows.
            let places = |j: usize| [j * tiles + tile, tile * S::WIDTH + j];
            let square = &mut [simd.splat(0); MAX_WIDTH][..S::WIDTH];
            for (j, vector) in square.iter_mut().enumerate() {
                *vector = simd.load(&from[places(j)[usize::from(INVERSE)]]);
            }
            simd.transpose(square);
            for (j, &vector) in square.iter().enumerate() {
                simd.store(&mut to[places(j)[usize::from(!INVERSE)]], vector);
            }
        }
    }
}

/// Where a factor fills a block, the blocks are the spectrum but for their range.
#[inline(always)]
pub(super) fn change_range<S: Lanes, const INVERSE: bool>(simd: S, tree: &Tree, words: &mut [u32]) {
    let field = Field::new(simd, tree.tables.prime);
    for words in vectors_mut::<S>(words) {
        let a = simd.load(words);
        simd.store(words, if INVERSE { field.uncentre(a) } else { field.centre(field.shrink(a)) });
    }
}
