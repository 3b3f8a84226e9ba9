//! Sums of products modulo x^D - c for D = 1, 3, 4, 5 or 7, with a different c in each lane.

use super::product::{Points, factors_in_block};
use crate::Step;
use crate::backends::ntt::grid::Grid;
use crate::backends::ntt::lookahead::Lookahead;
use crate::backends::ntt::tree::Tree;
use crate::isa::{Lanes, MAX_WIDTH, Sums, unrolled, vectors, vectors_mut};
use crate::ring::modular::field::{Field, SUM_CAPACITY};

/// The accumulator over a few rows of a leaf: a tile of separate points if D = 1, or else the
/// coefficients of one product.
struct Accumulator<S: Lanes, const D: usize> {
    field: Field<S>,
    sums: [Sums<S>; 8],
    /// A bound on each of the sums.
    units: usize,
}

impl<S: Lanes, const D: usize> Accumulator<S, D> {
    const ROWS: usize = if D == 1 { S::TILE } else { D };
    /// Whether each product is reduced modulo x^D - c at once, as 2D - 1 sums would not fit the
    /// registers. Otherwise only their total is.
    const WRAPS: bool = D > 4;
    const SUMS: usize = if D == 1 || Self::WRAPS { Self::ROWS } else { 2 * D - 1 };

    #[inline(always)]
    fn new(field: Field<S>) -> Self {
        Self { field, sums: [[field.simd.splat(0); 2]; 8], units: 0 }
    }

    /// Brings the sums down to at most `units`.
    #[inline(always)]
    fn limit(&mut self, units: usize) {
        if self.units > units {
            for k in 0..Self::SUMS {
                self.sums[k] = self.field.fold(self.sums[k]);
            }
            self.units = 1;
        }
    }

    #[inline(always)]
    fn make_room(&mut self, units: usize) {
        self.limit(SUM_CAPACITY - units);
        self.units += units;
    }

    #[inline(always)]
    fn add(&mut self, a: &[S::Words]) {
        self.make_room(1);
        // Hidden, or the compiler widens it outside the loop and then needs 64-bit products.
        let (field, one) = (self.field, std::hint::black_box(self.field.one));
        for (sum, a) in self.sums.iter_mut().zip(a) {
            *sum = field.add_product(*sum, field.simd.load(a), one);
        }
    }

    /// `point` is c 2^32, centred.
    #[inline(always)]
    fn add_product(&mut self, a: &[S::Words], b: &[S::Words], point: S::Vector) {
        self.make_room(D);
        let (field, simd) = (self.field, self.field.simd);
        if const { Self::WRAPS } {
            unrolled!(j in 0..D => {
                let b = simd.load(&b[j]);
                let wrapped = field.reduce_sum(field.add_product([simd.splat(0); 2], b, point));
                unrolled!(i in 0..D => {
                    let (sum, b) = (&mut self.sums[(i + j) % D], if i + j < D { b } else { wrapped });
                    *sum = field.add_product(*sum, simd.load(&a[i]), b);
                });
            });
            return;
        }
        for (i, a) in a.iter().enumerate() {
            for j in 0..D {
                let b = simd.load(&b[if D == 1 { i } else { j }]);
                self.sums[i + j] = field.add_product(self.sums[i + j], simd.load(a), b);
            }
        }
    }

    /// Negates the lanes in which `mask` is all ones. Each four lanes must agree.
    #[inline(always)]
    fn negate(&mut self, mask: S::Vector) {
        let simd = self.field.simd;
        for sum in self.sums[..Self::SUMS].as_flattened_mut() {
            *sum = simd.sub_pairs(simd.xor(*sum, mask), mask);
        }
    }

    #[inline(always)]
    fn double(&mut self) {
        self.limit(SUM_CAPACITY / 2);
        self.units *= 2;
        for sum in self.sums[..Self::SUMS].as_flattened_mut() {
            *sum = self.field.simd.add_pairs(*sum, *sum);
        }
    }

    #[inline(always)]
    fn store(&mut self, rows: &mut [S::Words], point: S::Vector) {
        // Each sum may take in one more product, for its part that wraps.
        let wraps = D > 1 && !Self::WRAPS;
        self.limit(SUM_CAPACITY - usize::from(wraps));
        let field = self.field;
        for (k, row) in rows.iter_mut().enumerate() {
            let mut sum = self.sums[k];
            if wraps && k + 1 < D {
                sum = field.add_product(sum, field.reduce_full_sum(self.sums[k + D]), point);
            }
            field.simd.store(row, field.reduce_full_sum(sum));
        }
    }
}

/// All ones in the lanes, from block `first` on, where X = -1: the second half of the blocks.
#[inline(always)]
fn second_half<S: Lanes>(simd: S, tree: &Tree, first: usize) -> S::Vector {
    const MASKS: [[u32; MAX_WIDTH]; 2] = [[0; MAX_WIDTH], [u32::MAX; MAX_WIDTH]];
    let before = (tree.layout.blocks() / 2).saturating_sub(first).min(MAX_WIDTH);
    simd.load_from(&MASKS.as_flattened()[MAX_WIDTH - before..])
}

/// Runs the steps on one chunk of every slot.
#[inline(always)]
pub(super) fn combine<S: Lanes, const D: usize>(
    simd: S,
    tree: &Tree,
    slots: &mut Grid<'_>,
    chunk: usize,
    steps: &[Step],
    ahead: &mut Lookahead,
) {
    let field = Field::new(simd, tree.tables.prime);
    let rows = Accumulator::<S, D>::ROWS;
    let (tile_len, leaf_tiles) = (rows * S::WIDTH, factors_in_block(D) * D / rows);
    let points = Points::new(tree, chunk, D);
    let (mut rest, mut fetch) = (slots.reborrow(), ahead.take());
    for index in 0..rest.width() / tile_len {
        let mut tile;
        (tile, rest) = rest.split(tile_len);
        let leaf = index / leaf_tiles;
        let mut point = field.one;
        if const { D > 1 } {
            point = points.pair(field, index / 2)[index % 2];
        }
        fetch.advance(simd, tile_len);
        let mut sum = Accumulator::<S, D>::new(field);
        let mut steps = steps;
        loop {
            // Most steps are products, which have a loop of their own.
            while let [Step::AddProduct(a, b), ref rest @ ..] = *steps {
                let [a, b] = [&tile.row(a)[..tile_len], &tile.row(b)[..tile_len]];
                sum.add_product(vectors::<S>(a), vectors::<S>(b), point);
                steps = rest;
            }
            let Some(&step) = steps.split_off_first() else { break };
            match step {
                Step::AddProduct(..) => unreachable!("the loop above took it"),
                Step::Clear => sum = Accumulator::new(field),
                Step::Add(a) => sum.add(vectors::<S>(&tile.row(a)[..tile_len])),
                Step::Negate => sum.negate(simd.splat(u32::MAX)),
                Step::Double => sum.double(),
                Step::Shift => {
                    let first = chunk * tree.layout.chunk_blocks() + leaf * S::WIDTH;
                    sum.negate(second_half(simd, tree, first));
                }
                Step::Store(a) => {
                    sum.store(vectors_mut::<S>(&mut tile.row_mut(a)[..tile_len]), point);
                }
            }
        }
    }
}
