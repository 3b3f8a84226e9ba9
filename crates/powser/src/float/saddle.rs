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

use transform::{Interrupt, Transform};

use super::number::{ROUNDING, Scale};
use super::wrapped::{WrappedPower, noise};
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

/// A weight below 2^-140 of the largest changes no sum of them, even in the highest power.
const LOG_NEGLIGIBLE: f64 = -140.0;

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
}

/// Writes the magnitudes of the terms of f^`exponent` from `start` on over the zeros in `out`, and
/// gives their relative error. If that cannot be within the `tolerance`, it gives `None`.
pub(super) fn solve<T: Transform>(
    fft: &T,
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
    let (power, mut wrapped) = (Power { f, logs, exponent }, None);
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
        let written = power.write(tilted, (fft, &mut wrapped), first, aim, &mut out[done..])?;
        (done, transforms) = (done + written, transforms + 1);
        misses = if written == 0 { misses + 1 } else { 0 };
    }
    Ok(Some(aim + inherited))
}

impl Power<'_> {
    fn tilted(&self, tilt: f64) -> Tilted {
        let tilt = fixed(tilt) as f64 / (1_u64 << POINT) as f64;
        let logs = self.logs.iter().enumerate().map(|(k, log)| (k as f64, log + tilt * k as f64));
        let higher = |best: (f64, f64), next: (f64, f64)| if next.1 > best.1 { next } else { best };
        let (mode, top) = logs.clone().fold((0.0, f64::NEG_INFINITY), higher);
        let [mut sum, mut first, mut second] = [0.0; 3];
        for (k, log) in logs.filter(|&(_, log)| log - top > LOG_NEGLIGIBLE) {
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

    /// An index past which the tilted power adds up to 2^`log_lost`, on the side of this `sign`.
    fn reach(&self, tilted: Tilted, log_lost: f64, sign: f64) -> f64 {
        // The first further tilt is the best for a normal density. A longer tail needs less.
        let mut further = sign * (-2.0 * log_lost / LN_2).sqrt() / (tilted.deviation + 1.0);
        let mut best = f64::INFINITY;
        loop {
            let other = self.tilted(tilted.tilt + further);
            let bound =
                (other.log_sum - tilted.log_sum - log_lost) / (other.tilt - tilted.tilt).abs();
            if bound.is_nan() || bound >= best {
                return sign * best;
            }
            (best, further) = (bound, further / 2.0);
        }
    }

    /// Writes the terms from `first` on for as long as each is within the `aim`, and counts them.
    fn write<T: Transform>(
        &self,
        tilted: Tilted,
        (fft, wrapped): (&T, &mut Option<WrappedPower<T>>),
        first: usize,
        aim: f64,
        out: &mut [f64],
    ) -> Result<usize, Error> {
        // What may wrap around from each side: a small part of the noise that is due.
        let lost = noise(self.exponent, 1) / (DEPTH * (tilted.deviation + 1.0));
        let [low, high] = [-1.0, 1.0].map(|sign| self.reach(tilted, lost.log2(), sign));
        let wanted =
            (tilted.mean + 2.0 * LEADS[0] * tilted.deviation + 1.0).max(first as f64 + 1.0);
        let span = (high - first as f64).max(wanted - low).max(self.f.len() as f64);
        let is_possible = span < MAX_LEN as f64;
        let Some(len) = is_possible.then(|| fft.next_fast_len(span as usize + 1)).flatten() else {
            return Ok(0);
        };
        wrapped.take_if(|wrapped| wrapped.terms.len() != len);
        let wrapped = match wrapped {
            Some(wrapped) => wrapped,
            None => wrapped.insert(WrappedPower::new(fft, len)?),
        };
        // What wraps onto a term before `low + len` comes from beyond `low` and `high`.
        let count = out.len().min(len).min((low + len as f64 - first as f64) as usize);

        let (tilt, scale) = (fixed(tilted.tilt), fixed(tilted.log_sum / self.exponent as f64));
        for (k, (slot, term)) in wrapped.terms.iter_mut().zip(self.f).enumerate() {
            let (whole, fraction) = split(tilt * k as i128 - scale);
            *slot = Scale::new(whole).apply(term.abs()) * fraction;
        }
        let floor = (wrapped.raise(fft, self.f.len(), self.exponent) + 2.0 * lost) / aim;
        let terms = wrapped.from(fft, first).take(count);
        let standing = terms.take_while(|&term| term >= floor).zip(out).zip(first as i128..);
        let write = |((term, slot), k): ((f64, &mut f64), i128)| {
            let (whole, fraction) = split(scale * i128::from(self.exponent) - tilt * k);
            *slot = Scale::new(whole).apply(term * fraction);
        };
        Ok(standing.map(write).count())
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
