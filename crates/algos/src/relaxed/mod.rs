//! Van der Hoeven's relaxed product, in blocks: each term of weights times a signal is known before
//! the signal's next term is read, so a recurrence can feed its results back.
//!
//! [`Walk`] gives the order of the blocks, and [`BlockSpectra`] their sums. With 16 parts to a
//! block, each of the log_16 n levels costs about 2/3 M(n). Which sources a block takes is the
//! caller's choice, since on floats that depends on their magnitudes.
//!
//! It is for powser's own crates, and no part of the API.

mod spectra;
mod walk;

pub use spectra::{BlockSpectra, Key};
pub use walk::{Block, Walk};
