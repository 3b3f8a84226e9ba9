//! What a type of coefficient provides. The three types are in `context/kinds.rs`.

use std::fmt::Debug;

use algos::{Engine, Tuning};
use transform::{AnyTransform, Ring};

use crate::ops::{Request, Window, WithRemainder};
use crate::runtime::limits::{check_len, check_memory};
use crate::{Backend, Error, Options, Report};

pub(crate) type AnyEngine<C> = Engine<AnyTransform<<C as Coefficient>::Ring>>;

/// A type of coefficient: `f64`, `Complex64`, or `u64` for residues. The trait is sealed.
pub trait Coefficient: bytemuck::Pod + Default + PartialEq + Debug + Send + Sync + Sealed {
    /// The ring that a back end for such coefficients works in.
    type Ring: Ring<Elem = Self>;
}

/// A floating-point coefficient: `f64` or `Complex64`. The trait is sealed.
pub trait Float: Coefficient<Ring: Default> {}

/// What a context needs of its coefficients. The methods are not generic, so that the work behind
/// them is compiled once, in this crate.
pub trait Sealed: Sized {
    #[doc(hidden)]
    const NAME: &'static str;

    #[doc(hidden)]
    type Reserve: Reserve;

    #[doc(hidden)]
    fn backend(ring: &Self::Ring, backend: Backend) -> Option<AnyTransform<Self::Ring>>
    where
        Self: Coefficient;

    #[doc(hidden)]
    fn tuning(ring: &Self::Ring) -> Tuning
    where
        Self: Coefficient;

    #[doc(hidden)]
    fn solve(
        engine: &mut AnyEngine<Self>,
        reserve: &mut Self::Reserve,
        options: &Options,
        request: Request<'_, Self>,
        out: &mut [Self],
    ) -> Result<Report, Error>
    where
        Self: Coefficient;

    #[doc(hidden)]
    fn solve_with_remainder(
        engine: &mut AnyEngine<Self>,
        reserve: &mut Self::Reserve,
        options: &Options,
        request: WithRemainder<'_, Self>,
    ) -> Result<Parts<Self>, Error>
    where
        Self: Coefficient;

    /// Fills `out`, which is all zeros, without the terms before it; `None` if there is no such way.
    /// `overflowed` says that those terms have been tried, and are out of range.
    #[doc(hidden)]
    fn solve_window(
        _engine: &mut AnyEngine<Self>,
        _reserve: &mut Self::Reserve,
        _options: &Options,
        _window: Window<'_, Self>,
        _overflowed: bool,
        _out: &mut [Self],
    ) -> Result<Option<Report>, Error>
    where
        Self: Coefficient,
    {
        Ok(None)
    }
}

/// What a context holds beside its engine, for the calls that the engine cannot finish alone.
pub trait Reserve: Default + Send + Unpin {
    fn memory_bytes(&self) -> usize;
}

impl Reserve for () {
    fn memory_bytes(&self) -> usize {
        0
    }
}

/// A root or quotient, its remainder, and the report.
pub(crate) type Parts<C> = (Vec<C>, Vec<C>, Report);

/// A vector of `n` zeros for a [`Context`](crate::Context) to write to. Unlike `vec!`, it never
/// aborts, and on Linux it asks for huge pages, which make the first call faster.
///
/// # Errors
/// [`Error::TooLong`] or [`Error::OutOfMemory`].
pub fn zeros<C: Coefficient>(n: usize) -> Result<Vec<C>, Error> {
    check_len(n)?;
    check_memory(n.saturating_mul(size_of::<C>()))?;
    Ok(transform::memory::zeros(n)?)
}
