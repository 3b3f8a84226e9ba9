//! Each operation on series of integers, exactly.
//!
//! Coefficients are `i64`, or [`BigInt`](num_bigint::BigInt)s of any size, and a result has the type
//! of its inputs. Leading zeros are treated as for floats. For repeated calls, or to choose the
//! threads, use a [`Context`].
//!
//! Every function can fail with [`Error::ExceedsI64`](crate::Error::ExceedsI64) if a term does not fit `i64`, and with
//! [`Error::TooLong`](crate::Error::TooLong) or [`Error::OutOfMemory`](crate::Error::OutOfMemory).
//!
//! ```
//! use powser::num_bigint::BigInt;
//! use powser::{Error, exact};
//!
//! // Fibonacci's numbers outgrow a word.
//! assert_eq!(exact::inv(&[1, -1, -1], 6)?, [1, 1, 2, 3, 5, 8]);
//! assert!(matches!(exact::inv(&[1, -1, -1], 100), Err(Error::ExceedsI64 { index: 92, .. })));
//! let numbers = exact::inv(&[1, -1, -1].map(BigInt::from), 100)?;
//! assert_eq!(numbers[99].to_string(), "354224848179261915075");
//! # Ok::<(), Error>(())
//! ```

pub(crate) mod basis;
pub(crate) mod compose;
mod context;
mod costs;
pub(crate) mod engines;
mod functions;
pub(crate) mod lanes;
mod methods;
mod packing;
pub(crate) mod power;
pub(crate) mod primes;
mod product;
pub(crate) mod quotient;
mod recurrence;
pub(crate) mod sizes;
mod solve;
pub(crate) mod stages;
pub(crate) mod terms;

pub use self::context::Context;
pub use self::functions::*;
pub use self::terms::Integer;
