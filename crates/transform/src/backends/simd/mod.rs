//! The tuned transform for floats.
//!
//! It splits x^M - c into its factors in place and depth first, and never reorders the result.
//! [`plan`] has the mathematics, [`walk`] the order of work, and [`outer`], [`passes`],
//! [`leaves`] and [`sums`] the loops, written once over the instruction sets of [`isa`](crate::isa).
//! The loops are short on purpose: a CPU overlaps the rounds of a short loop, and not of a long one.

mod butterfly;
mod grid;
mod kernels;
mod leaves;
mod outer;
mod passes;
mod plan;
mod roots;
mod sums;
#[cfg(test)]
mod tests;
mod vector;
mod walk;

use std::fmt;

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;

use self::grid::Grid;
use self::plan::{MAX_LEAF, Plan};
use super::dft::supported_len;
use super::job::{Job, Source};
use crate::isa::Doubles;
use crate::level::dispatch;
use crate::transform::relay_in_parts;
use crate::{
    Complexes, Elem, Error, Interrupt, Level, Reals, Relay, Route, Shape, Spectra, Step, Transform,
    Wrap,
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
    code: Code,
}

/// The back end as compiled for one instruction set.
#[derive(Clone, Copy, Debug)]
struct Code {
    lanes: usize,
    run: fn(&Plan, Grid<'_>, &mut Job<'_, f64>),
}

impl Code {
    fn of<S: Doubles>(_: S) -> Self {
        Self { lanes: S::LANES, run: walk::run::<S> }
    }

    fn at(level: Level) -> Self {
        dispatch!(level, |isa| Self::of(isa))
    }
}

/// The tables of the [`Simd`] back end for one length.
pub struct SimdPlan {
    plan: Plan,
    code: Code,
}

impl SimdPlan {
    /// Runs `job` on `count` slots of `spectrum_len` points.
    #[inline]
    fn run(
        &self,
        slots: &mut [Complex64],
        count: usize,
        spectrum_len: usize,
        job: &mut Job<'_, f64>,
    ) {
        (self.code.run)(&self.plan, Grid::new(slots, count, spectrum_len, self.plan.points), job);
    }

    #[inline]
    fn run_on(&self, spectra: &mut Spectra<'_, Complex64>, jobs: &mut [Job<'_, f64>]) {
        let spectrum_len = spectra.spectrum_len();
        let slots = spectra.points_mut();
        let count = slots.len() / spectrum_len.max(1);
        jobs.iter_mut().for_each(|job| self.run(slots, count, spectrum_len, job));
    }
}

impl fmt::Debug for SimdPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let radices: Vec<_> = self.plan.stages.iter().map(|stage| stage.radix).collect();
        f.debug_struct("SimdPlan")
            .field("points", &self.plan.points)
            .field("radices", &radices)
            .finish_non_exhaustive()
    }
}

impl<R: Default> Simd<R> {
    /// The back end at [`Level::best`]. It builds no tables.
    #[inline]
    pub fn new() -> Self {
        Self { ring: R::default(), code: Code::at(Level::best()) }
    }

    /// The back end at `level`, if this CPU has it.
    pub fn with_level(level: Level) -> Option<Self> {
        level.is_available().then(|| Self { ring: R::default(), code: Code::at(level) })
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
                let plan = Plan::new(self.code.lanes, $doubles == 1, points, shape.parallel)?;
                Ok(SimdPlan { plan, code: self.code })
            }

            fn plan_bytes(&self, plan: &SimdPlan) -> usize {
                plan.plan.bytes()
            }

            fn watch(&self, plan: &mut SimdPlan, interrupt: &Interrupt) {
                plan.plan.interrupt = interrupt.clone();
            }

            fn forward(
                &self,
                plan: &SimdPlan,
                input: &[Elem<Self>],
                spectrum: &mut [Complex64],
                _scratch: &mut [Complex64],
            ) {
                plan.run(spectrum, 1, spectrum.len(), &mut Job::forward(cast_slice(input)));
            }

            fn inverse(
                &self,
                plan: &SimdPlan,
                spectrum: &mut [Complex64],
                start: usize,
                output: &mut [Elem<Self>],
                _scratch: &mut [Complex64],
            ) {
                plan.run(
                    spectrum,
                    1,
                    spectrum.len(),
                    &mut Job::inverse(start, cast_slice_mut(output)),
                );
            }

            fn combine(
                &self,
                plan: &SimdPlan,
                spectra: &mut Spectra<'_, Complex64>,
                steps: &[Step],
            ) {
                plan.run_on(spectra, &mut [Job::combine(steps)]);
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
                let source = Source::Coefficients(cast_slice(input));
                plan.run_on(spectra, &mut [Job::convolve(source, route, cast_slice_mut(output))]);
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
                let Relay { input, steps, start, subtrahend, route, .. } = relay;
                // A short block comes at most once in a series, so it gets no kernel.
                if [start, between.len()] != [plan.plan.points / $doubles; 2] {
                    return relay_in_parts(self, plan, spectra, relay, between, output, scratch);
                }
                let input = input.map(|(input, slot)| (cast_slice(input), slot));
                let relay = Relay::new(input, steps, start, cast_slice(subtrahend), route);
                plan.run_on(spectra, &mut Job::legs(relay, cast_slice_mut(output)));
            }
        }
    };
}

impl_transform!(Reals, doubles: 1, Wrap::Negacyclic);
impl_transform!(Complexes, doubles: 2, Wrap::Cyclic);
