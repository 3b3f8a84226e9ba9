//! The two types of exact coefficient, and the way between them.

use std::borrow::Cow;
use std::fmt::Debug;

use num_bigint::BigInt;

use crate::Error;
use crate::integer::arithmetic::{DigitEngine, copy};
use crate::integer::factors::times;
use crate::runtime::limits::check_memory;

/// A type of exact coefficient: `i64` or [`BigInt`].
///
/// The trait is sealed. It will get no other primitive type, so that a plain literal stays an `i64`.
pub trait Integer: Clone + Default + PartialEq + Debug + Send + Sync + Sealed {}

impl Integer for i64 {}
impl Integer for BigInt {}

/// The work is done on words where a product surely fits them, and otherwise on `BigInt`s, which
/// hold one limb without an allocation.
pub trait Sealed: Clone {
    #[doc(hidden)]
    const IS_WORD: bool;

    #[doc(hidden)]
    fn words(terms: &[Self]) -> Result<Option<Cow<'_, [i64]>>, Error>;

    #[doc(hidden)]
    fn integers(terms: &[Self]) -> Result<Cow<'_, [BigInt]>, Error>;

    #[doc(hidden)]
    fn from_words(words: Vec<i64>) -> Result<Vec<Self>, Error>;

    #[doc(hidden)]
    fn from_integers(integers: Vec<BigInt>) -> Result<Vec<Self>, Error>;
}

impl Sealed for i64 {
    const IS_WORD: bool = true;

    fn words(terms: &[i64]) -> Result<Option<Cow<'_, [i64]>>, Error> {
        Ok(Some(terms.into()))
    }

    fn integers(terms: &[i64]) -> Result<Cow<'_, [BigInt]>, Error> {
        Ok(collected(terms.iter().map(|&term| term.into()))?.into())
    }

    fn from_words(words: Vec<i64>) -> Result<Vec<i64>, Error> {
        Ok(words)
    }

    fn from_integers(integers: Vec<BigInt>) -> Result<Vec<i64>, Error> {
        require_words(&integers)?;
        Ok(BigInt::words(&integers)?.unwrap_or_default().into_owned())
    }
}

impl Sealed for BigInt {
    const IS_WORD: bool = false;

    fn words(terms: &[BigInt]) -> Result<Option<Cow<'_, [i64]>>, Error> {
        if require_words(terms).is_err() {
            return Ok(None);
        }
        Ok(Some(collected(terms.iter().map(|term| term.try_into().unwrap_or(0)))?.into()))
    }

    fn integers(terms: &[BigInt]) -> Result<Cow<'_, [BigInt]>, Error> {
        Ok(terms.into())
    }

    fn from_words(words: Vec<i64>) -> Result<Vec<BigInt>, Error> {
        Ok(i64::integers(&words)?.into_owned())
    }

    fn from_integers(integers: Vec<BigInt>) -> Result<Vec<BigInt>, Error> {
        Ok(integers)
    }
}

/// Names the first term that does not fit a word.
pub(super) fn require_words(terms: &[BigInt]) -> Result<(), Error> {
    let first = terms.iter().position(|term| i64::try_from(term).is_err());
    first.map_or(Ok(()), |index| Err(Error::ExceedsI64 { index }))
}

/// Makes room for `len` terms in all, without aborting.
pub(crate) fn reserve<T>(terms: &mut Vec<T>, len: usize) -> Result<(), Error> {
    let more = len.saturating_sub(terms.len());
    if len <= terms.capacity() {
        return Ok(());
    }
    let bytes = more.saturating_mul(size_of::<T>());
    check_memory(bytes)?;
    terms.try_reserve_exact(more).map_err(|_| Error::OutOfMemory { bytes })
}

pub(crate) fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Error> {
    let mut terms = Vec::new();
    reserve(&mut terms, items.len())?;
    terms.extend(items);
    Ok(terms)
}

/// `terms` after `shift` zeros, with more zeros up to `len`.
pub(crate) fn padded<T: Clone + Default>(
    shift: usize,
    mut terms: Vec<T>,
    len: usize,
) -> Result<Vec<T>, Error> {
    reserve(&mut terms, len)?;
    terms.resize(len, T::default());
    terms.rotate_right(shift);
    Ok(terms)
}

/// [`collected`], for items that may fail.
pub(crate) fn try_collected<T>(
    items: impl ExactSizeIterator<Item = Result<T, Error>>,
) -> Result<Vec<T>, Error> {
    let mut terms = Vec::new();
    reserve(&mut terms, items.len())?;
    for item in items {
        terms.push(item?);
    }
    Ok(terms)
}

pub(crate) fn copied<'a>(
    terms: impl ExactSizeIterator<Item = &'a BigInt>,
) -> Result<Vec<BigInt>, Error> {
    try_collected(terms.map(copy))
}

/// Term k times `first` + k.
pub(crate) fn times_index(
    engine: &DigitEngine,
    f: &[BigInt],
    first: usize,
) -> Result<Vec<BigInt>, Error> {
    try_collected(f.iter().enumerate().map(|(k, term)| times(engine, term, &(first + k).into())))
}

/// `len` times an item that holds no memory of its own.
pub(crate) fn filled<T: Clone>(item: &T, len: usize) -> Result<Vec<T>, Error> {
    collected(std::iter::repeat_n(item, len).cloned())
}
