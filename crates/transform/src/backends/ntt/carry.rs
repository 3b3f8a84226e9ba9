//! From the residues of each coefficient c_j to the digits of the sum of c_j 2^(64 j).
//!
//! As in [`crt`](super::crt), a coefficient is the sum of y_i M / p_i less q M. Here the constants
//! are cut into signed 32-bit *pieces*, and the products for each piece are summed in one word.

use std::array::from_fn;

use crate::Level;

/// The most primes, and so the most pieces.
pub(super) const MAX_PRIMES: usize = 6;
/// The coefficients recovered at once.
const RUN: usize = 16;
/// The coefficients that are recovered before their carries run.
const TILE: usize = 16 * RUN;
/// The coefficients from which two threads share the work.
const PARALLEL_LEN: usize = 1 << 15;
/// Adding it rounds a small float to an integer, and leaves that in the low bits.
const ROUNDER: f32 = (3 << 22) as f32;

/// What a stretch of coefficients adds to the next two digits.
type Spill = [i128; 2];

/// For each piece, its sums for a tile, after those of the two coefficients before.
type Columns = [[i64; 2 + TILE + RUN]; MAX_PRIMES];

/// The constants for five or six primes.
pub(super) struct Carry {
    level: Level,
    count: usize,
    primes: [i32; MAX_PRIMES],
    reciprocals: [f32; MAX_PRIMES],
    /// The pieces of M / p_i.
    cofactors: [[i32; MAX_PRIMES]; MAX_PRIMES],
    /// The pieces of M.
    modulus: [i32; MAX_PRIMES],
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
            cofactors: from_fn(|i| pieces(primes, prime(i))),
            modulus: pieces(primes, 0),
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
        add_spill(high, self.stretch(residues, stride, parallel, low));
    }

    fn stretch(&self, residues: &[u32], stride: usize, parallel: bool, out: &mut [i64]) -> Spill {
        if parallel && out.len() >= PARALLEL_LEN {
            let (low, high) = out.split_at_mut((out.len() / 2).next_multiple_of(TILE));
            let high_residues = &residues[low.len()..];
            let (inner, outer) = rayon::join(
                || self.stretch(residues, stride, true, low),
                || self.stretch(high_residues, stride, true, high),
            );
            return [outer[0] + add_spill(high, inner)[0], outer[1]];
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
    fn tiles<const P: usize>(&self, residues: &[u32], stride: usize, out: &mut [i64]) -> Spill {
        let mut columns: Columns = [[0; 2 + TILE + RUN]; MAX_PRIMES];
        let (mut lows, mut highs, mut carry) = ([0; TILE], [0; TILE], 0);
        for (digits, tile) in out.chunks_mut(TILE).zip((0..).step_by(TILE)) {
            let len = digits.len().min(TILE);
            for first in (0..len).step_by(RUN) {
                let mut run = [[0; RUN]; P];
                for (i, run) in run.iter_mut().enumerate() {
                    let residues = &residues[i * stride + tile + first..];
                    match residues.first_chunk() {
                        Some(whole) => *run = *whole,
                        None => run[..residues.len()].copy_from_slice(residues),
                    }
                }
                self.recover(run, &mut columns, 2 + first);
            }
            // Half a digit is added to each, so that the carries are those of unsigned words.
            for k in 0..len {
                let even = columns[0][k + 2].wrapping_add(columns[2][k + 1]);
                let odd = columns[1][k + 2].wrapping_add(columns[3][k + 1]);
                let even = even.wrapping_add(columns[4][k]);
                let odd = odd.wrapping_add(columns[5][k]).wrapping_add(even >> 32);
                let odd = odd.wrapping_add(1 << 31);
                (lows[k], highs[k]) = (u64::from(even as u32) | (odd << 32) as u64, odd >> 32);
            }
            for ((digit, &low), &high) in digits.iter_mut().zip(&lows).zip(&highs) {
                let sum = (i128::from(high) << 64 | i128::from(low)).wrapping_add(carry);
                (*digit, carry) = (sum as i64 ^ i64::MIN, sum >> 64);
            }
            for column in &mut columns {
                (column[0], column[1]) = (column[len], column[len + 1]);
            }
        }
        let word = |piece: usize, k: usize| {
            i128::from(columns[piece][k]) + (i128::from(columns[piece + 1][k]) << 32)
        };
        [carry + word(2, 1) + word(4, 0), word(4, 1)]
    }

    /// Writes the sums for a run of coefficients to each column, from `first` on.
    #[inline(always)]
    fn recover<const P: usize>(&self, run: [[u32; RUN]; P], columns: &mut Columns, first: usize) {
        let (mut centred, mut fractions) = ([[0; RUN]; P], [0.0; RUN]);
        for i in 0..P {
            for k in 0..RUN {
                let y = run[i][k] as i32;
                let ratio = y as f32 * self.reciprocals[i];
                let nearest = ratio + ROUNDER;
                fractions[k] += ratio - (nearest - ROUNDER);
                centred[i][k] = y.wrapping_sub(rounded(nearest).wrapping_mul(self.primes[i]));
            }
        }
        let mut wraps = [0; RUN];
        for k in 0..RUN {
            wraps[k] = rounded(ROUNDER - fractions[k]);
        }
        for (piece, column) in columns[..P].iter_mut().enumerate() {
            let mut sums = [0_i64; RUN];
            add_multiples(&mut sums, wraps, self.modulus[piece]);
            // A cofactor has one piece fewer.
            if piece + 1 < P {
                for (&centred, cofactor) in centred.iter().zip(&self.cofactors) {
                    add_multiples(&mut sums, centred, cofactor[piece]);
                }
            }
            column[first..first + RUN].copy_from_slice(&sums);
        }
    }
}

#[inline(always)]
fn add_multiples(sums: &mut [i64; RUN], values: [i32; RUN], factor: i32) {
    for k in 0..RUN {
        sums[k] = sums[k].wrapping_add(i64::from(values[k]).wrapping_mul(factor.into()));
    }
}

/// The integer to which [`ROUNDER`] was added.
#[inline(always)]
fn rounded(sum: f32) -> i32 {
    sum.to_bits().wrapping_sub(ROUNDER.to_bits()) as i32
}

/// Returns what is left for the digits after these.
fn add_spill(digits: &mut [i64], mut spill: Spill) -> Spill {
    for digit in digits {
        if spill == [0, 0] {
            break;
        }
        let sum = spill[0] + i128::from(*digit);
        *digit = sum as i64;
        spill = [spill[1] + ((sum - i128::from(*digit)) >> 64), 0];
    }
    spill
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
                let terms = PRIMES[..count].iter().zip(&carry.cofactors);
                let sum: f64 = terms.map(|(&p, pieces)| 0.501 * f64::from(p) * size(pieces)).sum();
                assert!(sum + 4.0 * size(&carry.modulus) < 0.99 * 2f64.powi(63));
            }
        }
    }
}
