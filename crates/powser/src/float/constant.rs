//! Roots, logarithms, exponentials and powers of a constant term, on the principal branch.

use num_complex::Complex64;

use super::ROUNDING;
use super::scalar::Scalar;
use super::scale::{Ranged, Scale, exponent_of};
use crate::Exponent;

/// A value that may lie far outside the range of `f64`, with a bound on its relative error.
pub(super) struct Constant<C> {
    pub value: Ranged<C>,
    pub error: f64,
}

/// A zero imaginary part loses its sign, so that -4 has the root 2i however it was computed.
fn on_principal_side<C: Scalar>(value: C) -> Complex64 {
    value.to_complex() + Complex64::ZERO
}

/// The square root of a value near 1. `Complex::sqrt` goes through an angle, and misses even 1 + 2i.
#[inline]
pub(super) fn sqrt<C: Scalar>(value: C) -> C {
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

pub(super) fn log<C: Scalar>(value: C) -> C {
    C::from_complex(complex_log(on_principal_side(value)))
}

fn complex_log(z: Complex64) -> Complex64 {
    let exponent = exponent_of(z.magnitude());
    let log_modulus = if z.im == 0.0 {
        z.re.abs().ln()
    } else if (-1..=0).contains(&exponent) {
        // Near the unit circle, |z|^2 - 1 cancels.
        let square = z.re.wide_product(z.re) + z.im.wide_product(z.im);
        (square - 1.0.into()).rounded().ln_1p() / 2.0
    } else {
        Scale::new(-exponent).apply(z).norm().ln() + exponent as f64 * std::f64::consts::LN_2
    };
    Complex64::new(log_modulus, z.arg())
}

pub(super) fn exp<C: Scalar>(value: C) -> Constant<C> {
    let z = value.to_complex();
    by_squaring(z.re, z.im, |fraction| (z.re * fraction).exp())
}

pub(super) fn pow<C: Scalar>(base: C, exponent: Exponent) -> Constant<C> {
    if let Some(integer) = exponent.integer {
        let power = Ranged::new(base, 0).pow(integer.unsigned_abs() as u64);
        let error = ROUNDING + exponent.value.re.abs() * ROUNDING * ROUNDING;
        return Constant { value: if integer < 0 { power.recip() } else { power }, error };
    }
    let z = on_principal_side(base);
    // A whole exponent that is past 64 bits is even.
    if z.im == 0.0 && exponent.is_real() && (z.re > 0.0 || exponent.is_whole()) {
        let (base, exponent) = (z.re.abs(), exponent.value.re);
        return by_squaring(exponent * base.ln(), 0.0, |fraction| base.powf(exponent * fraction));
    }
    let log = exponent.value * complex_log(z);
    let Constant { value, error } = exp(C::from_complex(log));
    Constant { value, error: error + 2.0 * ROUNDING * log.norm() }
}

/// The number with this logarithm and angle, where `root(t)` is its modulus to the power t.
fn by_squaring<C: Scalar>(log: f64, angle: f64, root: impl Fn(f64) -> f64) -> Constant<C> {
    // No series of allowed length climbs back into range from so far out.
    if log.abs() > 1e15 {
        return Constant {
            value: Ranged::new(C::from(1.0), (1 << 59) * log.signum() as i64),
            error: ROUNDING,
        };
    }
    let power = ((log.abs() / 700.0).ceil() as u64).next_power_of_two();
    let modulus = Ranged::new(C::from(root(1.0 / power as f64)), 0).pow(power);
    let value = modulus.times(Ranged::new(C::from_complex(Complex64::cis(angle)), 0));
    Constant { value, error: ROUNDING * (power + 1) as f64 }
}
