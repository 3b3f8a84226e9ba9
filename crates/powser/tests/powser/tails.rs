//! Probabilities: every term is right next to itself, none is negative, and zeros are exact.

use approx::{assert_relative_eq, relative_eq};
use powser::num_complex::Complex64;
use powser::{Accuracy, Algorithm, Context, Options};

use crate::distributions::{affine, masses};
use crate::families::{between, binomial};
use crate::problem::{Contexts, Op, Problem, complex, series, setting};
use crate::reference::{self, Extended, prefix_error, termwise_error};

const N: usize = 5000;

/// A hundredth of the default tolerance.
const AIM: f64 = 1e-8;

fn context<C: powser::Float>(options: Options) -> Context<C> {
    let mut context = Context::new();
    context.set_options(options).unwrap();
    context
}

#[track_caller]
fn assert_every_term(op: Op, f: &[f64], g: &[f64], n: usize) {
    let problem = Problem { op, f: complex(f), g: complex(g), n };
    let (got, report) = problem.run(&mut Contexts::default()).unwrap();
    let exact = reference::solve::<Extended>(&problem);
    let sizes: Vec<f64> = exact.iter().map(|term| term.norm()).collect();
    let (error, estimate) =
        (termwise_error(&got, &exact, &sizes), report.termwise_estimate.unwrap());
    assert!(error <= AIM && error <= 10.0 * estimate, "{op:?} errs by {error:e} in {report:?}");
    assert!(got.iter().all(|term| term.re >= 0.0), "{op:?} has a negative term");
}

fn gamma(n: usize, scale: f64) -> Vec<f64> {
    masses(n, |k| k * (-k / scale).exp())
}

fn poisson(mean: f64, n: usize) -> Vec<f64> {
    let terms = (1..)
        .scan((-mean).exp(), |term, k| Some(std::mem::replace(term, *term * mean / f64::from(k))));
    terms.take(n).collect()
}

#[test]
fn two_poisson_counts_add_up_to_a_third() {
    let sum = powser::mul(&poisson(2.0, 121), &poisson(5.0, 121), 241).unwrap();
    assert_relative_eq!(sum[..121], poisson(7.0, 121)[..], epsilon = 0.0, max_relative = AIM);
    assert_every_term(Op::Mul, &poisson(2.0, 121), &poisson(5.0, 121), 241);
}

#[test]
fn a_power_is_right_where_its_weights_cancel() {
    for digits in 4..16 {
        let exponent = Op::Pow((-3.0 * 0.1f64.powi(digits)).into());
        assert_every_term(exponent, &[1.0, -1.0], &[], 1000);
        assert_every_term(exponent, &[1.0, -0.5, -0.5], &[], 1000);
    }
    for n in (129..=201).step_by(6) {
        assert_every_term(Op::Pow(100.0.into()), &[1.0, 2.5, 1.0], &[], n);
    }
}

#[test]
fn the_weights_of_a_fractional_derivative_are_right_in_every_term() {
    let (n, options) = (200_000, Options::default().with_accuracy(Accuracy::Termwise));
    for (order, ratio) in [(0.3, 1.0), (1.7, 1.0), (-1.7, 1.0), (-2.5, -1.0), (3.0 + 1e-11, 1.002)]
    {
        let mut weights = vec![0.0; n];
        let report = context(options).pow(&[1.0, -ratio], order, &mut weights).unwrap();
        let (mut exact, mut error) = (1.0, 0.0_f64);
        for (k, weight) in weights.iter().enumerate() {
            error = error.max((weight / exact - 1.0).abs());
            exact *= ratio * (k as f64 - order) / (k + 1) as f64;
        }
        // The ratios' own roundings can add up that far.
        assert!(error < 1e-10 && report.termwise_estimate.unwrap() <= AIM, "{order}: {error:e}");
    }
}

#[test]
fn light_and_heavy_tails_are_right_in_every_operation() {
    let lognormal = masses(N, |k| (-((k / 20.0).ln() / 0.6).powi(2) / 2.0).exp() / k);
    let bell = masses(N, |k| (-((k - 900.0) / 40.0).powi(2)).exp());
    for p in [gamma(N, 8.0), lognormal, masses(N, |k| (10.0 + k).powi(-4)), bell] {
        let with_atom = affine(0.25, 0.75, &p);
        assert_every_term(Op::Mul, &with_atom, &with_atom.clone(), N);
        assert_every_term(Op::Div, &with_atom, &affine(1.0, -0.5, &p), N);
        assert_every_term(Op::Exp, &affine(-3.0, 3.0, &p), &[], N);
        assert_every_term(Op::Pow((-2.5).into()), &affine(3.0, -2.0, &p), &[], N);
        assert_every_term(Op::Pow(3.0.into()), &with_atom, &[], N);
    }
}

