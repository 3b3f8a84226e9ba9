//! The depth-first walk that takes each block down, through the pointwise steps, and up again.

use std::ops::Range;

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use num_complex::Complex64;
use rayon::prelude::*;

use super::kernels::Direction::{self, Forward, Inverse};
use super::leaves::Leaves;
use super::lookahead::{Lookahead, MAX_SLOTS, list_operands};
use super::passes::Pass;
use super::plan::{MAX_LEAF, SimdPlan, Stage};
use super::sums::{Sums, named_slots};
use super::window::{Window, outer_pass};
use crate::backends::job::{Job, Source, Target};

/// Up to this many points go one pass at a time. Fewer would drain the pipeline too often.
const CACHED_POINTS: usize = 4096;

/// Shorter spectra stay in the cache, where fetching ahead gains nothing.
const LOOKAHEAD_POINTS: usize = 1 << 15;

/// The fewest points in a block that threads share.
const PARALLEL_POINTS: usize = 1 << 14;

/// The fewest points for which it pays to wake a pool from outside.
const WAKING_POINTS: usize = 1 << 16;

/// The columns in one thread's share of a pass.
const PARALLEL_COLUMNS: usize = 16 * MAX_LEAF;

/// What the outermost pass of a transform does.
#[derive(Clone, Copy)]
enum Outer<'a> {
    Window(Window),
    Relay(&'a [f64]),
    Nothing,
}

/// Runs `job` on the slots of `spectrum_len` points in `spectra`.
///
/// # Panics
/// If a slot is missing or too short, or the coefficients lie outside the transform's length.
pub(super) fn run<E: Pod>(
    plan: &SimdPlan,
    spectra: &mut [Complex64],
    spectrum_len: usize,
    job: Job<'_, E>,
) {
    assert!(spectrum_len >= plan.points, "a spectrum is shorter than its plan");
    let (points, total) = (spectra.as_mut_ptr(), spectra.len());
    let slot = |slot: usize| {
        let end = slot.saturating_add(1).checked_mul(spectrum_len);
        assert!(end.is_some_and(|end| end <= total), "there is no slot {slot}");
        points.wrapping_add(slot * spectrum_len)
    };
    let window = |values: *mut f64, start: usize, len: usize| {
        assert!(start.saturating_add(len) <= 2 * plan.points, "coefficients past the length");
        Outer::Window(Window { origin: values.wrapping_sub(start), start, end: start + len })
    };
    named_slots(job.steps).for_each(|named| _ = slot(named));
    let parallel = plan.parallel
        && plan.points >= PARALLEL_POINTS
        && (plan.points >= WAKING_POINTS || rayon::current_thread_index().is_some())
        && rayon::current_num_threads() > 1;
    let mut listed;
    let transformed =
        job.input.as_ref().map(|(to, _)| *to).or(job.output.as_ref().map(|(from, _)| *from));
    let operands = match transformed {
        Some(own) if plan.points >= LOOKAHEAD_POINTS => {
            listed = [std::ptr::null(); MAX_SLOTS];
            // The transformed slot is in the cache up to the end of the current block.
            let mut rows = plan.stages.iter().map(|stage| stage.row_len);
            let block = rows.find(|&len| len <= LOOKAHEAD_POINTS).unwrap_or_default();
            let next = (plan.points > 2 * LOOKAHEAD_POINTS).then(|| slot(own).wrapping_add(block));
            let others = named_slots(job.steps).filter(|&named| named != own).map(slot);
            let count = list_operands(next.into_iter().chain(others), &mut listed);
            &listed[..count]
        }
        _ => &[],
    };
    let walk = Walk {
        plan,
        operands,
        parallel,
        sums: Sums { points, spectrum_len, steps: job.steps },
        input: job.input.map(|(to, source)| match source {
            Source::Coefficients(values) => {
                let values: &[f64] = cast_slice(values);
                (slot(to), window(values.as_ptr().cast_mut(), 0, values.len()))
            }
            Source::Relayed => (slot(to), Outer::Nothing),
        }),
        output: job.output.map(|(from, target)| match target {
            Target::Coefficients(start, values) => {
                let start = start.saturating_mul(size_of::<E>() / size_of::<f64>());
                let values: &mut [f64] = cast_slice_mut(values);
                (slot(from), window(values.as_mut_ptr(), start, values.len()))
            }
            Target::Relay(terms) => {
                let terms: &[f64] = cast_slice(terms);
                assert!(terms.is_empty() || terms.len() >= plan.points, "too few terms");
                (slot(from), Outer::Relay(terms))
            }
        }),
    };
    if parallel {
        // Enter the pool once, not for each pass.
        rayon::scope(|_| walk.visit(0, 0));
    } else if plan.stages.len() == 2 {
        // The shortest transforms, where the calls of the walk would show.
        let (outer, none) = (&plan.stages[0], &Lookahead::default());
        walk.pass(Forward, 0, 0..1, 0..outer.row_len, none);
        walk.leaves(0..outer.radix, none);
        walk.pass(Inverse, 0, 0..1, 0..outer.row_len, none);
    } else {
        walk.visit(0, 0);
    }
}

