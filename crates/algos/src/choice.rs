//! The choice of algorithm and blocks, from what the caller forces and the tuning table.

use transform::sizes::choose_blocks;
use transform::{Elem, Transform};

use crate::blocks::{Blocks, has_at_most};
use crate::recurrence::TILE;
use crate::{Algorithm, Engine, Error, Method, Operation, Rule};

/// An algorithm, with its blocks if it has any.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub algorithm: Algorithm,
    pub blocks: Blocks,
}

impl From<Algorithm> for Choice {
    #[inline]
    fn from(algorithm: Algorithm) -> Self {
        Self { algorithm, blocks: Blocks::default() }
    }
}

/// About how many blocks to cut a result into.
fn count(rule: Option<Rule>) -> usize {
    let blocks = rule.map(|rule| rule.block_count.min(Method::MAX_BLOCKS));
    blocks.filter(|&count| count > 1).unwrap_or(8)
}

impl Method {
    /// The algorithm that this method forces on `operation`, if it forces one.
    ///
    /// # Errors
    /// [`Error::WrongAlgorithm`], [`Error::NotBlockwise`] or [`Error::InvalidBlocks`].
    #[inline]
    pub fn forced(self, operation: Operation) -> Result<Option<Algorithm>, Error> {
        if self == Self::AUTO { Ok(None) } else { self.validated(operation).map(Some) }
    }

    fn validated(self, operation: Operation) -> Result<Algorithm, Error> {
        let algorithm = self.algorithm.unwrap_or(operation.algorithms()[0]);
        if !operation.algorithms().contains(&algorithm) {
            return Err(Error::WrongAlgorithm { operation, algorithm });
        }
        match self.blocks {
            Some(_) if !algorithm.is_blockwise() => {
                Err(Error::NotBlockwise { operation, algorithm })
            }
            Some(blocks) if !(1..=Self::MAX_BLOCKS).contains(&blocks) => {
                Err(Error::InvalidBlocks { blocks })
            }
            _ => Ok(algorithm),
        }
    }
}

impl<T: Transform> Engine<T> {
    pub(crate) fn is_sparse(&self, f: &[Elem<T>]) -> bool {
        has_at_most(f, self.tuning().sparse_terms())
    }

    /// Where a Newton iteration for `operation` stops halving.
    ///
    /// It is for powser's own crates, and no part of the API.
    #[doc(hidden)]
    pub fn is_base_case(&self, operation: Operation, n: usize) -> bool {
        self.tuning().rule(operation, n).is_none()
    }

    /// A long, very round length at most one tile short of `n` and under the same rule, if there is
    /// one and `method` is free. The recurrence adds that tile in one pass, for less than a block costs.
    #[inline]
    pub(crate) fn round_length(
        &self,
        operation: Operation,
        n: usize,
        method: Method,
    ) -> Option<usize> {
        let round = n.checked_sub(1)? / TILE * TILE;
        let is_round = round >= 256 && round >> round.trailing_zeros() < 8;
        let same_rule = || self.tuning().rule(operation, round) == self.tuning().rule(operation, n);
        (is_round && method == Method::AUTO && same_rule()).then_some(round)
    }

    /// Settles what `method` leaves open, for `n` terms.
    #[inline(always)]
    pub(crate) fn choose(
        &self,
        operation: Operation,
        n: usize,
        method: Method,
        sparse: impl FnOnce() -> bool,
    ) -> Result<Choice, Error> {
        let rule = self.tuning().rule(operation, n);
        match (method.forced(operation)?, rule) {
            (Some(algorithm), _) => self.cut(operation, algorithm, n, count(rule), method.blocks),
            (None, Some(rule)) if !sparse() => Ok(self.follow(rule, operation, n)),
            (None, _) => Ok(Algorithm::Schoolbook.into()),
        }
    }

    /// The rule's algorithm, or Newton's where that cannot run.
    fn follow(&self, rule: Rule, operation: Operation, n: usize) -> Choice {
        let usable = operation.algorithms().contains(&rule.algorithm)
            && (rule.algorithm != Algorithm::Schonhage || self.fast_len(n, 3).is_ok());
        // A first block that is the whole series would recurse for ever.
        match self.cut(operation, rule.algorithm, n, count(Some(rule)), None) {
            Ok(choice) if usable && choice.blocks.size < n => choice,
            _ => Algorithm::Newton.into(),
        }
    }

    /// Cuts `n` terms into about `count` blocks, or exactly as `parameter` says.
    fn cut(
        &self,
        operation: Operation,
        algorithm: Algorithm,
        n: usize,
        count: usize,
        parameter: Option<usize>,
    ) -> Result<Choice, Error> {
        if !algorithm.is_blockwise() {
            return Ok(algorithm.into());
        }
        let parts = if algorithm == Algorithm::Triple { 3 } else { 2 };
        let order = match (operation, algorithm) {
            (Operation::Inv, Algorithm::Harvey) => 3,
            (Operation::Inv | Operation::Exp, _) => 2,
            _ => 1,
        };
        let (size, count) = match parameter {
            Some(parameter) => {
                let count = order * parameter;
                (self.fast_len(n.div_ceil(count), parts)? / parts, count)
            }
            None => {
                let found = choose_blocks(self.transform(), n, count, parts);
                let blocking = found.ok_or(self.missing_length(n.div_ceil(count), parts))?;
                (blocking.size, blocking.count)
            }
        };
        let exact = parameter.is_some();
        let blocks = Blocks { size, count, parameter: count.div_ceil(order), exact };
        Ok(Choice { algorithm, blocks })
    }
}
