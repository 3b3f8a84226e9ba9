//! Vectorised scans of a series. A complex value counts as its two parts.

use std::ops::Add;

use pulp::{Simd, WithSimd};

use super::scalar::{Scalar, parts};
use super::simd::{dispatch, load, vectorized};

/// The terms that one vectorised pass takes, where a scan needs two.
const RUN: usize = 256;

/// A shorter scan is over before another thread could help.
const SHARED_BYTES: usize = 1 << 18;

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
    #[inline]
    pub(super) fn of<C: Scalar>(values: &[C]) -> Self {
        dispatch(Scan(parts(values)))
    }

    /// Scans a long series in halves, on the pool's threads if `parallel`, with the same result.
    #[inline]
    pub(super) fn shared<C: Scalar>(values: &[C], parallel: bool) -> Self {
        if size_of_val(values) < SHARED_BYTES {
            Self::of(values)
        } else {
            Self::of_halves(values, parallel)
        }
    }

    fn of_halves<C: Scalar>(values: &[C], parallel: bool) -> Self {
        let (low, high) = values.split_at(values.len() / 2);
        let [low, high] = [low, high].map(|half| move || Self::shared(half, parallel));
        let (low, high) = if parallel { rayon::join(low, high) } else { (low(), high()) };
        low + high
    }

    #[inline(always)]
    pub(super) fn single(value: f64) -> Self {
        Self { l1: value.abs(), squares: value * value, max: value.abs() }
    }

    /// The Euclidean norm.
    #[inline]
    pub(super) fn l2(self) -> f64 {
        // Where the squares underflow, an upper bound stands in.
        if self.max < 1e-140 && !self.squares.is_nan() {
            self.l1.sqrt() * self.max.sqrt()
        } else {
            self.squares.sqrt()
        }
    }

    /// For `len` complex terms, Cauchy and Schwarz often bound the moduli better than the parts do.
    pub(super) fn of_moduli(self, len: usize) -> Self {
        Self { l1: self.l1.min((len as f64).sqrt() * self.l2()), ..self }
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

struct Scan<'a>(&'a [f64]);

impl WithSimd for Scan<'_> {
    type Output = Norms;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Norms {
        let [mut l1, mut squares, mut max] = [[simd.splat_f64s(0.0); 2]; 3];
        let mut chunks = self.0.chunks_exact(2 * S::F64_LANES);
        for chunk in &mut chunks {
            for i in 0..2 {
                let size = simd.abs_f64s(load::<S>(&chunk[i * S::F64_LANES..]));
                l1[i] = simd.add_f64s(l1[i], size);
                squares[i] = simd.mul_add_e_f64s(size, size, squares[i]);
                max[i] = simd.max_f64s(max[i], size);
            }
        }
        let whole = Norms {
            l1: simd.reduce_sum_f64s(simd.add_f64s(l1[0], l1[1])),
            squares: simd.reduce_sum_f64s(simd.add_f64s(squares[0], squares[1])),
            max: simd.reduce_max_f64s(simd.max_f64s(max[0], max[1])),
        };
        chunks.remainder().iter().copied().map(Norms::single).fold(whole, Norms::add)
    }
}

/// The sum of the squares of the values times a factor.
struct Squares<'a>(&'a [f64], f64);

impl WithSimd for Squares<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let (mut sums, factor) = ([simd.splat_f64s(0.0); 4], simd.splat_f64s(self.1));
        let mut chunks = self.0.chunks_exact(4 * S::F64_LANES);
        for chunk in &mut chunks {
            for (i, sum) in sums.iter_mut().enumerate() {
                let value = simd.mul_f64s(factor, load::<S>(&chunk[i * S::F64_LANES..]));
                *sum = simd.mul_add_e_f64s(value, value, *sum);
            }
        }
        let sum = simd.add_f64s(simd.add_f64s(sums[0], sums[1]), simd.add_f64s(sums[2], sums[3]));
        chunks
            .remainder()
            .iter()
            .fold(simd.reduce_sum_f64s(sum), |sum, value| sum + (value * self.1).powi(2))
    }
}

/// The Euclidean norm of the values times `factor`.
#[inline]
pub(super) fn l2<C: Scalar>(values: &[C], factor: f64) -> f64 {
    dispatch(Squares(parts(values), factor)).sqrt()
}

/// The largest magnitude; NaN if a part is.
pub(super) fn largest<C: Scalar>(values: &[C]) -> f64 {
    vectorized!({
        f64::from_bits(parts(values).iter().fold(0, |bits, part| part.abs().to_bits().max(bits)))
    })
}

/// The sum of the moduli.
pub(super) fn modulus_sum<C: Scalar>(f: &[C]) -> f64 {
    if !C::IS_COMPLEX {
        return Norms::of(f).l1;
    }
    let mut moduli = [0.0; RUN];
    let sums = f.chunks(RUN).map(|run| {
        let pairs = moduli.iter_mut().zip(run);
        vectorized!({ pairs.for_each(|(modulus, z)| *modulus = z.to_complex().norm_sqr().sqrt()) });
        Norms::of(&moduli[..run.len()]).l1
    });
    sums.sum()
}

/// The sum of |f_k - f_(k+1)| over all k >= 0, with zeros after the end.
pub(super) fn variation<C: Scalar>(f: &[C]) -> f64 {
    let mut steps = [C::default(); RUN];
    let runs = f.chunks(RUN).zip(f.get(1..).unwrap_or_default().chunks(RUN));
    let inner = runs.map(|(now, next)| {
        let pairs = steps.iter_mut().zip(now.iter().zip(next));
        vectorized!({ pairs.for_each(|(step, (&a, &b))| *step = a - b) });
        Norms::of(&steps[..next.len()]).l1
    });
    inner.sum::<f64>() + Norms::of(&f[f.len().saturating_sub(1)..]).l1
}

/// The first term whose magnitude is not below `threshold`, as that of a NaN is not.
#[inline]
pub(super) fn first_reaching<C: Scalar>(values: &[C], threshold: f64) -> Option<usize> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scan_in_halves_counts_each_term_once() {
        let n = 100_003_u32;
        let values: Vec<f64> = (1..=n).map(|k| -f64::from(k)).collect();
        let n = f64::from(n);
        for parallel in [false, true] {
            let Norms { l1, squares, max } = Norms::shared(&values, parallel);
            assert_eq!([l1, squares, max], [n * (n + 1.0) / 2.0, l1 * (2.0 * n + 1.0) / 3.0, n]);
        }
    }
}
