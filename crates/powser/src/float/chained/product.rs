//! The product of two enclosures.

use transform::{Ring, Transform};

use super::arithmetic::Arithmetic;
use super::enclosure::{Enclosure, NEAR_UNDERFLOW, TINY, TOP, modulus};
use super::floor::Floor;
use crate::call::coefficient::zeros;
use crate::float::doubles::Multiplication;
use crate::float::number::{ROUNDING, Scalar, exponent_of};
use crate::float::stop::{Step, vouch};
use crate::float::sums::{DIRECT_NOISE, PLAIN_NOISE, PRODUCT_NOISE, Precision, SHORT_FACTOR};

/// The least noise that a product asks for, which blocks that span a factor of 8 or so can give.
const LEAST_NOISE: f64 = 32.0 * PRODUCT_NOISE;

/// The noise in a product of bounds, which need only their first digit.
const BOUND_NOISE: f64 = 1.0 / 64.0;

/// A term is redone by a direct sum if its error is so many times the noise asked for: twice what the
/// sizes of block that meet in it can add up to.
const DOUBT: f64 = 8.0;

/// The terms of a product, with their errors: `errors`, and `rounding` times their magnitudes.
struct Terms<C> {
    terms: Vec<C>,
    errors: Vec<C>,
    rounding: f64,
}

