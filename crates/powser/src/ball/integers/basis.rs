//! From integers to their residues modulo many primes, and back by the Chinese remainder theorem.
//!
//! Both ways are products of matrices. An integer is cut into *pieces* of 27 bits, so that 127
//! products of a piece and a residue add up in one word. A *block* of integers is done side by
//! side, one in each lane of the vector registers.

use std::array::from_fn;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};
use transform::{Modular, Ring};

use super::rows::Integers;
use crate::ball::number::limbs::shifted;

/// The integers in a block.
pub const LANES: usize = 32;
/// The widest terms that are done by primes. Their pieces, and the primes, number under 127.
pub const MAX_BITS: usize = 3300;
const PIECE: usize = 27;
const PIECE_MASK: u64 = (1 << PIECE) - 1;
/// The binary places to which the sum of y / p is taken.
const PLACES: u32 = 56;

pub type Lanes = [u64; LANES];
pub type Residues = [u32; LANES];

/// A prime between 2^29 and 2^30.
#[derive(Debug)]
pub struct Prime {
    ring: Modular,
    p: u32,
    /// 1 / p modulo 2^32.
    inverse: u32,
    /// The weight of each piece, times the 2^64 that two reductions take away.
    weights: Vec<u32>,
}

#[inline(always)]
fn times(a: u64, b: u32) -> u64 {
    u64::from(a as u32).wrapping_mul(b.into())
}

/// The sum of each row times its factor.
#[inline(always)]
fn combination(rows: &[Lanes], factors: &[u32], mut sum: Lanes) -> Lanes {
    for (row, &factor) in rows.iter().zip(factors) {
        // Otherwise the compiler vectorises across the rows, which takes four times as long.
        let factor = std::hint::black_box(factor);
        for lane in 0..LANES {
            sum[lane] = sum[lane].wrapping_add(times(row[lane], factor));
        }
    }
    sum
}

impl Prime {
    pub fn new(ring: Modular) -> Self {
        let p = ring.modulus();
        // Newton's iteration doubles the correct bits, and p is its own inverse modulo 8.
        let refine = |x: u32, _| x.wrapping_mul(2u32.wrapping_sub(x.wrapping_mul(p as u32)));
        let next = |&weight: &u64| Some((weight << PIECE) % p);
        let weights = std::iter::successors(Some((u64::MAX % p + 1) % p), next);
        let weights = weights.take(MAX_BITS / PIECE + 2).map(|weight| weight as u32).collect();
        Self { ring, p: p as u32, inverse: (0..4).fold(p as u32, refine), weights }
    }

    /// Montgomery's reduction: a / 2^32 modulo p, from 1 to p more than the high half of a.
    #[inline(always)]
    fn reduce(&self, a: u64) -> u64 {
        let multiple = times(times(a, self.inverse), self.p);
        (a >> 32).wrapping_sub(multiple >> 32).wrapping_add(self.p.into())
    }

    /// The least residue of a / 2^32, for a below 2^32 p.
    #[inline(always)]
    fn reduce_fully(&self, a: u64) -> u32 {
        let residue = self.reduce(a) as u32;
        residue.min(residue.wrapping_sub(self.p))
    }
}

/// Writes the residues of one block of integers. `pieces` is room, and the rows have `bits` bits.
#[inline(always)]
pub fn reduce_block(
    primes: &[Prime],
    (rows, bits): (&[u64], usize),
    pieces: &mut Vec<Lanes>,
    residues: &mut [Residues],
) {
    let (width, count) = (bits / 64 + 1, bits.div_ceil(PIECE));
    pieces.resize(count + width + 1, [0; LANES]);
    let (pieces, limbs) = pieces.split_at_mut(count);
    for (lane, row) in rows.chunks_exact(width).enumerate() {
        limbs.iter_mut().zip(row).for_each(|(limbs, &limb)| limbs[lane] = limb);
    }
    // A negative integer is its flipped pieces, plus 1, less the weight of the piece after them.
    let signs = limbs[width - 1].map(|top| top >> 63);
    limbs[width - 1].iter_mut().for_each(|top| *top &= u64::MAX >> 1);
    for (index, piece) in pieces.iter_mut().enumerate() {
        let (limb, shift) = (index * PIECE / 64, index * PIECE % 64);
        let (low, high) = (&limbs[limb], &limbs[limb + 1]);
        for lane in 0..LANES {
            let bits = low[lane] >> shift | high[lane] << 1 << (63 - shift);
            piece[lane] = (bits ^ signs[lane].wrapping_neg()) & PIECE_MASK;
        }
    }
    for (prime, residues) in primes.iter().zip(residues) {
        let correction = prime.weights[0] + prime.p - prime.weights[count];
        let sums = combination(pieces, &prime.weights, from_fn(|i| times(signs[i], correction)));
        for lane in 0..LANES {
            residues[lane] = prime.reduce_fully(prime.reduce(sums[lane]));
        }
    }
}

