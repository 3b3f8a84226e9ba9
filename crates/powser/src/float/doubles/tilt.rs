//! The substitution x -> x / c, which makes a series flat that grows like c^k.

use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::number::constant::Ranged;
use crate::float::number::norms::RUN;
use crate::float::number::simd::vectorized;
use crate::float::number::{ROUNDING, Scalar, Scale, Series, Wide, norms, two_to};
use crate::ops::Equation;

/// Less growth than this many bits, over the whole length, does the fast algorithms little harm.
const HARMLESS_BITS: f64 = 8.0;

/// An input that starts with a smaller term could lose its low parts to underflow once it is flat.
const SMALLEST_TILTED: f64 = two_to(-700);

/// c.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Tilt(f64);

impl Tilt {
    pub(super) const NONE: Self = Self(1.0);

    /// The growth from the first half of a series to the second, if that would matter over `n` terms
    /// of the solution of `equation`.
    pub(super) fn of<C: Scalar>(equation: Equation<'_, C>, growing: &[C], n: usize) -> Self {
        let (early, late) = growing.split_at(growing.len() / 2);
        let bits = (norms::largest(late) / norms::largest(early)).log2() / late.len() as f64;
        let mut firsts = [equation.numerator(), equation.f()].into_iter().flat_map(<[C]>::first);
        let is_exponential = matches!(equation, Equation::Exponential { .. });
        let has_room = is_exponential || firsts.all(|first| first.magnitude() >= SMALLEST_TILTED);
        let matters = bits.is_finite() && bits * n as f64 > HARMLESS_BITS;
        if has_room && matters { Self(bits.exp2()) } else { Self::NONE }
    }

    /// Term k over c^k, in double-doubles; none if that changes nothing.
    pub(super) fn flattened<'e, C: Scalar>(
        self,
        engine: &'e AnyEngine<C>,
        terms: &[C],
    ) -> Result<Option<Series<'e, C>>, Error> {
        if self == Self::NONE || terms.is_empty() {
            return Ok(None);
        }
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
        Ok(Some(flat))
    }

    /// Multiplies term k by c^k, with one rounding.
    pub(super) fn restore<C: Scalar>(self, terms: &mut [C]) {
        if self == Self::NONE {
            return;
        }
        self.in_runs(self.0.into(), terms.len(), |start, run| {
            let pairs = terms[start..].iter_mut().zip(run.powers);
            vectorized!({
                pairs.for_each(|(term, &power)| *term = run.times(*term, power).rounded())
            });
        });
    }

    /// Adds to the `errors` of a residual what flattening did to equations of such `magnitudes`. A
    /// power of c has gone through one product in double-doubles for each entry of its table and run.
    pub(super) fn add_noise<C: Scalar>(self, errors: &mut [C], magnitudes: impl Fn() -> f64) {
        if self != Self::NONE {
            let products = (RUN + errors.len() / self.run_len()) as f64;
            let noise = C::from(4.0 * ROUNDING * ROUNDING * products * magnitudes());
            errors.iter_mut().for_each(|error| *error = *error + noise);
        }
    }

    /// The terms that share one table of powers, which spans at most `RUN` bits.
    fn run_len(self) -> usize {
        ((RUN as f64 / self.0.log2()) as usize).clamp(1, RUN)
    }

    /// Calls `work` with the start of each run of `len` terms, and the powers of `ratio` in it.
    fn in_runs(self, ratio: Wide<f64>, len: usize, mut work: impl FnMut(usize, Run<'_>)) {
        let count = self.run_len().min(len);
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
