//! Multiplying and dividing each term by its index.

use super::arithmetic::Modular;
use super::field::{Field, Prime};
use crate::Ring;
use crate::isa::{Lanes, MAX_WIDTH};
use crate::level::dispatch;

/// Independent chains of products, which hide each other's latency.
const CHAINS: usize = 2;
/// The terms in one step of all the chains, at most.
const MAX_STEP: usize = CHAINS * MAX_WIDTH;
/// The terms that share an inversion. They stay in the cache between the two sweeps.
const BATCH: usize = 1 << 15;

/// Arithmetic on `WIDTH` residues at once, all in [0, P).
trait Residues: Copy {
    const WIDTH: usize;
    /// [`mul`](Self::mul) divides the product by this.
    const RADIX: u128;
    type Value: Copy;

    fn load(self, residues: &[u64]) -> Self::Value;
    fn store(self, residues: &mut [u64], a: Self::Value);
    fn add(self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn mul(self, a: Self::Value, b: Self::Value) -> Self::Value;

    #[inline(always)]
    fn load_chains<const N: usize>(self, residues: &[u64]) -> [Self::Value; N] {
        let mut chains = [self.load(residues); N];
        for (chain, value) in chains.iter_mut().enumerate() {
            *value = self.load(&residues[chain * Self::WIDTH..]);
        }
        chains
    }
}

/// Montgomery's products on single words, for odd P.
#[derive(Clone, Copy)]
struct Scalars {
    ring: Modular,
    /// 1 / P modulo 2^64.
    inverse: u64,
}

impl Scalars {
    fn new(ring: &Modular) -> Self {
        Self { ring: *ring, inverse: ring.word_inverse() }
    }
}

impl Residues for Scalars {
    const WIDTH: usize = 1;
    const RADIX: u128 = 1 << 64;
    type Value = u64;

    #[inline(always)]
    fn load(self, residues: &[u64]) -> u64 {
        residues[0]
    }

    #[inline(always)]
    fn store(self, residues: &mut [u64], a: u64) {
        residues[0] = a;
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        self.ring.add(a, b)
    }

    #[inline(always)]
    fn mul(self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        let quotient = (product as u64).wrapping_mul(self.inverse);
        let multiple = u128::from(quotient) * u128::from(self.ring.modulus);
        self.ring.sub((product >> 64) as u64, (multiple >> 64) as u64)
    }
}

impl<S: Lanes> Residues for Field<S> {
    const WIDTH: usize = S::WIDTH;
    const RADIX: u128 = 1 << 32;
    type Value = S::Vector;

    #[inline(always)]
    fn load(self, residues: &[u64]) -> S::Vector {
        self.simd.load_halves(residues)[0]
    }

    #[inline(always)]
    fn store(self, residues: &mut [u64], a: S::Vector) {
        self.simd.store_integers(residues, a);
    }

    #[inline(always)]
    fn add(self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.normalize(self.simd.add(a, b))
    }

