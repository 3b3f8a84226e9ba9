//! The schoolbook product in vectors, a few coefficients at a time.

use super::arithmetic::Modular;
use super::field::{Field, Prime, Twiddle, factor};
use crate::Ring;
use crate::isa::Lanes;

/// The coefficients summed at once.
pub(super) const TILE: usize = 8;

/// The products below 2^60 that a word holds: alone, and on top of a folded sum.
const ROOM: usize = 16;
const ROOM_AFTER_FOLD: usize = 12;

/// Unreduced sums for [`TILE`] coefficients.
pub(super) trait Tile: Copy {
    /// Adds each weight, from the last to the first, times the next window of `terms`.
    fn add(&mut self, weights: &[u64], terms: &[u64]);

    /// Adds the sums to these residues.
    fn add_to(self, residues: &mut [u64; TILE]);
}

/// A tile of unsigned 64-bit sums, for P < 2^31.
#[derive(Clone, Copy)]
pub(super) struct Narrow<S: Lanes> {
    field: Field<S>,
    sums: [S::Vector; TILE],
    /// What the low and the high word of a sum stand for: 1, and 2^32 modulo P.
    words: [Twiddle<S>; 2],
    radix: S::Vector,
    /// How many more products fit, and how many do on top of a folded sum, which is below 2^32 P.
    room: usize,
    room_after_fold: usize,
}

impl<S: Lanes> Narrow<S> {
    const PAIRS: usize = S::WIDTH / 2;

    #[inline(always)]
    pub fn new(simd: S, ring: &Modular) -> Self {
        let (field, radix) = (Field::new(simd, Prime::new(ring)), ring.integer(1 << 32));
        let words = [field.splat(&factor(ring, 1)), field.splat(&factor(ring, radix))];
        let (room, room_after_fold) =
            if ring.modulus <= 1 << 30 { (ROOM, ROOM_AFTER_FOLD) } else { (4, 2) };
        let (sums, radix) = ([simd.splat(0); TILE], simd.splat(radix as u32));
        Self { field, sums, words, radix, room, room_after_fold }
    }

    /// [`Tile::add`], for weights whose products fit.
    #[inline(always)]
    fn add_run(simd: S, sums: &mut [S::Vector], weights: &[u64], terms: &[u64]) {
        let windows = terms[..weights.len() + TILE - 1].windows(TILE);
        for (&weight, window) in weights.iter().rev().zip(windows) {
            let weight = simd.splat(weight as u32);
            for (sum, terms) in sums.iter_mut().zip(window.chunks(Self::PAIRS)) {
                *sum = simd.add_pairs(*sum, simd.mul_even(weight, simd.load_pairs(terms)));
            }
        }
    }
}

impl<S: Lanes> Tile for Narrow<S> {
    #[inline(always)]
    fn add(&mut self, mut weights: &[u64], mut terms: &[u64]) {
        let (simd, sums) = (self.field.simd, &mut self.sums[..TILE / Self::PAIRS]);
        loop {
            let count = weights.len().min(self.room);
            let (rest, run) = weights.split_at(weights.len() - count);
            // A constant length unrolls the loop, whose windows then share their loads.
            match count {
                ROOM => Self::add_run(simd, sums, &run[..ROOM], terms),
                ROOM_AFTER_FOLD => Self::add_run(simd, sums, &run[..ROOM_AFTER_FOLD], terms),
                _ => Self::add_run(simd, sums, run, terms),
            }
            if rest.is_empty() {
                self.room -= count;
                return;
            }
            for sum in sums.iter_mut() {
                let high = simd.mul_even(simd.odd(*sum), self.radix);
                *sum = simd.add_pairs(simd.low_words(*sum), high);
            }
            (weights, terms, self.room) = (rest, &terms[count..], self.room_after_fold);
        }
    }

    #[inline(always)]
    fn add_to(self, residues: &mut [u64; TILE]) {
        let (field, simd) = (self.field, self.field.simd);
        for (residues, sum) in residues.chunks_exact_mut(Self::PAIRS).zip(self.sums) {
            let low = field.normalize(field.mul(sum, self.words[0]));
            let high = field.normalize(field.mul(simd.odd(sum), self.words[1]));
            let total = simd.add(field.normalize(simd.add(low, high)), simd.load_pairs(residues));
            simd.store_pairs(residues, simd.low_words(field.normalize(total)));
        }
    }
}

/// Adds the product from `start` on to `sums`.
#[inline(always)]
pub(super) fn in_tiles(
    empty: impl Tile,
    weights: &[u64],
    signal: &[u64],
    start: usize,
    sums: &mut [u64],
) {
    let len = signal.len();
    // A short signal is padded whole. A longer one's windows that stick out at either side come from
    // its end, zeros and its start. Each part serves the windows with a range of ends.
    let mut padded = [0; 6 * TILE];
    let parts: &[_] = if len <= 4 * TILE {
        padded[TILE..][..len].copy_from_slice(signal);
        &[(1..len + TILE, &padded[1..])]
    } else {
        padded[..TILE].copy_from_slice(&signal[len - TILE..]);
        padded[2 * TILE..][..TILE].copy_from_slice(&signal[..TILE]);
        &[
            (TILE..len + 1, signal),
            (1..TILE, &padded[TILE + 1..]),
            (len + 1..len + TILE, &padded[1..]),
        ]
    };
    for (sums, first) in sums.chunks_mut(TILE).zip((start..).step_by(TILE)) {
        // Weight i meets the window that ends before term `end - i`.
        let (mut tile, end) = (empty, first + TILE);
        for (ends, terms) in parts {
            let from = (end + 1).saturating_sub(ends.end);
            let to = (end + 1).saturating_sub(ends.start).min(weights.len());
            if from < to {
                tile.add(&weights[from..to], &terms[end + 1 - to - ends.start..]);
            }
        }
        if let Some(whole) = sums.first_chunk_mut() {
            tile.add_to(whole);
        } else {
            let mut whole = std::array::from_fn(|k| sums.get(k).copied().unwrap_or(0));
            tile.add_to(&mut whole);
            sums.iter_mut().zip(whole).for_each(|(sum, total)| *sum = total);
        }
    }
}
