//! Power series algorithms, generic over the [`Transform`](transform::Transform).
//!
//! This crate is the bare mathematics. **It does not check rounding errors**: on floats, a result
//! that grows can be wrong in every digit, with no sign of it. It does not scale, strip leading
//! zeros or look for NaN either. The `powser` crate does all that, and is what most programs want.
//!
//! Every operation is a method of [`Engine`]. Inputs are exact polynomials, constant term first,
//! and the length of the output slice is the number of terms computed. Costs are given in M(n),
//! three transforms of length 2n.
//!
//! # A square root, with its transforms counted
//!
//! ```
//! use powser_algos::{Algorithm, Counting, Engine, Method};
//! use transform::Reals;
//! use transform::backends::Radix2;
//!
//! let engine = Engine::new(Counting::new(Radix2::<Reals>::new()));
//! let method = Method::from(Algorithm::Harvey).with_blocks(4);
//!
//! // 1 / (1 - x) has the square root 1 + x/2 + 3x^2/8 + 5x^3/16 + ...
//! let mut root = [0.0; 8];
//! let run = engine.sqrt(&[1.0; 8], 1.0, method, &mut root)?;
//! approx::assert_abs_diff_eq!(root[3], 5.0 / 16.0, epsilon = 1e-15);
//!
//! // Four blocks of two terms take 4r - 3 transforms of length 4.
//! assert_eq!((run.block_size, run.block_transforms), (2, 13));
//! assert_eq!(engine.transform().take().at(4).total(), 13);
//! # Ok::<(), powser_algos::Error>(())
//! ```

#![forbid(unsafe_code)]

mod blocks;
mod choice;
mod compose;
mod counting;
mod div;
mod divrem;
mod doubling;
mod engine;
mod error;
mod exp;
mod indices;
#[doc(hidden)]
pub mod integer;
mod interruption;
mod inv;
mod lemma;
mod log;
mod method;
mod mul;
mod online;
mod plans;
mod pool;
mod pow;
mod prod;
mod recurrence;
#[doc(hidden)]
pub mod relaxed;
mod rsqrt;
mod shared;
mod sqrt;
mod sqrtrem;
mod tuning;
mod workbench;

pub use counting::{Counting, Counts, Tally};
pub use engine::Engine;
pub use error::Error;
pub use method::{Algorithm, Method, Operation, Run, UnknownAlgorithm};
#[doc(hidden)]
pub use online::{Online, OnlineVectors};
#[doc(hidden)]
pub use pool::Lease;
pub use tuning::{Rule, Tuning};
