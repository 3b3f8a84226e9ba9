//! Over random families, against ball arithmetic: no result is worse than it claims, and none is refused.

use fastrand::Rng;
use powser::algos::{Operation, Rule, Tuning};
use powser::num_complex::Complex64;
use powser::{Accuracy, Algorithm, Error, Options, Path, Report};

use crate::problem::{Contexts, Op, Problem, setting};
use crate::reference::{prefix_error, termwise_error};
use crate::{chains, degenerate, distributions, families};

/// The tolerance of the reference, which is rounded to doubles too.
const ROUNDING: f64 = 4e-16;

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
        Op::Prod(_) => Operation::Prod,
        Op::Compose => Operation::Compose,
        Op::Revert => Operation::Revert,
        Op::Divrem => Operation::Divrem,
        Op::Sqrtrem => Operation::Sqrtrem,
    };
    let natural = matches!(op, Op::Pow(e) if e.im == 0.0 && e.re > 0.0 && e.re.fract() == 0.0);
    rng.choice(operation.algorithms())
        .copied()
        .filter(|&algorithm| natural || algorithm != Algorithm::Squaring)
}

struct Case {
    problem: Problem,
    /// Whether its family says that nothing cancels.
    only_adds: bool,
    contexts: Contexts,
}

impl Case {
    fn draw(seed: u64, max_len: usize) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let n = if rng.bool() { rng.usize(2..100) } else { rng.usize(max_len / 4..=max_len) };
        let (problem, only_adds) = match rng.u8(0..8) {
            0 | 1 => (distributions::problem(rng, n), true),
            2 | 3 => (degenerate::problem(rng, n), false),
            4 => chains::problem(rng, n),
            _ => (families::problem(rng, n - 1), false),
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
        contexts.set_options(options);
        Self { problem, only_adds, contexts }
    }

