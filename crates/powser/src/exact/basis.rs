//! Integers as their residues modulo many primes, and back.
//!
//! With integers cut into *pieces* of 28 bits, each direction is a product by a fixed matrix. It
//! runs on a *tile* of terms at once, so that it is vectorised.

use algos::integer::digits::integer_of_limbs;
use num_bigint::{BigInt, BigUint, Sign};
use transform::memory::zeros;
use transform::{Level, Modular, Ring};

use super::sizes::height;
use crate::Error;
use crate::runtime::limits::check_memory;

/// The terms in a tile.
pub(super) const LANES: usize = 32;
const PIECE_BITS: usize = 28;
const PIECE_MASK: u64 = (1 << PIECE_BITS) - 1;

/// One number for each term of a tile.
pub(super) type Lanes<T> = [T; LANES];

/// A row of a tile's matrix. Loads across cache lines would halve the speed.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Row(Lanes<u64>);

/// Primes between 2^28 and 2^30, with the product M.
pub(super) struct Basis {
    pub fields: Vec<Modular>,
    /// For each prime p, the reciprocal of M / p.
    pub weights: Vec<u64>,
    /// The limbs that hold M with a sign.
    limbs: usize,
    /// For each piece, that of every M / p, and that of -M.
    cofactors: Vec<u32>,
}

/// All the primes, those with the most roots of unity first.
fn fields() -> impl Iterator<Item = Modular> {
    let multiples = |twos: u32| {
        ((1 << 28 >> twos) + 1..1 << 30 >> twos).step_by(2).map(move |odd: u64| odd << twos)
    };
    let candidates = (1..28).rev().flat_map(multiples);
    candidates.filter_map(|even| Modular::new(even + 1).ok()).filter(Modular::is_prime)
}

