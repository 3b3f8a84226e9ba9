//! The vector instructions that every kernel is written in.
//!
//! Each [`Level`](crate::Level) has one token, an [`Isa`]. The token has the operations on floats,
//! [`Doubles`], and those on residues, [`Lanes`].

#![allow(unsafe_code)]

mod doubles;
#[cfg(any(test, target_arch = "x86_64"))]
mod ifma;
mod lanes;
mod tokens;
mod unroll;

#[cfg(test)]
pub(crate) use doubles::EightLanes;
pub(crate) use doubles::{Doubles, MAX_LANES};
#[cfg(target_arch = "x86_64")]
pub(crate) use ifma::Avx512Ifma;
#[cfg(any(test, target_arch = "x86_64"))]
pub(crate) use ifma::{Ifma, LOW_BITS, Line, Wide};
pub(crate) use lanes::{Lanes, MAX_WIDTH, Sums, vectors, vectors_mut};
pub(crate) use tokens::*;
pub(crate) use unroll::unrolled;
