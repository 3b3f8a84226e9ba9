//! The depth-first walk that takes each block down, through the pointwise steps, and up again.

use std::ops::Range;

use super::grid::{Grid, Outlet};
use super::kernels;
use super::leaves::Work;
use super::outer::{Halves, doubles};
use super::plan::{MAX_LEAF, Plan};
use crate::backends::job::{Job, Source, Target};
use crate::isa::Doubles;

/// Blocks of up to this many points stay in the first-level cache, and go one pass at a time.
const CACHED_POINTS: usize = 1280;

/// The fewest points in a block before which the interrupt is asked.
const WATCHED_POINTS: usize = 1 << 16;

/// The fewest points in a block that threads share.
const PARALLEL_POINTS: usize = 1 << 14;

/// The fewest points for which it pays to wake a pool from outside.
const WAKING_POINTS: usize = 1 << 16;

/// The columns in one thread's share of a pass.
const PARALLEL_COLUMNS: usize = 16 * MAX_LEAF;

/// Runs `job` on the rows of `slots`. Its coefficients are doubles, two for each complex one.
///
/// # Panics
/// If a slot is missing, or the coefficients lie outside the transform's length.
pub(super) fn run<S: Doubles>(plan: &Plan, slots: Grid<'_>, job: &mut Job<'_, f64>) {
    let isa = S::new().expect("the back end was made for this CPU");
    let work = Work {
        input: job.input.map(|(slot, _)| slot),
        steps: job.steps,
        output: job.output.as_ref().map(|&(slot, _)| slot),
    };
    let parallel = plan.parallel
        && plan.points >= PARALLEL_POINTS
        && (plan.points >= WAKING_POINTS || rayon::current_thread_index().is_some())
        && rayon::current_num_threads() > 1;
    if parallel {
        // Enter the pool once, not for each pass.
        rayon::scope(|_| Walk::<S, true> { isa, plan, work }.run(slots, job));
    } else {
        Walk::<S, false> { isa, plan, work }.run(slots, job);
    }
}

struct Walk<'a, S, const PARALLEL: bool> {
    isa: S,
    plan: &'a Plan,
    work: Work<'a>,
}

