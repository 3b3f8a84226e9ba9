//! The magnitudes of a series' blocks, at every size.

use algos::relaxed::Block;

use super::precision::Precision;
use super::split::PRODUCT_NOISE;
use crate::float::number::simd::vectorized;
use crate::float::number::{Scalar, norms, parts};

/// The smallest block. Below it, transforms cost more than direct sums.
pub(crate) const LEAF: usize = 64;

/// The terms whose mean magnitude stands for each of them.
const QUARTER: usize = LEAF / 4;

/// Two lattices that leave whole runs empty put fewer terms than this in any run.
const FULL: usize = 3;

/// Whether many leaves hold a rise that is too steep for the termwise noise allowed, as masses heaped on
/// round numbers do. No size of block makes such terms flat, so trying would only use up the limit of work.
pub(crate) fn is_ragged<C: Scalar>(terms: &[C], precision: Precision) -> bool {
    let steepest = precision.termwise / PRODUCT_NOISE;
    if precision.extended || steepest.is_infinite() {
        return false;
    }
    // A sample is enough to tell. Its places are the multiples of an irrational number, as an even
    // stride can fall in step with the heaps and see none.
    let place =
        |i: usize| ((i as f64 * std::f64::consts::SQRT_2).fract() * terms.len() as f64) as usize;
    let sample = (0..LEAF).map(|i| terms[place(i)..].chunks(LEAF).next().unwrap_or_default());
    let is_steep = |leaf: &&[C]| {
        let sizes = leaf.chunks(QUARTER).map(norms::largest).filter(|&size| size > 0.0);
        sizes.clone().zip(sizes.skip(1)).any(|(size, next)| next > steepest * size)
    };
    4 * sample.clone().filter(is_steep).count() > sample.len()
}

/// The magnitudes in one block, or in a window of two.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Magnitudes {
    pub sum: f64,
    pub max: f64,
    /// How small the terms get, overlooking the gaps of a lattice and dips that are shorter than a run.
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

#[derive(Clone, Copy)]
struct Node {
    magnitudes: Magnitudes,
    /// The mean magnitude in each quarter.
    quarters: [f64; 4],
    /// The least mean of a run that is not all zeros.
    least: f64,
    /// Whether some run is all zeros, and whether another is too full to be part of a lattice with
    /// such gaps. Both together mean an edge.
    has_gap: bool,
    is_full: bool,
}

impl Node {
    const ZEROS: Self = Self {
        magnitudes: Magnitudes { sum: 0.0, max: 0.0, low: 0.0 },
        quarters: [0.0; 4],
        least: f64::INFINITY,
        has_gap: true,
        is_full: false,
    };

    #[inline(always)]
    fn with_magnitudes(self, sum: f64, max: f64) -> Self {
        let low =
            if self.has_gap && self.is_full { 0.0 } else { smallest(self.quarters, self.least) };
        Self { magnitudes: Magnitudes { sum, max, low }, ..self }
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
        let (mut sums, mut bits, mut is_full) = ([0.0; 4], 0, false);
        for (sum, run) in sums.iter_mut().zip(leaf.as_chunks::<QUARTER>().0) {
            let mut lanes = [0.0; 4];
            for parts in parts(run).as_chunks::<4>().0 {
                for lane in 0..4 {
                    lanes[lane] += parts[lane].abs();
                }
            }
            *sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
            is_full = is_full
                || *sum > 0.0
                    && run.iter().filter(|&&term| term != C::default()).nth(FULL - 1).is_some();
        }
        parts(leaf).iter().for_each(|part| bits = part.abs().to_bits().max(bits));
        let quarters = sums.map(|sum| sum / QUARTER as f64);
        let least = smallest(
            quarters.map(|mean| if mean > 0.0 { mean } else { f64::INFINITY }),
            f64::INFINITY,
        );
        let node =
            Self { quarters, least, has_gap: smallest(sums, 1.0) == 0.0, is_full, ..Self::ZEROS };
        node.with_magnitudes((sums[0] + sums[1]) + (sums[2] + sums[3]), f64::from_bits(bits))
    }

    #[inline(always)]
    fn join(self, next: Self) -> Self {
        let Magnitudes { sum, max, .. } = self.magnitudes.join(next.magnitudes);
        let halves = |[a, b, c, d]: [f64; 4]| [a / 2.0 + b / 2.0, c / 2.0 + d / 2.0];
        let ([a, b], [c, d]) = (halves(self.quarters), halves(next.quarters));
        let (has_gap, is_full) = (self.has_gap || next.has_gap, self.is_full || next.is_full);
        let node = Self {
            quarters: [a, b, c, d],
            least: self.least.min(next.least),
            has_gap,
            is_full,
            ..self
        };
        node.with_magnitudes(sum, max)
    }
}

#[inline(always)]
fn smallest([a, b, c, d]: [f64; 4], other: f64) -> f64 {
    let smaller = |a: f64, b: f64| if a < b { a } else { b };
    smaller(smaller(smaller(a, b), smaller(c, d)), other)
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
                halves.map(|halves| halves[0].join(halves.get(1).copied().unwrap_or(Node::ZEROS))),
            );
        }
    }
}
