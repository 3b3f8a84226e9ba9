//! How far the balls of one attempt are from the goal.

use super::goal::{Format, Goal};
use super::values::{LEAST_PLACE, to_double};
use crate::ball::number::{Ball, MAX_EXPONENT, Magnitude};
use crate::ball::series::{Term, View};

/// Where a remainder starts among the terms that are judged, and the scale that it starts with.
pub type Remainder = (usize, Magnitude);

/// One kind of error, over all the terms.
#[derive(Clone, Copy, Debug)]
pub struct Errors {
    /// A bound on the largest, with the final rounding.
    pub bound: Magnitude,
    /// The leading terms whose radii are small enough.
    pub good: usize,
    /// The terms whose radii are not.
    pub bad: usize,
    /// The most bits by which a radius is too large. It is huge for a term that has no scale.
    pub lacking: i64,
}

#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    pub prefix: Errors,
    pub termwise: Errors,
    /// The first term that is past the range of doubles. The errors are of those before it.
    pub overflow: Option<usize>,
    /// The leading terms that are within the tolerance after the final rounding too.
    pub within: usize,
    /// Whether some term may be 0, and has nothing before it to be judged against.
    pub lacks_scale: bool,
}

/// At most the absolute value of a term.
#[inline]
pub fn lower([x, y]: Term<'_>) -> Magnitude {
    x.lower().max(y.lower())
}

impl Errors {
    #[inline]
    fn record(&mut self, k: usize, [error, total]: [Magnitude; 2], scale: Magnitude, needed: i64) {
        if total.is_zero() {
            return;
        }
        if !scale.is_zero() {
            self.bound = self.bound.max(total / scale);
        }
        let lacking = error.exponent() - scale.exponent() + 1 + needed;
        if lacking > 0 && !error.is_zero() {
            (self.good, self.bad) = (self.good.min(k), self.bad + 1);
            self.lacking = self.lacking.max(lacking);
        }
    }
}

/// The errors of the real terms that are plainly good enough, which is most. Their exponents tell.
struct Plain {
    /// No radius is over 2 to these times its prefix and its termwise scale.
    radii: [i64; 2],
    is_rounded: bool,
}

impl Plain {
    const NONE: Self = Self { radii: [i64::MIN; 2], is_rounded: false };

    #[inline]
    fn record(&mut self, ball: Ball<'_>, largest: i64, kept: i64) {
        self.is_rounded = self.is_rounded || ball.lowest_bit() < ball.exponent - kept;
        if !ball.is_exact() {
            let own = [largest, ball.exponent].map(|scale| ball.radius.exponent() - scale + 1);
            self.radii = [self.radii[0].max(own[0]), self.radii[1].max(own[1])];
        }
    }

    fn bound(&self, radius: i64, kept: i64) -> Magnitude {
        let radius =
            if radius == i64::MIN { Magnitude::ZERO } else { Magnitude::power_of_two(radius) };
        let rounding = Magnitude::new(f64::from(self.is_rounded), -kept);
        // A radius is under 2^-10 of its midpoint, by which the true term may be smaller.
        (radius + rounding) * Magnitude::new(1.001, 0)
    }
}

/// The error of a part as it is given, before and after the final rounding.
#[inline]
fn part_errors(ball: Ball<'_>, goal: Goal) -> [Magnitude; 2] {
    if ball.may_be_zero() {
        return [ball.upper(); 2];
    }
    let mut place = ball.exponent - goal.kept_bits() as i64;
    if matches!(goal.format, Format::Doubles { .. }) {
        place = place.max(LEAST_PLACE);
    }
    let fits = ball.lowest_bit() >= place;
    [ball.radius, if fits { ball.radius } else { ball.radius + Magnitude::power_of_two(place - 1) }]
}

impl Verdict {
    /// Judges the first `len` terms of a result of `n`.
    pub fn new(
        f: View<'_>,
        [len, n]: [usize; 2],
        goal: Goal,
        remainder: Option<Remainder>,
    ) -> Self {
        let none = Errors { bound: Magnitude::ZERO, good: len, bad: 0, lacking: 0 };
        let mut verdict =
            Self { prefix: none, termwise: none, overflow: None, within: len, lacks_scale: false };
        let (needed, least, f) = (goal.needed_bits(n) as i64, goal.least_scale(), f.head(len));
        let tolerance = match goal.format {
            Format::Doubles { tolerance } => {
                Some(Magnitude::new(tolerance.clamp(1e-300, 1e300), 0))
            }
            Format::Bits(_) => None,
        };
        let kept = goal.kept_bits() as i64;
        let is_loose = tolerance.is_none_or(|tolerance| tolerance.exponent() > 2 - kept);
        let ordinary = match goal.format {
            Format::Doubles { .. } => least.exponent() + 2..f64::MAX_EXP.into(),
            Format::Bits(_) => -MAX_EXPONENT..MAX_EXPONENT,
        };
        let (mut largest, mut plain) = (least, Plain::NONE);
        for k in 0..f.len() {
            if let Some((_, scale)) = remainder.filter(|&(start, _)| start == k) {
                largest =
                    (k..f.len()).map(|k| lower(f.get(k))).fold(scale.max(least), Magnitude::max);
            }
            let [x, y] = f.get(k);
            if is_loose
                && y.is_zero()
                && ordinary.contains(&x.exponent)
                && x.radius.exponent() + needed + 2 <= x.exponent
            {
                if x.exponent >= largest.exponent() {
                    largest = largest.max(x.lower());
                }
                plain.record(x, largest.exponent(), kept);
                continue;
            }
            let is_known = |ball: Ball<'_>| ball.radius.exponent() < ball.exponent - needed;
            let overflows = |ball: Ball<'_>| {
                let limit = i64::from(f64::MAX_EXP);
                ball.exponent >= limit
                    && (ball.lower().exponent() > limit
                        || is_known(ball) && to_double(ball).is_infinite())
            };
            if tolerance.is_some() && (overflows(x) || overflows(y)) {
                verdict.overflow = Some(k);
                break;
            }
            let (mut errors, size) = (part_errors(x, goal), lower([x, y]));
            if !y.is_zero() {
                let others = part_errors(y, goal);
                errors = [errors[0] + others[0], errors[1] + others[1]];
            }
            if largest.is_zero() && size.is_zero() && !errors[0].is_zero() {
                // It is judged against the first term that is not 0, or against 1 if there is none.
                let first = (k..f.len()).map(|k| lower(f.get(k))).find(|size| !size.is_zero());
                (largest, verdict.lacks_scale) =
                    (first.unwrap_or(Magnitude::power_of_two(0)), true);
            }
            largest = largest.max(size);
            verdict.prefix.record(k, errors, largest, needed);
            verdict.termwise.record(k, errors, size.max(least), needed);
            let sought = if goal.accuracy == crate::Accuracy::Termwise {
                verdict.termwise
            } else {
                verdict.prefix
            };
            if tolerance.is_some_and(|tolerance| sought.bound > tolerance) {
                verdict.within = verdict.within.min(k);
            }
        }
        for (errors, radius) in
            [&mut verdict.prefix, &mut verdict.termwise].into_iter().zip(plain.radii)
        {
            errors.bound = errors.bound.max(plain.bound(radius, kept));
        }
        verdict
    }
}
