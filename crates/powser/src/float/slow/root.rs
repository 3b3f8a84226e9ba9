//! The square root by y^2 = f. Given its first m terms, the next m are a quotient by 2 y.

use transform::{Ring, Transform};

use super::patterns;
use super::recurrence::Recurrence;
use super::system::{Outside, Residual, System};
use crate::call::coefficient::AnyEngine;
use crate::error::Error;
use crate::float::number::simd::vectorized;
use crate::float::number::{
    Scalar, Scale, Series, Terms, View, Wide, constant, exponent_of, norms, scaled_copy,
};
use crate::float::sums::{BlockSums, Convolution, Precision};

/// The bits by which the unit is raised, so that no sum overflows before the term that it is for.
const HEADROOM: i64 = 8;

pub(super) struct Root<'e, C: Scalar> {
    /// In the square of the root's unit, which is 2^`exponent`.
    f: Series<'e, C>,
    exponent: i64,
    engine: &'e AnyEngine<C>,
}

impl<'e, C: Scalar> Root<'e, C> {
    pub(super) fn new(engine: &'e AnyEngine<C>, f: View<'_, C>) -> Result<Self, Error> {
        // It is not linear, so the unit is fixed. A small f_0 stays small, to leave y room to grow.
        let own = exponent_of(f.hi[0].magnitude());
        let exponent =
            (own - own.clamp(-600, 0)).max(exponent_of(norms::largest(f.hi)) - 1022).div_euclid(2)
                + HEADROOM;
        Ok(Self { f: Series::scaled(engine, f, -2 * exponent)?, exponent, engine })
    }

    /// Writes the terms of f less a product from `start` on, with their low parts if `lo` has room.
    fn excess(
        &self,
        [y, signal]: [View<'_, C>; 2],
        start: usize,
        (hi, lo): (&mut [C], &mut [C]),
        found: &mut Residual,
    ) -> Result<(), Error> {
        let (precision, delay, end) = (found.precision, found.delay, start + hi.len());
        let copy = Series::delayed(self.engine, y, delay)?;
        let weights = copy.as_ref().map_or(y, Series::view);
        let wanted = Convolution::product(&weights, signal.len(), start + delay..end + delay);
        let mut squares = BlockSums::new(self.engine, wanted, precision)?;
        let leading = 2.0 * y.hi[0].magnitude();
        let mut peak = leading * norms::largest(y.slice(0..start + 1).hi);
        while let Some((delayed, bounds)) = squares.next(signal, peak)? {
            let stretch = delayed.start - delay..delayed.end - delay;
            let (f, own) =
                (self.f.view().slice(stretch.clone()), stretch.start - start..stretch.end - start);
            let (mut sums, dropped) = (squares.sums(0, delayed), C::from(bounds.dropped));
            if !precision.extended {
                sums.lo.fill(C::default());
            }
            vectorized!({
                for plane in [f.hi, f.lo] {
                    sums.add(plane.iter().map(|&term| (-term).into()));
                }
                for (hi, lo) in sums.hi.iter_mut().zip(sums.lo.iter_mut()) {
                    Wide { hi: *hi, lo: *lo } = Wide::sum(-*hi, dropped - *lo);
                }
            });
            hi[own.clone()].copy_from_slice(sums.hi);
            lo.get_mut(own).into_iter().for_each(|lo| lo.copy_from_slice(sums.lo));
            found.note(stretch.start, sums.hi, bounds.noise, peak.max(bounds.magnitudes), leading);
            peak = peak.max(leading * norms::largest(y.slice(stretch).hi));
        }
        Ok(())
    }

    /// Writes `forcing` over 2 y, which follows a term of size `peak`, and returns how far it got.
    fn divide(
        &self,
        precision: Precision,
        y: View<'_, C>,
        forcing: View<'_, C>,
        peak: f64,
        out: (&mut [C], &mut [C]),
        found: Option<&mut Residual>,
    ) -> Result<usize, Error> {
        let known = y.slice(0..out.0.len());
        let mut row = Series::mapped(
            self.engine,
            known,
            !y.lo.is_empty(),
            #[inline(always)]
            |_, term| -(term + term),
        )?;
        let (hi, lo) = row.planes();
        [hi, lo]
            .into_iter()
            .flat_map(|plane| plane.first_mut())
            .for_each(|first| *first = C::default());
        let recurrence = Recurrence {
            engine: self.engine,
            rows: [row.view(), View::default()],
            divisor: y.get(0) + y.get(0),
            differential: false,
            forcing,
            scale: Scale::new(0),
            support: &[],
            first_index: 0,
        };
        recurrence.solve(precision, out, 0, peak, f64::MAX / 4.0, found)
    }
}

impl<C: Scalar> System<C> for Root<'_, C> {
    fn solve(&mut self, precision: Precision, y: &mut [C]) -> Result<usize, Error> {
        let (n, rough) = (y.len(), Wide::from(constant::sqrt(self.f.hi[0])));
        let first =
            (rough + (Wide::from(self.f.hi[0]) - rough * rough) / (rough + rough)).normalized();
        let mut lo = precision.extended.then(|| self.engine.temporary(n)).transpose()?;
        let lo = lo.as_deref_mut().unwrap_or_default();
        y[0] = first.hi;
        lo.iter_mut().take(1).for_each(|lo| *lo = first.lo);
        let mut m = 1;
        while m < n {
            let len = m.min(n - m);
            let ((known_hi, hi), (known_lo, lo)) =
                (y.split_at_mut(m), lo.split_at_mut(m.min(lo.len())));
            let (known, lo_len) = (View { hi: known_hi, lo: known_lo }, len.min(lo.len()));
            let mut excess = Series::new(self.engine, len, precision.extended)?;
            self.excess([known; 2], m, excess.planes(), &mut Residual::new(precision, 0))?;
            let (peak, out) = (norms::largest(known.hi), (&mut hi[..len], &mut lo[..lo_len]));
            let done = self.divide(precision, known, excess.view(), peak, out, None)?;
            if done < len {
                return Ok(m + done);
            }
            m += len;
        }
        Ok(n)
    }

