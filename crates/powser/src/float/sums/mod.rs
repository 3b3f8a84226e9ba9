//! Weights times a signal, with noise in proportion to each term: the core of step 2.
//!
//! A transform spreads the noise of its largest terms over all its outputs. So the product is taken
//! in blocks, in the order of [`algos::relaxed`]. A source whose share of a block is negligible is
//! dropped, and one whose noise is within the [`Precision`] goes through transforms. The others are
//! left to smaller blocks, and in the end to direct sums. Ragged magnitudes, which leave too many of
//! those, are for ball arithmetic.

mod direct;
mod precision;
mod profile;
mod sources;
mod split;

use std::ops::Range;

use algos::relaxed::{Block, Walk};

pub(super) use self::direct::{Sums, TILE, add_product};
pub(super) use self::precision::{DIRECT_NOISE, PLAIN_NOISE, Precision};
pub(super) use self::profile::{LEAF, is_ragged};
pub(super) use self::sources::Bounds;
use self::sources::Sources;
pub(super) use self::split::PRODUCT_NOISE;
use self::split::Transforms;
use super::number::{Scalar, Terms, View, norms};
use super::stop::{Step, vouch};
use crate::call::coefficient::AnyEngine;

/// The most parts in a block, as a power of two. More would save levels of transforms, but cost as
/// much in pointwise work.
const PART_BITS: u32 = 4;

/// With this many sources left, a block is only halved: its parts' pointwise work would grow most.
const CROWDED: usize = 4;

/// Weights with no more non-zero terms than this are always summed directly.
pub(super) const FEW_WEIGHTS: usize = 2 * LEAF;

/// The terms that such weights are applied to at a time, if the whole signal is known.
const DIRECT_STRETCH: usize = 8 * LEAF;

/// With a factor of no more terms, one direct product in doubles costs less than weighing blocks.
pub(super) const SHORT_FACTOR: usize = 5 * LEAF;

/// The multiplications after which sums for `n` terms hand over, because balls would cost less.
///
/// A tail that falls through the whole range of doubles takes up to 256 blocks, at two multiplications
/// a term for each, and this allows twice that. Below 2^17 terms, such blocks are summed directly.
pub(super) fn work_limit(n: usize) -> u64 {
    let n = n as u64;
    1024 * n + (n * n).min(1 << 27)
}

/// Whether these weights do without transforms.
pub(super) fn is_direct<C: Scalar>(weights: &[C]) -> bool {
    weights.len() <= FEW_WEIGHTS || norms::has_at_most(weights, FEW_WEIGHTS / 4)
}

/// Which sums are wanted.
pub(super) struct Convolution<'a, C> {
    /// One row of weights, or two. The second is non-zero wherever the first is, and its sum for
    /// term k counts `first_index + k` times.
    pub rows: &'a [View<'a, C>],
    pub first_index: usize,
    pub signal_len: usize,
    pub outputs: Range<usize>,
    /// Whether the signal is known only up to the next stretch. Its sums then lack the terms inside it.
    pub relaxed: bool,
}

impl<'a, C: Scalar> Convolution<'a, C> {
    /// These terms of the one row of weights times a signal that is known.
    pub(super) fn product(
        weights: &'a View<'a, C>,
        signal_len: usize,
        outputs: Range<usize>,
    ) -> Self {
        Self {
            rows: std::slice::from_ref(weights),
            first_index: 0,
            signal_len,
            outputs,
            relaxed: false,
        }
    }
}

/// The sums of a [`Convolution`], one stretch after another.
pub(super) struct BlockSums<'a, 'e, C: Scalar> {
    transforms: Option<Transforms<'e, C>>,
    /// The three planes of each row's sums, for the current block of the largest size.
    planes: Terms<'e, C>,
    engine: &'e AnyEngine<C>,
    wanted: Convolution<'a, C>,
    precision: Precision,
    largest: usize,
    walk: Walk,
    /// The stretches of non-zero weights, if they are few.
    runs: Option<Vec<Range<usize>>>,
    sources: Sources,
    /// Those of the blocks that the current one is a part of.
    inherited: Vec<Bounds>,
    work: u64,
}

