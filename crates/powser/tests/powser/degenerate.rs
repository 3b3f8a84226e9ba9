//! Problems with a tame result whose equation magnifies rounding without bound: common factors,
//! repeated roots, and round trips through divisors that are not dyadic.

use fastrand::Rng;
use powser::num_complex::Complex64;

use crate::problem::{Op, Problem, complex};

/// The whole product, which is exact on small integers.
pub fn times(f: &[f64], g: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; f.len() + g.len() - 1];
    for (i, a) in f.iter().enumerate() {
        product[i..].iter_mut().zip(g).for_each(|(sum, b)| *sum += a * b);
    }
    product
}

pub fn raised(f: &[f64], exponent: usize) -> Vec<f64> {
    (0..exponent).fold(vec![1.0], |power, _| times(&power, f))
}

pub fn scaled(f: &[f64], factor: f64) -> Vec<f64> {
    f.iter().map(|term| term * factor).collect()
}

/// Up to `most` digits, of which the first and the last are not zero.
fn digits(rng: &mut Rng, most: usize) -> Vec<f64> {
    let (len, low) = (rng.usize(1..=most), if rng.bool() { 1 } else { -9 });
    let mut f: Vec<f64> = (0..len).map(|_| f64::from(rng.i8(low..=9))).collect();
    (f[0], f[len - 1]) = (f64::from(rng.i8(1..=9)), f64::from(rng.i8(1..=9)));
    f
}

/// A small polynomial with roots on, inside or outside the unit circle, raised to a power.
fn with_repeated_roots(rng: &mut Rng) -> Vec<f64> {
    let mut season = vec![0.0; rng.usize(2..14)];
    season[0] = 1.0;
    season.push(-1.0);
    let base = match rng.u8(0..4) {
        0 => vec![f64::from(rng.i8(1..4)), f64::from(rng.i8(1..4)) * [1.0, -1.0][rng.usize(..2)]],
        1 => season,
        2 => times(&season, &[1.0, -1.0]),
        _ => digits(rng, 4),
    };
    raised(&base, rng.usize(2..8))
}

pub fn problem(rng: &mut Rng, n: usize) -> Problem {
    let factor = if rng.bool() { with_repeated_roots(rng) } else { digits(rng, n) };
    let most = if rng.bool() { 5 } else { n };
    let (tame, unit) = (digits(rng, most), [1.0, 3.0, 10.0, 0.1, 7.0, 0.3][rng.usize(..6)]);
    let repeated = scaled(&with_repeated_roots(rng), unit);
    let exponent = f64::from(rng.i8(-5..6)) / f64::from(rng.i8(2..7));
    let after_zero = |f: &[f64]| [&[0.0], f].concat();
    let (op, f, g) = match rng.u8(0..13) {
        0 | 1 => (Op::Div, times(&factor, &tame), scaled(&factor, unit)),
        2 => (Op::Div, scaled(&times(&factor, &tame), 0.01), scaled(&factor, 0.1)),
        3 => (Op::Divrem, times(&factor, &tame), scaled(&factor, unit)),
        4 => (Op::Sqrt, scaled(&times(&factor, &factor), unit), Vec::new()),
        5 => (Op::Sqrtrem, scaled(&times(&factor, &factor), unit), Vec::new()),
        6 => ([Op::Inv, Op::Sqrt, Op::Rsqrt, Op::Log][rng.usize(..4)], repeated, Vec::new()),
        7 | 8 => (Op::Pow(exponent.into()), repeated, Vec::new()),
        // A shift to a root, or to a number that is nearly one.
        9 => (Op::Compose, times(&raised(&[-1.0, unit], 3), &tame), vec![unit.recip(), 1.0]),
        10 => {
            // x / (1 - c x) and x / (1 + c x) undo each other, and so do their roundings, nearly.
            let ratio = unit.min(unit.recip());
            let [f, g] = [ratio, -ratio]
                .map(|ratio| after_zero(&(0..n as i32).map(|k| ratio.powi(k)).collect::<Vec<_>>()));
            let op = if rng.bool() { Op::Compose } else { Op::Revert };
            return Problem { op, f: complex(&f), g: complex(&g), n: n.min(60) };
        }
        11 => {
            return Problem {
                op: Op::Revert,
                f: complex(&after_zero(&repeated)),
                g: vec![],
                n: n.min(80),
            };
        }
        _ => {
            // A polynomial from its roots, which lie in order on a circle and may be repeated.
            let (count, turns) = (n.min(120), f64::from(rng.u8(1..4)));
            let angle = |k: usize| turns * std::f64::consts::TAU * (k as f64 + 0.5) / count as f64;
            let f = (0..count).flat_map(|k| [-Complex64::cis(angle(k)), Complex64::ONE]).collect();
            return Problem { op: Op::Prod(2), f, g: Vec::new(), n: count + 1 };
        }
    };
    Problem { op, f: complex(&f), g: complex(&g), n }
}
