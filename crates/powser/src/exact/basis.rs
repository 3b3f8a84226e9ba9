//! Integers as their residues modulo many primes, and back.
//!
//! With integers cut into *pieces* of 28 bits, each direction is a product by a fixed matrix. It
//! runs on a *tile* of terms at once, so that it is vectorised.

use std::ops::Range;
use std::sync::LazyLock;

use algos::integer::digits::integer_of_limbs;
use num_bigint::{BigInt, Sign};
use transform::memory::zeros;
use transform::{Level, Modular, Ring};

use super::lanes::{
    LANES, Lanes, Moduli, PIECE_BITS, PIECE_MASK, Row, dot, halves, nearest, pieces, remainders,
};
use super::sizes::height;
use crate::Error;
use crate::integer::words::remainder;
use crate::ops::room_for;
use crate::runtime::limits::check_memory;

/// Primes between 2^28 and 2^30, with the product M.
pub(crate) struct Basis {
    pub fields: Vec<Modular>,
    /// For each prime p, the reciprocal of M / p.
    pub weights: Vec<u64>,
    /// The limbs that hold M with a sign.
    limbs: usize,
    /// For each piece, that of every M / p, and that of -M.
    cofactors: Vec<u32>,
}

/// The primes with at least so many twos in p - 1, of which there are about 20, are found only once.
const KEPT_TWOS: u32 = 22;

/// All the primes, those with the most roots of unity first.
fn fields() -> impl Iterator<Item = Modular> {
    // Finding the few that a tiny job needs would take longer than the job.
    static FIRST: LazyLock<Vec<Modular>> = LazyLock::new(|| search(KEPT_TWOS..28).collect());
    FIRST.iter().copied().chain(search(1..KEPT_TWOS))
}

/// The primes that are 1 more than an odd multiple of 2^k, for each of these k from the largest down.
fn search(twos: Range<u32>) -> impl Iterator<Item = Modular> {
    let multiples = |twos: u32| {
        ((1 << 28 >> twos) + 1..1 << 30 >> twos).step_by(2).map(move |odd: u64| odd << twos)
    };
    let candidates = twos.rev().flat_map(multiples);
    candidates.filter_map(|even| Modular::new(even + 1).ok()).filter(Modular::is_prime)
}

/// Enough primes for their product to pass 2^`bits`, none of which divides any of the `units`.
pub(crate) fn enough_primes(bits: usize, units: &[&BigInt]) -> Result<Vec<Modular>, Error> {
    // Recovering the terms takes a square table.
    let most = bits / PIECE_BITS + 1;
    check_memory(most.saturating_pow(2).saturating_mul(size_of::<u32>()))?;
    let divides =
        |field: &Modular, unit: &BigInt| remainder(unit.iter_u64_digits(), field.modulus()) == 0;
    let usable = fields().filter(|field| !units.iter().any(|unit| divides(field, unit)));
    let (mut primes, mut held) = (room_for(most)?, 0.0);
    for field in usable {
        held += bits_of(&field);
        primes.push(field);
        if held > bits as f64 {
            return Ok(primes);
        }
    }
    // The table for all the primes that there are would take petabytes.
    Err(Error::OutOfMemory { bytes: usize::MAX })
}

/// Just under log2 p, so that rounding cannot raise a sum of these past the truth.
pub(crate) fn bits_of(field: &Modular) -> f64 {
    ((field.modulus() as f64).log2() * 1024.0 - 0.5).floor() / 1024.0
}

