//! From the residues modulo each prime to coefficients modulo P.
//!
//! With M the product of the primes, the inverse transforms give y_i = x / (M / p_i) modulo p_i.
//! Then x is the sum of y_i M / p_i less q M, where q is the integer nearest to the sum of
//! y_i / p_i. Its quotient by P is estimated in floating point too, so that the rest is within P of
//! zero and wrapping arithmetic finds it. That works for any P, with no carries and no division.

use crate::backends::ntt::tree::product;
use crate::isa::Lanes;
use crate::ring::modular::field::{Field, Prime};
use crate::{Modular, Ring};

/// The coefficients recovered at once.
const RUN: usize = 16;

/// The binary places that an estimate keeps. Rounding in any direction changes only the last.
const PLACES: u32 = 14;
const FRACTION: u64 = (1 << PLACES) - 1;
/// Adding it to a float below 2^37 leaves that in the low bits, in fixed point.
const FIXER: f64 = (3_u64 << (51 - PLACES)) as f64;

/// A multiplier modulo P.
#[derive(Clone, Copy)]
struct Multiplier {
    value: u64,
    /// `value` / P.
    ratio: f64,
}

/// The constants for one set of primes and one modulus.
pub(super) struct Crt {
    ring: Modular,
    /// M / p_i and 1 / p_i.
    terms: Vec<(Multiplier, f64)>,
    /// -M.
    excess: Multiplier,
}

impl Crt {
    pub fn new(primes: &[u64], ring: &Modular) -> Self {
        let modulus = ring.wide_modulus();
        let multiplier = |value| Multiplier { value, ratio: value as f64 / modulus as f64 };
        let term = |&p: &u64| (multiplier(product(primes, p, ring)), (p as f64).recip());
        let excess = multiplier(ring.neg(product(primes, 0, ring)));
        Self { ring: *ring, terms: primes.iter().map(term).collect(), excess }
    }

    /// Fills `output` from signed residues, those of prime i starting at `residues[i * stride]`,
    /// less `subtrahend` as far as that goes.
    #[inline(always)]
    pub fn recover<S: Lanes>(
        _: S,
        crt: &Self,
        residues: &[u32],
        stride: usize,
        subtrahend: &[u64],
        output: &mut [u64],
    ) {
        let (runs, rest) = output.as_chunks_mut::<RUN>();
        let paired = subtrahend.as_chunks::<RUN>().0;
        for (index, run) in runs.iter_mut().enumerate() {
            let mut values = match crt.ring.largest().leading_zeros() {
                0 => crt.recover_run::<S, RUN, 64>(&residues[index * RUN..], stride),
                1..=32 => crt.recover_run::<S, RUN, 63>(&residues[index * RUN..], stride),
                _ => crt.recover_run::<S, RUN, 31>(&residues[index * RUN..], stride),
            };
            if let Some(terms) = paired.get(index) {
                crt.subtract(&mut values, terms);
            }
            *run = values;
        }
        for (coefficient, index) in rest.iter_mut().zip(runs.len() * RUN..) {
            [*coefficient] = crt.recover_run::<S, 1, 64>(&residues[index..], stride);
        }
        let done = RUN * paired.len().min(runs.len());
        crt.subtract(&mut output[done..], &subtrahend[done..]);
    }

    #[inline(always)]
    fn subtract(&self, values: &mut [u64], terms: &[u64]) {
        for (value, &term) in values.iter_mut().zip(terms) {
            *value = self.ring.sub(*value, term);
        }
    }

