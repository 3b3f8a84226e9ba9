//! Pointwise work, described as steps on an accumulator so that a back end can fuse and tile it.

use crate::Ring;

/// One step of [`Transform::combine`](crate::Transform::combine).
///
/// At each point an accumulator starts at zero and the steps act on it in order. The numbers are
/// slots of a [`Spectra`]. A product is `[AddProduct(0, 1), Store(2)]`; a step sees what earlier
/// steps stored.
///
/// This enum is exhaustive on purpose: back ends match on it, and each must run every step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Sets the accumulator to zero.
    Clear,
    /// Adds a spectrum.
    Add(usize),
    /// Adds the product of two spectra.
    AddProduct(usize, usize),
    /// Multiplies by -1.
    Negate,
    /// Multiplies by 2.
    Double,
    /// Multiplies by X = x^(N/2). Only for even N.
    Shift,
    /// Writes the accumulator to a slot, and keeps it.
    Store(usize),
}

/// Spectra of one plan, end to end in numbered slots.
#[derive(Debug)]
pub struct Spectra<'a, P> {
    points: &'a mut [P],
    spectrum_len: usize,
}

impl<'a, P> Spectra<'a, P> {
    /// Divides `points` into slots of [`spectrum_len`](crate::Transform::spectrum_len) points.
    #[inline]
    pub fn new(points: &'a mut [P], spectrum_len: usize) -> Self {
        Self { points, spectrum_len }
    }

    /// The points in one slot.
    #[inline]
    pub fn spectrum_len(&self) -> usize {
        self.spectrum_len
    }

    /// The spectrum in a slot. Panics if there is no such slot.
    #[inline]
    pub fn slot(&self, slot: usize) -> &[P] {
        &self.points[slot * self.spectrum_len..][..self.spectrum_len]
    }

    /// The spectrum in a slot, to write. Panics if there is no such slot.
    #[inline]
    pub fn slot_mut(&mut self, slot: usize) -> &mut [P] {
        &mut self.points[slot * self.spectrum_len..][..self.spectrum_len]
    }

    /// All the slots, end to end.
    #[inline]
    pub fn points_mut(&mut self) -> &mut [P] {
        self.points
    }
}

/// [`Transform::combine`](crate::Transform::combine) for spectra that hold one value a point, in
/// any order. `x_at(j)` is the value of X = x^(N/2) at point j.
pub fn combine_pointwise<R: Ring>(
    ring: &R,
    spectra: &mut Spectra<'_, R::Elem>,
    steps: &[Step],
    x_at: impl Fn(usize) -> R::Elem,
) {
    const TILE: usize = 128;
    let len = spectra.spectrum_len();
    for first in (0..len).step_by(TILE) {
        let tile = first..len.min(first + TILE);
        let sums = &mut [ring.zero(); TILE][..tile.len()];
        for &step in steps {
            match step {
                Step::Clear => sums.fill(ring.zero()),
                Step::Add(slot) => {
                    for (sum, &a) in sums.iter_mut().zip(&spectra.slot(slot)[first..]) {
                        *sum = ring.add(*sum, a);
                    }
                }
                Step::AddProduct(left, right) => {
                    let pairs =
                        spectra.slot(left)[first..].iter().zip(&spectra.slot(right)[first..]);
                    for (sum, (&a, &b)) in sums.iter_mut().zip(pairs) {
                        *sum = ring.add(*sum, ring.mul(a, b));
                    }
                }
                Step::Negate => sums.iter_mut().for_each(|sum| *sum = ring.neg(*sum)),
                Step::Double => sums.iter_mut().for_each(|sum| *sum = ring.add(*sum, *sum)),
                Step::Shift => {
                    for (sum, index) in sums.iter_mut().zip(tile.clone()) {
                        *sum = ring.mul(*sum, x_at(index));
                    }
                }
                Step::Store(slot) => spectra.slot_mut(slot)[tile.clone()].copy_from_slice(sums),
            }
        }
    }
}
