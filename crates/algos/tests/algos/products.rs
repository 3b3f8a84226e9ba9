//! Products of any shape are right, and cost no more than they need.

use powser_algos::{Algorithm, Counts, Method, Operation, Rule, Tuning};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use transform::backends::Radix2;
use transform::{AnyTransform, Complexes, Reals, Transform};

use crate::backends::{Counted, Tested, WIDE_PRIME, engine, modulo};
use crate::problem::{Terms, assert_close, generator, methods, seeded, series, terms, tunings};
use crate::reference::product_term;

/// Checks terms `start..start + n` of a product of these lengths, or of a square if one is given.
fn check<R: Tested>(
    engine: &Counted<R>,
    lens: &[usize],
    terms: Terms,
    (start, n): (usize, usize),
    method: Method,
) -> Counts {
    let (ring, rng) = (engine.transform().ring(), &mut generator(n as u64));
    let factors: Vec<_> = lens.iter().map(|&len| series(ring, len, terms, rng)).collect();
    let (f, g) = (&factors[0], &factors[lens.len() - 1]);
    let mut out = vec![ring.one(); n];
    engine.middle_product(f, g, start, method, &mut out).unwrap();
    let expected: Vec<_> =
        (0..n).map(|k| product_term(ring, f, g, start.saturating_add(k))).collect();
    let backend = engine.transform().name();
    assert_close(&out, &expected, &format!("{lens:?} from {start} by {method:?} on {backend}"));
    engine.transform().take()
}

fn lens() -> impl Strategy<Value = usize> {
    let near_a_power =
        (2..10_u32, 0..6_usize).prop_map(|(k, excess)| (1_usize << k) + excess - 1_usize);
    prop_oneof![0..4_usize, 0..80_usize, 0..1400_usize, near_a_power]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_range_of_any_product_matches_the_definition(
        backend: Index,
        tuning in tunings(),
        lens in prop::collection::vec(lens(), 1..=2),
        terms in terms(),
        start in prop_oneof![Just(0), lens()],
        n in prop::option::of(lens()),
        method in select(methods(Operation::Mul, 1)),
    ) {
        let range = (start, n.unwrap_or((lens[0] + lens[lens.len() - 1]).saturating_sub(start)));
        macro_rules! over {
            ($ring:expr) => {
                // The naive DFT is too slow at these lengths.
                let mut engines: Vec<_> =
                    $ring.engines().filter(|engine| engine.transform().name() != "naive").collect();
                let mut engine = engines.swap_remove(backend.index(engines.len()));
                engine.set_tuning(tuning.clone());
                check(&engine, &lens, terms, range, method);
            };
        }
        over!(Reals);
        over!(Complexes);
        over!(modulo(WIDE_PRIME));
    }
}

/// Powers of two leave the widest gaps between lengths.
fn radix2() -> Counted<Reals> {
    let mut engine = engine(AnyTransform::new(Radix2::new()));
    engine.set_tuning(Tuning::default());
    engine
}

/// The counted cost in M(n).
fn cost(lens: &[usize], range: (usize, usize), n: usize) -> f64 {
    check(&radix2(), lens, Terms::Dense, range, Method::AUTO).cost(n)
}

const N: usize = 1024;

#[test]
fn a_product_costs_three_transforms_and_a_square_two() {
    assert_eq!(cost(&[N, N], (0, 2 * N - 1), N), 1.0);
    assert_eq!(cost(&[N], (0, 2 * N - 1), N), 2.0 / 3.0);
}

#[test]
fn terms_past_the_result_cost_nothing() {
    assert_eq!(cost(&[9 * N, 5 * N], (0, N), N), 1.0);
    assert_eq!(cost(&[N, N], (0, 9 * N), N), 1.0);
}

#[test]
fn a_discounted_truncated_product_stays_direct_for_twice_as_long() {
    let mut engine = radix2();
    let tuning = Tuning::new(vec![Rule::new(Operation::Mul, 100, Algorithm::Fft, 0)]);
    engine.set_tuning(tuning.with_truncation_discount(true));
    for (len, n, transforms) in [(99, 197, 0), (128, 255, 3), (128, 128, 0), (256, 256, 3)] {
        let counts = check(&engine, &[len, len], Terms::Dense, (0, n), Method::AUTO);
        assert_eq!(counts.total(), transforms, "{n} terms from factors of {len}");
    }
}

#[test]
fn a_middle_product_costs_one_product() {
    assert_eq!(cost(&[2 * N, N], (N, N), N), 1.0);
    assert_eq!(cost(&[9 * N, N], (5 * N, N), N), 1.0);
}

#[test]
fn a_few_terms_past_a_power_of_two_do_not_double_the_cost() {
    for (excess, most) in [(1, 1.0), (16, 1.0), (64, 1.125)] {
        let n = N + excess;
        assert!(cost(&[n, n], (0, 2 * n - 1), N) <= most, "whole, {n}");
        assert!(cost(&[n, n], (0, n), N) <= most, "truncated, {n}");
        assert!(cost(&[n], (0, 2 * n - 1), N) <= most * 2.0 / 3.0, "square, {n}");
    }
}

#[test]
fn a_short_factor_keeps_the_transforms_short() {
    let (short, long) = (100, 64 * N + 1);
    for lens in [[short, long], [long, short]] {
        let counts = check(&radix2(), &lens, Terms::Dense, (0, long + short - 1), Method::AUTO);
        assert!(counts.iter().all(|(len, _)| len <= 16 * short), "{counts:?}");
        // Each term of the long factor goes forward once and back once, with a little overlap.
        assert!(counts.cost(long) < 1.15 / 3.0, "{counts:?}");
    }
}

#[test]
fn terms_far_past_the_product_are_zero() {
    for start in [199, 1 << 40, usize::MAX - 2, usize::MAX] {
        check(&radix2(), &[100, 100], Terms::Dense, (start, 5), Algorithm::Fft.into());
    }
}

#[test]
fn a_long_direct_product_is_right_in_every_share_on_any_threads() {
    let mut engine = modulo(WIDE_PRIME).tuned();
    for parallel in [false, true] {
        engine.set_parallel(parallel);
        // Side by side, and spread out.
        for (short, terms) in [(5, Terms::Dense), (100, Terms::Sparse)] {
            let counts = check(&engine, &[short, 70_000], terms, (3, 70_100), Method::AUTO);
            assert_eq!(counts.total(), 0);
        }
    }
}
