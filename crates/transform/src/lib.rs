//! Transforms for convolution: the [`Transform`] trait, coefficient [`Ring`]s and every back end.
//!
//! This crate knows nothing of power series. `powser-algos` builds those on top of it.

pub mod backends;
mod erased;
mod error;
mod level;
pub mod memory;
mod pointwise;
mod ring;
pub mod sizes;
mod transform;

pub use erased::{AnyPlan, AnyTransform};
pub use error::Error;
pub use level::Level;
pub use num_complex;
pub use pointwise::{Spectra, Step, combine_pointwise};
pub use ring::{Complexes, Modular, Reals, Ring};
pub use transform::{Elem, Point, Route, Shape, Transform, Wrap};
