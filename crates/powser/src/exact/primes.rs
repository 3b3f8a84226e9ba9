//! A composition from its residues, by the Chinese remainder theorem.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use transform::{Interrupt, Modular, Ring};

use super::terms::collected;
use crate::integer::arithmetic::DigitEngine;
use crate::request::Request;
use crate::{Context, Error, Options, zeros};

/// `len` terms of f(g), none of which has more than `bits` bits.
pub(super) fn compose_by_primes(
    engine: &DigitEngine,
    f: &[BigInt],
    g: &[BigInt],
    bits: f64,
    len: usize,
) -> Result<Vec<BigInt>, Error> {
    let mut missing = bits + 1.0;
    let primes: Vec<_> = fields(len)
        .take_while(|field| {
            let wanted = missing > 0.0;
            missing -= (field.modulus() as f64).log2();
            wanted
        })
        .collect();
    let (interrupt, parallel) = (engine.interrupt(), engine.is_parallel());
    let (modulus, mut terms) =
        Composition { f, g, len, primes: &primes, interrupt, parallel }.sum(&primes)?;
    let half = &modulus >> 1;
    for term in &mut terms {
        engine.poll_before(primes.len())?;
        *term = Integer::mod_floor(&(&*term + &half), &modulus) - &half;
    }
    Ok(terms)
}

/// The primes that the transforms take directly, and when those run out, large ones.
fn fields(len: usize) -> impl Iterator<Item = Modular> {
    let step = (len as u64).next_power_of_two().clamp(1 << 10, 1 << 23);
    let direct = ((1 << 24) / step..(1 << 30) / step).rev().map(move |factor| factor * step + 1);
    let candidates = direct.chain((1 << 61..1 << 62).rev());
    candidates.filter_map(|p| Modular::new(p).ok()).filter(Modular::is_prime)
}

fn residues(f: &[BigInt], field: &Modular) -> Result<Vec<u64>, Error> {
    collected(f.iter().map(|term| {
        let append = |high, limb| field.reduce(i128::from(high) << 64 | i128::from(limb));
        let residue = term.iter_u64_digits().rev().fold(0, append);
        if term.sign() == Sign::Minus { field.neg(residue) } else { residue }
    }))
}

#[derive(Clone, Copy)]
struct Composition<'a> {
    f: &'a [BigInt],
    g: &'a [BigInt],
    len: usize,
    primes: &'a [Modular],
    interrupt: &'a Interrupt,
    parallel: bool,
}

impl Composition<'_> {
    /// The product M of some of the primes, and for each term the sum of y M / p over them. Here y
    /// is the term over the product of all the other primes, modulo p.
    fn sum(self, some: &[Modular]) -> Result<(BigInt, Vec<BigInt>), Error> {
        if self.interrupt.is_raised() {
            return Err(Error::Interrupted);
        }
        if let [field] = some {
            return Ok((field.modulus().into(), self.weighted(field)?));
        }
        let (low, high) = some.split_at(some.len() / 2);
        let (low, high) = match self.parallel {
            true => rayon::join(|| self.sum(low), || self.sum(high)),
            false => (Ok(self.sum(low)?), self.sum(high)),
        };
        let ((low_modulus, low), (high_modulus, high)) = (low?, high?);
        let sums = low.into_iter().zip(high).map(|(a, b)| a * &high_modulus + b * &low_modulus);
        Ok((&low_modulus * &high_modulus, collected(sums)?))
    }

    fn weighted(self, field: &Modular) -> Result<Vec<BigInt>, Error> {
        let mut context = Context::modular(field.modulus())?;
        context.set_options(Options::default().with_threads(1))?;
        context.set_interrupt(self.interrupt.clone());
        let (f, g) = (residues(self.f, field)?, residues(self.g, field)?);
        let mut terms = zeros(self.len)?;
        context.solve(Request::Compose { f: &f, g: &g }, &mut terms)?;
        let others = self.primes.iter().filter(|&other| other != field);
        let product = others.fold(1, |all, other| field.mul(all, field.integer(other.modulus())));
        field.scale(&mut terms, field.pow(product, field.modulus() - 2));
        collected(terms.into_iter().map(BigInt::from))
    }
}
