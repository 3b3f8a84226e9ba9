//! Every operation on balls holds the exact rational answer, from 2 bits up.

use fastrand::Rng;
use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::Ratio;
use num_traits::{One, Pow, Zero};

use super::exact::{Exact, Gaussian, factorial, gaussian, off_centre};
use super::{any_bits, for_cases};
use crate::Error;
use crate::arithmetic::Arithmetic;
use crate::ball::arithmetic::Obstacle;
use crate::ball::{Balls, Engines, Series};
use crate::call::number::Terms;

/// A short, sparse or dense polynomial with small or ragged terms, whose first is not 0.
fn polynomial(rng: &mut Rng, n: usize, complex: bool) -> Exact {
    let len = if rng.u8(..3) == 0 { rng.usize(1..5) } else { n + 1 };
    let (step, is_signed, ragged) = ([1, 1, 1, 2, 5][rng.usize(..5)], rng.bool(), rng.u32(..3) * 9);
    let part = |rng: &mut Rng| {
        BigInt::from(if is_signed && rng.bool() { -1 } else { 1 } * rng.i32(1..200))
            << rng.u32(..=ragged)
    };
    let terms: Vec<_> = (0..len)
        .map(|k| match k % step {
            0 => Complex::new(part(rng), if complex { part(rng) } else { BigInt::ZERO }),
            _ => Gaussian::zero(),
        })
        .collect();
    Exact::new(terms, [1, 64, 3, 1000][rng.usize(..4)])
}

/// The balls of an input, often with its true terms on their very edges.
fn enclose(rng: &mut Rng, balls: &mut Balls<'_>, f: &Exact) -> Series {
    let series = balls.import(Terms::Numbers(&f.numbers())).unwrap();
    assert_eq!(f.escape(&series, f.terms.len()), None);
    let bits = rng.i64(6..50);
    if rng.bool() {
        series
    } else {
        Series::new(off_centre(rng, &series.re, bits), off_centre(rng, &series.im, bits))
    }
}

/// A number with a small angle, so that it is the principal root of its first few powers.
fn root(rng: &mut Rng, complex: bool) -> Gaussian {
    Complex::new(rng.i32(5..12).into(), if complex { rng.i32(-4..5) } else { 0 }.into())
}

/// f to the power p / q, after making its constant term a q-th power.
fn fractional_power(rng: &mut Rng, f: &mut Exact, [p, q]: [i64; 2], n: usize) -> Exact {
    let root = root(rng, !f.terms[0].im.is_zero());
    f.terms[0] = root.powu(q as u32) * &f.denominator;
    let constant = Exact::new([root.powu(p.unsigned_abs() as u32)], 1);
    let constant = if p < 0 { constant.inv(1) } else { constant };
    constant.mul(&Exact::solve(&f.indexed().weighted(|_| p.into(), q), f, n), n)
}

