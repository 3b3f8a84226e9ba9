//! The largest request, and whether its memory can be had.

mod system;

use std::path::Path;

use num_bigint::BigInt;

use crate::Error;

/// The most terms that a result can have: 2^31 (2^30 on a 32-bit target), memory permitting.
pub const MAX_LEN: usize = 1 << if usize::BITS > 32 { 31 } else { 30 };

/// Smaller requests are left to the allocator, as asking the system takes time.
const LARGE: usize = 64 << 20;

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

/// The bytes that an integer's limbs take.
#[inline]
pub fn integer_bytes(a: &BigInt) -> usize {
    8 * a.iter_u64_digits().len()
}
