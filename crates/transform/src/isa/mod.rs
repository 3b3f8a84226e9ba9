//! The vector instructions that every kernel is written in.
//!
//! Each [`Level`](crate::Level) has one token, an [`Isa`]. The token has the operations on floats,
//! [`Doubles`], and those on residues, [`Lanes`].

#![allow(unsafe_code)]

mod doubles;
mod lanes;
mod tokens;
mod twice;
mod unroll;

pub(crate) use doubles::{Doubles, MAX_LANES};
pub(crate) use lanes::{Arithmetic, Lanes, MAX_WIDTH, Sums, vectors, vectors_mut};
pub(crate) use tokens::*;
pub(crate) use twice::{Twice, unzip, zip};
pub(crate) use unroll::unrolled;
