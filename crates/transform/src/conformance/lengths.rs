//! The checks of a back end's lengths.

use std::collections::BTreeSet;

use super::failure::{Failure, Property};
use crate::{Error, Shape, Transform};

/// Checks `next_len` and `next_fast_len` on small lengths and around every power of two.
pub fn check<T: Transform + ?Sized>(backend: &T) -> Result<(), Failure> {
    let powers = (10..usize::BITS).flat_map(|bits| [(1 << bits) - 1, 1 << bits, (1 << bits) + 1]);
    for len in (0..1000).chain(powers).chain([usize::MAX - 1, usize::MAX]) {
        let fail = |detail| Failure::new(backend, Property::Lengths, len, detail);
        is_least(|len| backend.next_len(len), len)
            .map_err(|why| fail(format!("next_len {why}")))?;
        is_least(|len| backend.next_fast_len(len), len)
            .map_err(|why| fail(format!("next_fast_len {why}")))?;
        if let Some(fast) = backend.next_fast_len(len)
            && backend.next_len(fast) != Some(fast)
        {
            return Err(fail(format!("the fast length {fast} is not supported")));
        }
    }
    if backend.next_len(0).is_none() {
        return Err(Failure::new(backend, Property::Lengths, 0, "no length is supported"));
    }
    (0..=32).try_for_each(|len| check_planning(backend, len))
}

/// Whether `next(len)` behaves as the least member from `len` on of a set of positive integers.
fn is_least(next: impl Fn(usize) -> Option<usize>, len: usize) -> Result<(), String> {
    let found = next(len);
    let is_member = found.is_none_or(|found| found >= len.max(1) && next(found) == Some(found));
    let skips_none = found == Some(len) || len == usize::MAX || next(len + 1) == found;
    if is_member && skips_none {
        Ok(())
    } else {
        Err(format!("gives {found:?}, which is not the least of its lengths from here on"))
    }
}

/// Checks that `plan` accepts `len` if it is supported, and refuses it if not.
pub fn check_planning<T: Transform + ?Sized>(backend: &T, len: usize) -> Result<(), Failure> {
    let detail = match (backend.next_len(len) == Some(len), backend.plan(Shape::new(len))) {
        (true, Ok(_)) | (false, Err(Error::UnsupportedLength { .. })) => return Ok(()),
        (false, Ok(_)) => "plan accepts a length that next_len skips".to_owned(),
        (_, Err(error)) => error.to_string(),
    };
    Err(Failure::new(backend, Property::Planning, len, detail))
}

/// Supported lengths, fast and slow, that even an O(N^2) transform can afford.
pub fn spread<T: Transform + ?Sized>(backend: &T) -> BTreeSet<usize> {
    let wanted = (1..=16).chain([24, 31, 32, 45, 48, 64, 96, 128, 192, 210, 256, 384, 512]);
    wanted.flat_map(|len| [backend.next_len(len), backend.next_fast_len(len)]).flatten().collect()
}
