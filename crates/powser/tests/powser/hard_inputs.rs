//! Series that users bring, on which the bare algorithms fail.

use std::iter::once;

use approx::assert_abs_diff_eq;
use powser::num_complex::Complex64;
use powser::{Algorithm, Context, Error, Options, Path};

use crate::families::{between, binomial};
use crate::problem::{Contexts, Op, Problem, complex, series, setting};
use crate::reference::{self, Extended, prefix_error};

const N: usize = 3000;

#[track_caller]
fn assert_within(op: Op, f: &[f64], g: &[f64], n: usize, bound: f64) -> Path {
    let problem = Problem { op, f: complex(f), g: complex(g), n };
    let (got, report) = problem.run(&mut Contexts::default()).unwrap();
    let error = prefix_error(&got, &reference::solve::<Extended>(&problem));
    assert!(error <= bound, "{op:?} errs by {error:e} in {report:?}");
    report.path
}

#[track_caller]
fn assert_close(got: &[f64], exact: &[f64], bound: f64) {
    let error = prefix_error(&complex(got), &complex(exact));
    assert!(error <= bound, "the error is {error:e}");
}

#[test]
fn easy_inputs_keep_the_fast_path_and_full_accuracy() {
    let harmonic = series(N, |k| 1.0 / (k + 1.0));
    for op in
        [Op::Mul, Op::Div, Op::Inv, Op::Sqrt, Op::Rsqrt, Op::Log, Op::Exp, Op::Pow((-0.51).into())]
    {
        assert_eq!(assert_within(op, &harmonic, &harmonic, N, 1e-13), Path::Fast, "{op:?}");
    }
}

#[test]
fn a_few_terms_past_a_round_length_are_as_accurate() {
    for (op, n) in [(Op::Sqrt, 2049), (Op::Sqrt, 2056), (Op::Inv, 2049), (Op::Div, 2053)] {
        let (f, g) = (series(n, |k| (k + 1.0).powf(-0.5)), series(n, |k| k.cos() / (k + 1.0)));
        assert_eq!(assert_within(op, &f, &g, n, 1e-14), Path::Fast);
    }
}

#[test]
fn the_prefix_sum_matrix_factors_at_a_million_terms() {
    let n = 1 << 20;
    let root = powser::sqrt(&vec![1.0; n], n).unwrap();
    assert_close(&root, &binomial(-0.5, n), 1e-12);
    assert_close(&powser::inv(&root, n).unwrap(), &binomial(0.5, n), 1e-12);
}

#[test]
fn results_that_grow_like_a_power_are_accurate() {
    for alpha in [1.4, 1.7, 2.5, 3.8] {
        assert_ne!(assert_within(Op::Inv, &binomial(alpha, N), &[], N, 1e-11), Path::Fast);
    }
    assert_within(Op::Sqrt, &series(N, |k| (1.0 - 0.9f64.powf(k + 1.0)) / 0.1), &[], N, 1e-12);
    let lifetime = |t: f64| -(-(t.max(0.0) / 200.0).powi(2)).exp_m1();
    let kernel = series(N, |k| f64::from(k == 0.0) + lifetime(k - 0.5) - lifetime(k + 0.5));
    assert_within(Op::Div, &series(N, lifetime), &kernel, N, 1e-12);
}

#[test]
fn short_and_sparse_inputs_take_the_direct_recurrence() {
    let resonator = [1.0, -2.0 * 0.999 * 0.1f64.cos(), 0.999 * 0.999];
    let sparse = series(N, |k| if k % 400.0 == 0.0 { 1.0 - k / 1000.0 } else { 0.0 });
    for (op, f, n) in [
        (Op::Inv, &[1.0, -2.0, 1.0][..], N),
        (Op::Inv, &[1.0, -3.0, 3.0, -1.0], N),
        (Op::Inv, &resonator, N),
        (Op::Sqrt, &[1.0, -4.0], 450),
        (Op::Pow((-0.6).into()), &[1.5, -2.0, 0.5], N),
        (Op::Log, &sparse, N),
        (Op::Exp, &sparse, N),
    ] {
        assert_eq!(assert_within(op, f, &[], n, 1e-14), Path::Direct, "{op:?} of {f:?}");
    }
}

