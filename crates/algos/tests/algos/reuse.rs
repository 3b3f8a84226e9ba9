//! Neither threads nor an engine's past change a single bit of a result.

use powser_algos::{Algorithm, Engine, Method, Operation};
use transform::backends::Ntt;
use transform::{Complexes, Reals};

use crate::backends::{Counted, NTT_PRIME, Tested, modulo};
use crate::problem::{OPERATIONS, Problem, methods};

fn bits<R: Tested>(engine: &Counted<R>, problem: &Problem<R>, method: Method) -> Vec<u8> {
    bytemuck::cast_slice(&problem.solve(engine, method).unwrap().0).to_vec()
}

fn assert_threads_change_nothing<R: Tested>(ring: &R) {
    let (serial, mut parallel) = (ring.tuned(), ring.tuned());
    parallel.set_parallel(true);
    let pools = [2, 5].map(|count| rayon::ThreadPoolBuilder::new().num_threads(count).build());
    for operation in OPERATIONS {
        // Long enough that the blocks' transforms are parallel.
        let problem = Problem::dense(&serial, operation, 50_000);
        let wanted = |method: &Method| method.algorithm.is_none() || method.blocks.is_some();
        let blocks = if matches!(operation, Operation::Inv | Operation::Exp) { 2 } else { 5 };
        for method in methods(operation, blocks).into_iter().filter(wanted) {
            let context = problem.describe(&serial, method);
            let expected = (bits(&serial, &problem, method), serial.transform().take());
            for pool in &pools {
                let (engine, problem) = (&mut parallel, &problem);
                let got = pool
                    .as_ref()
                    .unwrap()
                    .install(move || (bits(engine, problem, method), engine.transform().take()));
                assert!(got == expected, "{context}");
            }
        }
    }
}

#[test]
fn threads_give_the_same_bits_and_counts() {
    assert_threads_change_nothing(&Reals);
    assert_threads_change_nothing(&Complexes);
    assert_threads_change_nothing(&modulo(NTT_PRIME));
    assert_threads_change_nothing(&modulo(1_000_000_007));
}

/// Long enough that the threads also share the copies, subtractions and derivatives.
#[test]
fn threads_undo_a_long_square_and_a_long_logarithm() {
    let (n, mut engine) = (280_001, modulo(NTT_PRIME).tuned());
    engine.set_parallel(true);
    let mut g = Problem::dense(&engine, Operation::Log, n).f;
    g[0] = 1;
    let [mut f, mut back] = [vec![0; n], vec![0; n]];
    engine.mul(&g, &g, Method::AUTO, &mut f).unwrap();
    for algorithm in [Algorithm::Harvey, Algorithm::Bernstein, Algorithm::Newton] {
        engine.sqrt(&f, 1, algorithm.into(), &mut back).unwrap();
        assert!(back == g, "{algorithm}");
    }
    engine.log_normalized(&g, Method::AUTO, &mut f).unwrap();
    engine.exp_normalized(&f, Method::AUTO, &mut back).unwrap();
    assert!(back == g);
}

#[test]
fn buffers_full_of_nan_change_nothing() {
    let used = Reals.tuned();
    for operation in OPERATIONS {
        for method in methods(operation, 3) {
            let mut poison = Problem::dense(&used, operation, 400);
            poison.f[1..].fill(f64::NAN);
            poison.solve(&used, method).unwrap();
            let problem = Problem::dense(&used, operation, 301);
            let fresh = bits(&Reals.tuned(), &problem, method);
            assert!(bits(&used, &problem, method) == fresh, "{operation} by {method:?}");
        }
    }
}

#[test]
fn a_repeated_call_takes_no_more_memory() {
    for operation in OPERATIONS {
        let engine = Reals.tuned();
        let problem = Problem::dense(&engine, operation, 3000);
        let [first, second, third] = [(); 3].map(|()| {
            problem.solve(&engine, Method::AUTO).unwrap();
            engine.memory_bytes()
        });
        assert!(
            first > 0 && [second, third] == [first; 2],
            "{operation}: {first}, {second}, {third}"
        );
    }
}

#[test]
fn more_lengths_than_the_engine_keeps_plans_for_are_right() {
    let engine = Reals.engines().next().unwrap();
    for n in (1..120).chain(1..5) {
        Problem::dense(&engine, Operation::Mul, n).check(&engine, Algorithm::Fft.into());
    }
}

#[test]
fn a_change_of_ring_forgets_the_reciprocals_of_indices() {
    let mut engine = Engine::new(Ntt::new(modulo(NTT_PRIME)));
    let mut terms = [0; 3];
    for modulus in [NTT_PRIME, 101] {
        engine.set_transform(Ntt::new(modulo(modulus)));
        engine.exp_normalized(&[0, 1], Method::AUTO, &mut terms).unwrap();
        assert_eq!(terms, [1, 1, modulus.div_ceil(2)]);
    }
}
