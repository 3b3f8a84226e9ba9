//! The transforms that really run are those of the formulas, and the results are right.

use powser_algos::Algorithm::{self, *};
use powser_algos::Operation::{self, *};
use powser_algos::{Counts, Method, Rule, Tally, Tuning};
use transform::sizes::next_block_size;

use crate::backends::{Counted, Tested, has_thirds, on_every_backend};
use crate::problem::Problem;

/// Checks the result and the report of a blockwise pass, and returns what the wrapper counted.
/// With no rules the first block is schoolbook, so that is the pass alone.
fn pass<R: Tested>(engine: &Counted<R>, operation: Operation, method: Method, n: usize) -> Tally {
    let problem = Problem::dense(engine, operation, n);
    let (run, counts) = (problem.check(engine, method), engine.transform().take());
    let context = problem.describe(engine, method);
    let parts = if run.algorithm == Triple { 3 } else { 2 };
    let tally = counts.at(parts * run.block_size);
    assert_eq!(counts.total(), tally.total(), "{context}: another length in {counts:?}");
    assert_eq!(run.block_transforms, tally.total(), "{context}");
    assert_eq!(run.blocks, method.blocks.unwrap_or(run.blocks), "{context}");
    tally
}

/// For each parameter p, `blocks * p` blocks: whole, padded, and more of them than terms.
fn assert_formula<R: Tested>(
    engine: &Counted<R>,
    (operation, algorithm): (Operation, Algorithm),
    blocks: usize,
    formula: fn(usize) -> (usize, usize),
) {
    let m =
        next_block_size(engine.transform(), 4, if algorithm == Triple { 3 } else { 2 }).unwrap();
    for parameter in [1, 2, 3, 4, 5, 8] {
        let (method, whole) =
            (Method::from(algorithm).with_blocks(parameter), blocks * parameter * m);
        for n in [whole, whole - 1, whole / 2 + 1, 2] {
            let Tally { forward, inverse, .. } = pass(engine, operation, method, n);
            assert_eq!((forward, inverse), formula(parameter), "{engine:?}, {method:?}, n = {n}");
        }
    }
}

/// A test that the forward and inverse transforms are as the formula says, on every back end.
macro_rules! formula_test {
    ($name:ident, $operation:ident, $algorithm:ident, $blocks:literal, $formula:expr) => {
        #[test]
        fn $name() {
            fn check<R: Tested>(engine: Counted<R>) {
                if $algorithm != Triple || has_thirds(&engine) {
                    assert_formula(&engine, ($operation, $algorithm), $blocks, $formula);
                }
            }
            on_every_backend!(check);
        }
    };
}

formula_test!(sqrt_takes_4r_minus_3, Sqrt, Harvey, 1, |r| (2 * r - 1, 2 * r - 2));
formula_test!(inv_takes_13s_minus_3, Inv, Harvey, 3, |s| (7 * s - 1, 6 * s - 2));
formula_test!(second_order_inv_takes_9s_minus_3, Inv, SecondOrder, 2, |s| (5 * s - 1, 4 * s - 2));
formula_test!(triple_inv_takes_5s_minus_1, Inv, Triple, 2, |s| (3 * s, 2 * s - 1));
formula_test!(div_takes_5r_minus_1, Div, VanDerHoeven, 1, |r| (3 * r, 2 * r - 1));
formula_test!(log_takes_5r_minus_1, Log, VanDerHoeven, 1, |r| (3 * r, 2 * r - 1));
formula_test!(exp_takes_13s_minus_5, Exp, Harvey, 2, |s| (7 * s - 2, 6 * s - 3));

