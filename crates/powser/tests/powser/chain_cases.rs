//! `prod`, `compose`, `revert` and `divrem` on floats: closed forms, and the edges of their range.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use powser::num_complex::Complex64;
use powser::{Algorithm, Context, Error, Options};

const FLOOR: f64 = 1e-290;

#[track_caller]
fn assert_every_term(got: &[f64], expected: &[f64], tolerance: f64) {
    assert_relative_eq!(got, expected, epsilon = FLOOR * tolerance, max_relative = tolerance);
}

/// `first`, and then each term times the ratio for the next index.
fn by_ratios(first: f64, n: usize, ratio: impl Fn(f64) -> f64) -> Vec<f64> {
    (1..=n).scan(first, |term, k| Some(std::mem::replace(term, *term * ratio(k as f64)))).collect()
}

fn poisson(rate: f64, n: usize) -> Vec<f64> {
    by_ratios((-rate).exp(), n, |k| rate / k)
}

#[test]
fn a_poisson_binomial_has_its_far_tail() {
    let chances = (0..2000).map(|i| 0.01 + 0.39 * f64::from(i) / 1999.0);
    let factors: Vec<_> = chances.map(|p| [1.0 - p, p]).collect();
    let mut expected = vec![0.0; 2001];
    expected[0] = 1.0;
    for [q, p] in &factors {
        (0..2001).rev().for_each(|k| {
            expected[k] = q * expected[k] + if k > 0 { p * expected[k - 1] } else { 0.0 }
        });
    }
    let distribution = powser::prod(&factors, 2001).unwrap();
    assert_every_term(&distribution, &expected, 1e-10);
    assert_relative_eq!(
        distribution[618..].iter().sum::<f64>(),
        1.41e-30,
        epsilon = 0.0,
        max_relative = 4e-3
    );
}

#[test]
fn a_thinned_poisson_is_poisson() {
    let thinned = powser::compose(&poisson(300.0, 1500), &[0.75, 0.25], 500).unwrap();
    assert_every_term(&thinned, &poisson(75.0, 500), 1e-10);
}

#[test]
fn a_geometric_count_of_geometric_claims_is_geometric() {
    let (n, stay) = (3000, 0.9);
    let count = by_ratios(0.5, n, |_| 0.5);
    let claim = [vec![0.0], by_ratios(1.0 - stay, n, |_| stay)].concat();
    let total = [vec![0.5], by_ratios(0.25 * (1.0 - stay), n - 1, |_| 0.5 + stay / 2.0)].concat();
    assert_every_term(&powser::compose(&count, &claim, n).unwrap(), &total, 1e-9);
}

#[test]
fn the_borel_distribution_is_a_reversion() {
    for rate in [0.5, 0.9, 1.0] {
        let n = 2500;
        let f = [vec![0.0], by_ratios(f64::exp(rate), 200, |k| -rate / k)].concat();
        let ratio = |k: f64| rate * ((k - 1.0) * k.recip().ln_1p() - rate).exp();
        let borel = [vec![0.0], by_ratios(f64::exp(-rate), n - 1, ratio)].concat();
        assert_every_term(&powser::revert(&f, n).unwrap(), &borel, 1e-8);
    }
}

#[test]
fn roots_in_their_natural_order_give_their_polynomial() {
    let root = |k: u32| Complex64::from_polar(1.0, std::f64::consts::TAU * f64::from(k) / 512.0);
    let factors: Vec<_> = (0..512).map(|k| [-root(k), Complex64::ONE]).collect();
    for (k, term) in powser::prod(&factors, 513).unwrap().into_iter().enumerate() {
        let expected = f64::from(k == 512) - f64::from(k == 0);
        assert_abs_diff_eq!((term - expected).norm(), 0.0, epsilon = 1e-11);
    }
}

#[test]
fn only_the_result_has_to_be_in_range() {
    let factors = [[1e-200, 2e-200], [1e-200, 0.0], [1e200, 0.0], [3e200, 1e200]];
    assert_every_term(&powser::prod(&factors, 4).unwrap(), &[3.0, 7.0, 2.0, 0.0], 1e-14);
    let scaled = powser::compose(&[0.0, 0.0, 1e-300], &[1e200, 1e200], 3).unwrap();
    assert_every_term(&scaled, &[1e100, 2e100, 1e100], 1e-14);

    let first_infinite =
        |terms: Vec<f64>| terms.iter().position(|term| term.is_infinite()).unwrap();
    let binomial = first_infinite(by_ratios(1.0, 5001, |k| (5001.0 - k) / k));
    let refused = powser::prod(&[[1.0, 1.0]; 5000], 5001);
    assert!(
        matches!(refused, Err(Error::Overflow { index, .. }) if index == binomial),
        "{refused:?}"
    );
    let catalan = 1 + first_infinite(by_ratios(1.0, 600, |k| (4.0 * k - 2.0) / (k + 1.0)));
    let refused = powser::revert(&[0.0, 1.0, -1.0], 100_000);
    assert!(
        matches!(refused, Err(Error::Overflow { index, .. }) if index == catalan),
        "{refused:?}"
    );
}

