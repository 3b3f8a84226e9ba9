//! Vectorised scans of a series. A complex value counts as its two parts.

use std::ops::Add;

use super::scalar::{Scalar, parts, vectorized};

const LANES: usize = 16;

/// The sums are not finite if a term is not, or if they overflow.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Norms {
    /// The sum of the absolute values.
    pub l1: f64,
    squares: f64,
    /// The largest absolute value.
    pub max: f64,
}

impl Norms {
    pub(super) fn of<C: Scalar>(values: &[C]) -> Self {
        vectorized!({ Self::scan(parts(values)) })
    }

    #[inline(always)]
    pub(super) fn scan(values: &[f64]) -> Self {
        let [mut l1, mut squares, mut max] = [[0.0; LANES]; 3];
        for_lanes(values, |chunk: &[f64; LANES]| {
            for lane in 0..LANES {
                l1[lane] += chunk[lane].abs();
                squares[lane] += chunk[lane] * chunk[lane];
                max[lane] = larger(max[lane], chunk[lane].abs());
            }
        });
        Self {
            l1: reduce(l1, f64::add),
            squares: reduce(squares, f64::add),
            max: reduce(max, larger),
        }
    }

    /// The Euclidean norm.
    #[inline]
    pub(super) fn l2(self) -> f64 {
        self.squares.sqrt()
    }

    pub(super) fn times(self, factor: f64) -> Self {
        Self {
            l1: self.l1 * factor,
            squares: self.squares * factor * factor,
            max: self.max * factor,
        }
    }
}

impl Add for Norms {
    type Output = Self;

    /// The norms of two stretches together.
    #[inline]
    fn add(self, other: Self) -> Self {
        let max = larger(self.max, other.max);
        Self { l1: self.l1 + other.l1, squares: self.squares + other.squares, max }
    }
}

/// One instruction, unlike `f64::max`.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Visits the values in arrays, the last one padded with zeros.
#[inline(always)]
fn for_lanes<const N: usize>(values: &[f64], mut visit: impl FnMut(&[f64; N])) {
    let (chunks, rest) = values.as_chunks();
    chunks.iter().for_each(&mut visit);
    if !rest.is_empty() {
        visit(&std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(0.0)));
    }
}

#[inline(always)]
fn reduce<const N: usize>(lanes: [f64; N], combine: impl Fn(f64, f64) -> f64) -> f64 {
    // Hidden from the optimiser, which otherwise shapes the loop before to suit this tree.
    let mut lanes = std::hint::black_box(lanes);
    let mut width = N / 2;
    while width > 0 {
        for lane in 0..width {
            lanes[lane] = combine(lanes[lane], lanes[lane + width]);
        }
        width /= 2;
    }
    lanes[0]
}

/// The Euclidean norm of the values times `factor`.
pub(super) fn l2<C: Scalar>(values: &[C], factor: f64) -> f64 {
    vectorized!({
        let mut squares = [0.0; 2 * LANES];
        for_lanes(parts(values), |chunk: &[f64; 2 * LANES]| {
            for lane in 0..2 * LANES {
                squares[lane] += (chunk[lane] * factor) * (chunk[lane] * factor);
            }
        });
        reduce(squares, f64::add).sqrt()
    })
}

/// The largest magnitude; NaN if a part is.
pub(super) fn largest<C: Scalar>(values: &[C]) -> f64 {
    vectorized!({
        f64::from_bits(parts(values).iter().fold(0, |bits, part| part.abs().to_bits().max(bits)))
    })
}

/// The sum of |f_k - f_(k+1)| over all k >= 0, with zeros after the end.
pub(super) fn variation<C: Scalar>(f: &[C]) -> f64 {
    let values = parts(f);
    let (now, last) = values.split_at(values.len().saturating_sub(C::PARTS));
    vectorized!({
        let (mut sums, mut steps) =
            ([0.0; LANES], now.chunks_exact(LANES).zip(values[last.len()..].chunks_exact(LANES)));
        for (now, next) in &mut steps {
            for lane in 0..LANES {
                sums[lane] += (now[lane] - next[lane]).abs();
            }
        }
        let rest = (now.len() / LANES * LANES..values.len())
            .map(|i| (values[i] - values.get(i + C::PARTS).unwrap_or(&0.0)).abs());
        reduce(sums, f64::add) + rest.sum::<f64>()
    })
}

/// The first term whose magnitude is not below `threshold`, as that of a NaN is not.
#[inline]
pub(super) fn first_reaching<C: Scalar>(values: &[C], threshold: f64) -> Option<usize> {
    const RUN: usize = 256;
    let reaches = |magnitude: f64| magnitude >= threshold || magnitude.is_nan();
    let find = |run: &[C]| run.iter().position(|value| reaches(value.magnitude()));
    // The answer is often near, and otherwise often far.
    let (near, far) = values.split_at(values.len().min(8));
    find(near).or_else(|| {
        let (i, run) = far.chunks(RUN).enumerate().find(|(_, run)| reaches(largest(run)))?;
        Some(near.len() + i * RUN + find(run)?)
    })
}

#[inline]
pub(super) fn first_not_finite<C: Scalar>(values: &[C]) -> Option<usize> {
    first_reaching(values, f64::INFINITY)
}

/// Whether at most `terms` values are non-zero.
#[inline]
pub(super) fn has_at_most<C: Scalar>(values: &[C], terms: usize) -> bool {
    values.len() <= terms
        || values.iter().filter(|&&value| value != C::default()).nth(terms).is_none()
}