impl<C: Scalar> Arithmetic<'_, C> {
    /// a b modulo x^`n`. It may spend this `share` of the aim.
    pub(super) fn product(
        self,
        a: &Enclosure<C>,
        b: &Enclosure<C>,
        n: usize,
        share: f64,
    ) -> Step<Enclosure<C>> {
        let offset = a.offset + b.offset;
        let whole = if a.terms.is_empty() || b.terms.is_empty() {
            0
        } else {
            a.terms.len() + b.terms.len() - 1
        };
        let len = whole.min(n.saturating_sub(offset));
        let mut floor = Floor::ZERO;
        if [a.floor, b.floor] != [Floor::ZERO; 2] {
            floor = a.floor * b.mass() + b.floor * (a.mass() + a.floor * Floor::new(n as f64, 0));
        }
        let sign = a.sign.zip(b.sign).map(|(a, b)| a * b);
        if len == 0 {
            return Ok(Enclosure { sign, floor, ..Enclosure::default() });
        }
        let underflows =
            |a: &Enclosure<C>, b: &Enclosure<C>| a.smallest * b.smallest < NEAR_UNDERFLOW;
        let (mut a, mut b, lifted) =
            (a, b, (len < whole && underflows(a, b)).then(|| self.lifted(a, b, len)));
        let lifted = lifted.transpose()?.flatten();
        if let Some(pair) = &lifted {
            (a, b) = (&pair[0], &pair[1]);
        }
        let exponent = a.exponent + b.exponent;
        // Repeated squaring must stop before the exponents themselves overflow.
        vouch(exponent < i64::from(i32::MAX))?;
        if underflows(a, b) {
            floor = floor + Floor::new(TINY, exponent);
        }

        let wanted = if sign.is_some() { 2.0 * self.aim * share / DOUBT } else { 0.0 };
        let noise = wanted.clamp(LEAST_NOISE, 2.0 * PLAIN_NOISE);
        // Where terms may cancel, only those with next to no digits are worth a direct sum.
        let doubt = if sign.is_some() { DOUBT * noise } else { BOUND_NOISE };
        let Terms { terms, errors, rounding } =
            self.multiply([&a.terms, &b.terms], len, noise, doubt)?;
        let mut product =
            Enclosure { offset, exponent, terms, sign, floor, ..Enclosure::default() };
        if self.bounded {
            product.errors = errors;
            self.carry_errors(a, b, rounding, &mut product)?;
        }
        Ok(product.normalized(self.negligible))
    }

    /// The factors in units that bring their product's first `len` terms to the top of the range, if
    /// those are far below. Two growing series have their largest products past the cut.
    fn lifted(
        self,
        a: &Enclosure<C>,
        b: &Enclosure<C>,
        len: usize,
    ) -> Step<Option<[Enclosure<C>; 2]>> {
        let (mut reached, mut peak, mut top) = (0, 0.0, i64::MIN);
        for i in (0..a.terms.len().min(len)).rev() {
            while reached < b.terms.len().min(len - i) {
                (peak, reached) = (b.size(reached).max(peak), reached + 1);
            }
            top = top.max(exponent_of(a.size(i)) + exponent_of(peak));
        }
        let useful = (a.exponent + b.exponent + exponent_of(TINY) - self.negligible) / 2;
        let bits = (TOP - top / 2 - 2).min(TOP).min(useful);
        (bits > 0).then(|| Ok([a.in_finer_units(bits)?, b.in_finer_units(bits)?])).transpose()
    }

    /// Adds what the factors' errors, and the `rounding` of their product's magnitudes, do to it.
    fn carry_errors(
        self,
        a: &Enclosure<C>,
        b: &Enclosure<C>,
        rounding: f64,
        product: &mut Enclosure<C>,
    ) -> Step<()> {
        let shared = a.relative + b.relative + a.relative * b.relative + rounding;
        if product.sign.is_some() && a.errors.is_empty() && b.errors.is_empty() {
            product.relative = shared;
            return Ok(());
        }
        if product.errors.is_empty() {
            product.errors = zeros(product.terms.len())?;
        }
        let growth = 1.0 + a.relative.max(b.relative);
        if shared > 0.0 || !a.errors.is_empty() {
            self.add_bound([a.sizes(shared, true)?, b.sizes(growth, false)?], &mut product.errors)?;
        }
        if !b.errors.is_empty() {
            self.add_bound([a.sizes(growth, true)?, b.sizes(0.0, true)?], &mut product.errors)?;
        }
        Ok(())
    }

    /// Adds a bound on the product of two series of magnitudes.
    fn add_bound(self, [a, b]: [Vec<C>; 2], bounds: &mut [C]) -> Step<()> {
        let product = self.multiply([&a, &b], bounds.len(), BOUND_NOISE, DOUBT * BOUND_NOISE)?;
        bounds
            .iter_mut()
            .zip(&product.terms)
            .for_each(|(bound, &term)| *bound = *bound + modulus(term).into());
        self.engine.transform().ring().add_scaled(bounds, 1.0.into(), &product.errors);
        Ok(())
    }

    /// The first `len` terms, with this `noise` over their magnitudes. If every term counts, those
    /// whose relative error is about `doubt` are redone.
    fn multiply(self, factors: [&[C]; 2], len: usize, noise: f64, doubt: f64) -> Step<Terms<C>> {
        let (engine, mut terms) = (self.engine, zeros(len)?);
        let factors = factors.map(|terms| &terms[..terms.len().min(len)]);
        let shorter = factors[0].len().min(factors[1].len());
        if shorter <= SHORT_FACTOR {
            engine.poll_before(len * shorter)?;
            engine.transform().ring().add_convolution(factors[0], factors[1], 0, &mut terms);
            let rounding = ROUNDING * (C::PARTS * shorter) as f64;
            return Ok(Terms { terms, errors: Vec::new(), rounding });
        }
        let (product, mut errors) =
            (Multiplication { engine, factors, start: 0, peak: 0.0 }, zeros(len)?);
        let each = if self.termwise { noise } else { f64::INFINITY };
        product.sum(Precision::plain(noise, each), &mut terms, &mut errors)?;
        if self.termwise {
            product.settle_doubts(doubt / 2.0, &mut terms, &mut errors)?;
        }
        // Those errors count the direct sums' rounding only as far as nothing cancels.
        Ok(Terms { terms, errors, rounding: DIRECT_NOISE[0] })
    }
}
