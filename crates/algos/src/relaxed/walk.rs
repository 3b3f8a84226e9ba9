//! The order in which a relaxed product visits its blocks.

use std::ops::Range;

/// Terms `size * index` to `size * (index + 1)` of a series. The size is a power of two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Block {
    /// The terms in the block.
    pub size: usize,
    /// Its place among the blocks of that size.
    pub index: usize,
}

impl Block {
    /// The indices of its terms.
    pub fn terms(self) -> Range<usize> {
        self.size * self.index..self.size * (self.index + 1)
    }
}

/// A block of the product, and the signal's blocks of that size whose share it still lacks.
#[derive(Debug, Default)]
struct Frame {
    block: Block,
    sources: Vec<usize>,
    /// Its next part to visit.
    part: Block,
}

/// Visits the blocks of weights times a signal in order of index, each before its parts.
///
/// At each block, the caller adds the shares of any of its *sources*, and removes those from the
/// list. If some remain, it can [`descend`](Self::descend), and they become the sources of smaller
/// blocks. Leaving the block's own place until the blocks are short gives the relaxed product: no
/// term of the signal is read before the product has reached it.
#[derive(Debug)]
pub struct Walk {
    outputs: Range<usize>,
    weights_len: usize,
    signal_len: usize,
    /// The whole product, the blocks descended into, the current one, and spare lists.
    frames: Vec<Frame>,
    depth: usize,
}

impl Walk {
    /// For the terms `outputs` of a product of factors of these lengths, in blocks of `size`.
    pub fn new(weights_len: usize, signal_len: usize, outputs: Range<usize>, size: usize) -> Self {
        let block = Block { size: outputs.end.max(size).next_power_of_two(), index: 0 };
        let part = Block { size, index: outputs.start / size };
        let frames = vec![Frame { block, sources: vec![0], part }];
        Self { outputs, weights_len, signal_len, frames, depth: 1 }
    }

    /// Moves on to the next block.
    pub fn advance(&mut self) -> Option<Block> {
        let is_over = |frame: &Frame| {
            frame.part.terms().start >= frame.block.terms().end.min(self.outputs.end)
        };
        while is_over(&self.frames[self.depth - 1]) || self.outputs.is_empty() {
            if self.depth == 1 {
                return None;
            }
            self.depth -= 1;
        }
        if self.frames.len() == self.depth {
            self.frames.push(Frame::default());
        }
        let [parent, current] = &mut self.frames[self.depth - 1..=self.depth] else { return None };
        let block @ Block { size, index } = parent.part;
        parent.part.index += 1;
        let parts = parent.block.size / size;
        let first = index.saturating_sub((self.weights_len + size - 2) / size);
        let end = self.signal_len.div_ceil(size).min(index + 1);
        current.block = block;
        current.sources.clear();
        for source in &parent.sources {
            current.sources.extend(first.max(source * parts)..end.min((source + 1) * parts));
        }
        Some(block)
    }

    /// How many blocks the current one is a part of.
    pub fn depth(&self) -> usize {
        self.depth - 1
    }

    /// The current block's sources, in order.
    pub fn sources(&mut self) -> &mut Vec<usize> {
        &mut self.frames[self.depth].sources
    }

    /// Visits the current block again, in parts of `size`.
    pub fn descend(&mut self, size: usize) {
        let frame = &mut self.frames[self.depth];
        let start = frame.block.terms().start.max(self.outputs.start);
        frame.part = Block { size, index: start / size };
        self.depth += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn every_pair_of_terms_is_met_once_however_the_blocks_are_cut(
            (weights, signal) in (1..90_usize, 1..90_usize),
            (start, len) in (0..60_usize, 0..120_usize),
            choices in proptest::collection::vec(0..6_usize, 37),
        ) {
            let mut choices = choices.into_iter().cycle();
            let mut choose = || choices.next().unwrap();
            let (outputs, mut met) = (start..start + len, vec![0; start + len]);
            let mut walk = Walk::new(weights, signal, outputs.clone(), 2 << choose());
            while let Some(block) = walk.advance() {
                walk.sources().retain(|&index| {
                    let left = block.size > 2 && choose() < 3;
                    for k in block.terms().filter(|k| !left && outputs.contains(k)) {
                        let reaches = |&j: &usize| j < signal && j <= k && k - j < weights;
                        met[k] += Block { index, ..block }.terms().filter(reaches).count();
                    }
                    left
                });
                if !walk.sources().is_empty() {
                    walk.descend((block.size >> (1 + choose() / 2)).max(2));
                }
            }
            for k in outputs {
                let pairs = (k + 1).min(signal).saturating_sub((k + 1).saturating_sub(weights));
                assert_eq!(met[k], pairs, "term {k}");
            }
        }
    }
}
