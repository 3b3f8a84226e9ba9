//! Powers of two, past the range of `f64`.

use super::scalar::{Scalar, parts_mut, two_to};
use super::simd::vectorized;

/// Further than any two doubles are apart.
const FAR: i64 = 2200;

/// The floor of log2 of a finite magnitude; very low for 0.
#[inline(always)]
pub(crate) fn exponent_of(magnitude: f64) -> i64 {
    match magnitude.to_bits() {
        0 => -FAR,
        bits if bits >> 52 == 0 => i64::from(bits.ilog2()) - 1074,
        bits => (bits >> 52) as i64 - 1023,
    }
}

/// Multiplication by a power of two: exact, unless the result overflows or underflows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale([f64; 3]);

impl Scale {
    #[inline(always)]
    pub(crate) fn new(exponent: i64) -> Self {
        let exponent = exponent.clamp(-FAR, FAR);
        let third = exponent / 3;
        Self([two_to(third), two_to(third), two_to(exponent - 2 * third)])
    }

    #[inline(always)]
    pub(crate) fn apply<C: Scalar>(self, value: C) -> C {
        value * self.0[0] * self.0[1] * self.0[2]
    }

    pub(crate) fn apply_to<C: Scalar>(self, values: &mut [C]) {
        if self.0 != [1.0; 3] {
            let parts = parts_mut(values).iter_mut();
            vectorized!({ parts.for_each(|part| *part = self.apply(*part)) });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scaling_spans_the_whole_range() {
        let tiny = f64::from_bits(1);
        assert_eq!(exponent_of(tiny), -1074);
        assert_eq!(Scale::new(2097).apply(tiny), 2f64.powi(1023));
        assert_eq!(Scale::new(i64::MIN).apply(f64::MAX), 0.0);
        assert_eq!(Scale::new(i64::MAX).apply(0.0), 0.0);
    }
}
