//! The schoolbook recurrences, in doubles and in an extended precision written apart from powser's.

use std::ops::{Add, Div, Mul, Sub};

use powser::num_complex::Complex64;

use crate::problem::{Op, Problem};

pub trait Number:
    Copy
    + From<Complex64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    fn rounded(self) -> Complex64;
}

impl Number for Complex64 {
    fn rounded(self) -> Complex64 {
        self
    }
}

/// Dekker's pair of doubles.
#[derive(Clone, Copy)]
struct Pair(f64, f64);

impl Pair {
    const ZERO: Self = Self(0.0, 0.0);

    fn ordered_sum(large: f64, small: f64) -> Self {
        let sum = large + small;
        Self(sum, (large - sum) + small)
    }

    fn plus(self, other: Self) -> Self {
        let (large, small) =
            if self.0.abs() >= other.0.abs() { (self, other) } else { (other, self) };
        let sum = Self::ordered_sum(large.0, small.0);
        Self::ordered_sum(sum.0, sum.1 + small.1 + large.1)
    }

    fn times(self, other: Self) -> Self {
        let product = self.0 * other.0;
        Self(product, self.0.mul_add(other.0, -product) + (self.0 * other.1 + self.1 * other.0))
    }

    fn negated(self) -> Self {
        Self(-self.0, -self.1)
    }
}

#[derive(Clone, Copy)]
pub struct Extended(Pair, Pair);

impl From<Complex64> for Extended {
    fn from(z: Complex64) -> Self {
        Self(Pair(z.re, 0.0), Pair(z.im, 0.0))
    }
}

impl Number for Extended {
    fn rounded(self) -> Complex64 {
        Complex64::new(self.0.0 + self.0.1, self.1.0 + self.1.1)
    }
}

impl Add for Extended {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let real = self.1.0 == 0.0 && other.1.0 == 0.0;
        Self(self.0.plus(other.0), if real { Pair::ZERO } else { self.1.plus(other.1) })
    }
}

impl Sub for Extended {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(Self(other.0.negated(), other.1.negated()))
    }
}

impl Mul for Extended {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self.1.0 == 0.0 && other.1.0 == 0.0 {
            return Self(self.0.times(other.0), Pair::ZERO);
        }
        let re = self.0.times(other.0).plus(self.1.times(other.1).negated());
        Self(re, self.0.times(other.1).plus(self.1.times(other.0)))
    }
}

impl Div for Extended {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let rough = |value: Self| Self::from(value.rounded().fdiv(other.rounded()));
        let first = rough(self);
        first + rough(self - first * other)
    }
}

/// The sum of `weights[j] g[k - j]` over j >= 1, for the next k.
fn past<T: Number>(weights: &[T], g: &[T]) -> T {
    let pairs = weights.iter().skip(1).zip(g.iter().rev());
    pairs.fold(real(0.0), |sum, (&weight, &term)| sum + weight * term)
}

fn real<T: Number>(value: f64) -> T {
    Complex64::from(value).into()
}

fn recur<T: Number>(n: usize, next: impl Fn(usize, &[T]) -> T) -> Vec<T> {
    (0..n).fold(Vec::new(), |mut g, k| {
        g.push(next(k, &g));
        g
    })
}

fn at<T: Number>(f: &[T], k: usize) -> T {
    f.get(k).copied().unwrap_or(real(0.0))
}

fn product<T: Number>(f: &[T], g: &[T], n: usize) -> Vec<T> {
    let g: Vec<T> = (0..n).map(|k| at(g, k)).collect();
    (0..n).map(|k| f[0] * g[k] + past(f, &g[..k])).collect()
}

fn quotient<T: Number>(a: &[T], f: &[T], n: usize) -> Vec<T> {
    recur(n, |k, q| (at(a, k) - past(f, q)) / f[0])
}

pub fn solve<T: Number>(problem: &Problem) -> Vec<Complex64> {
    let lift = |f: &[Complex64]| f.iter().map(|&z| T::from(z)).collect::<Vec<T>>();
    let (n, f, g, constant) = (problem.n, lift(&problem.f), lift(&problem.g), problem.f[0]);
    let derivative: Vec<T> =
        f.iter().zip(0..).map(|(&term, k)| term * real(f64::from(k))).collect();
    // The divisions by f_0 come first, so that a result near the limits stays in range.
    let over_constant =
        |f_or_derivative: &[T]| f_or_derivative.iter().map(|&term| term / f[0]).collect::<Vec<T>>();
    let power = |e: Complex64, first: Complex64| {
        let (f, derivative, e) =
            (over_constant(&f), over_constant(&derivative), T::from(e) + real(1.0));
        recur(n, |k, g| {
            if k == 0 {
                first.into()
            } else {
                e * past(&derivative, g) / real(k as f64) - past(&f, g)
            }
        })
    };
    let result = match problem.op {
        Op::Mul => product(&f, &g, n),
        Op::Div => quotient(&over(&f, g[0]), &over(&g, g[0]), n),
        Op::Inv => quotient(&[real::<T>(1.0) / f[0]], &over_constant(&f), n),
        Op::Sqrt => {
            let f = over_constant(&f);
            let root: Vec<T> =
                recur(
                    n,
                    |k, g| if k == 0 { real(1.0) } else { (at(&f, k) - past(g, g)) * real(0.5) },
                );
            root.into_iter().map(|term| term * constant.sqrt().into()).collect()
        }
        Op::Rsqrt => power((-0.5).into(), constant.sqrt().finv()),
        Op::Log => {
            let q = quotient(&over_constant(&derivative), &over_constant(&f), n);
            q.iter()
                .zip(0..)
                .map(
                    |(&q, k)| {
                        if k == 0 { logarithm(constant).into() } else { q / real(f64::from(k)) }
                    },
                )
                .collect()
        }
        Op::Exp => recur(n, |k, g| {
            if k == 0 { constant.exp().into() } else { past(&derivative, g) / real(k as f64) }
        }),
        Op::Pow(e) if e.im == 0.0 && e.re >= 1.0 && e.re.fract() == 0.0 => {
            (0..e.re as usize).fold(vec![real(1.0)], |power, _| product(&f, &power, n))
        }
        Op::Pow(e) if e.im == 0.0 => {
            power(e, Complex64::from_polar(constant.norm().powf(e.re), constant.arg() * e.re))
        }
        Op::Pow(e) => power(e, constant.powc(e)),
        other => panic!("{other:?} has no recurrence"),
    };
    result.into_iter().map(T::rounded).collect()
}

