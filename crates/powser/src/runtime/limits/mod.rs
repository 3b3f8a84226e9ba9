//! The largest request, and whether its memory can be had.

mod system;

use std::path::Path;

use crate::{Coefficient, Error};

/// The most terms that a result can have: 2^31 (2^30 on a 32-bit target), memory permitting.
pub const MAX_LEN: usize = 1 << if usize::BITS > 32 { 31 } else { 30 };

/// Smaller requests are left to the allocator, as asking the system takes time.
const LARGE: usize = 64 << 20;

/// A vector of `n` zeros for a [`Context`](crate::Context) to write to. Unlike `vec!`, it never
/// aborts, and on Linux it asks for huge pages, which make the first call faster.
///
/// # Errors
/// [`Error::TooLong`] or [`Error::OutOfMemory`].
pub fn zeros<C: Coefficient>(n: usize) -> Result<Vec<C>, Error> {
    check_len(n)?;
    check_memory(n.saturating_mul(size_of::<C>()))?;
    Ok(transform::memory::zeros(n)?)
}

/// Refuses a result past [`MAX_LEN`].
#[inline]
pub fn check_len(terms: usize) -> Result<(), Error> {
    if terms > MAX_LEN { Err(Error::TooLong { terms, limit: MAX_LEN }) } else { Ok(()) }
}

/// Linux grants memory that it does not have, and kills the process that then uses it.
#[inline]
pub fn check_memory(bytes: usize) -> Result<(), Error> {
    if bytes >= LARGE && bytes as u64 > system::available_bytes(Path::new("/")) {
        return Err(Error::OutOfMemory { bytes });
    }
    Ok(())
}
