//! Numbers that people count, and the errors that they meet.

use std::sync::atomic::{AtomicUsize, Ordering};

use powser::front::{Number, Parameters, Real};
use powser::num_bigint::BigInt;
use powser::num_rational::{BigRational, Ratio};
use powser::rational::Context;
use powser::transform::Interrupt;
use powser::{Error, exact};

use crate::calls::{exponential, fraction, numbers, run, run_in};

/// Long enough for many blocks of primes.
const N: usize = 500;

/// Whether the terms are these integers over k!.
fn assert_counts(terms: &[BigRational], counts: impl IntoIterator<Item = BigInt>) {
    for (k, ((term, count), unit)) in
        terms.iter().zip(counts).zip(exponential(terms.len())).enumerate()
    {
        assert_eq!(term.numer() * unit.denom(), count * term.denom(), "term {k}");
        assert!(k % 37 > 0 || term.reduced().denom() == term.denom(), "term {k} is not reduced");
    }
}

/// The ends of the rows of a triangle, each of which holds the sums of the last from some start.
fn triangle(
    next: impl Fn(Vec<BigInt>) -> (BigInt, Vec<BigInt>),
) -> impl Iterator<Item = Vec<BigInt>> {
    std::iter::successors(Some(vec![BigInt::ONE]), move |row| {
        let (mut sum, summands) = next(row.clone());
        let sums = [BigInt::ZERO].into_iter().chain(summands).map(|summand| {
            sum += summand;
            sum.clone()
        });
        Some(sums.collect())
    })
}

/// Those of tan + sec, by Seidel's triangle.
fn zigzags() -> impl Iterator<Item = BigInt> {
    triangle(|row| (BigInt::ZERO, row.into_iter().rev().collect()))
        .map(|row| row[row.len() - 1].clone())
}

fn bell_input(n: usize) -> Vec<BigRational> {
    [&[fraction(0, 1)], &exponential(n)[1..]].concat()
}

#[test]
fn bell_numbers_are_those_of_their_triangle() {
    let numbers = triangle(|row| (row[row.len() - 1].clone(), row)).map(|row| row[0].clone());
    assert_counts(&run("exp", &[&bell_input(N)], None, N).unwrap(), numbers);
}

#[test]
fn tangent_and_bernoulli_numbers_are_those_of_seidel_s_triangle() {
    let part = |parity| {
        let term = |(k, term): (usize, BigRational)| match (k % 2 == parity, k % 4) {
            (false, _) => fraction(0, 1),
            (true, 0 | 1) => term,
            (true, _) => -term,
        };
        exponential(N).into_iter().enumerate().map(term).collect::<Vec<_>>()
    };
    let tangents: Vec<_> = zigzags().zip(0..N).map(|(count, k)| count * (k % 2)).collect();
    assert_counts(&run("div", &[&part(1), &part(0)], None, N).unwrap(), tangents.clone());
    let (terms, units) =
        (run("inv", &[&exponential(N + 1)[1..]], None, N).unwrap(), exponential(N));
    for k in 2..N {
        let (power, sign) = (BigInt::ONE << k, if k % 4 == 2 { 1 } else { -1 });
        let below = &power * (&power - 1) * units[k - 1].denom();
        assert_eq!(
            terms[k].numer() * below,
            &tangents[k - 1] * terms[k].denom() * sign,
            "term {k}"
        );
    }
}

#[test]
fn the_reversion_of_x_exp_minus_x_counts_rooted_trees() {
    let signed = exponential(N)
        .into_iter()
        .zip([1, -1].into_iter().cycle())
        .map(|(term, sign)| term * fraction(sign, 1));
    let f: Vec<_> = [fraction(0, 1)].into_iter().chain(signed).collect();
    let counts = (0..).map(|k: u32| BigInt::from(k).pow(k.max(2) - 1));
    assert_counts(&run("revert", &[&f], None, N).unwrap(), counts);
}

#[test]
fn the_logarithm_of_all_graphs_counts_the_connected_ones() {
    let all = |k: usize| BigInt::ONE << (k * k.saturating_sub(1) / 2);
    let f: Vec<_> = (0..)
        .zip(exponential(90))
        .map(|(k, unit)| BigRational::new_raw(all(k), unit.denom().clone()))
        .collect();
    let mut counts = vec![BigInt::ZERO];
    for k in 1..f.len() {
        let split = |j: usize| {
            num_integer::binomial(BigInt::from(k - 1), (j - 1).into()) * &counts[j] * all(k - j)
        };
        counts.push(all(k) - (1..k).map(split).sum::<BigInt>());
    }
    assert_eq!(counts[..6], [0, 1, 1, 4, 38, 728].map(BigInt::from));
    assert_counts(&run("log", &[&f], None, f.len()).unwrap(), counts);
}

