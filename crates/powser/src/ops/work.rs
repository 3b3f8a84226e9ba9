//! How large a job is, judged from its lengths alone.

use transform::{Point, Shape, Transform};

/// An input of no more terms needs no transforms.
pub(super) const SHORT: usize = 32;

/// From this length on, a job may not fit in memory.
pub(super) const LARGE: usize = 1 << 22;

/// What an operation works on and holds, beside its result.
#[derive(Clone, Copy)]
pub(crate) struct Work {
    /// The length of the series that it works on, which decides on threads.
    pub len: usize,
    /// The total length of the spectra that it holds at once.
    pub transformed: usize,
    /// The coefficients that it holds at once.
    pub stored: usize,
}

impl Work {
    /// Spectra for `multiple` times `len`, unless the input has few `terms`.
    #[inline]
    pub(super) fn spectra(len: usize, multiple: usize, terms: usize) -> Self {
        let transformed = if terms <= SHORT { 0 } else { len.saturating_mul(multiple) };
        Self { len, transformed, stored: 0 }
    }

    /// Whether it is not worth asking the system for its free memory.
    #[inline]
    pub(crate) fn is_small(self) -> bool {
        self.len < LARGE && self.transformed < 5 * LARGE
    }
}

/// The bytes in spectra of this total length; it saturates.
pub(crate) fn spectra_bytes<T: Transform>(transform: &T, len: usize) -> usize {
    const SAMPLE: usize = 1 << 20;
    let sample_bytes = transform.spectrum_len(Shape::new(SAMPLE)) * size_of::<Point<T>>();
    (sample_bytes as u128 * len as u128 / SAMPLE as u128).try_into().unwrap_or(usize::MAX)
}
