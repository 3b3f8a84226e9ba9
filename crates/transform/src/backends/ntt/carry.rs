//! From the residues of each coefficient c_j to the digits of the sum of c_j 2^(64 j).
//!
//! As in [`crt`](super::crt), a coefficient is the sum of y_i M / p_i less q M. Here the constants
//! are cut into signed 32-bit *pieces*, and the products for each piece are summed in one word.

use std::array::from_fn;

use crate::Level;
use crate::ring::words::{absorb, add_word};

/// The most primes, and so the most pieces.
pub(super) const MAX_PRIMES: usize = 6;
/// The coefficients recovered at once.
const TILE: usize = 256;
/// The coefficients from which two threads share the work.
const PARALLEL_LEN: usize = 1 << 15;
/// The binary places that a ratio keeps. Rounding in any direction changes only the last.
const PLACES: u32 = 20;
const HALF: i32 = 1 << (PLACES - 1);
/// Adding it to a float below 4 leaves that in the low bits, in fixed point.
const FIXER: f32 = (3 << (22 - PLACES)) as f32;

/// For each prime its y_i, and then -q: for a tile, after the two coefficients before it.
type Rows = [[i32; 2 + TILE]; MAX_PRIMES + 1];

/// The constants for five or six primes.
pub(super) struct Carry {
    level: Level,
    count: usize,
    primes: [i32; MAX_PRIMES],
    reciprocals: [f32; MAX_PRIMES],
    /// What multiplies each row: the pieces of M / p_i, and then those of M.
    factors: [[i32; MAX_PRIMES]; MAX_PRIMES + 1],
}

/// The pieces of the product of the primes other than `except`.
fn pieces(primes: &[u32], except: u32) -> [i32; MAX_PRIMES] {
    let one = from_fn(|piece| i32::from(piece == 0));
    primes.iter().filter(|&&p| p != except).fold(one, |product, &p| {
        let mut carry = 0;
        product.map(|piece| {
            let sum = carry + i64::from(piece) * i64::from(p);
            carry = (sum - i64::from(sum as i32)) >> 32;
            sum as i32
        })
    })
}

impl Carry {
    pub fn new(primes: &[u32], level: Level) -> Self {
        let prime = |i: usize| primes.get(i).copied().unwrap_or(1);
        Self {
            level,
            count: primes.len(),
            primes: from_fn(|i| prime(i) as i32),
            reciprocals: from_fn(|i| (prime(i) as f32).recip()),
            factors: from_fn(|i| pieces(primes, prime(i))),
        }
    }

    /// Fills `digits` from `len` coefficients, or as many as there are digits. Their signed residues
    /// modulo prime i start at `residues[i * stride]`.
    pub fn write(
        &self,
        residues: &[u32],
        stride: usize,
        len: usize,
        parallel: bool,
        digits: &mut [i64],
    ) {
        let (low, high) = digits.split_at_mut(len.min(digits.len()));
        high.fill(0);
        add_word(high, self.stretch(residues, stride, parallel, low));
    }

    /// Returns the carry past the last digit.
    fn stretch(&self, residues: &[u32], stride: usize, parallel: bool, out: &mut [i64]) -> i128 {
        if parallel && out.len() >= PARALLEL_LEN {
            let (low, high) = out.split_at_mut((out.len() / 2).next_multiple_of(TILE));
            let high_residues = &residues[low.len()..];
            let (inner, outer) = rayon::join(
                || self.stretch(residues, stride, true, low),
                || self.stretch(high_residues, stride, true, high),
            );
            return outer + add_word(high, inner);
        }
        self.level.vectorize(
            #[inline(always)]
            || match self.count {
                5 => self.tiles::<5>(residues, stride, out),
                _ => self.tiles::<MAX_PRIMES>(residues, stride, out),
            },
        )
    }

