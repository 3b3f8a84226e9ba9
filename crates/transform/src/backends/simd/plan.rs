//! The passes of one length, and their twiddles.
//!
//! With M points and z = exp(2 pi i / 4M), a block of L points holds a residue modulo
//! x^L - z^(tL). The whole has t = 1 for real coefficients and t = 0 for complex ones. A pass of
//! radix R multiplies row j by z^(tjL/R), and a DFT down the columns leaves R blocks, the k-th with
//! t + 4Mk/L for its t.
//!
//! Only the last split, within a vector, has a different twiddle z^(tl) in each lane l, and a table
//! of those would be as long as the spectrum. So one of the last passes multiplies each of its
//! blocks, the *tiles*, by the z^(tl) of the tile's own t. What is left is the same for every tile.

use std::iter::repeat_n;

use num_complex::Complex64;

use super::roots::Roots;
use crate::isa::MAX_LANES;
use crate::memory::Buffer;
use crate::{Error, Interrupt};

/// The points in the largest leaf. Every transform has a multiple of them.
pub(super) const MAX_LEAF: usize = MAX_LANES * MAX_LANES;

/// The fewest points in a tile. The longer it is, the less its twist costs for each point, and the
/// more of the cache the twiddles of its lanes take.
const MIN_TILE: usize = 192;

/// One level of the splitting.
pub(super) struct Stage {
    pub radix: usize,
    /// The points in each of the blocks that it leaves.
    pub row_len: usize,
    /// 1 over the points in each of the blocks that it splits.
    pub scale: f64,
    /// `radix - 1` for each block that it splits.
    pub twiddles: Buffer<Complex64>,
    /// If it splits tiles, one vector for each; otherwise empty.
    pub twists: Buffer<Complex64>,
}

/// The tables for one length and one width of vector.
pub(super) struct Plan {
    pub real: bool,
    pub parallel: bool,
    pub interrupt: Interrupt,
    /// M: the length, or half of it for real coefficients.
    pub points: usize,
    /// The outer stage and any inner ones, which end in leaves.
    pub stages: Vec<Stage>,
    /// The index of the stage that splits tiles.
    pub tile_depth: usize,
    /// The twiddles that split leaves into vectors: one fewer than the lanes, for each leaf.
    pub leaf_twiddles: Buffer<Complex64>,
    /// Those that split vectors into points: as many vectors, for each leaf of a tile.
    pub lane_twiddles: Buffer<Complex64>,
}

impl Plan {
    /// For `points` of the form 2^k, 3 2^k, 5 2^k or 7 2^k: a multiple of [`MAX_LEAF`], and an even
    /// one unless `real`.
    pub fn new(lanes: usize, real: bool, points: usize, parallel: bool) -> Result<Self, Error> {
        let mut radices = radices(points / (lanes * lanes), lanes);
        radices.push(lanes);
        let order = 4 * points as u64;
        let roots = Roots::new(order);

        // If the whole is the one tile, nothing twists it.
        let block_len = |depth: usize| radices[depth..].iter().product::<usize>() * lanes;
        let tile_depth =
            (0..radices.len()).rfind(|&depth| block_len(depth) >= MIN_TILE).unwrap_or(0);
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
            let scale = 1.0 / (radix * row_len) as f64;
            stages.push(Stage { radix, row_len, scale, twiddles, twists });
            blocks *= radix;
        }

        let leaf_twiddles = stages.pop().map(|stage| stage.twiddles).unwrap_or_default();

        let tile_len = block_len(tile_depth);
        let mut lane_twiddles = Buffer::zeros(tile_len / lanes * (lanes - 1))?;
        let (first, step) = (if tile_depth == 0 { whole } else { 0 }, order / tile_len as u64);
        for_each_block(&radices[tile_depth..], 0, first, step, &mut |block, t| {
            // The transposition takes lane l of this block to row l of its leaf.
            let (leaf, lane) = (block / lanes, block % lanes);
            for l in 1..lanes {
                let vector = leaf * (lanes - 1) + l - 1;
                set_lane(&mut lane_twiddles, lanes, vector, lane, roots.power(t * l as u64));
            }
        });
        let interrupt = Interrupt::default();
        Ok(Self {
            real,
            parallel,
            interrupt,
            points,
            stages,
            tile_depth,
            leaf_twiddles,
            lane_twiddles,
        })
    }

    pub fn bytes(&self) -> usize {
        let tables = self.stages.iter().flat_map(|stage| [&stage.twiddles, &stage.twists]);
        let tables = tables.chain([&self.leaf_twiddles, &self.lane_twiddles]);
        size_of_val(&*self.stages) + tables.map(|table| size_of_val(&**table)).sum::<usize>()
    }
}

/// The radices that split a block into `leaves`. The first is a power of two, and even if `leaves`
/// is.
fn radices(leaves: usize, lanes: usize) -> Vec<usize> {
    let twos = leaves.trailing_zeros() as usize;
    let odd = leaves >> twos;
    // A spare 2 costs less beside a 3 than as a pass of its own.
    let spare = if lanes == 4 { twos % 2 == 1 } else { twos % 3 == 1 };
    let (odd, twos) = if odd == 3 && twos > 1 && spare { (6, twos - 1) } else { (odd, twos) };
    let mut radices = if lanes == 4 { in_fours(twos, leaves) } else { in_eights(twos) };
    if odd > 1 {
        // With 4 lanes its twiddles overflow the registers, which costs less on longer rows.
        let after = if lanes == 4 { (radices.len() - 1).min(3) } else { 0 };
        radices.insert(radices.len() - after, odd);
    }
    radices
}

/// 2^`twos` for 4 lanes, where radix 8 overflows the registers and so only takes up a spare 2.
fn in_fours(twos: usize, leaves: usize) -> Vec<usize> {
    let first: &[usize] = match leaves {
        _ if twos.is_multiple_of(2) => &[4],
        // Longer rows of the caller's would be a multiple of 4 KiB apart, and crowd the cache sets.
        _ if twos == 3 || leaves < 1 << 7 => &[8],
        _ if leaves < 1 << 12 => &[2],
        // Outside the cache, a pass saved is worth more.
        _ => &[4, 8],
    };
    let taken = first.iter().product::<usize>().ilog2() as usize;
    first.iter().copied().chain(repeat_n(4, (twos - taken) / 2)).collect()
}

/// 2^`twos` for 8 lanes. The smallest comes first, as the caller's rows are seldom aligned.
fn in_eights(twos: usize) -> Vec<usize> {
    let passes = twos.div_ceil(3).max(1);
    (0..passes).map(|k| 1 << ((twos + k) / passes)).collect()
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
