//! Powers and products from some index on.

use approx::assert_relative_eq;
use fastrand::Rng;
use powser::num_bigint::BigInt;
use powser::num_complex::Complex64;
use powser::{Accuracy, Context, Error, Options, exact, modular};

fn schoolbook<T: Copy + Default>(f: &[T], g: &[T], add: impl Fn(T, T, T) -> T) -> Vec<T> {
    let mut product = vec![T::default(); (f.len() + g.len()).saturating_sub(1)];
    for (i, &a) in f.iter().enumerate() {
        g.iter().zip(&mut product[i..]).for_each(|(&b, sum)| *sum = add(*sum, a, b));
    }
    product
}

fn window<T: Copy + Default>(all: &[T], start: usize, n: usize) -> Vec<T> {
    (start..start + n).map(|k| all.get(k).copied().unwrap_or_default()).collect()
}

/// Each term is right to the `error`, or both are lost to underflow.
fn assert_termwise(terms: &[f64], expected: &[f64], error: f64) {
    for (&term, &expected) in terms.iter().zip(expected) {
        assert_relative_eq!(term, expected, max_relative = error, epsilon = 1e-315);
    }
}

#[test]
fn every_kind_gives_the_window_of_the_schoolbook_product() {
    let rng = &mut Rng::with_seed(1);
    for case in 0..400 {
        let least = [0, -3][case % 2];
        let draw = |rng: &mut Rng| (0..rng.usize(..5)).map(|_| rng.i64(least..3)).collect();
        let (count, is_power) = (rng.usize(..7), rng.bool());
        let base: Vec<i64> = draw(rng);
        let factors: Vec<_> =
            (0..count).map(|_| if is_power { base.clone() } else { draw(rng) }).collect();
        let all = factors.iter().fold(vec![1], |f, g| schoolbook(&f, g, |sum, a, b| sum + a * b));
        let (start, n) = (rng.usize(..20), rng.usize(..12));
        let floats = |f: &Vec<i64>| f.iter().map(|&term| term as f64).collect::<Vec<_>>();
        let (integers, residues, reals) = if is_power {
            (
                exact::pow_from(&base, count, start, n),
                modular::pow_from(&base, count, start, n, 10),
                powser::pow_from(&floats(&base), count, start, n),
            )
        } else {
            (
                exact::prod_from(&factors, start, n),
                modular::prod_from(&factors, start, n, 10),
                powser::prod_from(&factors.iter().map(floats).collect::<Vec<_>>(), start, n),
            )
        };
        let expected = window(&all, start, n);
        assert_eq!(integers.unwrap(), expected, "{factors:?} from {start}");
        let reduced: Vec<_> = expected.iter().map(|term| term.rem_euclid(10) as u64).collect();
        assert_eq!(residues.unwrap(), reduced);
        approx::assert_abs_diff_eq!(reals.unwrap()[..], floats(&expected)[..], epsilon = 1e-7);
    }
}

#[test]
fn distributions_keep_every_term_down_to_underflow() {
    let rng = &mut Rng::with_seed(2);
    for case in 0..24 {
        let (len, count) = (rng.usize(2..40), rng.usize(2..150));
        let (decay, heap) = (rng.f64() * 20.0, [1.0, 1e-9][case % 2]);
        let mass = [1.0, -1.0, 0.3, 3.0][case / 2 % 4];
        let draw = |rng: &mut Rng| {
            let weight =
                |k: usize| (-decay * k as f64).exp() * if k.is_multiple_of(5) { 1.0 } else { heap };
            let f: Vec<_> = (0..len).map(|k| weight(k.abs_diff(len / 3)) * rng.f64()).collect();
            f.iter().map(|term| term * mass / f.iter().sum::<f64>()).collect::<Vec<_>>()
        };
        let (base, is_power) = (draw(rng), case % 3 > 0);
        let factors: Vec<_> =
            (0..count).map(|_| if is_power { base.clone() } else { draw(rng) }).collect();
        // The reference is scaled up, so that its own underflow lies far below ours.
        let lift = 2_f64.powi(600);
        let all = factors.iter().fold(vec![lift], |f, g| schoolbook(&f, g, |s, a, b| s + a * b));
        let all: Vec<_> = all.iter().map(|term| term / lift).collect();
        let start = rng.usize(1..all.len() / 2 + 2);
        let (mut context, mut terms) = (Context::new(), vec![f64::NAN; all.len()]);
        let options =
            Options::default().with_accuracy([Accuracy::Auto, Accuracy::Prefix][case % 2]);
        context.set_options(options).unwrap();
        let report = if is_power {
            context.pow_from(&base, count, start, &mut terms)
        } else {
            context.prod_from(&factors, start, &mut terms)
        };
        let estimate = report.unwrap().termwise_estimate.unwrap();
        assert!(estimate < 1e-6 && context.options() == options);
        assert_termwise(&terms, &window(&all, start, terms.len()), estimate + 1e-13);
    }
}