#[test]
fn terms_that_cannot_be_reached_are_exactly_zero() {
    let smooth = gamma(N, 30.0);
    let on = |step: f64, other: f64| {
        masses(N, |k| smooth[k as usize] * f64::from(k % step == 0.0 || k % other == 0.0))
    };
    let (tens, mixed) = (on(10.0, 10.0), on(21.0, 15.0));
    let reached = |k: usize| (0..=k / 21).any(|i| (k - 21 * i).is_multiple_of(15));
    let (sum, total) = (
        powser::mul(&tens, &tens, N).unwrap(),
        powser::exp(&affine(-3.0, 3.0, &mixed), N).unwrap(),
    );
    for k in 0..N {
        assert_eq!(
            (sum[k] > 0.0, sum[k] == 0.0),
            (k >= 20 && k % 10 == 0, k < 20 || k % 10 != 0),
            "term {k}"
        );
        assert_eq!((total[k] > 0.0, total[k] == 0.0), (reached(k), !reached(k)), "term {k}");
    }
    assert_every_term(Op::Exp, &affine(-3.0, 3.0, &mixed), &[], N);
}

#[test]
fn a_long_binomial_series_needs_no_refinement() {
    let (n, mut weights) = (1_000_000, vec![0.0; 1_000_000]);
    let report = Context::new().pow(&[1.0, -1.0], -0.5, &mut weights).unwrap();
    assert_relative_eq!(weights[..], binomial(-0.5, n)[..], epsilon = 0.0, max_relative = 1e-11);
    // A refined result would have an estimate of a few roundings.
    assert!(
        report.termwise_estimate.is_some_and(|estimate| (1e-11..AIM).contains(&estimate)),
        "{report:?}"
    );
}

#[test]
fn a_thousand_dice_have_both_their_tails() {
    let sums = powser::pow(&[1.0 / 6.0; 6], 1000, 5001).unwrap();
    let roll = |ways: Vec<f64>, _| {
        series(ways.len() + 5, |k| {
            ways.iter().take(k as usize + 1).skip((k as usize).saturating_sub(5)).sum::<f64>() / 6.0
        })
    };
    let exact = (0..1000).fold(vec![1.0], roll);
    assert_relative_eq!(sums[..], exact[..], epsilon = 1e-298, max_relative = AIM);
}

#[test]
fn a_long_compound_count_with_wide_claims_is_right() {
    // Geometric claims have a three-term recurrence: Pólya and Aeppli's.
    let (n, rate, ratio) = (1 << 19, 14.5, 1.0 - 2f64.powi(-13));
    let f =
        series(
            n,
            |k| if k == 0.0 { -rate } else { rate * (1.0 - ratio) * f64::powf(ratio, k - 1.0) },
        );
    let (mut exact, mut sums) = (vec![f64::exp(-rate)], [0.0; 2]);
    for k in 1..n {
        sums[0] = ratio * sums[0] + exact[k - 1];
        sums[1] = ratio * sums[1] + sums[0];
        exact.push(rate * (1.0 - ratio) * sums[1] / k as f64);
    }
    for accuracy in [Accuracy::Auto, Accuracy::Prefix] {
        let mut got = vec![0.0; n];
        context(Options::default().with_accuracy(accuracy)).exp(&f, &mut got).unwrap();
        assert!(reference::prefix_error(&complex(&got), &complex(&exact)) < 1e-11, "{accuracy}");
        assert!(
            accuracy == Accuracy::Prefix
                || relative_eq!(got[..], exact[..], epsilon = 0.0, max_relative = AIM)
        );
    }
}

#[test]
fn ragged_magnitudes_keep_every_term() {
    // The odd terms are sums of products with one tiny factor, too many to take directly.
    let n = 1 << 15;
    let f = series(n, |k| if k % 2.0 == 0.0 { 1.0 + (k * k).sin() / 2.0 } else { 1e-60 });
    let mut square = vec![0.0; n];
    let report = Context::new().mul(&f, &f, &mut square).unwrap();
    assert!(report.termwise_estimate.is_some_and(|estimate| estimate <= AIM));
    for k in (0..n).step_by(1001) {
        let direct: f64 = (0..=k).map(|j| f[j] * f[k - j]).sum();
        assert_relative_eq!(square[k], direct, epsilon = 0.0, max_relative = AIM);
    }
}

