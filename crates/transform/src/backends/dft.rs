//! What the natural-order DFTs over floats share.

use std::f64::consts::FRAC_PI_2;
use std::iter::successors;

use num_complex::Complex64;

use crate::{Complexes, Error, Reals, Ring, Shape, Transform, memory};

/// [`Reals`] or [`Complexes`]: a ring that a complex DFT serves.
pub trait FloatRing: Ring<Points = Complexes> + Default {
    /// The coefficient as a complex number.
    fn to_complex(value: Self::Elem) -> Complex64;

    /// The coefficient nearest to a complex number.
    fn from_complex(value: Complex64) -> Self::Elem;
}

impl FloatRing for Reals {
    #[inline]
    fn to_complex(value: f64) -> Complex64 {
        value.into()
    }

    #[inline]
    fn from_complex(value: Complex64) -> f64 {
        value.re
    }
}

impl FloatRing for Complexes {
    #[inline]
    fn to_complex(value: Complex64) -> Complex64 {
        value
    }

    #[inline]
    fn from_complex(value: Complex64) -> Complex64 {
        value
    }
}

/// Fills `points` with `input`, then zeros.
pub fn load<R: FloatRing>(input: &[R::Elem], points: &mut [Complex64]) {
    let (given, padding) = points.split_at_mut(input.len());
    given.iter_mut().zip(input).for_each(|(point, &value)| *point = R::to_complex(value));
    padding.fill(Complex64::ZERO);
}

/// Reads coefficients from `start` on out of `points`, the forward DFT of their spectrum.
///
/// Two DFTs in a row put N times coefficient k at index -k mod N, so one kernel serves both ways.
pub fn unload<R: FloatRing>(points: &[Complex64], start: usize, output: &mut [R::Elem]) {
    let scale = (points.len() as f64).recip();
    let (start, output) = match (start, output) {
        (_, []) => return,
        (0, [constant, rest @ ..]) => {
            *constant = R::from_complex(points[0] * scale);
            (1, rest)
        }
        range => range,
    };
    let mirrored = &points[1..=points.len() - start];
    let mirrored = &mirrored[mirrored.len() - output.len()..];
    for (value, point) in output.iter_mut().zip(mirrored.iter().rev()) {
        *value = R::from_complex(point * scale);
    }
}

/// `shape.len`, if the back end supports it.
pub fn supported_len(backend: &impl Transform, shape: Shape) -> Result<usize, Error> {
    let refusal = Error::UnsupportedLength { backend: backend.name(), len: shape.len };
    backend.next_len(shape.len).filter(|&len| len == shape.len).ok_or(refusal)
}

/// The least product of powers of 2 and of `odd_primes` that is at least `len`, if one fits.
pub fn next_smooth(len: usize, odd_primes: &[usize]) -> Option<usize> {
    let Some((&prime, others)) = odd_primes.split_first() else {
        return len.checked_next_power_of_two();
    };
    successors(Some(1), |&power: &usize| power.checked_mul(prime).filter(|_| power < len))
        .filter_map(|power| next_smooth(len.div_ceil(power), others)?.checked_mul(power))
        .min()
}

/// exp(-2 pi i k / `order`) for k below `count`, each accurate to rounding.
pub fn roots_of_unity(order: usize, count: usize) -> Result<Vec<Complex64>, Error> {
    let mut roots = memory::zeros(count)?;
    for (k, root) in roots.iter_mut().enumerate() {
        // Whole quarter turns are exact. They leave at most pi/4, whose rounding matters least.
        let quarters = (4 * k + order / 2) / order;
        let rest = (4 * k).wrapping_sub(quarters * order) as isize;
        let (sin, cos) = (FRAC_PI_2 * (rest as f64 / order as f64)).sin_cos();
        *root = match quarters % 4 {
            0 => Complex64::new(cos, -sin),
            1 => Complex64::new(-sin, -cos),
            2 => Complex64::new(-cos, sin),
            _ => Complex64::new(sin, cos),
        };
    }
    Ok(roots)
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn roots_match_closed_forms_in_every_quadrant() {
        let cosines = [1.0, 0.75f64.sqrt(), 0.5, 0.0, -0.5, -(0.75f64.sqrt()), -1.0];
        let cos = |twelfths: usize| cosines[(twelfths % 12).min(12 - twelfths % 12)];
        let roots = roots_of_unity(12_000, 12_000).unwrap();
        for (twelfths, root) in roots.iter().step_by(1000).enumerate() {
            let exact = Complex64::new(cos(twelfths), cos(twelfths + 3));
            assert_abs_diff_eq!(*root, exact, epsilon = f64::EPSILON / 2.0);
        }
    }
}
