//! High powers and long products of distributions, on just the terms that do not underflow.
//!
//! The sum of k copies of a random variable has k times its range, but all its probabilities that
//! `f64` can hold lie within some 40 standard deviations of the mean. So each partial product is cut
//! down to that stretch. Nothing cancels, and the relative errors of the checked products only add.
//!
//! What may be cut? Call the sum of a series' terms its mass. A term that is a fraction t of its
//! partial product's mass adds at most t M to any term of the result, whose mass is M. With k factors
//! there are under 2k partial products, counted as often as they are used. So all the terms below
//! t = 2^-1075 / (2k M) together add less than half of the least positive double.

use std::ops::Range;

use super::number::Scale;
use super::saddle::LOG_UNDERFLOW;
use crate::ops::Request;
use crate::ops::prod::halves;
use crate::{Accuracy, Error, Options, Path, Report, zeros};

/// Runs a checked product.
pub(super) type Multiply<'a> =
    &'a mut dyn FnMut(&Options, Request<'_, f64>, &mut [f64]) -> Result<Report, Error>;

/// A stretch is scaled to a mass of about 2^480, so that a product of two is still in range.
const LOG_MASS: i64 = 480;

/// The most bits from a mass down to the least term kept, which must be a normal double.
const MAX_SPAN: f64 = 1022.0 + LOG_MASS as f64;

/// The parts into which a factor is cut, to foresee where a product is too small to keep.
const PARTS: usize = 128;

/// A partial product: x^`offset` 2^`scale` times `terms`, none of which is negative.
struct Stretch {
    offset: usize,
    terms: Vec<f64>,
    scale: i64,
    /// The base-2 logarithm of its mass before any cut.
    log_mass: f64,
    /// How many of the factors it has.
    factors: f64,
    /// The relative error of each term.
    error: f64,
}

struct Job<'a> {
    multiply: Multiply<'a>,
    options: Options,
    /// The indices that are wanted of the result.
    window: Range<usize>,
    /// The number of factors in all.
    factors: f64,
    /// The bits from a mass down to the least term that matters.
    span: f64,
    /// That of the latest product, and whether all so far were proved.
    report: Option<Report>,
}

/// Writes the magnitudes of the terms from `start` on over the zeros in `out`, for the product of so
/// many `copies` of each factor. Gives `None` if its mass is out of range. Each factor's terms have
/// one sign, and there are several copies only of a lone one.
pub(super) fn solve(
    multiply: Multiply<'_>,
    options: Options,
    (inputs, copies): (&[&[f64]], u64),
    (start, out): (usize, &mut [f64]),
) -> Result<Option<Report>, Error> {
    let factors = copies as f64 * inputs.len() as f64;
    let log_total = copies as f64 * inputs.iter().map(|f| log_mass(f)).sum::<f64>();
    let span = (2.0 * factors).log2() + log_total - LOG_UNDERFLOW;
    if span > MAX_SPAN {
        return Ok(None);
    }
    let window = start..start.saturating_add(out.len());
    let mut job = Job { multiply, options, window, factors, span, report: None };
    let result = if let [f] = inputs { job.power(f, copies)? } else { job.product(inputs)? };
    job.write(&result, out).map(Some)
}

