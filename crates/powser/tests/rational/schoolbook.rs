//! The schoolbook recurrences, over the rationals or modulo a prime that the library never uses.

use std::fmt::Debug;

use num_integer::Integer;
use powser::num_bigint::BigInt;
use powser::num_rational::BigRational;

pub trait Field: Clone + Default + PartialEq + Debug {
    fn of(value: &BigRational) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;

    fn integer(value: i64) -> Self {
        Self::of(&BigInt::from(value).into())
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.times(&Self::integer(-1)))
    }
}

impl Field for BigRational {
    fn of(value: &BigRational) -> Self {
        value.clone()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn over(&self, other: &Self) -> Self {
        self / other
    }
}

const PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Residue(u64);

impl Field for Residue {
    fn of(value: &BigRational) -> Self {
        let residue = |a: &BigInt| Self(a.mod_floor(&PRIME.into()).try_into().unwrap());
        residue(value.numer()).over(&residue(value.denom()))
    }

    fn integer(value: i64) -> Self {
        Self(value.rem_euclid(PRIME as i64) as u64)
    }

    fn plus(&self, other: &Self) -> Self {
        Self((self.0 + other.0) % PRIME)
    }

    fn times(&self, other: &Self) -> Self {
        let product = u128::from(self.0) * u128::from(other.0);
        Self(((product >> 61) as u64 + (product as u64 & PRIME)) % PRIME)
    }

    fn over(&self, other: &Self) -> Self {
        let cofactor = i128::from(other.0).extended_gcd(&PRIME.into()).x;
        self.times(&Self::integer(cofactor as i64))
    }
}

fn at<F: Field>(f: &[F], k: usize) -> F {
    f.get(k).cloned().unwrap_or_default()
}

/// The sum of weight(i) f_i g_(k-i), over the terms that there are.
fn dot<F: Field>(f: &[F], g: &[F], k: usize, weight: impl Fn(i64) -> i64) -> F {
    let pair = |i: usize| f[i].times(&g[k - i]).times(&F::integer(weight(i as i64)));
    ((k + 1).saturating_sub(g.len())..f.len().min(k + 1))
        .fold(F::default(), |sum, i| sum.plus(&pair(i)))
}

fn recur<F: Field>(n: usize, next: impl Fn(&[F], usize) -> F) -> Vec<F> {
    (0..n).fold(Vec::new(), |mut known, k| {
        known.push(next(&known, k));
        known
    })
}

pub fn mul<F: Field>(f: &[F], g: &[F], n: usize) -> Vec<F> {
    (0..n).map(|k| dot(f, g, k, |_| 1)).collect()
}

pub fn div<F: Field>(a: &[F], f: &[F], n: usize) -> Vec<F> {
    recur(n, |y, k| at(a, k).minus(&dot(f, y, k, |_| 1)).over(&f[0]))
}

pub fn exp<F: Field>(f: &[F], n: usize) -> Vec<F> {
    recur(
        n,
        |y, k| if k == 0 { F::integer(1) } else { dot(f, y, k, |i| i).over(&F::integer(k as i64)) },
    )
}

pub fn log<F: Field>(f: &[F], n: usize) -> Vec<F> {
    recur(n, |y, k| match k as i64 {
        0 => F::default(),
        index => at(f, k).minus(&dot(f, y, k, |i| index - i).over(&F::integer(index))),
    })
}

/// f^(p / q), with this constant term.
pub fn pow<F: Field>(f: &[F], [p, q]: [i64; 2], constant: &F, n: usize) -> Vec<F> {
    recur(n, |y, k| match k as i64 {
        0 => constant.clone(),
        index => {
            dot(f, y, k, |i| p * i - q * (index - i)).over(&f[0].times(&F::integer(q * index)))
        }
    })
}

pub fn compose<F: Field>(f: &[F], g: &[F], n: usize) -> Vec<F> {
    f.iter().rev().fold(vec![F::default(); n], |sum, term| {
        let mut sum = mul(&sum, g, n);
        sum.iter_mut().take(1).for_each(|constant| *constant = constant.plus(term));
        sum
    })
}

/// By Lagrange's formula.
pub fn revert<F: Field>(f: &[F], n: usize) -> Vec<F> {
    let (base, mut power) = (div(&[F::integer(1)], &f[1..], n), vec![F::integer(1)]);
    let term = |k: usize| {
        if k == 0 {
            return F::default();
        }
        power = mul(&power, &base, n);
        power[k - 1].over(&F::integer(k as i64))
    };
    (0..n).map(term).collect()
}
