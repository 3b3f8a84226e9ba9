//! One check that every back end passes, a contributor's too.
//!
//! ```
//! use powser_transform::backends::Radix2;
//! use powser_transform::{Reals, conformance};
//!
//! let backend = Radix2::<Reals>::new();
//! conformance::check(&backend)?;
//! conformance::check_len(&backend, 1 << 12)?;
//! # Ok::<(), conformance::Failure>(())
//! ```
//!
//! Each [`Property`] is tried on seeded operands, and judged against schoolbook arithmetic modulo
//! x^N - w. Residues must be exact. For floats, the Euclidean norm of the error may be
//! (8 + 2 log2 N + s / 4) [`f64::EPSILON`] times the product of the operands' norms, where s counts
//! the pointwise steps. Spectra, scratch and output arrive full of NaN, or of unreduced residues.

mod cases;
mod lengths;
mod rig;
mod sample;
mod schoolbook;

use std::fmt;

pub use sample::Sample;

use crate::{Elem, Transform};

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
    fn new<T: Transform + ?Sized>(
        backend: &T,
        property: Property,
        len: usize,
        detail: impl fmt::Display,
    ) -> Self {
        Self { backend: backend.name(), property, len, detail: detail.to_string() }
    }
}

/// Checks the back end's choice of lengths, then runs [`check_len`] on a spread of them up to
/// about 500. Code that only longer transforms reach needs its own call of [`check_len`].
///
/// # Errors
/// The first [`Failure`]. A panic in the back end is not caught.
pub fn check<T: Transform + ?Sized>(backend: &T) -> Result<(), Failure>
where
    Elem<T>: Sample,
{
    lengths::check(backend)?;
    lengths::spread(backend).into_iter().try_for_each(|len| check_len(backend, len))
}

/// Checks every property but [`Property::Lengths`] at one length.
///
/// It costs a few hundred transforms and O(`len`) other work: at long lengths, one factor of each
/// product is sparse or constant.
///
/// # Errors
/// The first [`Failure`]; [`Property::Planning`] if the length is not supported or memory is
/// short. A panic in the back end is not caught.
pub fn check_len<T: Transform + ?Sized>(backend: &T, len: usize) -> Result<(), Failure>
where
    Elem<T>: Sample,
{
    lengths::check_planning(backend, len)?;
    if backend.next_len(len) != Some(len) {
        return Err(Failure::new(backend, Property::Planning, len, "the length is not supported"));
    }
    cases::for_each(backend.ring(), len, &mut |case| rig::check(backend, len, &case))
}