/// One operation on balls, and its exact result.
fn attempt(
    rng: &mut Rng,
    balls: &mut Balls<'_>,
    operation: u64,
    n: usize,
) -> (Result<Series, Error>, Exact) {
    let complex = rng.u8(..3) == 0;
    let (mut f, mut g) = (polynomial(rng, n, complex), polynomial(rng, n, complex));
    let mut on = |rng: &mut Rng,
                  inputs: [&Exact; 2],
                  work: &dyn Fn(&mut Balls<'_>, &Series, &Series) -> _| {
        let [f, g] = inputs.map(|f| enclose(rng, balls, f));
        work(balls, &f, &g)
    };
    match operation {
        0 => (on(rng, [&f, &g], &|b, f, g| b.add(f, g, n)), f.add(&g)),
        1 => (on(rng, [&f, &g], &|b, f, g| b.sub(f, g, n)), f.add(&g.weighted(|_| (-1).into(), 1))),
        2 => {
            let start = rng.usize(..n);
            let all = f.mul(&g, start + n);
            let window = Exact::new(all.terms[start..].to_vec(), all.denominator);
            (on(rng, [&f, &g], &|b, f, g| b.mul(f, g, start, n)), window)
        }
        3 => (on(rng, [&f, &g], &|b, f, _| b.inv(f, n)), f.inv(n)),
        4 => (on(rng, [&f, &g], &|b, f, g| b.div(f, g, n)), f.mul(&g.inv(n), n)),
        5 => {
            let exact = fractional_power(rng, &mut f, [1, 2], n);
            (on(rng, [&f, &g], &|b, f, _| b.sqrt(f, n)), exact)
        }
        6 => {
            let [p, q] = [[-1, 2], [2, 3], [-5, 3], [7, 4]][rng.usize(..4)];
            let exact = fractional_power(rng, &mut f, [p, q], n);
            (on(rng, [&f, &g], &|b, f, _| b.pow(f, Ratio::new(p, q).into(), n)), exact)
        }
        7 => {
            let p = rng.i64(-4..12);
            let exact = fractional_power(rng, &mut f, [p, 1], n);
            (on(rng, [&f, &g], &|b, f, _| b.pow(f, p.into(), n)), exact)
        }
        8 => {
            f.terms[0] = Gaussian::zero();
            (
                on(rng, [&f, &g], &|b, f, _| b.exp(f, n)),
                Exact::solve(&f.indexed(), &Exact::one(), n),
            )
        }
        9 => {
            f.terms[0] = gaussian(f.denominator.clone());
            (on(rng, [&f, &g], &|b, f, _| b.log(f, n)), f.indexed().mul(&f.inv(n), n).unindexed())
        }
        10 => {
            f.terms.truncate(30);
            g.terms[0] *= BigInt::from(rng.u8(..2));
            (on(rng, [&f, &g], &|b, f, g| b.compose(f, g, n)), f.compose(&g, n))
        }
        11 => {
            // The reversion of a reversion is known, and x / (1 + c x) has one in closed form.
            let (c, scale) = (g.terms[0].clone(), BigInt::from(rng.i32(1..9)));
            let series = |c: &Gaussian| {
                (0..n.max(2))
                    .map(|k| if k == 0 { Gaussian::zero() } else { c.powu(k as u32 - 1) })
                    .collect::<Vec<_>>()
            };
            let f = Exact::new(series(&-&c), scale.clone());
            let exact = Exact::new(series(&c), 1).weighted(|k| Pow::pow(&scale, k), 1);
            (on(rng, [&f, &g], &|b, f, _| b.revert(f, n)), exact)
        }
        12 => {
            f.terms.truncate(n);
            let factor = Exact::new([g.get(0)], g.denominator.clone());
            let work = |b: &mut Balls<'_>, f: &Series, _: &Series| {
                let (f, factor) = (b.times_index(f, -2)?, &factor.numbers()[0]);
                let f = b.times_factorial(&f, 3)?;
                let f = b.over_index(&f, 0)?;
                b.scale(&f, factor)
            };
            let exact = f.weighted(|k| factorial(k + 3) * (k as i64 - 2), 1).unindexed();
            (on(rng, [&f, &g], &work), exact.mul(&factor, n))
        }
        _ => {
            let sum = |k: usize| (1..=k).filter(|d| k.is_multiple_of(*d)).map(|d| f.get(d)).sum();
            let exact = Exact::new((0..n).map(sum), f.denominator.clone());
            (on(rng, [&f, &g], &|b, f, _| b.divisor_sums(f, n)), exact)
        }
    }
}

#[test]
fn every_operation_holds_the_exact_answer() {
    let engines = Engines::new();
    for_cases(1400, |rng, seed| {
        let (bits, n) =
            (any_bits(rng), if rng.u8(..4) == 0 { rng.usize(26..70) } else { rng.usize(1..14) });
        let mut balls = Balls::graded(&engines, [bits, rng.usize(..2) * 16], true, n);
        match attempt(rng, &mut balls, seed % 14, n) {
            (Ok(series), exact) => assert_eq!(exact.escape(&series, n), None, "seed {seed}"),
            // At a few bits, a divisor's ball may come to hold 0.
            (Err(_), _) => {
                assert!(bits < 8 && balls.obstacle() == Some(Obstacle::Doubt), "seed {seed}")
            }
        }
    });
}

#[test]
fn long_reversions_and_compositions_hold_the_tree_function() {
    let (engines, n) = (Engines::new(), 150);
    let all = factorial(n);
    let sign = |k: usize| BigInt::from(if k % 2 == 1 { 1 } else { -1 });
    let ones = Exact::new((0..n).map(|k| gaussian(k.min(1))), 1);
    // x exp(-x), and k^(k - 1) / k!.
    let f = ones.weighted(|k| sign(k) * k * &all / factorial(k), all.clone());
    let tree = ones
        .weighted(|k| Pow::pow(BigInt::from(k), k.max(1) - 1) * &all / factorial(k), all.clone());
    for bits in [2, 30, 400] {
        let mut balls = Balls::new(&engines, bits, false);
        let f = balls.import(Terms::Numbers(&f.numbers())).unwrap();
        let reversion = balls.revert(&f, n).unwrap();
        assert_eq!(tree.escape(&reversion, n), None);
        let x = balls.compose(&f, &reversion, n).unwrap();
        assert_eq!(Exact::new([Gaussian::zero(), Gaussian::one()], 1).escape(&x, n), None);
        assert_eq!(reversion.view().last_accuracy() > 100, bits == 400);
    }
}
