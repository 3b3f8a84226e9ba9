//! The real and the complex numbers in double precision.

use num_complex::Complex64;

use super::convolution::Convolution;
use super::substitution;
use crate::level::dispatch;
use crate::{Level, Ring};

/// The real numbers, as `f64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reals;

/// The complex numbers, as `Complex64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Complexes;

/// Runs a block compiled for the CPU's widest vectors.
macro_rules! vectorized {
    ($work:block) => {
        Level::best().vectorize(
            #[inline(always)]
            || $work,
        )
    };
}

/// What the two rings spell alike.
macro_rules! float_methods {
    ($parts:literal) => {
        type Points = Complexes;

        #[inline(always)]
        fn points(&self) -> &Complexes {
            &Complexes
        }

        #[inline(always)]
        fn integer(&self, n: u64) -> Self::Elem {
            (n as f64).into()
        }

        #[inline(always)]
        fn add(&self, a: Self::Elem, b: Self::Elem) -> Self::Elem {
            a + b
        }

        #[inline(always)]
        fn sub(&self, a: Self::Elem, b: Self::Elem) -> Self::Elem {
            a - b
        }

        #[inline(always)]
        fn mul(&self, a: Self::Elem, b: Self::Elem) -> Self::Elem {
            a * b
        }

        fn scale(&self, values: &mut [Self::Elem], factor: Self::Elem) {
            vectorized!({ values.iter_mut().for_each(|value| *value *= factor) })
        }

        fn add_scaled(&self, values: &mut [Self::Elem], factor: Self::Elem, terms: &[Self::Elem]) {
            vectorized!({
                values.iter_mut().zip(terms).for_each(|(value, term)| *value += factor * term)
            })
        }

        fn subtract(&self, values: &mut [Self::Elem], terms: &[Self::Elem]) {
            vectorized!({ values.iter_mut().zip(terms).for_each(|(value, term)| *value -= term) })
        }

        fn add_convolution(
            &self,
            a: &[Self::Elem],
            b: &[Self::Elem],
            start: usize,
            sums: &mut [Self::Elem],
        ) {
            let (weights, signal) = if a.len() <= b.len() { (a, b) } else { (b, a) };
            let (weights, signal) = (bytemuck::cast_slice(weights), bytemuck::cast_slice(signal));
            let sums = bytemuck::cast_slice_mut(sums);
            let (level, convolution) =
                (Level::best(), Convolution::<$parts> { weights, signal, start, sums });
            dispatch!(level, |isa| convolution.run(isa));
        }

        fn mul_by_index(&self, values: &mut [Self::Elem], first: usize) {
            vectorized!({
                for (i, value) in values.iter_mut().enumerate() {
                    *value *= (first + i) as f64;
                }
            })
        }

        fn div_by_index(&self, values: &mut [Self::Elem], first: usize) -> Result<(), usize> {
            if first == 0 && !values.is_empty() {
                return Err(0);
            }
            vectorized!({
                for (i, value) in values.iter_mut().enumerate() {
                    *value /= (first + i) as f64;
                }
            });
            Ok(())
        }
    };
}

impl Ring for Reals {
    type Elem = f64;

    #[inline]
    fn inv(&self, a: f64) -> Option<f64> {
        (a != 0.0).then(|| a.recip())
    }

    fn substitute(
        &self,
        given: &[f64],
        factor: Option<&[f64]>,
        scale: f64,
        known: usize,
        y: &mut [f64],
    ) -> usize {
        let level = Level::best();
        dispatch!(level, |isa| substitution::run(isa, given, factor, scale, known, y))
    }

    float_methods!(1);
}

impl Ring for Complexes {
    type Elem = Complex64;

    /// Smith's method: `Complex::inv` overflows beyond 1e154, and `finv` rounds 1/3 twice.
    #[inline]
    fn inv(&self, a: Complex64) -> Option<Complex64> {
        let solve = |large: f64, small: f64| {
            let ratio = small / large;
            let scale = (large + small * ratio).recip();
            (scale, ratio * scale)
        };
        (a != Complex64::ZERO).then(|| {
            if a.re.abs() >= a.im.abs() {
                let (re, im) = solve(a.re, a.im);
                Complex64::new(re, 0.0 - im)
            } else {
                let (im, re) = solve(a.im, a.re);
                Complex64::new(re, -im)
            }
        })
    }

    float_methods!(2);
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn tiled_convolution_matches_the_definition() {
        for (a_len, b_len) in [(0, 3), (1, 1), (5, 70), (33, 32), (100, 67), (2500, 4400)] {
            let a: Vec<f64> = (0..a_len).map(|i| f64::from(i * 7 % 11) - 5.0).collect();
            let b: Vec<f64> = (0..b_len).map(|i| f64::from(i * 5 % 13) - 6.0).collect();
            let mut whole = vec![1.0; 7000];
            for (i, x) in a.iter().enumerate() {
                b.iter().enumerate().for_each(|(j, y)| whole[i + j] += x * y);
            }
            for (start, len) in
                [(0, 200), (0, 3), (7, 8), (31, 9), (60, 45), (170, 5), (2047, 3), (4390, 70)]
            {
                let mut sums = vec![1.0; len];
                Reals.add_convolution(&a, &b, start, &mut sums);
                assert_eq!(sums, whole[start..start + len]);
            }
        }
    }

    #[test]
    fn one_or_two_terms_of_a_long_convolution_match_the_definition() {
        fn check<R: Ring>(ring: R, term: impl Fn(u32) -> R::Elem) {
            for (a_len, b_len) in [(2048, 2048), (2053, 3001), (3001, 2061)] {
                let a: Vec<_> = (0..a_len).map(&term).collect();
                let b: Vec<_> = (0..b_len).map(|i| term(3 * i + 1)).collect();
                let exact = |k: usize| {
                    let products =
                        (0..=k).filter_map(|i| Some(ring.mul(*a.get(i)?, *b.get(k - i)?)));
                    products.fold(ring.one(), |sum, product| ring.add(sum, product))
                };
                let end = a.len() + b.len();
                let starts = (0..20).chain(2040..2070).chain(2995..3005).chain(end - 20..end + 2);
                for (start, len) in starts.flat_map(|start| [(start, 1), (start, 2)]) {
                    let mut sums = vec![ring.one(); len];
                    ring.add_convolution(&a, &b, start, &mut sums);
                    assert!(sums.into_iter().eq((start..start + len).map(exact)), "from {start}");
                }
            }
        }
        let small = |i: u32| f64::from(i * i % 23) - 11.0;
        check(Reals, small);
        check(Complexes, |i| Complex64::new(small(i), small(i / 2 + 5)));
    }

    #[test]
    fn complex_reciprocal_survives_extreme_magnitudes() {
        for scale in [1e-200, 1.0, 1e200] {
            for z in [Complex64::new(3.0, -4.0), Complex64::new(-4.0, 3.0)] {
                let inverse = Complexes.inv(z * scale).unwrap() * scale;
                assert_abs_diff_eq!(inverse, z.conj() / 25.0, epsilon = 7e-17);
            }
        }
        assert_eq!(Complexes.inv(Complex64::ZERO), None);
    }
}