#[test]
fn a_pole_of_high_order_is_right_past_the_integers_of_a_double() {
    let n = 400_000;
    let exact: Vec<f64> =
        (0..n as u128).map(|k| ((k + 1) * (k + 2) * (k + 3) * (k + 4) / 24) as f64).collect();
    assert_eq!(powser::inv(&[1.0, -5.0, 10.0, -10.0, 5.0, -1.0], n).unwrap(), exact);
}

#[test]
fn geometric_growth_is_scaled_away() {
    let growing = series(N, |k| 1.1f64.powf(k) / (k + 1.0));
    for op in [Op::Mul, Op::Inv, Op::Sqrt, Op::Rsqrt, Op::Log, Op::Pow(3.0.into())] {
        assert_eq!(assert_within(op, &growing, &growing, N, 1e-12), Path::Stable, "{op:?}");
    }
}

#[test]
fn geometric_growth_is_right_in_any_unit() {
    let shape = series(N, |k| 1.1f64.powf(k) / (k + 1.0));
    let numerator = series(N, |k| 1.05f64.powf(k) * (2.0 + k.sin()));
    let problem = Problem { op: Op::Div, f: complex(&numerator), g: complex(&shape), n: N };
    let exact = reference::solve::<Extended>(&problem);
    for unit in [-1000, -690, 0, 500].map(|bits| 2f64.powi(bits)) {
        let [f, g] = [&numerator, &shape].map(|f| f.iter().map(|x| x * unit).collect::<Vec<_>>());
        let error = prefix_error(&complex(&powser::div(&f, &g, N).unwrap()), &exact);
        assert!(error < 1e-13, "{error:e} in units of {unit:e}");
    }
}

#[test]
fn extreme_units_change_nothing() {
    for unit in [1e-200, 1e180, 3e-310] {
        for shape in [series(700, |k| 1.0 / (k + 1.0)), binomial(1.7, 700)] {
            let f: Vec<f64> = shape.iter().map(|term| term * unit).collect();
            // Brought back by a power of two, even a subnormal input is the same series.
            let half = 2f64.powi(-(unit.log2() / 2.0) as i32);
            let plain: Vec<f64> = f.iter().map(|term| term * half * half).collect();
            let root: Vec<f64> =
                powser::sqrt(&f, 700).unwrap().iter().map(|term| term * half).collect();
            assert_close(&root, &powser::sqrt(&plain, 700).unwrap(), 1e-13);
            assert_close(
                &powser::log(&f, 700).unwrap()[1..],
                &powser::log(&plain, 700).unwrap()[1..],
                1e-12,
            );
            assert_close(
                &powser::div(&f, &f, 700).unwrap(),
                &series(700, |k| f64::from(k == 0.0)),
                1e-11,
            );
        }
    }
    let (tiny, huge) = (series(700, |k| 1e-200 / (k + 1.0)), series(700, |k| 1e180 * k.cos()));
    assert_within(Op::Mul, &tiny, &huge, 1399, 1e-13);
    assert_within(Op::Inv, &tiny, &[], 700, 1e-13);
    assert_within(Op::Pow(1.5.into()), &huge[..1], &[], 700, 1e-13);
}

#[test]
fn a_pole_of_high_order_is_right_in_tiny_units() {
    let (n, unit, divisor) = (50_000, 2f64.powi(-900), [1.0, -5.0, 10.0, -10.0, 5.0, -1.0]);
    let exact: Vec<f64> = (0..n as u128)
        .map(|k| ((k + 1) * (k + 2) * (k + 3) * (k + 4) / 24) as f64 * unit)
        .collect();
    assert_eq!(powser::div(&[unit], &divisor, n).unwrap(), exact);
}

