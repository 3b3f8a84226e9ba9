//! The twiddles of one prime, which all lengths share.

use bytemuck::Pod;

use super::layout::CHUNK_BLOCKS;
use crate::memory::{Buffer, zeros};
use crate::{Error, Modular, Ring};

/// The lane in which kernels keep a residue.
pub(super) trait Word: Pod + Into<u64> {
    /// The points in a block.
    const BLOCK: usize;
    /// Products work modulo the *radix*, 2 to this power.
    const RADIX_BITS: u32;
    /// Coefficients below this many times the prime need no reducing.
    const INPUT_RANGE: u64;

    /// What the kernels know of the prime.
    type Prime: Copy;

    fn prime(ring: &Modular) -> Self::Prime;

    /// `word` modulo the radix.
    fn truncate(word: u64) -> Self;

    /// A residue w, and w times the radix over the prime.
    #[inline]
    fn factor(ring: &Modular, value: u64) -> [Self; 2] {
        [value, ring.shoup_quotient(value) >> (64 - Self::RADIX_BITS)].map(Self::truncate)
    }
}

/// The twiddles of one direction.
pub(super) struct Twiddles<W> {
    /// T(j) or its inverse, by node.
    pub nodes: Vec<[W; 2]>,
    leaves: Buffer<W>,
}

impl<W: Word> Twiddles<W> {
    /// For a chunk of so many `blocks`, and leaves of `lanes` blocks.
    fn new(nodes: Vec<[W; 2]>, blocks: usize, lanes: usize) -> Result<Self, Error> {
        let count = blocks.div_ceil(lanes);
        let mut leaves = Buffer::zeros(2 * lanes * W::BLOCK * count)?;
        for (entry, words) in leaves.chunks_exact_mut(2 * lanes).enumerate().skip(count) {
            let depth = (entry / count).ilog2();
            let (leaf, place) = ((entry >> depth) - count, entry % (1 << depth));
            for (lane, block) in (leaf * lanes..blocks).take(lanes).enumerate() {
                [words[lane], words[lanes + lane]] = nodes[(block << depth) + place];
            }
        }
        Ok(Self { nodes, leaves })
    }

    /// The twiddles inside the blocks of the first chunk, and the number L of its leaves. An entry has
    /// the values for the blocks of one leaf, and then their quotients. Entry L + j is leaf j's own, and
    /// the children of entry k are 2k and 2k + 1.
    #[inline(always)]
    pub fn leaves<Entry: Pod>(&self) -> (&[Entry], usize) {
        let entries: &[Entry] = bytemuck::cast_slice(&self.leaves);
        (entries, entries.len() / W::BLOCK)
    }
}

/// The tables for transforms of up to `blocks` blocks.
pub(super) struct Tables<W: Word> {
    pub ring: Modular,
    pub prime: W::Prime,
    pub blocks: usize,
    /// The blocks in a leaf.
    pub lanes: usize,
    /// Forward, then inverse.
    pub twiddles: [Twiddles<W>; 2],
    /// Z(2^k), a root of unity of order 2^(k + 1), or 0 if there is none.
    roots: [u64; 64],
}

impl<W: Word> Tables<W> {
    pub fn new(ring: Modular, blocks: usize, lanes: usize) -> Result<Self, Error> {
        let (prime, twos) = (W::prime(&ring), ring.largest().trailing_zeros() as usize);
        let mut roots = [0; 64];
        for (root, square) in roots[..twos].iter_mut().rev().zip(ring.squares(ring.two_adic_root()))
        {
            *root = square;
        }
        let chunk_blocks = blocks.min(CHUNK_BLOCKS);
        let len = blocks.max(chunk_blocks * W::BLOCK) / 2;
        let (mut forward, mut inverse) = (zeros::<[W; 2]>(len)?, zeros::<[W; 2]>(len)?);
        forward[0] = W::factor(&ring, 1);
        inverse[0] = forward[0];
        for bit in 0..len.ilog2() as usize {
            let (known, new) = forward.split_at_mut(1 << bit);
            let (root, quotient) = (roots[bit + 1], ring.shoup_quotient(roots[bit + 1]));
            // Within an octave, the inverses are the negatives in reverse order.
            let inverses = inverse[1 << bit..2 << bit].iter_mut().rev();
            for ((&[known, _], new), inverse) in known.iter().zip(new).zip(inverses) {
                *new = W::factor(&ring, ring.mul_shoup(known.into(), root, quotient));
                *inverse = [ring.modulus() - new[0].into(), !new[1].into()].map(W::truncate);
            }
        }
        let twiddles = [
            Twiddles::new(forward, chunk_blocks, lanes)?,
            Twiddles::new(inverse, chunk_blocks, lanes)?,
        ];
        Ok(Self { ring, prime, blocks, lanes, twiddles, roots })
    }

    pub fn bytes(&self) -> usize {
        let Twiddles { nodes, leaves } = &self.twiddles[0];
        size_of::<Self>() + 2 * (size_of_val(&**nodes) + size_of_val(&**leaves))
    }

    /// Z(`node`), of any node.
    pub fn point(&self, node: usize) -> u64 {
        let bits = self.roots.iter().enumerate().filter(|(bit, _)| node as u64 >> bit & 1 == 1);
        bits.fold(1, |point, (_, &root)| self.ring.mul(point, root))
    }
}
