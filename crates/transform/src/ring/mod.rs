//! Coefficient rings.

mod convolution;
mod float;
mod interface;
pub(crate) mod modular;
mod substitution;
pub(crate) mod words;

pub use float::{Complexes, Reals};
pub use interface::Ring;
pub use modular::Modular;
