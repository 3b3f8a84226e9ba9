//! Term-by-term work on slices of residues.
//!
//! Below 2^31 the whole vectors go through a [`Field`]. Scalar code does the rest.

use super::arithmetic::Modular;
use super::field::{Field, Prime, factor};
use crate::Ring;
use crate::isa::{Lanes, MAX_WIDTH};
use crate::level::dispatch;

/// The leading terms, of `len`, to do in vectors.
fn vector_len(ring: &Modular, len: usize) -> usize {
    if ring.wide_modulus() < 1 << 31 { len / MAX_WIDTH * MAX_WIDTH } else { 0 }
}

pub(super) fn scale(ring: &Modular, values: &mut [u64], by: u64) {
    let (body, rest) = values.split_at_mut(vector_len(ring, values.len()));
    if !body.is_empty() {
        dispatch!(ring.level, |simd| scale_vectors(simd, ring, body, by));
    }
    let quotient = ring.shoup_quotient(by);
    rest.iter_mut().for_each(|value| *value = ring.mul_shoup(*value, by, quotient));
}

#[inline(always)]
fn scale_vectors<S: Lanes>(simd: S, ring: &Modular, values: &mut [u64], by: u64) {
    let field = Field::new(simd, Prime::new(ring));
    let by = field.splat(&factor(ring, by));
    for values in values.chunks_exact_mut(S::WIDTH) {
        simd.store_integers(values, field.normalize(field.mul(simd.load_halves(values)[0], by)));
    }
}

pub(super) fn add_scaled(ring: &Modular, values: &mut [u64], by: u64, terms: &[u64]) {
    let (body, rest) = values.split_at_mut(vector_len(ring, values.len().min(terms.len())));
    if !body.is_empty() {
        dispatch!(ring.level, |simd| add_scaled_vectors(simd, ring, body, by, terms));
    }
    let quotient = ring.shoup_quotient(by);
    for (value, &term) in rest.iter_mut().zip(&terms[body.len()..]) {
        *value = ring.add(*value, ring.mul_shoup(term, by, quotient));
    }
}

#[inline(always)]
fn add_scaled_vectors<S: Lanes>(simd: S, ring: &Modular, sums: &mut [u64], by: u64, terms: &[u64]) {
    let field = Field::new(simd, Prime::new(ring));
    let by = field.splat(&factor(ring, by));
    for (sums, terms) in sums.chunks_exact_mut(S::WIDTH).zip(terms.chunks_exact(S::WIDTH)) {
        let product = field.normalize(field.mul(simd.load_halves(terms)[0], by));
        simd.store_integers(sums, field.normalize(simd.add(simd.load_halves(sums)[0], product)));
    }
}

pub(super) fn subtract(ring: &Modular, values: &mut [u64], terms: &[u64]) {
    let ring = *ring;
    ring.level.vectorize(
        #[inline(always)]
        move || {
            for (value, &term) in values.iter_mut().zip(terms) {
                *value = ring.sub(*value, term);
            }
        },
    );
}