#[test]
fn a_pole_of_high_order_is_right_in_huge_units() {
    // The terms pass 2^850, where they change their unit.
    let (n, unit) = (3000, 2f64.powi(790));
    let divisor = [1.0, -8.0, 28.0, -56.0, 70.0, -56.0, 28.0, -8.0, 1.0];
    let exact: Vec<f64> =
        (0..n as u128).map(|k| ((k + 1..k + 8).product::<u128>() / 5040) as f64 * unit).collect();
    assert_eq!(powser::div(&[unit], &divisor, n).unwrap(), exact);
}

#[test]
fn a_power_is_right_where_a_lower_one_underflows() {
    // The eighth power starts below the normal range, and the ninth multiplies that by 1e79.
    let shape = series(800, |k| 1.44f64.powf(k) / (k + 1.0).powf(2.5));
    let tiny: Vec<f64> = shape.iter().map(|term| term * 2f64.powi(-132)).collect();
    let problem = Problem { op: Op::Pow(9.0.into()), f: complex(&shape), g: Vec::new(), n: 800 };
    let scaled = |term: &Complex64| term.re * 2f64.powi(-594) * 2f64.powi(-594);
    let exact: Vec<f64> = reference::solve::<Extended>(&problem).iter().map(scaled).collect();
    assert_close(&powser::pow(&tiny, 9, 800).unwrap(), &exact, 1e-13);
}

#[test]
fn products_are_never_refused_for_their_magnitudes() {
    let bell = |mean: f64, width: f64| series(N, |k| (-((k - mean) / width).powi(2) / 2.0).exp());
    assert_within(Op::Mul, &bell(700.0, 20.0), &bell(1100.0, 40.0), N, 1e-11);
    let late = series(N, |k| {
        if k < 2.0 {
            1.0
        } else if k < 2900.0 {
            0.0
        } else {
            1e100 / k
        }
    });
    assert_within(Op::Mul, &late, &series(N, |k| 1.0 / (k + 1.0)), N, 1e-11);
    assert_within(Op::Mul, &late, &late, 2 * N - 1, 1e-11);
    let stairs = series(N, |k| 1e6f64.powf((k / 130.0).floor()) * (2.0 + k.sin()));
    assert_within(Op::Mul, &stairs, &stairs, N, 1e-11);
    assert_within(Op::Mul, &stairs, &late, N, 1e-11);
}

#[test]
fn a_product_that_cancels_to_its_inputs_rounding_is_still_right() {
    let terms = |x: f64| powser::exp(&[0.0, x], 400).unwrap();
    assert_within(Op::Mul, &terms(30.0), &terms(-30.0), 400, 1e-11);
}

#[test]
fn a_logarithm_whose_terms_are_all_tiny_is_accurate() {
    let f = series(N, |k| if k == 0.0 { 1.0 } else { 1e-280 * 1.05f64.powf(k) });
    assert_within(Op::Log, &f, &[], N, 1e-11);
    let report = Context::new().log(&[2.0], &mut [0.0; 9]).unwrap();
    assert!(report.error_estimate.unwrap() < 1e-15);
}

#[test]
fn exponentials_rise_over_hundreds_of_orders_of_magnitude() {
    let lognormal =
        series(N, |k| if k == 0.0 { 0.0 } else { (-(k.ln() - 1.5).powi(2) / 2.0).exp() / k });
    let total: f64 = lognormal.iter().sum();
    let claims =
        |rate: f64| series(N, |k| rate * (lognormal[k as usize] / total - f64::from(k == 0.0)));
    assert_within(Op::Exp, &claims(50.0), &[], N, 1e-13);
    // The first terms underflow, but not those of the square root.
    let half = complex(&powser::exp(&claims(500.0), N).unwrap());
    let exact =
        reference::solve::<Extended>(&Problem { op: Op::Mul, f: half.clone(), g: half, n: N });
    assert!(exact[0] == Complex64::ZERO && exact[N - 1].re > 1e-200);
    assert!(prefix_error(&complex(&powser::exp(&claims(1000.0), N).unwrap()), &exact) < 1e-13);

    let divisor_sum =
        |k: f64| (1..=k as usize).filter(|&d| (k as usize).is_multiple_of(d)).sum::<usize>() as f64;
    let log_of_partitions = series(N, |k| divisor_sum(k) / k.max(1.0));
    assert_within(Op::Exp, &log_of_partitions, &[], N, 1e-13);
}

