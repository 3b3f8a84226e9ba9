//! What the check needs to know of a coefficient.

use num_complex::Complex64;

use crate::Ring;

/// A coefficient that the check can draw and compare: `f64`, `Complex64`, or `u64` for residues.
pub trait Sample: Copy {
    /// The relative spacing of values, or 0 if arithmetic is exact.
    const EPSILON: f64;

    /// The element that 64 random bits select.
    fn draw(ring: &impl Ring<Elem = Self>, bits: u64) -> Self;

    /// The elements most likely to overflow a delayed reduction.
    fn extremes(_ring: &impl Ring<Elem = Self>) -> Vec<Self> {
        Vec::new()
    }

    /// The square of the distance to `other`: zero only if they are equal.
    fn squared_distance(self, other: Self) -> f64;
}

/// A multiple of 1/256 in [-1, 1): so few bits that the schoolbook's products are exact.
fn dyadic(bits: u64) -> f64 {
    (bits % 512) as f64 / 256.0 - 1.0
}

impl Sample for f64 {
    const EPSILON: f64 = f64::EPSILON;

    fn draw(_: &impl Ring<Elem = Self>, bits: u64) -> Self {
        dyadic(bits)
    }

    fn squared_distance(self, other: Self) -> f64 {
        (self - other).powi(2)
    }
}

impl Sample for Complex64 {
    const EPSILON: f64 = f64::EPSILON;

    fn draw(_: &impl Ring<Elem = Self>, bits: u64) -> Self {
        Self::new(dyadic(bits), dyadic(bits >> 32))
    }

    fn squared_distance(self, other: Self) -> f64 {
        (self - other).norm_sqr()
    }
}

impl Sample for u64 {
    const EPSILON: f64 = 0.0;

    fn draw(ring: &impl Ring<Elem = Self>, bits: u64) -> Self {
        ring.integer(bits)
    }

    /// The largest residue, and the largest in balanced form.
    fn extremes(ring: &impl Ring<Elem = Self>) -> Vec<Self> {
        let largest = ring.neg(ring.one());
        vec![largest, largest.div_ceil(2)]
    }

    fn squared_distance(self, other: Self) -> f64 {
        f64::from(self != other)
    }
}

/// The Euclidean distance between two sequences, as far as both go.
pub fn distance<E: Sample>(a: &[E], b: impl IntoIterator<Item = E>) -> f64 {
    a.iter().zip(b).map(|(a, b)| a.squared_distance(b)).sum::<f64>().sqrt()
}
