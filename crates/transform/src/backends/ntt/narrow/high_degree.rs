//! Sums of products modulo x^d - c where d is a whole block: lengths far past the roots of unity.

use crate::Step;
use crate::backends::ntt::grid::Grid;
use crate::backends::ntt::layout::MAX_DEGREE;
use crate::backends::ntt::tree::Tree;
use crate::isa::{Lanes, vectors, vectors_mut};
use crate::ring::modular::field::{Field, SUM_CAPACITY};

/// Replaces each vector `$old` of `$target`, perhaps with the matching vector of `$source`.
macro_rules! update {
    ($simd:ident, $old:pat_param in $target:expr $(, $other:ident in $source:expr)? => $new:expr) => {
        for (_index, words) in vectors_mut::<S>($target).iter_mut().enumerate() {
            let $old = $simd.load(words);
            $(let $other = $simd.load(&vectors::<S>($source)[_index]);)?
            $simd.store(words, $new);
        }
    };
}

/// Runs the steps on one chunk of every slot.
#[inline(always)]
pub(super) fn combine<S: Lanes>(
    simd: S,
    tree: &Tree,
    slots: &mut Grid<'_>,
    chunk: usize,
    steps: &[Step],
) {
    let (field, layout) = (Field::new(simd, tree.tables.prime), tree.layout);
    let degree = layout.degree;
    // The accumulator is in [0, 2p).
    let sums = &mut [0; MAX_DEGREE][..degree];
    let wrapped = &mut [0; 2 * MAX_DEGREE][..2 * degree];
    let mut rest = slots.reborrow();
    for block in chunk * layout.chunk_blocks()..(chunk + 1) * layout.chunk_blocks() {
        let mut tile;
        (tile, rest) = rest.split(degree);
        let [root, quotient] = tree.tables.twiddles[0].nodes[block / 2];
        let negated = [tree.tables.prime.p - root, !quotient];
        let point = field.splat(if block % 2 == 0 { [root, quotient] } else { negated });
        sums.fill(0);
        for &step in steps {
            match step {
                Step::Clear => sums.fill(0),
                Step::Add(a) => {
                    update!(simd, sum in sums, a in tile.row(a) => field.add(sum, field.uncentre(a)));
                }
                Step::AddProduct(a, b) => {
                    let (below, above) = wrapped.split_at_mut(degree);
                    above.copy_from_slice(tile.row(b));
                    update!(simd, _ in below, b in above => {
                        field.centre(field.mul(field.uncentre(b), point))
                    });
                    add_product(field, sums, tile.row(a), wrapped);
                }
                Step::Shift if block < layout.blocks() / 2 => {}
                Step::Shift | Step::Negate => update!(simd, sum in sums => field.sub(field.p, sum)),
                Step::Double => update!(simd, sum in sums => field.add(sum, sum)),
                Step::Store(a) => {
                    update!(simd, _ in tile.row_mut(a), sum in sums => field.centre(sum));
                }
            }
        }
    }
}

/// Adds a b, where `wrapped` is c b followed by b.
#[inline(always)]
fn add_product<S: Lanes>(field: Field<S>, sums: &mut [u32], a: &[u32], wrapped: &[u32]) {
    const RUN: usize = SUM_CAPACITY - 1;
    let simd = field.simd;
    for (index, words) in vectors_mut::<S>(sums).iter_mut().enumerate() {
        let mut sum = [simd.splat(0); 2];
        let mut first = a.len() + index * S::WIDTH;
        for run in a.chunks(RUN) {
            for &a in run {
                sum = field.add_product(sum, simd.splat(a), simd.load_from(&wrapped[first..]));
                first -= 1;
            }
            sum = field.fold(sum);
        }
        simd.store(words, field.add(simd.load(words), field.uncentre(field.reduce_sum(sum))));
    }
}
