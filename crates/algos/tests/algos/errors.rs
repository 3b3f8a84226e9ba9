//! What has no answer is a typed error, and leaves the engine fit for use.

use powser_algos::Operation::*;
use powser_algos::{Algorithm, Error, Method, Operation, Rule, Tuning};
use transform::Modular;

use crate::backends::{Counted, NTT_PRIME, model};
use crate::model::{ANY_LENGTH, POWERS_OF_TWO};
use crate::problem::{OPERATIONS, Problem, methods};

/// Asserts that an error is this variant, and that its fields equal the variables of their names.
macro_rules! assert_fields {
    ($error:expr, $variant:ident { $($field:ident),* }) => {{
        let expected = ($($field,)*);
        match $error {
            Error::$variant { $($field,)* .. } => assert_eq!(($($field,)*), expected),
            other => panic!("{other:?} is not {}", stringify!($variant)),
        }
    }};
}

fn failure(engine: &Counted<Modular>, operation: Operation, method: Method) -> Error {
    let error = Problem::dense(engine, operation, 50).solve(engine, method).unwrap_err();
    Problem::dense(engine, Inv, 9).check(engine, Algorithm::Harvey.into());
    error
}

#[test]
fn a_constant_term_that_is_not_a_unit_is_refused() {
    let engine = model(101 * 103, ANY_LENGTH);
    for operation in [Div, Inv, Sqrt, Rsqrt, Sqrtrem, Log, Pow] {
        for (n, root) in [(0, 0), (1, 0), (50, 0), (50, 101)] {
            let mut problem = Problem::dense(&engine, operation, n);
            (problem.root, problem.f[0]) = (root, root * root);
            for method in methods(operation, 3) {
                let error = problem.solve(&engine, method).err();
                assert_eq!(error, Some(Error::NonUnitConstant), "{operation}, {n}, {method:?}");
            }
        }
    }
}

#[test]
fn the_first_integer_that_is_not_a_unit_is_named() {
    let cases = [(1 << 20, [Sqrt, Rsqrt, Sqrtrem], 2), (37 * 41, [Log, Exp, Pow], 37)];
    for (modulus, operations, integer) in cases {
        let mut engine = model(modulus, ANY_LENGTH);
        engine.set_tuning(Tuning::new(vec![Rule::new(Sqrt, 2, Algorithm::Bernstein, 0)]));
        for operation in operations {
            for method in methods(operation, 3) {
                assert_fields!(failure(&engine, operation, method), NonUnitInteger { integer });
            }
        }
    }
}

#[test]
fn a_method_that_does_not_fit_names_the_operation_called() {
    let engine = model(NTT_PRIME, ANY_LENGTH);
    for operation in OPERATIONS {
        for &algorithm in Algorithm::ALL {
            let method = Method::from(algorithm);
            let refusal = |method| failure(&engine, operation, method);
            if !methods(operation, 1).contains(&method) {
                assert_fields!(refusal(method), WrongAlgorithm { operation, algorithm });
            } else if algorithm.is_blockwise() {
                for blocks in [0, Method::MAX_BLOCKS + 1, usize::MAX] {
                    assert_fields!(refusal(method.with_blocks(blocks)), InvalidBlocks { blocks });
                }
            } else {
                let error = refusal(method.with_blocks(2));
                assert_fields!(error, NotBlockwise { operation, algorithm });
            }
        }
    }
}

#[test]
fn a_forced_algorithm_without_its_lengths_says_so_and_a_rule_falls_back() {
    let mut engine = model(NTT_PRIME, POWERS_OF_TWO);
    for algorithm in [Algorithm::Schonhage, Algorithm::Triple] {
        engine.set_tuning(Tuning::new(vec![Rule::new(Inv, 2, algorithm, 4)]));
        let error = failure(&engine, Inv, algorithm.into());
        assert!(
            matches!(error, Error::MissingLength { backend: "model", parts: 3, .. }),
            "{error}"
        );
        let run = Problem::dense(&engine, Inv, 50).check(&engine, Method::AUTO);
        assert_eq!(run.algorithm, Algorithm::Newton);
    }
}

#[test]
fn a_back_end_whose_lengths_end_too_soon_says_so() {
    let engine = model(NTT_PRIME, |len| (len <= 8).then_some(len));
    for (operation, algorithm) in [(Mul, Algorithm::Fft), (Inv, Algorithm::Newton)] {
        let error = failure(&engine, operation, algorithm.into());
        assert!(matches!(error, Error::MissingLength { .. }), "{error}");
    }
}

#[test]
fn spectra_too_large_for_memory_are_an_error() {
    let engine = model(NTT_PRIME, |len| Some(len.max(1 << 58)));
    for operation in [Mul, Div, Inv, Sqrt, Rsqrt, Sqrtrem, Log, Exp] {
        let method = operation.algorithms()[0].into();
        let error = Problem::dense(&engine, operation, 50).solve(&engine, method).unwrap_err();
        assert!(matches!(error, Error::Transform(transform::Error::OutOfMemory { .. })), "{error}");
    }
}

#[test]
fn sqrtrem_checks_its_lengths() {
    let engine = model(NTT_PRIME, ANY_LENGTH);
    for (input, root, remainder) in [(0, 0, 0), (4, 2, 2), (5, 3, 1), (5, 2, 3), (6, 3, 2)] {
        let (g, h) = (&mut vec![0; root], &mut vec![0; remainder]);
        let error = engine.sqrtrem(&vec![1; input], 1, Method::AUTO, g, h);
        assert_fields!(error.unwrap_err(), MismatchedLengths { input, root, remainder });
    }
}

#[test]
fn algorithm_names_read_back_and_an_unknown_one_lists_them() {
    let message = "karatsuba".parse::<Algorithm>().unwrap_err().to_string();
    for &algorithm in Algorithm::ALL {
        assert_eq!(algorithm.to_string().parse(), Ok(algorithm));
        assert!(message.contains(algorithm.name()), "{message}");
    }
}
