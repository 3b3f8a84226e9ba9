//! An operation on series, run modulo each of many primes.

use algos::Engine;
use num_bigint::BigInt;
use rayon::prelude::*;
use transform::backends::Ntt;
use transform::memory::zeros;
use transform::{AnyTransform, Interrupt, Ring};

use super::basis::{Basis, LANES, Lanes};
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
    let basis = &Basis::new(bits, unit)?;
    let workers = Workers { interrupt: engine.interrupt(), parallel: engine.is_parallel() };
    let (primes, stride) = (basis.fields.len(), len.div_ceil(LANES));
    let f_residues = residues(basis, f, workers)?;
    let g_residues = (f != g).then(|| residues(basis, g, workers)).transpose()?;

    let mut results: Vec<Lanes<u32>> = zeros(primes * stride)?;
    let group = primes.div_ceil(if workers.parallel { rayon::current_num_threads() } else { 1 });
    workers.share(&mut results, group * stride, |index, results| {
        let backend = |prime: usize| AnyTransform::new(Ntt::new(basis.fields[prime]));
        let mut engine = Engine::new(backend(0));
        engine.set_tuning(u64::tuning(&basis.fields[0]));
        engine.set_interrupt(workers.interrupt.clone());
        let (mut a, mut b, mut terms) = (zeros(f.len())?, zeros(g.len())?, zeros(len)?);
        for (prime, results) in (index * group..).zip(results.chunks_mut(stride)) {
            engine.set_transform(backend(prime));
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
        basis.recover(&results[index * STRETCH..], stride, terms);
        Ok(())
    })?;
    Ok(terms)
}

/// For each tile of f, its residues modulo each prime.
fn residues(basis: &Basis, f: &[BigInt], workers: Workers<'_>) -> Result<Vec<Lanes<u32>>, Error> {
    let (primes, powers) = (basis.fields.len(), basis.powers(f)?);
    let mut residues = zeros(f.len().div_ceil(LANES) * primes)?;
    workers.share(&mut residues, STRETCH * primes, |index, residues| {
        basis.reduce(&f[index * STRETCH * LANES..], &powers, residues);
        Ok(())
    })?;
    Ok(residues)
}

/// Copies the residues modulo one of the primes.
fn widen(residues: &[Lanes<u32>], prime: usize, primes: usize, out: &mut [u64]) {
    for (out, tile) in out.chunks_mut(LANES).zip(residues.chunks(primes)) {
        out.iter_mut().zip(&tile[prime]).for_each(|(term, &residue)| *term = residue.into());
    }
}

#[derive(Clone, Copy)]
struct Workers<'a> {
    interrupt: &'a Interrupt,
    parallel: bool,
}

impl Workers<'_> {
    /// Calls `work` on each run of `len` items, with its index.
    fn share<T: Send>(
        self,
        items: &mut [T],
        len: usize,
        work: impl Fn(usize, &mut [T]) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let run = |(index, items)| match self.interrupt.is_raised() {
            true => Err(Error::Interrupted),
            false => work(index, items),
        };
        if self.parallel {
            items.par_chunks_mut(len).enumerate().try_for_each(run)
        } else {
            items.chunks_mut(len).enumerate().try_for_each(run)
        }
    }
}
