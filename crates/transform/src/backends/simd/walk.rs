//! The depth-first walk that takes each block down, through the pointwise steps, and up again.

use std::ops::Range;

use num_complex::Complex64;
use rayon::prelude::*;

use super::kernels::Direction::{self, Forward, Inverse};
use super::outer::Window;
use super::passes::{Leaves, Pass};
use super::plan::{MAX_LEAF, SimdPlan};
use super::sums::{Shift, Sums};
use crate::Step;

/// A block of up to this many points stays in the first-level cache, and goes pass by pass.
const CACHED_POINTS: usize = 1024;

/// The fewest points in a block that threads share.
const PARALLEL_POINTS: usize = 1 << 15;

/// The columns in one thread's share of a pass.
const PARALLEL_COLUMNS: usize = 16 * MAX_LEAF;

/// What to do with spectra: any of a forward transform, steps and an inverse one, in that order.
pub(super) struct Job<'a> {
    /// Coefficients, and the slot for their spectrum.
    pub input: Option<(&'a [f64], usize)>,
    pub steps: &'a [Step],
    /// A slot to invert, the index of the first double wanted, and where those go.
    pub output: Option<(usize, usize, &'a mut [f64])>,
}

/// Runs `job` on the slots of `spectrum_len` points in `spectra`.
///
/// # Panics
/// If a slot is missing or too short, or the coefficients lie outside the transform's length.
pub(super) fn run(plan: &SimdPlan, spectra: &mut [Complex64], spectrum_len: usize, job: Job<'_>) {
    assert!(spectrum_len >= plan.points, "a spectrum is shorter than its plan");
    let (points, total) = (spectra.as_mut_ptr(), spectra.len());
    let slot = |slot: usize| {
        let end = slot.saturating_add(1).checked_mul(spectrum_len);
        assert!(end.is_some_and(|end| end <= total), "there is no slot {slot}");
        points.wrapping_add(slot * spectrum_len)
    };
    let window = |values: *mut f64, start: usize, len: usize| {
        assert!(start.saturating_add(len) <= 2 * plan.points, "coefficients past the length");
        Window { values, start, len }
    };
    let named = job.steps.iter().filter_map(|&step| match step {
        Step::Add(slot) | Step::Store(slot) => Some(slot),
        Step::AddProduct(left, right) => Some(left.max(right)),
        Step::Clear | Step::Negate | Step::Double | Step::Shift => None,
    });
    named.max().map(slot);
    let walk = Walk {
        plan,
        points,
        spectrum_len,
        steps: job.steps,
        input: job
            .input
            .map(|(values, to)| (slot(to), window(values.as_ptr().cast_mut(), 0, values.len()))),
        output: job.output.map(|(from, start, values)| {
            (slot(from), window(values.as_mut_ptr(), start, values.len()))
        }),
    };
    if walk.is_parallel(plan.points) {
        // Enter the pool once, not for each pass.
        rayon::scope(|_| walk.visit(0, 0));
    } else {
        walk.visit(0, 0);
    }
}

/// A checked [`Job`]: every slot holds the plan's points, and the windows are the job's slices.
struct Walk<'a> {
    plan: &'a SimdPlan,
    points: *mut Complex64,
    spectrum_len: usize,
    steps: &'a [Step],
    input: Option<(*mut Complex64, Window)>,
    output: Option<(*mut Complex64, Window)>,
}

// SAFETY: threads take distinct blocks, or distinct columns of one block, and so write distinct
// points and distinct coefficients.
unsafe impl Sync for Walk<'_> {}

