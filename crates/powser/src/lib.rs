//! Very long power series at FFT speed.
#![forbid(unsafe_code)]

mod backend;
mod coefficient;
mod context;
mod error;
mod exponent;
mod float;
mod limits;
pub mod modular;
mod one_call;
mod options;
mod report;
mod request;
mod threads;
mod tuned;

pub use algos::{self, Algorithm};
pub use backend::{Backend, UnknownBackend};
pub use coefficient::{Coefficient, Float};
pub use context::Context;
pub use error::Error;
pub use exponent::Exponent;
pub use limits::{MAX_LEN, zeros};
pub use num_complex;
pub use one_call::{div, exp, inv, log, mul, pow, rsqrt, sqrt, sqrtrem};
pub use options::Options;
pub use report::{Path, Report};
pub use transform;
