//! Over random families: no accepted result is worse than it claims, and none is refused needlessly.

use fastrand::Rng;
use powser::algos::{Operation, Rule, Tuning};
use powser::num_complex::Complex64;
use powser::{Algorithm, Error, Options, Path};

use crate::families;
use crate::problem::{Contexts, Op, Problem, setting};
use crate::reference::{self, Extended, prefix_error};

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

/// What is wrong with the outcome of one problem, if anything, and the path that solved it.
fn judge(problem: &Problem, contexts: &mut Contexts) -> Result<Option<Path>, String> {
    let Options { tolerance, algorithm, .. } = contexts.real.options();
    let exact = reference::solve::<Extended>(problem);
    // The reference overflows a little before the result does.
    let n = exact.iter().position(|term| term.is_nan() || term.norm() > 1e290).unwrap_or(problem.n);
    let (problem, exact) = (Problem { n, ..problem.clone() }, &exact[..n]);
    let schoolbook = prefix_error(&reference::solve::<Complex64>(&problem), exact);
    match problem.run(contexts) {
        // Where doubles lose all their digits, the reference is no better than the stable path.
        Ok((_, report)) if schoolbook > 1e-2 && report.path != Path::Fast => Ok(None),
        Ok((got, report)) => {
            let (error, estimate) = (prefix_error(&got, exact), report.error_estimate.unwrap());
            let honest =
                estimate <= tolerance && error <= tolerance && error <= 100.0 * estimate + ROUNDING;
            honest.then_some(Some(report.path)).ok_or(format!("error {error:e} in {report:?}"))
        }
        Err(Error::Inaccurate { terms, .. })
            if algorithm.is_some() || schoolbook > tolerance / 1e3 =>
        {
            let shorter = Problem { n: terms, ..problem }.run(contexts);
            shorter.map(|_| None).map_err(|error| format!("promised {terms} terms, but {error}"))
        }
        Err(Error::Inaccurate { .. }) => {
            Err(format!("refused, but the schoolbook errs by {schoolbook:e}"))
        }
        Err(Error::Overflow { .. }) if schoolbook > 1e-2 => Ok(None),
        Err(error) => Err(error.to_string()),
    }
}

/// `POWSER_CASES` and `POWSER_MAX_LEN` make a longer run of it, and `POWSER_SEED` another.
#[test]
fn estimates_are_honest_and_refusals_are_needed() {
    let (cases, max_len) = (setting("POWSER_CASES", 800), setting("POWSER_MAX_LEN", 1200));
    let (mut failures, mut paths) = (Vec::new(), Vec::new());
    let first = setting("POWSER_SEED", 0);
    for seed in first..first + cases {
        let rng = &mut Rng::with_seed(seed);
        let problem = families::problem(rng, max_len as usize);
        let mut contexts = Contexts::default();
        if rng.bool() {
            let tuning = random_tuning(rng);
            contexts.real.set_tuning(tuning.clone());
            contexts.complex.set_tuning(tuning);
        }
        let options =
            Options::default().with_tolerance(if rng.u8(0..8) == 0 { 1e-12 } else { 1e-6 });
        let options = match random_algorithm(rng, problem.op).filter(|_| seed % 4 == 0) {
            Some(algorithm) if algorithm.is_blockwise() && rng.bool() => {
                options.with_algorithm(algorithm).with_blocks(rng.usize(1..9))
            }
            Some(algorithm) => options.with_algorithm(algorithm),
            None => options,
        };
        contexts.real.set_options(options).unwrap();
        contexts.complex.set_options(options).unwrap();
        if problem.n > 0
            && problem.f[0] != Complex64::ZERO
            && problem.op != Op::Pow(Complex64::ZERO)
        {
            match judge(&problem, &mut contexts) {
                Ok(path) => paths.extend(path),
                Err(fault) => failures
                    .push(format!("seed {seed}, {:?}, n = {}: {fault}", problem.op, problem.n)),
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    for path in [Path::Fast, Path::Direct, Path::Stable] {
        assert!(
            paths.iter().filter(|&&taken| taken == path).count() as u64 > cases / 20,
            "few took the {path} path"
        );
    }
}