/// The constants that recover an integer x from its residues modulo the first few primes.
///
/// With M their product and y = x / (M / p) modulo each p, x is the sum of y M / p less q M, where
/// q is the integer nearest to the sum of y / p.
#[derive(Debug)]
pub struct Basis {
    /// For each prime, 2^32 / (M / p) modulo it.
    multipliers: Vec<u32>,
    /// For each prime, 2^`PLACES` / p.
    reciprocals: Vec<u32>,
    /// For each piece, that piece of every M / p and then of -M in two's complement.
    pieces: Vec<u32>,
}

impl Basis {
    pub fn new(primes: &[Prime]) -> Self {
        let whole: BigUint = primes.iter().map(|prime| BigUint::from(prime.p)).product();
        let count = (whole.bits() as usize + 2).div_ceil(PIECE);
        let mut parts: Vec<_> = primes.iter().map(|prime| &whole / prime.p).collect();
        let multiplier = |(prime, part): (&Prime, &BigUint)| {
            let inverse = (part % prime.p).to_u64().and_then(|part| prime.ring.inv(part));
            ((inverse.unwrap_or(0) << 32) % u64::from(prime.p)) as u32
        };
        let multipliers = primes.iter().zip(&parts).map(multiplier).collect();
        parts.push((BigUint::one() << (count * PIECE)) - whole);
        let parts: Vec<_> = parts.iter().map(BigUint::to_u64_digits).collect();
        let piece = |index: usize, part| shifted(part, -((index * PIECE) as i64))() & PIECE_MASK;
        let pieces = (0..count).flat_map(|i| parts.iter().map(move |part| piece(i, part) as u32));
        let reciprocals = primes.iter().map(|prime| ((1 << PLACES) / u64::from(prime.p)) as u32);
        Self { multipliers, reciprocals: reciprocals.collect(), pieces: pieces.collect() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.pieces)
    }

    /// Writes the rows, of `width` limbs, of one block of integers, to within 2^`noise`.
    #[inline(always)]
    pub fn recover_block<'r>(
        &self,
        residues: impl Iterator<Item = (&'r Prime, &'r Residues)>,
        noise: usize,
        room: &mut Vec<Lanes>,
        (rows, width): (&mut [u64], usize),
    ) {
        let count = self.multipliers.len();
        room.resize(count + 1 + width + 1, [0; LANES]);
        let (factors, limbs) = room.split_at_mut(count + 1);
        for (((prime, residues), &multiplier), y) in
            residues.zip(&self.multipliers).zip(&mut *factors)
        {
            for lane in 0..LANES {
                y[lane] = prime.reduce_fully(times(residues[lane].into(), multiplier)).into();
            }
        }
        let fractions = combination(factors, &self.reciprocals, [1 << (PLACES - 1); LANES]);
        factors[count] = fractions.map(|sum| sum >> PLACES);
        limbs.fill([0; LANES]);
        let (mut carries, mut last) = ([0; LANES], [0; LANES]);
        // The sums for the pieces below this one come to under 2^(64 - 26) of its units.
        let first = noise.saturating_sub(65 - PIECE) / PIECE;
        for (index, constants) in self.pieces.chunks_exact(count + 1).enumerate().skip(first) {
            let sums = combination(factors, constants, carries);
            for lane in 0..LANES {
                (last[lane], carries[lane]) = (sums[lane] & PIECE_MASK, sums[lane] >> PIECE);
            }
            let (limb, shift) = (index * PIECE / 64, index * PIECE % 64);
            if let Some([low, high]) = limbs.get_mut(limb..limb + 2) {
                for lane in 0..LANES {
                    low[lane] |= last[lane] << shift;
                    high[lane] |= last[lane] >> 1 >> (63 - shift);
                }
            }
        }
        // The pieces are in two's complement. The top limb may reach past them.
        let known = (self.pieces.len() / (count + 1) * PIECE - 64 * (width - 1)).min(64);
        for (lane, row) in rows.chunks_exact_mut(width).enumerate() {
            let negative = last[lane] >> (PIECE - 1) == 1;
            let (flip, mut carry) = (u64::from(negative).wrapping_neg(), negative);
            for (limb, limbs) in row.iter_mut().zip(&*limbs) {
                (*limb, carry) = (limbs[lane] ^ flip).overflowing_add(carry.into());
            }
            row[width - 1] &= u64::MAX >> (64 - known);
            Integers::put_sign(row, negative);
        }
    }
}
