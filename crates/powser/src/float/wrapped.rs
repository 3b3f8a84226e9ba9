//! A high power modulo x^N - 1 or x^N + 1, by a power at each frequency, with a bound on its noise.

use bytemuck::{cast_slice, cast_slice_mut};
use transform::memory::Buffer;
use transform::{Point, Shape, Spectra, Step, Transform, Wrap};

use super::number::ROUNDING;
use crate::runtime::limits::check_memory;
use crate::{Error, zeros};

/// The slots of the base and of its power so far, and one for what is left over.
const BASE: usize = 0;
const POWER: usize = 1;
const REST: usize = 2;

/// A transform of one length, on real numbers, with its buffers.
pub(super) struct WrappedPower<T: Transform> {
    plan: T::Plan,
    spectrum_len: usize,
    /// Three spectra, and the scratch.
    points: Buffer<Point<T>>,
    /// The base before [`raise`](Self::raise), and its power after.
    pub terms: Vec<f64>,
}

/// The error in a term, over the mean of |spectrum|^(exponent - 1), which is about the peak.
///
/// A transform of a series whose magnitudes add up to 1 errs by two roundings for each bit of its
/// length, and a complex product by less than four. The power multiplies both by its exponent, and
/// the inverse errs once more.
pub(super) fn noise(exponent: u64, len: usize) -> f64 {
    (exponent as f64 + 1.0) * f64::from(2 * len.ilog2() + 4) * ROUNDING
}

impl<T: Transform> WrappedPower<T> {
    pub(super) fn new(fft: &T, len: usize) -> Result<Self, Error> {
        let (shape, bytes) = (Shape::new(len), size_of::<Point<T>>());
        let spectrum_len = fft.spectrum_len(shape);
        check_memory(spectrum_len.saturating_mul(5 * bytes))?;
        let plan = fft.plan(shape)?;
        let points = Buffer::zeros(3 * spectrum_len + fft.scratch_len(&plan))?;
        Ok(Self { plan, spectrum_len, points, terms: zeros(len)? })
    }

    /// Replaces the first `count` terms, which add up to 1, by their whole power, and gives the noise
    /// in it. The exponent is at least 5.
    pub(super) fn raise(&mut self, fft: &T, count: usize, exponent: u64) -> f64 {
        let Self { plan, spectrum_len, points, terms } = self;
        let (spectra, scratch) = points.split_at_mut(3 * *spectrum_len);
        let spectra = &mut Spectra::new(spectra, *spectrum_len);
        fft.forward(plan, cast_slice(&terms[..count]), spectra.slot_mut(BASE), scratch);
        fft.combine(plan, spectra, &steps(exponent));
        // By Parseval's identity, the squares of the half power add up to the mean in `noise`.
        fft.inverse(plan, spectra.slot_mut(POWER), 0, cast_slice_mut(terms), scratch);
        let mean: f64 = terms.iter().map(|term| term * term).sum();
        fft.inverse(plan, spectra.slot_mut(REST), 0, cast_slice_mut(terms), scratch);
        noise(exponent, terms.len()) * mean
    }

    /// The terms of the power from index `first` on, each with all that wraps onto it.
    pub(super) fn from(&self, fft: &T, first: usize) -> impl Iterator<Item = f64> {
        let (len, turn) = (self.terms.len(), if fft.wrap() == Wrap::Cyclic { 1.0 } else { -1.0 });
        let sign = if (first / len).is_multiple_of(2) { 1.0 } else { turn };
        let (early, late) = self.terms.split_at(first % len);
        late.iter().map(move |term| sign * term).chain(early.iter().map(move |t| sign * turn * t))
    }
}

/// Leaves the power h = (exponent - 1) / 2, rounded down, in `POWER`, and the whole one in `REST`.
fn steps(exponent: u64) -> Vec<Step> {
    let product = |a, b, to| [Step::AddProduct(a, b), Step::Store(to), Step::Clear];
    let half = (exponent - 1) / 2;
    let mut steps = vec![Step::Add(BASE), Step::Store(POWER), Step::Clear];
    for bit in (0..half.ilog2()).rev() {
        steps.extend(product(POWER, POWER, POWER));
        if half >> bit & 1 == 1 {
            steps.extend(product(POWER, BASE, POWER));
        }
    }
    steps.extend(product(POWER, POWER, REST));
    (2 * half..exponent).for_each(|_| steps.extend(product(REST, BASE, REST)));
    steps
}
