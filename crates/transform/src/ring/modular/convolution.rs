//! The schoolbook product, reduced once a coefficient.

use super::Modular;
use crate::Ring;

pub(super) fn add_convolution(
    ring: &Modular,
    a: &[u64],
    b: &[u64],
    start: usize,
    sums: &mut [u64],
) {
    for (sum, k) in sums.iter_mut().zip(start..a.len() + b.len()) {
        let (from, to) = ((k + 1).saturating_sub(b.len()), a.len().min(k + 1));
        let (mut total, mut carries) = (u128::from(*sum), 0);
        for (&x, &y) in a[from..to].iter().zip(b[k + 1 - to..k + 1 - from].iter().rev()) {
            let carry;
            (total, carry) = total.overflowing_add(u128::from(x) * u128::from(y));
            carries += u64::from(carry);
        }
        let high = ring.reduce_words(ring.integer(carries), (total >> 64) as u64);
        *sum = ring.reduce_words(high, total as u64);
    }
}