#[test]
fn a_poisson_distribution_far_from_zero_sums_to_one() {
    let masses = powser::exp(&[-200_000.0, 200_000.0], 210_000).unwrap();
    assert_abs_diff_eq!(masses.iter().sum::<f64>(), 1.0, epsilon = 1e-12);
}

#[test]
fn an_overflow_names_its_first_index() {
    let overflow = |result| match result {
        Err(Error::Overflow { index, .. }) => index,
        other => panic!("{:?}", other.map(|terms: Vec<f64>| terms.len())),
    };
    assert_eq!(overflow(powser::inv(&[1.0, -2.0], N)), 1024);
    assert_eq!(overflow(powser::div(&[0.0, 0.0, 1.0], &[1.0, -2.0], N)), 1026);
    // 1 - x - x^2 - ... has the reciprocal 1 + x + 2 x^2 + 4 x^3 + ...
    assert_eq!(overflow(powser::inv(&series(N, |k| if k == 0.0 { 1.5 } else { -1.5 }), N)), 1026);
    assert_eq!(overflow(powser::mul(&[1e154; N], &[1e152; N], N)), 179);
    assert_eq!(overflow(powser::mul(&[1.0, 1e200], &[1.0, 0.0, 1e200], 4)), 3);
    assert_eq!(overflow(powser::exp(&[710.0], 3)), 0);
    assert_eq!(overflow(powser::pow(&[1.0, 1.0], 2000, N)), 230);
    assert_eq!(overflow(powser::inv(&[1e-310], 1)), 0);
}

#[test]
fn a_root_is_right_up_to_its_overflow() {
    // In a smaller unit, the same terms stay in range.
    let (f, mut out) =
        (|first: f64| series(N, |k| if k == 0.0 { first } else { -first / 1.25 }), [0.0; N]);
    let small = powser::sqrt(&f(2f64.powi(-200)), 1300).unwrap();
    for tolerance in [1e-6, 1e-13, 1e-15] {
        let mut context = Context::new();
        context.set_options(Options::default().with_tolerance(tolerance)).unwrap();
        let first = small.iter().position(|term| (term * 2f64.powi(100)).is_infinite()).unwrap();
        let outcome = context.sqrt(&f(1.0), &mut out);
        assert!(
            matches!(outcome, Err(Error::Overflow { index, .. }) if index == first),
            "{outcome:?}"
        );
        context.sqrt(&f(1.0), &mut out[..first]).unwrap();
    }
}

/// A zero inside the disc turns noise in the first terms into an error that grows with the index.
#[test]
fn steep_results_keep_the_least_tolerance() {
    let mut contexts = Contexts::default();
    contexts.real.set_options(Options::default().with_tolerance(1e-15)).unwrap();
    for seed in 0..150 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let f: Vec<f64> = once(1.0).chain((1..500).map(|_| between(rng, -1.0, 1.0))).collect();
        for op in [Op::Sqrt, Op::Inv] {
            let problem = Problem { op, f: complex(&f), g: Vec::new(), n: f.len() };
            let (got, report) = problem.run(&mut contexts).unwrap();
            let error = prefix_error(&got, &reference::solve::<Extended>(&problem));
            assert!(error <= 1e-15, "seed {seed}: {op:?} errs by {error:e} in {report:?}");
        }
    }
}

#[test]
fn a_complex_power_keeps_the_least_tolerance_in_any_unit() {
    let mut context = Context::new();
    context.set_options(Options::default().with_tolerance(1e-15)).unwrap();
    let (base, mut got) = (Complex64::new(2.0, 1.0), [Complex64::ZERO; 300]);
    for (exponent, power) in [(-0.5, -2), (0.25, 1), (1.5, 6)] {
        for unit in [-40, 0, 41].map(|bits| 2f64.powi(bits)) {
            let first = (base * unit).powi(4);
            context.pow(&[first, -first], exponent, &mut got).unwrap();
            let exact = (base * unit).powi(power);
            assert!((got[0] / exact - 1.0).norm() < 1e-15, "{exponent} in units of {unit:e}");
        }
    }
}

