//! Allocation that fails with an error instead of aborting, on huge pages where it pays.

use std::ops::{Deref, DerefMut};

use bytemuck::Pod;

use crate::Error;

const CACHE_LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;

/// A vector of `len` zeros.
///
/// # Errors
/// [`Error::OutOfMemory`] if the allocator refuses.
#[inline]
pub fn zeros<T: Pod>(len: usize) -> Result<Vec<T>, Error> {
    let bytes = len.saturating_mul(size_of::<T>());
    let mut values = bytemuck::try_zeroed_vec(len).map_err(|()| Error::OutOfMemory { bytes })?;
    prefer_huge_pages(&mut values);
    Ok(values)
}

/// Asks Linux for huge pages behind `values`, which are about to be written in full.
///
/// Page faults would otherwise cost a first call as much as its arithmetic does. The contents stay
/// as they are. The advice covers the whole aligned 2 MiB pages in the slice, and stays on that
/// memory after the call, so it is only for what powser has allocated. Another system gets none,
/// and nor does a process that starts with `POWSER_HUGE_PAGES=0` in its environment.
// Public only so that `powser` can reach it.
#[doc(hidden)]
#[inline]
pub fn prefer_huge_pages<T: Pod>(values: &mut [T]) {
    if size_of_val(values) >= HUGE_PAGE {
        advise_huge_pages(bytemuck::cast_slice_mut(values));
    }
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn advise_huge_pages(bytes: &mut [u8]) {
    use std::sync::LazyLock;

    static TURNED_OFF: LazyLock<bool> =
        LazyLock::new(|| std::env::var_os("POWSER_HUGE_PAGES").is_some_and(|value| value == "0"));
    if *TURNED_OFF {
        return;
    }
    let skip = bytes.as_ptr().align_offset(HUGE_PAGE).min(bytes.len());
    let pages = &mut bytes[skip..];
    let len = pages.len() / HUGE_PAGE * HUGE_PAGE;
    // SAFETY: the range lies inside `bytes`, and this advice never changes its contents.
    unsafe { libc::madvise(pages.as_mut_ptr().cast(), len, libc::MADV_HUGEPAGE) };
}

#[cfg(not(target_os = "linux"))]
fn advise_huge_pages(_: &mut [u8]) {}

/// A reusable slice that starts on a cache line, or on a huge page if it is large.
#[derive(Debug, Default)]
pub struct Buffer<T> {
    storage: Vec<T>,
    start: usize,
    len: usize,
}

impl<T: Pod> Buffer<T> {
    /// A buffer of `len` zeros.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the allocator refuses.
    pub fn zeros(len: usize) -> Result<Self, Error> {
        let size = size_of::<T>().max(1);
        let large = len.saturating_mul(size) >= HUGE_PAGE / 2;
        let alignment = if large { HUGE_PAGE } else { CACHE_LINE };
        // Slack at the end as well lets the last huge page be whole.
        let storage = zeros::<T>(len.saturating_add(2 * alignment / size))?;
        let start = storage.as_ptr().addr().wrapping_neg() % alignment / size;
        Ok(Self { storage, start, len })
    }

    /// The first `len` entries, growing the buffer if need be. Their values are unspecified.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the allocator refuses; the buffer is then empty.
    #[inline]
    pub fn reserve(&mut self, len: usize) -> Result<&mut [T], Error> {
        if len > self.len {
            // Free first, so that the old and the new never count together.
            *self = Self { storage: Vec::new(), start: 0, len: 0 };
            *self = Self::zeros(len)?;
        }
        Ok(&mut self[..len])
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.storage[self.start..][..self.len]
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.start..][..self.len]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn impossible_sizes_are_errors() {
        for len in [usize::MAX, usize::MAX / 8, usize::MAX / 32] {
            assert!(matches!(zeros::<f64>(len), Err(Error::OutOfMemory { .. })));
            assert!(matches!(Buffer::<f64>::zeros(len), Err(Error::OutOfMemory { .. })));
        }
    }

    #[test]
    fn buffers_start_on_a_cache_line() {
        let mut buffer = Buffer::<f64>::default();
        for len in [1, 100, 1 << 20] {
            let values = buffer.reserve(len).unwrap();
            assert_eq!((values.len(), values.as_ptr().addr() % CACHE_LINE), (len, 0));
        }
    }
}
