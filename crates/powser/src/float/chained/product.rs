//! The product of two balls.

use transform::{Ring, Transform};

use super::arithmetic::{Arithmetic, Grade};
use super::ball::{Ball, NEAR_UNDERFLOW, TINY, TOP, copied, modulus};
use super::floor::Floor;
use crate::call::coefficient::zeros;
use crate::error::Error;
use crate::float::goal::{EveryTerm, Goal};
use crate::float::number::{ROUNDING, Scalar, Series, View, exponent_of, two_to};
use crate::float::slow::{DIRECT_NOISE, Multiplication};
use crate::float::sums::{Precision, SPLIT_NOISE};

/// In doubles, a product's noise is held between these parts of its magnitudes. The first is about
/// what a transform of flat blocks gives, and is the one asked for where terms may cancel.
const PLAIN_NOISE: [f64; 2] = [two_to(-45), two_to(-36)];

/// The noise in a product of bounds.
const BOUND_NOISE: f64 = 1.0 / 64.0;

/// A term is redone by a direct sum if its error is so many times the noise asked for.
const DOUBT: f64 = 8.0;

/// With a factor of no more terms, one direct sum costs less than weighing blocks.
const SHORT: usize = 320;

/// The terms of a product, with their errors: `errors`, and `rounding` times their magnitudes.
struct Terms<C> {
    hi: Vec<C>,
    lo: Vec<C>,
    errors: Vec<C>,
    rounding: f64,
}

impl<C: Scalar> Arithmetic<'_, C> {
    /// a b modulo x^`n`. It may spend this `share` of the aim.
    pub(super) fn product(
        self,
        a: &Ball<C>,
        b: &Ball<C>,
        n: usize,
        share: f64,
    ) -> Result<Ball<C>, Error> {
        let offset = a.offset + b.offset;
        let whole =
            if a.hi.is_empty() || b.hi.is_empty() { 0 } else { a.hi.len() + b.hi.len() - 1 };
        let len = whole.min(n.saturating_sub(offset));
        let mut floor = Floor::ZERO;
        if [a.floor, b.floor] != [Floor::ZERO; 2] {
            floor = a.floor * b.mass() + b.floor * (a.mass() + a.floor * Floor::new(n as f64, 0));
        }
        let sign = a.sign.zip(b.sign).map(|(a, b)| a * b);
        if len == 0 {
            return Ok(Ball { sign, floor, ..Ball::default() });
        }
        let underflows = |a: &Ball<C>, b: &Ball<C>| a.smallest * b.smallest < NEAR_UNDERFLOW;
        let (mut a, mut b, lifted) =
            (a, b, (len < whole && underflows(a, b)).then(|| self.lifted(a, b, len)));
        let lifted = lifted.transpose()?.flatten();
        if let Some(pair) = &lifted {
            (a, b) = (&pair[0], &pair[1]);
        }
        let exponent = a.exponent + b.exponent;
        if underflows(a, b) {
            floor = floor + Floor::new(TINY, exponent);
        }

        let wanted = if sign.is_some() { 2.0 * self.aim * share / DOUBT } else { 0.0 };
        let noise = if self.is_extended() {
            SPLIT_NOISE
        } else {
            wanted.clamp(PLAIN_NOISE[0], PLAIN_NOISE[1])
        };
        // Where terms may cancel, only those with next to no digits are worth a direct sum.
        let doubt = if sign.is_some() { DOUBT * noise } else { BOUND_NOISE };
        let Terms { hi, lo, errors, rounding } =
            self.multiply([a.view(), b.view()], len, noise, doubt)?;
        let mut product = Ball { offset, exponent, hi, lo, sign, floor, ..Ball::default() };
        if self.bounded {
            product.errors = errors;
            self.carry_errors(a, b, rounding, &mut product)?;
        }
        Ok(product.normalized(self.negligible))
    }

    /// The factors in units that bring their product's first `len` terms to the top of the range, if
    /// those are far below. Two growing series have their largest products past the cut.
    fn lifted(self, a: &Ball<C>, b: &Ball<C>, len: usize) -> Result<Option<[Ball<C>; 2]>, Error> {
        let (mut reached, mut peak, mut top) = (0, 0.0, i64::MIN);
        for i in (0..a.hi.len().min(len)).rev() {
            while reached < b.hi.len().min(len - i) {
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
        a: &Ball<C>,
        b: &Ball<C>,
        rounding: f64,
        product: &mut Ball<C>,
    ) -> Result<(), Error> {
        let shared = a.relative + b.relative + a.relative * b.relative + rounding;
        if product.sign.is_some() && a.errors.is_empty() && b.errors.is_empty() {
            product.relative = shared;
            return Ok(());
        }
        if product.errors.is_empty() {
            product.errors = zeros(product.hi.len())?;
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
    fn add_bound(self, [a, b]: [Vec<C>; 2], bounds: &mut [C]) -> Result<(), Error> {
        let (rough, factors) =
            (Self { grade: Grade::Doubles, ..self }, [&a[..], &b[..]].map(View::from));
        let terms = rough.multiply(factors, bounds.len(), BOUND_NOISE, DOUBT * BOUND_NOISE)?;
        bounds
            .iter_mut()
            .zip(&terms.hi)
            .for_each(|(bound, &term)| *bound = *bound + modulus(term).into());
        self.engine.transform().ring().add_scaled(bounds, 1.0.into(), &terms.errors);
        Ok(())
    }

    /// The first `len` terms, with this `noise` over their magnitudes. If every term counts, those
    /// whose relative error is about `doubt` are redone.
    fn multiply(
        self,
        factors: [View<'_, C>; 2],
        len: usize,
        noise: f64,
        doubt: f64,
    ) -> Result<Terms<C>, Error> {
        let (engine, extended) = (self.engine, self.is_extended());
        let factors = factors.map(|terms| terms.slice(0..len));
        let shorter = factors[0].len().min(factors[1].len());
        if shorter <= SHORT && !extended {
            let mut hi = zeros(len)?;
            engine.poll_before(len * shorter)?;
            engine.transform().ring().add_convolution(factors[0].hi, factors[1].hi, 0, &mut hi);
            let rounding = ROUNDING * (C::PARTS * shorter) as f64;
            return Ok(Terms { hi, lo: Vec::new(), errors: Vec::new(), rounding });
        }
        let (every_term, each) =
            if self.termwise { (EveryTerm::Wanted, noise) } else { (EveryTerm::No, f64::INFINITY) };
        let precision = if self.grade == Grade::Direct || shorter <= SHORT {
            Precision::DIRECT
        } else {
            Precision::new(extended, noise, each, len)
        };
        let unit = Goal { tolerance: 1.0, aim: doubt, every_term, sign: None };
        let goal = Goal { tolerance: doubt / unit.safe(), ..unit };
        let (mut terms, mut errors) = (Series::new(engine, len, extended)?, zeros(len)?);
        Multiplication { engine, goal, factors, start: 0, peak: 0.0, magnitudes: &[] }
            .with_errors(precision, &mut terms, &mut errors)?;
        // In doubles, those errors count the direct sums' rounding only as far as nothing cancels.
        let (View { hi, lo }, rounding) =
            (terms.view(), if extended { 0.0 } else { DIRECT_NOISE[0] });
        Ok(Terms { hi: copied(hi)?, lo: copied(lo)?, errors, rounding })
    }
}
