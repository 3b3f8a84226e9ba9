//! Brent and Kung's baby steps and giant steps.
//!
//! With the powers of g below g^k at hand, k terms of f take no product. Those blocks are joined by
//! halves, with g^k, g^2k, g^4k and so on. That takes as many products as Horner's rule in g^k, and
//! they are short if g is.

use transform::{Elem, Ring, Transform};

use crate::pool::Lease;
use crate::{Engine, Error, Method};

/// The most baby steps, which bounds the memory and the direct sums.
const MAX_BABY_STEPS: usize = 64;

/// f and g have two terms or more, and `out` is no longer than f(g).
pub(super) fn compose<T: Transform>(
    engine: &Engine<T>,
    f: &[Elem<T>],
    g: &[Elem<T>],
    out: &mut [Elem<T>],
) -> Result<(), Error> {
    let k = (f.len() - 1).isqrt().min(MAX_BABY_STEPS - 1) + 1;
    let product = |a: &[Elem<T>], b: &[Elem<T>]| {
        let mut product = engine.temporary(out.len().min(a.len() + b.len() - 1))?;
        engine.mul(a, b, Method::AUTO, &mut product).map(|_| product)
    };
    let mut powers = vec![engine.temporary(1)?.filled(&[engine.ring().one()])];
    powers.push(engine.temporary(g.len())?.filled(g));
    for j in 2..=k.min(f.len() - 1) {
        powers.push(product(&powers[j / 2], &powers[j - j / 2])?);
    }
    for _ in 1..f.len().div_ceil(k).next_power_of_two().ilog2() {
        let last = &powers[powers.len() - 1];
        powers.push(product(last, last)?);
    }
    let (baby, giant) = powers.split_at(k);
    let done = Steps { engine, degree: g.len() - 1, baby, giant }.evaluate(f, out);
    // The pool is a stack.
    while powers.pop().is_some() {}
    done
}

struct Steps<'a, T: Transform> {
    engine: &'a Engine<T>,
    /// That of g.
    degree: usize,
    /// g^0, ..., g^(k-1).
    baby: &'a [Lease<'a, Elem<T>>],
    /// g^k, g^2k, g^4k, ...
    giant: &'a [Lease<'a, Elem<T>>],
}

impl<T: Transform> Steps<'_, T> {
    fn evaluate(&self, f: &[Elem<T>], out: &mut [Elem<T>]) -> Result<(), Error> {
        let (engine, ring, k) = (self.engine, self.engine.ring(), self.baby.len());
        if f.len() <= k {
            engine.poll_before(out.len())?;
            out.fill(ring.zero());
            f.iter().zip(self.baby).for_each(|(&term, power)| ring.add_scaled(out, term, power));
            return Ok(());
        }
        let step = ((f.len() - 1) / k).ilog2() as usize;
        let (low, high) = f.split_at(k << step);
        let n = out.len();
        let len_of = |part: &[_]| n.min((part.len() - 1).saturating_mul(self.degree) + 1);
        let mut part = engine.temporary(len_of(low))?;
        let high_part = &mut part[..len_of(high)];
        self.evaluate(high, high_part)?;
        engine.mul(high_part, &self.giant[step], Method::AUTO, out)?;
        self.evaluate(low, &mut part)?;
        ring.add_scaled(out, ring.one(), &part);
        Ok(())
    }
}