#[test]
fn a_distribution_heaped_on_round_numbers_keeps_every_term() {
    let p = masses(N, |k| (-k / 300.0).exp() * if k % 100.0 == 0.0 { 1.0 } else { 1e-12 });
    assert_every_term(Op::Mul, &affine(0.1, 0.9, &p), &affine(0.5, 0.5, &p), N);
    assert_every_term(Op::Inv, &affine(1.0, -0.5, &p), &[], N);
    assert_every_term(Op::Exp, &affine(-3.0, 3.0, &p), &[], N);
    assert_every_term(Op::Pow((-2.5).into()), &affine(3.0, -2.0, &p), &[], N);
}

#[test]
fn smooth_probabilities_stay_in_doubles() {
    let (n, mut context) = (1 << 14, Context::new());
    let (bell, light) = (masses(n, |k| (-((k - 3000.0) / 100.0).powi(2)).exp()), gamma(n, 20.0));
    let on_evens = masses(n, |k| if k % 2.0 == 0.0 { (-k / 9.0).exp() } else { 0.0 });
    let mut out = vec![0.0; n];
    let reports = [
        context.mul(&bell, &bell, &mut out),
        context.pow(&bell, 5, &mut out),
        context.pow(&[1.0 / 6.0; 6], 3000, &mut out),
        context.prod(&vec![[0.7, 0.3]; n], &mut out),
        context.inv(&affine(1.0, -0.9, &light), &mut out),
        context.log(&affine(1.0, -0.9, &light), &mut out),
        context.exp(&affine(-1000.0, 1000.0, &on_evens), &mut out),
        context.exp(&affine(-300.0, 300.0, &[0.0, 0.0, 1.0]), &mut out),
        context.pow(&affine(3.0, -2.0, &bell), -2.5, &mut out),
    ];
    for (i, report) in reports.map(Result::unwrap).into_iter().enumerate() {
        assert!(!report.proved && report.termwise_estimate.is_some(), "call {i}: {report:?}");
    }
}

#[test]
fn termwise_accuracy_holds_for_complex_tails() {
    let turned = |k: f64| Complex64::from_polar((-k / 20.0).exp() / (k + 1.0), 0.7 * k);
    let f: Vec<Complex64> = (0..3000).map(|k| turned(f64::from(k))).collect();
    let options = Options::default().with_accuracy(Accuracy::Termwise);
    let mut contexts = Contexts { complex: context(options), ..Contexts::default() };
    for op in [Op::Mul, Op::Inv, Op::Sqrt, Op::Log, Op::Exp, Op::Pow(Complex64::new(0.3, 1.0))] {
        let problem = Problem { op, f: f.clone(), g: f.clone(), n: f.len() };
        let ((got, report), exact) =
            (problem.run(&mut contexts).unwrap(), reference::solve::<Extended>(&problem));
        let error = termwise_error(&got, &exact, &reference::magnitudes(&problem, &exact));
        assert!(error <= AIM && report.termwise_estimate.is_some(), "{op:?} errs by {error:e}");
    }
}

#[test]
fn a_term_in_a_deep_dip_is_judged_against_itself() {
    let n = 700;
    let spike = series(n, |k| if k == 150.0 { 1e30 } else { (1.3 * k).cos() / (k + 1.0) });
    let options = Options::default().with_accuracy(Accuracy::Termwise);
    let mut contexts = Contexts { real: context(options), ..Contexts::default() };
    for period in [2.0, 7.0, 30.0] {
        let comb = series(n, |k| if k % period == 0.0 { (0.7 * k).cos() } else { 0.0 });
        let problem = Problem { op: Op::Mul, f: complex(&spike), g: complex(&comb), n };
        let ((got, _), exact) =
            (problem.run(&mut contexts).unwrap(), reference::solve::<Extended>(&problem));
        let error = termwise_error(&got, &exact, &reference::magnitudes(&problem, &exact));
        assert!(error <= AIM, "a period of {period} errs by {error:e}");
    }
}

