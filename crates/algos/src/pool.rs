//! Buffers that are lent out and come back, so that a repeated call allocates nothing.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use transform::memory::Buffer;

use crate::Error;

/// A stack: the same nesting of leases meets the same buffers again.
#[derive(Default)]
pub(crate) struct Pool<T>(RefCell<Vec<Buffer<T>>>);

impl<T: Pod + Default> Pool<T> {
    /// `len` entries of unspecified value.
    #[inline]
    pub(crate) fn lease(&self, len: usize) -> Result<Lease<'_, T>, Error> {
        let mut buffer = self.0.borrow_mut().pop().unwrap_or_default();
        buffer.reserve(len)?;
        Ok(Lease { pool: self, buffer, len })
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0.borrow().iter().map(|buffer| size_of_val(&**buffer)).sum()
    }
}

/// A buffer that goes back to its pool when it is dropped.
pub struct Lease<'a, T: Pod + Default> {
    pool: &'a Pool<T>,
    buffer: Buffer<T>,
    len: usize,
}

impl<T: Pod + Default> Lease<'_, T> {
    /// Fills the lease with the first terms of a polynomial, zeros included.
    #[must_use]
    pub fn filled(mut self, terms: &[T]) -> Self {
        crate::blocks::copy_padded(terms, &mut self);
        self
    }
}

impl<T: Pod + Default> Deref for Lease<'_, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.buffer[..self.len]
    }
}

impl<T: Pod + Default> DerefMut for Lease<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.buffer[..self.len]
    }
}

impl<T: Pod + Default> Drop for Lease<'_, T> {
    fn drop(&mut self) {
        self.pool.0.borrow_mut().push(std::mem::take(&mut self.buffer));
    }
}
