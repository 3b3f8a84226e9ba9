//! Products by realfft and rustfft, called directly: plans and buffers are made once.

use std::sync::Arc;

use anyhow::Result;
use powser::num_complex::Complex64;
use powser_benches::{Timed, repeat};
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::{Fft, FftPlanner};

fn pad<T: Copy + Default>(terms: &[T], buffer: &mut [T]) {
    let (low, high) = buffer.split_at_mut(terms.len());
    low.copy_from_slice(terms);
    high.fill(T::default());
}

/// The pointwise product, with the normalisation for transforms of length `len` folded in.
fn multiply([a, b]: &mut [Vec<Complex64>; 2], len: usize) {
    let scale = 1.0 / len as f64;
    powser::transform::Level::best().vectorize(
        #[inline(always)]
        || a.iter_mut().zip(b).for_each(|(a, b)| *a *= *b * scale),
    );
}

pub struct RealFftProduct<'a> {
    inputs: [&'a [f64]; 2],
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    buffer: Vec<f64>,
    spectra: [Vec<Complex64>; 2],
    scratch: Vec<Complex64>,
}

impl<'a> RealFftProduct<'a> {
    pub fn new(f: &'a [f64], g: &'a [f64]) -> Self {
        let mut planner = RealFftPlanner::new();
        let forward = planner.plan_fft_forward(2 * f.len());
        let inverse = planner.plan_fft_inverse(2 * f.len());
        let scratch_len = forward.get_scratch_len().max(inverse.get_scratch_len());
        Self {
            inputs: [f, g],
            buffer: forward.make_input_vec(),
            spectra: [forward.make_output_vec(), forward.make_output_vec()],
            scratch: vec![Complex64::ZERO; scratch_len],
            forward,
            inverse,
        }
    }

    pub fn answer(&self) -> &[f64] {
        &self.buffer[..self.buffer.len() - 1]
    }
}

impl Timed for RealFftProduct<'_> {
    fn time(&mut self, calls: u32) -> Result<f64> {
        let Self { inputs, forward, inverse, buffer, spectra, scratch } = self;
        repeat(calls, || {
            for (input, spectrum) in inputs.iter().zip(spectra.iter_mut()) {
                pad(input, buffer);
                forward.process_with_scratch(buffer, spectrum, scratch)?;
            }
            multiply(spectra, buffer.len());
            Ok(inverse.process_with_scratch(&mut spectra[0], buffer, scratch)?)
        })
    }
}

pub struct RustFftProduct<'a> {
    inputs: [&'a [Complex64]; 2],
    plans: [Arc<dyn Fft<f64>>; 2],
    spectra: [Vec<Complex64>; 2],
    scratch: Vec<Complex64>,
}

impl<'a> RustFftProduct<'a> {
    pub fn new(f: &'a [Complex64], g: &'a [Complex64]) -> Self {
        let (mut planner, len) = (FftPlanner::new(), 2 * f.len());
        let plans = [planner.plan_fft_forward(len), planner.plan_fft_inverse(len)];
        let scratch_len = plans.iter().map(|plan| plan.get_inplace_scratch_len()).max();
        let zeros = |len| vec![Complex64::ZERO; len];
        let scratch = zeros(scratch_len.unwrap_or_default());
        Self { inputs: [f, g], plans, spectra: [len; 2].map(zeros), scratch }
    }

    pub fn answer(&self) -> &[Complex64] {
        &self.spectra[0][..self.spectra[0].len() - 1]
    }
}

impl Timed for RustFftProduct<'_> {
    fn time(&mut self, calls: u32) -> Result<f64> {
        let Self { inputs, plans: [forward, inverse], spectra, scratch } = self;
        repeat(calls, || {
            for (input, spectrum) in inputs.iter().zip(spectra.iter_mut()) {
                pad(input, spectrum);
                forward.process_with_scratch(spectrum, scratch);
            }
            multiply(spectra, forward.len());
            inverse.process_with_scratch(&mut spectra[0], scratch);
            Ok(())
        })
    }
}
