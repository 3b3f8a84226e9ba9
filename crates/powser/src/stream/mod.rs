//! Products with a fixed kernel, one step at a time.

mod gate;
mod saved;
mod scalars;
mod vectors;

pub use self::scalars::Stream;
pub use self::vectors::VectorStream;
