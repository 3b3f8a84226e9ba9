//! The tuned transform for floats.
//!
//! It splits x^M - c into its factors in place and depth first, and never reorders the result.
//! [`plan`] has the mathematics, [`walk`] the order of work, and [`outer`], [`passes`],
//! [`leaves`] and [`sums`] the loops, written once over the instruction sets of [`isa`](crate::isa).

#![allow(unsafe_code)]

mod butterfly;
mod kernels;
mod leaves;
mod lookahead;
mod outer;
mod passes;
mod plan;
mod roots;
mod sums;
#[cfg(test)]
mod tests;
mod vector;
mod walk;
mod window;

use num_complex::Complex64;

use self::plan::MAX_LEAF;
use self::plan::SimdPlan;
use super::dft::supported_len;
use super::job::{Job, Source};
use crate::transform::relay_in_parts;
use crate::{
    Complexes, Elem, Error, Level, Reals, Relay, Route, Shape, Spectra, Step, Transform, Wrap,
};

const MAX_LEN: u64 = 1 << 32;

/// The fastest back end for [`Reals`] and [`Complexes`], on AVX-512, AVX2, NEON or portable code.
///
/// Its lengths are 128, 384, 640 or 896 times 2^k, up to 2^32, and all but the last kind are fast.
/// Real products wrap modulo x^N + 1 and take N/2 points; complex ones wrap modulo x^N - 1. It needs
/// no scratch, and a long plan takes a seventh to a third of the memory of one spectrum.
///
/// ```
/// use powser_transform::backends::Simd;
/// use powser_transform::{Reals, Transform};
///
/// assert_eq!(Simd::<Reals>::new().next_len(1025), Some(1280));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Simd<R> {
    ring: R,
    level: Level,
}

impl<R: Default> Simd<R> {
    /// The back end at [`Level::best`]. It builds no tables.
    #[inline]
    pub fn new() -> Self {
        Self { ring: R::default(), level: Level::best() }
    }

    /// The back end at `level`, if this CPU has it.
    pub fn with_level(level: Level) -> Option<Self> {
        level.is_available().then(|| Self { ring: R::default(), level })
    }
}

impl<R: Default> Default for Simd<R> {
    fn default() -> Self {
        Self::new()
    }
}

/// The least length from `len` on that is a power of two, or so many `eighths` of one.
fn next_len(len: usize, eighths: &[usize]) -> Option<usize> {
    let power = len.max(2 * MAX_LEAF).checked_next_power_of_two()?;
    let fits = |found: &usize| *found >= len && found.is_multiple_of(2 * MAX_LEAF);
    let found = eighths.iter().map(|eighths| power / 8 * eighths).find(fits).unwrap_or(power);
    (found as u64 <= MAX_LEN).then_some(found)
}

/// Slots a multiple of 4 KiB apart would put all the operands of a sum in the same cache sets.
fn padded(points: usize) -> usize {
    if points.is_multiple_of(256) { points.saturating_add(MAX_LEAF) } else { points }
}

macro_rules! impl_transform {
    ($ring:ty, doubles: $doubles:literal, $wrap:expr) => {
        impl Transform for Simd<$ring> {
            type Ring = $ring;
            type Plan = SimdPlan;

            fn ring(&self) -> &$ring {
                &self.ring
            }

            fn name(&self) -> &'static str {
                "simd"
            }

            fn wrap(&self) -> Wrap {
                $wrap
            }

            fn next_len(&self, len: usize) -> Option<usize> {
                next_len(len, &[5, 6, 7])
            }

            fn next_fast_len(&self, len: usize) -> Option<usize> {
                next_len(len, &[5, 6])
            }

            fn next_product_len(&self, len: usize) -> Option<usize> {
                self.next_len(len)
            }

            fn spectrum_len(&self, shape: Shape) -> usize {
                padded(shape.len / 2 * $doubles)
            }

            fn plan(&self, shape: Shape) -> Result<SimdPlan, Error> {
                let points = supported_len(self, shape)? / 2 * $doubles;
                SimdPlan::new(self.level, $doubles == 1, points, shape.parallel)
            }

            fn plan_bytes(&self, plan: &SimdPlan) -> usize {
                plan.bytes()
            }

            fn forward(
                &self,
                plan: &SimdPlan,
                input: &[Elem<Self>],
                spectrum: &mut [Complex64],
                _scratch: &mut [Complex64],
            ) {
                walk::run(plan, spectrum, spectrum.len(), Job::forward(input));
            }

            fn inverse(
                &self,
                plan: &SimdPlan,
                spectrum: &mut [Complex64],
                start: usize,
                output: &mut [Elem<Self>],
                _scratch: &mut [Complex64],
            ) {
                walk::run(plan, spectrum, spectrum.len(), Job::inverse(start, output));
            }

            fn combine(
                &self,
                plan: &SimdPlan,
                spectra: &mut Spectra<'_, Complex64>,
                steps: &[Step],
            ) {
                let spectrum_len = spectra.spectrum_len();
                let job = Job::<Elem<Self>>::combine(steps);
                walk::run(plan, spectra.points_mut(), spectrum_len, job);
            }

            fn convolve(
                &self,
                plan: &SimdPlan,
                input: &[Elem<Self>],
                spectra: &mut Spectra<'_, Complex64>,
                route: Route<'_>,
                output: &mut [Elem<Self>],
                _scratch: &mut [Complex64],
            ) {
                let spectrum_len = spectra.spectrum_len();
                let job = Job::convolve(Source::Coefficients(input), route, output);
                walk::run(plan, spectra.points_mut(), spectrum_len, job);
            }

            fn relay(
                &self,
                plan: &SimdPlan,
                spectra: &mut Spectra<'_, Complex64>,
                relay: Relay<'_, Elem<Self>>,
                between: &mut [Elem<Self>],
                output: &mut [Elem<Self>],
                scratch: &mut [Complex64],
            ) {
                let half = plan.points / $doubles;
                // Ragged ends come at most once in a series, so they get no kernel.
                let ragged = (1..half).contains(&relay.subtrahend.len());
                if ragged || [relay.start, between.len()] != [half; 2] {
                    return relay_in_parts(self, plan, spectra, relay, between, output, scratch);
                }
                let spectrum_len = spectra.spectrum_len();
                for job in Job::legs(relay, output) {
                    walk::run(plan, spectra.points_mut(), spectrum_len, job);
                }
            }
        }
    };
}

impl_transform!(Reals, doubles: 1, Wrap::Negacyclic);
impl_transform!(Complexes, doubles: 2, Wrap::Cyclic);
