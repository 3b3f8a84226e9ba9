//! The magnitudes of a series' blocks, at every size.

use algos::relaxed::Block;

use crate::float::number::simd::vectorized;
use crate::float::number::{Scalar, parts};

/// The smallest block. Below it, transforms cost more than direct sums.
pub(crate) const LEAF: usize = 64;

const QUARTER: usize = LEAF / 4;

/// The magnitudes in one block, or in a window of two.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Magnitudes {
    pub sum: f64,
    pub max: f64,
    /// How small the terms get, overlooking gaps and dips that are short next to the block.
    pub low: f64,
}

impl Magnitudes {
    #[inline(always)]
    pub(super) fn join(self, next: Self) -> Self {
        Self { sum: self.sum + next.sum, max: self.max.max(next.max), low: self.low.min(next.low) }
    }

    /// A bound on the Euclidean norm, whose own squares could leave the range of `f64`.
    #[inline(always)]
    pub(super) fn norm(self) -> f64 {
        self.sum.sqrt() * self.max.sqrt()
    }
}

#[derive(Clone, Copy, Default)]
struct Node {
    magnitudes: Magnitudes,
    /// The mean magnitude in each quarter.
    quarters: [f64; 4],
    /// The same for a few terms at each end, which is where a smooth series is lowest.
    ends: [f64; 2],
}

impl Node {
    fn new(sum: f64, max: f64, quarters: [f64; 4], ends: [f64; 2]) -> Self {
        // On a lattice, an end can fall in a gap.
        let ends_in_use = ends.into_iter().filter(|&end| end > 0.0);
        let low = quarters.into_iter().chain(ends_in_use).fold(f64::INFINITY, f64::min);
        Self { magnitudes: Magnitudes { sum, max, low }, quarters, ends }
    }

    fn of_leaf<C: Scalar>(terms: &[C]) -> Self {
        let mut padded;
        let leaf: &[C; LEAF] = if let Some(whole) = terms.first_chunk() {
            whole
        } else {
            padded = [C::default(); LEAF];
            padded[..terms.len()].copy_from_slice(terms);
            &padded
        };
        let (sums, max) = vectorized!({
            let (mut sums, mut bits) = ([0.0; 4], 0);
            for (sum, quarter) in sums.iter_mut().zip(leaf.as_chunks::<QUARTER>().0) {
                let mut lanes = [0.0; 4];
                for run in parts(quarter).as_chunks::<4>().0 {
                    lanes = std::array::from_fn(|lane| lanes[lane] + run[lane].abs());
                }
                *sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
            }
            parts(leaf).iter().for_each(|part| bits = part.abs().to_bits().max(bits));
            (sums, f64::from_bits(bits))
        });
        let quarters = sums.map(|sum| sum / QUARTER as f64);
        Self::new(sums.iter().sum(), max, quarters, [quarters[0], quarters[3]])
    }

    fn join(self, next: Self) -> Self {
        let Magnitudes { sum, max, .. } = self.magnitudes.join(next.magnitudes);
        let halves = |[a, b, c, d]: [f64; 4]| [a / 2.0 + b / 2.0, c / 2.0 + d / 2.0];
        let ([a, b], [c, d]) = (halves(self.quarters), halves(next.quarters));
        Self::new(sum, max, [a, b, c, d], [self.ends[0], next.ends[1]])
    }
}

/// The magnitudes of the blocks that have been asked for, and of all before them.
#[derive(Default)]
pub(super) struct Profile(Vec<Vec<Node>>);

impl Profile {
    /// `terms` must be the same series each time, and final up to the block's end.
    #[inline(always)]
    pub(super) fn get<C: Scalar>(&mut self, terms: &[C], block: Block) -> Magnitudes {
        let level = (block.size / LEAF).trailing_zeros() as usize;
        match self.0.get(level).and_then(|nodes| nodes.get(block.index)) {
            Some(node) => node.magnitudes,
            None => self.node(terms, level, block.index).magnitudes,
        }
    }

    fn node<C: Scalar>(&mut self, terms: &[C], level: usize, index: usize) -> Node {
        if (index * LEAF) << level >= terms.len() {
            return Node::default();
        }
        if self.0.len() <= level {
            self.0.resize_with(level + 1, Vec::new);
        }
        for next in self.0[level].len()..=index {
            let node = match level.checked_sub(1) {
                None => Node::of_leaf(&terms[next * LEAF..]),
                Some(below) => {
                    self.node(terms, below, 2 * next).join(self.node(terms, below, 2 * next + 1))
                }
            };
            self.0[level].push(node);
        }
        self.0[level][index]
    }
}
