//! Contexts kept between calls, so that a call without one of its own does not plan afresh.

use std::any::Any;
use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Error;

/// The most contexts on a shelf.
const MAX_CONTEXTS: usize = 8;

/// What the one-line calls keep, on all threads together.
static BUDGET: Budget = Budget::new(256 << 20);

thread_local! {
    /// By modulus, which is 0 where there is none. No lock is taken, so a fork can leave none held.
    #[allow(clippy::missing_const_for_thread_local, reason = "Rust 1.89 refuses `&BUDGET` there")]
    static SHELF: RefCell<Shelf<u64>> = RefCell::new(Shelf::new(&BUDGET));
}

/// Runs `call` in this thread's context of any type, which `make` makes if there is none.
#[inline]
pub(crate) fn with<K: Any + Send, T>(
    modulus: u64,
    make: impl FnOnce() -> Result<K, Error>,
    memory_bytes: impl FnOnce(&K) -> usize,
    call: impl FnOnce(&mut K) -> Result<T, Error>,
) -> Result<T, Error> {
    // It leaves the shelf, because a rayon worker may start another call while this one waits.
    let mut context = match SHELF.try_with(|shelf| shelf.borrow_mut().take(&modulus)) {
        Ok(Some(context)) => context,
        _ => Box::new(make()?),
    };
    let result = call(&mut context);
    if matches!(result, Err(Error::OutOfMemory { .. })) {
        clear_cache();
    } else {
        let bytes = memory_bytes(&context);
        _ = SHELF.try_with(|shelf| shelf.borrow_mut().put(modulus, context, bytes));
    }
    result
}

/// Frees the plans and buffers that this thread's one-line calls keep for the next.
///
/// They take at most 256 MiB on all threads together, and are also freed when their thread ends.
pub fn clear_cache() {
    _ = SHELF.try_with(|shelf| shelf.borrow_mut().clear());
}

/// The bytes that some shelves may hold together.
#[derive(Debug)]
pub struct Budget {
    limit: usize,
    spent: AtomicUsize,
}

impl Budget {
    /// A budget of which nothing is spent.
    pub const fn new(limit: usize) -> Self {
        Self { limit, spent: AtomicUsize::new(0) }
    }

    /// Changes a share from `old` bytes to `new`, if that fits.
    #[inline]
    fn resize(&self, old: usize, new: usize) -> bool {
        let resized = |spent: usize| (spent - old).checked_add(new).filter(|&s| s <= self.limit);
        old == new || self.spent.fetch_update(Ordering::Relaxed, Ordering::Relaxed, resized).is_ok()
    }
}

/// Idle contexts of any type, each under the settings `K` that it was made with.
#[derive(Debug)]
pub struct Shelf<K> {
    /// The least recently used comes first.
    idle: Vec<(K, Box<dyn Any + Send>, usize)>,
    budget: &'static Budget,
    /// It stays while a context is out, so that threads at steady work never write to the budget.
    share: usize,
}

impl<K: PartialEq> Shelf<K> {
    /// An empty shelf.
    pub const fn new(budget: &'static Budget) -> Self {
        Self { idle: Vec::new(), budget, share: 0 }
    }

    /// Removes the latest context of this type with these settings.
    #[inline]
    pub fn take<T: Any>(&mut self, settings: &K) -> Option<Box<T>> {
        let index = self.idle.iter().rposition(|idle| idle.0 == *settings && idle.1.is::<T>())?;
        self.idle.remove(index).1.downcast().ok()
    }

    /// Keeps a context that holds `bytes`, if dropping older ones can make room for it.
    #[inline]
    pub fn put(&mut self, settings: K, context: Box<dyn Any + Send>, bytes: usize) {
        if bytes <= self.budget.limit {
            self.idle.push((settings, context, bytes));
        }
        while self.idle.len() > MAX_CONTEXTS || !self.budget.resize(self.share, self.bytes()) {
            self.idle.remove(0);
        }
        self.share = self.bytes();
    }

    /// The bytes that the idle contexts hold.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.idle.iter().map(|idle| idle.2).sum()
    }

    /// Drops every idle context.
    pub fn clear(&mut self) {
        *self = Self::new(self.budget);
    }
}

impl<K> Drop for Shelf<K> {
    fn drop(&mut self) {
        self.budget.resize(self.share, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shelf_keeps_the_latest_contexts_by_type_and_settings() {
        static ROOMY: Budget = Budget::new(1000);
        let mut shelf = Shelf::new(&ROOMY);
        (0..20_u8).for_each(|key| shelf.put(key, Box::new(key), 1));
        assert_eq!(shelf.bytes(), MAX_CONTEXTS);
        assert_eq!((shelf.take::<u8>(&11), shelf.take::<i8>(&12)), (None, None));
        assert_eq!([shelf.take::<u8>(&12), shelf.take(&12)], [Some(Box::new(12)), None]);
    }

    #[test]
    fn shelves_stay_within_their_budget_and_give_it_back() {
        static TIGHT: Budget = Budget::new(100);
        let (mut first, mut second) = (Shelf::new(&TIGHT), Shelf::new(&TIGHT));
        [30, 40, 50, 101].into_iter().for_each(|bytes| first.put(bytes, Box::new(()), bytes));
        second.put(0, Box::new(()), 11);
        assert_eq!((first.bytes(), second.bytes()), (90, 0));
        first.clear();
        second.put(0, Box::new(()), 100);
        assert_eq!(second.bytes(), 100);
    }

    #[test]
    fn one_line_calls_reuse_a_context_until_it_is_cleared() {
        let held = || SHELF.with_borrow(Shelf::bytes);
        let sqrt = || crate::sqrtrem(&[1.0; 1001]);
        let (root, bytes) = (sqrt(), held());
        assert_eq!((sqrt(), held()), (root, bytes));
        assert!(bytes > 0);
        clear_cache();
        assert_eq!(held(), 0);
    }
}
