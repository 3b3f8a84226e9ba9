//! Cheap bounds on a reciprocal that has not been computed.

use super::norms::{self, Norms};
use super::scalar::Scalar;

/// The most terms that [`short_reciprocal`] takes.
const SHORT: usize = 32;

/// A bound on the norms of the first `n` terms of 1 / f, if they are few and if the constant term
/// outweighs the others on a circle of radius 7/8.
#[inline]
pub(super) fn short_reciprocal<C: Scalar>(f: &[C], n: usize) -> Option<Norms> {
    const POWERS: [f64; SHORT] = {
        let (mut powers, mut k) = ([1.0; SHORT], 1);
        while k < SHORT {
            powers[k] = powers[k - 1] * 0.875;
            k += 1;
        }
        powers
    };
    let last = POWERS.get(n - 1)?;
    let moduli = (C::PARTS as f64).sqrt();
    // Four sums, as one long chain of additions would show in so short a call.
    let (mut sums, (runs, rest)) = ([0.0; 4], f[1..f.len().min(SHORT)].as_chunks::<4>());
    for (run, powers) in runs.iter().zip(POWERS[1..].as_chunks::<4>().0) {
        sums = std::array::from_fn(|i| sums[i] + run[i].magnitude() * powers[i]);
    }
    let rest = rest.iter().zip(&POWERS[1 + 4 * runs.len()..]);
    let others = rest.map(|(term, power)| term.magnitude() * power).sum::<f64>()
        + ((sums[0] + sums[1]) + (sums[2] + sums[3]));
    let margin = f[0].magnitude() - moduli * others;
    (margin > 0.0).then(|| Norms::single((margin * last).recip()))
}

/// The norms of f, and how many times larger 1 / f can be over `n` terms than its first terms `h`.
///
/// If f h = 1 + d, then 1 / f = h / (1 + d), and the sums of absolute values over short stretches
/// give a majorant of that. It ignores all cancellation, so a part of it is enough.
pub(super) fn growth<C: Scalar>(f: &[C], h: &[C], n: usize, parallel: bool) -> (Norms, f64) {
    const MAX_STRETCHES: usize = 160;
    const PESSIMISM: f64 = 16.0;
    let width = h.len().div_ceil((h.len() / 512).clamp(2, 8));
    let (known, count) = (h.len() / width, n.div_ceil(width));
    if count > MAX_STRETCHES {
        return (Norms::shared(f, parallel), f64::INFINITY);
    }
    let (mut total, mut defect) = (Norms::default(), [0.0; MAX_STRETCHES + 8]);
    let mut h_sums = [0.0; 8];
    h_sums.iter_mut().zip(h.chunks(width)).for_each(|(sum, run)| *sum = norms::modulus_sum(run));
    for (i, norms) in f.chunks(width).map(|run| Norms::shared(run, parallel)).enumerate() {
        total = total + norms;
        let f_sum = if C::IS_COMPLEX { norms.of_moduli(width).l1 } else { norms.l1 };
        // Two stretches multiply into two; what lands among the terms of h cancels.
        for (j, h_sum) in h_sums.iter().enumerate().filter(|(j, _)| i + j + 2 > known) {
            defect[known.max(i + j)] += f_sum * h_sum;
        }
    }
    let mut majorant = [0.0; MAX_STRETCHES];
    majorant[0] = 1.0;
    for k in 0..count {
        let (done, later) = majorant[..count].split_at_mut(k + 1);
        later.iter_mut().zip(&defect[1..]).for_each(|(term, d)| *term += d * done[k]);
    }
    (total, 1.0 + (majorant[..count].iter().sum::<f64>() - 1.0) / PESSIMISM)
}

/// How many times larger exp(-f) can be made by terms of f with these norms.
///
/// The exponential of their sum bounds that, but only a few large terms come near it, and those
/// show in the Euclidean norm too.
pub(super) fn exponential_growth(late: Norms) -> f64 {
    (2.0 * late.l2()).exp() + late.l1.exp_m1() / 32.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_bound_weighs_every_term_by_its_power() {
        for len in 1..=SHORT + 5 {
            let mut f = vec![-0.125; len];
            f[0] = 1.0;
            // The geometric sum leaves 1/8 + (7/8)^len.
            let margin = 0.125 + 0.875_f64.powi(len.min(SHORT) as i32);
            let bound = short_reciprocal(&f, SHORT).unwrap().max;
            assert!((bound * margin * 0.875_f64.powi(31) - 1.0).abs() < 1e-14, "{len} terms");
        }
        assert!(short_reciprocal(&[1.0, 2.0], 2).is_none());
    }
}
