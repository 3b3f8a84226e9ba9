//! A polynomial with bounds on its errors, and an exponent of its own.

use super::floor::Floor;
use crate::call::coefficient::zeros;
use crate::error::Error;
use crate::float::number::simd::vectorized;
use crate::float::number::{Norms, Scalar, Scale, exponent_of, norms, two_to};
use crate::float::signs;

/// An enclosure's largest term is below 2^449, so that a product of two leaves the transforms room.
pub(super) const TOP: i64 = 448;

/// Its smallest is at least this power of two, above which sums keep their relative accuracy.
const BOTTOM: i64 = -960;
pub(super) const TINY: f64 = two_to(BOTTOM);

/// A product this small may have lost its rounding error to underflow.
pub(super) const NEAR_UNDERFLOW: f64 = TINY * two_to(110);

/// Errors up to this part of their terms are told by one number. Larger ones would cost every term
/// the default tolerance.
const SMALL_RATIO: f64 = 1e-7;

/// x^`offset` 2^`exponent` `terms`.
///
/// In those units, the error in a term is at most `relative` times the term, and its entry in
/// `errors`. The `floor` comes on top: it has no units, and holds outside the stored terms too.
#[derive(Default)]
pub(super) struct Enclosure<C> {
    pub offset: usize,
    pub exponent: i64,
    pub terms: Vec<C>,
    /// That of every true term, if they are known to share one.
    pub sign: Option<f64>,
    pub relative: f64,
    /// Real, and empty if there are none.
    pub errors: Vec<C>,
    pub floor: Floor,
    /// The least magnitude that is not zero.
    pub smallest: f64,
}

/// At most 9% over the absolute value, and exact on the axes.
#[inline(always)]
pub(super) fn modulus<C: Scalar>(value: C) -> f64 {
    let z = value.to_complex();
    let (re, im) = (z.re.abs(), z.im.abs());
    if C::IS_COMPLEX { re.max(im) + 0.415 * re.min(im) } else { re }
}

pub(super) fn copied<C: Scalar>(terms: &[C]) -> Result<Vec<C>, Error> {
    let mut copy = zeros(terms.len())?;
    copy.copy_from_slice(terms);
    Ok(copy)
}

impl<C: Scalar> Enclosure<C> {
    /// Terms with no error, which have yet to be [`normalized`](Self::normalized).
    pub(super) fn exact(terms: &[C]) -> Result<Self, Error> {
        Ok(Self { terms: copied(terms)?, sign: signs::shared(terms), ..Self::default() })
    }