#[test]
fn only_a_result_past_the_limit_of_work_is_refused() {
    // The quotient is tame, but the divisor's zero inside the disc amplifies every rounding by 9^k.
    let (divisor, exact) = ([3.0, -29.625, 23.625], |k| 0.875f64.powf(k) / 3.0);
    assert_close(&powser::div(&[1.0, -9.0], &divisor, 300).unwrap(), &series(300, exact), 1e-14);
    let refused = powser::div(&[1.0, -9.0], &divisor, 1 << 16);
    let Err(Error::Inaccurate { terms, estimate, .. }) = refused else {
        panic!("these terms would need 200,000 bits each");
    };
    assert!(estimate > 1e-6 && (300..1 << 16).contains(&terms), "{terms} terms");
}

#[test]
fn noise_that_crosses_from_block_to_block_is_counted() {
    // A wide divisor with a tame reciprocal turns one block's noise into a spike in the next.
    let divisor = series(N, |k| (k + 1.0).powf(1.5) * 0.975f64.powf(k));
    let quotient = series(N, |k| if k == 0.0 { 1.0 } else { (k * k).sin() / 40.0 });
    assert_within(Op::Div, &powser::mul(&divisor, &quotient, N).unwrap(), &divisor, N, 1e-11);
}

#[test]
fn a_quotient_that_rounding_wipes_out_is_not_accepted() {
    let mut context = Context::new();
    context.set_options(Options::default().with_algorithm(Algorithm::VanDerHoeven)).unwrap();
    let mut out = [0.0; 2];
    match context.log(&[1.0, 1e20], &mut out) {
        Ok(_) => assert_close(&out, &[0.0, 1e20], 1e-6),
        Err(error) => assert!(matches!(error, Error::Inaccurate { terms: 1, .. }), "{error}"),
    }
}

#[test]
fn a_forced_algorithm_is_checked_and_never_swapped() {
    let mut context = Context::new();
    let (forced, mut out) = (Options::default().with_algorithm(Algorithm::Newton), vec![0.0; N]);
    context.set_options(forced).unwrap();
    let f = binomial(1.2, N);
    let report = context.inv(&f, &mut out).unwrap();
    let exact =
        reference::solve::<Extended>(&Problem { op: Op::Inv, f: complex(&f), g: Vec::new(), n: N });
    let ratio = prefix_error(&complex(&out), &exact) / report.error_estimate.unwrap();
    assert!(
        report.algorithm == Algorithm::Newton && (0.5..2.0).contains(&ratio),
        "{ratio} in {report:?}"
    );
    assert!(matches!(context.inv(&[1.0, -2.0, 1.0], &mut out), Err(Error::Inaccurate { .. })));

    context.set_options(forced.with_tolerance(f64::INFINITY)).unwrap();
    assert_eq!(context.inv(&[1.0, -2.0, 1.0], &mut out).unwrap().error_estimate, None);
    assert!(prefix_error(&complex(&out), &complex(&series(N, |k| k + 1.0))) > 1e-6);
}

/// A zero of high order at 1 turns the noise of each residual into nearly the same smooth error.
#[test]
fn a_correction_that_is_small_by_chance_does_not_pass_for_accuracy() {
    let (mut contexts, n) = (Contexts::default(), 2000);
    contexts.real.set_options(Options::default().with_tolerance(1e-15)).unwrap();
    for seed in 0..setting("POWSER_CASES", 60) {
        let f = complex(&binomial(between(&mut fastrand::Rng::with_seed(seed), 2.8, 3.0), n));
        for op in [Op::Log, [Op::Inv, Op::Sqrt, Op::Rsqrt][seed as usize % 3]] {
            let problem = Problem { op, f: f.clone(), g: Vec::new(), n };
            let (got, report) = problem.run(&mut contexts).unwrap();
            let error = prefix_error(&got, &reference::solve::<Extended>(&problem));
            assert!(error <= 1e-15, "seed {seed}: {op:?} errs by {error:e} in {report:?}");
        }
    }
}
