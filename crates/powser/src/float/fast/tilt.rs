//! The substitution x -> x / c, which makes a series flat that grows like c^k.

use crate::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::number::simd::vectorized;
use crate::float::number::{Scalar, Scale, Terms, norms};

/// Less growth than this many bits, over the whole length, does the fast algorithms little harm.
const HARMLESS_BITS: f64 = 8.0;

/// The most terms that share one table of powers.
const RUN: usize = 256;

/// log2 c.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Tilt(f64);

impl Tilt {
    pub(crate) const NONE: Self = Self(0.0);

    /// The growth from the first half of f to the second, if that would matter over `n` terms.
    pub(crate) fn of<C: Scalar>(f: &[C], n: usize) -> Self {
        let (early, late) = f.split_at(f.len() / 2);
        let rate = (norms::largest(late) / norms::largest(early)).log2() / late.len() as f64;
        if rate.is_finite() && rate * n as f64 > HARMLESS_BITS { Self(rate) } else { Self::NONE }
    }

    pub(crate) fn flattened<'e, C: Scalar>(
        self,
        engine: &'e AnyEngine<C>,
        terms: &[C],
    ) -> Result<Terms<'e, C>, Error> {
        let mut flat = engine.temporary(terms.len())?.filled(terms);
        self.flatten(&mut flat);
        Ok(flat)
    }

    pub(crate) fn flatten<C: Scalar>(self, terms: &mut [C]) {
        Self(-self.0).restore(terms);
    }

    /// The least that a term is judged against, once flat: the largest before it, over c^k.
    pub(crate) fn least_peak<C: Scalar>(self, terms: &[C]) -> f64 {
        let mut peak =
            terms.iter().map(|term| term.magnitude()).find(|&size| size > 0.0).unwrap_or(1.0);
        let mut least = peak;
        for (i, run) in terms.chunks(RUN).enumerate().filter(|_| self != Self::NONE) {
            least =
                least.min(Scale::new(-(self.0 * (i * RUN + run.len()) as f64) as i64).apply(peak));
            peak = peak.max(norms::largest(run));
        }
        least
    }

    /// Multiplies term k by c^k, to within a few roundings.
    pub(crate) fn restore<C: Scalar>(self, terms: &mut [C]) {
        if self == Self::NONE {
            return;
        }
        // With 20 bits in the rate, its multiples are exact; within a run, they stay below 2^8.
        let rate = f64::from_bits(self.0.to_bits() & u64::MAX << 33);
        let run = ((256.0 / rate.abs()) as usize).clamp(1, RUN);
        let powers: [f64; RUN] = std::array::from_fn(|k| (rate * k.min(run) as f64).exp2());
        for (i, terms) in terms.chunks_mut(run).enumerate() {
            let bits = rate * (i * run) as f64;
            let (scale, factor) = (Scale::new(bits as i64), bits.fract().exp2());
            let pairs = terms.iter_mut().zip(&powers);
            vectorized!({
                pairs.for_each(|(term, power)| *term = scale.apply(*term) * (factor * power))
            });
        }
    }
}
