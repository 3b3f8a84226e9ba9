//! The square root with remainder, on floats.

use approx::assert_abs_diff_eq;
use powser::num_complex::Complex64;
use powser::{Algorithm, Context, Error, Options, Path, sqrtrem};

use crate::problem::complex;
use crate::reference::prefix_error;

/// g^2 + h by the schoolbook method, which is exact on the values used here.
fn compose(g: &[f64], h: &[f64]) -> Vec<f64> {
    let mut f = vec![0.0; 2 * g.len() - 1];
    f[..h.len()].copy_from_slice(h);
    for (i, a) in g.iter().enumerate() {
        g.iter().enumerate().for_each(|(j, b)| f[i + j] += a * b);
    }
    f
}

#[test]
fn small_polynomials_come_out_exactly() {
    assert_eq!(sqrtrem(&[8.0, -12.0, 4.0, 0.0]).unwrap(), (vec![-3.0, 2.0], vec![-1.0]));
    assert_eq!(sqrtrem(&[9.0]).unwrap(), (vec![3.0], vec![]));
    assert_eq!(sqrtrem::<f64>(&[]).unwrap(), (vec![0.0], vec![]));
    assert_eq!(
        sqrtrem(&complex(&[1.0, 0.0, -4.0])).unwrap(),
        (vec![Complex64::ZERO, 2.0 * Complex64::I], vec![Complex64::ONE])
    );
}

#[test]
fn a_remainder_is_that_of_the_root_before_its_rounding() {
    let mut context = Context::new();
    context.set_options(Options::default().with_tolerance(1e-15)).unwrap();
    // 2 (x + 1/2)^2 + 1/2, and 5 (x^2 + 0.4 x + 0.22)^2 + 1.12 x + 0.758.
    for (f, exact) in
        [(&[1.0, 2.0, 2.0][..], &[0.5][..]), (&[1.0, 2.0, 3.0, 4.0, 5.0], &[0.758, 1.12])]
    {
        assert_abs_diff_eq!(context.sqrtrem(f).unwrap().1[..], exact, epsilon = 3e-16);
    }
    // Three times a square of small integers, whose root is irrational.
    let g: Vec<f64> =
        (0..700).map(|k| if k == 699 { 400.0 } else { f64::from(k * k % 17 - 8) }).collect();
    let f: Vec<f64> = compose(&g, &[]).iter().map(|term| 3.0 * term).collect();
    assert_abs_diff_eq!(
        context.sqrtrem(&f).unwrap().1[..],
        [0.0; 699][..],
        epsilon = 1e-15 * f[1398]
    );
}

#[test]
fn bad_polynomials_name_their_index() {
    assert!(matches!(sqrtrem(&[1.0, 1.0, 0.0]), Err(Error::OddDegree { index: 1, .. })));
    assert!(matches!(sqrtrem(&[1.0, 1.0, -1.0]), Err(Error::Negative { index: 2, .. })));
    assert!(matches!(sqrtrem(&[1.0, f64::NAN, 1.0]), Err(Error::NotFinite { index: 1, .. })));
    assert!(matches!(sqrtrem(&[1.0, 1e200, 1.0]), Err(Error::Overflow { index: 2, .. })));
}

#[test]
fn a_long_root_and_its_remainder_are_recovered_by_any_algorithm_in_any_units() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut small = |len| (0..len).map(|_| f64::from(rng.i8(-8..=8))).collect::<Vec<f64>>();
    let (mut g, h) = (small(2048), small(2047));
    g[2047] = 3000.0;
    let harvey = Options::default().with_algorithm(Algorithm::Harvey).with_blocks(4);
    for (options, unit) in
        [(Options::default(), 1.0), (harvey, 1.0), (Options::default(), 2f64.powi(-400))]
    {
        let mut context = Context::new();
        context.set_options(options).unwrap();
        let f: Vec<f64> = compose(&g, &h).iter().map(|term| term * unit * unit).collect();
        let (root, remainder, report) = context.sqrtrem(&f).unwrap();
        let over =
            |terms: &[f64], unit: f64| terms.iter().map(|term| term / unit).collect::<Vec<_>>();
        assert_abs_diff_eq!(over(&root, unit)[..], g[..], epsilon = 1e-10);
        assert_abs_diff_eq!(over(&remainder, unit * unit)[..], h[..], epsilon = 1e-7);
        assert_eq!(report.path, Path::Fast);
        assert!(options.blocks.is_none() || report.block_transforms == 5 * 4 - 3);
    }
}

#[test]
fn a_root_that_grows_from_its_leading_term_takes_the_stable_path() {
    let g: Vec<f64> = (0..2000).rev().map(|k| f64::from(k + 1)).collect();
    let (root, remainder, report) = Context::new().sqrtrem(&compose(&g, &[5.0])).unwrap();
    let reversed = |f: &[f64]| complex(&f.iter().rev().copied().collect::<Vec<_>>());
    assert!(prefix_error(&reversed(&root), &reversed(&g)) < 1e-12, "{report:?}");
    assert_abs_diff_eq!(remainder[0], 5.0, epsilon = 1e-3);
    assert_ne!(report.path, Path::Fast);
}
