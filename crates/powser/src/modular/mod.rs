//! Each operation on residues as one call: exact series modulo any integer from 2 to 2^64 - 1.
//!
//! Inputs are integers of any type that converts into `i128`; negative and unreduced ones are
//! reduced. Results lie in `0..modulus`. Leading zeros are treated as for floats, and an input of
//! a few non-zero terms, t, costs O(n t). For repeated calls, use [`Context::modular`](crate::Context::modular), and for
//! the modulus 2^64, [`Context::modular_wide`](crate::Context::modular_wide).
//!
//! Every function can fail with [`Error::InvalidModulus`](crate::Error::InvalidModulus), [`Error::TooLong`](crate::Error::TooLong) or
//! [`Error::OutOfMemory`](crate::Error::OutOfMemory).
//!
//! ```
//! let p = 998_244_353;
//! assert_eq!(powser::modular::rsqrt(&[1, -4], 5, p)?, [1, 2, 6, 20, 70]);
//! # Ok::<(), powser::Error>(())
//! ```

mod functions;
mod linear;
mod roots;
pub(crate) mod solve;

pub use self::functions::*;
