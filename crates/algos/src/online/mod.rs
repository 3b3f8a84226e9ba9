//! Products with a fixed kernel, whose other factor arrives step by step.

mod scalars;
mod vectors;

pub use self::scalars::Online;
pub use self::vectors::OnlineVectors;

/// How many of the latest of `len` inputs decide every later output, down to its rounding.
///
/// A product works in blocks of `period` steps, each from the `reach` inputs before it. A new product
/// that is given just these inputs has its blocks in the same places, and so goes on to the same bits.
fn deciding_steps(len: u64, period: usize, reach: usize) -> usize {
    len.min(reach as u64 + len % period as u64) as usize
}
