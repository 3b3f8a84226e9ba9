//! The largest request, and whether its memory can be had.
//!
//! `num_bigint` aborts the process when an allocation fails, and Linux grants memory that it does
//! not have and then kills the process that uses it. So memory is asked for before it is allocated.
//! Small requests are added up, and the limits are looked at once they amount to something.

mod process;
mod system;

use std::cell::Cell;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use num_bigint::BigInt;

use crate::Error;

/// The most terms that a result can have: 2^31 (2^30 on a 32-bit target), memory permitting.
pub const MAX_LEN: usize = 1 << if usize::BITS > 32 { 31 } else { 30 };

/// What a thread may request between two looks at the process's own limits.
const STRIDE: usize = 256 << 10;

/// What each request counts for beyond its bytes, so that at most 2,048 make a stride.
const OVERHEAD: usize = 128;

/// The address space that must be left for the strides under way. An allocator that is short of it
/// gives every request a page of its own.
const RESERVE: usize = 16 << 20;

/// The system is always asked about a request of this size. Asking takes about 0.1 ms.
const LARGE: usize = 64 << 20;

/// What all threads may request before the system is asked again.
static CREDIT: AtomicUsize = AtomicUsize::new(RESERVE);

thread_local! {
    static UNCHECKED: Cell<usize> = const { Cell::new(0) };
}

/// Refuses a result past [`MAX_LEN`].
#[inline]
pub fn check_len(terms: usize) -> Result<(), Error> {
    if terms > MAX_LEN { Err(Error::TooLong { terms, limit: MAX_LEN }) } else { Ok(()) }
}

/// Fails unless so many more bytes can be had. Call it before each allocation that cannot fail
/// gracefully, however small, and with their total where that can be foreseen.
#[inline]
pub fn check_memory(bytes: usize) -> Result<(), Error> {
    let unchecked = UNCHECKED.get().saturating_add(bytes).saturating_add(OVERHEAD);
    UNCHECKED.set(if unchecked < STRIDE { unchecked } else { 0 });
    if unchecked < STRIDE { Ok(()) } else { check_limits(bytes, unchecked) }
}

/// The bytes that an integer's limbs take.
#[inline]
pub fn integer_bytes(a: &BigInt) -> usize {
    8 * a.iter_u64_digits().len()
}

#[cold]
fn check_limits(bytes: usize, unchecked: usize) -> Result<(), Error> {
    let needed = bytes.max(STRIDE);
    let refusal = Error::OutOfMemory { bytes: needed };
    let spend = |credit: usize| credit.checked_sub(unchecked).filter(|_| bytes < LARGE);
    if let Some(left) = process::left_of_setting()? {
        if needed as u64 > left {
            return Err(refusal);
        }
    } else if CREDIT.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend).is_err() {
        let left = system::available_bytes(Path::new("/")).checked_sub(needed as u64);
        // Others use memory meanwhile, so only a part of what is left is taken on trust.
        let credit = (left.unwrap_or(0) / 4).min(4 * LARGE as u64);
        CREDIT.store(credit as usize, Ordering::Relaxed);
        left.ok_or(refusal.clone())?;
    }
    let may_fail = bytes >= LARGE || process::has_address_limit();
    if may_fail && !process::can_allocate(needed.saturating_add(RESERVE)) {
        return Err(refusal);
    }
    Ok(())
}
