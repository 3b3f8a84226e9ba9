//! The adapter for the realfft crate.

use std::sync::Arc;

use num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::dft::{next_smooth, supported_len};
use super::rust_fft::{probe_planner_memory, table_bytes};
use crate::{Error, Reals, Shape, Transform};

/// The realfft crate, for real coefficients: any length in O(N log N), fastest at even 2^a 3^b.
///
/// A spectrum is points 0 to N/2 of the DFT; the others are their conjugates.
#[derive(Clone, Copy, Debug, Default)]
pub struct RealFft(Reals);

impl RealFft {
    /// The back end.
    pub fn new() -> Self {
        Self::default()
    }
}

/// realfft's two transforms.
pub struct RealFftPlan {
    len: usize,
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl RealFftPlan {
    /// Room for N coefficients, and realfft's own scratch.
    fn split<'a>(&self, scratch: &'a mut [Complex64]) -> (&'a mut [f64], &'a mut [Complex64]) {
        let (coefficients, rest) = scratch.split_at_mut(self.len.div_ceil(2));
        (&mut bytemuck::cast_slice_mut(coefficients)[..self.len], rest)
    }
}

impl Transform for RealFft {
    type Ring = Reals;
    type Plan = RealFftPlan;

    fn name(&self) -> &'static str {
        "realfft"
    }

    fn ring(&self) -> &Reals {
        &self.0
    }

    fn next_len(&self, len: usize) -> Option<usize> {
        Some(len.max(1))
    }

    fn next_fast_len(&self, len: usize) -> Option<usize> {
        // An odd length costs a whole complex transform.
        next_smooth(len.div_ceil(2), &[3])?.checked_mul(2)
    }

    fn plan(&self, shape: Shape) -> Result<RealFftPlan, Error> {
        let len = supported_len(self, shape)?;
        // Each direction plans a complex transform, of half the length if that is even.
        probe_planner_memory(if len % 2 == 0 { len } else { len.saturating_mul(2) })?;
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(len), planner.plan_fft_inverse(len));
        Ok(RealFftPlan { len, forward, inverse })
    }

    fn spectrum_len(&self, shape: Shape) -> usize {
        shape.len / 2 + 1
    }

    fn scratch_len(&self, plan: &RealFftPlan) -> usize {
        plan.len.div_ceil(2) + plan.forward.get_scratch_len().max(plan.inverse.get_scratch_len())
    }

    fn plan_bytes(&self, plan: &RealFftPlan) -> usize {
        // For an even length, each direction has N/4 twiddles beside its transform of N/2 points.
        2 * match plan.len {
            len if len % 2 == 0 => table_bytes(len / 2) + len / 4 * size_of::<Complex64>(),
            len => table_bytes(len),
        }
    }

    fn forward(
        &self,
        plan: &RealFftPlan,
        input: &[f64],
        spectrum: &mut [Complex64],
        scratch: &mut [Complex64],
    ) {
        // realfft destroys its input, so even a full one is copied.
        let (padded, scratch) = plan.split(scratch);
        padded[..input.len()].copy_from_slice(input);
        padded[input.len()..].fill(0.0);
        plan.forward.process_with_scratch(padded, spectrum, scratch).expect(WRONG_LENGTH);
    }

    fn inverse(
        &self,
        plan: &RealFftPlan,
        spectrum: &mut [Complex64],
        start: usize,
        output: &mut [f64],
        scratch: &mut [Complex64],
    ) {
        // The values at 1 and -1 are real. realfft rejects any imaginary part there, NaN included.
        spectrum[0].im = 0.0;
        if plan.len.is_multiple_of(2) {
            spectrum[plan.len / 2].im = 0.0;
        }
        let (whole, scratch) = plan.split(scratch);
        plan.inverse.process_with_scratch(spectrum, whole, scratch).expect(WRONG_LENGTH);
        let scale = (plan.len as f64).recip();
        let wanted = &whole[start..][..output.len()];
        output.iter_mut().zip(wanted).for_each(|(value, unscaled)| *value = unscaled * scale);
    }
}

const WRONG_LENGTH: &str = "spectrum and scratch have the plan's lengths";