    #[inline(always)]
    fn tiles<const P: usize>(&self, residues: &[u32], stride: usize, out: &mut [i64]) -> i128 {
        let (mut rows, mut highs, mut carry) = ([[0; 2 + TILE]; MAX_PRIMES + 1], [0; TILE], 0);
        for (digits, first) in out.chunks_mut(TILE).zip((0..).step_by(TILE)) {
            let len = digits.len();
            self.centre::<P>(&residues[first..], stride, len, &mut rows);
            self.sum::<P>(&rows, digits, &mut highs);
            carry = absorb(digits, &highs, carry);
            rows.iter_mut().for_each(|row| row.copy_within(len..len + 2, 0));
        }
        rows.iter_mut().for_each(|row| row[2..4].fill(0));
        let mut rest = [0; 2];
        self.sum::<P>(&rows, &mut rest, &mut highs);
        absorb(&mut rest, &highs, carry);
        i128::from(rest[0]) + (i128::from(rest[1]) << 64)
    }

    /// Fills the rows for `len` coefficients, with each y_i within p_i / 2 of zero.
    #[inline(always)]
    fn centre<const P: usize>(&self, residues: &[u32], stride: usize, len: usize, rows: &mut Rows) {
        let mut fractions = [0; TILE];
        for (i, row) in rows[..P].iter_mut().enumerate() {
            let (p, reciprocal) = (self.primes[i], self.reciprocals[i]);
            let pairs = row[2..].iter_mut().zip(&mut fractions);
            for ((centred, fraction), &y) in pairs.zip(&residues[i * stride..][..len]) {
                let ratio = fixed_point(y as i32 as f32 * reciprocal);
                let nearest = (ratio + HALF) >> PLACES;
                *fraction += ratio - (nearest << PLACES);
                *centred = (y as i32).wrapping_sub(nearest.wrapping_mul(p));
            }
        }
        for (wraps, fraction) in rows[P][2..].iter_mut().zip(&fractions[..len]) {
            *wraps = (HALF - fraction) >> PLACES;
        }
    }

    /// Writes what falls on each digit, from its own coefficient and the two before, in two words.
    #[inline(always)]
    fn sum<const P: usize>(&self, rows: &Rows, lows: &mut [i64], highs: &mut [i64; TILE]) {
        let factors = self.factors;
        for k in 0..lows.len().min(TILE) {
            let mut halves = [0_i64; 2];
            for i in 0..P + 1 {
                // M / p_i has one piece fewer than M.
                for piece in 0..P - usize::from(i < P) {
                    let (value, factor) = (rows[i][k + 2 - piece / 2], factors[i][piece]);
                    let product = i64::from(value).wrapping_mul(factor.into());
                    halves[piece % 2] = halves[piece % 2].wrapping_add(product);
                }
            }
            let upper = halves[1].wrapping_add(halves[0] >> 32);
            lows[k] = i64::from(halves[0] as u32) | upper << 32;
            highs[k] = upper.wrapping_add(1 << 31) >> 32;
        }
    }
}

/// 2^[`PLACES`] times a float below 4.
#[inline(always)]
fn fixed_point(value: f32) -> i32 {
    (value + FIXER).to_bits().wrapping_sub(FIXER.to_bits()) as i32
}

#[cfg(test)]
mod tests {
    use super::super::layout::PRIMES;
    use super::*;

    #[test]
    fn the_sums_for_half_a_digit_fit_a_word() {
        for count in [5, MAX_PRIMES] {
            let carry = Carry::new(&PRIMES[..count], Level::Portable);
            for parity in 0..2 {
                let size = |pieces: &[i32]| -> f64 {
                    pieces[parity..].iter().step_by(2).map(|&piece| f64::from(piece).abs()).sum()
                };
                let terms = PRIMES[..count].iter().zip(&carry.factors);
                let sum: f64 = terms.map(|(&p, pieces)| 0.501 * f64::from(p) * size(pieces)).sum();
                assert!(sum + 4.0 * size(&carry.factors[count]) < 0.99 * 2f64.powi(63));
            }
        }
    }
}