    fn is_void(&self) -> bool {
        let Problem { op, f, n, .. } = &self.problem;
        *n == 0 || f[0] == Complex64::ZERO && !matches!(op, Op::Compose | Op::Revert)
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
        if matches!(
            self.problem.op,
            Op::Prod(_) | Op::Compose | Op::Revert | Op::Divrem | Op::Sqrtrem
        ) {
            return None;
        }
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

    /// What is wrong with the outcome of `problem`, if anything, and the report if it had a result.
    fn judge(&mut self, problem: &Problem, balls: &mut Contexts) -> Result<Option<Report>, String> {
        let Options { tolerance, algorithm, accuracy, .. } = self.contexts.real.options();
        let mut reference = |problem: &Problem, accuracy| {
            let options = Options::default().with_proved(true).with_tolerance(ROUNDING);
            balls.set_options(options.with_accuracy(accuracy));
            problem.run(balls).map(|(exact, _)| exact)
        };
        let shorter = |n: usize| {
            Some(Problem { n, ..problem.clone() }).filter(|_| problem.head_len().is_none())
        };
        let (got, report) = match problem.run(&mut self.contexts) {
            Ok(result) => result,
            Err(error @ Error::Overflow { index, .. }) => {
                let proved =
                    reference(&shorter(index + 1).unwrap_or(problem.clone()), Accuracy::Prefix);
                if proved != Err(error) {
                    return Err(format!("no overflow at {index}: {:?}", proved.err()));
                }
                return shorter(index).map_or(Ok(None), |problem| self.judge(&problem, balls));
            }
            Err(Error::Inaccurate { terms, .. }) if algorithm.is_some() => {
                let promised = shorter(terms).map(|problem| problem.run(&mut self.contexts));
                return promised
                    .transpose()
                    .map(|_| None)
                    .map_err(|error| format!("promised {terms} terms, but {error}"));
            }
            Err(error) => return Err(error.to_string()),
        };
        let each =
            if report.termwise_estimate.is_some() { Accuracy::Termwise } else { Accuracy::Prefix };
        let exact = reference(problem, each).map_err(|error| format!("the reference: {error}"))?;
        let [prefix, termwise] = errors(problem, &got, &exact);
        let is_honest = |error: f64, estimate: f64| {
            let claimed = if report.proved { estimate } else { 10.0 * estimate };
            estimate <= tolerance && error <= claimed.min(tolerance) + ROUNDING
        };
        let only_adds = self.only_adds && accuracy != Accuracy::Prefix;
        let is_owed = accuracy == Accuracy::Termwise || only_adds && algorithm.is_none();
        let sign = if problem.op == Op::Log { -1.0 } else { 1.0 };
        let pairs = || got.iter().zip(&exact).skip(1);
        let has_false_term = pairs().any(|(got, exact)| exact.re == 0.0 && got.norm() > 1e-296);
        let faults = [
            ("prefix", !is_honest(prefix, report.error_estimate.unwrap())),
            (
                "termwise",
                report.termwise_estimate.map_or(is_owed, |claim| !is_honest(termwise, claim)),
            ),
            ("sign", only_adds && pairs().any(|(got, _)| got.re * sign < 0.0)),
            ("zeros", only_adds && report.termwise_estimate.is_some() && has_false_term),
        ];
        match faults.into_iter().find(|&(_, is_fault)| is_fault) {
            Some((name, _)) => {
                Err(format!("{name}: errors {prefix:e} and {termwise:e} in {report:?}"))
            }
            None => Ok(Some(report)),
        }
    }
}

/// The prefix error and the termwise one. A remainder has the scales that the manual gives it, and any
/// other term is judged against itself.
fn errors(problem: &Problem, got: &[Complex64], exact: &[Complex64]) -> [f64; 2] {
    let sizes = |f: &[Complex64]| f.iter().map(|term| term.norm()).collect::<Vec<_>>();
    let (head, mut magnitudes) = (problem.head_len().unwrap_or(got.len()), sizes(exact));
    let mut prefix = prefix_error(&got[..head], &exact[..head]);
    if head < got.len() {
        let [mut f, mut g] = [&problem.f, &problem.g].map(|terms| sizes(terms));
        f.reverse();
        g.reverse();
        let peak = f.iter().chain(&magnitudes[head..]).fold(0.0, |peak, &size| size.max(peak));
        prefix =
            prefix.max(termwise_error(&got[head..], &exact[head..], &vec![peak; got.len() - head]));
        let q = &magnitudes[..head];
        let product = degenerate::times(q, if problem.op == Op::Divrem { &g } else { q });
        (head..got.len()).for_each(|k| magnitudes[k] = f[k] + product[k]);
    }
    [prefix, termwise_error(got, exact, &magnitudes)]
}

/// The reports on the problems which each of the `cases` gives.
///
/// `POWSER_CASES` and `POWSER_MAX_LEN` make a longer run, and `POWSER_SEED` another.
fn check(cases: u64, problems: impl Fn(&mut Case) -> Vec<Problem>) -> Vec<Report> {
    let (first, max_len) = (setting("POWSER_SEED", 0), setting("POWSER_MAX_LEN", 800));
    let (mut failures, mut reports, mut balls) = (Vec::new(), Vec::new(), Contexts::default());
    for seed in first..first + cases {
        let mut case = Case::draw(seed, max_len as usize);
        for problem in if case.is_void() { Vec::new() } else { problems(&mut case) } {
            match case.judge(&problem, &mut balls) {
                Ok(report) => reports.extend(report),
                Err(fault) => failures
                    .push(format!("seed {seed}, {:?}, n = {}: {fault}", problem.op, problem.n)),
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    reports
}

/// How many results in doubles took this path.
fn count(reports: &[Report], path: Path) -> u64 {
    reports.iter().filter(|report| report.path == path && !report.proved).count() as u64
}

#[test]
fn estimates_are_honest_and_nothing_is_refused() {
    let cases = setting("POWSER_CASES", 500);
    let reports = check(cases, |case| vec![case.problem.clone()]);
    for path in [Path::Fast, Path::Direct, Path::Stable] {
        assert!(count(&reports, path) >= cases / 100, "few took the {path} path");
    }
    assert!(reports.iter().filter(|report| report.proved).count() as u64 >= cases / 20);
}

#[test]
fn estimates_are_honest_where_the_fast_path_ends() {
    let cases = setting("POWSER_CASES", 500) / 2;
    let reports = check(cases, |case| case.around_the_change().map(Vec::from).unwrap_or_default());
    for path in [Path::Fast, Path::Stable] {
        assert!(count(&reports, path) >= cases / 30, "few took the {path} path");
    }
}
