//! The shares of blocks by transforms: plain, or with 13 to 20 more bits than a double has.
//!
//! For those bits, a block is split into *whole* multiples of a unit and small *fractions*. A sum of
//! products of whole parts errs by less than half its own unit, so rounding makes it exact.

use algos::relaxed::{Block, BlockSpectra, Key};
use transform::{AnyTransform, Ring};

use super::direct::Sums;
use super::profile::Magnitudes;
use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::number::norms::SPREAD_NOISE;
use crate::float::number::simd::vectorized;
use crate::float::number::{
    ROUNDING, Scalar, Scale, Terms, View, exponent_of, parts, parts_mut, two_to,
};

/// The error in a term of a product by transforms, over the norms of its factors. This is the model of
/// rounding that steps 1 and 2 rest on, and the property test holds it against balls.
pub(crate) const PRODUCT_NOISE: f64 = 8.0 * ROUNDING;

/// A block's norm is at most 2^23 units.
const NORM_BITS: i64 = 23;

/// The norms in an exact sum add up to at most this many units, which keeps its noise at 1/8.
const EXACT_SUM: f64 = two_to(47);

/// Units are powers of 2^3, so that neighbouring blocks mostly have the same one.
const UNIT_STEP: i64 = 3;

/// A spectrum's values reach the sum of the magnitudes, and an inverse adds up to 2^32 of them.
const LARGEST_SUM: f64 = two_to(990);

fn unit_exponent(magnitudes: Magnitudes) -> i64 {
    let least = exponent_of(magnitudes.norm()) + 1 - NORM_BITS;
    least + (-least).rem_euclid(UNIT_STEP)
}

/// Adding this and taking it off again rounds to a multiple of 2^`exponent`.
fn rounder(exponent: i64) -> f64 {
    Scale::new(exponent + 52).apply(1.5)
}

/// A window of one row of weights, and the block of the signal that it carries to the product.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub source: usize,
    pub window: Magnitudes,
    pub block: Magnitudes,
}

impl Pair {
    /// A bound on each term of the share.
    #[inline(always)]
    pub(super) fn largest(self) -> f64 {
        (self.window.sum * self.block.max).min(self.window.max * self.block.sum)
    }

    /// The noise of a plain product; infinite if the transforms could overflow.
    #[inline(always)]
    pub(super) fn plain_noise(self) -> f64 {
        let (a, b) = (self.window.sum, self.block.sum);
        if a * b <= LARGEST_SUM && a.max(b) <= LARGEST_SUM {
            let norms = self.window.norm() * self.block.norm();
            PRODUCT_NOISE * norms.min(SPREAD_NOISE * self.largest())
        } else {
            f64::INFINITY
        }
    }

    /// The part of that noise which splitting leaves: the fractions' share of the norms.
    pub(super) fn split_share(self, size: usize) -> f64 {
        let share = |magnitudes: Magnitudes, len: usize| {
            let unit = Scale::new(unit_exponent(magnitudes)).apply(1.0);
            // Fractions are spread evenly over half a unit either way.
            (len as f64 / 12.0).sqrt() * (unit / magnitudes.norm())
        };
        (share(self.window, 2 * size) + share(self.block, size)).min(1.0)
    }
}

/// A pair whose spectra are held: the whole parts' slots, and the fractions'.
#[derive(Clone, Copy)]
struct Held {
    window: [usize; 2],
    block: [usize; 2],
    /// The exponent of the unit and the norms in those units, if the whole parts' share is exact.
    exact: Option<(i64, f64)>,
}

pub(super) struct Transforms<'e, C: Scalar> {
    /// Room for the two parts of a window.
    room: Terms<'e, C>,
    spectra: BlockSpectra<'e, AnyTransform<C::Ring>>,
    extended: bool,
    held: Vec<Held>,
}

impl<'e, C: Scalar> Transforms<'e, C> {
    /// For blocks of up to `size` terms, from series of these lengths.
    pub(super) fn new(
        engine: &'e AnyEngine<C>,
        extended: bool,
        size: usize,
        lengths: impl Iterator<Item = usize>,
    ) -> Result<Self, Error> {
        // Each series has a window more than it has blocks, which leaves room for the small ones.
        let blocks: usize = lengths.map(|len| len.div_ceil(size) + 1).sum();
        let spectra = BlockSpectra::new(engine, size, (blocks << usize::from(extended)) + 4)?;
        Ok(Self { spectra, room: engine.temporary(4 * size)?, extended, held: Vec::new() })
    }

