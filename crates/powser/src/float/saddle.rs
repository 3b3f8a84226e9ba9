//! A high power of a distribution, a few standard deviations at a time.
//!
//! One transform, a power at each frequency and one inverse give all of f^e, but under a noise that
//! buries its tails. The tilt x -> 2^t x moves the peak of the power to any index, and its terms near
//! the peak stand far above the noise. So the window is covered from left to right by about 15 tilts.
//! A term that no tilt brings near a peak, as in a gap, ends the attempt.
//!
//! Chernoff's bound says what can be left out. If 2^K is the sum of the tilted power, the terms from m
//! on add up to at most 2^(K - t m) for t > 0, and so do those up to m for t < 0.

use std::f64::consts::LN_2;

use transform::backends::RealFft;
use transform::{Interrupt, Shape, Transform};

use super::number::{ROUNDING, Scale};
use crate::runtime::limits::check_memory;
use crate::{Error, MAX_LEN, zeros};

/// Below this exponent, the search for tilts costs more than repeated squaring.
const LEAST_EXPONENT: u64 = 64;

/// Tilts and scales are whole multiples of 2^-40, so that their sums and multiples are exact.
const POINT: u32 = 40;

/// The standard deviations by which a peak is put ahead of the first term wanted: at first, and if
/// that term is then too small.
const LEADS: [f64; 2] = [2.5, 0.0];

/// A normal density is within this factor of its peak at the first lead.
const DEPTH: f64 = 64.0;

/// The part of a tilted power that may wrap around or be dropped is at most 2^-70, far below the noise.
const LOG_LOST: f64 = -70.0;

/// Half of the least positive double is 2^-1075.
pub(super) const LOG_UNDERFLOW: f64 = -1075.0;

/// The transforms after which squaring would have been cheaper.
const MAX_TRANSFORMS: usize = 48;

/// The power under one tilt.
#[derive(Clone, Copy)]
struct Tilted {
    /// The t of x -> 2^t x.
    tilt: f64,
    /// The base-2 logarithm of its sum.
    log_sum: f64,
    mean: f64,
    deviation: f64,
}

struct Power<'a> {
    f: &'a [f64],
    /// The base-2 logarithms of the magnitudes of f.
    logs: Vec<f64>,
    exponent: u64,
    plan: Option<(usize, <RealFft as Transform>::Plan)>,
}

/// Writes the magnitudes of the terms of f^`exponent` from `start` on over the zeros in `out`, and
/// gives their relative error. If that cannot be within the `tolerance`, it gives `None`.
pub(super) fn solve(
    f: &[f64],
    exponent: u64,
    (start, out): (usize, &mut [f64]),
    tolerance: f64,
    interrupt: &Interrupt,
) -> Result<Option<f64>, Error> {
    // Each tilted term of f is rounded twice, and each product in the power has `exponent` of them.
    let inherited = 3.0 * ROUNDING * exponent as f64;
    let aim = (tolerance / 100.0).max(DEPTH * noise(exponent, MAX_LEN));
    if exponent < LEAST_EXPONENT || aim + inherited > tolerance {
        return Ok(None);
    }
    let mut logs = zeros(f.len())?;
    logs.iter_mut().zip(f).for_each(|(log, term)| *log = term.abs().log2());
    let mut power = Power { f, logs, exponent, plan: None };
    let (mut tilted, mut done, mut misses, mut transforms) = (power.tilted(0.0), 0, 0, 0);
    while done < out.len() {
        if interrupt.is_raised() {
            return Err(Error::Interrupted);
        }
        let Some(&lead) = LEADS.get(misses).filter(|_| transforms < MAX_TRANSFORMS) else {
            return Ok(None);
        };
        let first = start + done;
        tilted = power.centred(first as f64, lead, tilted);
        let edge = (tilted.log_sum - LOG_UNDERFLOW) / tilted.tilt;
        if tilted.tilt > 0.0 && first as f64 > edge {
            break;
        }
        if tilted.tilt < 0.0 && (first + 1) as f64 <= edge {
            done = (edge as usize - start).max(done + 1);
            continue;
        }
        let written = power.write(tilted, first, aim, &mut out[done..])?;
        (done, transforms) = (done + written, transforms + 1);
        misses = if written == 0 { misses + 1 } else { 0 };
    }
    Ok(Some(aim + inherited))
}

/// The error in a term, over the mean of |spectrum|^(exponent - 1), which is about the peak.
///
/// A transform of a series whose sum is 1 errs by two roundings for each pass, and a complex product
/// by less than four. The power multiplies both by its exponent, and the inverse errs once more.
fn noise(exponent: u64, len: usize) -> f64 {
    (exponent as f64 + 1.0) * f64::from(2 * len.ilog2() + 4) * ROUNDING
}

