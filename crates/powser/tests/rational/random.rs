//! Every operation on random fractions, beside the schoolbook.

use fastrand::Rng;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use powser::front::Parameters;
use powser::num_bigint::BigInt;
use powser::num_rational::{BigRational, Ratio};
use powser::rational::Context;

use crate::calls::{exponential, fraction, numbers, run, run_in};
use crate::schoolbook::{self, Field, Residue};

/// A series with one of the patterns of denominators that users have, or with none.
fn series(rng: &mut Rng, n: usize) -> Vec<BigRational> {
    let len = if rng.u8(..4) == 0 { rng.usize(1..=n.min(6) + 1) } else { n + 2 };
    let (pattern, gaps, factorials) = (rng.u8(..10), rng.u8(..5), exponential(2 * len + 2));
    let base = BigInt::from(
        [2, 3, 10, 998_244_353, 469_762_049_u64][rng.usize(..if n > 30 { 3 } else { 5 })],
    );
    let common = BigInt::from([6, 469_762_049, rng.u128(1..)][rng.usize(..3)]);
    let (least, height) = ([-9, 1][rng.usize(..2)], [0, 0, 0, 70][rng.usize(..4)]);
    let term = |k: usize| {
        let is_gap = [k % 2 == 1, rng.u8(..4) > 0, false, false, false][usize::from(gaps)];
        let above = if is_gap { BigInt::ZERO } else { BigInt::from(rng.i8(least..4)) << height };
        let below = match pattern {
            0 => BigInt::ONE,
            1 => common.clone(),
            2 => base.pow(k as u32),
            3 => factorials[k].denom().clone(),
            4 => factorials[k + 1].denom().clone(),
            5 => (k + 1).pow(2).into(),
            6 => rng.u8(1..12).into(),
            7 => factorials[k].denom() * base.pow(k as u32 / 3),
            8 => factorials[k / 2].denom() << (k % 3 * 70 * usize::from(n < 30)),
            _ => (if k == len / 2 { &common * &common } else { BigInt::ONE }).clone(),
        };
        BigRational::new_raw(above, below)
    };
    (0..len).map(term).collect()
}

fn unit(rng: &mut Rng) -> BigRational {
    fraction([1, 1, -1, 2, -6][rng.usize(..5)], [1, 1, 1, 3, 4][rng.usize(..5)])
}

fn starting(first: &[BigRational], mut f: Vec<BigRational>) -> Vec<BigRational> {
    f.splice(..first.len().min(f.len()), first.iter().cloned());
    f
}

fn one_case<F: Field>(context: &mut Context, rng: &mut Rng, n: usize) {
    let seed = rng.get_seed();
    let image = |f: &[BigRational]| f.iter().map(|term| F::of(&term.reduced())).collect::<Vec<_>>();
    let (f, g, zero) = (series(rng, n), series(rng, n), BigRational::zero);
    let mut parameters = Parameters::default();
    let (name, inputs, expected) = match rng.u8(..9) {
        0 | 1 => {
            let start = *parameters.start.insert(rng.usize(..=n) * rng.usize(..2));
            let expected = schoolbook::mul(&image(&f), &image(&g), start + n).split_off(start);
            ("mul", vec![f, g], expected)
        }
        2 => {
            let g = starting(&[unit(rng)], g);
            let expected = schoolbook::div(&image(&f), &image(&g), n);
            ("div", vec![f, g], expected)
        }
        3 => {
            let f = starting(&[zero()], f);
            let expected = schoolbook::exp(&image(&f), n);
            ("exp", vec![f], expected)
        }
        4 => {
            let f = starting(&[fraction(1, 1)], f);
            let expected = schoolbook::log(&image(&f), n);
            ("log", vec![f], expected)
        }
        5 | 6 => {
            let exponent = Ratio::new(
                [1, 1, -1, 2, 3, -5, 40][rng.usize(..7)],
                [1, 1, 2, 2, 3, 6][rng.usize(..6)],
            );
            let ([p, q], root) = ([*exponent.numer(), *exponent.denom()], unit(rng));
            let root = if q % 2 == 0 { root.abs() } else { root };
            let f = starting(&[root.pow(q as i32)], f);
            parameters.exponent = Some(exponent.into());
            let expected = schoolbook::pow(&image(&f), [p, q], &F::of(&root.pow(p as i32)), n);
            ("pow", vec![f], expected)
        }
        7 => {
            let g = starting(&vec![zero(); rng.usize(..4).div_ceil(2)], g);
            let expected = schoolbook::compose(&image(&f), &image(&g), n);
            ("compose", vec![f, g], expected)
        }
        _ => {
            let f = starting(&[zero(), unit(rng)], f);
            let expected = schoolbook::revert(&image(&f), n);
            ("revert", vec![f], expected)
        }
    };
    let inputs: Vec<_> = inputs.iter().map(|f| numbers(f)).collect();
    let found = run_in(context, name, &inputs, parameters, n).unwrap();
    assert!(found.iter().map(F::of).eq(expected), "{name}, {n} terms, seed {seed}");
    for term in found.iter().rev().step_by(1 + n / 8) {
        assert!(
            term.denom().is_positive() && term.numer().gcd(term.denom()) == BigInt::ONE,
            "{name}, seed {seed}"
        );
    }
}

#[test]
fn short_series_agree_with_the_schoolbook_over_the_rationals() {
    let (mut context, mut rng) = (Context::new(), Rng::with_seed(1));
    (0..700).for_each(|case| one_case::<BigRational>(&mut context, &mut rng, case % 11));
}

#[test]
fn longer_series_agree_with_it_modulo_a_prime() {
    let (mut context, mut rng) = (Context::new(), Rng::with_seed(2));
    for case in 0..240 {
        let n = rng.usize(if case % 3 == 0 { 130..190 } else { 11..70 });
        one_case::<Residue>(&mut context, &mut rng, n);
    }
}

#[test]
fn quotients_roots_and_remainders_give_back_their_parts() {
    let mut rng = Rng::with_seed(3);
    for n in (1..12).chain([50, 60, 70]) {
        let [mut a, mut b, mut rest] = [0; 3].map(|_| series(&mut rng, n));
        a.push(unit(&mut rng).abs());
        b.push(unit(&mut rng));
        for (name, other) in [("divrem", &b), ("sqrtrem", &a)] {
            rest.resize(other.len() - 1, BigRational::zero());
            let mut f = run("prod", &[&a, other], None, a.len() + other.len() - 1).unwrap();
            f.iter_mut().zip(&rest).for_each(|(term, rest)| *term += rest);
            let inputs = if name == "divrem" { vec![&f[..], other] } else { vec![&f[..]] };
            assert_eq!(
                run(name, &inputs, None, 0).unwrap(),
                [&a[..], &rest].concat(),
                "{name} {n}"
            );
        }
    }
}
