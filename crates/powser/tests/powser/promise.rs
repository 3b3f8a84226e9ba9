//! Over random families: no accepted result is worse than it claims, and none is refused needlessly.

use fastrand::Rng;
use powser::algos::{Operation, Rule, Tuning};
use powser::num_complex::Complex64;
use powser::{Accuracy, Algorithm, Error, Options, Path, Report};

use crate::problem::{Contexts, Op, Problem, setting};
use crate::reference::{self, Extended, prefix_error, termwise_error};
use crate::{arb, distributions, families};

/// A few roundings, in the result and in the reference's constant term.
const ROUNDING: f64 = 2e-15;

fn random_tuning(rng: &mut Rng) -> Tuning {
    let operations = [
        Operation::Mul,
        Operation::Div,
        Operation::Inv,
        Operation::Sqrt,
        Operation::Rsqrt,
        Operation::Exp,
    ];
    let rules = operations.map(|operation| {
        // All but the last, which is the schoolbook method.
        let algorithms = operation.algorithms();
        Rule::new(
            operation,
            rng.usize(2..130),
            algorithms[rng.usize(0..algorithms.len() - 1)],
            rng.usize(2..18),
        )
    });
    Tuning::new(rules.to_vec())
}

fn random_algorithm(rng: &mut Rng, op: Op) -> Option<Algorithm> {
    let operation = match op {
        Op::Mul => Operation::Mul,
        Op::Div => Operation::Div,
        Op::Inv => Operation::Inv,
        Op::Sqrt => Operation::Sqrt,
        Op::Rsqrt => Operation::Rsqrt,
        Op::Log => Operation::Log,
        Op::Exp => Operation::Exp,
        Op::Pow(_) => Operation::Pow,
    };
    let natural = matches!(op, Op::Pow(e) if e.im == 0.0 && e.re > 0.0 && e.re.fract() == 0.0);
    rng.choice(operation.algorithms())
        .copied()
        .filter(|&algorithm| natural || algorithm != Algorithm::Squaring)
}

/// What a problem's family says of it.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    General,
    /// Nothing cancels.
    Smooth,
    Ragged,
}

struct Case {
    problem: Problem,
    kind: Kind,
    contexts: Contexts,
}