impl Walk<'_> {
    fn is_parallel(&self, len: usize) -> bool {
        self.plan.parallel && len >= PARALLEL_POINTS
    }

    /// Does all the work on one of the blocks that stage `depth` splits.
    fn visit(&self, depth: usize, block: usize) {
        let stage = &self.plan.stages[depth];
        let len = stage.radix * stage.row_len;
        if len <= CACHED_POINTS {
            return self.visit_cached(depth, block, len);
        }
        let children = block * stage.radix..(block + 1) * stage.radix;
        if self.is_parallel(len) {
            self.shared_pass(Forward, depth, block);
            children.into_par_iter().for_each(|child| self.visit(depth + 1, child));
            self.shared_pass(Inverse, depth, block);
        } else {
            self.pass(Forward, depth, block..block + 1, 0..stage.row_len);
            children.for_each(|child| self.visit(depth + 1, child));
            self.pass(Inverse, depth, block..block + 1, 0..stage.row_len);
        }
    }

    fn visit_cached(&self, depth: usize, block: usize, len: usize) {
        self.descend(Forward, depth, block..block + 1);
        if !self.steps.is_empty() {
            self.combine(block * len..(block + 1) * len);
        }
        self.descend(Inverse, depth, block..block + 1);
    }

    /// All the passes on `blocks`, from stage `depth` down or up to it.
    fn descend(&self, direction: Direction, depth: usize, blocks: Range<usize>) {
        let Some((points, _)) = self.end(direction) else { return };
        let stage = &self.plan.stages[depth];
        if depth + 1 == self.plan.stages.len() {
            let leaves = Leaves {
                points: points.wrapping_add(blocks.start * 8 * stage.row_len),
                twiddles: &stage.twiddles[7 * blocks.start..7 * blocks.end],
                lane_twiddles: &self.plan.lane_twiddles,
            };
            // SAFETY: leaves that have twiddles lie in the slot.
            return unsafe { self.plan.kernels.leaves(direction, &leaves) };
        }
        let children = blocks.start * stage.radix..blocks.end * stage.radix;
        if let Inverse = direction {
            self.descend(direction, depth + 1, children.clone());
        }
        self.pass(direction, depth, blocks, 0..stage.row_len);
        if let Forward = direction {
            self.descend(direction, depth + 1, children);
        }
    }

    /// The slot and the coefficients of the transform in this direction, if the job has one.
    fn end(&self, direction: Direction) -> Option<(*mut Complex64, Window)> {
        match direction {
            Forward => self.input,
            Inverse => self.output,
        }
    }

    fn shared_pass(&self, direction: Direction, depth: usize, block: usize) {
        if self.end(direction).is_some() {
            let row_len = self.plan.stages[depth].row_len;
            (0..row_len.div_ceil(PARALLEL_COLUMNS)).into_par_iter().for_each(|share| {
                let first = share * PARALLEL_COLUMNS;
                let columns = first..row_len.min(first + PARALLEL_COLUMNS);
                self.pass(direction, depth, block..block + 1, columns);
            });
        }
    }

    #[inline]
    fn pass(
        &self,
        direction: Direction,
        depth: usize,
        blocks: Range<usize>,
        columns: Range<usize>,
    ) {
        let Some((points, window)) = self.end(direction) else { return };
        let SimdPlan { kernels, real, stages, .. } = self.plan;
        let stage = &stages[depth];
        let (radix, row_len) = (stage.radix, stage.row_len);
        let twist_len = if stage.twists.is_empty() { 0 } else { stages[stages.len() - 1].row_len };
        let pass = Pass {
            points: points.wrapping_add(blocks.start * radix * row_len),
            row_len,
            columns,
            twiddles: &stage.twiddles[blocks.start * (radix - 1)..blocks.end * (radix - 1)],
            twists: &stage.twists[blocks.start * twist_len..blocks.end * twist_len],
        };
        // SAFETY: blocks that have twiddles lie in the slot, and the columns lie in a row. The
        // input's window starts at 0 and is only read.
        unsafe {
            match (depth, direction) {
                (0, Forward) => kernels.read(radix, *real, &pass, window),
                (0, Inverse) => kernels.write(radix, *real, &pass, window),
                _ => kernels.inner(radix, direction, &pass),
            }
        }
    }

    /// Runs the steps on `range`, which is whole leaves.
    fn combine(&self, range: Range<usize>) {
        let mut first = range.start;
        while first < range.end {
            let (shift, end) = if self.plan.real {
                (Shift::I, range.end)
            } else {
                // The outer radix is even, so X is (-1)^k on the k-th block that it leaves.
                let row_len = self.plan.stages[0].row_len;
                let k = first / row_len;
                ([Shift::One, Shift::MinusOne][k % 2], range.end.min((k + 1) * row_len))
            };
            let (points, len) = (self.points.wrapping_add(first), end - first);
            let sums =
                Sums { points, len, spectrum_len: self.spectrum_len, steps: self.steps, shift };
            // SAFETY: `run` checked every slot that a step names, and the range lies in a slot.
            unsafe { self.plan.kernels.sums(&sums) };
            first = end;
        }
    }
}