#[test]
fn small_terms_stay_cheap_however_many_there_are() {
    let (n, one) = (200_000, fraction(1, 1));
    let log = run("log", &[&[one.clone(), one.clone()]], None, n).unwrap();
    assert_eq!(log[n - 1], fraction(1, n - 1));
    let root = run("sqrt", &[&[one.clone(), fraction(2, 3), fraction(1, 9)]], None, n).unwrap();
    assert!(
        root[..2] == [one, fraction(1, 3)] && root[2..].iter().all(|term| *term == fraction(0, 1))
    );
}

#[test]
fn what_is_not_rational_says_so() {
    let [zero, one, two] = [0, 1, 2].map(|k| fraction(k, 1));
    for (name, f) in [
        ("sqrt", [two.clone(), one.clone()]),
        ("exp", [one.clone(), one.clone()]),
        ("log", [two.clone(), one.clone()]),
    ] {
        let error = run(name, &[&f], None, 3).unwrap_err();
        assert!(
            matches!(error, Error::NotRational { index: 0, .. })
                && error.to_string().contains("digits")
        );
    }
    let third = Some(Ratio::new(1, 3).into());
    let f = [zero.clone(), zero.clone(), zero, fraction(8, 9)];
    assert!(matches!(run("pow", &[&f], third, 0), Err(Error::NotRational { index: 3, .. })));
    assert!(matches!(run("sqrt", &[&[-one.clone()]], None, 1), Err(Error::Negative { .. })));
    assert!(matches!(
        run("pow", &[&[one]], Some((1.0 / 3.0).into()), 1),
        Err(Error::InvalidExponent { .. })
    ));
}

#[test]
fn exp_and_log_of_integers_work_where_they_are_integral() {
    let lcm: i64 = (1..=20).fold(1, num_integer::lcm);
    let f: Vec<_> = (0..=20).map(|k| if k == 0 { 0 } else { lcm / k }).map(BigInt::from).collect();
    let binomials: Vec<_> =
        (0..=20).map(|k| num_integer::binomial(BigInt::from(lcm + k - 1), k.into())).collect();
    assert_eq!(exact::exp(&f, 21).unwrap(), binomials);
    assert_eq!(exact::log(&binomials, 21).unwrap(), f);
    assert!(matches!(exact::exp(&[0, 2], 9), Err(Error::NotIntegral { index: 3, .. })));
    assert!(matches!(exact::log(&[1, 6], 9), Err(Error::NotIntegral { index: 5, .. })));
    assert!(matches!(exact::exp(&[1], 9), Err(Error::NotRational { index: 0, .. })));
}

#[test]
fn a_long_exponential_with_integer_terms_counts_partitions() {
    let (n, mut counts) = (6000, vec![BigInt::ZERO; 6000]);
    let mut sums = vec![0; n];
    (1..n).for_each(|d| sums[d..].iter_mut().step_by(d).for_each(|sum| *sum += d));
    let f: Vec<_> = sums.iter().zip(0..).map(|(&sum, k)| fraction(sum, k.max(1))).collect();
    counts[0] = BigInt::ONE;
    for k in 1..n {
        let pentagons =
            (1..).flat_map(|j| [j * (3 * j - 1) / 2, j * (3 * j + 1) / 2]).take_while(|&i| i <= k);
        counts[k] = pentagons
            .zip([1, 1, -1, -1].into_iter().cycle())
            .map(|(i, sign)| &counts[k - i] * sign)
            .sum();
    }
    assert!(
        run("exp", &[&f], None, n)
            .unwrap()
            .into_iter()
            .eq(counts.into_iter().map(BigRational::from))
    );
}

#[test]
fn huge_results_are_refused_soon() {
    let tiny = vec![Number::from(1), "-1e-100".parse::<Real>().unwrap().into()];
    let cubic = numbers(&[fraction(0, 1), fraction(1, 1), fraction(1, 3), fraction(1, 5)]);
    for (name, f) in [
        ("inv", tiny.clone()),
        ("sqrt", tiny),
        ("exp", numbers(&bell_input(50))),
        ("revert", cubic),
    ] {
        let found = run_in(&mut Context::new(), name, &[f], Parameters::default(), 2_000_000);
        assert!(matches!(found, Err(Error::OutOfMemory { .. })), "{name}");
    }
}

#[test]
fn an_interrupt_stops_each_stage_and_leaves_the_context_sound() {
    static ASKED: AtomicUsize = AtomicUsize::new(0);
    let (mut context, f) = (Context::new(), [numbers(&bell_input(N))]);
    let mut stopped_after = |answers: usize| {
        ASKED.store(0, Ordering::Relaxed);
        context.set_interrupt(Interrupt::new(move || {
            ASKED.fetch_add(1, Ordering::Relaxed) >= answers
        }));
        (run_in(&mut context, "exp", &f, Parameters::default(), N), ASKED.load(Ordering::Relaxed))
    };
    let (whole, asked) = stopped_after(usize::MAX);
    assert!(asked > 50);
    for answers in (0..8).map(|eighths| asked * eighths / 8) {
        assert_eq!(stopped_after(answers).0, Err(Error::Interrupted));
    }
    assert_eq!(stopped_after(usize::MAX).0, whole);
}
