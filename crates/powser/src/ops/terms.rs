//! Small jobs on slices of coefficients, which the operations and the kinds share.

use num_complex::Complex64;

use crate::Error;
use crate::arithmetic::Arithmetic;
use crate::call::number::{Number, Terms};

/// A coefficient whose default is its zero.
pub(crate) trait Zero: Default + PartialEq {}

impl<C: Default + PartialEq> Zero for C {}

/// A coefficient that stands for an exact number, which any kind can import.
pub trait Exact: Default + PartialEq {
    /// The slice, under the name of its type.
    fn terms(f: &[Self]) -> Terms<'_>;
}

macro_rules! exact {
    ($($type:ty => $variant:ident),*) => {$(
        impl Exact for $type {
            fn terms(f: &[Self]) -> Terms<'_> {
                Terms::$variant(f)
            }
        }
    )*};
}

exact!(f64 => Reals, Complex64 => Complexes, i64 => Integers, Number => Numbers);

/// An exact polynomial as a series of this kind.
pub(super) fn import<C: Exact, A: Arithmetic>(f: &[C], kind: &mut A) -> Result<A::Series, Error> {
    kind.import(C::terms(f))
}

/// Refuses a series whose constant term is zero.
#[inline]
pub(super) fn require_constant<C: Zero>(f: &[C]) -> Result<(), Error> {
    if f.first().is_some_and(|term| *term != C::default()) {
        Ok(())
    } else {
        Err(Error::ZeroConstant)
    }
}

/// The terms in a product of polynomials of these lengths; it saturates.
pub(crate) fn product_len(lengths: impl IntoIterator<Item = usize>) -> usize {
    let longer = |total: usize, len: usize| Some(total.saturating_add(len.checked_sub(1)?));
    lengths.into_iter().try_fold(1, longer).unwrap_or(0)
}

/// The index of the first non-zero term.
pub(crate) fn valuation<C: Zero>(f: &[C]) -> Option<usize> {
    f.iter().position(|term| *term != C::default())
}

/// The first `len` terms, less the zeros at their end.
#[inline]
pub(crate) fn significant<C: Zero>(f: &[C], len: usize) -> &[C] {
    let f = &f[..len.min(f.len())];
    &f[..f.iter().rposition(|term| *term != C::default()).map_or(0, |last| last + 1)]
}

/// The polynomial under `sqrtrem` without its trailing zeros: of even degree, or empty.
pub(crate) fn even_degree<C: Zero>(f: &[C]) -> Result<&[C], Error> {
    let f = significant(f, f.len());
    if f.len() % 2 == 1 || f.is_empty() {
        Ok(f)
    } else {
        Err(Error::OddDegree { index: f.len() - 1 })
    }
}

/// The polynomials under `divrem` without their trailing zeros, and the lengths of the quotient and
/// the remainder. A quotient of 0 has that one term.
pub(crate) fn division<'a, C: Zero>(
    f: &'a [C],
    g: &'a [C],
) -> Result<([&'a [C]; 2], [usize; 2]), Error> {
    let (f, g) = (significant(f, f.len()), significant(g, g.len()));
    let degree = g.len().checked_sub(1).ok_or(Error::ZeroDivisor)?;
    Ok(([f, g], [f.len().saturating_sub(degree).max(1), degree]))
}

/// Collects a list of inputs, which may be too long for memory.
pub(crate) fn gather<T>(inputs: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Error> {
    let mut list = room_for(inputs.len())?;
    list.extend(inputs);
    Ok(list)
}

/// An empty list that can take `len` inputs.
pub(crate) fn room_for<T>(len: usize) -> Result<Vec<T>, Error> {
    let (mut list, bytes) = (Vec::new(), len.saturating_mul(size_of::<T>()));
    list.try_reserve_exact(len).map_err(|_| Error::OutOfMemory { bytes })?;
    Ok(list)
}

/// Writes a constant series.
pub(crate) fn write_constant<C: Copy + Default>(constant: C, out: &mut [C]) {
    out.fill(C::default());
    out.iter_mut().take(1).for_each(|first| *first = constant);
}

/// Writes `shift` zeros, as far as they fit, and returns the rest.
#[inline]
pub(crate) fn after_zeros<C: Copy + Default>(shift: usize, out: &mut [C]) -> &mut [C] {
    let (zeros, rest) = out.split_at_mut(shift.min(out.len()));
    zeros.fill(C::default());
    rest
}
