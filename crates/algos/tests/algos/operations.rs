//! Every operation by every algorithm gives what the recurrences give, or the same error.

use powser_algos::{Algorithm, Error, Method, Operation, Rule, Tuning};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use transform::conformance::Sample;
use transform::{Complexes, Reals};

use crate::backends::{
    Counted, NTT_PRIME, Tested, WIDE_PRIME, engine, has_thirds, modulo, on_every_backend,
};
use crate::problem::{
    OPERATIONS, Problem, Terms, assert_close, generator, methods, seeded, series, terms, tunings,
};
use crate::reference;

/// Primes, composites, and moduli under which 2 or an early index is not a unit.
const MODULI: [u64; 10] = [
    NTT_PRIME,
    NTT_PRIME,
    WIDE_PRIME,
    1_000_000_007,
    1_000_003 * 1_000_033,
    (1 << 63) - 25,
    257,
    41 * 43,
    3,
    1 << 40,
];

#[derive(Clone, Debug)]
struct Case {
    backend: Index,
    tuning: Tuning,
    n: usize,
    lens: [usize; 2],
    terms: Terms,
    blocks: usize,
    seed: u64,
}

fn cases() -> impl Strategy<Value = Case> {
    let len = || prop_oneof![1 => 0..4_usize, 2 => 0..40_usize, 3 => 0..160_usize];
    let input_len = move || prop_oneof![len(), Just(170)];
    let sizes = (len(), [input_len(), input_len()], 1..12_usize);
    (any::<Index>(), tunings(), sizes, terms(), any::<u64>()).prop_map(
        |(backend, tuning, (n, lens, blocks), terms, seed)| Case {
            backend,
            tuning,
            n,
            lens,
            terms,
            blocks,
            seed,
        },
    )
}

/// One engine serves all the calls, so each meets the buffers that the others left.
fn check_case<R: Tested>(ring: &R, case: Case) {
    let mut backends = ring.backends();
    let mut engine = engine(backends.swap_remove(case.backend.index(backends.len())));
    engine.set_tuning(case.tuning);
    for operation in OPERATIONS {
        let problem = Problem::new(ring, operation, case.n, case.lens, case.terms, case.seed);
        check_methods(&engine, &problem, case.blocks);
    }

    let f = series(ring, case.lens[0], case.terms, &mut generator(case.seed));
    let mut expected = reference::mul(ring, &[ring.one()], &[ring.one()], case.n);
    let mut power = vec![ring.one(); case.n];
    for exponent in 0..=case.blocks as u64 {
        engine.pow_whole(&f, exponent, &mut power).unwrap();
        assert_close(&power, &expected, &format!("power {exponent}"));
        expected = reference::mul(ring, &expected, &f, case.n);
    }
}

