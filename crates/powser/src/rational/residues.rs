//! The way by many primes: the operation runs modulo each, and the numerators are put together again.
//!
//! It needs a chain for the result and a bound on each numerator over that, so nothing is guessed.
//! Each term takes only as many of the primes as its own bound calls for.

use num_bigint::{BigInt, Sign};
use transform::memory::zeros;
use transform::{Level, Modular, Ring};

use super::chain::Chain;
use super::majorant::sum_rounding;
use super::series::{Series, View};
use crate::Error;
use crate::call::coefficient::AnyEngine;
use crate::exact::basis::{Basis, bits_of, enough_primes};
use crate::exact::lanes::{LANES, Lanes, Moduli, PIECE_BITS, Row, dot, pieces, remainders};
use crate::exact::primes::{Workers, backend};
use crate::exact::sizes::{height, total_limbs};
use crate::exact::terms::{collected, filled, padded, reserve};
use crate::integer::arithmetic::DigitEngine;
use crate::integer::factors::{is_unit, word};
use crate::runtime::limits::check_memory;

/// The fewest terms that share a table for their recovery, which costs as much as a dozen of them.
const SHARING: usize = 128;

/// What is proved of a result beforehand.
pub(super) struct Bounds {
    /// A chain that clears each term.
    steps: Vec<BigInt>,
    /// The bits of each numerator over it, with a sign and one to spare; 0 if the term is not wanted.
    pub bits: Vec<f64>,
}

/// An operation modulo one prime, from the inputs to the result.
pub(super) type Operation<'a> = dyn Fn(&AnyEngine<u64>, &[Vec<u64>], &mut [u64]) -> Result<algos::Run, algos::Error>
    + Sync
    + 'a;

impl Bounds {
    /// From a chain, and at least log2 of each term's size.
    pub fn new(steps: Vec<BigInt>, mut logs: Vec<f64>) -> Self {
        for (k, (log, below)) in logs.iter_mut().zip(Chain(&steps).logs()).enumerate() {
            *log = (*log + below + sum_rounding(k, below + log.abs())).max(0.0) + 3.0;
        }
        Self { steps, bits: logs }
    }

    fn most_bits(&self) -> f64 {
        self.bits.iter().copied().fold(0.0, f64::max)
    }

