//! Seeded inputs, and one way to put any operation to an engine and to the reference.

use powser_algos::{Algorithm, Error, Method, Operation, Rule, Run, Tuning};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, RngSeed, TestRng};
use transform::Transform;
use transform::conformance::Sample;

use crate::backends::{Counted, Tested};
use crate::reference::{self, Refusal, term};

pub const OPERATIONS: [Operation; 9] = {
    use Operation::*;
    [Mul, Div, Inv, Sqrt, Rsqrt, Sqrtrem, Log, Exp, Pow]
};

/// For floats. Inputs and results are of the order of 1.
const TOLERANCE: f64 = 256.0;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2009), failure_persistence: None, ..Config::default() }
}

/// Any rules, sensible or not, with cutoffs so low that short series reach every path.
pub fn tunings() -> impl Strategy<Value = Tuning> {
    let rule = select(&OPERATIONS).prop_flat_map(|operation| {
        let algorithm =
            prop_oneof![7 => select(operation.algorithms()), 1 => select(Algorithm::ALL)];
        (prop_oneof![0..6_usize, 0..60_usize], algorithm, 0..14_usize).prop_map(
            move |(from, algorithm, blocks)| Rule::new(operation, from, algorithm, blocks),
        )
    });
    let limit = || prop_oneof![Just(0), 0..14_usize];
    let scalar = prop_oneof![0..40_usize, Just(usize::MAX)];
    (prop::collection::vec(rule, 0..30), limit(), limit(), scalar, any::<bool>()).prop_map(
        |(rules, sparse, root, scalar, discount)| {
            let tuning =
                Tuning::new(rules).with_sparse_terms(sparse).with_truncation_discount(discount);
            tuning.with_sparse_root_terms(root).with_scalar_terms(scalar)
        },
    )
}

/// Nothing forced, each algorithm, and each blockwise one with this parameter.
pub fn methods(operation: Operation, blocks: usize) -> Vec<Method> {
    let forced = operation.algorithms().iter().filter(|&&known| known != Algorithm::Squaring);
    let blockwise = forced.clone().filter(|algorithm| algorithm.is_blockwise());
    let exact = blockwise.map(|&algorithm| Method::from(algorithm).with_blocks(blocks));
    forced.map(|&algorithm| algorithm.into()).chain(exact).chain([Method::AUTO]).collect()
}

/// What the terms of an input look like.
#[derive(Clone, Copy, Debug)]
pub enum Terms {
    Dense,
    /// About one in sixteen is not zero.
    Sparse,
    /// All P - 1, or all P / 2. For floats, the same as `Dense`.
    Extreme(usize),
}

pub fn terms() -> impl Strategy<Value = Terms> {
    use Terms::*;
    select(&[Dense, Dense, Dense, Sparse, Extreme(0), Extreme(1)])
}

pub fn generator(seed: u64) -> TestRng {
    TestRng::from_seed(RngAlgorithm::XorShift, &[seed.to_le_bytes(), [0x5a; 8]].concat())
}

/// For floats the magnitudes add up to less than 1, so that no operation amplifies rounding.
pub fn series<R: Tested>(ring: &R, len: usize, terms: Terms, rng: &mut TestRng) -> Vec<R::Elem> {
    let is_float = R::Elem::EPSILON > 0.0;
    let scale = ring.inv(ring.integer(if is_float { 2 * len as u64 + 1 } else { 1 })).unwrap();
    let extremes = R::Elem::extremes(ring);
    let draw = |_| match terms {
        Terms::Sparse if !rng.next_u32().is_multiple_of(16) => ring.zero(),
        Terms::Extreme(which) if !is_float => extremes[which],
        _ => ring.mul(R::Elem::draw(ring, rng.next_u64()), scale),
    };
    (0..len).map(draw).collect()
}

#[track_caller]
pub fn assert_close<E: Sample + std::fmt::Debug>(got: &[E], expected: &[E], context: &str) {
    assert_eq!(got.len(), expected.len(), "{context}");
    for (k, (got, expected)) in got.iter().zip(expected).enumerate() {
        let distance = got.squared_distance(*expected).sqrt();
        let close = approx::abs_diff_eq!(distance, 0.0, epsilon = TOLERANCE * E::EPSILON);
        assert!(close, "{context}: term {k} is {got:?}, not {expected:?}");
    }
}

/// An operation with its inputs. The result of `sqrtrem` is the root and then the remainder.
pub struct Problem<R: Tested> {
    pub ring: R,
    pub operation: Operation,
    /// The terms wanted; for `sqrtrem`, of the root.
    pub n: usize,
    /// The operand, or the divisor. It starts with `root` squared.
    pub f: Vec<R::Elem>,
    /// The other factor, or the numerator.
    pub other: Vec<R::Elem>,
    pub root: R::Elem,
    pub exponent: R::Elem,
}