#[test]
fn sqrtrem_takes_5r_minus_3_at_any_degree_and_3_in_one_block() {
    fn check<R: Tested>(engine: Counted<R>) {
        assert_eq!(pass(&engine, Sqrtrem, Method::AUTO.with_blocks(1), 64).total(), 3);
        for r in [2, 3, 4, 5, 8] {
            for n in (1..=34).chain([16 * r - 1, 16 * r, 16 * r + 1]) {
                let tally = pass(&engine, Sqrtrem, Method::AUTO.with_blocks(r), n);
                assert_eq!(tally.total(), 5 * r - 3, "{engine:?}, r = {r}, n = {n}");
            }
        }
    }
    on_every_backend!(check);
}

#[test]
fn the_report_agrees_with_the_wrapper_when_the_engine_picks_the_blocks() {
    fn check<R: Tested>(engine: Counted<R>) {
        for operation in [Div, Inv, Sqrt, Rsqrt, Sqrtrem, Log, Exp] {
            let runs = |algorithm: &&Algorithm| {
                algorithm.is_blockwise() && (**algorithm != Triple || has_thirds(&engine))
            };
            for &algorithm in operation.algorithms().iter().filter(runs) {
                for n in [7, 64, 65, 150] {
                    // A reciprocal that fits in its first block leaves the pass nothing to do.
                    let one_block = next_block_size(engine.transform(), 1, 2) >= Some(n);
                    let idle = one_block && operation == Inv && algorithm != Triple;
                    let total = pass(&engine, operation, algorithm.into(), n).total();
                    assert_eq!(total == 0, idle, "{engine:?}: {operation} by {algorithm}, n = {n}");
                }
            }
        }
    }
    on_every_backend!(check);
}

/// The precision at which the doubling iterations start.
const K: usize = 128;

/// Asserts the (length, transforms) of an iteration that doubles from `K` terms to 8 `K`.
fn assert_steps<R: Tested>(
    mut engine: Counted<R>,
    (operation, algorithm): (Operation, Algorithm),
    expected: &[(usize, usize)],
) {
    let doubled = if algorithm == HanrotZimmermann { Rsqrt } else { operation };
    let rules = vec![Rule::new(doubled, K + 1, Newton, 0), Rule::new(Mul, K, Fft, 0)];
    engine.set_tuning(Tuning::new(rules));
    Problem::dense(&engine, operation, 8 * K).check(&engine, algorithm.into());
    assert_eq!(totals(&engine.transform().take()), expected, "{engine:?}");
}

fn totals(counts: &Counts) -> Vec<(usize, usize)> {
    counts.iter().map(|(len, tally)| (len, tally.total())).collect()
}

macro_rules! steps_test {
    ($name:ident, $operation:ident, $algorithm:ident, $expected:expr) => {
        #[test]
        fn $name() {
            fn check<R: Tested>(engine: Counted<R>) {
                if $algorithm != Schonhage || has_thirds(&engine) {
                    assert_steps(engine, ($operation, $algorithm), &$expected);
                }
            }
            on_every_backend!(check);
        }
    };
}

steps_test!(newton_inv_takes_5_of_2k_a_step, Inv, Newton, [(2 * K, 5), (4 * K, 5), (8 * K, 5)]);
steps_test!(schonhage_takes_3_of_3k_a_step, Inv, Schonhage, [(3 * K, 3), (6 * K, 3), (12 * K, 3)]);
steps_test!(rsqrt_takes_3_of_4k_a_step, Rsqrt, Newton, [(4 * K, 3), (8 * K, 3), (16 * K, 3)]);

// The first square takes 2. Then 3 extend g, 4 extend h, and 1 is the next step's square.
steps_test!(
    bernstein_takes_8_of_2k_a_step_and_3_in_the_last,
    Sqrt,
    Bernstein,
    [(K, 2), (2 * K, 8), (4 * K, 8), (8 * K, 3)]
);

// Two steps of `rsqrt`; then 2 of n for g = f h, 2 of n / 2 for g^2, and 2 of n to correct g.
steps_test!(
    hanrot_zimmermann_takes_4_of_n_and_2_of_half_n_after_rsqrt,
    Sqrt,
    HanrotZimmermann,
    [(4 * K, 3 + 2), (8 * K, 3 + 4)]
);
