//! The adapter for the rustfft crate.

use std::hint::black_box;
use std::iter::successors;
use std::sync::Arc;

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::dft::{FloatRing, load, next_smooth, supported_len, unload};
use crate::{Error, Modular, Shape, Transform, memory};

/// The rustfft crate: any length in O(N log N), fastest at 2^a 3^b.
///
/// Real input costs as much as complex; [`RealFft`](super::RealFft) halves that.
#[derive(Clone, Copy, Debug, Default)]
pub struct RustFft<R>(R);

impl<R: FloatRing> RustFft<R> {
    /// The back end, over [`Reals`](crate::Reals) or [`Complexes`](crate::Complexes).
    pub fn new() -> Self {
        Self::default()
    }
}

/// rustfft's forward transform, which serves both directions.
pub struct RustFftPlan(Arc<dyn Fft<f64>>);

/// Fails if the memory to plan length `len` cannot be had, where rustfft's planner would abort.
pub(super) fn probe_planner_memory(len: usize) -> Result<(), Error> {
    // A smooth length takes about N twiddles. Bluestein's algorithm, the worst of the rest, holds
    // several tables of up to 4N points.
    let tables = if next_smooth(len, &[3, 5, 7]) == Some(len) { 3 } else { 20 };
    // Without `black_box`, an unused allocation may be assumed to succeed.
    black_box(memory::zeros::<Complex64>(len.saturating_mul(tables))?);
    Ok(())
}

/// About the bytes that rustfft holds for length `len`, which it does not tell.
pub(super) fn table_bytes(len: usize) -> usize {
    let has_avx = rustfft::FftPlannerAvx::<f64>::new().is_ok();
    size_of::<Complex64>() * if has_avx { points_with_avx(len) } else { points_without_avx(len) }
}

/// The largest prime that rustfft transforms without a table.
const LARGEST_BUTTERFLY: usize = 31;

fn points_with_avx(len: usize) -> usize {
    let rough_part = |n: usize| {
        let without =
            |n, prime| successors(Some(n), |n| (n % prime == 0).then(|| n / prime)).last();
        [2, 3, 5, 7, 11].into_iter().try_fold(n, without).unwrap_or(n)
    };
    // Small factors take a twiddle for each point. The rest becomes a convolution, with an inner
    // transform and a kernel of one length: Rader's where that suits, or else Bluestein's.
    let rest = rough_part(len);
    let is_prime = || Modular::new(rest as u64).is_ok_and(|ring| ring.is_prime());
    let inner_len = match rest {
        ..=LARGEST_BUTTERFLY => 0,
        _ if rough_part(rest - 1) <= LARGEST_BUTTERFLY && is_prime() => rest - 1,
        _ => next_smooth(2 * rest, &[3]).unwrap_or(2 * rest),
    };
    len + 2 * inner_len
}

/// The other planners split a length into its factors, and make a convolution of each large prime.
fn points_without_avx(len: usize) -> usize {
    const LARGEST_RADER_FACTOR: usize = 23;
    let convolution = |prime: usize| {
        if prime_factors(prime - 1).all(|factor| factor <= LARGEST_RADER_FACTOR) {
            return prime + points_without_avx(prime - 1);
        }
        let power = (2 * prime).next_power_of_two();
        prime + 2 * if power / 4 * 3 >= 2 * prime { power / 4 * 3 } else { power }
    };
    let large = prime_factors(len).filter(|&prime| prime > LARGEST_BUTTERFLY);
    let twiddles = if prime_factors(len).count() > 1 { len } else { 0 };
    // Beside any odd factor but 3, the power of two has a table of its own.
    let odd: usize = prime_factors(len).filter(|&prime| prime > 2).product();
    twiddles + large.map(convolution).sum::<usize>() + if odd > 3 { len / odd } else { 0 }
}

/// In rising order, with repeats.
fn prime_factors(mut n: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let factor = (2..=n.isqrt()).find(|&factor| n.is_multiple_of(factor)).unwrap_or(n);
        (n > 1).then(|| n /= factor).map(|()| factor)
    })
}

impl<R: FloatRing> Transform for RustFft<R> {
    type Ring = R;
    type Plan = RustFftPlan;

    fn name(&self) -> &'static str {
        "rustfft"
    }

    fn ring(&self) -> &R {
        &self.0
    }

    fn next_len(&self, len: usize) -> Option<usize> {
        Some(len.max(1))
    }

    fn next_fast_len(&self, len: usize) -> Option<usize> {
        next_smooth(len, &[3])
    }

    fn plan(&self, shape: Shape) -> Result<RustFftPlan, Error> {
        RustFftPlan::new(supported_len(self, shape)?)
    }

    fn scratch_len(&self, plan: &RustFftPlan) -> usize {
        plan.0.get_inplace_scratch_len()
    }

    fn plan_bytes(&self, plan: &RustFftPlan) -> usize {
        table_bytes(plan.0.len())
    }

    fn forward(
        &self,
        plan: &RustFftPlan,
        input: &[R::Elem],
        spectrum: &mut [Complex64],
        scratch: &mut [Complex64],
    ) {
        load::<R>(input, spectrum);
        plan.dft(spectrum, scratch);
    }

    fn inverse(
        &self,
        plan: &RustFftPlan,
        spectrum: &mut [Complex64],
        start: usize,
        output: &mut [R::Elem],
        scratch: &mut [Complex64],
    ) {
        plan.dft(spectrum, scratch);
        unload::<R>(spectrum, start, output);
    }
}

// Not generic, so that rustfft's kernels are compiled once, in this crate.
impl RustFftPlan {
    #[inline(never)]
    fn new(len: usize) -> Result<Self, Error> {
        probe_planner_memory(len)?;
        // A planner's cache never shrinks, so none is kept.
        Ok(Self(FftPlanner::new().plan_fft_forward(len)))
    }

    fn dft(&self, points: &mut [Complex64], scratch: &mut [Complex64]) {
        assert_eq!(points.len(), self.0.len(), "a spectrum has the plan's length");
        self.0.process_with_scratch(points, scratch);
    }
}