impl<S: Doubles, const PARALLEL: bool> Walk<'_, S, PARALLEL> {
    #[inline(always)]
    fn run(&self, mut slots: Grid<'_>, job: &mut Job<'_, f64>) {
        let Self { isa, plan, .. } = *self;
        let (radix, row_len) = (plan.stages[0].radix, plan.stages[0].row_len);
        if let Some((slot, Source::Coefficients(values))) = job.input {
            assert!(values.len() <= 2 * plan.points, "coefficients past the length");
            Self::by_columns(slots.fold(slot, radix, row_len), |first, rows| {
                kernels::read(isa, plan, values, first, rows);
            });
        }
        self.visit_children(0, 0, slots.reborrow());
        let Some((slot, target)) = &mut job.output else { return };
        let rows = slots.fold(*slot, radix, row_len);
        match target {
            Target::Coefficients(start, values) => self.write(rows, *start, values),
            Target::Relay(terms) => Self::by_columns(rows, |first, rows| {
                kernels::relay(isa, plan, terms, first, rows);
            }),
        }
    }

    /// The last pass, which writes the coefficients from `start` on.
    #[inline(always)]
    fn write(&self, rows: Grid<'_>, start: usize, values: &mut [f64]) {
        let Self { isa, plan, .. } = *self;
        let doubles = doubles(plan.real);
        let start = start.saturating_mul(doubles);
        let end = start.saturating_add(values.len());
        assert!(end <= 2 * plan.points, "coefficients past the length");
        let halves = match (start < plan.points, end > plan.points) {
            (true, true) => Halves::Both,
            (true, false) => Halves::Lower,
            (false, _) => Halves::Upper,
        };
        let outlet = Outlet::new(values, start, doubles * rows.width());
        if !PARALLEL {
            return kernels::write(isa, plan, halves, rows, outlet);
        }
        let parts = 0..rows.width().div_ceil(PARALLEL_COLUMNS);
        share(
            (rows, outlet),
            parts,
            &|(rows, mut outlet), parts| {
                let (left, right) = rows.split(parts * PARALLEL_COLUMNS);
                ((left, outlet.take_columns(doubles * parts * PARALLEL_COLUMNS)), (right, outlet))
            },
            &|_, (rows, outlet)| kernels::write(isa, plan, halves, rows, outlet),
        );
    }

    /// Does all the work on the blocks that stage `depth` made of `block`.
    #[inline(always)]
    fn visit_children(&self, depth: usize, block: usize, slots: Grid<'_>) {
        if depth == self.plan.tile_depth || slots.width() <= CACHED_POINTS {
            self.visit_cached(depth, block, slots);
        } else {
            self.visit_each(depth, block, slots);
        }
    }

    /// [`visit_children`](Self::visit_children), one child after the other.
    fn visit_each(&self, depth: usize, block: usize, mut slots: Grid<'_>) {
        let (radix, len) = (self.plan.stages[depth].radix, self.plan.stages[depth].row_len);
        let visit = |child: usize, mut slots: Grid<'_>| {
            if len >= WATCHED_POINTS && self.plan.interrupt.is_raised() {
                return;
            }
            let child = block * radix + child;
            self.long_pass::<false>(self.work.input, depth + 1, child, &mut slots);
            self.visit_children(depth + 1, child, slots.reborrow());
            self.long_pass::<true>(self.work.output, depth + 1, child, &mut slots);
        };
        if PARALLEL && slots.width() >= PARALLEL_POINTS {
            return share(slots, 0..radix, &|slots, children| slots.split(children * len), &visit);
        }
        let children = std::iter::from_fn(|| slots.take_columns(len));
        children.enumerate().for_each(|(child, slots)| visit(child, slots));
    }

    /// Splits or joins one block of `slot`, if there is such a slot.
    #[inline(always)]
    fn long_pass<const INVERSE: bool>(
        &self,
        slot: Option<usize>,
        depth: usize,
        block: usize,
        slots: &mut Grid<'_>,
    ) {
        let (Some(slot), stage) = (slot, &self.plan.stages[depth]) else { return };
        Self::by_columns(slots.fold(slot, stage.radix, stage.row_len), |_, rows| {
            kernels::inner::<S, INVERSE>(self.isa, stage, block, rows);
        });
    }

    /// [`visit_children`](Self::visit_children), one pass over all of them after the other.
    #[inline(always)]
    fn visit_cached(&self, depth: usize, block: usize, mut slots: Grid<'_>) {
        let Self { isa, plan, ref work } = *self;
        let (radix, stages) = (plan.stages[depth].radix, &plan.stages[depth + 1..]);
        // The blocks that `block` has been split into so far.
        let mut count = radix;
        for stage in stages {
            if let Some(slot) = work.input {
                let rows = slots.fold(slot, count * stage.radix, stage.row_len);
                kernels::inner::<S, false>(isa, stage, block * count, rows);
            }
            count *= stage.radix;
        }
        kernels::leaves(isa, plan, work, block * count, slots.reborrow());
        let Some(slot) = work.output else { return };
        for (index, stage) in stages.iter().enumerate().rev() {
            let count = stages[..index].iter().fold(radix, |count, stage| count * stage.radix);
            let rows = slots.fold(slot, count * stage.radix, stage.row_len);
            kernels::inner::<S, true>(isa, stage, block * count, rows);
        }
    }

    /// Calls `pass` on all the columns of `rows`, with the index of the first in each call.
    #[inline(always)]
    fn by_columns(rows: Grid<'_>, pass: impl Fn(usize, Grid<'_>) + Sync) {
        if !PARALLEL || rows.width() < 4 * PARALLEL_COLUMNS {
            return pass(0, rows);
        }
        let parts = 0..rows.width().div_ceil(PARALLEL_COLUMNS);
        share(rows, parts, &|rows, parts| rows.split(parts * PARALLEL_COLUMNS), &|part, rows| {
            pass(part * PARALLEL_COLUMNS, rows);
        });
    }
}

/// Calls `work` on each of the `parts` of `whole`, on the pool's threads. `split` gives so many
/// parts from the front, and the rest.
fn share<T: Send>(
    whole: T,
    parts: Range<usize>,
    split: &(dyn Fn(T, usize) -> (T, T) + Sync),
    work: &(dyn Fn(usize, T) + Sync),
) {
    if parts.len() <= 1 {
        return work(parts.start, whole);
    }
    let (left, right) = split(whole, parts.len() / 2);
    let middle = parts.start + parts.len() / 2;
    rayon::join(
        || share(left, parts.start..middle, split, work),
        || share(right, middle..parts.end, split, work),
    );
}
