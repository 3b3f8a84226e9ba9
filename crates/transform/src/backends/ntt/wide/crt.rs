//! From the residues modulo each prime to coefficients modulo P.
//!
//! With M the product of the primes, the inverse transforms give y_i = x / (M / p_i) modulo p_i.
//! Then x is the sum of y_i M / p_i less q M, where q is the integer nearest to the sum of
//! y_i / p_i. That sum's quotient by P is estimated from below in fixed point, and wrapping
//! arithmetic finds the rest.

use super::outer::{WIDTH, load};
use crate::backends::ntt::kernels::Padded;
use crate::backends::ntt::tree::product;
use crate::isa::{Ifma, LOW_BITS, Wide};
use crate::{Modular, Ring};

/// A multiplier modulo P.
#[derive(Clone, Copy)]
struct Multiplier {
    value: u64,
    /// The first two digits of `value` / P, in base 2^52.
    ratio: [u64; 2],
}

impl Multiplier {
    fn new(value: u64, ring: &Modular) -> Self {
        let (modulus, raised) = (ring.wide_modulus(), u128::from(value) << 52);
        Self {
            value,
            ratio: [raised / modulus, ((raised % modulus) << 52) / modulus]
                .map(|digit| digit as u64),
        }
    }
}

/// A sum of multiples modulo 2^64, and its quotient by P: a whole part and 2^52 times the rest.
struct Sum<I: Ifma> {
    low: Wide<I>,
    whole: Wide<I>,
    fraction: Wide<I>,
}

impl<I: Ifma> Sum<I> {
    #[inline(always)]
    fn add(&mut self, isa: I, y: Wide<I>, Multiplier { value, ratio }: Multiplier) {
        let (first, second) = (isa.splat(ratio[0]), isa.splat(ratio[1]));
        self.low = self.low + y.wrapping_mul(isa.splat(value));
        self.whole = self.whole.add_high(y, first);
        self.fraction = self.fraction.add_low(y, first).add_high(y, second);
    }
}

/// The constants for one set of primes and one modulus.
pub(super) struct Crt {
    modulus: u64,
    /// M / p_i and 2^80 / p_i.
    terms: Vec<(Multiplier, u64)>,
    /// -M.
    excess: Multiplier,
}

impl Crt {
    pub fn new(primes: &[u64], ring: &Modular) -> Self {
        let term = |&p: &u64| {
            (Multiplier::new(product(primes, p, ring), ring), ((1 << 80) / u128::from(p)) as u64)
        };
        let excess = Multiplier::new(ring.neg(product(primes, 0, ring)), ring);
        Self { modulus: ring.modulus(), terms: primes.iter().map(term).collect(), excess }
    }

    /// Fills `output` from residues in the low 52 bits, those of prime i starting at
    /// `residues[i * stride]`, less `subtrahend` as far as that goes.
    #[inline(always)]
    pub fn recover<I: Ifma>(
        isa: I,
        crt: &Self,
        residues: &[u64],
        stride: usize,
        subtrahend: &[u64],
        output: &mut [u64],
    ) {
        let (modulus, terms) = (isa.splat(crt.modulus), Padded::new(subtrahend, WIDTH));
        for (run, first) in output.chunks_mut(WIDTH).zip((0..).step_by(WIDTH)) {
            let mut values = crt.recover_run(isa, &residues[first..], stride);
            if first < subtrahend.len() {
                let terms = load(isa, terms.run(first, WIDTH));
                values = values.if_below(terms, values - terms + modulus, values - terms);
            }
            match run.first_chunk_mut::<WIDTH>() {
                Some(run) => *run = bytemuck::cast(values.lines()),
                None => run.copy_from_slice(&values.lines().as_flattened()[..run.len()]),
            }
        }
    }

    /// It reads whole vectors, which the padding after each prime's spectrum allows.
    #[inline(always)]
    fn recover_run<I: Ifma>(&self, isa: I, residues: &[u64], stride: usize) -> Wide<I> {
        let (zero, modulus) = (isa.splat(0), isa.splat(self.modulus));
        let mut sum = Sum { low: zero, whole: zero, fraction: zero };
        // 2^28 times the sum of y_i / p_i, and a half for rounding.
        let mut wraps = isa.splat(1 << 27);
        for (prime, &(term, reciprocal)) in self.terms.iter().enumerate() {
            let y = load(isa, &residues[prime * stride..]) & isa.splat(LOW_BITS);
            wraps = wraps.add_high(y, isa.splat(reciprocal));
            sum.add(isa, y, term);
        }
        sum.add(isa, zero.add_high(wraps, isa.splat(1 << 24)), self.excess);
        let rest = sum.low - (sum.whole + sum.fraction.top()).wrapping_mul(modulus);
        // The rest passes P only if the fraction is nearly 1. Otherwise, less P, it wraps to above it.
        sum.fraction.raise().if_below(rest - modulus, rest, rest - modulus)
    }
}