    /// Rough cycles, for an operation that costs so many products.
    pub fn cost(&self, inputs: &[View<'_>], products: f64) -> f64 {
        let (len, primes) = (self.bits.len() as f64, self.most_bits() / 29.0 + 1.0);
        let limbs = inputs.iter().map(|f| total_limbs(f.numerators) as f64).sum::<f64>();
        let recovery = self.bits.iter().map(|bits| (bits / 29.0).powi(2) / 5.0 + bits).sum::<f64>();
        primes * (6e4 + len * (40.0 * products + 20.0) + 0.6 * limbs) + recovery
    }

    /// The result. Terms that are not wanted are 0.
    pub fn solve(
        self,
        engine: &DigitEngine,
        inputs: &[View<'_>],
        units: &[&BigInt],
        operation: &Operation<'_>,
    ) -> Result<Series, Error> {
        let (len, bits) = (self.bits.len(), self.most_bits());
        // The residues and the numerators.
        check_memory(
            (len as f64 * (bits / 7.0 + 300.0) + self.bits.iter().sum::<f64>() / 8.0) as usize,
        )?;
        // Only a large step can be a multiple of one of the primes.
        let steps = inputs.iter().flat_map(|f| f.chain.0).filter(|step| step.bits() > 28);
        let mut divisors = collected(units.iter().copied())?;
        reserve(&mut divisors, units.len() + steps.clone().count())?;
        divisors.extend(steps);
        let (fields, workers) = (enough_primes(bits as usize + 1, &divisors)?, Workers::of(engine));

        let mut results: Vec<Lanes<u32>> = zeros(fields.len().div_ceil(LANES) * len)?;
        workers.share(&mut results, len, |index, results| {
            let fields = &fields[index * LANES..fields.len().min((index + 1) * LANES)];
            solve_block(workers, fields, inputs, Chain(&self.steps), operation, results)
        })?;
        let numerators = recover(workers, &fields, &results, &self.bits)?;
        drop(results);
        Series::new(engine, numerators, self.steps)
    }
}

/// The numerators over `chain`, modulo up to 32 primes.
fn solve_block(
    workers: Workers<'_>,
    fields: &[Modular],
    inputs: &[View<'_>],
    chain: Chain<'_>,
    operation: &Operation<'_>,
    results: &mut [Lanes<u32>],
) -> Result<(), Error> {
    let numbers = inputs.iter().flat_map(|f| [f.numerators, f.chain.0]).chain([chain.0]);
    let mut block = Block::new(fields, numbers.map(height).max().unwrap_or(0))?;
    let tables = inputs.iter().map(|&f| block.reduce(workers, f)).collect::<Result<Vec<_>, _>>()?;
    let mut columns =
        inputs.iter().map(|f| zeros(f.len())).collect::<Result<Vec<Vec<u64>>, _>>()?;
    let (mut engine, mut out) = (workers.engine(fields[0]), zeros(results.len())?);
    for (lane, &field) in fields.iter().enumerate() {
        engine.set_transform(backend(field));
        for (column, table) in columns.iter_mut().zip(&tables) {
            column.iter_mut().zip(table).for_each(|(term, row)| *term = row[lane].into());
        }
        operation(&engine, &columns, &mut out)?;
        engine.poll()?;
        results.iter_mut().zip(&out).for_each(|(row, &term)| row[lane] = term as u32);
    }
    block.clear_denominators(chain, results);
    Ok(())
}

/// Up to 32 primes, and what turns integers into their residues.
struct Block<'a> {
    fields: &'a [Modular],
    moduli: Moduli,
    /// The powers of 2^28.
    powers: Vec<Row>,
    pieces: Vec<u32>,
}

impl<'a> Block<'a> {
    /// For integers of up to so many bits.
    fn new(fields: &'a [Modular], bits: usize) -> Result<Self, Error> {
        let (moduli, count) = (Moduli::new(fields), bits.div_ceil(PIECE_BITS));
        let mut powers = filled(&Row::default(), count)?;
        Level::best().vectorize(
            #[inline(always)]
            || {
                let (mut power, base) =
                    ([1; LANES], moduli.mul(&[1 << PIECE_BITS; LANES], &moduli.square));
                for row in &mut powers {
                    row.0 = widened(&moduli.normal(&power));
                    power = moduli.mul(&power, &base);
                }
            },
        );
        Ok(Self { fields, moduli, powers, pieces: zeros(count)? })
    }

    /// Numbers below 2^31 that are congruent to the size of a.
    #[inline(always)]
    fn residues(&mut self, a: &BigInt) -> Lanes<u64> {
        if let Some(small @ ..0x8000_0000) = word(a) {
            return [small; LANES];
        }
        let own = &mut self.pieces[..(a.bits() as usize).div_ceil(PIECE_BITS)];
        for (place, piece) in own.iter_mut().zip(pieces(a)) {
            *place = piece as u32;
        }
        let primes = self.moduli.primes.map(|prime| prime as i32);
        widened(&remainders(dot(own, &self.powers), [1; LANES], primes))
    }

    #[inline(always)]
    fn take_step(&mut self, product: &mut Lanes<u64>, step: &BigInt) {
        if !is_unit(step) {
            let residues = self.residues(step);
            *product = self.moduli.mul(&self.moduli.mul(&residues, &self.moduli.square), product);
        }
    }

    /// Each term modulo each prime. One inversion serves the whole chain, from its end down.
    fn reduce(&mut self, workers: Workers<'_>, f: View<'_>) -> Result<Vec<Lanes<u32>>, Error> {
        let mut table: Vec<Lanes<u32>> = zeros(f.len())?;
        Level::best().vectorize(
            #[inline(always)]
            || {
                let mut factor = [1; LANES];
                for step in f.chain.0 {
                    self.take_step(&mut factor, step);
                }
                for (lane, field) in factor.iter_mut().zip(self.fields) {
                    *lane = field.mul(field.inv(*lane).unwrap_or(0), field.integer(1 << 32));
                }
                for (k, (row, term)) in table.iter_mut().zip(f.numerators).enumerate().rev() {
                    if k % 256 == 255 {
                        workers.poll()?;
                    }
                    if term.sign() != Sign::NoSign {
                        let mut residues = self.residues(term);
                        residues = self.moduli.mul(&residues, &factor);
                        if term.sign() == Sign::Minus {
                            residues = self.moduli.negated(&residues);
                        }
                        *row = self.moduli.normal(&residues);
                    }
                    self.take_step(&mut factor, f.chain.step(k));
                }
                Ok::<_, Error>(())
            },
        )?;
        Ok(table)
    }

    fn clear_denominators(&mut self, chain: Chain<'_>, table: &mut [Lanes<u32>]) {
        Level::best().vectorize(
            #[inline(always)]
            || {
                let mut factor = self.moduli.one;
                for (k, row) in table.iter_mut().enumerate() {
                    self.take_step(&mut factor, chain.step(k));
                    *row = self.moduli.normal(&self.moduli.mul(&widened(row), &factor));
                }
            },
        );
    }
}

#[inline(always)]
fn widened(row: &Lanes<u32>) -> Lanes<u64> {
    let mut wide = [0; LANES];
    for k in 0..LANES {
        wide[k] = row[k].into();
    }
    wide
}

/// The integers with these residues: for each block of primes, a row for each term.
fn recover(
    workers: Workers<'_>,
    fields: &[Modular],
    results: &[Lanes<u32>],
    bits: &[f64],
) -> Result<Vec<BigInt>, Error> {
    let len = bits.len();
    let is_wanted =
        |k: usize| bits[k] > 0.0 && results[k..].iter().step_by(len).any(|row| *row != [0; LANES]);
    let mut order = collected(0..len)?;
    order.retain(|&k| is_wanted(k));
    order.sort_unstable_by(|&i, &j| bits[j].total_cmp(&bits[i]));
    let run = SHARING.max(order.len() / 32).next_multiple_of(LANES);
    let mut found = padded(0, Vec::new(), order.len())?;
    workers.share(&mut found, run, |index, found| {
        let (order, mut lacking) = (&order[index * run..], bits[order[index * run]]);
        let count = fields.iter().take_while(|field| {
            let is_needed = lacking >= 0.0;
            lacking -= bits_of(field);
            is_needed
        });
        let basis = Basis::new(&fields[..count.count()])?;
        let blocks = basis.fields.chunks(LANES).zip(basis.weights.chunks(LANES));
        let blocks = collected(blocks.map(|(fields, weights)| {
            let (moduli, mut lanes) = (Moduli::new(fields), [0; LANES]);
            lanes[..weights.len()].copy_from_slice(weights);
            (moduli.mul(&lanes, &moduli.square), moduli)
        }))?;
        let mut tile: Vec<Lanes<u32>> = zeros(blocks.len() * LANES)?;
        for (found, order) in found.chunks_mut(LANES).zip(order.chunks(LANES)) {
            workers.poll()?;
            Level::best().vectorize(
                #[inline(always)]
                || {
                    for (((weights, moduli), rows), tile) in
                        blocks.iter().zip(results.chunks(len)).zip(tile.chunks_mut(LANES))
                    {
                        for (lane, &k) in order.iter().enumerate() {
                            let weighted = moduli.normal(&moduli.mul(&widened(&rows[k]), weights));
                            tile.iter_mut()
                                .zip(weighted)
                                .for_each(|(row, residue)| row[lane] = residue);
                        }
                    }
                },
            );
            basis.recover(&tile, 1, found)?;
        }
        Ok(())
    })?;
    let mut numerators = padded(0, Vec::new(), len)?;
    order.into_iter().zip(found).for_each(|(k, numerator)| numerators[k] = numerator);
    Ok(numerators)
}
