//! Vectorised scans of a series. A complex value counts as its two parts.

use std::ops::Add;

use pulp::{Simd, WithSimd};

use super::scalar::{Scalar, parts};
use super::simd::{dispatch, vectorized};
use crate::error::Error;

/// The terms that one vectorised pass takes, where a scan needs two. They stay in the L1 cache.
pub(crate) const RUN: usize = 256;

/// A shorter scan is over before another thread could help.
const SHARED_BYTES: usize = 1 << 18;

/// A transform spreads a spike's noise over all its outputs, where the worst stands this far above
/// the rounding of one term.
pub(crate) const SPREAD_NOISE: f64 = 4.0;

/// The sums are not finite if a term is not, or if they overflow.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Norms {
    /// The sum of the absolute values.
    pub l1: f64,
    squares: f64,
    /// The largest absolute value.
    pub max: f64,
    /// Whether some value has its sign bit set, as -0.0 has too.
    pub has_minus: bool,
}

impl Norms {
    #[inline]
    pub(crate) fn of<C: Scalar>(values: &[C]) -> Self {
        dispatch(Scan(parts(values)))
    }

    /// Scans a long series in halves, on the pool's threads if `parallel`, with the same result.
    #[inline]
    pub(crate) fn shared<C: Scalar>(values: &[C], parallel: bool) -> Self {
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
    pub(crate) fn single(value: f64) -> Self {
        let (size, has_minus) = (value.abs(), value.is_sign_negative());
        Self { l1: size, squares: size * size, max: size, has_minus }
    }

    /// Those of `len` terms of this size.
    #[inline]
    pub(crate) fn flat(size: f64, len: usize) -> Self {
        Self { l1: size * len as f64, squares: size * size * len as f64, ..Self::single(size) }
    }

    /// The Euclidean norm.
    #[inline]
    pub(crate) fn l2(self) -> f64 {
        // Where the squares underflow, an upper bound stands in.
        if self.max < 1e-140 && !self.squares.is_nan() {
            self.l1.sqrt() * self.max.sqrt()
        } else {
            self.squares.sqrt()
        }
    }

    /// What the rounding errors of a product are in proportion to: a bound on its terms.
    #[inline]
    pub(crate) fn of_product(self, other: Self) -> f64 {
        let (spread, concentrated) = (self.l2() * other.l2(), self.l1 * other.max);
        let concentrated = SPREAD_NOISE * concentrated.min(self.max * other.l1);
        // In this order, a NaN comes through.
        if concentrated < spread { concentrated } else { spread }
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self {
            l1: self.l1 * factor,
            squares: self.squares * factor * factor,
            max: self.max * factor,
            ..self
        }
    }
}

impl Add for Norms {
    type Output = Self;

    /// The norms of two stretches together.
    #[inline]
    fn add(self, other: Self) -> Self {
        let (max, has_minus) = (larger(self.max, other.max), self.has_minus | other.has_minus);
        Self { l1: self.l1 + other.l1, squares: self.squares + other.squares, max, has_minus }
    }
}

/// One instruction, unlike `f64::max`.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

struct Scan<'a>(&'a [f64]);

impl WithSimd for Scan<'_> {
    type Output = Norms;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Norms {
        // Four sets of sums hide the latency of an addition.
        let [mut l1, mut squares, mut max] = [[simd.splat_f64s(0.0); 4]; 3];
        let mut bits = simd.splat_f64s(0.0);
        let (vectors, rest) = S::as_simd_f64s(self.0);
        let (fours, others) = vectors.as_chunks::<4>();
        macro_rules! take {
            ($i:expr, $vector:expr) => {
                let size = simd.abs_f64s($vector);
                l1[$i] = simd.add_f64s(l1[$i], size);
                squares[$i] = simd.mul_add_e_f64s(size, size, squares[$i]);
                max[$i] = simd.max_f64s(max[$i], size);
                bits = simd.or_f64s(bits, $vector);
            };
        }
        for four in fours {
            for i in 0..4 {
                take!(i, four[i]);
            }
        }
        for &vector in others {
            take!(0, vector);
        }
        macro_rules! joined {
            ($join:ident, $sets:ident) => {
                simd.$join(simd.$join($sets[0], $sets[1]), simd.$join($sets[2], $sets[3]))
            };
        }
        let signs: &[u64] = bytemuck::cast_slice(std::slice::from_ref(&bits));
        let whole = Norms {
            l1: simd.reduce_sum_f64s(joined!(add_f64s, l1)),
            squares: simd.reduce_sum_f64s(joined!(add_f64s, squares)),
            max: simd.reduce_max_f64s(joined!(max_f64s, max)),
            has_minus: signs.iter().fold(0, |all, lane| all | lane) >> 63 == 1,
        };
        rest.iter().copied().map(Norms::single).fold(whole, Norms::add)
    }
}

