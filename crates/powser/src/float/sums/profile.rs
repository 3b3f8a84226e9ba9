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
    #[inline(always)]
    fn new(sum: f64, max: f64, quarters: [f64; 4], ends: [f64; 2]) -> Self {
        // On a lattice, an end can fall in a gap.
        let [first, last] = ends.map(|end| if end > 0.0 { end } else { f64::INFINITY });
        let smaller = |a: f64, b: f64| if a < b { a } else { b };
        let [a, b, c, d] = quarters;
        let low = smaller(smaller(smaller(a, b), smaller(c, d)), smaller(first, last));
        Self { magnitudes: Magnitudes { sum, max, low }, quarters, ends }
    }

    #[inline(always)]
    fn of_leaf<C: Scalar>(terms: &[C]) -> Self {
        let mut padded;
        let leaf: &[C; LEAF] = if let Some(whole) = terms.first_chunk() {
            whole
        } else {
            padded = [C::default(); LEAF];
            padded[..terms.len()].copy_from_slice(terms);
            &padded
        };
        let (mut sums, mut bits) = ([0.0; 4], 0);
        for (sum, quarter) in sums.iter_mut().zip(leaf.as_chunks::<QUARTER>().0) {
            let mut lanes = [0.0; 4];
            for run in parts(quarter).as_chunks::<4>().0 {
                lanes = std::array::from_fn(|lane| lanes[lane] + run[lane].abs());
            }
            *sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
        }
        parts(leaf).iter().for_each(|part| bits = part.abs().to_bits().max(bits));
        let quarters = sums.map(|sum| sum / QUARTER as f64);
        Self::new(
            (sums[0] + sums[1]) + (sums[2] + sums[3]),
            f64::from_bits(bits),
            quarters,
            [quarters[0], quarters[3]],
        )
    }

    #[inline(always)]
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
        if block.terms().start >= terms.len() {
            return Magnitudes::default();
        }
        let level = (block.size / LEAF).trailing_zeros() as usize;
        if self.0.get(level).is_none_or(|nodes| nodes.len() <= block.index) {
            self.extend(terms, level, block.terms().end.min(terms.len()));
        }
        self.0[level][block.index].magnitudes
    }

    /// Adds the nodes up to term `end`, on every level up to `top`.
    fn extend<C: Scalar>(&mut self, terms: &[C], top: usize, end: usize) {
        self.0.resize_with(self.0.len().max(top + 1), Vec::new);
        let leaves = &mut self.0[0];
        vectorized!({
            for start in (leaves.len() * LEAF..end).step_by(LEAF) {
                leaves.push(Node::of_leaf(&terms[start..]));
            }
        });
        for level in 1..=top {
            let [below, nodes] = &mut self.0[level - 1..=level] else { return };
            let halves = below.chunks(2).take(end.div_ceil(LEAF << level)).skip(nodes.len());
            nodes.extend(
                halves.map(|halves| halves[0].join(halves.get(1).copied().unwrap_or_default())),
            );
        }
    }
}
