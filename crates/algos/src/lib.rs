//! Power series algorithms, generic over the [`Transform`](transform::Transform).
//!
//! This crate is the bare mathematics. **It does not check rounding errors**: on floats, a result
//! that grows can be wrong in every digit, with no sign of it. It does not scale, strip leading
//! zeros or look for NaN either. The `powser` crate does all that, and is what most programs want.
//!
//! Every operation is a method of [`Engine`]. Inputs are exact polynomials, constant term first,
//! and the length of the output slice is the number of terms computed. Costs are given in M(n),
//! three transforms of length 2n.

#![forbid(unsafe_code)]

mod blocks;
mod counting;
mod div;
mod doubling;
mod engine;
mod error;
mod exp;
mod inv;
mod lemma;
mod log;
mod method;
mod mul;
mod pool;
mod pow;
mod recurrence;
mod rsqrt;
mod sqrt;
mod sqrtrem;
mod tuning;
mod workbench;

pub use counting::{Counting, Counts, Tally};
pub use engine::Engine;
pub use error::Error;
pub use method::{Algorithm, Method, Operation, Run, UnknownAlgorithm};
pub use tuning::{Rule, Tuning};
