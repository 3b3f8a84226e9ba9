//! The twiddles of one prime, which all lengths share.

use super::layout::{BLOCK, CHUNK_BLOCKS};
use crate::isa::MAX_WIDTH;
use crate::memory::{Buffer, zeros};
use crate::ring::modular::field::{Factor, Prime, factor};
use crate::{Error, Modular, Ring};

/// For 16 blocks side by side: the values and the quotients of the twiddles of the nodes inside
/// them. Entry 1 is the block's own, and the children of entry k are 2k and 2k + 1.
pub(super) type LeafTwiddles = [[[u32; MAX_WIDTH]; 2]; BLOCK];

/// The twiddles of one direction.
pub(super) struct Twiddles {
    /// T(j) or its inverse, by node.
    pub nodes: Vec<Factor>,
    leaves: Buffer<u32>,
}

impl Twiddles {
    fn new(nodes: Vec<Factor>, blocks: usize) -> Result<Self, Error> {
        let groups = blocks.div_ceil(MAX_WIDTH);
        let mut leaves = Buffer::zeros(groups * size_of::<LeafTwiddles>() / size_of::<u32>())?;
        let entries: &mut [LeafTwiddles] = bytemuck::cast_slice_mut(&mut leaves);
        for block in 0..blocks {
            let (group, lane) = (&mut entries[block / MAX_WIDTH], block % MAX_WIDTH);
            for (entry, [values, quotients]) in group.iter_mut().enumerate().skip(1) {
                let depth = entry.ilog2();
                [values[lane], quotients[lane]] = nodes[(block << depth) + entry - (1 << depth)];
            }
        }
        Ok(Self { nodes, leaves })
    }

    /// The twiddles inside the blocks of the first chunk.
    #[inline(always)]
    pub fn leaves(&self) -> &[LeafTwiddles] {
        bytemuck::cast_slice(&self.leaves)
    }
}

/// The tables for transforms of up to `blocks` blocks.
pub(super) struct Tables {
    pub ring: Modular,
    pub prime: Prime,
    pub blocks: usize,
    /// Forward, then inverse.
    pub twiddles: [Twiddles; 2],
    /// Z(2^k), a root of unity of order 2^(k + 1), or 0 if there is none.
    roots: [u64; 32],
}

impl Tables {
    pub fn new(ring: Modular, blocks: usize) -> Result<Self, Error> {
        let twos = (ring.modulus() - 1).trailing_zeros() as usize;
        let mut roots = [0; 32];
        for (root, square) in roots[..twos].iter_mut().rev().zip(ring.squares(ring.two_adic_root()))
        {
            *root = square;
        }
        let chunk_blocks = blocks.min(CHUNK_BLOCKS);
        let len = blocks.max(chunk_blocks * BLOCK) / 2;
        let (mut forward, mut inverse) = (zeros::<Factor>(len)?, zeros::<Factor>(len)?);
        forward[0] = factor(&ring, 1);
        inverse[0] = forward[0];
        for bit in 0..len.ilog2() as usize {
            let (known, new) = forward.split_at_mut(1 << bit);
            let (root, quotient) = (roots[bit + 1], ring.shoup_quotient(roots[bit + 1]));
            // Within an octave, the inverses are the negatives in reverse order.
            let inverses = inverse[1 << bit..2 << bit].iter_mut().rev();
            for ((&[known, _], new), inverse) in known.iter().zip(new).zip(inverses) {
                *new = factor(&ring, ring.mul_shoup(known.into(), root, quotient));
                *inverse = [ring.modulus() as u32 - new[0], !new[1]];
            }
        }
        let twiddles =
            [Twiddles::new(forward, chunk_blocks)?, Twiddles::new(inverse, chunk_blocks)?];
        Ok(Self { ring, prime: Prime::new(&ring), blocks, twiddles, roots })
    }

    pub fn bytes(&self) -> usize {
        let Twiddles { nodes, leaves } = &self.twiddles[0];
        size_of::<Self>() + 2 * (size_of_val(&**nodes) + size_of_val(&**leaves))
    }

    /// Z(`node`), of any node.
    pub fn point(&self, node: usize) -> u64 {
        let bits = self.roots.iter().enumerate().filter(|(bit, _)| node >> bit & 1 == 1);
        bits.fold(1, |point, (_, &root)| self.ring.mul(point, root))
    }
}
