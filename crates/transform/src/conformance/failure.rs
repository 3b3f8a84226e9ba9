//! What the check can find.

use std::fmt;

use crate::Transform;

/// Something that holds of every back end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// `next_len` and `next_fast_len` each give the least of a set of supported lengths.
    Lengths,
    /// `plan` accepts just the supported lengths. It may refuse more than two factors.
    Planning,
    /// `inverse` undoes `forward`.
    RoundTrip,
    /// A pointwise product is the product modulo x^N - w.
    Product,
    /// A short or empty input is padded with zeros.
    ShortInput,
    /// `inverse` writes any range of coefficients.
    PartialOutput,
    /// [`Step::Shift`](crate::Step::Shift) multiplies by x^(N/2).
    Shift,
    /// Long sums of products are right.
    SumOfProducts,
    /// Any sequence of [`Step`](crate::Step)s is right, and changes only the slots that it stores.
    Steps,
    /// Products of three and four factors are right.
    ManyFactors,
    /// Operands of all P - 1 or all P/2 overflow nothing.
    ExtremeResidues,
    /// `convolve` does what its three parts do, and leaves other slots intact.
    Convolve,
    /// `relay` does what its two legs do, and leaves other slots intact.
    Relay,
    /// What spectra, scratch and output held before does not matter.
    DirtyBuffers,
    /// The alignment of spectra and scratch does not matter.
    MisalignedBuffers,
    /// A parallel plan, run in the current rayon pool, gives the same bits as a serial one.
    Parallel,
    /// A result that is nearly right is within a small multiple of rounding.
    Accuracy,
}

/// The first property that a back end was found to lack.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the {backend} back end fails the {property:?} check at length {len}: {detail}")]
#[non_exhaustive]
pub struct Failure {
    /// The back end's name.
    pub backend: &'static str,
    /// What does not hold.
    pub property: Property,
    /// The length at which it does not.
    pub len: usize,
    /// What was seen, for a person to read.
    pub detail: String,
}

impl Failure {
    pub(super) fn new<T: Transform + ?Sized>(
        backend: &T,
        property: Property,
        len: usize,
        detail: impl fmt::Display,
    ) -> Self {
        Self { backend: backend.name(), property, len, detail: detail.to_string() }
    }
}
