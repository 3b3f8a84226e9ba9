//! Formulas that are long, deep or much shared. Done the plain way, none of these would end.

use powser::series::{Series, exp, log, solve, x};

use crate::{PRIME, read};

#[test]
fn a_sum_of_a_hundred_thousand_terms_is_computed_named_and_dropped() {
    const N: usize = 100_000;
    let sum: Series = (0..N).map(|k| x().pow(k) * k).sum();
    assert!(sum.residues(N, PRIME).unwrap().into_iter().eq(0..N as u64));
    let text = format!("{sum:?}");
    assert!(text.starts_with("Series(... + ") && text.len() < 200, "{text}");
}

#[test]
fn a_deep_continued_fraction_needs_only_its_top() {
    let fraction = (0..30_000).fold(Series::from(1), |rest, _| 1 / (1 - x() * rest));
    assert_eq!(fraction.terms::<i64>(6).unwrap(), [1, 1, 2, 5, 14, 42]);
}

#[test]
fn a_long_chain_of_equations_needs_no_deep_stack() {
    let chain = (0..1500).fold(Series::from(1), |before, _| solve(|y| before + x() * y));
    assert_eq!(chain.residues(3, PRIME).unwrap(), [1, 1500, 1500 * 1501 / 2]);
}

#[test]
fn a_shared_part_is_computed_once() {
    let doubled = (0..200).fold(x(), |f, _| log(exp(&f + &f)) - &f);
    assert_eq!(doubled.residues(50, PRIME).unwrap()[..3], [0, 1, 0]);
    assert!(format!("{doubled:?}").len() < 300);
}

#[test]
fn long_products_and_differences_are_regrouped_rightly() {
    let pentagonal: Series = (1..200).map(|k| 1 - x().pow(k)).product();
    assert_eq!((pentagonal * read("euler(x/(1 - x))") - 1).residues(200, PRIME).unwrap(), [0; 200]);
    let alternating =
        (1..=100).fold(x(), |rest, k| if k % 3 == 0 { k * x() + rest } else { rest - k * x() });
    assert_eq!(alternating.terms::<i64>(2).unwrap(), [0, 1 + 2 * 1683 - 5050]);
}

#[test]
fn a_short_polynomial_stays_short_however_far_out_it_is() {
    let series = read("x^1e15*(1 + x)^2*(3 + x)/2");
    let far = series.expand(4).with_start(1_000_000_000_000_001).terms::<f64>().unwrap();
    assert_eq!(far.terms, [3.5, 2.5, 0.5, 0.0]);
    assert_eq!(read("1/(1 - x - x^1e15)").terms::<i64>(3).unwrap(), [1, 1, 1]);
}

#[test]
fn a_part_that_starts_far_out_is_not_searched_without_need() {
    let series = read("a = x*compose(b*b, x^2); b = x*compose(a(-3*x - x^2/2), x*a(x*a))");
    assert_eq!(series.residues(6, PRIME).unwrap(), [0; 6]);
}