fn check_methods<R: Tested>(engine: &Counted<R>, problem: &Problem<R>, blocks: usize) {
    let expected = problem.expected();
    for method in methods(problem.operation, blocks) {
        let context = problem.describe(engine, method);
        let needs_thirds =
            matches!(method.algorithm, Some(Algorithm::Triple | Algorithm::Schonhage));
        match (problem.solve(engine, method), &expected) {
            (Err(Error::MissingLength { parts: 3, .. }), _) if needs_thirds => {
                assert!(!has_thirds(engine), "{context}");
            }
            (Ok((result, run)), Ok(expected)) => {
                assert_close(&result, expected, &context);
                assert!(problem.operation.algorithms().contains(&run.algorithm), "{context}");
                assert_eq!(run.algorithm, method.algorithm.unwrap_or(run.algorithm), "{context}");
            }
            (Err(error), Err(refusal)) => assert_eq!(error, *refusal, "{context}"),
            (got, expected) => {
                panic!("{context}: {:?}, not {:?}", got.err(), expected.as_ref().err())
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn real_series_match_the_recurrences(case in cases()) {
        check_case(&Reals, case);
    }

    #[test]
    fn complex_series_match_the_recurrences(case in cases()) {
        check_case(&Complexes, case);
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn modular_series_match_the_recurrences(modulus in select(&MODULI), case in cases()) {
        check_case(&modulo(modulus), case);
    }
}

#[test]
fn the_shortest_series_work_with_any_number_of_blocks() {
    fn check<R: Tested>(engine: Counted<R>) {
        for (operation, n) in OPERATIONS.into_iter().flat_map(|op| (0..6).map(move |n| (op, n))) {
            let problem = Problem::dense(&engine, operation, n);
            [1, 2, 3, 7].into_iter().for_each(|blocks| check_methods(&engine, &problem, blocks));
        }
    }
    on_every_backend!(check);
}

#[test]
fn the_default_tuning_is_right_on_both_sides_of_its_cutoffs() {
    let engine = Reals.tuned();
    for rule in Tuning::default().rules().iter().filter(|rule| rule.from_len < 5000) {
        let [_, run] = [rule.from_len - 1, rule.from_len]
            .map(|n| Problem::dense(&engine, rule.operation, n).check(&engine, Method::AUTO));
        assert_eq!(run.algorithm, rule.algorithm, "{rule:?}");
    }
}

#[test]
fn the_tuned_back_ends_are_right_over_many_of_their_blocks() {
    fn check<R: Tested>(ring: R) {
        let engine = ring.tuned();
        for (operation, n) in OPERATIONS.into_iter().flat_map(|op| [(op, 1025), (op, 1400)]) {
            let problem = Problem::dense(&engine, operation, n);
            check_methods(&engine, &problem, 5);
        }
    }
    check(Reals);
    check(Complexes);
    check(modulo(NTT_PRIME));
    check(modulo(WIDE_PRIME));
}

/// The results are what later blocks are multiplied by, so it is they that are extreme. Some width
/// of modulus leaves the primes of the transform almost no room to spare.
#[test]
fn extreme_results_fit_the_primes_at_every_width_of_modulus() {
    for ring in (3..=63).map(|bits| modulo((1 << bits) - 1)) {
        let engine = ring.tuned();
        for root in u64::extremes(&ring) {
            let (n, extreme) = (384, vec![root; 384]);
            let square = reference::mul(&ring, &extreme, &extreme, 2 * n - 1);
            let reciprocal = reference::div(&ring, &[1], &extreme, n).unwrap();
            for (operation, f, blocks) in [
                (Operation::Sqrt, &square, 6),
                (Operation::Sqrtrem, &square, 6),
                (Operation::Inv, &reciprocal, 2),
                (Operation::Div, &extreme, 6),
            ] {
                let (f, other) = (f.clone(), square.clone());
                let problem = Problem { ring, operation, n, f, other, root, exponent: 0 };
                check_methods(&engine, &problem, blocks);
            }
        }
    }
}

#[test]
fn the_most_blocks_work_and_a_rule_for_more_is_cut_to_them() {
    let mut engine = Reals.engines().next().unwrap();
    let problem = Problem::dense(&engine, Operation::Sqrt, 4 * Method::MAX_BLOCKS);
    engine.set_tuning(Tuning::new(vec![Rule::new(
        Operation::Sqrt,
        9,
        Algorithm::Harvey,
        usize::MAX,
    )]));
    for method in [Method::AUTO, Method::AUTO.with_blocks(Method::MAX_BLOCKS)] {
        assert_eq!(problem.check(&engine, method).blocks, Method::MAX_BLOCKS);
    }
}

#[test]
fn sparse_inputs_need_no_transform() {
    let engine = modulo(NTT_PRIME).tuned();
    // The root of a polynomial with remainder has no sparse recurrence for its square.
    for operation in OPERATIONS.into_iter().filter(|&operation| operation != Operation::Sqrtrem) {
        let mut problem = Problem::dense(&engine, operation, 700);
        problem
            .f
            .iter_mut()
            .enumerate()
            .filter(|(k, _)| k % 97 > 0)
            .for_each(|(_, term)| *term = 0);
        assert_eq!(problem.check(&engine, Method::AUTO).algorithm, Algorithm::Schoolbook);
        assert_eq!(engine.transform().take().total(), 0, "{operation}");
    }
}

#[test]
fn long_recurrences_are_right_with_near_and_far_lags() {
    let (engine, n) = (modulo(WIDE_PRIME).tuned(), 4200);
    for operation in [Operation::Div, Operation::Sqrt, Operation::Exp] {
        for lags in [&[1][..], &[1, 2, 3, 4, 5, 6, 7, 8, 9], &[2, 4095, 4096, 4097, 4199]] {
            let mut problem = Problem::dense(&engine, operation, n);
            (1..n).filter(|k| !lags.contains(k)).for_each(|k| problem.f[k] = 0);
            assert_eq!(problem.check(&engine, Method::AUTO).algorithm, Algorithm::Schoolbook);
        }
    }
}

#[test]
fn a_short_real_divisor_gives_the_bits_of_the_plain_loop() {
    let f = series(&Reals, 10_000, Terms::Dense, &mut generator(1));
    let mut quotient = vec![f64::NAN; f.len()];
    Reals.tuned().div(&f, &[1.0, -1.2, 0.5], Method::AUTO, &mut quotient).unwrap();
    let (mut older, mut newer) = (0.0, 0.0);
    for (&f_k, &q_k) in f.iter().zip(&quotient) {
        (older, newer) = (newer, f_k - (0.5 * older - 1.2 * newer));
        assert_eq!(q_k, newer);
    }
}

/// Taken weight by weight, zeros and all, this would be half a trillion products.
#[test]
fn a_far_lag_costs_linear_time_whatever_the_tuning() {
    let (mut engine, n) = (modulo(NTT_PRIME).tuned(), 1 << 20);
    engine.set_tuning(Tuning::default().with_scalar_terms(usize::MAX));
    let (mut f, mut reciprocal) = (vec![0; n], vec![0; n]);
    (f[0], f[1], f[n - 1]) = (1, NTT_PRIME - 1, NTT_PRIME - 5);
    engine.inv(&f, Method::AUTO, &mut reciprocal).unwrap();
    assert!(reciprocal[..n - 1].iter().all(|&term| term == 1) && reciprocal[n - 1] == 6);
}

#[test]
fn a_quotient_that_has_died_out_starts_again_with_its_numerator() {
    let (n, again) = (30_000, 20_000);
    let (mut f, mut quotient) = (vec![0.0; again + 1], vec![f64::NAN; n]);
    (f[0], f[again]) = (1.0, 1.0);
    Reals.tuned().div(&f, &[1.0, -0.25], Method::AUTO, &mut quotient).unwrap();
    let exact = (0..n).map(|k| (0..(k % again).min(600)).fold(1.0, |term, _| term / 4.0));
    assert!(quotient.into_iter().eq(exact));
}