impl Basis {
    pub fn new(fields: &[Modular]) -> Result<Self, Error> {
        check_memory(fields.len().saturating_mul(4 * fields.len() + 128))?;
        let modulus = fields.iter().fold(BigInt::ONE, |product, field| product * field.modulus());
        let limbs = modulus.bits() as usize / 64 + 1;
        let (rows, columns) = ((64 * limbs).div_ceil(PIECE_BITS), fields.len() + 1);
        let (mut cofactors, mut weights) = (zeros(rows * columns)?, Vec::new());
        let whole: Vec<_> = pieces(&modulus).take(rows).collect();
        for (first, fields) in (0..).step_by(LANES).zip(fields.chunks(LANES)) {
            let residues = Level::best().vectorize(
                #[inline(always)]
                || divide(&whole, fields, cofactors[first..].chunks_mut(columns)),
            );
            weights.extend(fields.iter().zip(residues).map(|(field, residue)| {
                let lost = field.pow(1 << PIECE_BITS, rows as u64);
                field.inv(field.mul(field.integer(residue), lost)).unwrap_or(0)
            }));
        }
        let complement = (BigInt::ONE << (64 * limbs)) - modulus;
        for (row, piece) in cofactors.chunks_mut(columns).zip(pieces(&complement)) {
            row[fields.len()] = piece as u32;
        }
        Ok(Self { fields: fields.to_vec(), weights, limbs, cofactors })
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
    pub fn reduce(
        &self,
        f: &[BigInt],
        powers: &[u32],
        out: &mut [Lanes<u32>],
    ) -> Result<(), Error> {
        check_memory(2 * powers.len() / self.fields.len() * size_of::<Row>())?;
        let (primes, mut rows) = (self.fields.len(), Vec::new());
        for (terms, out) in f.chunks(LANES).zip(out.chunks_mut(primes)) {
            let mut signs = [1; LANES];
            rows.clear();
            rows.resize(height(terms).div_ceil(PIECE_BITS), Row::default());
            for (k, term) in terms.iter().enumerate() {
                signs[k] = if term.sign() == Sign::Minus { -1 } else { 1 };
                let pieces = pieces(term);
                rows.iter_mut().zip(pieces).for_each(|(row, piece)| row.0[k] = piece);
            }
            Level::best().vectorize(
                #[inline(always)]
                || {
                    let powers = powers.chunks(powers.len() / primes);
                    for ((field, powers), out) in self.fields.iter().zip(powers).zip(out) {
                        *out =
                            remainders(dot(powers, &rows), signs, [field.modulus() as i32; LANES]);
                    }
                },
            );
        }
        Ok(())
    }

    /// Writes the integers nearest to zero with the given residues, each times its prime's weight.
    /// Those modulo prime i start at `residues[i * stride]`, and fill whole tiles.
    pub fn recover(
        &self,
        residues: &[Lanes<u32>],
        stride: usize,
        out: &mut [BigInt],
    ) -> Result<(), Error> {
        check_memory((self.fields.len() + self.limbs) * size_of::<Row>())?;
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
                check_memory(8 * self.limbs)?;
                *term = integer_of_limbs(if negative { Sign::Minus } else { Sign::Plus }, &limbs);
            }
        }
        Ok(())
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

/// Divides a multiple of the primes by each, from its lowest piece up, and writes the quotients'
/// pieces to the rows. Gives each quotient modulo its prime, over 2^28 for each piece.
#[inline(always)]
fn divide<'a>(
    whole: &[u64],
    fields: &[Modular],
    rows: impl Iterator<Item = &'a mut [u32]>,
) -> Lanes<u64> {
    let moduli = Moduli::new(fields);
    let [mut carries, mut residues] = [[0_u64; LANES]; 2];
    for (&piece, row) in whole.iter().zip(rows) {
        let mut quotients = [0; LANES];
        for k in 0..LANES {
            let quotient =
                halves(carries[k].wrapping_sub(piece), moduli.minus_inverses[k]) & PIECE_MASK;
            carries[k] = halves(quotient, moduli.primes[k]).wrapping_add(carries[k]) >> PIECE_BITS;
            residues[k] = moduli.reduce(k, residues[k].wrapping_add(quotient) << (32 - PIECE_BITS));
            quotients[k] = quotient as u32;
        }
        row[..fields.len()].copy_from_slice(&quotients[..fields.len()]);
    }
    residues
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn extreme_terms_have_their_residues_and_come_back() {
        for bits in [2, 28, 29, 63, 64, 65, 1791, 1792, 4000] {
            let basis = Basis::new(&enough_primes(bits + 2, &[]).unwrap()).unwrap();
            let sizes = (0..8).map(|k| BigInt::ONE << (bits * k / 7));
            let f: Vec<_> = sizes.flat_map(|size| [&size - 1, 1 - &size, -&size, size]).collect();
            let mut residues = vec![[0; LANES]; basis.fields.len()];
            basis.reduce(&f, &basis.powers(&f).unwrap(), &mut residues).unwrap();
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
            basis.recover(&residues, 1, &mut back).unwrap();
            assert_eq!(back, f);
        }
    }
}
