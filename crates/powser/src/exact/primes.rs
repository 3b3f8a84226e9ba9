//! An operation on series, run modulo each of many primes.

use algos::{Engine, Method};
use num_bigint::BigInt;
use rayon::prelude::*;
use transform::backends::Ntt;
use transform::memory::zeros;
use transform::{AnyTransform, Interrupt, Modular, Ring, Transform};

use super::basis::{Basis, enough_primes};
use super::lanes::{LANES, Lanes};
use super::terms::padded;
use crate::Error;
use crate::call::coefficient::{AnyEngine, Sealed};
use crate::integer::arithmetic::DigitEngine;
use crate::runtime::limits::check_memory;

/// The tiles that are converted between two looks at the interrupt.
const STRETCH: usize = 32;

/// `len` integers that are the result modulo a number over 2^`bits` and prime to `unit`. Those
/// below 2^(`bits` - 2) in size come out as themselves.
pub(super) fn by_primes(
    engine: &DigitEngine,
    [f, g]: [&[BigInt]; 2],
    (bits, unit): (usize, &BigInt),
    len: usize,
    operation: impl Fn(&AnyEngine<u64>, &[u64], &[u64], &mut [u64]) -> Result<algos::Run, algos::Error>
    + Sync,
) -> Result<Vec<BigInt>, Error> {
    // The residues, the result, and the work for one prime.
    check_memory((bits / 7 + 40).saturating_mul(f.len() + g.len() + 2 * len))?;
    let basis = &Basis::new(&enough_primes(bits, &[unit])?)?;
    let workers = Workers::of(engine);
    let (primes, stride) = (basis.fields.len(), len.div_ceil(LANES));
    let f_residues = residues(basis, f, workers)?;
    let g_residues = (f != g).then(|| residues(basis, g, workers)).transpose()?;

    let mut results: Vec<Lanes<u32>> = zeros(primes * stride)?;
    let group = primes.div_ceil(if workers.parallel { rayon::current_num_threads() } else { 1 });
    workers.share(&mut results, group * stride, |index, results| {
        let mut engine = workers.engine(basis.fields[0]);
        let (mut a, mut b, mut terms) = (zeros(f.len())?, zeros(g.len())?, zeros(len)?);
        for (prime, results) in (index * group..).zip(results.chunks_mut(stride)) {
            engine.set_transform(backend(basis.fields[prime]));
            widen(&f_residues, prime, primes, &mut a);
            g_residues.iter().for_each(|residues| widen(residues, prime, primes, &mut b));
            operation(&engine, &a, if g_residues.is_some() { &b } else { &a }, &mut terms)?;
            engine.poll()?;
            basis.fields[prime].scale(&mut terms, basis.weights[prime]);
            let pairs = results.as_flattened_mut().iter_mut().zip(&terms);
            pairs.for_each(|(result, &term)| *result = term as u32);
        }
        Ok(())
    })?;
    drop((f_residues, g_residues));

    let mut terms = padded(0, Vec::new(), len)?;
    workers.share(&mut terms, STRETCH * LANES, |index, terms| {
        basis.recover(&results[index * STRETCH..], stride, terms)
    })?;
    Ok(terms)
}

/// For each tile of f, its residues modulo each prime.
fn residues(basis: &Basis, f: &[BigInt], workers: Workers<'_>) -> Result<Vec<Lanes<u32>>, Error> {
    let (primes, powers) = (basis.fields.len(), basis.powers(f)?);
    let mut residues = zeros(f.len().div_ceil(LANES) * primes)?;
    workers.share(&mut residues, STRETCH * primes, |index, residues| {
        basis.reduce(&f[index * STRETCH * LANES..], &powers, residues)
    })?;
    Ok(residues)
}

/// Copies the residues modulo one of the primes.
fn widen(residues: &[Lanes<u32>], prime: usize, primes: usize, out: &mut [u64]) {
    for (out, tile) in out.chunks_mut(LANES).zip(residues.chunks(primes)) {
        out.iter_mut().zip(&tile[prime]).for_each(|(term, &residue)| *term = residue.into());
    }
}

/// Modulo a prime, the exponential of the series whose term k is that of `slope` over k.
pub(crate) fn exp_of_slope(
    engine: &AnyEngine<u64>,
    slope: &[u64],
    out: &mut [u64],
) -> Result<algos::Run, algos::Error> {
    let mut f = engine.temporary(slope.len())?;
    f.copy_from_slice(slope);
    // Should an index be no unit, the exponential fails at the same one.
    _ = engine.transform().ring().div_by_index(f.get_mut(1..).unwrap_or_default(), 1);
    engine.exp_normalized(&f, Method::AUTO, out)
}

pub(crate) fn backend(field: Modular) -> AnyTransform<Modular> {
    AnyTransform::new(Ntt::new(field))
}

/// The threads and the interrupt of an engine, for work that is shared out by primes or by terms.
#[derive(Clone, Copy)]
pub(crate) struct Workers<'a> {
    interrupt: &'a Interrupt,
    parallel: bool,
}

impl<'a> Workers<'a> {
    pub fn of(engine: &'a DigitEngine) -> Self {
        Self { interrupt: engine.interrupt(), parallel: engine.is_parallel() }
    }

    /// An engine for one worker.
    pub fn engine(self, field: Modular) -> AnyEngine<u64> {
        let mut engine = Engine::new(backend(field));
        engine.set_tuning(u64::tuning(&field));
        engine.set_interrupt(self.interrupt.clone());
        engine
    }

    pub fn poll(self) -> Result<(), Error> {
        if self.interrupt.is_raised() { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Calls `work` on each run of `len` items, with its index.
    pub fn share<T: Send>(
        self,
        items: &mut [T],
        len: usize,
        work: impl Fn(usize, &mut [T]) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let run = |(index, items)| self.poll().and_then(|()| work(index, items));
        if self.parallel {
            items.par_chunks_mut(len).enumerate().try_for_each(run)
        } else {
            items.chunks_mut(len).enumerate().try_for_each(run)
        }
    }
}