/// Near the unit circle, the modulus has too few digits for its logarithm.
fn logarithm(z: Complex64) -> Complex64 {
    let excess = (Extended::from(z) * z.conj().into() - real(1.0)).rounded().re;
    if excess.abs() < 0.5 { Complex64::new(excess.ln_1p() / 2.0, z.arg()) } else { z.ln() }
}

fn over<T: Number>(f: &[T], divisor: T) -> Vec<T> {
    f.iter().map(|&term| term / divisor).collect()
}

/// The largest |got_k - exact_k| / max(|exact_0|, ..., |exact_k|, 1e-290); infinite after a NaN.
pub fn prefix_error(got: &[Complex64], exact: &[Complex64]) -> f64 {
    assert_eq!(got.len(), exact.len());
    let mut scale = 1e-290_f64;
    got.iter().zip(exact).fold(0.0, |worst, (got, exact)| {
        scale = scale.max(exact.norm());
        let error = (got - exact).norm() / scale;
        if error.is_nan() { f64::INFINITY } else { error.max(worst) }
    })
}

/// The magnitudes in each term's schoolbook formula, given the `exact` terms.
pub fn magnitudes(problem: &Problem, exact: &[Complex64]) -> Vec<f64> {
    let sizes =
        |f: &[Complex64]| f.iter().map(|term| Complex64::from(term.norm())).collect::<Vec<_>>();
    let (n, f, g, y) = (problem.n, sizes(&problem.f), sizes(&problem.g), sizes(exact));
    let by_index = |f: &[Complex64]| {
        f.iter().zip(0..).map(|(term, k)| term * f64::from(k)).collect::<Vec<_>>()
    };
    let (derivative, index) = (by_index(&f), |k: usize| k.max(1) as f64);
    let terms =
        |formula: &dyn Fn(usize) -> Complex64| (0..n).map(|k| formula(k).re.max(y[k].re)).collect();
    let power = |e: Complex64| {
        terms(&|k| {
            ((e + 1.0).norm() * past(&derivative, &y[..k]) / index(k) + past(&f, &y[..k])) / f[0].re
        })
    };
    match problem.op {
        Op::Mul => product(&f, &g, n).iter().map(|term| term.re).collect(),
        Op::Div => terms(&|k| (at(&f, k) + past(&g, &y[..k])) / g[0].re),
        Op::Inv => terms(&|k| past(&f, &y[..k]) / f[0].re),
        Op::Sqrt => terms(&|k| (at(&f, k) + past(&y[..k], &y[..k])) / (2.0 * y[0].re)),
        Op::Log => {
            let q = by_index(&y);
            terms(&|k| (at(&derivative, k) + past(&f, &q[..k])) / f[0].re / index(k))
        }
        Op::Exp => terms(&|k| past(&derivative, &y[..k]) / index(k)),
        Op::Rsqrt => power((-0.5).into()),
        Op::Pow(e) if e == (-1.0).into() || e == 2.0.into() => {
            let op = if e.re < 0.0 { Op::Inv } else { Op::Mul };
            magnitudes(&Problem { op, g: problem.f.clone(), ..problem.clone() }, exact)
        }
        Op::Pow(e) => power(e),
        other => panic!("{other:?} has no recurrence"),
    }
}

/// The largest |got_k - exact_k| / max(magnitudes_k, 1e-290); infinite after a NaN.
pub fn termwise_error(got: &[Complex64], exact: &[Complex64], magnitudes: &[f64]) -> f64 {
    assert_eq!((got.len(), magnitudes.len()), (exact.len(), exact.len()));
    let errors = got.iter().zip(exact).zip(magnitudes);
    let errors = errors.map(|((got, exact), scale)| (got - exact).norm() / scale.max(1e-290));
    errors.fold(0.0, |worst, error| if error.is_nan() { f64::INFINITY } else { error.max(worst) })
}
