//! Calls that doubles cannot vouch for, against closed forms, and the option that proves any call.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use powser::num_complex::Complex64;
use powser::{Accuracy, Algorithm, Context, Options};

use crate::degenerate::{raised, scaled, times};
use crate::families::binomial;
use crate::problem::{Contexts, Op, Problem, complex, series};
use crate::reference::{self, Extended, prefix_error};

/// Holds the result to its estimate. `exact` may lack the zeros at its end, and err by `rounding`.
#[track_caller]
fn assert_honest(op: Op, [f, g]: [&[f64]; 2], n: usize, exact: &[f64], rounding: f64) {
    let problem = Problem { op, f: complex(f), g: complex(g), n };
    let (got, report) = problem.run(&mut Contexts::default()).unwrap();
    let exact = series(n, |k| exact.get(k as usize).copied().unwrap_or(0.0));
    let error = prefix_error(&got[..n], &complex(&exact));
    assert!(error <= report.error_estimate.unwrap() + rounding, "{op:?}: {error:e} in {report:?}");
}

#[test]
fn a_common_factor_cancels_however_it_magnifies_rounding() {
    let factor = raised(&[1.0, 2.0], 6);
    let (a, f) = (times(&factor, &[1.0, 2.0, 3.0]), scaled(&factor, 10.0));
    assert_honest(Op::Div, [&a, &f], 200, &[0.1, 0.2, 0.3], f64::EPSILON);
    for seed in 0..20 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let g: Vec<f64> = (0..200).map(|_| f64::from(rng.u8(1..10))).collect();
        let (thrice, shifted) = (scaled(&g, 3.0), [vec![0.0; 199], g.clone()].concat());
        assert_honest(Op::Div, [&g, &thrice], 200, &[1.0 / 3.0], f64::EPSILON);
        assert_honest(Op::Divrem, [&shifted, &thrice], 200, &[1.0 / 3.0], f64::EPSILON);
    }
}

#[test]
fn repeated_roots_do_no_harm_under_a_fractional_power() {
    let quarters = [1.0, 0.0, 0.0, 0.0, -1.0];
    let terms = binomial(4.5, 700);
    let spread = series(2756, |k| if k % 4.0 == 0.0 { terms[k as usize / 4] } else { 0.0 });
    assert_honest(Op::Sqrt, [&raised(&quarters, 9), &[]], 2756, &spread, 1e-15);
    let (f, exact) = (raised(&[1.0, 2.0], 8), raised(&[1.0, 2.0], 6));
    assert_honest(Op::Pow(0.75.into()), [&f, &[]], 300, &exact, 0.0);
    let seasons = [1.0, -1.0, 0.0, 0.0, -1.0, 1.0];
    assert_honest(
        Op::Pow(0.25.into()),
        [&raised(&seasons, 8), &[]],
        1139,
        &raised(&seasons, 2),
        0.0,
    );
}

#[test]
fn a_residual_is_seen_on_a_lattice_at_any_length() {
    for (step, n) in [2, 4, 8].into_iter().flat_map(|step| (40..200).map(move |n| (step, n))) {
        let season = series(step + 1, |k| f64::from(k == 0.0) - f64::from(k == step as f64));
        let (f, exact) = (raised(&season, 6), raised(&season, 3));
        let mut root = vec![0.0; n];
        let report = Context::new().sqrt(&scaled(&f, 7.0), &mut root).unwrap();
        let exact = series(n, |k| exact.get(k as usize).map_or(0.0, |term| term * 7f64.sqrt()));
        let error = prefix_error(&complex(&root), &complex(&exact));
        assert!(error <= 10.0 * report.error_estimate.unwrap(), "{step}, {n}: {error:e}");
    }
}

#[test]
fn the_reciprocal_of_the_squares_does_not_grow() {
    let n = 20_000;
    let exact =
        series(n, |k| [1.0, -4.0, 7.0].get(k as usize).map_or(8.0 - 16.0 * (k % 2.0), |&y| y));
    assert_honest(Op::Inv, [&series(n, |k| (k + 1.0).powi(2)), &[]], n, &exact, 0.0);
}

