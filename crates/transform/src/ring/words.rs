//! Signed machine words.

use crate::{Level, Ring};

/// `i64` with wrapping arithmetic, which is exact for every result that fits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Words;

impl Ring for Words {
    type Elem = i64;
    type Points = Self;

    fn points(&self) -> &Self {
        self
    }

    fn integer(&self, n: u64) -> i64 {
        n as i64
    }

    #[inline(always)]
    fn add(&self, a: i64, b: i64) -> i64 {
        a.wrapping_add(b)
    }

    #[inline(always)]
    fn sub(&self, a: i64, b: i64) -> i64 {
        a.wrapping_sub(b)
    }

    #[inline(always)]
    fn mul(&self, a: i64, b: i64) -> i64 {
        a.wrapping_mul(b)
    }

    /// Only the units of the integers.
    fn inv(&self, a: i64) -> Option<i64> {
        matches!(a, 1 | -1).then_some(a)
    }

    fn add_convolution(&self, a: &[i64], b: &[i64], start: usize, sums: &mut [i64]) {
        const TILE: usize = 1 << 10;
        Level::best().vectorize(
            #[inline(always)]
            || {
                for (sums, first) in sums.chunks_mut(TILE).zip((start..).step_by(TILE)) {
                    for i in (first + 1).saturating_sub(b.len())..a.len().min(first + sums.len()) {
                        let terms = &b[first.saturating_sub(i)..];
                        for (sum, &term) in sums[i.saturating_sub(first)..].iter_mut().zip(terms) {
                            *sum = sum.wrapping_add(a[i].wrapping_mul(term));
                        }
                    }
                }
            },
        );
    }
}