/// The pieces of a number with these limbs, followed by zeros.
fn pieces(mut limbs: impl Iterator<Item = u64>) -> impl Iterator<Item = u64> {
    let (mut buffer, mut bits) = (0_u128, 0);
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
fn dot(factors: &[u32], rows: &[Row]) -> [Lanes<u64>; 2] {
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

impl Basis {
    /// Enough primes for M to pass 2^`bits`, none of which divides `unit`.
    pub fn new(bits: usize, unit: &BigInt) -> Result<Self, Error> {
        check_memory((bits / PIECE_BITS).saturating_pow(2).saturating_mul(size_of::<u32>()))?;
        let mut modulus = BigUint::ONE;
        let usable = fields().filter(|field| (unit % field.modulus()).bits() > 0);
        let wanted = |field: &Modular| {
            let wanted = modulus.bits() as usize <= bits;
            modulus *= if wanted { field.modulus() } else { 1 };
            wanted
        };
        let fields: Vec<_> = usable.take_while(wanted).collect();
        let limbs = modulus.bits() as usize / 64 + 1;
        let (rows, columns) = ((64 * limbs).div_ceil(PIECE_BITS), fields.len() + 1);
        let (mut cofactors, mut weights) = (zeros(rows * columns)?, Vec::new());
        let mut enter = |column: usize, number: &BigUint| {
            let entries = cofactors[column..].iter_mut().step_by(columns);
            entries
                .zip(pieces(number.iter_u64_digits()))
                .for_each(|(entry, piece)| *entry = piece as u32);
        };
        for (column, field) in fields.iter().enumerate() {
            let (p, cofactor) = (field.modulus(), &modulus / field.modulus());
            enter(column, &cofactor);
            weights.push(field.pow((cofactor % p).try_into().unwrap_or(0), p - 2));
        }
        enter(fields.len(), &((BigUint::ONE << (64 * limbs)) - modulus));
        Ok(Self { fields, weights, limbs, cofactors })
    }

    /// For each prime, the powers of 2^28 that the terms of f call for.
    pub fn powers(&self, f: &[BigInt]) -> Result<Vec<u32>, Error> {
        let count = height(f) / PIECE_BITS + 1;
        let mut powers = zeros(count * self.fields.len())?;
        for (row, field) in powers.chunks_mut(count).zip(&self.fields) {
            let next = |&power: &u64| Some(field.mul(power, 1 << PIECE_BITS));
            let values = std::iter::successors(Some(1), next);
            row.iter_mut().zip(values).for_each(|(entry, power)| *entry = power as u32);
        }
        Ok(powers)
    }

    /// Writes the residues of f: for each tile, those modulo each prime.
    pub fn reduce(&self, f: &[BigInt], powers: &[u32], out: &mut [Lanes<u32>]) {
        let (primes, mut rows) = (self.fields.len(), Vec::new());
        for (terms, out) in f.chunks(LANES).zip(out.chunks_mut(primes)) {
            let mut signs = [1; LANES];
            rows.clear();
            rows.resize(height(terms).div_ceil(PIECE_BITS), Row::default());
            for (k, term) in terms.iter().enumerate() {
                signs[k] = if term.sign() == Sign::Minus { -1 } else { 1 };
                let pieces = pieces(term.iter_u64_digits());
                rows.iter_mut().zip(pieces).for_each(|(row, piece)| row.0[k] = piece);
            }
            Level::best().vectorize(
                #[inline(always)]
                || {
                    let powers = powers.chunks(powers.len() / primes);
                    for ((field, powers), out) in self.fields.iter().zip(powers).zip(out) {
                        *out = remainders(dot(powers, &rows), signs, field.modulus() as i32);
                    }
                },
            );
        }
    }

    /// Writes the integers nearest to zero with the given residues, each times its prime's weight.
    /// Those modulo prime i start at `residues[i * stride]`, and fill whole tiles.
    pub fn recover(&self, residues: &[Lanes<u32>], stride: usize, out: &mut [BigInt]) {
        let mut rows = vec![Row::default(); self.fields.len() + 1];
        let (mut words, mut limbs) = (vec![[0; LANES]; self.limbs + 2], vec![0; self.limbs]);
        for (tile, terms) in out.chunks_mut(LANES).enumerate() {
            Level::best().vectorize(
                #[inline(always)]
                || self.recover_tile(&residues[tile..], stride, &mut rows, &mut words),
            );
            for (k, term) in terms.iter_mut().enumerate() {
                let negative = (words[self.limbs - 1][k] as i64) < 0;
                let (flip, mut carry) = (u64::from(negative).wrapping_neg(), negative);
                for (limb, word) in limbs.iter_mut().zip(&words) {
                    (*limb, carry) = (word[k] ^ flip).overflowing_add(carry.into());
                }
                *term = integer_of_limbs(if negative { Sign::Minus } else { Sign::Plus }, &limbs);
            }
        }
    }

    /// A term is the sum of y M / p less q M, where q is nearest to the sum of y / p. Writes its
    /// limbs in two's complement.
    #[inline(always)]
    fn recover_tile(
        &self,
        residues: &[Lanes<u32>],
        stride: usize,
        rows: &mut [Row],
        words: &mut [Lanes<u64>],
    ) {
        let mut wraps = [0.0; LANES];
        for (i, field) in self.fields.iter().enumerate() {
            let (residues, reciprocal) = (residues[i * stride], (field.modulus() as f64).recip());
            for k in 0..LANES {
                rows[i].0[k] = residues[k].into();
                wraps[k] += f64::from(residues[k] as i32) * reciprocal;
            }
        }
        rows[self.fields.len()].0 = wraps.map(|wraps| nearest(wraps) as u64);
        words.fill([0; LANES]);
        let mut carries = [0_u64; LANES];
        for (piece, cofactors) in self.cofactors.chunks(rows.len()).enumerate() {
            let [low, high] = dot(cofactors, rows);
            let (word, shift) = (piece * PIECE_BITS / 64, piece * PIECE_BITS % 64);
            let (mut lower, mut upper) = (words[word], [0; LANES]);
            for k in 0..LANES {
                let sum = carries[k].wrapping_add(low[k]);
                carries[k] = (sum >> PIECE_BITS).wrapping_add(high[k]);
                lower[k] |= (sum & PIECE_MASK) << shift;
                upper[k] = (sum & PIECE_MASK) >> 1 >> (63 - shift);
            }
            (words[word], words[word + 1]) = (lower, upper);
        }
    }
}

/// The integer nearest to a float below 2^51.
#[inline(always)]
fn nearest(value: f64) -> i64 {
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    (value + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64
}

/// A [`dot`] times the signs, modulo p.
#[inline(always)]
fn remainders([low, high]: [Lanes<u64>; 2], signs: Lanes<i32>, p: i32) -> Lanes<u32> {
    let (mut out, reciprocal) = ([0; LANES], f64::from(p).recip());
    for k in 0..LANES {
        let estimate = high[k] as i64 as f64 * (1 << PIECE_BITS) as f64 + low[k] as i64 as f64;
        let sum = low[k].wrapping_add(high[k] << PIECE_BITS) as i32;
        let multiple = (nearest(estimate * reciprocal) as i32).wrapping_mul(p);
        let rest = sum.wrapping_sub(multiple).wrapping_mul(signs[k]);
        out[k] = (rest as u32).min(rest.wrapping_add(p) as u32);
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn extreme_terms_have_their_residues_and_come_back() {
        for bits in [2, 28, 29, 63, 64, 65, 1791, 1792, 4000] {
            let basis = Basis::new(bits + 2, &BigInt::ONE).unwrap();
            let sizes = (0..8).map(|k| BigInt::ONE << (bits * k / 7));
            let f: Vec<_> = sizes.flat_map(|size| [&size - 1, 1 - &size, -&size, size]).collect();
            let mut residues = vec![[0; LANES]; basis.fields.len()];
            basis.reduce(&f, &basis.powers(&f).unwrap(), &mut residues);
            for ((row, field), &weight) in
                residues.iter_mut().zip(&basis.fields).zip(&basis.weights)
            {
                for (residue, term) in row.iter_mut().zip(&f) {
                    assert_eq!((term - *residue) % field.modulus(), BigInt::ZERO);
                    assert!(u64::from(*residue) < field.modulus());
                    *residue = field.mul((*residue).into(), weight) as u32;
                }
            }
            let mut back = vec![BigInt::ZERO; LANES];
            basis.recover(&residues, 1, &mut back);
            assert_eq!(back, f);
        }
    }
}
