//! What refinement needs of an equation.

use std::ops::Range;

use crate::error::Error;
use crate::float::number::{ROUNDING, Scalar, Terms, norms};
use crate::float::sums::Precision;

/// The residual of a sound solver, next to a bound on noise. A larger one may lie where little
/// amplifies it, and so says nothing of what noise elsewhere can do.
const SOUND_RESIDUAL: f64 = 32.0 * ROUNDING;

/// One computation of a residual.
pub(super) struct Residual {
    pub precision: Precision,
    /// The zeros to put before the weights. That moves them into other blocks, so that no two rounds
    /// share their noise: refinement would fit the terms to it, and then see no error.
    pub delay: usize,
    /// The largest of the residual and of its noise, over the magnitudes in the equation.
    size: f64,
    noise: f64,
    /// For stretches of terms, the error that noise in their own equations, or corrections, can hide.
    pub hidden: Vec<(Range<usize>, f64)>,
}

impl Residual {
    pub(super) fn new(precision: Precision, delay: usize) -> Self {
        Self { precision, delay, size: 0.0, noise: 0.0, hidden: Vec::new() }
    }

    /// Takes note of the residual from term `start` on, in equations of this `scale`, which give the
    /// terms the weight `leading` or more.
    pub(super) fn note<C: Scalar>(
        &mut self,
        start: usize,
        terms: &[C],
        noise: f64,
        scale: f64,
        leading: f64,
    ) {
        self.size = self.size.max(norms::largest(terms) / scale);
        self.noise = self.noise.max(noise / scale);
        self.hide(start..start + terms.len(), noise / leading);
    }

    /// Takes note of an error in these terms that no correction would show.
    pub(super) fn hide(&mut self, terms: Range<usize>, error: f64) {
        if error > 0.0 && self.precision.termwise.is_finite() {
            self.hidden.push((terms, error));
        }
    }

    /// What turns noise into a share of the correction. It is taken to grow as the residual did, but
    /// by a factor from `least` to `most`.
    pub(super) fn gain(&self, [least, most]: [f64; 2]) -> f64 {
        self.size.min(SOUND_RESIDUAL).recip().min(most).max(least)
    }

    /// How much of a correction can be the residual's own noise, with this much `more`.
    pub(super) fn noise_share(&self, more: f64, gains: [f64; 2]) -> f64 {
        let noise = self.noise + more;
        if noise == 0.0 { 0.0 } else { noise * self.gain(gains) }
    }
}

/// An equation for a series, whose terms are held in units of the system's own.
pub(super) trait System<C: Scalar> {
    /// Returns how many terms are in range.
    fn solve(&mut self, precision: Precision, y: &mut [C]) -> Result<usize, Error>;

    /// Brings a result to the system's units, unless it is too near the ends of their range.
    fn adopt(&self, y: &mut [C]) -> bool;

    fn residual(&self, y: &[C], residual: &mut [C], found: &mut Residual) -> Result<(), Error>;

    /// Solves the equation, linearised at y, for `residual`. Its noise goes to `found`, as each round
    /// would repeat it, and refinement would fit the terms to it.
    fn correct(
        &self,
        precision: Precision,
        y: &[C],
        residual: &[C],
        correction: &mut [C],
        found: &mut Residual,
    ) -> Result<(), Error>;

    /// What a residual is divided by to correct y, in a system whose terms can be adopted.
    fn divisor(&self, y: &[C]) -> Result<Terms<'_, C>, Error>;

    /// Writes a lower bound on the magnitudes in each term's formula.
    fn magnitudes(&self, y: &[C], out: &mut [C]) -> Result<(), Error>;

    /// Brings terms, or their errors, to the result's units.
    fn restore(&self, terms: &mut [C]);

    fn outside(&self) -> Outside<'_, C>;
}

/// What a system's equation does not see.
pub(super) struct Outside<'a, C> {
    /// Which terms can be other than zero; empty if all can.
    pub support: &'a [u8],
    /// The constant a, if the equation is f y = a in the result's own units.
    pub numerator: Option<C>,
    /// Whether a correction leaves its own square as a residual.
    pub is_quadratic: bool,
    /// The result's first term, if it is not the system's.
    pub constant: Option<C>,
    /// A relative error that all terms share.
    pub relative: f64,
    /// The exponent of the largest of its units, in which terms underflow the soonest.
    pub exponent: i64,
}
