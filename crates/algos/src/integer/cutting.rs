//! The choice of blocks.

use transform::integer::Carries;
use transform::sizes::choose_blocks;

use crate::{Engine, Error};

/// How the algorithms cut their numbers into blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cutting {
    /// Results of at most so many digits are left to `num_bigint`.
    pub base_case: usize,
    /// The digits in a block, at the top level alone. It is rounded up to a size that the back end has.
    pub block_size: Option<usize>,
}

impl Cutting {
    /// What measured fastest.
    pub const AUTO: Self = Self { base_case: 128, block_size: None };

    /// Whether a result of `len` digits is too short for blocks. What the least block needs for
    /// itself always is, so that the recursion ends.
    pub(super) fn is_base_case<T: Carries>(
        self,
        engine: &Engine<T>,
        len: usize,
    ) -> Result<bool, Error> {
        let least = engine.fast_len(1, 2)? / 2;
        Ok(self.block_size.is_none() && len <= self.base_case.max(least + 8))
    }

    /// m, for a result of `len` digits in about `count` blocks, and a divisor of `divisor_len`.
    pub(super) fn size<T: Carries>(
        self,
        engine: &Engine<T>,
        len: usize,
        count: usize,
        divisor_len: usize,
    ) -> Result<usize, Error> {
        let balanced = choose_blocks(engine.transform(), len, count, 2).map_or(len, |b| b.size);
        Ok(engine.fast_len(self.block_size.unwrap_or(balanced.min(divisor_len)), 2)? / 2)
    }

    /// For the first block.
    pub(super) fn inner(self) -> Self {
        Self { block_size: None, ..self }
    }
}
