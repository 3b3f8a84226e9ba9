//! The operations.

mod equation;
mod request;
mod work;

pub(crate) use self::equation::Equation;
pub use self::request::{Request, WithRemainder};
pub(crate) use self::request::{
    Stripped, after_zeros, division, even_degree, gather, product_len, room_for, significant,
    valuation, write_constant,
};
pub(crate) use self::work::{Work, spectra_bytes};
