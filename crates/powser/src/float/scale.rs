//! Powers of two, past the range of `f64`.

use super::scalar::{Scalar, parts_mut};
use super::simd::vectorized;
use super::wide::Wide;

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
        let power = |exponent: i64| f64::from_bits(((exponent + 1023) as u64) << 52);
        Self([power(third), power(third), power(exponent - 2 * third)])
    }

    #[inline(always)]
    pub(crate) fn apply<C: Scalar>(self, value: C) -> C {
        value * self.0[0] * self.0[1] * self.0[2]
    }

    pub(crate) fn apply_to<C: Scalar>(self, values: &mut [C]) {
        vectorized!({ parts_mut(values).iter_mut().for_each(|part| *part = self.apply(*part)) });
    }
}

/// `mantissa` times 2^`exponent`, where the mantissa's magnitude is from 1 to 2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ranged<C> {
    pub mantissa: Wide<C>,
    pub exponent: i64,
}

impl<C: Scalar> Ranged<C> {
    #[inline(always)]
    pub(crate) fn new(value: impl Into<Wide<C>>, exponent: i64) -> Self {
        let value: Wide<C> = value.into().normalized();
        let own = exponent_of(value.hi.magnitude());
        // Far from the ends of i64, so that sums of a few exponents cannot overflow.
        let exponent = (exponent + own).clamp(-1 << 60, 1 << 60);
        Self { mantissa: value.scaled(Scale::new(-own)), exponent }
    }

    #[inline(always)]
    pub(crate) fn times(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }

    pub(crate) fn recip(self) -> Self {
        Self::new(Wide::from(C::from(1.0)) / self.mantissa, -self.exponent)
    }

    pub(crate) fn pow(self, exponent: u64) -> Self {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(
            Self::new(C::from(1.0), 0),
            |power, bit| {
                let square = power.times(power);
                if exponent >> bit & 1 == 1 { square.times(self) } else { square }
            },
        )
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