impl<'a, 'e, C: Scalar> BlockSums<'a, 'e, C> {
    pub(super) fn new(
        engine: &'e AnyEngine<C>,
        wanted: Convolution<'a, C>,
        precision: Precision,
    ) -> Step<Self> {
        let (weights, outputs) = (wanted.rows[wanted.rows.len() - 1].hi, wanted.outputs.clone());
        let runs = is_direct(weights).then(|| non_zero_runs(weights));
        let largest = match runs {
            Some(_) if wanted.relaxed => LEAF,
            Some(_) => DIRECT_STRETCH.min(outputs.end.next_power_of_two()),
            None => {
                // A product whose signal is known needs only enough blocks to keep its padding small.
                let bits = if wanted.relaxed { PART_BITS } else { 1 + wanted.rows.len() as u32 };
                let len = if wanted.relaxed { outputs.len() } else { outputs.len() / 2 + 1 };
                (len.next_power_of_two() >> bits).min(weights.len().next_power_of_two())
            }
        };
        let largest = largest.max(LEAF);
        let reach = if runs.is_some() { 0 } else { weights.len() };
        Ok(Self {
            transforms: None,
            planes: engine.temporary(3 * wanted.rows.len() * largest)?,
            engine,
            walk: Walk::new(reach, wanted.signal_len, outputs, largest),
            wanted,
            precision,
            largest,
            runs,
            sources: Sources::default(),
            inherited: Vec::new(),
            work: 0,
        })
    }

    /// Finishes the next stretch of [`sums`](Self::sums), which is one leaf at most if they are
    /// relaxed. `peak` is the largest term so far, in the units of the sums.
    pub(super) fn next(
        &mut self,
        signal: View<'_, C>,
        peak: f64,
    ) -> Step<Option<(Range<usize>, Bounds)>> {
        while let Some(block) = self.walk.advance() {
            let (terms, outputs) = (block.terms(), &self.wanted.outputs);
            let stretch = terms.start.max(outputs.start)..terms.end.min(outputs.end);
            self.inherited.truncate(self.walk.depth());
            if self.inherited.is_empty() {
                let planes = self.planes.chunks_mut(self.largest);
                let step = if self.precision.extended { 1 } else { 3 };
                planes.step_by(step).for_each(|plane| plane.fill(C::default()));
            }
            if self.runs.is_some() {
                self.engine.poll_before(block.size)?;
                self.add_runs(signal, stretch.clone());
                return Ok(Some((stretch, Bounds::default())));
            }
            let bounds = self.add_flat_sources(block, signal, peak)?;
            let left = self.walk.sources().len();
            if block.size == LEAF || left == 0 && !self.wanted.relaxed {
                self.add_directly(signal, stretch.clone())?;
                return Ok(Some((stretch, bounds)));
            }
            self.inherited.push(bounds);
            let bits = (block.size / LEAF).ilog2();
            let even_step = bits.div_ceil(bits.div_ceil(PART_BITS));
            self.walk.descend(block.size >> if left >= CROWDED { 1 } else { even_step });
        }
        Ok(None)
    }