impl<R: Tested> Problem<R> {
    pub fn new(
        ring: &R,
        operation: Operation,
        n: usize,
        [len, other_len]: [usize; 2],
        terms: Terms,
        seed: u64,
    ) -> Self {
        let rng = &mut generator(seed);
        let near_one = |_| ring.add(ring.one(), series(ring, 3, Terms::Dense, rng)[0]);
        let unit = (0..).map(near_one).find(|&value| ring.inv(value).is_some()).unwrap();
        let root = if seed.is_multiple_of(2) { unit } else { ring.neg(unit) };
        let (n, len) = match operation {
            Operation::Sqrtrem => (n.max(1), 2 * n.max(1) - 1),
            _ => (n, len),
        };
        let mut f = series(ring, len, terms, rng);
        if let Some(constant) = f.first_mut() {
            *constant = ring.mul(root, root);
        }
        // An empty polynomial's constant term is zero, and so is its root.
        let root = if f.is_empty() { ring.zero() } else { root };
        let other = series(ring, other_len, terms, rng);
        let exponent = R::Elem::draw(ring, rng.next_u64());
        Self { ring: ring.clone(), operation, n, f, other, root, exponent }
    }

    /// Dense inputs of `n` terms.
    pub fn dense(engine: &Counted<R>, operation: Operation, n: usize) -> Self {
        Self::new(engine.transform().ring(), operation, n, [n.max(1); 2], Terms::Dense, n as u64)
    }

    pub fn solve(&self, engine: &Counted<R>, method: Method) -> Result<(Vec<R::Elem>, Run), Error> {
        let Self { f, other, root, n, .. } = self;
        let len = if self.operation == Operation::Sqrtrem { f.len() } else { *n };
        // NaN, or an unreduced residue: nothing may depend on what the output held.
        let mut result = vec![self.ring.zero(); len];
        bytemuck::cast_slice_mut::<_, u8>(&mut result).fill(0xff);
        let out = &mut result[..];
        let run = match self.operation {
            Operation::Mul => engine.mul(f, other, method, out),
            Operation::Div => engine.div(other, f, method, out),
            Operation::Inv => engine.inv(f, method, out),
            Operation::Sqrt => engine.sqrt(f, *root, method, out),
            Operation::Rsqrt => engine.rsqrt(f, *root, method, out),
            Operation::Log => engine.log_normalized(f, method, out),
            Operation::Exp => engine.exp_normalized(f, method, out),
            Operation::Pow => engine.pow_normalized(f, self.exponent, method, out),
            _ => {
                let (g, remainder) = out.split_at_mut(*n);
                engine.sqrtrem(&reversed(f), *root, method, g, remainder)
            }
        }?;
        Ok((result, run))
    }

    pub fn expected(&self) -> Result<Vec<R::Elem>, Refusal> {
        let Self { ring, f, other, .. } = self;
        let (n, root, one) = (self.n, self.root, [ring.one()]);
        match self.operation {
            Operation::Mul => Ok(reference::mul(ring, f, other, n)),
            Operation::Div => reference::div(ring, other, f, n),
            Operation::Inv => reference::div(ring, &one, f, n),
            Operation::Sqrt => reference::sqrt(ring, f, root, n),
            Operation::Rsqrt => {
                reference::div(ring, &one, &reference::sqrt(ring, f, root, n + 1)?, n)
            }
            Operation::Log => reference::log(ring, f, n),
            Operation::Exp => reference::exp(ring, f, n),
            Operation::Pow => {
                let log = reference::log(ring, f, n)?;
                reference::exp(ring, &reference::mul(ring, &[self.exponent], &log, n), n)
            }
            _ => {
                let (g, f) = (reversed(&reference::sqrt(ring, f, root, n)?), reversed(f));
                let square = reference::mul(ring, &g, &g, n - 1);
                let remainder = (0..n - 1).map(|k| ring.sub(term(&f, k), square[k]));
                Ok(g.iter().copied().chain(remainder).collect())
            }
        }
    }

    pub fn describe(&self, engine: &Counted<R>, method: Method) -> String {
        let (backend, ring) = (engine.transform().name(), &self.ring);
        format!("{} to {} terms by {method:?} on {backend} over {ring:?}", self.operation, self.n)
    }

    /// Solves the problem, which must have an answer, and compares with the reference.
    #[track_caller]
    pub fn check(&self, engine: &Counted<R>, method: Method) -> Run {
        let context = self.describe(engine, method);
        let (result, run) = self.solve(engine, method).expect(&context);
        assert_close(&result, &self.expected().unwrap(), &context);
        run
    }
}

pub fn reversed<E: Copy>(terms: &[E]) -> Vec<E> {
    terms.iter().rev().copied().collect()
}
