//! What can go wrong before a transform runs.

/// Why a ring, a plan or a buffer could not be made.
///
/// A back end of your own makes [`UnsupportedLength`](Self::UnsupportedLength) and
/// [`OutOfMemory`](Self::OutOfMemory), so their fields are fixed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The back end has no transform of this length, or none exact for such products.
    #[error("the {backend} back end has no suitable transform of length {len}")]
    UnsupportedLength {
        /// The back end's name.
        backend: &'static str,
        /// The length asked for.
        len: usize,
    },
    /// The allocator refused a request.
    #[error("out of memory: cannot allocate {bytes} bytes")]
    OutOfMemory {
        /// The size of the request, at most `usize::MAX`.
        bytes: usize,
    },
    /// The modulus is 0 or 1.
    #[error("the modulus must be from 2 to 2^64, not {modulus}")]
    #[non_exhaustive]
    InvalidModulus {
        /// The modulus given.
        modulus: u64,
    },
    /// The modulus is above 2^64.
    #[error("the modulus must be from 2 to 2^64, not {modulus}")]
    #[non_exhaustive]
    ModulusTooLarge {
        /// The modulus given.
        modulus: u128,
    },
}
