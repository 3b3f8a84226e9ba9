//! The float promise for `prod`, `compose`, `revert` and `divrem`: against Horner's rule, long
//! division and the schoolbook product in extended precision.

use fastrand::Rng;
use powser::num_complex::Complex64;
use powser::{Accuracy, Context, Error, Float, Options, Report};

use crate::reference::{Extended, Number};

pub const FLOOR: f64 = 1e-290;

type Series = Vec<Complex64>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Prod,
    Compose,
    Revert,
    /// Its result is the quotient and then the remainder, both from the top down.
    Divrem,
}

fn product(f: &[Extended], g: &[Extended], n: usize) -> Vec<Extended> {
    let mut out = vec![Complex64::ZERO.into(); n.min(f.len() + g.len() - 1)];
    for (i, &a) in f.iter().enumerate() {
        out.iter_mut().skip(i).zip(g).for_each(|(sum, &b)| *sum = *sum + a * b);
    }
    out
}

fn schoolbook(kind: Kind, inputs: &[Series], n: usize) -> Series {
    let inputs: Vec<Vec<Extended>> =
        inputs.iter().map(|f| f.iter().map(|&term| term.into()).collect()).collect();
    let [zero, one] = [Complex64::ZERO, Complex64::ONE].map(Extended::from);
    let f = &inputs[0];
    let mut terms = match kind {
        Kind::Prod => inputs.iter().fold(vec![one], |so_far, f| product(&so_far, f, n)),
        Kind::Compose => f.iter().rfold(vec![zero], |inner, &term| {
            let mut sum = product(&inner, &inputs[1], n);
            sum[0] = sum[0] + term;
            sum
        }),
        Kind::Revert => {
            // Row j is g^j, whose term k needs only earlier terms of g.
            let mut powers = vec![vec![zero; n]; f.len()];
            for k in 1..n {
                let mut rest = if k == 1 { one } else { zero };
                for j in 2..f.len().min(k + 1) {
                    powers[j][k] = (1..=k + 1 - j)
                        .fold(zero, |sum, i| sum + powers[1][i] * powers[j - 1][k - i]);
                    rest = rest - f[j] * powers[j][k];
                }
                powers[1][k] = rest / f[1];
            }
            powers.swap_remove(1)
        }
        Kind::Divrem => {
            let [mut rest, g] =
                [f, &inputs[1]].map(|f| f.iter().rev().copied().collect::<Vec<_>>());
            for k in 0..=rest.len() - g.len() {
                let term = rest[k] / g[0];
                rest[k..].iter_mut().zip(&g).for_each(|(left, &by)| *left = *left - term * by);
                rest[k] = term;
            }
            rest
        }
    };
    terms.resize(n, zero);
    terms.into_iter().map(Number::rounded).collect()
}

/// The inputs for which the schoolbook formula adds up the same magnitudes, and nothing cancels.
fn majorants(kind: Kind, inputs: &[Series]) -> Vec<Series> {
    let mut sizes: Vec<Series> =
        inputs.iter().map(|f| f.iter().map(|term| term.norm().into()).collect()).collect();
    let subtracted = match kind {
        Kind::Prod | Kind::Compose => &mut [],
        Kind::Revert => &mut sizes[0][2..],
        Kind::Divrem => sizes[1].split_last_mut().unwrap().1,
    };
    subtracted.iter_mut().for_each(|term| *term = -*term);
    sizes
}

pub fn run<C: Float>(
    kind: Kind,
    inputs: &[Vec<C>],
    n: usize,
    options: Options,
) -> Result<(Vec<C>, Report), Error> {
    let (mut context, mut out) = (Context::new(), vec![C::default(); n]);
    context.set_options(options)?;
    let report = match kind {
        Kind::Prod => context.prod(inputs, &mut out)?,
        Kind::Compose => context.compose(&inputs[0], &inputs[1], &mut out)?,
        Kind::Revert => context.revert(&inputs[0], &mut out)?,
        Kind::Divrem => {
            let (quotient, remainder, report) = context.divrem(&inputs[0], &inputs[1])?;
            out = remainder.into_iter().chain(quotient).rev().collect();
            report
        }
    };
    Ok((out, report))
}

