//! How large a job is, judged from its lengths alone.

use crate::request::{Request, WithRemainder};

/// An input of no more terms needs no transforms.
const SHORT: usize = 32;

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
            | Request::Pow { f, .. }
            | Request::Compose { f, .. }
            | Request::Revert { f } => Self::spectra(len, 5, f.len()),
            Request::Prod { .. } => Self::spectra(len, 5, len),
        }
    }

    pub(crate) fn with_remainder<C>(request: WithRemainder<'_, C>) -> Self {
        match request {
            WithRemainder::Sqrtrem { f } => Self::spectra(f.len().div_ceil(2), 5, f.len()),
            WithRemainder::Divrem { f, g } => Self::spectra(f.len(), 3, g.len()),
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
        self.len < 1 << 22 && self.stored < 1 << 24
    }
}
