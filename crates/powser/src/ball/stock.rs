//! Vectors that are used again. Fresh memory would cost a product a fifth of its time in page faults.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use bytemuck::Pod;
use transform::memory::zeros;

use crate::Error;
use crate::runtime::limits::check_memory;

/// The allocator serves fewer bytes than this well.
const LEAST_BYTES: usize = 1 << 14;
/// The most bytes and vectors that are kept. The oldest goes first.
const KEPT_BYTES: usize = 64 << 20;
const KEPT_VECTORS: usize = 48;

type Idle<T> = Mutex<Vec<Vec<T>>>;

/// The vectors that are not in use.
#[derive(Debug, Default)]
pub struct Stock<T>(Arc<Idle<T>>);

/// A vector that goes back to its stock when it is dropped, if it has one and that is still there.
#[derive(Clone, Debug, Default)]
pub struct Stored<T> {
    values: Vec<T>,
    home: Weak<Idle<T>>,
}

fn lock<T>(idle: &Idle<T>) -> MutexGuard<'_, Vec<Vec<T>>> {
    idle.lock().unwrap_or_else(PoisonError::into_inner)
}

fn bytes<T>(vectors: &[Vec<T>]) -> usize {
    vectors.iter().map(|vector| vector.capacity() * size_of::<T>()).sum()
}

impl<T: Pod> Stock<T> {
    /// An empty vector with room for `len` values.
    pub fn empty(&self, len: usize) -> Result<Stored<T>, Error> {
        let bytes = len.saturating_mul(size_of::<T>());
        if bytes < LEAST_BYTES {
            check_memory(bytes)?;
            return Ok(Stored { values: Vec::with_capacity(len), home: Weak::new() });
        }
        let mut idle = lock(&self.0);
        let fits =
            (0..idle.len()).filter(|&i| (len..len.saturating_mul(2)).contains(&idle[i].capacity()));
        let mut values = match fits.min_by_key(|&i| idle[i].capacity()) {
            Some(best) => idle.remove(best),
            None => check_memory(bytes).and_then(|()| Ok(zeros(len)?))?,
        };
        values.clear();
        Ok(Stored { values, home: Arc::downgrade(&self.0) })
    }

    pub fn filled(&self, len: usize, value: T) -> Result<Stored<T>, Error> {
        let mut stored = self.empty(len)?;
        stored.resize(len, value);
        Ok(stored)
    }

    pub fn collect(&self, values: impl ExactSizeIterator<Item = T>) -> Result<Stored<T>, Error> {
        let mut stored = self.empty(values.len())?;
        stored.extend(values);
        Ok(stored)
    }

    pub fn memory_bytes(&self) -> usize {
        bytes(&lock(&self.0))
    }
}

impl<T> Drop for Stored<T> {
    fn drop(&mut self) {
        let fits = |_: &_| self.values.capacity() * size_of::<T>() <= KEPT_BYTES / 2;
        if let Some(home) = self.home.upgrade().filter(fits) {
            let mut idle = lock(&home);
            idle.push(std::mem::take(&mut self.values));
            while idle.len() > KEPT_VECTORS || bytes(&idle) > KEPT_BYTES {
                idle.remove(0);
            }
        }
    }
}

impl<T> Deref for Stored<T> {
    type Target = Vec<T>;

    #[inline]
    fn deref(&self) -> &Vec<T> {
        &self.values
    }
}

impl<T> DerefMut for Stored<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.values
    }
}

/// A stock of each kind of vector.
#[derive(Debug, Default)]
pub struct Stocks {
    pub heads: Stock<[u64; 4]>,
    pub words: Stock<u64>,
    pub doubles: Stock<f64>,
}

impl Stocks {
    pub fn memory_bytes(&self) -> usize {
        self.heads.memory_bytes() + self.words.memory_bytes() + self.doubles.memory_bytes()
    }
}
