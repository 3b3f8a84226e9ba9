//! The Taylor shift, by one product.
//!
//! Term j of f(c + a x) is a^j / j! times the sum over k of (k! f_k) (c^(k-j) / (k-j)!).

use transform::{Elem, Ring, Transform};

use crate::blocks::copy_padded;
use crate::{Algorithm, Engine, Error, Method, Run};

/// Writes f(`constant` + `slope` x), if both of those and the factorials are units or the constant
/// is zero. f has two terms or more, and `out` no more than f.
pub(super) fn shift<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    constant: Elem<T>,
    slope: Elem<T>,
    out: &mut [Elem<T>],
) -> Result<Option<Run>, Error> {
    let ring = engine.ring();
    if constant == ring.zero() {
        copy_padded(f, out);
        mul_by_running_product(ring, &mut out[1..], slope, ring.zero());
        return Ok(Some(Algorithm::Schoolbook.into()));
    }
    // Multiplies the terms by z^j / j!, for j falling to 0, and by the factor that it returns.
    let by_exponential = |values: &mut [Elem<T>], z| {
        let (top, step) = (ring.integer(values.len() as u64 - 1), ring.inv(z)?);
        Some(mul_by_running_product(ring, &mut values[1..], ring.mul(top, step), ring.neg(step)))
    };
    let mut kernel = engine.temporary(f.len())?;
    kernel.fill(ring.one());
    let excess = ring.inv(slope).and_then(|_| by_exponential(&mut kernel, constant));
    let Some(correction) = excess.and_then(|excess| ring.inv(excess)) else { return Ok(None) };

    let mut weighted = engine.temporary(f.len())?.filled(f);
    mul_by_running_product(ring, &mut weighted[1..], ring.one(), ring.one());
    let run = engine.middle_product(&weighted, &kernel, f.len() - 1, Method::AUTO, out)?;
    out.reverse();
    let rest = by_exponential(out, slope).and_then(|excess| ring.inv(excess));
    out.reverse();
    Ok(rest.map(|rest| {
        engine.scale(out, ring.mul(correction, rest));
        run
    }))
}

/// Multiplies `values[i]` by the first i + 1 of `first`, `first + step`, ..., and returns the last
/// of those products.
fn mul_by_running_product<R: Ring>(
    ring: &R,
    values: &mut [R::Elem],
    first: R::Elem,
    step: R::Elem,
) -> R::Elem {
    // One chain of products would wait on itself, so several runs go side by side, each from 1.
    const RUNS: usize = 4;
    const RUN: usize = 208;
    let ring = ring.clone();
    let mut total = ring.one();
    for (tile, start) in values.chunks_mut(RUNS * RUN).zip((0..).step_by(RUNS * RUN)) {
        let mut products = [ring.one(); RUNS];
        let mut factors: [_; RUNS] = std::array::from_fn(|run| {
            ring.add(first, ring.mul(step, ring.integer((start + run * RUN) as u64)))
        });
        for i in 0..RUN.min(tile.len()) {
            for run in 0..RUNS {
                if let Some(value) = tile.get_mut(run * RUN + i) {
                    products[run] = ring.mul(products[run], factors[run]);
                    factors[run] = ring.add(factors[run], step);
                    *value = ring.mul(*value, products[run]);
                }
            }
        }
        for (run, product) in tile.chunks_mut(RUN).zip(products) {
            ring.scale(run, total);
            total = ring.mul(total, product);
        }
    }
    total
}
