//! Random problems with no cancellation: probabilities, as actuaries and queueing theorists bring them.

use fastrand::Rng;

use crate::families::between;
use crate::problem::{Op, Problem, complex, series};

/// The masses on 1, 2, ..., n - 1 in proportion to `weight`.
pub fn masses(n: usize, weight: impl Fn(f64) -> f64) -> Vec<f64> {
    let weights = series(n, |k| if k == 0.0 { 0.0 } else { weight(k) });
    let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    weights.iter().map(|weight| weight / total).collect()
}

/// `constant` + `factor` p.
pub fn affine(constant: f64, factor: f64, p: &[f64]) -> Vec<f64> {
    std::iter::once(constant).chain(p[1..].iter().map(|mass| factor * mass)).collect()
}

/// Claim sizes, from narrow to as wide as n: smooth, on lattices, ragged, or heaped on round numbers.
fn claims(rng: &mut Rng, n: usize) -> Vec<f64> {
    let scale = (n as f64).powf(between(rng, 0.2, 1.0)) / 4.0 + 1.0;
    let shape = between(rng, 0.2, 1.2);
    let smooth = match rng.u8(0..6) {
        0 => masses(n, |k| (-((k / scale).ln() / shape).powi(2) / 2.0).exp() / k),
        1 => masses(n, |k| (k / scale).powf(4.0 * shape - 1.0) * (-k / scale).exp()),
        2 => masses(n, |k| (scale + k).powf(-1.0 - 6.0 * shape)),
        3 => masses(n, |k| (-((k - 2.0 * scale) / (shape * scale / 4.0 + 1.0)).powi(2)).exp()),
        4 => masses(n, |k| f64::from((scale * shape..=2.0 * scale).contains(&k))),
        _ => masses(n, |k| (-k / scale).exp() + 1e-30_f64.powf(shape) * k.powi(-3)),
    };
    let (step, other, decades) = (rng.usize(2..40), rng.usize(2..90), between(rng, 0.0, 40.0));
    let kind = rng.u8(0..8);
    let mut factor = |k: usize| match kind {
        0 => f64::from(k.is_multiple_of(step)),
        1 => f64::from(k.is_multiple_of(2 * step) || k.is_multiple_of(2 * other)),
        2 => 10f64.powf(-decades * rng.f64()),
        3 if !k.is_multiple_of(step) => 10f64.powf(-decades),
        _ => 1.0,
    };
    let weights: Vec<f64> = smooth.iter().enumerate().map(|(k, mass)| mass * factor(k)).collect();
    masses(n, |k| weights[k as usize])
}

pub fn problem(rng: &mut Rng, n: usize) -> Problem {
    let (p, q) = (claims(rng, n), claims(rng, n));
    let (mean, chance) = (10f64.powf(between(rng, -1.0, 2.7)), between(rng, 0.05, 1.0));
    let atom = 10f64.powf(between(rng, -9.0, 0.0));
    let (with_atom, renewal) = (|p: &[f64]| affine(atom, 1.0, p), affine(1.0, -chance, &p));
    let (op, f, g) = match rng.u8(0..12) {
        0 | 1 => (Op::Mul, with_atom(&p), with_atom(&q)),
        2 => (Op::Div, with_atom(&q), renewal),
        3 => (Op::Inv, renewal, Vec::new()),
        4 => (Op::Log, renewal, Vec::new()),
        5 | 6 => (Op::Exp, affine(-mean, mean, &p), Vec::new()),
        7 => {
            let (odds, size) = (chance / (1.02 - chance), mean.sqrt());
            (Op::Pow((-size).into()), affine(1.0 + odds, -odds, &p), Vec::new())
        }
        8 => (Op::Compose, with_atom(&q[..n.min(mean as usize + 2).min(40)]), affine(0.0, 1.0, &p)),
        9 => (
            Op::Revert,
            [&[0.0], &affine(1.0, -chance / n as f64, &p[..n.min(20)])[..]].concat(),
            vec![],
        ),
        10 => (Op::Prod(n), [with_atom(&p), with_atom(&q), with_atom(&p)].concat(), Vec::new()),
        _ => (
            Op::Pow(f64::from(rng.u8(3..14)).into()),
            affine(1.02 - chance, chance, &p),
            Vec::new(),
        ),
    };
    Problem { op, f: complex(&f), g: complex(&g), n }
}
