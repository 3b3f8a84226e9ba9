//! Random problems for `prod`, `compose`, `revert`, `divrem` and `sqrtrem`.

use fastrand::Rng;
use powser::num_complex::Complex64;

use crate::problem::{Op, Problem};

type Series = Vec<Complex64>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Signs {
    Positive,
    Alternating,
    Random,
    Complex,
}

/// Magnitudes that add up to `mass`, in one of the shapes that users have.
fn series(rng: &mut Rng, len: usize, signs: Signs, mass: f64) -> Series {
    let (shape, width, step) = (rng.u8(..6), 1.0 + rng.f64() * len as f64 / 4.0, rng.usize(2..4));
    let mut size = |k: usize| match (shape, k as f64) {
        (0, _) => 0.1 + rng.f64(),
        (1, x) => (-x / width * 40.0).exp().max(1e-200),
        (2, x) => (x + 1.0).powf(-2.5),
        (3, x) => (-((x - width) / width * 3.0).powi(2)).exp().max(1e-200),
        (4, x) => f64::from(k.is_multiple_of(step) || k + 1 == len) / (x + 1.0),
        _ => 10_f64.powf(-12.0 * rng.f64()),
    };
    let sizes: Vec<f64> = (0..len).map(&mut size).collect();
    let scale = mass / sizes.iter().sum::<f64>();
    let mut unit = |k: usize| match signs {
        Signs::Positive => Complex64::ONE,
        Signs::Alternating => (1.0 - 2.0 * (k % 2) as f64).into(),
        Signs::Random => (1.0 - 2.0 * f64::from(rng.bool())).into(),
        Signs::Complex => Complex64::from_polar(1.0, 7.0 * rng.f64()),
    };
    sizes.iter().enumerate().map(|(k, size)| unit(k) * (size * scale)).collect()
}

/// A problem of up to `n` terms, and whether it is known that nothing cancels in it.
pub fn problem(rng: &mut Rng, n: usize) -> (Problem, bool) {
    use Signs::{Alternating, Complex, Positive, Random};
    let signs = [Positive, Positive, Alternating, Random, Complex][rng.usize(..5)];
    let (kind, mass) = (rng.u8(..5), [1.0, 1.0, 0.6, 1.3][rng.usize(..4)]);
    // A long result goes with few powers, to keep the reference quick.
    let powers = if n <= 60 { 150 } else { 9 };
    let (len, short, long) = (rng.usize(1..=n), rng.usize(1..=powers), rng.usize(1..=n));
    let mut draw = |len: usize, mass| series(rng, len, signs, mass);
    let after = |first: &[f64], rest: Series| {
        first.iter().map(Into::into).chain(rest.into_iter().map(|term| -term)).collect::<Series>()
    };
    let from_the_top = |f: Series| f.into_iter().rev().collect::<Series>();
    let (op, f, g) = match kind {
        0 => {
            let (count, len) = [(n, 2), (n / 2, 5), (7, len), (2, n)][n % 4];
            (Op::Prod(len), (0..count).flat_map(|_| draw(len, mass)).collect(), Vec::new())
        }
        1 => {
            let mut g = draw(if n.is_multiple_of(5) { 2 } else { len }, mass);
            g.splice(..0, vec![Complex64::ZERO; n % 3]);
            (Op::Compose, draw(short, 1.0), g)
        }
        2 => (Op::Revert, after(&[0.0, 1.0], draw(short, mass / 4.0)), Vec::new()),
        3 => (Op::Divrem, draw(len + long, 1.0), from_the_top(after(&[1.0], draw(len, mass)))),
        _ => (Op::Sqrtrem, from_the_top(after(&[1.0], draw(len / 2 * 2 + 2, mass))), Vec::new()),
    };
    (Problem { op, f, g, n }, signs == Positive && op != Op::Sqrtrem)
}
