//! Random inputs of the kinds that users bring, and of those that break fast algorithms.

use fastrand::Rng;
use powser::num_complex::Complex64;

use crate::problem::{Contexts, Op, Problem};
use crate::reference;

/// Longer inputs for round trips are made by powser itself.
const QUADRATIC_LEN: usize = 10_000;

pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

/// The terms of (1 - x)^alpha.
pub fn binomial(alpha: f64, n: usize) -> Vec<f64> {
    let terms = (1..).scan(1.0, |term, k| {
        *term *= (f64::from(k) - 1.0 - alpha) / f64::from(k);
        Some(*term)
    });
    std::iter::once(1.0).chain(terms).take(n).collect()
}

fn from_fn(n: usize, mut term: impl FnMut(f64) -> f64) -> Vec<f64> {
    (0..n).map(|k| if k == 0 { 1.0 } else { term(k as f64) }).collect()
}

/// A real series with constant term 1.
fn shape(rng: &mut Rng, n: usize) -> Vec<f64> {
    let len = n as f64;
    let (power, size) = (between(rng, 0.5, 2.5), between(rng, -1.0, 1.0));
    match rng.u8(0..12) {
        0 => {
            let power = between(rng, -3.0, 3.0);
            from_fn(n, |k| (k + 1.0).powf(power))
        }
        1 => binomial(between(rng, -3.0, 3.0), n),
        2 | 3 => {
            // Poles and zeros near the unit circle, on either side.
            let (radius, angle) = ((between(rng, -30.0, 30.0) / len).exp(), between(rng, 0.0, 3.2));
            let quadratic = vec![1.0, -2.0 * radius * angle.cos(), radius * radius];
            if rng.bool() {
                quadratic
            } else {
                times(&quadratic, &from_fn(n, |k| size * k.powf(-power)))
            }
        }
        4 => {
            let mut f = from_fn(n, |_| 0.0);
            for _ in 0..rng.usize(1..80) {
                let reach = rng.usize(1..=n);
                f[rng.usize(0..reach)] = between(rng, -0.5, 0.5) * size;
            }
            f[0] = 1.0;
            f
        }
        5 => from_fn(n, |k| between(rng, -1.0, 1.0) * k.powf(-power)),
        6 => {
            let size = 10f64.powf(between(rng, -1.5, 1.0)) / len.sqrt();
            from_fn(n, |_| if rng.bool() { size } else { -size })
        }
        7 => {
            let (jump, at) = (10f64.powf(between(rng, 0.0, 40.0)), between(rng, 0.15, 1.0) * len);
            let width = if rng.bool() { len } else { 5.0 };
            from_fn(n, |k| k.powf(-power) * if (at..at + width).contains(&k) { jump } else { size })
        }
        8 => {
            // A renewal kernel, of a mass that may be above 1.
            let (mean, mass) = (between(rng, 0.02, 0.5) * len, 5f64.powf(size));
            let width = mean * between(rng, 0.02, 0.3);
            let sign = if rng.bool() { 1.0 } else { -1.0 };
            from_fn(n, |k| {
                sign * mass * (-((k - mean) / width).powi(2) / 2.0).exp() / (2.5 * width)
            })
        }
        9 => from_fn(rng.usize(1..n.min(300) + 1), |k| between(rng, -1.0, 1.0) / k),
        10 => from_fn(n, |_| between(rng, -1.0, 1.0)),
        _ => from_fn(n, |k| size * (power * k).cos() / k),
    }
}

fn times(f: &[f64], g: &[f64]) -> Vec<f64> {
    (0..g.len()).map(|k| f.iter().zip(g[..=k].iter().rev()).map(|(a, b)| a * b).sum()).collect()
}

/// A shape, perhaps turned in the complex plane, growing or decaying geometrically, or in odd units.
fn series(rng: &mut Rng, n: usize, complex: bool, units: f64) -> Vec<Complex64> {
    let rate =
        if rng.u8(0..3) == 0 { between(rng, -1.0, 1.0).powi(3) * 300.0 / n as f64 } else { 0.0 };
    let (turn, phase) =
        if complex { (between(rng, -3.0, 3.0), between(rng, -3.0, 3.0)) } else { (0.0, 0.0) };
    let unit =
        [1.0, between(rng, 0.1, 5.0), 10f64.powf(between(rng, -units, units))][rng.usize(0..3)];
    let terms = shape(rng, n).into_iter().zip(0..);
    terms
        .map(|(term, k)| {
            Complex64::new(rate * f64::from(k), phase + turn * f64::from(k)).exp() * term * unit
        })
        .collect()
}

pub fn problem(rng: &mut Rng, n: usize) -> Problem {
    let complex = rng.u8(0..4) == 0;
    let exponent = match rng.u8(0..4) {
        0 => Complex64::from(f64::from(rng.i8(-4..6))),
        _ => Complex64::new(
            between(rng, -3.0, 3.0),
            if complex { between(rng, -1.0, 1.0) } else { 0.0 },
        ),
    };
    let ops = [Op::Mul, Op::Div, Op::Inv, Op::Sqrt, Op::Rsqrt, Op::Log, Op::Exp, Op::Pow(exponent)];
    let op = ops[rng.usize(0..ops.len())];
    let units = match op {
        Op::Exp => 1.5,
        Op::Pow(_) => 30.0,
        _ => 100.0,
    };
    let (f, g) = (series(rng, n, complex, units), series(rng, n, complex, units));
    let solved = |op, f: &[Complex64], g: &[Complex64]| {
        let problem = Problem { op, f: f.to_vec(), g: g.to_vec(), n };
        if n <= QUADRATIC_LEN {
            return reference::solve::<Complex64>(&problem);
        }
        problem.run(&mut Contexts::default()).map_or(problem.f, |(terms, _)| terms)
    };
    // A round trip has a tame result however ill-conditioned it is, so nothing shows its error.
    let f = match op {
        _ if rng.u8(0..3) > 0 => f,
        Op::Div => solved(Op::Mul, &f, &g),
        Op::Sqrt => solved(Op::Mul, &f, &f),
        Op::Inv | Op::Rsqrt => solved(Op::Inv, &f, &g),
        Op::Mul => solved(Op::Div, &f, &g),
        Op::Exp => solved(Op::Log, &f, &g),
        _ => f,
    };
    let n = f.iter().position(|term| term.is_nan() || term.norm() > 1e290).unwrap_or(n);
    let g = if matches!(op, Op::Mul | Op::Div) { g } else { Vec::new() };
    Problem { op, f: f.into_iter().take(n).collect(), g, n }
}