    pub(super) fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.floor == Floor::ZERO
    }

    /// A bound on the stored term `k`, but for the floor.
    pub(super) fn size(&self, k: usize) -> f64 {
        modulus(self.terms[k]) + self.errors.get(k).map_or(0.0, |error| error.magnitude())
    }

    /// The same for the sum of all their magnitudes.
    pub(super) fn mass(&self) -> Floor {
        let mass = Norms::of(&self.terms).l1 * (1.0 + self.relative) + Norms::of(&self.errors).l1;
        Floor::new(mass, self.exponent)
    }

    /// The same enclosure, with its terms 2^`bits` times as large.
    pub(super) fn in_finer_units(&self, bits: i64) -> Result<Self, Error> {
        let (terms, errors) = (copied(&self.terms)?, copied(&self.errors)?);
        Ok(Self { terms, errors, ..*self }.with_exponent(self.exponent - bits))
    }

    fn with_exponent(mut self, exponent: i64) -> Self {
        let scale = Scale::new(self.exponent - exponent);
        for plane in [&mut self.terms, &mut self.errors] {
            scale.apply_to(plane);
        }
        Self { exponent, smallest: scale.apply(self.smallest), ..self }
    }

    /// `share` times each term's magnitude, and its entry in `errors` if they are `included`.
    pub(super) fn sizes(&self, share: f64, included: bool) -> Result<Vec<C>, Error> {
        let mut sizes = zeros(self.terms.len())?;
        let errors = if included { &self.errors[..] } else { &[] };
        vectorized!({
            for (size, &term) in sizes.iter_mut().zip(&self.terms) {
                *size = C::from(share * modulus(term));
            }
            sizes.iter_mut().zip(errors).for_each(|(size, &error)| *size = *size + error);
        });
        Ok(sizes)
    }

    /// Brings the terms into range. Those below 2^`negligible`, or too far below the largest, go
    /// into the floor.
    pub(super) fn normalized(mut self, negligible: i64) -> Self {
        let sizes = [&self.terms, &self.errors].map(|plane| norms::largest(plane));
        if !sizes.iter().all(|size| size.is_finite()) {
            return Self { floor: Floor::UNBOUNDED, ..Self::default() };
        }
        let largest = sizes[0].max(sizes[1]);
        if largest == 0.0 {
            return Self { sign: self.sign, floor: self.floor, ..Self::default() };
        }
        if let Some(sign) = self.sign {
            signs::clamp(sign, &mut self.terms);
        }
        let exponent = (self.exponent + exponent_of(largest) - TOP).max(negligible - BOTTOM);
        let least = Scale::new(exponent - self.exponent).apply(TINY).max(f64::from_bits(1));
        let (lost, smallest) = flush(&mut self.terms, least);
        if flush(&mut self.errors, least).0 | lost {
            self.floor = self.floor + Floor::new(4.0 * TINY, exponent);
        }
        self.trim();
        let mut part = Self { smallest, ..self }.with_exponent(exponent);
        if part.sign.is_some() {
            part.summarize_errors();
        }
        part
    }

    /// Drops the terms at either end that are zero and have no error.
    fn trim(&mut self) {
        let zero = C::default();
        let is_live =
            |&k: &usize| self.terms[k] != zero || self.errors.get(k).is_some_and(|&e| e != zero);
        let end = (0..self.terms.len()).rfind(is_live).map_or(0, |last| last + 1);
        let first = (0..end).find(is_live).unwrap_or(0);
        for plane in [&mut self.terms, &mut self.errors] {
            plane.truncate(end);
            plane.drain(..first.min(plane.len()));
        }
        self.offset += first;
    }

    /// Where nothing cancels, relative errors just add up, which saves two products in three.
    fn summarize_errors(&mut self) {
        let pairs = self.errors.iter().zip(&self.terms);
        let ratios = pairs.map(|(error, term)| error.magnitude() / term.magnitude().max(TINY));
        let worst = f64::from_bits(vectorized!({
            ratios.fold(0, |bits, ratio| ratio.to_bits().max(bits))
        }));
        if worst <= SMALL_RATIO {
            self.relative += worst;
            self.errors = Vec::new();
        }
    }

    /// Writes the terms as doubles, and the errors beyond `relative`.
    pub(super) fn write(&self, values: &mut [C], errors: &mut [C]) {
        let scale = Scale::new(self.exponent);
        values.fill(C::default());
        errors.fill(self.floor.value().into());
        let first = self.offset.min(values.len());
        for (value, &term) in values[first..].iter_mut().zip(&self.terms) {
            *value = scale.apply(term);
        }
        for (total, &error) in errors.iter_mut().skip(first).zip(&self.errors) {
            *total = *total + scale.apply(error);
        }
    }
}

/// Replaces the magnitudes below `least` by zero. Says whether there were any, and gives the least left.
fn flush<C: Scalar>(terms: &mut [C], least: f64) -> (bool, f64) {
    let (mut lost, mut smallest) = (0, f64::INFINITY.to_bits());
    vectorized!({
        for term in terms {
            let size = term.magnitude();
            let is_kept = size >= least;
            lost |= if is_kept { 0 } else { size.to_bits() };
            smallest = smallest.min(if is_kept { size.to_bits() } else { u64::MAX });
            *term = if is_kept { *term } else { C::default() };
        }
    });
    (lost != 0, f64::from_bits(smallest))
}
