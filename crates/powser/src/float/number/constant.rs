//! Roots, logarithms, exponentials and powers of a constant term, on the principal branch.

use num_complex::Complex64;

use super::scalar::{ROUNDING, Scalar};
use super::scale::{Scale, exponent_of};
use super::wide::Wide;
use crate::call::exponent::Exponent;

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

    fn recip(self) -> Self {
        Self::new(Wide::from(C::from(1.0)) / self.mantissa, -self.exponent)
    }

    fn pow(self, exponent: u64) -> Self {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(
            Self::new(C::from(1.0), 0),
            |power, bit| {
                let square = power.times(power);
                if exponent >> bit & 1 == 1 { square.times(self) } else { square }
            },
        )
    }
}

/// A value that may lie far outside the range of `f64`, with a bound on its relative error.
pub(crate) struct Constant<C> {
    pub value: Ranged<C>,
    pub error: f64,
}

/// A zero imaginary part loses its sign, so that -4 has the root 2i however it was computed.
fn on_principal_side<C: Scalar>(value: C) -> Complex64 {
    value.to_complex() + Complex64::ZERO
}

/// The square root of a value near 1. `Complex::sqrt` goes through an angle, and misses even 1 + 2i.
#[inline]
pub(crate) fn sqrt<C: Scalar>(value: C) -> C {
    let z = on_principal_side(value);
    if !C::IS_COMPLEX {
        return z.re.sqrt().into();
    }
    let larger = ((z.norm() + z.re.abs()) / 2.0).sqrt();
    let smaller = z.im / (2.0 * larger);
    C::from_complex(if z.re >= 0.0 {
        Complex64::new(larger, smaller)
    } else {
        Complex64::new(smaller.abs(), larger.copysign(z.im))
    })
}

pub(crate) fn log<C: Scalar>(value: C) -> C {
    C::from_complex(complex_log(on_principal_side(value)))
}

fn complex_log(z: Complex64) -> Complex64 {
    let exponent = exponent_of(z.magnitude());
    let log_modulus = if z.im == 0.0 {
        z.re.abs().ln()
    } else if (-1..=0).contains(&exponent) {
        // Near the unit circle, |z|^2 - 1 cancels.
        let square = Wide::from(z.re).times(z.re) + Wide::from(z.im).times(z.im);
        (square - 1.0.into()).rounded().ln_1p() / 2.0
    } else {
        Scale::new(-exponent).apply(z).norm().ln() + exponent as f64 * std::f64::consts::LN_2
    };
    Complex64::new(log_modulus, z.arg())
}

pub(crate) fn exp<C: Scalar>(value: C) -> Constant<C> {
    const LN_2: Wide<f64> = Wide { hi: std::f64::consts::LN_2, lo: 2.319_046_813_846_299_6e-17 };
    // No series of allowed length climbs back into range from so far out.
    let (log, angle) = (value.to_complex().re.clamp(-1e15, 1e15), value.to_complex().im);
    let twos = if log.abs() < 700.0 { 0.0 } else { (log / LN_2.hi).round() };
    let rest = (Wide::from(log) - LN_2 * twos.into()).rounded();
    let modulus = Ranged::new(C::from(rest.exp()), twos as i64);
    let turn = Ranged::new(
        C::from_complex(Complex64::cis(if angle.is_finite() { angle } else { 0.0 })),
        0,
    );
    Constant { value: modulus.times(turn), error: 2.0 * ROUNDING }
}

pub(crate) fn pow<C: Scalar>(base: C, exponent: Exponent) -> Constant<C> {
    let (z, e) = (on_principal_side(base), exponent.value);
    let positive = z.im == 0.0 && z.re > 0.0 && exponent.is_real();
    let direct = z.re.powf(e.re);
    if positive && exponent.integer.is_none() && direct.is_normal() {
        return Constant { value: Ranged::new(C::from(direct), 0), error: ROUNDING };
    }
    // The whole part goes by squaring, which keeps its digits far outside the range of `f64`.
    let Some(whole) = exponent.integer.or(Exponent::from(e.re.round()).integer) else {
        // Past 64 bits a real part is even, and only a base of modulus 1 stays in range.
        let z = if z.im == 0.0 && exponent.is_real() { z.re.abs().into() } else { z };
        return by_logarithm(z, e);
    };
    let rest = if exponent.integer.is_some() { Complex64::ZERO } else { e - e.re.round() };
    let Constant { value, error } = if positive {
        Constant { value: Ranged::new(C::from(z.re.powf(rest.re)), 0), error: ROUNDING }
    } else if rest.im == 0.0 && rest.re != 0.0 {
        by_unit(z, rest.re)
    } else {
        by_logarithm(z, rest)
    };
    let power = Ranged::new(base, 0).pow(whole.unsigned_abs() as u64);
    let value = value.times(if whole < 0 { power.recip() } else { power });
    Constant { value, error: error + e.re.abs() * ROUNDING * ROUNDING }
}

/// For an exponent up to 1/2 in size. The logarithm of a large unit would cost the result digits.
fn by_unit<C: Scalar>(base: Complex64, exponent: f64) -> Constant<C> {
    let twos = exponent_of(base.magnitude()) & !1;
    let near_one = Scale::new(-twos).apply(base);
    if exponent.abs() == 0.5 {
        let root = Ranged::new(C::from_complex(sqrt(near_one)), twos / 2);
        let value = if exponent < 0.0 { root.recip() } else { root };
        return Constant { value, error: 2.0 * ROUNDING };
    }
    let Constant { value, error } = by_logarithm(near_one, exponent.into());
    let unit = Ranged::new(C::from(Scale::new(twos).apply(1.0).powf(exponent)), 0);
    Constant { value: value.times(unit), error: error + ROUNDING }
}

fn by_logarithm<C: Scalar>(base: Complex64, exponent: Complex64) -> Constant<C> {
    let log = exponent * complex_log(base);
    let Constant { value, error } = exp(C::from_complex(log));
    // A value that is beyond all reach is 0, or an overflow, whatever its digits.
    let lost = if log.re.abs() < 1e15 { 2.0 * ROUNDING * log.norm() } else { 0.0 };
    Constant { value, error: error + lost }
}