impl Job<'_> {
    fn power(&mut self, f: &[f64], exponent: u64) -> Result<Stretch, Error> {
        let (base, mut power) = (self.import(f)?, self.import(f)?);
        for bit in (0..exponent.ilog2()).rev() {
            power = self.multiply(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.multiply(&power, &base)?;
            }
        }
        Ok(power)
    }

    fn product(&mut self, factors: &[&[f64]]) -> Result<Stretch, Error> {
        if let [f] = factors {
            return self.import(f);
        }
        let (left, right) = halves(factors, |f| f.len());
        let (left, right) = (self.product(left)?, self.product(right)?);
        self.multiply(&left, &right)
    }

    fn import(&self, f: &[f64]) -> Result<Stretch, Error> {
        let mut terms = zeros(f.len())?;
        terms.iter_mut().zip(f).for_each(|(slot, term)| *slot = term.abs());
        let log_mass = log_mass(f);
        Ok(self.tidied(Stretch { offset: 0, terms, scale: 0, log_mass, factors: 1.0, error: 0.0 }))
    }

    fn multiply(&mut self, a: &Stretch, b: &Stretch) -> Result<Stretch, Error> {
        let (offset, factors) = (a.offset.saturating_add(b.offset), a.factors + b.factors);
        let (scale, log_mass) = (a.scale.saturating_add(b.scale), a.log_mass + b.log_mass);
        let notable = notable(&a.terms, &b.terms, 2.0 * LOG_MASS as f64 - self.span);
        let unwanted = if factors < self.factors { 0 } else { self.window.start };
        let first = notable.start.max(unwanted.saturating_sub(offset));
        let end = notable.end.min(self.window.end.saturating_sub(offset));
        let mut terms = zeros(end.saturating_sub(first))?;

        // This product is used once for each time that its factors go into all. Each of the
        // levels of products, at most two for each bit of that number, gets a like share.
        let share = factors / self.factors / (2.0 * self.factors.log2());
        let tolerance = (self.options.tolerance * share).max(FINEST);
        let options = self.options.with_accuracy(Accuracy::Termwise).with_tolerance(tolerance);
        let product = Request::Mul { f: &a.terms, g: &b.terms, start: first };
        let report = (self.multiply)(&options, product, &mut terms)?;
        let proved = report.proved && self.report.is_none_or(|earlier| earlier.proved);
        self.report = Some(Report { proved, ..report });

        let errors = [a.error, b.error, report.termwise_estimate.unwrap_or(tolerance)];
        let error = errors.into_iter().fold(0.0, |sum, next| (sum + next + sum * next).next_up());
        let offset = offset.saturating_add(first);
        Ok(self.tidied(Stretch { offset, terms, scale, log_mass, factors, error }))
    }

    /// Scales a stretch to its usual mass, and cuts the ends that do not matter.
    fn tidied(&self, mut stretch: Stretch) -> Stretch {
        if self.span < 0.0 {
            return Stretch { terms: Vec::new(), ..stretch };
        }
        let scale = stretch.log_mass.floor() as i64 - LOG_MASS;
        let (by, least) = (Scale::new(stretch.scale - scale), (LOG_MASS as f64 - self.span).exp2());
        let terms = &mut stretch.terms;
        for term in terms.iter_mut() {
            let scaled = by.apply(*term);
            *term = if scaled < least { 0.0 } else { scaled };
        }
        terms.truncate(terms.iter().rposition(|&term| term > 0.0).map_or(0, |last| last + 1));
        let zeros = terms.iter().take_while(|&&term| term == 0.0).count();
        terms.drain(..zeros);
        Stretch { offset: stretch.offset.saturating_add(zeros), scale, ..stretch }
    }

    fn write(&self, result: &Stretch, out: &mut [f64]) -> Result<Report, Error> {
        let (estimate, tolerance) = (result.error, self.options.tolerance);
        let first = result.offset.saturating_sub(self.window.start).min(out.len());
        if estimate > tolerance && !result.terms.is_empty() {
            return Err(Error::Inaccurate { estimate, tolerance, terms: first });
        }
        let by = Scale::new(result.scale);
        for (slot, term) in out[first..].iter_mut().zip(&result.terms) {
            *slot = by.apply(*term);
        }
        let (error_estimate, termwise_estimate) = (Some(estimate), Some(estimate));
        let report = self.report.unwrap_or_else(Report::trivial);
        Ok(Report { path: Path::Stable, error_estimate, termwise_estimate, ..report })
    }
}

/// No product is asked for less error than a few roundings.
const FINEST: f64 = 4.0 * f64::EPSILON;

fn log_mass(f: &[f64]) -> f64 {
    f.iter().sum::<f64>().abs().log2()
}

/// The indices outside which each term of f g is below 2^`log_least`.
fn notable(f: &[f64], g: &[f64], log_least: f64) -> Range<usize> {
    if f.is_empty() || g.is_empty() {
        return 0..0;
    }
    let (len, part) = (f.len() + g.len() - 1, f.len().max(g.len()) / PARTS);
    if part < 2 {
        return 0..len;
    }
    let peaks = |f: &[f64]| -> Vec<f64> {
        // Doubles of one sign are in the order of their bits.
        let peak = |part: &[f64]| part.iter().map(|term| term.to_bits()).max().unwrap_or(0);
        f.chunks(part).map(|part| f64::from_bits(peak(part)).log2()).collect()
    };
    // A term is the sum of no more products than either factor has terms.
    let (line, g_peaks) = (log_least - (f.len().min(g.len()) as f64).log2(), peaks(g));
    let (mut first, mut end) = (len, 0);
    for (i, a) in peaks(f).into_iter().enumerate() {
        for (j, _) in g_peaks.iter().enumerate().filter(|&(_, b)| a + b >= line) {
            (first, end) = (first.min((i + j) * part), end.max((i + j + 2) * part));
        }
    }
    first..end.min(len)
}
