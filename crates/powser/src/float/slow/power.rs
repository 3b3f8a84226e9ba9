//! A natural power by squaring, which has no equation that is sure to be well conditioned.
//!
//! If nothing cancels, the products' relative errors add up. Otherwise it is computed twice: the
//! difference is the error in doubles, and that in double-doubles is far less.

use algos::Algorithm;
use transform::{Ring, Transform};

use super::multiply::{Multiplication, precision_for};
use super::search::{Rung, Search, report};
use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::goal::Goal;
use crate::float::number::{Norms, ROUNDING, Scalar, Series, Terms, View, norms, two_to};
use crate::float::sums::{FEW_WEIGHTS, Precision};
use crate::float::verdict::{Evidence, SMALLEST_SCALE, Verdict};
use crate::ops::significant;

/// The error in double-doubles over that in doubles, by split products and by direct sums. Each is
/// 8 times or more what the arithmetic gives.
const GAIN: [f64; 2] = [two_to(-10), two_to(-44)];

/// How much larger the products' prefix errors can come out than their sum. A factor's error lies
/// over a few times the width of its peak.
const WIDENING: f64 = 4.0;

pub(super) fn attempt<C: Scalar>(
    engine: &AnyEngine<C>,
    search: &mut Search<'_, C>,
    f: &[C],
    natural: u64,
    rung: Rung,
    len: usize,
) -> Result<bool, Error> {
    let (goal, is_direct) = (search.goal, rung == Rung::Direct || len <= 2 * FEW_WEIGHTS);
    let fixed = |precision: Precision| {
        power(engine, f, natural, len, !precision.extended, |_| (goal, precision))
    };
    let (terms, verdict) = if rung != Rung::Plain {
        let precision = if is_direct { Precision::DIRECT } else { rung.precision(goal, len) };
        let rough = if is_direct { precision } else { Rung::Plain.precision(goal, len) };
        let (fine, mut errors) =
            (fixed(precision)?, fixed(Precision { extended: false, ..rough })?.terms);
        engine.transform().ring().subtract(&mut errors, &fine.terms);
        let factor = GAIN[usize::from(is_direct)];
        let verdict = Evidence { factor, ..Evidence::new(&fine.terms, &errors) }.judge(goal);
        // Where a product's own bound missed the aim, both runs may have dropped the same terms.
        (fine.terms, Verdict { termwise: verdict.termwise.max(fine.worst), ..verdict })
    } else if goal.sign.is_some() {
        let products = 2.0 * f64::from(natural.ilog2().max(1));
        let Power { terms, summed, underflows, .. } =
            power(engine, f, natural, len, false, |exponent| {
                // An error in this power counts once for each time that it divides the whole.
                let share = exponent as f64 / natural as f64 / products;
                let goal = Goal {
                    tolerance: goal.tolerance * share,
                    aim: goal.aim * share / WIDENING,
                    ..goal
                };
                let may_be_plain = !is_direct
                    && (f.len() as u64).saturating_mul(exponent) > 4 * FEW_WEIGHTS as u64;
                (goal, precision_for(goal, may_be_plain, len))
            })?;
        // What underflows is multiplied by the remaining factors.
        let raised = if underflows { Norms::of(f).l1.max(1.0).powf(natural as f64) } else { 1.0 };
        let [prefix, termwise] =
            [WIDENING * summed[0], summed[1]].map(|sum| sum * raised + ROUNDING);
        let overflow = norms::first_not_finite(&terms);
        (terms, Verdict { overflow, ..Verdict::bounded(prefix, termwise) })
    } else {
        return Ok(false);
    };
    search.offer(&terms, report(Algorithm::Squaring, is_direct), verdict);
    Ok(verdict.meets(goal))
}

struct Power<'e, C: Scalar> {
    /// With NaN from where they overflow.
    terms: Terms<'e, C>,
    /// The products' prefix and termwise estimates, each as often as it counts.
    summed: [f64; 2],
    /// The worst termwise estimate of a product.
    worst: f64,
    underflows: bool,
}

/// The first `n` terms. `settings` are for the product that gives a power of that exponent.
fn power<'e, C: Scalar>(
    engine: &'e AnyEngine<C>,
    f: &[C],
    natural: u64,
    n: usize,
    is_rough: bool,
    settings: impl Fn(u64) -> (Goal, Precision),
) -> Result<Power<'e, C>, Error> {
    let base = View::from(f).slice(0..n);
    let mut power = Series::mapped(engine, base, false, |_, term| term)?;
    // The power is x^`zeros` times its terms in `live`. Those at its ends can underflow.
    let (mut zeros, mut live, mut reach, mut exponent) = (0_usize, 0..base.len(), n, 1);
    let (mut summed, mut worst, mut underflows) = ([0.0; 2], 0.0_f64, false);
    for bit in (0..natural.ilog2()).rev() {
        for by_base in [false, true].into_iter().take(1 + (natural >> bit & 1) as usize) {
            let known = power.view().slice(live.clone());
            let (other, times) = if by_base { (base, 1) } else { (known, 2) };
            (zeros, exponent) =
                (reach.min(times * zeros), exponent * times as u64 + u64::from(by_base));
            let (goal, precision) = settings(exponent);
            let len = (known.len() + other.len()).saturating_sub(1).min(reach - zeros);
            let mut next = Series::new(engine, len, precision.extended)?;
            let factors = [known, other].map(|terms| terms.slice(0..len));
            let own =
                Multiplication { engine, goal, factors, start: 0, peak: 0.0, magnitudes: &[] }
                    .run(precision, &mut next)?;
            summed =
                [times as f64 * summed[0] + own.prefix, times as f64 * summed[1] + own.termwise];
            worst = worst.max(own.termwise);
            reach = own.overflow.map_or(reach, |index| zeros + index);
            let terms = &mut next.hi[..len.min(reach - zeros)];
            underflows |= exponent < natural && norms::smallest(terms) < SMALLEST_SCALE;
            live = 0..significant(terms, len).len();
            live.start =
                norms::first_reaching(&terms[live.clone()], f64::from_bits(1)).unwrap_or(live.end);
            if is_rough {
                // Underflow is the same in both runs, unless the rough one is made to overdo it.
                live = 0..terms.len();
                terms.iter_mut().for_each(|term| *term = *term + f64::MIN_POSITIVE.into());
            }
            (zeros, power) = (zeros + live.start, next);
        }
    }
    let mut terms = engine.temporary(n)?.filled(&[]);
    terms[zeros..][..live.len()].copy_from_slice(&power.hi[live]);
    terms[reach..].fill(f64::NAN.into());
    Ok(Power { terms, summed, worst, underflows })
}
