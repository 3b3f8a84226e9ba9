//! Streams, against the schoolbook sum.

use fastrand::Rng;
use powser::num_complex::Complex64;
use powser::{Error, Stream};

#[test]
fn residues_that_feed_back_give_the_reciprocal() {
    let rng = &mut Rng::with_seed(1);
    for p in [2, 998_244_353, 1_000_000_007, (1 << 61) - 1, u64::MAX] {
        let kernel: Vec<u64> = (0..2500).map(|_| rng.u64(..)).collect();
        let mut stream = Stream::modular(&kernel, p).unwrap();
        let mut terms = vec![1];
        (0..4000).for_each(|k| terms.push(stream.push(terms[k]).unwrap()));
        let wide = u128::from(p);
        for k in (0..4000).step_by(37) {
            let products = kernel.iter().zip(terms[..=k].iter().rev());
            let sum =
                products.fold(0, |sum, (&a, &x)| (sum + u128::from(a) * u128::from(x)) % wide);
            assert_eq!(u128::from(terms[k + 1]), sum, "term {k} modulo {p}");
        }
    }
}

#[test]
fn floats_stay_within_the_stated_bound() {
    type Shape = fn(f64, f64) -> f64;
    let shapes: [Shape; 5] = [
        |_, noise| noise - 0.5,
        |_, _| 1.0,
        |k, _| (k + 1.0).powf(-0.5),
        |k, noise| noise * (-k / 50.0).exp(),
        |k, _| (k / 40.0).exp(),
    ];
    let rng = &mut Rng::with_seed(2);
    let norm = |f: &[f64]| f.iter().map(|x| x * x).sum::<f64>().sqrt();
    for pair in 0..25 {
        let [kernel, xs] = [pair / 5, pair % 5]
            .map(|shape| (0..5000).map(|k| shapes[shape](k.into(), rng.f64())).collect::<Vec<_>>());
        let terms = Stream::new(&kernel).unwrap().extend(&xs).unwrap();
        for k in (0..5000).step_by(41) {
            // The sum's own rounding is carried along, or it would exceed the bound.
            let (sum, lost) = (0..=k).fold((0.0, 0.0), |(sum, lost): (f64, f64), j| {
                let term = kernel[j] * xs[k - j];
                let (total, share) = (sum + term, sum + term - sum);
                (total, lost + (sum - (total - share)) + (term - share))
            });
            let bound = 1e-15 * norm(&xs[..=k]) * norm(&kernel[..5000.min(2 * k + 1)]);
            approx::assert_abs_diff_eq!(terms[k], sum + lost, epsilon = bound);
        }
    }
}

#[test]
fn a_complex_geometric_kernel_undoes_its_reciprocal() {
    let z = Complex64::from_polar(1.0, 0.7);
    let kernel: Vec<_> =
        (0..3000).map(|k| Complex64::from_polar(1.0, 0.7 * f64::from(k))).collect();
    let mut xs = vec![Complex64::ZERO; 3000];
    (xs[0], xs[1]) = (Complex64::ONE, -z);
    let terms = Stream::new(&kernel).unwrap().extend(&xs).unwrap();
    for (k, term) in terms.iter().enumerate() {
        approx::assert_abs_diff_eq!((term - f64::from(k == 0)).norm(), 0.0, epsilon = 1e-12);
    }
}

#[test]
fn a_stream_that_refuses_a_value_stays_usable() {
    let mut stream = Stream::new(&[1.0, 2.0]).unwrap();
    let first = stream.push(1.0).unwrap();
    assert!(matches!(stream.push(f64::NAN), Err(Error::NotFinite { operand: 1, index: 1, .. })));
    let refused = stream.extend(&[5.0, 1e300]);
    assert!(matches!(refused, Err(Error::TooLargeToStream { operand: 1, index: 2, .. })));
    assert_eq!(stream.len(), 1);
    approx::assert_ulps_eq!([first, stream.push(3.0).unwrap()][..], [1.0, 5.0][..]);

    let infinite = Stream::new(&[1.0, f64::INFINITY]);
    assert!(matches!(infinite, Err(Error::NotFinite { operand: 0, index: 1, .. })));
    assert!(matches!(Stream::modular(&[1], 1), Err(Error::InvalidModulus { .. })));
    assert_eq!(Stream::modular(&[], 7).unwrap().extend(&[1; 20]).unwrap(), [0; 20]);
}
