//! The readable back ends and the adapters.

use approx::assert_abs_diff_eq;
use powser_transform::backends::{MixedRadix, Naive, Radix2, RealFft, RustFft};
use powser_transform::conformance::{Sample, check, check_len};
use powser_transform::num_complex::Complex64;
use powser_transform::{
    AnyTransform, Complexes, Error, Reals, Ring, Shape, Spectra, Step, Transform,
};

/// Each back end over the reals, the naive one first.
pub fn real_backends() -> [AnyTransform<Reals>; 5] {
    [
        AnyTransform::new(Naive::new()),
        AnyTransform::new(Radix2::new()),
        AnyTransform::new(MixedRadix::new()),
        AnyTransform::new(RustFft::new()),
        AnyTransform::new(RealFft::new()),
    ]
}

fn complex_backends() -> [AnyTransform<Complexes>; 4] {
    [
        AnyTransform::new(Naive::new()),
        AnyTransform::new(Radix2::new()),
        AnyTransform::new(MixedRadix::new()),
        AnyTransform::new(RustFft::new()),
    ]
}

fn check_supported<R: Ring<Elem: Sample>>(
    backends: &[AnyTransform<R>],
    lens: impl Iterator<Item = usize>,
) {
    for len in lens {
        for backend in backends.iter().filter(|backend| backend.next_len(len) == Some(len)) {
            assert_eq!(check_len(backend, len), Ok(()));
        }
    }
}

#[test]
fn every_back_end_conforms() {
    real_backends().iter().for_each(|backend| assert_eq!(check(backend), Ok(())));
    complex_backends().iter().for_each(|backend| assert_eq!(check(backend), Ok(())));
}

#[test]
fn every_short_length_conforms() {
    check_supported(&real_backends()[1..], 17..=150);
    check_supported(&complex_backends()[1..], 17..=150);
}

#[test]
fn long_lengths_conform() {
    // Primes for Rader's and Bluestein's algorithms, a double of one, and each radix.
    let lens = [1009, 1019, 2038, 2187, 2401, 3125, 4096, 5040];
    check_supported(&real_backends()[1..], lens.into_iter());
    check_supported(&complex_backends()[1..], lens.into_iter());
    check_supported(&real_backends()[4..], [1 << 16].into_iter());
}

#[test]
fn the_spectrum_of_x_is_the_roots_of_unity_in_order() {
    for backend in real_backends() {
        let shape = Shape::new(backend.next_len(210).unwrap());
        let plan = backend.plan(shape).unwrap();
        let mut spectrum = vec![Complex64::ZERO; backend.spectrum_len(shape)];
        let mut scratch = vec![Complex64::ZERO; backend.scratch_len(&plan)];
        backend.forward(&plan, &[0.0, 1.0], &mut spectrum, &mut scratch);
        for (j, point) in spectrum.iter().enumerate() {
            let root = Complex64::cis(-std::f64::consts::TAU * j as f64 / shape.len as f64);
            assert_abs_diff_eq!(*point, root, epsilon = 1.4e-15);
        }
    }
}

#[test]
fn the_naive_sum_keeps_what_plain_addition_loses() {
    let naive = Naive::<Reals>::new();
    let mut spectrum = [Complex64::ZERO; 3];
    naive.forward(&naive.plan(Shape::new(3)).unwrap(), &[1.0, 1e30, -1e30], &mut spectrum, &mut []);
    assert_eq!(spectrum[0], Complex64::ONE);
}

#[test]
fn nan_and_overflow_reach_the_output_without_a_panic() {
    for backend in real_backends() {
        for (len, value) in [1, 2, 7, 16]
            .into_iter()
            .flat_map(|len| [f64::NAN, f64::INFINITY, 1e200].map(|value| (len, value)))
        {
            let shape = Shape::new(backend.next_len(len).unwrap());
            let plan = backend.plan(shape).unwrap();
            let mut scratch = vec![Complex64::ZERO; backend.scratch_len(&plan)];
            let mut points = vec![Complex64::ZERO; backend.spectrum_len(shape)];
            let mut spectra = Spectra::new(&mut points, backend.spectrum_len(shape));
            let mut square = [0.0];
            backend.forward(&plan, &[value], spectra.slot_mut(0), &mut scratch);
            backend.combine(&plan, &mut spectra, &[Step::AddProduct(0, 0), Step::Store(0)]);
            backend.inverse(&plan, spectra.slot_mut(0), 0, &mut square, &mut scratch);
            assert!(!square[0].is_finite(), "{}, length {len}", backend.name());
        }
    }
}

#[test]
fn a_plan_too_large_for_memory_is_an_error() {
    for backend in real_backends() {
        for wanted in [usize::MAX / 1024, usize::MAX / 4, usize::MAX] {
            for len in
                [backend.next_len(wanted), backend.next_fast_len(wanted)].into_iter().flatten()
            {
                let result = backend.plan(Shape::new(len));
                assert!(matches!(result, Err(Error::OutOfMemory { .. })), "{backend:?}, {len}");
            }
        }
    }
}

#[test]
fn fast_lengths_have_just_the_stated_prime_factors() {
    let is_smooth = |mut len: usize, primes: &[usize]| {
        for &prime in primes {
            while len.is_multiple_of(prime) {
                len /= prime;
            }
        }
        len == 1
    };
    let [_, radix2, mixed, rustfft, realfft] = real_backends();
    for len in 1..3000 {
        let is_fast = |backend: &AnyTransform<Reals>| backend.next_fast_len(len) == Some(len);
        assert_eq!(is_fast(&radix2), is_smooth(len, &[2]));
        assert_eq!(is_fast(&mixed), is_smooth(len, &[2, 3, 5, 7]));
        assert_eq!(is_fast(&rustfft), is_smooth(len, &[2, 3]));
        assert_eq!(is_fast(&realfft), is_smooth(len, &[2, 3]) && len % 2 == 0);
    }
    for backend in [radix2, mixed, rustfft, realfft] {
        assert_eq!(backend.next_fast_len(usize::MAX), None);
    }
}
