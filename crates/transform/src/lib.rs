//! Transforms for convolution: the [`Transform`] trait, coefficient [`Ring`]s and every back end.
//!
//! This crate knows nothing of power series. `powser-algos` builds those on top of it.
//!
//! A transform of length N multiplies polynomials modulo x^N - w, where w is 1 or -1. A spectrum's
//! layout is the back end's own, so the back end also does the pointwise work, given as [`Step`]s.
//! Plans are immutable and the caller owns all memory, so a repeated product allocates nothing.
//!
//! - [`backends`] has the implementations, and [`AnyTransform`] holds one chosen at run time.
//! - [`sizes`] chooses lengths and blocks, and [`memory`] allocates without aborting.
//! - An [`Interrupt`] stops long work.
//! - [`conformance`] checks a back end, your own too.
//!
//! # Multiplying two polynomials
//!
//! ```
//! use powser_transform::backends::MixedRadix;
//! use powser_transform::memory::zeros;
//! use powser_transform::{Reals, Shape, Spectra, Step, Transform};
//!
//! let (f, g) = ([1.0, 2.0, 3.0], [4.0, 5.0]);
//! let mut product = [0.0; 4];
//!
//! // At a length that holds the whole product, nothing wraps.
//! let fft = MixedRadix::<Reals>::new();
//! let shape = Shape::new(fft.next_fast_len(product.len()).expect("a short length"));
//! let plan = fft.plan(shape)?;
//! let mut scratch = zeros(fft.scratch_len(&plan))?;
//! let mut points = zeros(2 * fft.spectrum_len(shape))?;
//! let mut spectra = Spectra::new(&mut points, fft.spectrum_len(shape));
//!
//! fft.forward(&plan, &f, spectra.slot_mut(0), &mut scratch);
//! fft.forward(&plan, &g, spectra.slot_mut(1), &mut scratch);
//! fft.combine(&plan, &mut spectra, &[Step::AddProduct(0, 1), Step::Store(0)]);
//! fft.inverse(&plan, spectra.slot_mut(0), 0, &mut product, &mut scratch);
//!
//! approx::assert_relative_eq!(product[..], [4.0, 13.0, 22.0, 15.0][..], max_relative = 1e-15);
//! # Ok::<(), powser_transform::Error>(())
//! ```

pub mod backends;
pub mod conformance;
mod erased;
mod error;
mod float_mode;
mod interrupt;
mod isa;
mod level;
pub mod memory;
mod pointwise;
mod ring;
pub mod sizes;
mod transform;

pub use erased::{AnyPlan, AnyTransform};
pub use error::Error;
#[doc(hidden)]
pub use float_mode::DefaultFloatMode;
pub use interrupt::Interrupt;
pub use level::Level;
pub use num_complex;
pub use pointwise::{Spectra, Step, combine_pointwise};
pub use ring::{Complexes, Modular, Reals, Ring};
pub use transform::{Elem, Point, Relay, Route, Shape, Transform, Wrap, relay_in_parts};

/// Transforms over the integers. They are for powser's own crates, and no part of the API.
#[doc(hidden)]
pub mod integer {
    pub use crate::backends::ntt::signed::{Carries, DigitNtt, WordNtt};
    pub use crate::ring::words::{Words, absorb, add_word};
}
