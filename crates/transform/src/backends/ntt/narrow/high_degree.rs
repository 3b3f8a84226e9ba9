//! Products modulo x^d - c where d is a whole block, so that nothing is transposed.
//!
//! For d = 8 one product costs less than the three levels that it saves in three transforms. Higher
//! degrees serve the lengths far past the roots of unity.

use crate::Step;
use crate::backends::ntt::grid::Grid;
use crate::backends::ntt::tree::Tree;
use crate::isa::{Lanes, unrolled, vectors, vectors_mut};
use crate::ring::modular::field::{Factor, Field, SUM_CAPACITY};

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

/// So that no window crosses a cache line.
#[repr(align(64))]
struct Aligned<T>(T);

/// Runs the steps on one chunk of every slot, in tiles of an even number of blocks that fit `ROOM`.
#[inline(always)]
pub(super) fn combine<S: Lanes, const ROOM: usize>(
    simd: S,
    tree: &Tree,
    slots: &mut Grid<'_>,
    chunk: usize,
    degree: usize,
    steps: &[Step],
) {
    let (field, layout) = (Field::new(simd, tree.tables.prime), tree.layout);
    // A tile stays within one half of the blocks, so that a shift negates all of it or none.
    let blocks = 1 << (ROOM / degree).min(layout.blocks() / 2).ilog2();
    let (mut operands, mut accumulator) = (Aligned([[0; ROOM]; 4]), None);
    let operands = operands.0.as_flattened_mut();
    let starts = (chunk * layout.chunk_blocks()..).step_by(blocks);
    for (mut tile, block) in slots.reborrow().parts(blocks * degree).zip(starts) {
        let roots = &tree.tables.twiddles[0].nodes[block / 2..][..blocks / 2];
        if let [Step::AddProduct(a, b), Step::Store(c)] = *steps {
            lay_out(field, degree, [tile.row(a), tile.row(b)], roots, operands);
            multiply::<S, false>(field, degree, operands, tile.row_mut(c));
            continue;
        }
        // It is in [0, 2p).
        let sums = &mut accumulator.get_or_insert([0; ROOM])[..tile.width()];
        sums.fill(0);
        for &step in steps {
            match step {
                Step::Clear => sums.fill(0),
                Step::Add(a) => {
                    update!(simd, sum in sums, a in tile.row(a) => field.add(sum, field.uncentre(a)));
                }
                Step::AddProduct(a, b) => {
                    lay_out(field, degree, [tile.row(a), tile.row(b)], roots, operands);
                    multiply::<S, true>(field, degree, operands, sums);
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

/// Writes c b, b, a and a gap for each block of a and b. Then each x^i b modulo x^d - c is a *window*
/// of the first two. The c of two blocks in a row are a root and its negative.
#[inline(always)]
fn lay_out<S: Lanes>(
    field: Field<S>,
    degree: usize,
    factors: [&[u32]; 2],
    roots: &[Factor],
    operands: &mut [u32],
) {
    let (simd, len) = (field.simd, degree / S::WIDTH);
    let [a, b] = factors.map(|factor| vectors::<S>(factor).chunks_exact(2 * len));
    let pairs = vectors_mut::<S>(operands).chunks_exact_mut(8 * len);
    for (((a, b), operands), root) in a.zip(b).zip(pairs).zip(roots) {
        let root = field.splat(root);
        for k in 0..len {
            unrolled!(block in 0..2 => {
                let (place, b) = (4 * len * block + k, simd.load(&b[len * block + k]));
                let signed = if block == 0 { field.uncentre(b) } else { simd.sub(field.p, b) };
                simd.store(&mut operands[place], field.centre(field.mul(signed, root)));
                simd.store(&mut operands[place + len], b);
                operands[place + 2 * len] = a[len * block + k];
            });
        }
    }
}

/// Writes the centred products of what [`lay_out`] left, or adds them to values in [0, 2p) if `ADD`.
#[inline(always)]
fn multiply<S: Lanes, const ADD: bool>(
    field: Field<S>,
    degree: usize,
    operands: &[u32],
    products: &mut [u32],
) {
    let (simd, zero) = (field.simd, [field.simd.splat(0); 2]);
    let products = vectors_mut::<S>(products).chunks_exact_mut(degree / S::WIDTH);
    for (operands, product) in operands.chunks_exact(4 * degree).zip(products) {
        let runs = operands[2 * degree..3 * degree].as_chunks::<SUM_CAPACITY>().0;
        for (index, words) in product.iter_mut().enumerate() {
            let mut total = if ADD { simd.load(words) } else { zero[0] };
            for (run, weights) in runs.iter().enumerate() {
                let first = degree + index * S::WIDTH - (run + 1) * SUM_CAPACITY;
                let (windows, mut sum) = (&operands[first..][..SUM_CAPACITY + S::WIDTH + 1], zero);
                unrolled!(i in 0..SUM_CAPACITY => {
                    sum = simd.add_multiple(sum, simd.splat(weights[i]), &windows[SUM_CAPACITY - i..]);
                });
                let part = field.reduce_full_sum(sum);
                total = if ADD || run > 0 {
                    field.add(total, field.uncentre(part))
                } else {
                    field.uncentre(part)
                };
            }
            simd.store(words, if ADD { total } else { field.centre(total) });
        }
    }
}
