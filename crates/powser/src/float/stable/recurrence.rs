//! Solves a recurrence by divide-and-conquer substitution, in O(n log^2 n).
//!
//! The nearest lags are summed directly, because they tend to have the largest weights. For the
//! rest, whenever the left half of a dyadic interval is known, one middle product adds its share to
//! the right half. Terms are held as multiples of a power of two that rises with them.

use super::direct;
use super::equation::{Equation, Kind};
use super::job::Precision;
use super::product::Multiplier;
use super::series::{Series, View};
use crate::Error;
use crate::float::norms;
use crate::float::scalar::Scalar;
use crate::float::scale::{Scale, exponent_of};
use crate::float::simd::vectorized;
use crate::float::wide::Wide;

/// The lags that are summed directly.
const NEAR: usize = 64;

/// Terms solved one by one between two vectorised sums.
const TILE: usize = 8;

/// A larger term moves the scale.
const LARGE: f64 = (1u128 << 64) as f64;

/// An equation, with the buffers that its runs share.
pub(super) struct Recurrence<C> {
    equation: Equation<C>,
    /// The terms stand for themselves times 2 to this power.
    exponent: i64,
    cut: bool,
    near: usize,
    /// The lags with non-zero weights, largest first, if they are few enough to take one by one.
    lags: Option<Vec<usize>>,
    terms: Series<C>,
    /// Outside this range, the known terms are zero.
    live: std::ops::Range<usize>,
    /// For each row of weights, what has been summed for later terms, which is zero from `pending` on.
    sums: Vec<Series<C>>,
    pending: usize,
    /// The largest magnitude among `terms`.
    peak: f64,
    to_result: Scale,
    from_forcing: Scale,
}

/// `sum + weight term`.
#[inline(always)]
fn add_product<C: Scalar, const FINE: bool>(
    sum: Wide<C>,
    weight: Wide<C>,
    term: Wide<C>,
) -> Wide<C> {
    if FINE { sum + weight * term } else { (sum.hi + weight.hi * term.hi).into() }
}

#[inline(always)]
fn divide<C: Scalar, const FINE: bool>(value: Wide<C>, divisor: Wide<C>) -> Wide<C> {
    if FINE { value / divisor } else { (value.hi / divisor.hi).into() }
}

impl<C: Scalar> Recurrence<C> {
    pub(super) fn new(mut equation: Equation<C>, direct: bool, n: usize) -> Result<Self, Error> {
        // A weight or a right-hand side that overflowed makes its own term overflow.
        let inputs = equation.weights.iter().chain([&equation.forcing]);
        let n = inputs.filter_map(|series| norms::first_not_finite(&series.hi)).fold(n, usize::min);
        equation.weights.iter_mut().for_each(|row| row.truncate(n));
        let row = &equation.weights[0].hi;
        let few = direct
            && equation.kind != Kind::Root
            && norms::has_at_most(row, (TILE + row.len() / TILE).min(64));
        let lags = few.then(|| (1..row.len()).rev().filter(|&j| row[j] != C::default()).collect());
        let rows = if few { 0 } else { equation.weights.len() };
        Ok(Self {
            equation,
            exponent: 0,
            cut: false,
            near: if direct { n.next_power_of_two().max(NEAR) } else { NEAR },
            lags,
            terms: Series::zeros(n)?,
            live: 0..0,
            sums: (0..rows).map(|_| Series::zeros(n)).collect::<Result<_, _>>()?,
            pending: 0,
            peak: 0.0,
            to_result: Scale::new(0),
            from_forcing: Scale::new(0),
        })
    }

    pub(super) fn equation(&self) -> &Equation<C> {
        &self.equation
    }