    /// Adds the shares of `pairs` to the `sums` of `block`. Each pair says whether it must be split.
    pub(super) fn add(
        &mut self,
        block: Block,
        (row, weights): (usize, View<'_, C>),
        signal: View<'_, C>,
        pairs: impl ExactSizeIterator<Item = (Pair, bool)>,
        mut sums: Sums<'_, C>,
    ) -> Result<(), Error> {
        let (size, count, mut newest) = (block.size, pairs.len(), None);
        self.spectra.start_block(size)?;
        for (i, (pair, split)) in pairs.enumerate() {
            if !self.spectra.has_room(4) {
                self.add_held(None, &mut sums)?;
                self.spectra.clear();
            }
            let lag = block.index - pair.source;
            let window = weights.slice(lag.saturating_sub(1) * size..(lag + 1) * size);
            let padding = if lag == 0 { size } else { 0 };
            let window = self.hold((2 * row + 2, lag), window, padding, pair.window)?;
            let (key, terms) = ((0, pair.source), Block { index: pair.source, size }.terms());
            let terms = signal.slice(terms);
            let block = if !self.extended && i + 1 == count && self.spectra.find(key).is_none() {
                [newest.insert((terms.hi, self.spectra.reserve(key))).1; 2]
            } else {
                self.hold(key, terms, 0, pair.block)?
            };
            let exact = split.then(|| {
                let units = [pair.window, pair.block].map(unit_exponent);
                let norm = |of: Magnitudes, unit: i64| Scale::new(-unit).apply(of.norm());
                (units[0] + units[1], norm(pair.window, units[0]) * norm(pair.block, units[1]))
            });
            self.held.push(Held { window, block, exact });
        }
        self.add_held(newest, &mut sums)
    }

    /// The slots of `terms`, after `padding` zeros. The fractions' key is that of the next series.
    #[inline]
    fn hold(
        &mut self,
        key: Key,
        terms: View<'_, C>,
        padding: usize,
        magnitudes: Magnitudes,
    ) -> Result<[usize; 2], Error> {
        let keys = [key, (key.0 + usize::from(self.extended), key.1)];
        let known = keys.map(|key| self.spectra.find(key));
        if let [Some(whole), Some(fraction)] = known {
            return Ok([whole, fraction]);
        }
        let len = padding + terms.len();
        let (whole, fraction) = self.room[..2 * len].split_at_mut(len);
        whole[..padding].fill(C::default());
        fraction[..padding].fill(C::default());
        let mut planes = [terms.hi, &[]];
        if self.extended {
            split(
                terms,
                unit_exponent(magnitudes),
                &mut whole[padding..],
                &mut fraction[padding..],
            );
            planes = [whole, fraction];
        } else if padding > 0 {
            whole[padding..].copy_from_slice(terms.hi);
            planes[0] = whole;
        }
        let mut slots = [0; 2];
        for plane in 0..=usize::from(self.extended) {
            let slot = known[plane].unwrap_or_else(|| self.spectra.reserve(keys[plane]));
            self.spectra.transform(planes[plane], slot)?;
            slots[plane..].fill(slot);
        }
        Ok(slots)
    }

    fn add_held(
        &mut self,
        newest: Option<(&[C], usize)>,
        sums: &mut Sums<'_, C>,
    ) -> Result<(), Error> {
        let (held, share) = (&mut self.held, &mut self.room[..sums.hi.len()]);
        let wholes = |pair: &Held| (pair.window[0], pair.block[0]);
        if held.is_empty() {
            return Ok(());
        }
        if self.extended {
            let rest = held.iter().flat_map(|pair| {
                let parts = [(0, 1), (1, 0), (1, 1), (0, 0)].into_iter();
                let parts = parts.take(if pair.exact.is_some() { 3 } else { 4 });
                parts.map(|(i, j)| (pair.window[i], pair.block[j]))
            });
            self.spectra.sum(rest, None, share)?;
            add_rounded(share, 0.0, sums);
        } else {
            self.spectra.sum(held.iter().map(wholes), newest, share)?;
            C::Ring::default().add_scaled(sums.hi, 1.0.into(), share);
        }
        held.retain(|pair| pair.exact.is_some());
        held.sort_by_key(|pair| pair.exact.map(|(unit, _)| unit));
        let mut rest = &held[..];
        while let Some((unit, _)) = rest.first().and_then(|pair| pair.exact) {
            let mut total = 0.0;
            let fits = |(own, norms): (i64, f64)| {
                total += norms;
                own == unit && total <= EXACT_SUM
            };
            let len = rest.iter().filter_map(|pair| pair.exact).map(fits).take_while(|&fits| fits);
            let (group, later) = rest.split_at(len.count().max(1));
            self.spectra.sum(group.iter().map(wholes), None, share)?;
            add_rounded(share, rounder(unit), sums);
            rest = later;
        }
        held.clear();
        Ok(())
    }
}

fn split<C: Scalar>(terms: View<'_, C>, unit: i64, whole: &mut [C], fraction: &mut [C]) {
    let (rounder, outputs) = (rounder(unit), parts_mut(whole).iter_mut().zip(parts_mut(fraction)));
    vectorized!({
        for ((whole, fraction), &term) in outputs.zip(parts(terms.hi)) {
            *whole = (term + rounder) - rounder;
            *fraction = term - *whole;
        }
    });
    C::Ring::default().add_scaled(fraction, 1.0.into(), terms.lo);
}

fn add_rounded<C: Scalar>(share: &[C], rounder: f64, sums: &mut Sums<'_, C>) {
    let mut sums = Sums { hi: parts_mut(sums.hi), lo: parts_mut(sums.lo), size: &mut [] };
    let rounded = parts(share).iter().map(|term| ((term + rounder) - rounder).into());
    vectorized!({ sums.add(rounded) });
}