#[test]
fn exact_input_is_reverted_however_ill_conditioned() {
    let exact = series(400, |k| if k == 0.0 { 0.0 } else { 2.0 * (k % 2.0) - 1.0 });
    assert_honest(Op::Revert, [&series(400, |k| k.min(1.0)), &[]], 400, &exact, 0.0);
}

#[test]
fn the_input_counts_as_given_and_not_as_meant() {
    // For the decimals themselves the last term is a probability, about 6e-4.
    let f = powser::div(&[0.0, 1.0], &[0.1, 0.85, 0.05], 100).unwrap();
    assert!(powser::revert(&f, 100).unwrap()[99].abs() > 1e3);
}

#[test]
fn a_polynomial_comes_back_from_its_roots() {
    let root = |k: u32| Complex64::cis(std::f64::consts::PI * f64::from(2 * k + 1) / 96.0);
    let factors: Vec<_> =
        (0..48).flat_map(|k| [root(k), root(k).conj()]).map(|z| [-z, Complex64::ONE]).collect();
    let exact = complex(&series(97, |k| f64::from(k % 96.0 == 0.0)));
    assert!(prefix_error(&powser::prod(&factors, 97).unwrap(), &exact) < 1e-12);
}

#[test]
fn remainders_keep_the_termwise_promise() {
    let mut context = Context::new();
    context.set_options(Options::default().with_accuracy(Accuracy::Termwise)).unwrap();
    // The quotient's constant term is 0, and with it every magnitude in the remainder's formula.
    let (quotient, remainder, report) =
        context.divrem(&[0.0, 3.5, -12.0, 10.0], &[-5.0, 10.0]).unwrap();
    assert_eq!((quotient[0], remainder[0]), (0.0, 0.0));
    assert!(report.termwise_estimate.is_some());
    let square = scaled(&raised(&[0.0, 5.0, -7.0, 1.0], 2), 3.0);
    let (root, remainder, _) = context.sqrtrem(&square).unwrap();
    assert_eq!((root[0], &remainder[..2]), (0.0, &[0.0; 2][..]));
}

#[test]
fn any_call_can_be_proved() {
    let (n, proved) = (300, Options::default().with_proved(true));
    let f = series(n, |k| k.cos() / (k + 1.0));
    let turned: Vec<_> = f.iter().zip(0..).map(|(x, k)| x * Complex64::cis(f64::from(k))).collect();
    let ops =
        [Op::Mul, Op::Div, Op::Inv, Op::Sqrt, Op::Rsqrt, Op::Log, Op::Exp, Op::Pow(0.3.into())];
    let mut contexts = Contexts::with(proved);
    for (op, f) in ops.into_iter().flat_map(|op| [(op, complex(&f)), (op, turned.clone())]) {
        let problem = Problem { op, f, g: complex(&binomial(0.5, n)), n };
        let (got, report) = problem.run(&mut contexts).unwrap();
        let error = prefix_error(&got, &reference::solve::<Extended>(&problem));
        assert!(report.proved && error <= report.error_estimate.unwrap() + f64::EPSILON, "{op:?}");
        assert!(!problem.run(&mut Contexts::default()).unwrap().1.proved, "{op:?}");
    }
    assert!(contexts.real.memory_bytes() > 0);
}

#[test]
fn a_proof_needs_no_tolerance_and_keeps_a_forced_algorithm() {
    let (f, mut out, mut context) = (binomial(0.5, 500), [0.0; 500], Context::new());
    let proved = Options::default().with_proved(true);
    context.set_options(proved.with_tolerance(f64::INFINITY)).unwrap();
    assert!(context.inv(&f, &mut out).unwrap().proved);
    assert_relative_eq!(out[..], binomial(-0.5, 500)[..], max_relative = 1e-12);

    let exact = out;
    context.set_options(proved.with_algorithm(Algorithm::Harvey)).unwrap();
    let report = context.inv(&f, &mut out).unwrap();
    assert!(report.proved && report.algorithm == Algorithm::Harvey && out != exact);
    assert_abs_diff_eq!(out[..], exact[..], epsilon = report.error_estimate.unwrap());
}