impl Power<'_> {
    fn tilted(&self, tilt: f64) -> Tilted {
        let tilt = fixed(tilt) as f64 / (1_u64 << POINT) as f64;
        let logs = self.logs.iter().enumerate().map(|(k, log)| (k as f64, log + tilt * k as f64));
        let higher = |best: (f64, f64), next: (f64, f64)| if next.1 > best.1 { next } else { best };
        let (mode, top) = logs.clone().fold((0.0, f64::NEG_INFINITY), higher);
        let [mut sum, mut first, mut second] = [0.0; 3];
        for (k, log) in logs.filter(|&(_, log)| log - top > 2.0 * LOG_LOST) {
            let (weight, distance) = ((log - top).exp2(), k - mode);
            sum += weight;
            first += weight * distance;
            second += weight * distance * distance;
        }
        let (copies, shift) = (self.exponent as f64, first / sum);
        let deviation = (copies * (second / sum - shift * shift)).max(0.0).sqrt();
        let log_sum = copies * (top + sum.log2());
        Tilted { tilt, log_sum, mean: copies * (mode + shift), deviation }
    }

    /// A tilt whose mean is about `lead` deviations past `index`, by Newton's method within a
    /// bracket. Any tilt gives right terms or none, so a poor one costs only time.
    fn centred(&self, index: f64, lead: f64, mut tilted: Tilted) -> Tilted {
        let (mut low, mut high) = (2.0 * LOG_UNDERFLOW, -2.0 * LOG_UNDERFLOW);
        for _ in 0..f64::MANTISSA_DIGITS {
            let Tilted { tilt, mean, deviation, .. } = tilted;
            let excess = mean - lead * deviation - index;
            if excess.abs() <= (deviation + 1.0) / 4.0 {
                break;
            }
            *(if excess > 0.0 { &mut high } else { &mut low }) = tilt;
            let next = tilt - excess / (LN_2 * deviation * deviation);
            tilted = self.tilted(if low < next && next < high { next } else { low.midpoint(high) });
        }
        tilted
    }

    /// An index past which the tilted power has next to nothing, on the side of this `sign`.
    fn reach(&self, tilted: Tilted, sign: f64) -> f64 {
        // The first further tilt is the best for a normal density. A longer tail needs less.
        let mut further = sign * (-2.0 * LOG_LOST / LN_2).sqrt() / (tilted.deviation + 1.0);
        let mut best = f64::INFINITY;
        loop {
            let other = self.tilted(tilted.tilt + further);
            let bound =
                (other.log_sum - tilted.log_sum - LOG_LOST) / (other.tilt - tilted.tilt).abs();
            if bound.is_nan() || bound >= best {
                return sign * best;
            }
            (best, further) = (bound, further / 2.0);
        }
    }

    /// Writes the terms from `first` on for as long as each is within the `aim`, and counts them.
    fn write(
        &mut self,
        tilted: Tilted,
        first: usize,
        aim: f64,
        out: &mut [f64],
    ) -> Result<usize, Error> {
        let (low, high) = (self.reach(tilted, -1.0), self.reach(tilted, 1.0));
        let wanted =
            (tilted.mean + 2.0 * LEADS[0] * tilted.deviation + 1.0).max(first as f64 + 1.0);
        let span = (high - first as f64).max(wanted - low).max(self.f.len() as f64);
        if span.is_nan() || span >= MAX_LEN as f64 {
            return Ok(0);
        }
        // What wraps onto a term before `low + len` comes from beyond `low` and `high`.
        let len = (span as usize + 1).next_power_of_two();
        let count = out.len().min(len).min((low + len as f64 - first as f64) as usize);
        check_memory(len.saturating_mul(6 * size_of::<f64>()))?;

        let (tilt, scale) = (fixed(tilted.tilt), fixed(tilted.log_sum / self.exponent as f64));
        let mut terms = zeros(len)?;
        for (k, (slot, term)) in terms.iter_mut().zip(self.f).enumerate() {
            let (whole, fraction) = split(tilt * k as i128 - scale);
            *slot = Scale::new(whole).apply(term.abs()) * fraction;
        }
        let floor = self.raise(&mut terms)? / aim;
        let cyclic = terms.iter().cycle().skip(first % len).take(count);
        let standing = cyclic.take_while(|&&term| term >= floor).zip(out).zip(first as i128..);
        let write = |((term, slot), k): ((&f64, &mut f64), i128)| {
            let (whole, fraction) = split(scale * i128::from(self.exponent) - tilt * k);
            *slot = Scale::new(whole).apply(term * fraction);
        };
        Ok(standing.map(write).count())
    }

    /// Replaces `terms`, whose sum is about 1, by their cyclic power, and gives the noise in it.
    fn raise(&mut self, terms: &mut [f64]) -> Result<f64, Error> {
        // This back end keeps the values at the roots of unity in plain view, each conjugate pair once.
        let (fft, len, exponent) = (RealFft::new(), terms.len(), self.exponent);
        let plan = match self.plan.take().filter(|(planned, _)| *planned == len) {
            Some((_, plan)) => plan,
            None => fft.plan(Shape::new(len))?,
        };
        let mut spectrum = zeros(fft.spectrum_len(Shape::new(len)))?;
        let mut scratch = zeros(fft.scratch_len(&plan))?;
        fft.forward(&plan, terms, &mut spectrum, &mut scratch);
        let (least_square, mut total) = ((2.0 * LOG_LOST / exponent as f64).exp2(), 0.0);
        for value in &mut spectrum {
            if value.norm_sqr() < least_square {
                *value = 0.0.into();
            } else {
                let lower = value.powu(exponent as u32 - 1);
                total += lower.norm();
                *value *= lower;
            }
        }
        fft.inverse(&plan, &mut spectrum, 0, terms, &mut scratch);
        self.plan = Some((len, plan));
        Ok(noise(exponent, len) * 2.0 * total / len as f64 + 3.0 * LOG_LOST.exp2())
    }
}

/// A number in units of 2^-`POINT`.
fn fixed(value: f64) -> i128 {
    (value * (1_u64 << POINT) as f64) as i128
}

/// 2 to a number in those units, as a whole exponent and a factor from 1 to 2.
fn split(exponent: i128) -> (i64, f64) {
    let fraction = (exponent & ((1 << POINT) - 1)) as i64 as f64 / (1_u64 << POINT) as f64;
    ((exponent >> POINT) as i64, fraction.exp2())
}