    /// For P <= 2^`BITS`. Up to 31 bits, the low word of the result is enough.
    #[inline(always)]
    fn recover_run<S: Lanes, const N: usize, const BITS: u32>(
        &self,
        residues: &[u32],
        stride: usize,
    ) -> [u64; N] {
        let (mut wraps, mut quotients) = ([0.0; N], [0.0; N]);
        // The sum modulo 2^32, and modulo 2^64 as `large` + 2^32 `upper`.
        let (mut small, mut large, mut upper) = ([0_u32; N], [0_u64; N], [0_i32; N]);
        for (prime, &(term, reciprocal)) in self.terms.iter().enumerate() {
            let residues = &residues[prime * stride..][..N];
            // In signed words, as AVX2 multiplies nothing longer.
            let (low, high) = (term.value as i32, (term.value.wrapping_add(1 << 31) >> 32) as i32);
            for k in 0..N {
                let y = residues[k] as i32;
                wraps[k] = mul_add::<S>(y.into(), reciprocal, wraps[k]);
                quotients[k] = mul_add::<S>(y.into(), term.ratio, quotients[k]);
                small[k] = small[k].wrapping_add((y as u32).wrapping_mul(term.value as u32));
                large[k] = large[k].wrapping_add((i64::from(y) * i64::from(low)) as u64);
                upper[k] = upper[k].wrapping_add(y.wrapping_mul(high));
            }
        }
        let (excess, modulus) = (self.excess, self.ring.modulus());
        for k in 0..N {
            // The sum is at least 2^-12 from any half, by the margin in the number of primes.
            let wraps = f64::from_bits(plus_half(wraps[k]) & !FRACTION);
            // Below 2^36, so right to 2^-11: what is left of x is within 0.501 P of zero.
            let quotient = plus_half(mul_add::<S>(wraps - FIXER, excess.ratio, quotients[k]));
            let (wraps, fraction, quotient) =
                (floor(wraps.to_bits()), quotient & FRACTION, floor(quotient));
            large[k] = if BITS <= 31 {
                let rest = small[k]
                    .wrapping_add((wraps as u32).wrapping_mul(excess.value as u32))
                    .wrapping_sub((quotient as u32).wrapping_mul(modulus as u32));
                rest.min(rest.wrapping_add(modulus as u32)).into()
            } else {
                let rest = large[k]
                    .wrapping_add(u64::from(upper[k] as u32) << 32)
                    .wrapping_add(wraps.wrapping_mul(excess.value))
                    .wrapping_sub(quotient.wrapping_mul(modulus));
                // Near P / 2 the rest may overflow a signed word, but then the estimate has its sign.
                let quarter = if BITS == 64 { fraction >> (PLACES - 2) } else { 1 };
                let negative = (quarter == 0) | (quarter < 3) & ((rest as i64) < 0);
                rest.wrapping_add(if negative { modulus } else { 0 })
            };
        }
        large
    }
}

/// The bits of `value` + 1/2 + [`FIXER`].
#[inline(always)]
fn plus_half(value: f64) -> u64 {
    (value + (FIXER + 0.5)).to_bits()
}

/// The whole part of the number to which [`FIXER`] was added, in two's complement.
#[inline(always)]
fn floor(bits: u64) -> u64 {
    (bits >> PLACES).wrapping_sub(FIXER.to_bits() >> PLACES)
}

#[inline(always)]
fn mul_add<S: Lanes>(a: f64, b: f64, c: f64) -> f64 {
    if S::FUSED { a.mul_add(b, c) } else { a * b + c }
}

/// The case where the one prime is P itself: from [-2P, 2P) to [0, P).
#[inline(always)]
pub(super) fn widen<S: Lanes>(simd: S, prime: Prime, residues: &[u32], output: &mut [u64]) {
    let (field, residues) = (Field::new(simd, prime), &residues[..output.len()]);
    let Some(last) = output.len().checked_sub(S::WIDTH) else {
        for (coefficient, &y) in output.iter_mut().zip(residues) {
            *coefficient = (y as i32).rem_euclid(prime.p as i32) as u64;
        }
        return;
    };
    // Stores across cache lines are slow, so all vectors but the two at the ends are aligned.
    let skip = output.as_ptr().addr().wrapping_neg() / size_of::<u64>() % (S::WIDTH / 2);
    for first in [0, last] {
        let residues = field.lift(simd.load_from(&residues[first..]));
        simd.store_integers(&mut output[first..], field.normalize(residues));
    }
    let runs = output[skip..].chunks_exact_mut(S::WIDTH);
    for (output, residues) in runs.zip(residues[skip..].chunks_exact(S::WIDTH)) {
        simd.store_integers(output, field.normalize(field.lift(simd.load_from(residues))));
    }
}
