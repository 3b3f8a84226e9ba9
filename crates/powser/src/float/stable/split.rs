//! A product by transforms, with 13 to 20 more bits than a double has.
//!
//! Each factor is scaled to a norm below 2^23 and split into integers and fractions. The product of
//! the integers errs by less than 1/2, so rounding makes it exact, and the rest is small.

use transform::memory::Buffer;
use transform::{AnyPlan, AnyTransform, Point, Route, Shape, Spectra, Step, Transform};

use super::series::{View, ViewMut, accumulate};
use crate::Error;
use crate::float::norms;
use crate::float::scalar::{Scalar, parts, parts_mut};
use crate::float::scale::{Scale, exponent_of};
use crate::float::simd::vectorized;
use crate::float::wide::Wide;

const NORM_BITS: i64 = 23;

/// A factor, and the exponent of its largest term.
#[derive(Clone, Copy)]
pub(super) struct Factor<'a, C> {
    pub terms: View<'a, C>,
    pub top: i64,
}

pub(super) struct Splitter<'a, C: Scalar> {
    transform: &'a AnyTransform<C::Ring>,
    /// About the longest transform to come. Buffers start that large, rather than grow by steps.
    expected: usize,
    plans: Vec<(usize, AnyPlan)>,
    points: Buffer<Point<AnyTransform<C::Ring>>>,
    values: Buffer<C>,
}

/// The nearest integer, for magnitudes below 2^51.
#[inline(always)]
fn nearest(value: f64) -> f64 {
    const SHIFT: f64 = (3u64 << 51) as f64;
    (value + SHIFT) - SHIFT
}

impl<'a, C: Scalar> Splitter<'a, C> {
    pub(super) fn new(transform: &'a AnyTransform<C::Ring>, expected: usize) -> Self {
        Self {
            transform,
            expected,
            plans: Vec::new(),
            points: Buffer::default(),
            values: Buffer::default(),
        }
    }

    /// Adds term `start + i` of a b to `sums[i]`; unless `fine`, by one plain product. Neither
    /// factor may be longer than the last term needs.
    pub(super) fn add_product(
        &mut self,
        fine: bool,
        (a, b): (Factor<'_, C>, Factor<'_, C>),
        start: usize,
        sums: ViewMut<'_, C>,
    ) -> Result<(), Error> {
        let fft = self.transform;
        let needed = (start + sums.len()).max(a.terms.len() + b.terms.len() - 1 - start);
        let missing = transform::Error::UnsupportedLength { backend: fft.name(), len: needed };
        let shape = Shape::new(fft.next_fast_len(needed).ok_or(missing)?).with_summands(3);
        let known = self.plans.iter().position(|(len, _)| *len == shape.len);
        if known.is_none() {
            self.plans.push((shape.len, fft.plan(shape)?));
        }
        let plan = &self.plans[known.unwrap_or(self.plans.len() - 1)].1;
        let spectrum_len = fft.spectrum_len(shape);
        let points_len = 4 * spectrum_len + fft.scratch_len(plan);
        if self.points.is_empty() {
            self.points.reserve(points_len * self.expected.div_ceil(shape.len))?;
            self.values.reserve(3 * self.expected)?;
        }
        let points = self.points.reserve(points_len)?;
        let (points, scratch) = points.split_at_mut(4 * spectrum_len);
        let spectra = &mut Spectra::new(points, spectrum_len);
        let longest = a.terms.len().max(b.terms.len());
        let (inputs, outputs) =
            self.values.reserve(2 * (longest + sums.len()))?.split_at_mut(2 * longest);
        let (exact, rest) = outputs.split_at_mut(sums.len());

        let (a_exponent, a_whole, a_fraction) = split(a, fine, inputs);
        fft.forward(plan, a_whole, spectra.slot_mut(0), scratch);
        if fine {
            fft.forward(plan, a_fraction, spectra.slot_mut(1), scratch);
        }
        let (b_exponent, b_whole, b_fraction) = split(b, fine, inputs);
        let scale = Scale::new(a_exponent + b_exponent);
        let outputs = parts_mut(sums.hi).iter_mut().zip(parts_mut(sums.lo));
        if !fine {
            let steps = &[Step::AddProduct(0, 1), Step::Store(1)];
            let route = Route::new(1, steps, 1, start);
            fft.convolve(plan, b_whole, spectra, route, rest, scratch);
            vectorized!({
                outputs.zip(parts(rest)).for_each(|((hi, _), &term)| *hi += scale.apply(term))
            });
            return Ok(());
        }
        let steps = &[Step::AddProduct(0, 2), Step::Store(3)];
        let route = Route::new(2, steps, 3, start);
        fft.convolve(plan, b_whole, spectra, route, exact, scratch);
        let steps = &[
            Step::AddProduct(1, 3),
            Step::AddProduct(0, 3),
            Step::AddProduct(1, 2),
            Step::Store(3),
        ];
        let route = Route::new(3, steps, 3, start);
        fft.convolve(plan, b_fraction, spectra, route, rest, scratch);
        vectorized!({
            for ((hi, lo), (&exact, &rest)) in outputs.zip(parts(exact).iter().zip(parts(rest))) {
                accumulate(hi, lo, Wide::sum(nearest(exact), rest).scaled(scale));
            }
        });
        Ok(())
    }
}

/// The factor as 2^e times the sum of integers and fractions; unless `fine`, all in the first.
fn split<'a, C: Scalar>(
    factor: Factor<'_, C>,
    fine: bool,
    space: &'a mut [C],
) -> (i64, &'a [C], &'a [C]) {
    let Factor { terms, top } = factor;
    let (whole, fraction) = space[..2 * terms.len()].split_at_mut(terms.len());
    if !fine {
        let scale = Scale::new(-top);
        let pairs = parts_mut(whole).iter_mut().zip(parts(terms.hi));
        vectorized!({ pairs.for_each(|(whole, &hi)| *whole = scale.apply(hi)) });
        return (top, whole, &[]);
    }
    let unit = top.clamp(-1000, 1000);
    let norm = norms::l2(terms.hi, Scale::new(-unit).apply(1.0));
    let exponent = unit + exponent_of(norm) + 1 - NORM_BITS;
    let scale = Scale::new(-exponent);
    let outputs = parts_mut(whole).iter_mut().zip(parts_mut(fraction));
    vectorized!({
        for ((whole, fraction), (&hi, &lo)) in
            outputs.zip(parts(terms.hi).iter().zip(parts(terms.lo)))
        {
            let scaled = scale.apply(hi);
            *whole = nearest(scaled);
            *fraction = (scaled - *whole) + scale.apply(lo);
        }
    });
    (exponent, whole, fraction)
}
