//! The substitution x -> x / c, which makes a series flat that grows like c^k.

use super::series::{View, ViewMut, accumulate};
use crate::float::norms;
use crate::float::scalar::Scalar;
use crate::float::scale::{Ranged, Scale, exponent_of};
use crate::float::simd::vectorized;
use crate::float::wide::Wide;

const RUN: usize = 64;

/// log2 c, which is positive.
#[derive(Clone, Copy)]
pub(super) struct Tilt(pub f64);

impl Tilt {
    /// The exponent of the largest term after the substitution, too high by at most 1.
    pub(super) fn top<C: Scalar>(self, terms: &[C]) -> i64 {
        let run = (self.0.recip() as usize).max(1);
        let bits = |(i, terms): (usize, &[C])| {
            let largest = if run == 1 { terms[0].magnitude() } else { norms::largest(terms) };
            (largest != 0.0).then(|| exponent_of(largest) - (self.0 * (i * run) as f64) as i64)
        };
        terms.chunks(run).enumerate().filter_map(bits).max().unwrap_or(0)
    }

    fn ratio(self) -> Ranged<f64> {
        Ranged::new(self.0.fract().exp2(), self.0 as i64)
    }

    /// Adds `terms[k]` 2^`exponent` / c^k to `sums[k]`.
    pub(super) fn flatten<C: Scalar>(
        self,
        terms: View<'_, C>,
        exponent: i64,
        sums: ViewMut<'_, C>,
    ) {
        self.add_geometric(Ranged::new(1.0, exponent), self.ratio().recip(), terms, sums);
    }

    /// Adds `terms[k]` 2^`exponent` c^(`start` + k) to `sums[k]`.
    pub(super) fn restore<C: Scalar>(
        self,
        terms: View<'_, C>,
        start: usize,
        exponent: i64,
        sums: ViewMut<'_, C>,
    ) {
        let first = self.ratio().pow(start as u64).times(Ranged::new(1.0, exponent));
        self.add_geometric(first, self.ratio(), terms, sums);
    }

    fn add_geometric<C: Scalar>(
        self,
        first: Ranged<f64>,
        ratio: Ranged<f64>,
        terms: View<'_, C>,
        sums: ViewMut<'_, C>,
    ) {
        // Within a run, the powers stay within 2^±32.
        let run = ((32.0 / self.0) as usize).clamp(1, RUN);
        vectorized!({
            let (mut power, mut powers) = (Ranged::new(1.0, 0), ([0.0; RUN], [0.0; RUN]));
            for k in 0..run {
                Wide { hi: powers.0[k], lo: powers.1[k] } =
                    power.mantissa.scaled(Scale::new(power.exponent));
                power = power.times(ratio);
            }
            let mut base = first;
            let inputs = terms.hi.chunks(run).zip(terms.lo.chunks(run));
            for ((hi, lo), (sum_hi, sum_lo)) in
                inputs.zip(sums.hi.chunks_mut(run).zip(sums.lo.chunks_mut(run)))
            {
                let (scale, mantissa) = (Scale::new(base.exponent), base.mantissa);
                let factors =
                    powers.0.iter().zip(&powers.1).map(|(&hi, &lo)| Wide { hi, lo } * mantissa);
                for (((&hi, &lo), factor), (sum_hi, sum_lo)) in
                    hi.iter().zip(lo).zip(factors).zip(sum_hi.iter_mut().zip(sum_lo))
                {
                    accumulate(sum_hi, sum_lo, Wide { hi, lo }.scaled(scale).times(factor));
                }
                base = base.times(power);
            }
        });
    }
}
