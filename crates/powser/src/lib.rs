//! Very long power series at FFT speed, with checked accuracy.
//!
//! A series is a slice of coefficients, constant term first. An input is an exact polynomial: terms
//! not given are zero, and it may be shorter or longer than the result.
//!
//! | For | Use |
//! | --- | --- |
//! | A formula or an equation, in any kind of coefficient, many digits and rationals included | [`series`] |
//! | One call on `f64` or `Complex64` | [`mul`], [`prod`], [`div`], [`divrem`], [`inv`], [`sqrt`], [`rsqrt`], [`sqrtrem`], [`log`], [`exp`], [`pow`], [`compose`], [`revert`] |
//! | Terms from some index on | [`middle_product`], [`pow_from`], [`prod_from`] |
//! | One call on residues | The same names in [`modular`] |
//! | One call on `i64` or `BigInt`, exactly | The same names in [`exact`] |
//! | Products, quotients and square roots of huge integers | [`integer`] |
//! | Repeated calls, [`Options`], a [`Backend`], or the error estimate | [`Context`] |
//! | A product whose inputs depend on its outputs | [`Stream`], [`VectorStream`] |
//! | The bare algorithms, or a new FFT | [`algos`] and [`transform`] |
//!
//! ```
//! // The weights of a fractional integral, (1 - x)^-1.7, from those of the derivative.
//! let derivative = powser::pow(&[1.0, -1.0], 1.7, 10_000)?;
//! let integral = powser::inv(&derivative, 10_000)?;
//! approx::assert_abs_diff_eq!(integral[2], 1.7 * 2.7 / 2.0, epsilon = 1e-14);
//! # Ok::<(), powser::Error>(())
//! ```
//!
//! # Accuracy
//!
//! The *prefix error* of a float result is the largest error in a term, relative to the largest
//! true term up to that one. Its estimate is within [`Options::tolerance`], or the call fails. Where
//! nothing cancels, as with probabilities, each term is also within the tolerance of itself, and
//! none is negative: see [`Accuracy`]. What doubles cannot vouch for is proved in ball arithmetic,
//! as any call is under [`Options::proved`]. Residues are exact.
//!
//! # Cost
//!
//! M(n) is the time of a product of two series of n terms, O(n log n). A stated multiple of it
//! is the limit of the transform count for that operation's reference method, such as Harvey's 13/9
//! for `inv`. A default call takes the method that measured fastest around its length.
//!
//! An input of a few non-zero terms, t, costs O(n t). Where the fast algorithms are not accurate
//! enough, as when the result grows or its tail matters, a stable one takes O(n log^2 n). Large jobs
//! use the current rayon pool.
//!
//! # Errors
//!
//! No input makes a call panic. Beside its own errors, any operation on floats can give
//! [`Error::NotFinite`], [`Error::Overflow`], [`Error::Inaccurate`], [`Error::TooLong`] or
//! [`Error::OutOfMemory`].

#![forbid(unsafe_code)]

mod arithmetic;
#[doc(hidden)]
pub mod ball;
mod call;
mod context;
mod error;
pub mod exact;
mod float;
#[doc(hidden)]
pub mod front;
pub mod integer;
pub mod modular;
mod ops;
#[doc(hidden)]
pub mod rational;
mod runtime;
pub mod series;
mod stream;

pub use algos::{self, Algorithm, Operation};
pub use call::backend::{Backend, UnknownBackend};
pub use call::coefficient::{Coefficient, Float, zeros};
pub use call::exponent::Exponent;
pub use call::options::{Accuracy, Options, UnknownAccuracy};
pub use call::report::{Path, Report};
pub use context::Context;
pub use context::one_call::*;
pub use error::Error;
pub use num_bigint;
pub use num_complex;
pub use num_rational;
pub use runtime::kept::clear_cache;
pub use runtime::limits::MAX_LEN;
pub use stream::{Stream, VectorStream};
pub use transform::{self, Interrupt};

/// What the Python module needs to keep contexts and share rows among threads. No part of the API.
#[doc(hidden)]
pub mod host {
    pub use crate::runtime::kept::{Budget, Shelf};
    pub use crate::runtime::limits::*;
    pub use crate::runtime::threads::{MAX_THREADS, Threads, default_float_mode};
}

#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;
