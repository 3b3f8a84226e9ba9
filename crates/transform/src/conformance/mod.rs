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
mod failure;
mod lengths;
mod rig;
mod sample;
mod schoolbook;

pub use failure::{Failure, Property};
pub use sample::Sample;

use crate::{Elem, Transform};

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
