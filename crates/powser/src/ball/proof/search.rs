//! The search for a precision that is enough.
//!
//! It starts a little above the bits asked for, reads from the radii how many were lost, and goes
//! again. Radii that have swamped their midpoints overstate the loss, so a step at most multiplies
//! the bits by four, and is then tried on a few leading terms first. How the number of good terms
//! grows with the bits foretells what the whole needs, so a refusal does not wait for the work.

use super::goal::{Format, Goal};
use super::values::{Proved, Values};
use super::verdict::{Errors, Remainder, Verdict};
use crate::ball::arithmetic::{Balls, FIRST_GRADE, Obstacle};
use crate::ball::integers::Engines;
use crate::ball::limits::{SEARCH_BITS, max_bits, max_terms, seeking_bits};
use crate::ball::series::Series;
use crate::runtime::limits::check_len;
use crate::{Accuracy, Error, Report};

/// The most by which one step multiplies the bits.
const GROWTH: usize = 4;
/// The bits that a step adds beyond those that were lacking.
const MARGIN: usize = 24;
/// The bits from which the loss so far is taken for a trend.
const TREND_BITS: usize = 1000;

/// The bits that the first k terms need, taken to be a power of k, and at worst in proportion.
#[derive(Clone, Copy)]
struct Trend {
    bits: f64,
    terms: f64,
    power: f64,
}

impl Trend {
    /// From the bits and good terms of two attempts, if the second got much further.
    fn new([bits_before, terms_before]: [usize; 2], [bits, terms]: [usize; 2]) -> Option<Self> {
        let progress = terms as f64 / terms_before.max(1) as f64;
        let power = ((bits as f64 / bits_before as f64).ln() / progress.ln()).min(1.0);
        let trend = Self { bits: bits as f64, terms: terms as f64, power };
        (bits >= TREND_BITS && progress >= 1.5).then_some(trend)
    }

    fn bits_for(self, terms: usize) -> usize {
        (self.bits * (terms as f64 / self.terms).powf(self.power)) as usize
    }

    /// The most terms for which twice the foretold bits are within the limit.
    fn reach(self, n: usize) -> usize {
        let fewer = |&terms: &usize| Some(terms - terms.div_ceil(16));
        let mut lens = std::iter::successors(Some(n), fewer);
        lens.find(|&len| 2 * self.bits_for(len) <= max_bits(len)).unwrap_or(0)
    }
}

/// The state between attempts.
pub struct Search {
    goal: Goal,
    n: usize,
    remainder: Option<Remainder>,
    /// Whether the work has steps that lose bits one after another.
    has_steps: bool,
    first_bits: usize,
    /// The precision and the terms of the next attempt.
    bits: usize,
    len: usize,
    /// The bits and errors of the last attempt that fell short.
    last: Option<(usize, Errors)>,
    /// The bits that were surely enough, by the last attempt on all the terms.
    enough: usize,
    /// A result with only its prefix error small enough, while `auto` seeks each term.
    fallback: Option<Proved>,
}

