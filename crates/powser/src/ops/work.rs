//! How large a job is, judged from its lengths alone.

use transform::{Point, Shape, Transform};

use crate::ops::{Request, WithRemainder};

/// An input of no more terms needs no transforms.
const SHORT: usize = 32;

/// From this length on, a job may not fit in memory.
const LARGE: usize = 1 << 22;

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
    /// For `len` terms of the result.
    #[inline]
    pub(crate) fn of<C>(request: Request<'_, C>, len: usize) -> Self {
        match request {
            Request::Mul { f, g, .. } => {
                let terms = f.len().min(g.len());
                let spectra = Self::spectra(len.min(terms.saturating_mul(16)), 2, terms);
                Self { len, ..spectra }
            }
            Request::Sqrt { f } => Self::spectra(len, 3, f.len()),
            Request::Div { g: f, .. }
            | Request::Inv { f }
            | Request::Rsqrt { f }
            | Request::Log { f }
            | Request::Exp { f }
            | Request::Pow { f, .. } => Self::spectra(len, 5, f.len()),
            Request::Prod { factors } => {
                // No factor is read unless the result is long.
                let len = if len < LARGE { len } else { len.min(request.default_len()) };
                Self { stored: 2 * len + factors.len(), ..Self::spectra(len, 2, len) }
            }
            Request::Compose { f, g } => {
                let degree = f.len().saturating_sub(1).saturating_mul(g.len().saturating_sub(1));
                let len = len.min(degree.saturating_add(1));
                // Each level keeps two spectra of 2n, unless f is short or little is cut off.
                let levels = match f.len().min(len) {
                    terms if terms <= 2 * SHORT || degree / 2 <= len => 1,
                    terms => terms.ilog2() as usize + 2,
                };
                Self { stored: len.saturating_mul(4), ..Self::spectra(len, 4 * levels, len) }
            }
            Request::Revert { f } if f.len() <= 2 => Self::spectra(len, 0, 0),
            Request::Revert { .. } => {
                Self { stored: len.saturating_mul(7), ..Self::spectra(len, 8, len) }
            }
        }
    }

    pub(crate) fn with_remainder<C>(request: WithRemainder<'_, C>) -> Self {
        match request {
            WithRemainder::Sqrtrem { f } => Self::spectra(f.len().div_ceil(2), 5, f.len()),
            WithRemainder::Divrem { f, g } => {
                let terms = f.len().saturating_sub(g.len()) + 1;
                let work = Self::spectra(terms.max(g.len()), 5, terms.min(g.len()));
                Self { stored: f.len() + g.len(), ..work }
            }
        }
    }

    /// Spectra for `multiple` times `len`, unless the input has few `terms`.
    #[inline]
    fn spectra(len: usize, multiple: usize, terms: usize) -> Self {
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