/// On real numbers if the inputs are.
fn call(
    kind: Kind,
    inputs: &[Series],
    n: usize,
    options: Options,
) -> Result<(Series, Report), Error> {
    if inputs.iter().flatten().any(|term| term.im != 0.0) {
        return run(kind, inputs, n, options);
    }
    let inputs: Vec<Vec<f64>> =
        inputs.iter().map(|f| f.iter().map(|term| term.re).collect()).collect();
    run(kind, &inputs, n, options)
        .map(|(out, report)| (out.into_iter().map(Into::into).collect(), report))
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Signs {
    Positive,
    Alternating,
    Random,
    Complex,
}

/// Magnitudes that add up to `mass`, in one of the shapes that users have.
fn series(rng: &mut Rng, len: usize, signs: Signs, mass: f64) -> Series {
    let (shape, width, step) = (rng.u8(..6), 1.0 + rng.f64() * len as f64 / 4.0, rng.usize(2..4));
    let mut size = |k: usize| match (shape, k as f64) {
        (0, _) => 0.1 + rng.f64(),
        (1, x) => (-x / width * 40.0).exp().max(1e-200),
        (2, x) => (x + 1.0).powf(-2.5),
        (3, x) => (-((x - width) / width * 3.0).powi(2)).exp().max(1e-200),
        (4, x) => f64::from(k.is_multiple_of(step) || k + 1 == len) / (x + 1.0),
        _ => 10_f64.powf(-12.0 * rng.f64()),
    };
    let sizes: Vec<f64> = (0..len).map(&mut size).collect();
    let scale = mass / sizes.iter().sum::<f64>();
    let mut unit = |k: usize| match signs {
        Signs::Positive => Complex64::ONE,
        Signs::Alternating => (1.0 - 2.0 * (k % 2) as f64).into(),
        Signs::Random => (1.0 - 2.0 * f64::from(rng.bool())).into(),
        Signs::Complex => Complex64::from_polar(1.0, 7.0 * rng.f64()),
    };
    sizes.iter().enumerate().map(|(k, size)| unit(k) * (size * scale)).collect()
}

fn problem(rng: &mut Rng, kind: Kind, signs: Signs) -> (Vec<Series>, usize) {
    let mass = [1.0, 1.0, 0.6, 1.3][rng.usize(..4)];
    // A long result goes with few powers, to keep the reference quick.
    let (n, powers) = if rng.bool() { (rng.usize(2..150), 150) } else { (rng.usize(150..900), 9) };
    let mut draw = |most: usize, mass| {
        let len = rng.usize(1..=most);
        series(rng, len, signs, mass)
    };
    let after = |first: &[f64], rest: Series| {
        first.iter().map(Into::into).chain(rest.into_iter().map(|term| -term)).collect::<Series>()
    };
    match kind {
        Kind::Prod => {
            let (count, most) = [(n, 2), (n / 2, 5), (7, n), (2, n)][n % 4];
            ((0..count).map(|_| draw(most, mass)).collect(), n)
        }
        Kind::Compose => {
            let mut g = draw(if n % 5 == 0 { 2 } else { n }, mass);
            g.splice(..0, vec![Complex64::ZERO; n % 3]);
            (vec![draw(powers, 1.0), g], n)
        }
        Kind::Revert => (vec![after(&[0.0, 1.0], draw(powers, mass / 4.0))], n),
        Kind::Divrem => {
            let mut g = after(&[1.0], draw(n, mass));
            g.reverse();
            let len = g.len() + rng.usize(..n);
            (vec![series(rng, len, signs, 1.0), g], len)
        }
    }
}

/// The prefix error and the termwise one, less what the reference itself may have lost.
fn errors(kind: Kind, inputs: &[Series], result: &[Complex64]) -> [f64; 2] {
    let n = result.len();
    let (truth, sizes) =
        (schoolbook(kind, inputs, n), schoolbook(kind, &majorants(kind, inputs), n));
    let (mut peak, mut worst) = (FLOOR, [0.0_f64; 2]);
    for k in 0..n {
        if kind == Kind::Divrem && k == n + 1 - inputs[1].len() {
            peak =
                inputs[0].iter().chain(&truth[k..]).map(|term| term.norm()).fold(FLOOR, f64::max);
        }
        peak = peak.max(truth[k].norm());
        let error = (result[k] - truth[k]).norm() - 1e-29 * sizes[k].re;
        worst = [worst[0].max(error / peak), worst[1].max(error / sizes[k].re.max(FLOOR))];
        if sizes[k].re == 0.0 && *inputs == majorants(kind, inputs) {
            assert!(result[k].norm() < 1e-300, "term {k} should be zero");
        }
    }
    worst
}

fn keeps_the_promise(kind: Kind) {
    let cases: u64 = std::env::var("POWSER_CASES").map_or(60, |cases| cases.parse().unwrap());
    let mut refusals = 0;
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let signs =
            [Signs::Positive, Signs::Positive, Signs::Alternating, Signs::Random, Signs::Complex]
                [rng.usize(..5)];
        let (inputs, n) = problem(rng, kind, signs);
        let accuracy =
            [Accuracy::Auto, Accuracy::Auto, Accuracy::Prefix, Accuracy::Termwise][rng.usize(..4)];
        let tolerance = [1e-6, 1e-6, 1e-11, 1e-15][rng.usize(..4)];
        let options = Options::default().with_accuracy(accuracy).with_tolerance(tolerance);
        let case =
            format!("seed {seed}: {kind:?}, {signs:?}, {n} terms, {accuracy:?} to {tolerance:e}");
        let (result, report) = match call(kind, &inputs, n, options) {
            Ok(done) => done,
            Err(Error::Overflow { index, .. }) => {
                let truth =
                    schoolbook(kind, &inputs, if kind == Kind::Divrem { n } else { index + 1 });
                assert!(
                    truth[index].norm().is_nan() || truth[index].norm() > 1e300,
                    "{case}: no overflow"
                );
                continue;
            }
            Err(error @ Error::Inaccurate { terms, .. }) => {
                assert!(signs != Signs::Positive || tolerance < 1e-14, "{case}: {error}");
                assert!(
                    kind == Kind::Divrem || call(kind, &inputs, terms, options).is_ok(),
                    "{case}: {error}"
                );
                refusals += 1;
                continue;
            }
            Err(error) => panic!("{case}: {error}"),
        };
        let found = errors(kind, &inputs, &result);
        for (error, estimate) in
            found.into_iter().zip([report.error_estimate, report.termwise_estimate])
        {
            let bound = estimate.map_or(f64::INFINITY, |estimate| (10.0 * estimate).min(tolerance));
            assert!(error <= bound.max(4.0 * f64::EPSILON), "{case}: {found:?} with {report:?}");
        }
        let only_adds = signs == Signs::Positive && accuracy != Accuracy::Prefix;
        if accuracy == Accuracy::Termwise || only_adds && tolerance > 1e-14 {
            assert!(report.termwise_estimate.is_some(), "{case}: {report:?}");
        }
        assert!(!only_adds || result.iter().all(|term| term.re >= 0.0), "{case}: a negative term");
    }
    assert!(refusals * 12 <= cases, "{refusals} refusals");
}

#[test]
fn prod_keeps_the_promise() {
    keeps_the_promise(Kind::Prod);
}

#[test]
fn compose_keeps_the_promise() {
    keeps_the_promise(Kind::Compose);
}

#[test]
fn revert_keeps_the_promise() {
    keeps_the_promise(Kind::Revert);
}

#[test]
fn divrem_keeps_the_promise() {
    keeps_the_promise(Kind::Divrem);
}
