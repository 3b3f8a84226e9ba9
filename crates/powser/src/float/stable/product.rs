//! Products whose noise at each index is in proportion to the terms up to that index.
//!
//! A transform spreads the noise of its largest terms over all its outputs. So the rectangle of
//! pairs (i, j) is halved until each piece is negligible, small, flat, or flat after a tilt.

use std::ops::Range;

use transform::AnyTransform;

use super::direct;
use super::envelope::Envelope;
use super::series::{Series, View, ViewMut};
use super::split::{Factor, Splitter};
use super::tilt::Tilt;
use crate::Error;
use crate::float::norms;
use crate::float::scalar::Scalar;
use crate::float::scale::exponent_of;

/// How many bits a piece's largest terms may stand above the envelope.
const ALLOWANCE: i64 = 10;

/// A piece this many bits below the envelope is dropped.
const NEGLIGIBLE: i64 = 128;

/// A piece with a side no longer than this is summed directly.
const THIN: usize = 32;

pub(super) struct Multiplier<'a, C: Scalar> {
    splitter: Splitter<'a, C>,
    /// Room for two tilted factors and their product.
    tilted: [Series<C>; 3],
    /// Whether to work in extended precision.
    pub fine: bool,
    /// Whether to do without transforms.
    pub direct: bool,
}

/// One call's factors and outputs.
struct Task<'a, C> {
    a: View<'a, C>,
    b: View<'a, C>,
    start: usize,
    sums: ViewMut<'a, C>,
    least: i64,
    /// Made for the first piece that `least` does not clear.
    envelope: Option<Envelope>,
}

fn factor<C: Scalar>(terms: View<'_, C>) -> Factor<'_, C> {
    Factor { terms, top: exponent_of(norms::largest(terms.hi)) }
}

/// `range` without the zeros at its ends.
fn trimmed<C: Scalar>(terms: &[C], range: Range<usize>) -> Range<usize> {
    let inside = terms.get(range.clone()).unwrap_or_default();
    let first = inside.iter().position(|&term| term != C::default());
    let last = first.and_then(|_| inside.iter().rposition(|&term| term != C::default()));
    first.zip(last).map_or(0..0, |(first, last)| range.start + first..range.start + last + 1)
}

impl<'a, C: Scalar> Multiplier<'a, C> {
    /// For results of `len` terms.
    pub(super) fn new(transform: &'a AnyTransform<C::Ring>, len: usize) -> Self {
        Self {
            splitter: Splitter::new(transform, len),
            tilted: Default::default(),
            fine: true,
            direct: false,
        }
    }

    /// Adds term `start + i` of a b to `sums[i]`. The factors are finite. Rounding at a size of
    /// 2^`least` is harmless at every index.
    pub(super) fn add_product<'t>(
        &mut self,
        (a, b): (View<'t, C>, View<'t, C>),
        start: usize,
        least: i64,
        sums: ViewMut<'t, C>,
    ) -> Result<(), Error> {
        self.add_piece(
            &mut Task { a, b, start, sums, least, envelope: None },
            0..a.len(),
            0..b.len(),
        )
    }

    fn add_piece(
        &mut self,
        task: &mut Task<'_, C>,
        i: Range<usize>,
        j: Range<usize>,
    ) -> Result<(), Error> {
        let window = task.start..task.start + task.sums.len();
        let reaching = |own: &Range<usize>, other: &Range<usize>| {
            own.start.max((window.start + 1).saturating_sub(other.end))
                ..own.end.min(window.end.saturating_sub(other.start))
        };
        let i = trimmed(task.a.hi, reaching(&i, &j));
        let j = trimmed(task.b.hi, reaching(&j, &i));
        let i = trimmed(task.a.hi, reaching(&i, &j));
        if i.is_empty() || j.is_empty() {
            return Ok(());
        }
        let origin = i.start + j.start;
        let outputs = origin.max(window.start)..(i.end + j.end - 1).min(window.end);
        if outputs.is_empty() {
            return Ok(());
        }
        let (a, b) = (task.a.slice(i.clone()), task.b.slice(j.clone()));
        let start = outputs.start - origin;
        let sums = task.sums.slice(outputs.start - window.start..outputs.end - window.start);
        if self.direct || i.len().min(j.len()).min(outputs.len()) <= THIN {
            direct::add_product(self.fine, a, b, start, sums);
            return Ok(());
        }
        let (a, b) = (factor(a), factor(b.slice(0..start + outputs.len())));
        let top = a.top + b.top;
        let mut floor = task.least;
        if top > floor + ALLOWANCE || task.envelope.is_some() {
            let envelope = task
                .envelope
                .get_or_insert_with(|| Envelope::new(task.a.hi, task.b.hi, task.least));
            floor = envelope.at(outputs.start);
        }
        if top < floor - NEGLIGIBLE {
            return Ok(());
        }
        let Some(envelope) = task.envelope.as_ref().filter(|_| top > floor + ALLOWANCE) else {
            return self.splitter.add_product(self.fine, (a, b), start, sums);
        };
        if let Some((tilt, tops)) =
            fitting_tilt(envelope, [a.terms.hi, b.terms.hi], origin, outputs)
        {
            return self.add_tilted(tilt, [a.terms, b.terms], tops, start, sums);
        }
        let halves = |range: &Range<usize>| {
            let middle = range.start + range.len() / 2;
            [range.start..middle, middle..range.end]
        };
        if i.len() >= j.len() {
            halves(&i).into_iter().try_for_each(|i| self.add_piece(task, i, j.clone()))
        } else {
            halves(&j).into_iter().try_for_each(|j| self.add_piece(task, i.clone(), j))
        }
    }

    fn add_tilted(
        &mut self,
        tilt: Tilt,
        factors: [View<'_, C>; 2],
        tops: [i64; 2],
        start: usize,
        sums: ViewMut<'_, C>,
    ) -> Result<(), Error> {
        let [a, b, product] = &mut self.tilted;
        tilt.flatten(factors[0], -tops[0], a.reset(factors[0].len())?);
        tilt.flatten(factors[1], -tops[1], b.reset(factors[1].len())?);
        let flat = (factor(a.view(0..factors[0].len())), factor(b.view(0..factors[1].len())));
        self.splitter.add_product(self.fine, flat, start, product.reset(sums.len())?)?;
        tilt.restore(product.view(0..sums.len()), start, tops[0] + tops[1], sums);
        Ok(())
    }
}

/// The envelope's slope across `outputs`, if the noise of a product tilted by it stays within the
/// allowance all along; and the exponents of the tilted factors.
fn fitting_tilt<C: Scalar>(
    envelope: &Envelope,
    factors: [&[C]; 2],
    origin: usize,
    outputs: Range<usize>,
) -> Option<(Tilt, [i64; 2])> {
    let last = outputs.end - 1;
    let rise = envelope.at(last) - envelope.at(outputs.start);
    if rise <= 0 {
        return None;
    }
    let tilt = Tilt(rise as f64 / (last - outputs.start) as f64);
    let tops = factors.map(|terms| tilt.top(terms));
    let stride = ((2.0 / tilt.0) as usize).max(1);
    let fits = outputs.step_by(stride).all(|k| {
        tops[0] + tops[1] + (tilt.0 * (k - origin) as f64) as i64 <= envelope.at(k) + ALLOWANCE
    });
    fits.then_some((tilt, tops))
}