#[test]
fn a_far_window_costs_only_its_stretch() {
    // Two million fair coins, each worth 5,000 or 5,001: the stretch lies past index 10^10.
    let mut coin = vec![0.0; 5002];
    coin[5000..].fill(0.5);
    let (half, reach) = (1_000_000, 28_000);
    let start = 2 * half * 5000 + half - reach;
    let terms = powser::pow_from(&coin, 2 * half, start, 2 * reach + 1).unwrap();
    // Stirling's series gives the middle term, and the ratio of neighbours the rest.
    let m = half as f64;
    let mut lifted = (1.0 - 0.125 / m) / (std::f64::consts::PI * m).sqrt() * 1e100;
    for k in 0..=reach {
        assert_termwise(&[terms[reach - k], terms[reach + k]], &[lifted / 1e100; 2], 1e-7);
        lifted *= (m - k as f64) / (m + k as f64 + 1.0);
    }
    assert_eq!((terms[0], powser::pow_from(&coin, 2 * half, 7, 2).unwrap()), (0.0, vec![0.0; 2]));
}

#[test]
fn only_the_window_has_to_be_in_range() {
    let last = [4_498_500.0, 3000.0, 1.0, 0.0];
    assert_termwise(&powser::pow_from(&[1.0, 1.0], 3000, 2998, 4).unwrap(), &last, 1e-12);
    let terms = powser::pow_from(&[Complex64::I, Complex64::ONE], 2000, 1999, 2).unwrap();
    assert!((terms[0] - 2000.0 * Complex64::I).norm() < 1e-9 && (terms[1] - 1.0).norm() < 1e-12);
    assert_eq!(exact::pow_from(&[1, 1], 100, 98, 3).unwrap(), [4950, 100, 1]);
    let refused = exact::pow_from(&[0, 1, 1], 100, 110, 20);
    assert!(matches!(refused, Err(Error::ExceedsI64 { index: 8, .. })), "{refused:?}");
    let refused = powser::pow_from(&[1.0, 1.0], 2000, 200, 100);
    assert!(matches!(refused, Err(Error::Overflow { index: 30, .. })), "{refused:?}");
    let shifted = exact::pow_from(&[0, 2].map(BigInt::from), 70, 69, 2).unwrap();
    assert_eq!(shifted, [BigInt::ZERO, BigInt::from(1) << 70]);
}

#[test]
fn bad_input_is_refused_whatever_the_start() {
    let refused = powser::pow_from(&[0.0, 1.0, f64::NAN], 3, 100, 2);
    assert!(matches!(refused, Err(Error::NotFinite { index: 2, .. })), "{refused:?}");
    let refused = powser::pow_from(&[0.0, 0.0, -1.0], 0.5, 3, 2);
    assert!(matches!(refused, Err(Error::Negative { index: 2, .. })), "{refused:?}");
    let refused = powser::pow_from(&[1.0, -1.0], -1, usize::MAX, 2);
    assert!(matches!(refused, Err(Error::TooLong { .. })), "{refused:?}");
}

#[test]
fn high_powers_of_any_shape_agree_with_direct_sums() {
    type Shape = fn(f64, f64) -> f64;
    let shapes: [Shape; 7] = [
        |_, noise| noise,
        |k, _| (-k).exp(),
        |k, _| (k + 1.0).powi(-6),
        |k, _| if k < 3.0 { 1.0 } else { 1e-40 },
        |k, _| if k % 2.0 == 0.0 { 1.0 } else { 0.0 },
        |k, _| if k % 10.0 == 0.0 { 1.0 } else { 1e-7 },
        |k, noise| (-300.0 * noise - k).exp(),
    ];
    let rng = &mut Rng::with_seed(3);
    for case in 0..35 {
        let f: Vec<_> =
            (0..rng.u32(1..24)).map(|k| shapes[case % 7](k.into(), rng.f64())).collect();
        let f: Vec<_> = f.iter().map(|term| term / f.iter().sum::<f64>()).collect();
        let (count, lift) = (rng.usize(64..400), 2_f64.powi(600));
        let all = (0..count).fold(vec![lift], |g, _| schoolbook(&f, &g, |s, a, b| s + a * b));
        let all: Vec<_> = all.iter().map(|term| term / lift).collect();
        let start = if case < 14 { 1 } else { rng.usize(1..=all.len()) };
        let mut terms = vec![f64::NAN; all.len()];
        let report = Context::new().pow_from(&f, count, start, &mut terms).unwrap();
        let estimate = report.termwise_estimate.unwrap();
        assert_termwise(&terms, &window(&all, start, terms.len()), estimate + 1e-12);
    }
}
