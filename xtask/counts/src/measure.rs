//! One counted run, checked against a closed form.

use algos::{Algorithm, Counting, Counts, Engine, Error, Method, Operation, Rule, Run, Tuning};
use transform::conformance::Sample;
use transform::sizes::next_block_size;
use transform::{AnyTransform, Ring, Transform};

/// What to run.
#[derive(Clone, Copy, Debug)]
pub struct Job {
    pub operation: Operation,
    pub algorithm: Algorithm,
    /// The parameter r or s of a blockwise algorithm.
    pub parameter: Option<usize>,
    /// The least block size, or without a parameter the number of terms.
    pub size: usize,
    /// Whether all other work goes through transforms too. If not it is schoolbook, and uncounted.
    pub count_everything: bool,
}

impl Job {
    /// The length of the pass's transforms, in blocks.
    pub fn parts(&self) -> usize {
        if self.algorithm == Algorithm::Triple { 3 } else { 2 }
    }

    /// The blocks of the result for each unit of the parameter.
    pub fn order(&self) -> usize {
        match (self.operation, self.algorithm) {
            (Operation::Inv, Algorithm::Harvey) => 3,
            (Operation::Inv | Operation::Exp, _) => 2,
            _ => 1,
        }
    }
}

pub struct Measurement {
    /// The terms computed.
    pub n: usize,
    pub run: Run,
    pub counts: Counts,
    /// The largest error in a coefficient, of which none exceeds 1. Infinite for a wrong residue.
    pub error: f64,
}

impl Measurement {
    /// The counted cost in M(n).
    pub fn cost(&self) -> f64 {
        self.counts.cost(self.n)
    }
}

/// Doubling iterations from one term up. The square root's and the reciprocal's are those that the
/// paper's remarks assume for the first block.
const ITERATIONS: &[Rule] = &[
    Rule::new(Operation::Mul, 0, Algorithm::Fft, 0),
    Rule::new(Operation::Inv, 0, Algorithm::Schonhage, 0),
    Rule::new(Operation::Sqrt, 0, Algorithm::Bernstein, 0),
    Rule::new(Operation::Rsqrt, 0, Algorithm::Newton, 0),
    Rule::new(Operation::Exp, 0, Algorithm::Newton, 0),
];

/// Runs `job` on f = (1 - ux)^(-1/2), or on a series made from it, where u is `unit`.
pub fn measure<R: Ring<Elem: Sample>>(
    engine: &mut Engine<Counting<AnyTransform<R>>>,
    unit: R::Elem,
    job: &Job,
) -> Result<Measurement, Error> {
    let rules = if job.count_everything { ITERATIONS } else { &[] };
    engine.set_tuning(Tuning::new(rules).with_sparse_terms(0));
    let (fft, mut method, mut n) = (engine.transform(), Method::from(job.algorithm), job.size);
    if let Some(parameter) = job.parameter {
        // If there is no such length, the engine says so.
        let m = next_block_size(fft, job.size, job.parts()).unwrap_or(job.size);
        (method, n) = (method.with_blocks(parameter), job.order() * parameter * m);
    }

    let ring = fft.ring();
    let power = |quarters| binomial(ring, unit, quarters, n);
    let (f, one, mut out) = (power(-2), ring.one(), vec![ring.zero(); n]);
    fft.take();
    let (run, expected) = match job.operation {
        Operation::Inv => (engine.inv(&f, method, &mut out)?, power(2)),
        Operation::Sqrt => (engine.sqrt(&f, one, method, &mut out)?, power(-1)),
        Operation::Rsqrt => (engine.rsqrt(&f, one, method, &mut out)?, power(1)),
        Operation::Div => (engine.div(&power(-1), &f, method, &mut out)?, power(1)),
        Operation::Log => (engine.log_normalized(&f, method, &mut out)?, logarithm(ring, unit, n)),
        Operation::Exp => (engine.exp_normalized(&logarithm(ring, unit, n), method, &mut out)?, f),
        Operation::Sqrtrem => {
            let root: Vec<_> = power(-1).into_iter().rev().collect();
            let remainder = &f[1..];
            let mut input = [remainder, &out].concat();
            ring.add_convolution(&root, &root, 0, &mut input);
            out.resize(input.len(), ring.zero());
            let (g, h) = out.split_at_mut(n);
            (engine.sqrtrem(&input, one, method, g, h)?, [&root, remainder].concat())
        }
        other => unreachable!("no table has a row for {other}"),
    };
    Ok(Measurement { n, run, counts: fft.take(), error: largest_error(&out, &expected) })
}

/// (1 - ux)^(quarters / 4).
fn binomial<R: Ring>(ring: &R, u: R::Elem, quarters: i64, n: usize) -> Vec<R::Elem> {
    let mut terms = vec![ring.one(); n];
    for k in 1..n {
        let step = ratio(ring, 4 * (k as i64 - 1) - quarters, 4 * k);
        terms[k] = ring.mul(ring.mul(terms[k - 1], u), step);
    }
    terms
}

/// log (1 - ux)^(-1/2), the sum of (ux)^k / 2k.
fn logarithm<R: Ring>(ring: &R, u: R::Elem, n: usize) -> Vec<R::Elem> {
    let powers = std::iter::successors(Some(u), |&power| Some(ring.mul(power, u)));
    let terms = powers.zip(1..n).map(|(power, k)| ring.mul(power, ratio(ring, 1, 2 * k)));
    [ring.zero()].into_iter().chain(terms).collect()
}

fn ratio<R: Ring>(ring: &R, numerator: i64, denominator: usize) -> R::Elem {
    let inverse = ring.inv(ring.integer(denominator as u64)).expect("the moduli are large primes");
    let magnitude = ring.mul(ring.integer(numerator.unsigned_abs()), inverse);
    if numerator < 0 { ring.neg(magnitude) } else { magnitude }
}

fn largest_error<E: Sample>(got: &[E], expected: &[E]) -> f64 {
    let error = |(got, expected): (&E, &E)| match got.squared_distance(*expected).sqrt() {
        error if error.is_nan() || (E::EPSILON == 0.0 && error > 0.0) => f64::INFINITY,
        error => error,
    };
    got.iter().zip(expected).map(error).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nan_and_wrong_residues_are_past_any_tolerance() {
        assert_eq!(largest_error(&[1.0, 2.5], &[1.0, 2.0]), 0.5);
        assert_eq!(largest_error(&[f64::NAN, 2.0], &[1.0, 2.0]), f64::INFINITY);
        assert_eq!(largest_error(&[1_u64, 3], &[1, 2]), f64::INFINITY);
    }
}