#[test]
fn a_tiny_first_term_counts_in_the_estimate_of_a_quotient() {
    let n = 500;
    let numerator = series(n, |k| if k == 0.0 { 3e-9 } else { 0.7f64.powf(k) });
    let divisor = series(14, |k| if k == 0.0 { 1.0 } else { -0.07 });
    let problem = Problem { op: Op::Div, f: complex(&numerator), g: complex(&divisor), n };
    let options = Options::default().with_algorithm(Algorithm::Newton);
    let mut contexts = Contexts { real: context(options), ..Contexts::default() };
    let (got, report) = problem.run(&mut contexts).unwrap();
    let error = prefix_error(&got, &reference::solve::<Extended>(&problem));
    assert!(error <= 10.0 * report.error_estimate.unwrap(), "{error:e} in {report:?}");
}

#[test]
fn a_logarithm_keeps_every_term_from_zero_to_near_overflow() {
    let (n, options) = (1000, Options::default().with_accuracy(Accuracy::Termwise));
    let mut got = vec![0.0; n];
    context(options).log(&[1.0, 2.0], &mut got).unwrap();
    let exact = series(n, |k| if k == 0.0 { 0.0 } else { -(-2f64).powf(k) / k });
    assert_relative_eq!(got[..], exact[..], epsilon = 0.0, max_relative = 1e-14);
}

#[test]
fn only_what_was_sought_has_a_termwise_estimate() {
    let (p, mut out) = (gamma(500, 5.0), [0.0; 500]);
    let prefix = context(Options::default().with_accuracy(Accuracy::Prefix)).mul(&p, &p, &mut out);
    let cancelling = Context::new().mul(&p, &binomial(0.5, 500), &mut out);
    assert_eq!([prefix, cancelling].map(|report| report.unwrap().termwise_estimate), [None; 2]);
    assert_eq!("termwise".parse(), Ok(Accuracy::Termwise));
    assert!("all".parse::<Accuracy>().unwrap_err().to_string().contains("prefix"));
}

#[test]
fn a_tolerance_of_a_few_roundings_is_met_at_length() {
    let (n, mut tight) = (100_000, context(Options::default().with_tolerance(1e-15)));
    let (flat, mut out) = (vec![0.1; n], vec![0.0; 2 * n - 1]);
    tight.mul(&flat, &vec![1.0; n], &mut out).unwrap();
    let tent = series(2 * n - 1, |k| 0.1 * (k + 1.0).min(2.0 * n as f64 - 1.0 - k));
    assert_relative_eq!(out[..], tent[..], epsilon = 0.0, max_relative = 1e-15);
    tight.log(&vec![1.0; n], &mut out[..n]).unwrap();
    let harmonic = series(n, |k| if k == 0.0 { 0.0 } else { k.recip() });
    assert_relative_eq!(out[..n], harmonic[..], epsilon = 1e-15);
}

#[test]
fn threads_do_not_change_a_slow_result() {
    let n = 1 << 18;
    let f = affine(-10.0, 10.0, &gamma(n, 900.0));
    let [one, two] = [1, 2].map(|threads| {
        let mut out = vec![0.0; n];
        let report = context(Options::default().with_threads(threads)).exp(&f, &mut out).unwrap();
        (out, report)
    });
    assert!(one == two);
}

/// Sums of two lattices leave single terms far below their neighbours, and below a correction's noise.
#[test]
fn terms_in_narrow_dips_are_not_fitted_to_noise() {
    let (mut contexts, n) = (Contexts::default(), 2200);
    contexts.real.set_options(Options::default().with_tolerance(1e-12)).unwrap();
    for seed in 0..setting("POWSER_CASES", 40) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (mean, spread) = (between(rng, 480.0, 540.0), between(rng, 40.0, 50.0));
        let on_a_lattice = |k: f64| f64::from(k > 0.0 && (k % 48.0 == 0.0 || k % 114.0 == 0.0));
        let claims = masses(n, |k| on_a_lattice(k) * (-((k - mean) / spread).powi(2) / 2.0).exp());
        let f = complex(&affine(1.0, -between(rng, 0.1, 0.9), &claims));
        let problem = Problem { op: Op::Inv, f, g: Vec::new(), n };
        let (got, report) = problem.run(&mut contexts).unwrap();
        let exact = reference::solve::<Extended>(&problem);
        let sizes: Vec<f64> = exact.iter().map(|term| term.norm()).collect();
        let error = termwise_error(&got, &exact, &sizes);
        let estimate = report.termwise_estimate.unwrap();
        assert!(error <= 10.0 * estimate, "seed {seed} errs by {error:e} in {report:?}");
    }
}