    fn adopt(&self, y: &mut [C]) -> bool {
        Scale::new(-self.exponent).apply_to(y);
        norms::first_not_finite(y).is_none()
    }

    fn residual(&self, y: &[C], residual: &mut [C], found: &mut Residual) -> Result<(), Error> {
        // The square of the second half is out of reach, and its product with the first comes twice.
        let (mut doubled, half) = (scaled_copy(self.engine, y, 0)?, y.len().div_ceil(2));
        Scale::new(1).apply_to(&mut doubled[half..]);
        self.excess([doubled[..].into(), y[..half].into()], 0, (residual, &mut []), found)
    }

    fn correct(
        &self,
        precision: Precision,
        y: &[C],
        residual: &[C],
        correction: &mut [C],
        found: &mut Residual,
    ) -> Result<(), Error> {
        let mut lo = precision.extended.then(|| self.engine.temporary(y.len())).transpose()?;
        let out = (&mut *correction, lo.as_deref_mut().unwrap_or_default());
        let done = self.divide(precision, y.into(), residual.into(), 0.0, out, Some(found))?;
        correction[done..].fill(f64::NAN.into());
        Ok(())
    }

    fn divisor(&self, y: &[C]) -> Result<Terms<'_, C>, Error> {
        scaled_copy(self.engine, y, 1)
    }

    fn magnitudes(&self, y: &[C], out: &mut [C]) -> Result<(), Error> {
        let (rest, over_leading) = (&y[1..], (2.0 * y[0].to_complex().norm()).recip());
        out.fill(C::default());
        out.iter_mut().zip(&self.f.hi[..]).for_each(|(sum, term)| *sum = term.magnitude().into());
        patterns::add_magnitudes(
            self.engine,
            [rest, rest],
            0,
            |_| 1.0,
            out.get_mut(2..).unwrap_or_default(),
        )?;
        self.engine.transform().ring().scale(out, over_leading.into());
        Ok(())
    }

    fn restore(&self, terms: &mut [C]) {
        Scale::new(self.exponent).apply_to(terms);
    }

    fn outside(&self) -> Outside<'_, C> {
        Outside {
            support: &[],
            numerator: None,
            is_quadratic: true,
            constant: None,
            relative: 0.0,
            exponent: self.exponent,
        }
    }
}
