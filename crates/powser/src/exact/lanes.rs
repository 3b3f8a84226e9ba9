//! Loops on 32 residues at once, which the compiler vectorises.
//!
//! Integers are cut into *pieces* of 28 bits, so that 64 products of a piece and a residue add up
//! within a word.

use num_bigint::BigInt;
use transform::{Modular, Ring};

pub(crate) const LANES: usize = 32;
pub(crate) const PIECE_BITS: usize = 28;
pub(super) const PIECE_MASK: u64 = (1 << PIECE_BITS) - 1;

/// One number for each of 32 terms, or of 32 primes.
pub(crate) type Lanes<T> = [T; LANES];

/// A row of a matrix. Loads across cache lines would halve the speed.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Row(pub Lanes<u64>);

/// The pieces of an integer's size, followed by zeros.
pub(crate) fn pieces(number: &BigInt) -> impl Iterator<Item = u64> {
    let (mut limbs, mut buffer, mut bits) = (number.iter_u64_digits(), 0_u128, 0);
    std::iter::repeat_with(move || {
        if bits < PIECE_BITS {
            (buffer, bits) = (buffer | u128::from(limbs.next().unwrap_or(0)) << bits, bits + 64);
        }
        let piece = buffer as u64 & PIECE_MASK;
        (buffer, bits) = (buffer >> PIECE_BITS, bits - PIECE_BITS);
        piece
    })
}

/// The sum of the rows times the factors, as low + high 2^28. Each product is below 2^58.
#[inline(always)]
pub(crate) fn dot(factors: &[u32], rows: &[Row]) -> [Lanes<u64>; 2] {
    let [mut low, mut high] = [[0_u64; LANES]; 2];
    for (factors, rows) in factors.chunks(64).zip(rows.chunks(64)) {
        let mut sums = [0_u64; LANES];
        for (&factor, row) in factors.iter().zip(rows) {
            // Otherwise the compiler may vectorise across the rows, with gathers, which is far slower.
            let Row(row) = std::hint::black_box(row);
            for k in 0..LANES {
                sums[k] = sums[k].wrapping_add(u64::from(row[k] as u32) * u64::from(factor));
            }
        }
        for k in 0..LANES {
            low[k] = low[k].wrapping_add(sums[k] & PIECE_MASK);
            high[k] = high[k].wrapping_add(sums[k] >> PIECE_BITS);
        }
    }
    [low, high]
}

/// The integer nearest to a float below 2^51.
#[inline(always)]
pub(super) fn nearest(value: f64) -> i64 {
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    (value + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64
}

/// A [`dot`] times the signs, modulo the primes.
#[inline(always)]
pub(crate) fn remainders(
    [low, high]: [Lanes<u64>; 2],
    signs: Lanes<i32>,
    primes: Lanes<i32>,
) -> Lanes<u32> {
    let mut out = [0; LANES];
    for k in 0..LANES {
        let p = primes[k];
        let estimate = high[k] as i64 as f64 * (1 << PIECE_BITS) as f64 + low[k] as i64 as f64;
        let sum = low[k].wrapping_add(high[k] << PIECE_BITS) as i32;
        let multiple = (nearest(estimate * f64::from(p).recip()) as i32).wrapping_mul(p);
        let rest = sum.wrapping_sub(multiple).wrapping_mul(signs[k]);
        out[k] = (rest as u32).min(rest.wrapping_add(p) as u32);
    }
    out
}

/// The product of the low halves of two words.
#[inline(always)]
pub(super) fn halves(a: u64, b: u64) -> u64 {
    u64::from(a as u32) * u64::from(b as u32)
}

/// Up to 32 odd primes below 2^30, one for each lane, with Montgomery's arithmetic for R = 2^32.
pub(crate) struct Moduli {
    /// The last prime also fills the spare lanes.
    pub primes: Lanes<u64>,
    /// -1 / p modulo R.
    pub minus_inverses: Lanes<u64>,
    /// R and R^2 modulo p.
    pub one: Lanes<u64>,
    pub square: Lanes<u64>,
}

impl Moduli {
    pub fn new(fields: &[Modular]) -> Self {
        let each = |value: &dyn Fn(&Modular) -> u64| {
            let mut lanes = [0; LANES];
            lanes.iter_mut().zip(fields).for_each(|(lane, field)| *lane = value(field));
            let last = lanes[fields.len() - 1];
            lanes[fields.len()..].fill(last);
            lanes
        };
        // Each of Newton's steps doubles the right bits, from three.
        let minus_inverse = |p: u64| {
            let refine = |x: u64, _| x.wrapping_mul(x.wrapping_mul(p).wrapping_add(2));
            (0..4).fold(p.wrapping_neg(), refine)
        };
        Self {
            primes: each(&Modular::modulus),
            minus_inverses: each(&|field| minus_inverse(field.modulus())),
            one: each(&|field| field.integer(1 << 32)),
            square: each(&|field| field.add(field.integer(u64::MAX), 1)),
        }
    }

    /// a b / R, below 2p, for a below 2^31 and b below 2p.
    #[inline(always)]
    pub fn mul(&self, a: &Lanes<u64>, b: &Lanes<u64>) -> Lanes<u64> {
        let mut out = [0; LANES];
        for k in 0..LANES {
            out[k] = self.reduce(k, halves(a[k], b[k]));
        }
        out
    }

    /// sum / R in lane k: below sum / R + p.
    #[inline(always)]
    pub fn reduce(&self, k: usize, sum: u64) -> u64 {
        sum.wrapping_add(halves(halves(sum, self.minus_inverses[k]), self.primes[k])) >> 32
    }

    /// -a, below 2p, for a below 2p.
    #[inline(always)]
    pub fn negated(&self, a: &Lanes<u64>) -> Lanes<u64> {
        let (mut out, normal) = ([0; LANES], self.normal(a));
        for k in 0..LANES {
            out[k] = self.primes[k].wrapping_sub(normal[k].into());
        }
        out
    }

    /// From below 2p to below p.
    #[inline(always)]
    pub fn normal(&self, a: &Lanes<u64>) -> Lanes<u32> {
        let mut out = [0; LANES];
        for k in 0..LANES {
            out[k] = (a[k] as u32).min(a[k].wrapping_sub(self.primes[k]) as u32);
        }
        out
    }
}
