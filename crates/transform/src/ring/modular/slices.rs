//! Term-by-term work on slices of residues.

use super::Modular;
use crate::Ring;

pub(super) fn scale(ring: &Modular, values: &mut [u64], factor: u64) {
    let quotient = ring.shoup_quotient(factor);
    values.iter_mut().for_each(|value| *value = ring.mul_shoup(*value, factor, quotient));
}

pub(super) fn add_scaled(ring: &Modular, values: &mut [u64], factor: u64, terms: &[u64]) {
    let quotient = ring.shoup_quotient(factor);
    for (value, &term) in values.iter_mut().zip(terms) {
        *value = ring.add(*value, ring.mul_shoup(term, factor, quotient));
    }
}

pub(super) fn subtract(ring: &Modular, values: &mut [u64], terms: &[u64]) {
    ring.level.vectorize(
        #[inline(always)]
        || values.iter_mut().zip(terms).for_each(|(value, &term)| *value = ring.sub(*value, term)),
    );
}

pub(super) fn mul_by_index(ring: &Modular, values: &mut [u64], first: usize) {
    let mut index = ring.integer(first as u64);
    for value in values {
        *value = ring.mul(*value, index);
        index = ring.add(index, 1);
    }
}

/// Batch inversion: each value is multiplied by the indices before it, and on the way back by the
/// inverse of those and its own.
pub(super) fn div_by_index(ring: &Modular, values: &mut [u64], first: usize) -> Result<(), usize> {
    let (mut index, mut product) = (ring.integer(first as u64), 1);
    for value in values.iter_mut() {
        *value = ring.mul(*value, product);
        product = ring.mul(product, index);
        index = ring.add(index, 1);
    }
    let Some(mut inverse) = ring.inv(product) else {
        let is_unit = |&index: &usize| ring.inv(index as u64).is_some();
        return Err(first + (first..).take_while(is_unit).count());
    };
    for value in values.iter_mut().rev() {
        index = ring.sub(index, 1);
        *value = ring.mul(*value, inverse);
        inverse = ring.mul(inverse, index);
    }
    Ok(())
}
