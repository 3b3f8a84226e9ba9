//! How large the terms of a product have been up to an index, in bits.
//!
//! The schoolbook method rounds at that size, so noise well below it does no harm.

use crate::float::norms;
use crate::float::scalar::Scalar;
use crate::float::scale::exponent_of;

/// The indices at which a series first reaches four times its last record, with their exponents.
fn records<C: Scalar>(terms: &[C]) -> Vec<(usize, i64)> {
    let (mut records, mut from, mut threshold) = (Vec::new(), 0, f64::from_bits(1));
    while let Some(index) = norms::first_reaching(&terms[from..], threshold).map(|k| from + k) {
        let magnitude = terms[index].magnitude();
        records.push((index, exponent_of(magnitude)));
        (from, threshold) = (index + 1, 4.0 * magnitude);
    }
    records
}

/// A lower bound, within 6 bits, on the largest |a_i b_j| with i + j <= k.
pub(super) struct Envelope {
    a: Vec<(usize, i64)>,
    b: Vec<(usize, i64)>,
    least: i64,
}

impl Envelope {
    /// The bound is never below `least`.
    pub(super) fn new<C: Scalar>(a: &[C], b: &[C], least: i64) -> Self {
        Self { a: records(a), b: records(b), least }
    }

    pub(super) fn at(&self, k: usize) -> i64 {
        let (mut bits, mut reached) = (self.least, self.b.len());
        for &(i, a_bits) in self.a.iter().take_while(|&&(i, _)| i <= k) {
            while reached > 0 && self.b[reached - 1].0 > k - i {
                reached -= 1;
            }
            bits = self.b[..reached].last().map_or(bits, |&(_, b_bits)| bits.max(a_bits + b_bits));
        }
        bits
    }
}
