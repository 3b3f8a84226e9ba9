//! From coefficients to residues modulo one prime, in [0, 2p).

use crate::backends::ntt::grid::Grid;
use crate::backends::ntt::tree::Tree;
use crate::isa::{Lanes, MAX_WIDTH, vectors, vectors_mut};
use crate::ring::modular::field::Field;

/// What `coefficients` has from `first` on.
#[inline(always)]
pub(super) fn from(coefficients: &[u64], first: usize) -> &[u64] {
    coefficients.get(first..).unwrap_or_default()
}

/// Calls `visit` on each of the `places`, with the low and the high words of the next vector of
/// `coefficients`. Those are zero past their end.
#[inline(always)]
fn for_each_vector<S: Lanes, T>(
    simd: S,
    coefficients: &[u64],
    places: impl Iterator<Item = T>,
    visit: impl Fn(T, [S::Vector; 2]),
) {
    let (mut places, runs) = (places, coefficients.chunks_exact(S::WIDTH));
    let rest = runs.remainder();
    for (run, place) in runs.zip(&mut places) {
        visit(place, simd.load_halves(run));
    }
    let mut halves = [simd.splat(0); 2];
    if !rest.is_empty() {
        let mut padded = [0; MAX_WIDTH];
        padded[..rest.len()].copy_from_slice(rest);
        halves = simd.load_halves(&padded);
    }
    for place in places {
        visit(place, halves);
        halves = [simd.splat(0); 2];
    }
}

/// Fills the first `rows` of a strip, whose first column is where the `coefficients` start.
#[inline(always)]
pub(super) fn reduce<S: Lanes>(
    simd: S,
    tree: &Tree,
    coefficients: &[u64],
    strip: &mut Grid<'_>,
    rows: usize,
) {
    for row in 0..rows {
        reduce_row(simd, tree, from(coefficients, row * strip.stride()), strip.row_mut(row));
    }
}

#[inline(always)]
fn reduce_row<S: Lanes>(simd: S, tree: &Tree, coefficients: &[u64], residues: &mut [u32]) {
    let field = Field::new(simd, tree.tables.prime);
    let places = vectors_mut::<S>(residues).iter_mut();
    if tree.layout.signed {
        // With 2^63 added the words are unsigned, and 2^31 is to be taken off again.
        let (sign, bias) = (simd.splat(1 << 31), simd.splat((1 << 31) % tree.tables.prime.p));
        for_each_vector(
            simd,
            coefficients,
            places,
            #[inline(always)]
            |words, [low, high]| {
                simd.store(
                    words,
                    field.sub(field.reduce_integer([low, simd.xor(high, sign)]), bias),
                );
            },
        );
    } else if tree.large_inputs {
        for_each_vector(
            simd,
            coefficients,
            places,
            #[inline(always)]
            |words, halves| {
                simd.store(words, field.reduce_integer(halves));
            },
        );
    } else {
        for_each_vector(
            simd,
            coefficients,
            places,
            #[inline(always)]
            |words, [low, _]| simd.store(words, low),
        );
    }
}

/// Fills the low half of a strip with its high half, in [-2p, 2p), less `terms`. The prime must be
/// the ring's own modulus.
#[inline(always)]
pub(super) fn subtract<S: Lanes>(simd: S, tree: &Tree, terms: &[u64], strip: &mut Grid<'_>) {
    let (field, half) = (Field::new(simd, tree.tables.prime), tree.layout.outer_radix() / 2);
    for row in 0..half {
        let terms = from(terms, row * strip.stride());
        let [low, high] = strip.rows_mut([row, half + row]);
        let places = vectors_mut::<S>(low).iter_mut().zip(vectors::<S>(high));
        for_each_vector(
            simd,
            terms,
            places,
            #[inline(always)]
            |(low, high), [terms, _]| {
                simd.store(low, field.sub(field.lift(simd.load(high)), terms));
            },
        );
    }
}