/// The first `n` terms of what `compute` gives, to the goal.
///
/// `compute` is given an arithmetic and a number of terms up to `n`, at rising precision. If it fails
/// after some number could not be told from 0, it is called again too, up to [`SEARCH_BITS`] more bits.
pub(crate) fn prove<E: From<Error>>(
    engines: &Engines,
    goal: Goal,
    n: usize,
    compute: impl FnMut(&mut Balls<'_>, usize) -> Result<Series, E>,
) -> Result<Proved, E> {
    Search::new(goal, n, None).run(engines, compute)
}

impl Search {
    pub fn new(goal: Goal, n: usize, remainder: Option<Remainder>) -> Self {
        let bits = goal.first_bits(n);
        let (last, fallback) = (None, None);
        Self {
            goal,
            n,
            remainder,
            has_steps: true,
            first_bits: bits,
            bits,
            len: n,
            last,
            enough: usize::MAX,
            fallback,
        }
    }

    /// For a single product, which gains nothing from finer input.
    pub fn in_one_step(self) -> Self {
        Self { has_steps: false, ..self }
    }

    pub fn run<E: From<Error>>(
        mut self,
        engines: &Engines,
        mut compute: impl FnMut(&mut Balls<'_>, usize) -> Result<Series, E>,
    ) -> Result<Proved, E> {
        check_len(self.n)?;
        if self.bits > max_bits(1) {
            return Ok(self.give_up(0)?);
        }
        loop {
            // What is lost may be lost a little in each Newton step.
            let grade = FIRST_GRADE + ((self.bits - self.first_bits) / 4).min(3 * FIRST_GRADE);
            let grade = if self.has_steps { grade } else { 0 };
            let mut balls = Balls::graded(engines, [self.bits, grade], self.goal.complex, self.len);
            let outcome = match (compute(&mut balls, self.len), balls.obstacle()) {
                (Ok(series), _) => self.judge(series)?,
                (Err(_), Some(Obstacle::Limit { allowed, asked })) => {
                    let share = (self.len as f64 * allowed as f64 / asked as f64) as usize;
                    Some(self.give_up(self.last.map_or(share, |(_, errors)| errors.good))?)
                }
                (Err(error), obstacle) => {
                    engines.poll(usize::MAX)?;
                    let most = max_bits(self.len).min(self.first_bits + SEARCH_BITS);
                    if obstacle.is_none() || self.bits >= most {
                        return self.fallback.ok_or(error);
                    }
                    self.bits = most.min(GROWTH * self.bits);
                    None
                }
            };
            if let Some(proved) = outcome {
                return Ok(proved);
            }
        }
    }

    /// The end of the search, with so many terms to be had.
    fn give_up(&mut self, terms: usize) -> Result<Proved, Error> {
        self.fallback.take().ok_or(self.goal.refusal(terms))
    }

    /// The result, or `None` once the next attempt is set.
    fn judge(&mut self, series: Series) -> Result<Option<Proved>, Error> {
        let verdict = Verdict::new(series.view(), [self.len, self.n], self.goal, self.remainder);
        let Verdict { prefix, termwise, .. } = verdict;
        let required = if self.goal.accuracy == Accuracy::Termwise { termwise } else { prefix };
        match verdict.overflow {
            Some(index) if prefix.bad == 0 => return Err(Error::Overflow { index }),
            Some(_) => return self.raise(prefix),
            None if required.bad > 0 => return self.raise(required),
            None if self.len < self.n => {
                self.len = self.n;
                return Ok(None);
            }
            None => {}
        }
        let mut termwise_bound = (termwise.bad == 0).then(|| termwise.bound.to_f64());
        if let Format::Doubles { tolerance } = self.goal.format {
            // The tolerance may be finer than a double.
            if verdict.within < self.n {
                let (estimate, terms) = (required.bound.to_f64(), verdict.within);
                return Err(Error::Inaccurate { estimate, tolerance, terms });
            }
            termwise_bound = termwise_bound.filter(|&bound| bound <= tolerance);
        }
        let is_prefix = self.goal.accuracy == Accuracy::Prefix;
        let termwise_bound = termwise_bound.filter(|&bound| !is_prefix || bound == 0.0);
        let report = Report::of_balls(prefix.bound.to_f64(), termwise_bound);
        let terms = Values { series, len: self.n, bits: self.goal.kept_bits() };
        let proved = Proved { terms, remainder: None, report };
        if termwise.bad == 0 || is_prefix && !verdict.lacks_scale {
            return Ok(Some(proved));
        }
        // The first attempt of this kind has nothing to be compared with.
        let before = self.fallback.as_ref().and(self.last);
        let settles = before.is_some_and(|(_, errors)| termwise.bad < errors.bad);
        let is_near = termwise.lacking < self.bits as i64;
        let most = seeking_bits(self.first_bits, self.n, settles || is_near);
        let next = self.next_bits(termwise).min(most);
        if next <= self.bits + MARGIN {
            return Ok(Some(proved));
        }
        (self.last, self.fallback, self.bits) = (Some((self.bits, termwise)), Some(proved), next);
        Ok(None)
    }

    fn next_bits(&self, errors: Errors) -> usize {
        let lacking = usize::try_from(errors.lacking).unwrap_or(usize::MAX);
        self.bits + lacking.saturating_add(MARGIN).clamp(self.bits / 8, (GROWTH - 1) * self.bits)
    }

    /// Sets the next attempt after one that fell short of what is required, or gives up.
    fn raise(&mut self, errors: Errors) -> Result<Option<Proved>, Error> {
        let (most, mut next) = (max_bits(self.n), self.next_bits(errors));
        let by_radii =
            self.bits.saturating_add(usize::try_from(errors.lacking).unwrap_or(usize::MAX));
        if self.len == self.n {
            self.enough = by_radii;
        }
        let before = self.last.replace((self.bits, errors));
        let trend =
            before.and_then(|(bits, old)| Trend::new([bits, old.good], [self.bits, errors.good]));
        if self.enough > most {
            let is_stuck =
                before.is_some_and(|(_, old)| old.good >= errors.good) && by_radii > most;
            if let Some(trend) = trend.filter(|trend| trend.bits_for(self.n) > most) {
                return self.give_up(trend.reach(self.n).max(errors.good)).map(Some);
            } else if is_stuck && self.bits >= self.first_bits + SEARCH_BITS {
                return self.give_up(errors.good).map(Some);
            }
        }
        if self.bits >= most {
            return self.give_up(errors.good.min(max_terms(self.bits, 1.0))).map(Some);
        }
        // A remainder needs all of its quotient.
        let is_far = next == GROWTH * self.bits && self.remainder.is_none();
        if is_far {
            self.len = self.n.min(2 * GROWTH * errors.good + 64);
        }
        if let Some(trend) = trend {
            next = next.min(trend.bits_for(self.n).max(self.bits) * 5 / 4);
        }
        self.bits = next.min(most);
        Ok(None)
    }
}