    /// One row's sums for the latest stretch.
    #[inline]
    pub(super) fn sums(&mut self, row: usize, stretch: Range<usize>) -> Sums<'_, C> {
        sums_in(&mut self.planes, self.largest, row, stretch)
    }

    /// The same for the first row, and for the second if there is one.
    pub(super) fn both_sums(
        &mut self,
        stretch: Range<usize>,
    ) -> (Sums<'_, C>, Option<Sums<'_, C>>) {
        let (first, second) = self.planes.split_at_mut(3 * self.largest);
        let second =
            (!second.is_empty()).then(|| sums_in(second, self.largest, 0, stretch.clone()));
        (sums_in(first, self.largest, 0, stretch), second)
    }

    fn add_flat_sources(&mut self, block: Block, signal: View<'_, C>, peak: f64) -> Step<Bounds> {
        let Convolution { rows, first_index, signal_len, relaxed, .. } = self.wanted;
        let inherited = self.inherited.last().copied().unwrap_or_default();
        let list = self.walk.sources();
        let unknown = list.pop_if(|source| relaxed && *source == block.index);
        let index = (first_index + block.terms().start) as f64;
        self.sources.measure(block, list, rows, index, signal.hi);
        let bounds = self.sources.sort(list, self.precision, peak, inherited);
        let (flat, left) = (self.sources.flat(0).len(), list.len());
        list.extend(unknown);
        // Weighing a source costs about as much as 64 multiplications in a direct sum.
        let direct = if block.size == LEAF { left * LEAF * LEAF } else { 0 };
        self.work += (4 * flat * block.size + 64 * left + direct) as u64;
        vouch(self.work <= work_limit(self.wanted.outputs.len().max(signal_len)))?;
        if flat == 0 {
            return Ok(bounds);
        }
        let transforms = match &mut self.transforms {
            Some(transforms) => transforms,
            none => {
                let reach = rows[0].len().min(self.wanted.outputs.end);
                let lengths =
                    rows.iter().map(|_| reach).chain([signal_len.min(reach + self.largest)]);
                none.insert(Transforms::new(
                    self.engine,
                    self.precision.extended,
                    self.largest,
                    lengths,
                )?)
            }
        };
        for (row, &weights) in rows.iter().enumerate() {
            let sums = sums_in(&mut self.planes, self.largest, row, block.terms());
            transforms.add(block, (row, weights), signal, self.sources.flat(row), sums)?;
        }
        Ok(bounds)
    }

    fn add_directly(&mut self, signal: View<'_, C>, stretch: Range<usize>) -> Step<()> {
        let sources = self.walk.sources();
        self.engine.poll_before(LEAF * sources.len())?;
        for run in sources.chunk_by(|a, b| a + 1 == *b) {
            let first = run[0] * LEAF;
            let terms = signal.slice(first..first + run.len() * LEAF);
            for (row, &weights) in self.wanted.rows.iter().enumerate() {
                let sums = sums_in(&mut self.planes, self.largest, row, stretch.clone());
                add_product(self.precision.extended, [terms, weights], stretch.start - first, sums);
            }
        }
        Ok(())
    }

    fn add_runs(&mut self, signal: View<'_, C>, stretch: Range<usize>) {
        for run in self.runs.iter().flatten().take_while(|run| run.start < stretch.end) {
            let reached = stretch.start.max(run.start)..stretch.end;
            for (row, weights) in self.wanted.rows.iter().enumerate() {
                let sums = sums_in(&mut self.planes, self.largest, row, reached.clone());
                let factors = [weights.slice(run.clone()), signal];
                add_product(self.precision.extended, factors, reached.start - run.start, sums);
            }
        }
    }
}

#[inline(always)]
fn sums_in<C>(planes: &mut [C], largest: usize, row: usize, terms: Range<usize>) -> Sums<'_, C> {
    let (hi, rest) =
        planes[3 * row * largest + (terms.start & (largest - 1))..].split_at_mut(largest);
    let (lo, size) = rest.split_at_mut(largest);
    Sums { hi: &mut hi[..terms.len()], lo: &mut lo[..terms.len()], size: &mut size[..terms.len()] }
}

/// Stretches that cover the non-zero weights. A short gap costs less to multiply than to skip.
fn non_zero_runs<C: Scalar>(weights: &[C]) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for lag in (0..weights.len()).filter(|&lag| weights[lag] != C::default()) {
        match runs.last_mut() {
            Some(run) if lag <= run.end + 2 * TILE => run.end = lag + 1,
            _ => runs.push(lag..lag + 1),
        }
    }
    runs
}