impl Case {
    fn draw(seed: u64, max_len: usize) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let n =
            if rng.u8(0..4) == 0 { rng.usize(2..200) } else { rng.usize(max_len / 4..=max_len) };
        let (problem, kind) = match rng.u8(0..3) {
            0 => {
                let (problem, ragged) = distributions::problem(rng, n);
                (problem, if ragged { Kind::Ragged } else { Kind::Smooth })
            }
            _ => (families::problem(rng, n - 1), Kind::General),
        };
        let mut contexts = Contexts::default();
        if rng.bool() {
            let tuning = random_tuning(rng);
            contexts.real.set_tuning(tuning.clone());
            contexts.complex.set_tuning(tuning);
        }
        let tolerance = [1e-6, 1e-6, 1e-6, 1e-6, 1e-6, 1e-3, 1e-12, 1e-15][rng.usize(0..8)];
        let accuracy =
            [Accuracy::Auto, Accuracy::Auto, Accuracy::Prefix, Accuracy::Termwise][rng.usize(0..4)];
        let options = Options::default().with_tolerance(tolerance).with_accuracy(accuracy);
        let options = match random_algorithm(rng, problem.op).filter(|_| seed.is_multiple_of(4)) {
            Some(Algorithm::Schoolbook) if n > 20_000 => options,
            Some(algorithm) if algorithm.is_blockwise() && rng.bool() => {
                options.with_algorithm(algorithm).with_blocks(rng.usize(1..9))
            }
            Some(algorithm) => options.with_algorithm(algorithm),
            None => options,
        };
        contexts.real.set_options(options).unwrap();
        contexts.complex.set_options(options).unwrap();
        Self { problem, kind, contexts }
    }

    fn is_void(&self) -> bool {
        let Problem { op, f, n, .. } = &self.problem;
        *n == 0 || f[0] == Complex64::ZERO || *op == Op::Pow(Complex64::ZERO)
    }

    /// The problem with its weights' later terms times `t`. That is the rate of a compound count,
    /// and for any family it leads from a trivial problem at 0 to its own at 1.
    fn weighted(&self, t: f64) -> Problem {
        let mut problem = self.problem.clone();
        let weights = if problem.op == Op::Div { &mut problem.g } else { &mut problem.f };
        weights.iter_mut().skip(1).for_each(|term| *term *= t);
        problem
    }

    /// The two sides of the point where the fast path ends, if it does.
    fn around_the_change(&mut self) -> Option<[Problem; 2]> {
        let mut is_fast = |t: f64| {
            let outcome = self.weighted(t).run(&mut self.contexts);
            outcome.is_ok_and(|(_, report)| report.path == Path::Fast)
        };
        let mut ends = [1e-3, [1.0, 4.0].into_iter().find(|&t| !is_fast(t))?];
        is_fast(ends[0]).then_some(())?;
        for _ in 0..10 {
            let middle = (ends[0] * ends[1]).sqrt();
            ends[usize::from(!is_fast(middle))] = middle;
        }
        Some(ends.map(|t| self.weighted(t)))
    }

    /// What is wrong with the outcome of `problem`, if anything, and the path that solved it.
    fn judge(&mut self, problem: &Problem) -> Result<Option<Path>, String> {
        let Options { tolerance, algorithm, accuracy, .. } = self.contexts.real.options();
        let python = std::env::var_os("POWSER_ARB");
        let each = self.kind != Kind::General && accuracy != Accuracy::Prefix;
        let exact = match &python {
            Some(python) => arb::solve(python, problem, each),
            None => reference::solve::<Extended>(problem),
        };
        // The reference overflows a little before the result does.
        let n = exact
            .iter()
            .position(|term| term.is_nan() || term.norm() > 1e290)
            .unwrap_or(exact.len());
        let (problem, exact) = (Problem { n, ..problem.clone() }, &exact[..n]);
        let magnitudes = match self.kind {
            Kind::General if python.is_some() => vec![f64::INFINITY; n],
            Kind::General => reference::magnitudes(&problem, exact),
            Kind::Smooth | Kind::Ragged => exact.iter().map(|term| term.norm()).collect(),
        };
        let errors =
            |got: &[Complex64]| [prefix_error(got, exact), termwise_error(got, exact, &magnitudes)];
        let schoolbook = python.is_none().then(|| errors(&reference::solve::<Complex64>(&problem)));
        // Where doubles lose all their digits, double-doubles are no sure reference.
        let [is_unsure, is_unsure_of_each] =
            schoolbook.unwrap_or_default().map(|error| error > 1e-2);
        let outcome = problem.run(&mut self.contexts);
        if python.is_some() {
            let found = outcome.as_ref().map(|(got, report)| {
                (report.path, errors(got), report.error_estimate, report.termwise_estimate)
            });
            println!("{:?}, n = {n}, {accuracy}, {tolerance:e}: {found:?}", problem.op);
        }
        match outcome {
            Ok((_, report)) if is_unsure && report.path != Path::Fast => Ok(None),
            Ok((got, report)) => {
                let [prefix, termwise] = errors(&got);
                let Report { error_estimate, termwise_estimate, .. } = report;
                let is_honest = |error: f64, estimate: f64| {
                    estimate <= tolerance
                        && error <= tolerance.max(ROUNDING)
                        && error <= 10.0 * estimate + ROUNDING
                };
                let is_owed = accuracy == Accuracy::Termwise
                    || each && self.kind == Kind::Smooth && algorithm.is_none();
                let sign = if problem.op == Op::Log { -1.0 } else { 1.0 };
                let pairs = || got.iter().zip(exact).skip(1);
                let faults = [
                    ("prefix", !is_honest(prefix, error_estimate.unwrap())),
                    (
                        "termwise",
                        termwise_estimate.map_or(is_owed, |estimate| {
                            !is_unsure_of_each && !is_honest(termwise, estimate)
                        }),
                    ),
                    ("sign", each && pairs().any(|(got, _)| got.re * sign < 0.0)),
                    (
                        "zeros",
                        each && termwise_estimate.is_some()
                            && pairs().any(|(got, exact)| exact.re == 0.0 && got.norm() > 1e-296),
                    ),
                ];
                match faults.into_iter().find(|&(_, is_fault)| is_fault) {
                    Some((name, _)) => {
                        Err(format!("{name}: errors {prefix:e} and {termwise:e} in {report:?}"))
                    }
                    None => Ok(Some(report.path)),
                }
            }
            Err(Error::Inaccurate { terms, .. }) => {
                let [prefix, termwise] = schoolbook.unwrap_or([f64::INFINITY; 2]);
                let own =
                    if accuracy == Accuracy::Termwise { prefix.max(termwise) } else { prefix };
                // Both references round a power's constant term alike, which hides its error.
                let own = own.max(match problem.op {
                    Op::Pow(e) => f64::EPSILON * (e * problem.f[0].ln()).norm() / 1e3,
                    _ => 0.0,
                });
                let is_owed = own <= tolerance / 1e3 || self.kind == Kind::Smooth;
                if algorithm.is_none() && is_owed {
                    return Err(format!(
                        "refused at {tolerance:e}, but the schoolbook errs by {own:e}"
                    ));
                }
                let shorter = Problem { n: terms, ..problem }.run(&mut self.contexts);
                shorter
                    .map(|_| None)
                    .map_err(|error| format!("promised {terms} terms, but {error}"))
            }
            Err(Error::Overflow { .. }) if is_unsure => Ok(None),
            Err(error) => Err(error.to_string()),
        }
    }
}