#[test]
fn a_reversion_that_overflows_late_says_where() {
    // Rounding this series adds about 1e-17 / ln(2)^k to term k of its reversion, 1 - exp(-x).
    let f: Vec<_> = (0..2400).map(|k| if k == 0 { 0.0 } else { 1.0 / f64::from(k) }).collect();
    match powser::revert(&f, 3712) {
        Err(Error::Overflow { index, .. }) => assert!((2000..2150).contains(&index)),
        Err(Error::Inaccurate { terms, .. }) => assert!((100..2150).contains(&terms)),
        other => panic!("{:?}", other.map(|terms| terms.len())),
    }
}

#[test]
fn a_forced_algorithm_is_checked() {
    let (f, g) = (poisson(3.0, 60), [vec![0.0], poisson(2.0, 30)].concat());
    let (expected, mut terms) = (powser::compose(&f, &g, 100).unwrap(), [0.0; 100]);
    for algorithm in [Algorithm::KinoshitaLi, Algorithm::BrentKung, Algorithm::Schoolbook] {
        let mut context = Context::new();
        context.set_options(Options::default().with_algorithm(algorithm)).unwrap();
        match context.compose(&f, &g, &mut terms) {
            Ok(report) => {
                assert_eq!(report.algorithm, algorithm);
                assert_abs_diff_eq!(
                    terms[..],
                    expected[..],
                    epsilon = report.error_estimate.unwrap()
                );
            }
            Err(error) => {
                assert!(
                    algorithm == Algorithm::KinoshitaLi
                        && matches!(error, Error::Inaccurate { .. })
                );
            }
        }
    }
}

#[test]
fn bad_input_names_its_cause() {
    let refused = powser::prod(&[vec![1.0], vec![0.0], vec![1.0, f64::NAN]], 1).unwrap_err();
    assert_eq!(refused.to_string(), "term 1 of the 3rd input is NaN or infinite");
    let refused = powser::compose(&[1.0, 1.0], &[0.0, 1.0, f64::INFINITY], 1);
    assert!(matches!(refused, Err(Error::NotFinite { operand: 1, index: 2, .. })));
    assert_eq!(powser::revert(&[1.0, 1.0], 3), Err(Error::NonZeroConstant));
    assert_eq!(powser::revert(&[0.0, 0.0, 1.0], 3), Err(Error::ZeroLinear));
    assert_eq!(powser::divrem(&[1.0], &[0.0]), Err(Error::ZeroDivisor));
}

#[test]
fn the_shortest_cases_have_answers() {
    assert_every_term(&powser::prod::<f64>(&[[0.0; 0]; 0], 2).unwrap(), &[1.0, 0.0], 0.0);
    assert_every_term(&powser::compose(&[2.0, 3.0], &[], 2).unwrap(), &[2.0, 0.0], 0.0);
    assert_every_term(&powser::compose(&[0.0, 3.0], &[0.0, 0.0, 1.0], 2).unwrap(), &[0.0; 2], 0.0);
    assert_every_term(&powser::revert(&[0.0, 4.0], 3).unwrap(), &[0.0, 0.25, 0.0], 0.0);
    assert_every_term(&powser::revert(&[0.0, 4.0], 1).unwrap(), &[0.0], 0.0);
    let (quotient, remainder) = powser::divrem(&[2.0, 4.0], &[2.0]).unwrap();
    assert_every_term(&[quotient, remainder].concat(), &[1.0, 2.0], 0.0);
}

#[test]
fn a_shift_to_a_root_starts_with_exact_zeros() {
    let shifted = |f: &[f64], g: &[f64]| powser::compose(f, g, 4).unwrap();
    assert_eq!(shifted(&[1.0, 1.0], &[-1.0, 1.0]), [0.0, 1.0, 0.0, 0.0]);
    assert_eq!(shifted(&[-6.0, 11.0, -6.0, 1.0], &[1.0, 1.0]), [0.0, 2.0, -3.0, 1.0]);
    assert_eq!(shifted(&[0.25, -1.0, 1.0], &[0.5, 3.0]), [0.0, 0.0, 9.0, 0.0]);
    assert_eq!(shifted(&[-2.0, 1.0], &[2.0, 0.0, 5.0]), [0.0, 0.0, 5.0, 0.0]);
    assert_eq!(shifted(&[-2.0, 1.0], &[2.0]), [0.0; 4]);
    // 3 times the double nearest 1/3 rounds to 1, but is no root.
    approx::assert_relative_eq!(
        shifted(&[-1.0, 3.0], &[1.0 / 3.0, 1.0])[0],
        -2f64.powi(-54),
        epsilon = 0.0,
        max_relative = 1e-6
    );
}
