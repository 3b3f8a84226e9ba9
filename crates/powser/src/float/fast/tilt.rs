//! The substitution x -> x / c, which makes a series flat that grows like c^k.

use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::number::constant::Ranged;
use crate::float::number::simd::vectorized;
use crate::float::number::{Scalar, Scale, Series, Wide, norms};

/// Less growth than this many bits, over the whole length, does the fast algorithms little harm.
const HARMLESS_BITS: f64 = 8.0;

/// The most terms that share one table of powers, and the most bits that those powers span.
const RUN: usize = 256;

/// c.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Tilt(f64);

impl Tilt {
    pub(crate) const NONE: Self = Self(1.0);

    /// The growth from the first half of f to the second, if that would matter over `n` terms.
    pub(crate) fn of<C: Scalar>(f: &[C], n: usize) -> Self {
        let (early, late) = f.split_at(f.len() / 2);
        let bits = (norms::largest(late) / norms::largest(early)).log2() / late.len() as f64;
        if bits.is_finite() && bits * n as f64 > HARMLESS_BITS {
            Self(bits.exp2())
        } else {
            Self::NONE
        }
    }

    /// Term k over c^k, in double-doubles.
    pub(crate) fn flattened<'e, C: Scalar>(
        self,
        engine: &'e AnyEngine<C>,
        terms: &[C],
    ) -> Result<Series<'e, C>, Error> {
        let mut flat = Series::new(engine, terms.len(), true)?;
        let (hi, lo) = flat.planes();
        self.in_runs(Wide::from(1.0) / self.0.into(), terms.len(), |start, run| {
            let all = terms[start..].iter().zip(hi[start..].iter_mut().zip(&mut lo[start..]));
            vectorized!({
                for ((&term, (hi, lo)), &power) in all.zip(run.powers) {
                    Wide { hi: *hi, lo: *lo } = run.times(term, power).normalized();
                }
            });
        });
        Ok(flat)
    }

    /// Multiplies term k by c^k, with one rounding.
    pub(crate) fn restore<C: Scalar>(self, terms: &mut [C]) {
        let len = if self == Self::NONE { 0 } else { terms.len() };
        self.in_runs(self.0.into(), len, |start, run| {
            let pairs = terms[start..].iter_mut().zip(run.powers);
            vectorized!({
                pairs.for_each(|(term, &power)| *term = run.times(*term, power).rounded())
            });
        });
    }

    /// The least that one of these flat terms is judged against: the largest up to it before the tilt.
    pub(crate) fn least_peak<C: Scalar>(self, terms: &[C]) -> f64 {
        let mut peak =
            terms.iter().map(|term| term.magnitude()).find(|&size| size > 0.0).unwrap_or(1.0);
        let (mut least, fall) = (peak, self.0.powi(-(RUN as i32)));
        for run in terms.chunks(RUN).filter(|_| self != Self::NONE) {
            least = least.min(peak * fall);
            peak = peak.max(norms::largest(run)) * fall;
        }
        least
    }

    /// Calls `work` with the start of each run of `len` terms, and the powers of `ratio` in it.
    fn in_runs(self, ratio: Wide<f64>, len: usize, mut work: impl FnMut(usize, Run<'_>)) {
        let count = ((RUN as f64 / self.0.log2()) as usize).clamp(1, RUN).min(len);
        let (mut powers, mut power) = ([Wide::default(); RUN], Wide::from(1.0));
        for entry in &mut powers[..count] {
            (*entry, power) = (power, (power * ratio).normalized());
        }
        let (step, mut first) = (Ranged::new(power, 0), Ranged::new(1.0, 0));
        for start in (0..len).step_by(count.max(1)) {
            let scale = Scale::new(first.exponent);
            work(start, Run { scale, mantissa: first.mantissa, powers: &powers[..count] });
            first = first.times(step);
        }
    }
}

/// Consecutive powers: each is one of `powers` times the first, which may be out of range.
#[derive(Clone, Copy)]
struct Run<'a> {
    scale: Scale,
    mantissa: Wide<f64>,
    powers: &'a [Wide<f64>],
}

impl Run<'_> {
    #[inline(always)]
    fn times<C: Scalar>(self, term: C, power: Wide<f64>) -> Wide<C> {
        let (term, power) = (self.scale.apply(term), self.mantissa * power);
        let (hi, lo) = term.exact_multiple(power.hi);
        Wide { hi, lo: lo + term * power.lo }
    }
}
