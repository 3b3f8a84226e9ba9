//! Sorts a block's sources into the negligible, the flat and the steep.

use algos::relaxed::Block;

use super::precision::{DIRECT_NOISE, Precision};
use super::profile::{LEAF, Magnitudes, Profile};
use super::split::Pair;
use crate::float::number::{Scalar, View, two_to};

/// A share this far below the noise allowed is dropped. A block's true noise is often as far below.
const NEGLIGIBLE: f64 = two_to(-12);

/// Unless a fifth of the sources are flat, they all wait for smaller blocks, which saves a level of
/// transforms.
const STEEP_FOR_EACH_FLAT: usize = 4;

/// What is known of every sum in a stretch, apart from the rounding of its direct part.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounds {
    /// On the noise of the transforms, and the shares that were dropped.
    pub noise: f64,
    /// About the least that the magnitudes in a sum add up to.
    magnitudes: f64,
}

impl Bounds {
    /// The whole error of a sum in double-doubles, whose direct part had magnitudes of this `size`.
    /// The last term covers underflow.
    #[inline(always)]
    pub(crate) fn with_direct(self, size: f64) -> f64 {
        self.noise + DIRECT_NOISE[1] * size + f64::MIN_POSITIVE
    }
}

#[derive(Clone, Copy)]
struct Source {
    rows: [Pair; 2],
    largest: f64,
    noise: f64,
    split: bool,
}

#[derive(Default)]
pub(super) struct Sources {
    weights: [Profile; 2],
    signal: Profile,
    /// The current block's sources: all of them, and after sorting the flat ones.
    list: Vec<Source>,
    size: usize,
    rows: usize,
    magnitudes: f64,
}

impl Sources {
    /// Looks at the `sources` of `block`, for which a second row counts `index` times or more.
    pub(super) fn measure<C: Scalar>(
        &mut self,
        block: Block,
        sources: &[usize],
        rows: &[View<'_, C>],
        index: f64,
        signal: &[C],
    ) {
        (self.size, self.rows, self.magnitudes) = (block.size, rows.len(), 0.0);
        self.list.clear();
        let both = |profile: &mut Profile, terms: &[C], index: usize| {
            let before =
                index.checked_sub(1).map(|index| profile.get(terms, Block { index, ..block }));
            (before.unwrap_or_default(), profile.get(terms, Block { index, ..block }))
        };
        for &source in sources {
            let (before, own) = both(&mut self.signal, signal, source);
            let pair = Pair { source, window: Magnitudes::default(), block: own };
            let mut entry = Source { rows: [pair; 2], largest: 0.0, noise: 0.0, split: false };
            for (row, weights) in rows.iter().enumerate() {
                let (near, far) = both(&mut self.weights[row], weights.hi, block.index - source);
                let pair = Pair { window: near.join(far), ..pair };
                let (least, most) =
                    if row == 0 { (1.0, 1.0) } else { (index, index + block.size as f64) };
                // Each term of the block meets the window, and each far weight meets one of two blocks.
                let magnitudes = (pair.window.low * own.sum).max(far.sum * own.low.min(before.low));
                self.magnitudes += least * magnitudes;
                entry.largest += most * pair.largest();
                entry.noise += most * pair.plain_noise();
                entry.rows[row] = pair;
            }
            self.list.push(entry);
        }
    }

    /// Leaves the steep sources in `steep`, and keeps the flat ones.
    pub(super) fn sort(
        &mut self,
        steep: &mut Vec<usize>,
        precision: Precision,
        peak: f64,
        inherited: Bounds,
    ) -> Bounds {
        let magnitudes = inherited.magnitudes.max(self.magnitudes).min(f64::MAX);
        let mut bounds = Bounds { magnitudes, ..inherited };
        // Dropping errs with one sign, so it is never judged against the peak.
        let negligible = NEGLIGIBLE * precision.prefix.min(precision.termwise) * magnitudes;
        let vanishing = NEGLIGIBLE * NEGLIGIBLE * precision.underflow;
        let negligible = (negligible / self.list.len() as f64).max(vanishing);
        self.list.retain(|source| {
            let is_negligible = source.largest <= negligible;
            bounds.noise += if is_negligible { source.largest } else { 0.0 };
            !is_negligible
        });
        let allowed = precision.prefix * magnitudes.max(peak);
        let allowed = allowed.min(precision.termwise * magnitudes) / self.list.len() as f64;
        let allowed = allowed.max(precision.underflow);
        for source in
            self.list.iter_mut().filter(|source| precision.extended && source.noise.is_finite())
        {
            source.split = source.noise > NEGLIGIBLE * allowed;
            if source.split {
                let shares =
                    source.rows[..self.rows].iter().map(|pair| pair.split_share(self.size));
                source.noise *= shares.fold(0.0, f64::max);
            }
        }
        let is_flat = |source: &Source| source.noise <= allowed;
        let flat = self.list.iter().filter(|source| is_flat(source)).count();
        let worthwhile = self.size == LEAF || self.list.len() - flat <= STEEP_FOR_EACH_FLAT * flat;
        steep.clear();
        self.list.retain(|source| {
            let is_kept = worthwhile && is_flat(source);
            if is_kept {
                bounds.noise += source.noise + precision.underflow;
            } else {
                steep.push(source.rows[0].source);
            }
            is_kept
        });
        bounds
    }

    /// The flat sources' pairs for one row, and whether each must be split.
    pub(super) fn flat(&self, row: usize) -> impl ExactSizeIterator<Item = (Pair, bool)> {
        self.list.iter().map(move |source| (source.rows[row], source.split))
    }
}
