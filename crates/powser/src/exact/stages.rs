//! Computing a series at lengths that grow eightfold.
//!
//! Each stage shows how large the terms of the next will be, whether the result can fit memory,
//! and whether it has stopped fitting words. All but the last cost a seventh of the whole, or less.

use num_bigint::BigInt;

use super::sizes::{forecast, height, total_limbs};
use super::terms::{require_words, reserve};
use crate::Error;
use crate::runtime::limits::check_memory;

/// The most terms in the first stage.
const FIRST: usize = 32;

/// The limbs that must be known before their growth is trusted to the very end.
const EVIDENCE: usize = 1 << 17;

/// What is asked of a result, and what is known of it beforehand.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub len: usize,
    /// Whether every term must fit a word.
    pub words: bool,
    /// A bound on the bits of a term, which may be infinite.
    pub most_bits: f64,
}

impl Goal {
    /// `len` terms of any size.
    pub fn new(len: usize) -> Self {
        Self { len, words: false, most_bits: f64::INFINITY }
    }

    /// Calls `extend` to lengthen the known terms to each length in turn.
    ///
    /// `input_bits` is the inputs' height. Terms no larger than that may yet cancel with them.
    pub fn reach(
        self,
        input_bits: usize,
        mut extend: impl FnMut(&mut Vec<BigInt>, usize) -> Result<(), Error>,
    ) -> Result<Vec<BigInt>, Error> {
        let mut known = Vec::new();
        let stages = (0..).find(|stage| self.len >> (3 * stage) <= FIRST).unwrap_or(0);
        for len in (0..=stages).rev().map(|stage| self.len >> (3 * stage)) {
            if known.len() > 8 * FIRST {
                check_memory(self.len.saturating_mul(size_of::<BigInt>()))?;
            }
            let limbs = total_limbs(&known);
            let settled = limbs >= EVIDENCE && height(&known) > 2 * input_bits;
            self.admit(&known, limbs, if settled { self.len } else { len })?;
            reserve(&mut known, len)?;
            let outcome = extend(&mut known, len);
            if self.words {
                // Whichever fault comes first is the one to name.
                if let Err(Error::NotIntegral { index: index @ 1.. }) = outcome {
                    extend(&mut known, index)?;
                }
                require_words(&known)?;
            }
            outcome?;
        }
        Ok(known)
    }

    /// Refuses `len` terms if, growing like the known ones, they would not fit memory.
    fn admit(self, known: &[BigInt], limbs: usize, len: usize) -> Result<(), Error> {
        let bits = forecast(|len| height(&known[..len]), known.len(), len).min(self.most_bits);
        // A term of one limb takes no memory of its own.
        if bits <= 64.0 {
            return Ok(());
        }
        let growth = bits / height(known).max(64) as f64 * len as f64 / known.len() as f64;
        check_memory((8.0 * limbs as f64 * (growth - 1.0)) as usize)
    }
}
