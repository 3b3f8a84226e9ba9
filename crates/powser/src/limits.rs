//! The largest request, and whether its memory can be had.

use std::fs::read_to_string;

use crate::{Coefficient, Error};

/// The most terms that a result can have: 2^31 (2^30 on a 32-bit target), memory permitting.
pub const MAX_LEN: usize = 1 << if usize::BITS > 32 { 31 } else { 30 };

/// Smaller requests are left to the allocator, as asking the system takes time.
const LARGE: usize = 256 << 20;

/// A vector of `n` zeros for a [`Context`](crate::Context) to write to. Unlike `vec!`, it never aborts.
///
/// # Errors
/// [`Error::TooLong`] or [`Error::OutOfMemory`].
pub fn zeros<C: Coefficient>(n: usize) -> Result<Vec<C>, Error> {
    check_len(n)?;
    check_memory(n.saturating_mul(size_of::<C>()))?;
    Ok(transform::memory::zeros(n)?)
}

#[inline]
pub(crate) fn check_len(terms: usize) -> Result<(), Error> {
    if terms > MAX_LEN { Err(Error::TooLong { terms, limit: MAX_LEN }) } else { Ok(()) }
}

/// Linux grants memory that it does not have, and kills the process that then uses it.
#[inline]
pub(crate) fn check_memory(bytes: usize) -> Result<(), Error> {
    if bytes >= LARGE && available_bytes().is_some_and(|available| bytes as u64 > available) {
        return Err(Error::OutOfMemory { bytes });
    }
    Ok(())
}

fn available_bytes() -> Option<u64> {
    let system = free_bytes(&read_to_string("/proc/meminfo").ok()?)?;
    let container = read_to_string("/sys/fs/cgroup/memory.max").ok();
    let limit = container.and_then(|limit| limit.trim().parse().ok());
    Some(system.min(limit.unwrap_or(u64::MAX)))
}

fn free_bytes(meminfo: &str) -> Option<u64> {
    let kibibytes = |name: &str| -> Option<u64> {
        let value = meminfo.lines().find_map(|line| line.strip_prefix(name))?;
        value.split_whitespace().next()?.parse().ok()
    };
    Some((kibibytes("MemAvailable:")? + kibibytes("SwapFree:").unwrap_or(0)) * 1024)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn free_memory_counts_swap() {
        let meminfo = "MemTotal:  900 kB\nMemAvailable:   500 kB\nSwapFree: 12 kB\n";
        assert_eq!(free_bytes(meminfo), Some(512 * 1024));
        assert_eq!(free_bytes("MemTotal: 900 kB\n"), None);
    }
}