    /// Fills `out`, with NaN from where it overflows. Returns the terms of a root, in its own scale.
    pub(super) fn solve(
        &mut self,
        multiplier: &mut Multiplier<'_, C>,
        precision: Precision,
        out: &mut [C],
    ) -> Result<View<'_, C>, Error> {
        self.terms.view_mut(self.live.clone()).clear();
        self.sums.iter_mut().for_each(|sums| sums.view_mut(0..self.pending).clear());
        (self.cut, self.live, self.pending, self.peak) =
            (precision == Precision::Cut, 0..0, 0, 0.0);
        self.set_exponent(self.equation.exponent);
        let n = self.terms.len();
        let done = match precision {
            Precision::Rough => vectorized!({ self.run::<false>(multiplier, &mut out[..n]) })?,
            _ => vectorized!({ self.run::<true>(multiplier, &mut out[..n]) })?,
        };
        out[done..].fill(f64::NAN.into());
        Ok(self.terms.view(0..done))
    }

    fn set_exponent(&mut self, exponent: i64) {
        self.exponent = exponent;
        self.to_result = Scale::new(exponent);
        self.from_forcing = Scale::new(self.equation.forcing_exponent - exponent);
    }

    /// Returns how many terms are finite.
    #[inline(always)]
    fn run<const FINE: bool>(
        &mut self,
        multiplier: &mut Multiplier<'_, C>,
        out: &mut [C],
    ) -> Result<usize, Error> {
        let n = out.len();
        for (tile, start) in out.chunks_mut(TILE).zip((0..).step_by(TILE)) {
            if start > 0 && self.lags.is_none() {
                self.add_far(multiplier, start, n)?;
                self.add_near(FINE, start, start + tile.len());
            }
            for (result, k) in tile.iter_mut().zip(start..) {
                let mut term = self.term::<FINE>(start, k);
                if self.equation.kind == Kind::Logarithm && k > 0 {
                    term = divide::<C, FINE>(term, C::from(k as f64).into());
                }
                // Adding zero turns -0 into 0.
                *result = self.to_result.apply(term.hi) + C::default();
                if !result.is_finite() {
                    return Ok(k);
                }
            }
        }
        Ok(n)
    }

    /// Computes and stores term `k`, in the tile from `start`.
    #[inline(always)]
    fn term<const FINE: bool>(&mut self, start: usize, k: usize) -> Wide<C> {
        let kind = self.equation.kind;
        let forcing = self.equation.forcing.get(k);
        if kind != Kind::Root && self.from_forcing.apply(forcing.hi).magnitude() > LARGE {
            let bits = exponent_of(forcing.hi.magnitude()) + self.equation.forcing_exponent;
            self.rescale(k, bits - self.exponent);
        }
        let Equation { divisor, first, .. } = self.equation;
        let (sum, index) = (self.sum::<FINE>(0, start, k), Wide::from(k as f64));
        let mut term = match kind {
            Kind::Exponential | Kind::Power | Kind::Root if k == 0 => first,
            Kind::Exponential => divide::<C, FINE>(sum, C::from(index.hi).into()),
            Kind::Power => {
                let excess = self.sum::<FINE>(1, start, k) - sum.normalized().times(index);
                divide::<C, FINE>(excess, divisor.times(index))
            }
            _ => divide::<C, FINE>(forcing.scaled(self.from_forcing) - sum, divisor),
        };
        if !FINE {
            term.lo = C::default();
        } else if self.cut {
            // Veltkamp's splitting keeps 26 bits.
            let spread = term.lo * f64::from((1 << 27) + 1);
            term.lo = spread - (spread - term.lo);
        }

        let magnitude = term.hi.magnitude();
        if kind == Kind::Root {
            self.equation.weights[0].set(k, term + term);
        } else if magnitude > LARGE && magnitude.is_finite() {
            self.rescale(k, exponent_of(magnitude));
            term = term.scaled(Scale::new(-exponent_of(magnitude)));
        }
        self.terms.set(k, term);
        self.peak = self.peak.max(term.hi.magnitude());
        if magnitude != 0.0 {
            self.live.end = k + 1;
        }
        term
    }

    /// The whole sum of one row for term `k`.
    #[inline(always)]
    fn sum<const FINE: bool>(&self, row: usize, start: usize, k: usize) -> Wide<C> {
        let (mut weights, mut sum) = (&self.equation.weights[row], Wide::default());
        if let Some(lags) = &self.lags {
            for &j in lags.iter().filter(|&&j| j <= k) {
                sum = add_product::<C, FINE>(sum, weights.get(j), self.terms.get(k - j));
            }
            return sum;
        }
        sum = self.sums[row].get(k);
        if !FINE {
            sum = sum.rounded().into();
        }
        if self.equation.kind == Kind::Root && start == 0 {
            // Here the loop meets each pair twice, and term k is still zero.
            weights = &self.terms;
        }
        for i in start..k {
            sum = add_product::<C, FINE>(sum, weights.get(k - i), self.terms.get(i));
        }
        sum
    }

    /// Adds the near lags from before the tile `start..end`.
    fn add_near(&mut self, fine: bool, start: usize, end: usize) {
        let squaring = self.equation.kind == Kind::Root && start < 2 * self.near;
        let from = if squaring { 0 } else { self.live.start.max(start.saturating_sub(self.near)) };
        let known = self.terms.view(from..self.live.end);
        for (weights, sums) in self.equation.weights.iter().zip(&mut self.sums) {
            let weights = if squaring { known } else { weights.view(0..self.near) };
            direct::add_product(fine, known, weights, start - from, sums.view_mut(start..end));
        }
        self.pending = self.pending.max(end);
    }

    /// If `middle` halves a dyadic interval, adds the far lags from its left half to its right.
    #[inline(always)]
    fn add_far(
        &mut self,
        multiplier: &mut Multiplier<'_, C>,
        middle: usize,
        n: usize,
    ) -> Result<(), Error> {
        let (half, near) = (1 << middle.trailing_zeros(), self.near);
        if half < near {
            return Ok(());
        }
        let squaring = self.equation.kind == Kind::Root && middle == half;
        let (from, end) = (if squaring { near } else { middle - half }, n.min(middle + half));
        if from >= self.live.end {
            return Ok(());
        }
        let known = self.terms.view(from..middle);
        let rows = self.equation.weights.len();
        for (row, (weights, sums)) in self.equation.weights.iter().zip(&mut self.sums).enumerate() {
            let weights = if squaring { known } else { weights.view(near..2 * half) };
            // The last row of a differential equation is divided by the index.
            let differential = matches!(self.equation.kind, Kind::Exponential | Kind::Power);
            let index = if differential && row + 1 == rows { middle as f64 } else { 1.0 };
            let least =
                exponent_of(self.peak) + exponent_of(self.equation.divisor.hi.magnitude() * index);
            multiplier.add_product(
                (known, weights),
                middle - from - near,
                least,
                sums.view_mut(middle..end),
            )?;
        }
        self.pending = self.pending.max(end);
        Ok(())
    }

    /// Divides all that is held by 2^`bits`, before term `k` is stored.
    #[inline(never)]
    fn rescale(&mut self, k: usize, bits: i64) {
        let scale = Scale::new(-bits);
        self.terms.view_mut(self.live.clone()).rescale(scale);
        self.sums.iter_mut().for_each(|sums| sums.view_mut(k..self.pending.max(k)).rescale(scale));
        // What has underflowed need not be visited again, which keeps the total linear.
        while !self.live.is_empty() && self.terms.get(self.live.start) == Wide::default() {
            self.live.start += 1;
        }
        while self.pending > k + TILE
            && self.sums.iter().all(|sums| sums.get(self.pending - 1) == Wide::default())
        {
            self.pending -= 1;
        }
        self.peak = scale.apply(self.peak);
        self.set_exponent(self.exponent + bits);
    }
}