    #[inline(always)]
    fn mul(self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.mul_montgomery(a, b)
    }
}

/// Whether `len` terms can go through a [`Field`], and repay setting it up.
fn suits_vectors(ring: &Modular, len: usize) -> bool {
    ring.wide_modulus() < 1 << 31 && len >= 4 * MAX_STEP
}

/// The index after those of `terms`, which start at `first`.
fn advance(ring: &Modular, first: u64, terms: &[u64]) -> u64 {
    ring.add(first, ring.integer(terms.len() as u64))
}

/// `first`, `first + step`, ...
#[inline(always)]
fn fill_progression(ring: &Modular, terms: &mut [u64], mut first: u64, step: u64) {
    for term in terms {
        (*term, first) = (first, ring.add(first, step));
    }
}

pub(super) fn mul_by_index(ring: &Modular, values: &mut [u64], first: usize) {
    if ring.modulus.is_multiple_of(2) || values.len() <= MAX_WIDTH {
        for (offset, value) in values.iter_mut().enumerate() {
            *value = ring.reduce_wide(u128::from(*value) * (first + offset) as u128);
        }
        return;
    }
    let done = if suits_vectors(ring, values.len()) { values.len() / MAX_WIDTH } else { 0 };
    let (body, rest) = values.split_at_mut(done * MAX_WIDTH);
    let first = ring.integer(first as u64);
    if done > 0 {
        let prime = Prime::new(ring);
        dispatch!(ring.level, |simd| multiply(Field::new(simd, prime), ring, body, first));
    }
    multiply(Scalars::new(ring), ring, rest, advance(ring, first, body));
}

#[inline(always)]
fn multiply<R: Residues>(residues: R, ring: &Modular, values: &mut [u64], first: u64) {
    let (radix, mut indices) = (ring.reduce_wide(R::RADIX), [0; MAX_WIDTH]);
    fill_progression(ring, &mut indices[..R::WIDTH], ring.mul(first, radix), radix);
    let step = residues.load(&[ring.integer(radix * R::WIDTH as u64); MAX_WIDTH]);
    let mut index = residues.load(&indices);
    for values in values.chunks_exact_mut(R::WIDTH) {
        residues.store(values, residues.mul(residues.load(values), index));
        index = residues.add(index, step);
    }
}

pub(super) fn div_by_index(ring: &Modular, values: &mut [u64], first: usize) -> Result<(), usize> {
    // Modulo an even number, the first or the second index already fails.
    let size = if ring.modulus.is_multiple_of(2) { 1 } else { BATCH };
    for (batch, values) in values.chunks_mut(size).enumerate() {
        let first = first + batch * size;
        if let [value] = values {
            *value = ring.mul(*value, ring.inv(first as u64).ok_or(first)?);
        } else if divide_batch(ring, values, ring.integer(first as u64)).is_none() {
            let is_unit = |&offset: &usize| ring.inv((first + offset) as u64).is_some();
            return Err(first + (0..values.len()).take_while(is_unit).count());
        }
    }
    Ok(())
}

fn divide_batch(ring: &Modular, values: &mut [u64], first: u64) -> Option<()> {
    if !suits_vectors(ring, values.len()) {
        let (body, rest) = values.split_at_mut(values.len() / CHAINS * CHAINS);
        divide::<_, CHAINS>(Scalars::new(ring), ring, body, first)?;
        return divide::<_, 1>(Scalars::new(ring), ring, rest, advance(ring, first, body));
    }
    let (body, rest) = values.split_at_mut(values.len() / MAX_STEP * MAX_STEP);
    let prime = Prime::new(ring);
    dispatch!(ring.level, |simd| divide::<_, CHAINS>(Field::new(simd, prime), ring, body, first))?;
    divide_batch(ring, rest, advance(ring, first, body))
}

/// Batch inversion, in each lane of `N` chains: a value is multiplied by the indices before it, and
/// on the way back by the inverse of those and its own. `None` if an index is not a unit.
#[inline(always)]
fn divide<R: Residues, const N: usize>(
    residues: R,
    ring: &Modular,
    values: &mut [u64],
    first: u64,
) -> Option<()> {
    if values.is_empty() {
        return Some(());
    }
    let step = N * R::WIDTH;
    let lanes = &mut [0; MAX_STEP][..step];
    let forwards = ring.integer(step as u64);
    let [forwards, backwards] = [[forwards; MAX_WIDTH], [ring.neg(forwards); MAX_WIDTH]];
    let (forwards, backwards) = (residues.load(&forwards), residues.load(&backwards));
    fill_progression(ring, lanes, first, 1);
    let mut indices = residues.load_chains::<N>(lanes);
    let mut products = residues.load_chains::<N>(&[1; MAX_STEP]);
    for values in values.chunks_exact_mut(step) {
        for (chain, values) in values.chunks_exact_mut(R::WIDTH).enumerate() {
            residues.store(values, residues.mul(residues.load(values), products[chain]));
            products[chain] = residues.mul(products[chain], indices[chain]);
            indices[chain] = residues.add(indices[chain], forwards);
        }
    }
    for (lanes, product) in lanes.chunks_exact_mut(R::WIDTH).zip(products) {
        residues.store(lanes, product);
    }
    divide_into(ring, ring.reduce_wide(R::RADIX), lanes)?;
    let mut inverses = residues.load_chains::<N>(lanes);
    for values in values.chunks_exact_mut(step).rev() {
        for (chain, values) in values.chunks_exact_mut(R::WIDTH).enumerate() {
            residues.store(values, residues.mul(residues.load(values), inverses[chain]));
            indices[chain] = residues.add(indices[chain], backwards);
            inverses[chain] = residues.mul(inverses[chain], indices[chain]);
        }
    }
    Some(())
}

/// Replaces each of a power of two of `values` by `numerator` over it, with one inversion.
fn divide_into(ring: &Modular, numerator: u64, values: &mut [u64]) -> Option<()> {
    // A heap of products, whose leaves are the values.
    let (len, mut heap) = (values.len(), [0; 2 * MAX_STEP]);
    heap[len..2 * len].copy_from_slice(values);
    for node in (1..len).rev() {
        heap[node] = ring.mul(heap[2 * node], heap[2 * node + 1]);
    }
    heap[1] = ring.mul(numerator, ring.inv(heap[1])?);
    for node in 1..len {
        let (inverse, left, right) = (heap[node], heap[2 * node], heap[2 * node + 1]);
        (heap[2 * node], heap[2 * node + 1]) = (ring.mul(inverse, right), ring.mul(inverse, left));
    }
    values.copy_from_slice(&heap[len..2 * len]);
    Some(())
}