/// The largest magnitude; NaN if a part is.
pub(crate) fn largest<C: Scalar>(values: &[C]) -> f64 {
    vectorized!({
        f64::from_bits(parts(values).iter().fold(0, |bits, part| part.abs().to_bits().max(bits)))
    })
}

/// The smallest magnitude, or infinity if there is none. It overlooks a NaN.
pub(crate) fn smallest<C: Scalar>(values: &[C]) -> f64 {
    let smaller = |least: f64, size: f64| if size < least { size } else { least };
    vectorized!({
        let (mut least, (runs, rest)) = ([f64::INFINITY; 16], values.as_chunks::<16>());
        for run in runs {
            for i in 0..16 {
                least[i] = smaller(least[i], run[i].magnitude());
            }
        }
        for half in [8, 4, 2, 1] {
            for i in 0..half {
                least[i] = smaller(least[i], least[i + half]);
            }
        }
        rest.iter().map(|value| value.magnitude()).fold(least[0], smaller)
    })
}

/// The first term whose magnitude is not below `threshold`, as that of a NaN is not.
#[inline]
pub(crate) fn first_reaching<C: Scalar>(values: &[C], threshold: f64) -> Option<usize> {
    let reaches = |magnitude: f64| magnitude >= threshold || magnitude.is_nan();
    let find = |run: &[C]| run.iter().position(|value| reaches(value.magnitude()));
    // The answer is often near, and otherwise often far.
    let (near, far) = values.split_at(values.len().min(8));
    find(near).or_else(|| {
        let (i, run) = far.chunks(RUN).enumerate().find(|(_, run)| reaches(largest(run)))?;
        Some(near.len() + i * RUN + find(run)?)
    })
}

/// The last term whose magnitude is not below `threshold`.
pub(crate) fn last_reaching<C: Scalar>(values: &[C], threshold: f64) -> Option<usize> {
    let (i, run) = values.chunks(RUN).enumerate().rfind(|(_, run)| largest(run) >= threshold)?;
    Some(i * RUN + run.iter().rposition(|value| value.magnitude() >= threshold)?)
}

#[inline]
pub(crate) fn first_not_finite<C: Scalar>(values: &[C]) -> Option<usize> {
    first_reaching(values, f64::INFINITY)
}

/// Names the first term of any input that is NaN or infinite.
pub(crate) fn require_finite<'a, C: Scalar>(
    inputs: impl IntoIterator<Item = &'a [C]>,
) -> Result<(), Error> {
    for (operand, input) in inputs.into_iter().enumerate() {
        if let Some(index) = first_not_finite(input) {
            return Err(Error::NotFinite { operand, index });
        }
    }
    Ok(())
}

/// Whether at most `terms` values are non-zero.
#[inline]
pub(crate) fn has_at_most<C: Scalar>(values: &[C], terms: usize) -> bool {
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
            let Norms { l1, squares, max, has_minus } = Norms::shared(&values, parallel);
            assert!(has_minus);
            assert_eq!([l1, squares, max], [n * (n + 1.0) / 2.0, l1 * (2.0 * n + 1.0) / 3.0, n]);
        }
    }
}
