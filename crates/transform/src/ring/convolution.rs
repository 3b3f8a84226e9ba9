//! The direct convolution of floats, vectorised. Complex values are handled as their parts.

use crate::isa::{Doubles, MAX_LANES as LANES};

/// The outputs and the weights, in parts, that share one padded window of the signal.
const BATCH: usize = 64;

/// The weights, in parts, that are taken together away from the ends of the signal.
const LONG_RUN: usize = 2048;

/// So few outputs would leave most lanes idle, and are summed one at a time instead.
const FEW_TERMS: usize = 2;

/// Adds term `start + k` of `weights` times `signal` to term k of `sums`. A term has `PARTS` parts.
pub(super) struct Convolution<'a, const PARTS: usize> {
    pub weights: &'a [f64],
    pub signal: &'a [f64],
    pub start: usize,
    pub sums: &'a mut [f64],
}

impl<const PARTS: usize> Convolution<'_, PARTS> {
    #[inline(always)]
    pub fn run<S: Doubles>(self, simd: S) {
        let Self { weights, signal, start, sums } = self;
        // Indices count parts. The weight at i meets the output at o through the signal at o - i.
        let reaching = |outputs: std::ops::Range<usize>| {
            let from = (outputs.start + PARTS).saturating_sub(signal.len());
            from..weights.len().min(outputs.end)
        };
        if sums.len() <= FEW_TERMS * PARTS && weights.len() >= LONG_RUN {
            for (sum, first) in sums.chunks_mut(PARTS).zip((start * PARTS..).step_by(PARTS)) {
                let own = reaching(first..first + PARTS);
                if !own.is_empty() {
                    let signal = &signal[first + PARTS - own.end..first + PARTS - own.start];
                    add_term::<PARTS>(&weights[own], signal, sum);
                }
            }
            return;
        }
        for (sums, first) in sums.chunks_mut(BATCH).zip((start * PARTS..).step_by(BATCH)) {
            let all = reaching(first..first + sums.len());
            let (origin, whole) = (first + PARTS, sums.len().next_multiple_of(LANES));
            let mut end = all.start;
            while end < all.end {
                // A run that needs no padding can be long, which suits the prefetcher.
                let from = end;
                let inner = first + whole <= from + signal.len() && from + LONG_RUN <= origin;
                end = all.end.min(from + if inner { LONG_RUN } else { BATCH });
                // The window starts at `origin - end`, and may stick out of the signal at either end.
                let (before, len) = (end.saturating_sub(origin), end - from - PARTS + whole);
                let inside = signal.get(origin.saturating_sub(end)..).unwrap_or_default();
                let mut padded;
                let window = if before == 0 && inside.len() >= len {
                    inside
                } else {
                    padded = [0.0; 2 * BATCH];
                    let copied = inside.len().min(len - before);
                    padded[before..][..copied].copy_from_slice(&inside[..copied]);
                    &padded
                };
                for (sums, at) in sums.chunks_mut(S::LANES).zip((0..).step_by(S::LANES)) {
                    let own = reaching(first + at..first + at + sums.len());
                    let (low, high) = (own.start.max(from), own.end.min(end));
                    if low < high {
                        add_vector::<S, PARTS>(
                            simd,
                            &weights[low..high],
                            &window[at + end - high..],
                            sums,
                        );
                    }
                }
            }
        }
    }
}

/// Adds to the one term `sum` the weights times as many terms of the signal, last first.
#[inline(always)]
fn add_term<const PARTS: usize>(weights: &[f64], signal: &[f64], sum: &mut [f64]) {
    const RUN: usize = 2 * LANES;
    // Reversing the parts pairs a real one with an imaginary one; `alike` has the other products.
    let (mut reversed, mut alike) = ([0.0; RUN], [0.0; RUN]);
    let ((runs, rest), (first, windows)) = (weights.as_chunks::<RUN>(), signal.as_rchunks::<RUN>());
    let mut padded = [[0.0; RUN]; 2];
    padded[0][..rest.len()].copy_from_slice(rest);
    padded[1][RUN - first.len()..].copy_from_slice(first);
    for (runs, windows) in [(runs, windows), padded.split_at(1)] {
        for (run, window) in runs.iter().zip(windows.iter().rev()) {
            for i in 0..RUN {
                reversed[i] += run[i] * window[RUN - 1 - i];
                alike[i] += run[i] * window[(RUN - 1 - i) ^ 1];
            }
        }
    }
    sum[PARTS - 1] += reversed.iter().sum::<f64>();
    if PARTS == 2 {
        sum[0] += alike.chunks(2).map(|parts| parts[0] - parts[1]).sum::<f64>();
    }
}

/// Adds to one vector of `sums` the weights, last first, times the windows from 0, `PARTS`, ... on.
#[inline(always)]
fn add_vector<S: Doubles, const PARTS: usize>(
    simd: S,
    weights: &[f64],
    window: &[f64],
    sums: &mut [f64],
) {
    // Two chains hide the latency: the even and the odd weights, or the two parts of each.
    let [mut even, mut odd] = [simd.splat(0.0); 2];
    let (single, pairs) = weights.as_rchunks::<2>();
    let load =
        |values: &[f64]| bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[..S::LANES]));
    for (pair, values) in pairs.iter().rev().zip(window.windows(S::LANES + 2 - PARTS).step_by(2)) {
        odd = simd.mul_add(simd.splat(pair[1]), load(values), odd);
        even = simd.mul_add(simd.splat(pair[0]), load(&values[2 - PARTS..]), even);
    }
    if let [weight] = single {
        odd = simd.mul_add(simd.splat(*weight), load(&window[2 * pairs.len()..]), odd);
    }
    let vectors = [if PARTS == 1 { simd.add(even, odd) } else { even }, odd];
    let mut lanes = [[0.0; LANES]; PARTS];
    for (lanes, vector) in lanes.iter_mut().zip(&vectors) {
        lanes[..S::LANES].copy_from_slice(bytemuck::cast_slice(std::slice::from_ref(vector)));
    }
    // The imaginary parts of the weights still owe their factor i.
    let total: [f64; LANES] = std::array::from_fn(|lane| match (PARTS, lane % 2) {
        (1, _) => lanes[0][lane],
        (_, 0) => lanes[0][lane] - lanes[PARTS - 1][lane + 1],
        _ => lanes[0][lane] + lanes[PARTS - 1][lane - 1],
    });
    match sums.first_chunk_mut::<LANES>() {
        Some(sums) => *sums = std::array::from_fn(|lane| sums[lane] + total[lane]),
        None => sums.iter_mut().zip(total).for_each(|(sum, term)| *sum += term),
    }
}
