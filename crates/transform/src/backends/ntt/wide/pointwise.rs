//! Sums of products modulo x^D - c for an odd D up to 7, with a different c in each lane.

use bytemuck::{cast_slice, cast_slice_mut};

use super::field::Field;
use super::leaf::ByLane;
use crate::Step;
use crate::backends::ntt::grid::Grid;
use crate::backends::ntt::kernels::Chunk;
use crate::backends::ntt::lookahead::Lookahead;
use crate::backends::ntt::tree::Tree;
use crate::isa::{Ifma, Line, Wide, unrolled};

/// The *units* of 2^52 that a sum is let grow to.
const CAPACITY: usize = 1 << 10;

type Row = [Line; 2];

/// The accumulator over a few rows of a leaf: a tile of separate points if D = 1, or else the
/// coefficients of one product.
struct Accumulator<I: Ifma, const D: usize> {
    field: Field<I>,
    /// The signed sums of the products' low 52 bits, and of their high ones.
    sums: [[Wide<I>; 2]; 7],
    /// A bound on each of the sums.
    units: usize,
}

impl<I: Ifma, const D: usize> Accumulator<I, D> {
    const ROWS: usize = if D == 1 { 4 } else { D };
    /// Whether each product is reduced modulo x^D - c at once. Otherwise only their total is.
    const WRAPS: bool = D > 3;
    const SUMS: usize = if D == 3 { 5 } else { Self::ROWS };

    #[inline(always)]
    fn new(field: Field<I>) -> Self {
        Self { field, sums: [[field.times[0]; 2]; 7], units: 0 }
    }

    /// Leaves room to double the sums, or to add a product.
    #[inline(always)]
    fn make_room(&mut self) {
        if self.units > CAPACITY / 2 {
            let field = self.field;
            unrolled!(k in 0..Self::SUMS => self.sums[k] = [field.times[0], field.reduce_sum(self.sums[k])]);
            self.units = 1;
        }
    }

    #[inline(always)]
    fn add(&mut self, a: &[Row]) {
        self.units += 1;
        let field = self.field;
        unrolled!(k in 0..Self::ROWS => self.sums[k][1] = self.sums[k][1] + field.clean(field.isa.load(a[k])));
    }

    /// `point` is c 2^52, in [0, 2p).
    #[inline(always)]
    fn add_product(&mut self, a: &[Row], b: &[Row], point: Wide<I>) {
        self.units += D;
        let isa = self.field.isa;
        if const { Self::WRAPS } {
            let mut wrapped = [point; D];
            unrolled!(j in 1..D => wrapped[j] = self.field.mul_montgomery(isa.load(b[j]), point));
            // One sum at a time, as they do not all fit the registers.
            unrolled!(k in 0..D => unrolled!(i in 0..D => {
                let j = (D + k - i) % D;
                let b = if i <= k { isa.load(b[j]) } else { wrapped[j] };
                self.sums[k] = add_product(self.sums[k], isa.load(a[i]), b);
            }));
            return;
        }
        for (i, &a) in a.iter().enumerate() {
            for j in 0..D {
                let b = isa.load(b[if D == 1 { i } else { j }]);
                self.sums[i + j] = add_product(self.sums[i + j], isa.load(a), b);
            }
        }
    }

    /// Negates the lanes in which `mask` is all ones.
    #[inline(always)]
    fn negate(&mut self, mask: Wide<I>) {
        unrolled!(k in 0..Self::SUMS => for sum in &mut self.sums[k] {
            *sum = (*sum ^ mask) - mask;
        });
    }

    #[inline(always)]
    fn double(&mut self) {
        self.units *= 2;
        unrolled!(k in 0..Self::SUMS => for sum in &mut self.sums[k] {
            *sum = *sum + *sum;
        });
    }

    /// Writes values in (0, 2p).
    #[inline(always)]
    fn store(&self, rows: &mut [Row], point: Wide<I>) {
        unrolled!(k in 0..Self::ROWS => {
            let mut sum = self.sums[k];
            if k + 1 < D && !Self::WRAPS {
                sum = add_product(sum, self.field.reduce_sum(self.sums[k + D]), point);
            }
            rows[k] = self.field.reduce_sum(sum).lines();
        });
    }
}

#[inline(always)]
fn add_product<I: Ifma>([low, high]: [Wide<I>; 2], a: Wide<I>, b: Wide<I>) -> [Wide<I>; 2] {
    [low.add_low(a, b), high.add_high(a, b)]
}

/// Runs the steps on one chunk of every slot.
#[inline(always)]
pub(super) fn combine<I: Ifma, const D: usize>(
    isa: I,
    tree: &Tree<u64>,
    work: Chunk<'_>,
    slots: &mut Grid<'_>,
    ahead: &mut Lookahead,
) {
    let (field, layout) = (Field::new(isa, tree.tables.prime), tree.layout);
    let rows = Accumulator::<I, D>::ROWS;
    let (tile_len, leaf_tiles) = (rows * size_of::<Row>() / size_of::<u32>(), 8 * D / rows);
    let (table, leaves) = tree.tables.twiddles[0].leaves::<ByLane>();
    let chunk_point = tree.chunk_points[work.index];
    let (mut rest, mut fetch) = (slots.reborrow(), ahead.take());
    for index in 0..rest.width() / tile_len {
        let mut tile;
        (tile, rest) = rest.split(tile_len);
        let (leaf, place) = (index / leaf_tiles, index % leaf_tiles);
        let mut point = field.times[0];
        if const { D > 1 } {
            // The points are the twiddles of the last level, with both signs.
            let root = isa.load(table[(leaf_tiles * leaves + index) / 2][0]);
            let root = if place % 2 == 0 { root } else { field.times[1] - root };
            point = field.mul(root, field.twiddle(chunk_point, chunk_point), 1);
        }
        macro_rules! operand {
            ($slot:ident) => {
                cast_slice(&tile.row($slot)[..tile_len])
            };
        }
        fetch.advance(isa, tile_len);
        let mut sum = Accumulator::<I, D>::new(field);
        for &step in work.steps {
            sum.make_room();
            match step {
                Step::Clear => sum = Accumulator::new(field),
                Step::Add(a) => sum.add(operand!(a)),
                Step::AddProduct(a, b) => sum.add_product(operand!(a), operand!(b), point),
                Step::Negate => sum.negate(isa.splat(u64::MAX)),
                Step::Double => sum.double(),
                Step::Shift => {
                    // X is -1 on the second half of the blocks.
                    let first = work.index * layout.chunk_blocks() + 16 * leaf;
                    let mask = |block| [u64::from(block >= layout.blocks() / 2).wrapping_neg(); 8];
                    sum.negate(isa.load([mask(first), mask(first + 8)]));
                }
                Step::Store(a) => {
                    sum.store(cast_slice_mut(&mut tile.row_mut(a)[..tile_len]), point)
                }
            }
        }
    }
}