/// A checked [`Job`]: every slot holds the plan's points, and the windows are the job's slices.
struct Walk<'a> {
    plan: &'a SimdPlan,
    parallel: bool,
    sums: Sums<'a>,
    /// The slots worth fetching ahead.
    operands: &'a [*const Complex64],
    input: Option<(*mut Complex64, Outer<'a>)>,
    output: Option<(*mut Complex64, Outer<'a>)>,
}

// SAFETY: threads take distinct blocks, or distinct columns of one block, and so write distinct
// points and distinct coefficients.
unsafe impl Sync for Walk<'_> {}

impl Walk<'_> {
    /// Does all the work on one of the blocks that stage `depth` splits.
    fn visit(&self, depth: usize, block: usize) {
        let stage = &self.plan.stages[depth];
        let len = stage.radix * stage.row_len;
        if len <= CACHED_POINTS {
            return self.visit_chunk(depth, block..block + 1);
        }
        let children = block * stage.radix..(block + 1) * stage.radix;
        if self.parallel && len >= PARALLEL_POINTS {
            self.shared_pass(Forward, depth, block);
            children.into_par_iter().for_each(|child| self.visit(depth + 1, child));
            self.shared_pass(Inverse, depth, block);
        } else {
            self.pass(Forward, depth, block..block + 1, 0..stage.row_len, &Lookahead::default());
            let batch = CACHED_POINTS / stage.row_len;
            if batch == 0 {
                children.for_each(|child| self.visit(depth + 1, child));
            } else {
                for first in children.clone().step_by(batch) {
                    self.visit_chunk(depth + 1, first..children.end.min(first + batch));
                }
            }
            self.pass(Inverse, depth, block..block + 1, 0..stage.row_len, &Lookahead::default());
        }
    }

    /// Does all the work on `blocks`, and meanwhile fetches operands from a quarter into them on.
    fn visit_chunk(&self, depth: usize, blocks: Range<usize>) {
        let SimdPlan { lanes, stages, .. } = self.plan;
        let len = stages[depth].radix * stages[depth].row_len;
        let first = blocks.start * len + blocks.len() * len / 4;
        // The leaves count as two passes, and the outer pass does not tick.
        let passes = 2 * (stages.len() + 1 - depth.max(1));
        self.visit_cached(depth, blocks, &Lookahead::new(self.operands, first, *lanes, passes));
    }

    /// Does all the work on `blocks`, one pass at a time.
    fn visit_cached(&self, depth: usize, blocks: Range<usize>, lookahead: &Lookahead<'_>) {
        if depth + 1 == self.plan.stages.len() {
            return self.leaves(blocks, lookahead);
        }
        let Stage { radix, row_len, .. } = self.plan.stages[depth];
        self.pass(Forward, depth, blocks.clone(), 0..row_len, lookahead);
        self.visit_cached(depth + 1, blocks.start * radix..blocks.end * radix, lookahead);
        self.pass(Inverse, depth, blocks, 0..row_len, lookahead);
    }

    #[inline(always)]
    fn leaves(&self, blocks: Range<usize>, lookahead: &Lookahead<'_>) {
        let plan = self.plan;
        let stage = &plan.stages[plan.stages.len() - 1];
        let (lanes, len) = (plan.lanes, plan.lanes * plan.lanes);
        let leaves = Leaves {
            range: blocks.start * len..blocks.end * len,
            input: self.input.map(|(slot, _)| slot),
            sums: self.sums,
            output: self.output.map(|(slot, _)| slot),
            twiddles: &stage.twiddles[blocks.start * (lanes - 1)..blocks.end * (lanes - 1)],
            lane_twiddles: &plan.lane_twiddles,
            lookahead,
            // The outer radix is then even, so X is (-1)^k on the k-th block that it leaves.
            sign_run: (!plan.real).then_some(plan.stages[0].row_len),
        };
        // SAFETY: `run` checked every slot, and leaves that have twiddles lie in a slot. They are
        // whole tiles, as a tile is shorter than `CACHED_POINTS`.
        unsafe { plan.kernels.leaves(&leaves) };
    }

    /// The slot and the outermost pass of the transform in this direction, if the job has one.
    fn end(&self, direction: Direction) -> Option<(*mut Complex64, Outer<'_>)> {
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
                self.pass(direction, depth, block..block + 1, columns, &Lookahead::default());
            });
        }
    }

    #[inline(always)]
    fn pass(
        &self,
        direction: Direction,
        depth: usize,
        blocks: Range<usize>,
        columns: Range<usize>,
        lookahead: &Lookahead<'_>,
    ) {
        let Some((points, outer)) = self.end(direction) else { return };
        let SimdPlan { kernels, lanes, stages, .. } = self.plan;
        let stage = &stages[depth];
        let (radix, row_len) = (stage.radix, stage.row_len);
        let twist_len = if stage.twists.is_empty() { 0 } else { *lanes };
        let mut pass = Pass {
            points: points.wrapping_add(blocks.start * radix * row_len),
            row_len,
            columns,
            lookahead,
            twiddles: &stage.twiddles[blocks.start * (radix - 1)..blocks.end * (radix - 1)],
            twists: &stage.twists[blocks.start * twist_len..blocks.end * twist_len],
        };
        // SAFETY: blocks that have twiddles lie in the slot, and the columns lie in a row. The
        // input's window starts at 0 and is only read, and `run` counted a relay's terms.
        unsafe {
            match outer {
                _ if depth > 0 => kernels.inner(radix, direction, &pass),
                Outer::Window(window) => outer_pass(self.plan, direction, &mut pass, window),
                Outer::Relay(terms) => kernels.relay(radix, self.plan.real, &pass, terms),
                Outer::Nothing => {}
            }
        }
    }
}
