//! The passes of one length, and their twiddles.
//!
//! With M points and z = exp(2 pi i / 4M), a block of L points holds a residue modulo
//! x^L - z^(tL). The whole has t = 1 for real coefficients and t = 0 for complex ones. A pass of
//! radix R multiplies row j by z^(tjL/R), and a DFT down the columns leaves R blocks, the k-th with
//! t + 4Mk/L for its t.
//!
//! Only the last split, within a vector, has a different twiddle z^(tl) in each lane l, and a table
//! of those would be as long as the spectrum. So the last inner pass multiplies each of its blocks,
//! the *tiles*, by the z^(tl) of the tile's own t. What is left is the same for every tile.

use std::fmt;

use num_complex::Complex64;

use super::kernels::{self, Kernels};
use super::roots::Roots;
use crate::isa::MAX_LANES;
use crate::memory::Buffer;
use crate::{Error, Level};

/// The points in the largest leaf. Every transform has a multiple of them.
pub(super) const MAX_LEAF: usize = MAX_LANES * MAX_LANES;

/// The passes, counting from the leaves, whose blocks stay in the cache at radix 4.
const CACHED_PASSES: u32 = 5;

/// One level of the splitting.
pub(super) struct Stage {
    pub radix: usize,
    /// The points in each of the blocks that it leaves.
    pub row_len: usize,
    /// `radix - 1` for each block that it splits.
    pub twiddles: Buffer<Complex64>,
    /// For the last inner stage, one vector for each block; otherwise empty.
    pub twists: Buffer<Complex64>,
}

/// The tables of the [`Simd`](super::Simd) back end for one length.
pub struct SimdPlan {
    pub(super) kernels: Box<dyn Kernels>,
    pub(super) lanes: usize,
    pub(super) real: bool,
    pub(super) parallel: bool,
    /// M: the length, or half of it for real coefficients.
    pub(super) points: usize,
    /// The outer stage, any inner ones, and the one that splits leaves into vectors.
    pub(super) stages: Vec<Stage>,
    /// A square of vectors for each leaf of a tile.
    pub(super) lane_twiddles: Buffer<Complex64>,
}

impl SimdPlan {
    /// For `points` of the form 2^k, 3 2^k, 5 2^k or 7 2^k: a multiple of [`MAX_LEAF`], and an even
    /// one unless `real`.
    pub(super) fn new(
        level: Level,
        real: bool,
        points: usize,
        parallel: bool,
    ) -> Result<Self, Error> {
        let kernels = kernels::for_level(level);
        let lanes = kernels.lanes();
        let mut radices = radices(points / (lanes * lanes), lanes);
        radices.push(lanes);
        let order = 4 * points as u64;
        let roots = Roots::new(order);

        // Without inner stages the whole is the one tile, and nothing twists it.
        let tile_depth = radices.len() - 2;
        let whole = u64::from(real);
        let mut stages = Vec::with_capacity(radices.len());
        let mut blocks = 1;
        for (depth, &radix) in radices.iter().enumerate() {
            let row_len = points / blocks / radix;
            let twisted = depth == tile_depth && depth > 0;
            let mut twiddles = Buffer::zeros(blocks * (radix - 1))?;
            let mut twists = Buffer::zeros(if twisted { blocks * lanes } else { 0 })?;
            for_each_block(&radices[..depth], 0, whole, 4, &mut |block, t| {
                let factors = &mut twiddles[block * (radix - 1)..][..radix - 1];
                for (factor, j) in factors.iter_mut().zip(1..) {
                    *factor = roots.power(t * j * row_len as u64);
                }
                if twisted {
                    for lane in 0..lanes {
                        set_lane(&mut twists, lanes, block, lane, roots.power(t * lane as u64));
                    }
                }
            });
            stages.push(Stage { radix, row_len, twiddles, twists });
            blocks *= radix;
        }

        let tile_len = radices[tile_depth] * lanes * lanes;
        let mut lane_twiddles = Buffer::zeros(tile_len)?;
        let (first, step) = (if tile_depth == 0 { whole } else { 0 }, order / tile_len as u64);
        for_each_block(&radices[tile_depth..], 0, first, step, &mut |block, t| {
            // The transposition takes lane l of this block to row l of its square.
            let (square, lane) = (block / lanes * lanes, block % lanes);
            for l in 0..lanes {
                set_lane(&mut lane_twiddles, lanes, square + l, lane, roots.power(t * l as u64));
            }
        });
        Ok(Self { kernels, lanes, real, parallel, points, stages, lane_twiddles })
    }

    pub(super) fn bytes(&self) -> usize {
        let tables = self.stages.iter().flat_map(|stage| [&stage.twiddles, &stage.twists]);
        let points: usize = tables.chain([&self.lane_twiddles]).map(|table| table.len()).sum();
        size_of_val(&*self.stages) + points * size_of::<Complex64>()
    }
}

impl fmt::Debug for SimdPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let radices: Vec<_> = self.stages.iter().map(|stage| stage.radix).collect();
        f.debug_struct("SimdPlan")
            .field("points", &self.points)
            .field("radices", &radices)
            .finish_non_exhaustive()
    }
}

/// The radices that split a block into `leaves`. The first is a power of two, and even if `leaves`
/// is.
fn radices(leaves: usize, lanes: usize) -> Vec<usize> {
    let mut twos = leaves.trailing_zeros();
    let mut odd = leaves >> twos;
    // With 4 lanes radix 8 overflows the registers, and pays only on blocks that miss the cache.
    let fours = if lanes == 4 { (twos.saturating_sub(2) / 2).min(CACHED_PASSES) } else { 0 };
    twos -= 2 * fours;
    if odd == 3 && twos > 1 && twos % 3 == 1 {
        (odd, twos) = (6, twos - 1);
    }
    // The smallest comes first: the caller's rows are seldom aligned, and crowd the cache sets.
    let passes = twos.div_ceil(3).max(1);
    let mut radices: Vec<_> = (0..passes).map(|k| 1 << ((twos + k) / passes)).collect();
    radices.extend((0..fours).map(|_| 4).chain((odd > 1).then_some(odd)));
    radices
}

/// Visits the index and the t of each block that `radices` split a block into. The t of its
/// children are `step` apart.
fn for_each_block(
    radices: &[usize],
    block: usize,
    t: u64,
    step: u64,
    visit: &mut impl FnMut(usize, u64),
) {
    let Some((&radix, rest)) = radices.split_first() else { return visit(block, t) };
    for k in 0..radix {
        for_each_block(rest, block * radix + k, t + k as u64 * step, step * radix as u64, visit);
    }
}

/// Sets one lane of a vector in a table of [`Split`](super::vector::Split) vectors.
fn set_lane(table: &mut [Complex64], lanes: usize, vector: usize, lane: usize, value: Complex64) {
    let parts: &mut [f64] = bytemuck::cast_slice_mut(&mut table[vector * lanes..][..lanes]);
    (parts[lane], parts[lanes + lane]) = (value.re, value.im);
}