/// The paths that solved the problems which each of the `cases` gives.
///
/// `POWSER_CASES` and `POWSER_MAX_LEN` make a longer run, and `POWSER_SEED` another. With
/// `POWSER_ARB`, an interpreter that has python-flint, the reference is Arb.
fn check(cases: u64, problems: impl Fn(&mut Case) -> Vec<Problem>) -> Vec<Path> {
    let (first, max_len) = (setting("POWSER_SEED", 0), setting("POWSER_MAX_LEN", 1200));
    let (mut failures, mut paths) = (Vec::new(), Vec::new());
    for seed in first..first + cases {
        let mut case = Case::draw(seed, max_len as usize);
        for problem in if case.is_void() { Vec::new() } else { problems(&mut case) } {
            match case.judge(&problem) {
                Ok(path) => paths.extend(path),
                Err(fault) => failures
                    .push(format!("seed {seed}, {:?}, n = {}: {fault}", problem.op, problem.n)),
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    paths
}

fn count(paths: &[Path], path: Path) -> u64 {
    paths.iter().filter(|&&taken| taken == path).count() as u64
}

#[test]
fn estimates_are_honest_and_refusals_are_needed() {
    let cases = setting("POWSER_CASES", 800);
    let paths = check(cases, |case| vec![case.problem.clone()]);
    for path in [Path::Fast, Path::Direct, Path::Stable] {
        assert!(count(&paths, path) >= cases / 20, "few took the {path} path");
    }
}

#[test]
fn estimates_are_honest_where_the_fast_path_ends() {
    let cases = setting("POWSER_CASES", 800) / 2;
    let paths = check(cases, |case| case.around_the_change().map(Vec::from).unwrap_or_default());
    for path in [Path::Fast, Path::Stable] {
        assert!(count(&paths, path) >= cases / 10, "few took the {path} path");
    }
}
