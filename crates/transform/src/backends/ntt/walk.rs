//! The depth-first walk that transforms, combines and inverts each chunk while it is in the cache.

use rayon::prelude::*;

use super::grid::Grid;
use super::kernels::{Chunk, Kernels, LastPass, Rows};
use super::layout::Layout;
use super::lookahead::Lookahead;
use super::plan::NttPlan;
use crate::backends::job::{Job, Source, Target};
use crate::{Interrupt, Spectra, Step};

/// The words, over all primes, from which a job repays waking a pool from outside.
const WAKING_WORDS: usize = 1 << 17;
/// The same for a job in a pool, whose threads are awake.
const PARALLEL_WORDS: usize = 1 << 15;
/// The words from which a part of such a job is worth dividing further.
const PARALLEL_LEN: usize = 1 << 13;
/// The words from which the spectra of a blockwise algorithm outgrow the second-level cache.
const LOOKAHEAD_LEN: usize = 1 << 14;
/// The words of work between two questions to the interrupt.
const WATCHED_LEN: usize = 1 << 18;
/// The columns of a pass that one thread takes at a time.
const STRIP: usize = 1 << 11;

/// A [`Job`] without its output, which threads can share.
struct Walk<'a> {
    kernels: &'a dyn Kernels,
    layout: Layout,
    interrupt: &'a Interrupt,
    forward: Option<(usize, Source<'a, u64>)>,
    steps: &'a [Step],
    /// The slot to invert, and its last pass unless that is left to [`write`](Self::write).
    inverse: Option<(usize, Option<LastPass<'a>>)>,
    parallel: bool,
    /// A bit for each slot to fetch ahead.
    cold_slots: u128,
}

/// A plan, and what may cut its work short. Results are then unspecified.
pub(super) type Watched<'a> = (&'a NttPlan, &'a Interrupt);

pub(super) fn run(plan: Watched<'_>, spectra: &mut Spectra<'_, u64>, job: Job<'_, u64>) {
    run_less(plan, spectra, job, &[]);
}

/// Runs `job`, and takes `terms` from its coefficients. It is for layouts that do not relay.
pub(super) fn run_less(
    plan: Watched<'_>,
    spectra: &mut Spectra<'_, u64>,
    job: Job<'_, u64>,
    terms: &[u64],
) {
    run_until(plan, spectra, job, Some(terms));
}

/// Runs `job` but writes no coefficients. Narrow residues stay in the slot, in [-2p, 2p).
pub(super) fn run_to_residues(
    plan: Watched<'_>,
    spectra: &mut Spectra<'_, u64>,
    job: Job<'_, u64>,
) {
    run_until(plan, spectra, job, None);
}

fn run_until(
    (plan, interrupt): Watched<'_>,
    spectra: &mut Spectra<'_, u64>,
    job: Job<'_, u64>,
    terms: Option<&[u64]>,
) {
    let (kernels, layout) = (&*plan.forest.kernels, plan.forest.layout);
    let Job { input, steps, output } = job;
    if let Some((_, Source::Coefficients(input))) = input {
        assert!(input.len() <= layout.len, "the input is too long");
    }
    let inverse = output.as_ref().map(|(slot, target)| match *target {
        Target::Coefficients(start, ref output) => {
            let (end, half) = (start.saturating_add(output.len()), layout.len / 2);
            assert!(end <= layout.len, "the output is too long");
            let is_direct = layout.relays() && terms.is_some() && (start == 0 || start == half);
            (*slot, (!is_direct).then_some(LastPass::Halves([start < half, end > half])))
        }
        Target::Relay(terms) => (*slot, Some(LastPass::Relay(terms))),
    });
    let width = layout.primes * layout.plane_len();
    let parallel = plan.parallel
        && width >= PARALLEL_WORDS
        && (width >= WAKING_WORDS || rayon::current_thread_index().is_some())
        && rayon::current_num_threads() > 1;
    let mut walk = Walk {
        kernels,
        layout,
        interrupt,
        forward: input,
        steps,
        inverse,
        parallel,
        cold_slots: 0,
    };
    walk.find_cold_slots();
    let stride = spectra.spectrum_len().saturating_mul(2);
    let words: &mut [u32] = bytemuck::cast_slice_mut(spectra.points_mut());
    let work = || {
        let slots = Grid::new(words, words.len() / stride.max(1), stride, width);
        slots.for_each_part(layout.plane_len(), 0, parallel, &|plane, prime| {
            walk.root(prime, plane.split(layout.len_in_words()).0);
        });
        if let (Some((slot, Target::Coefficients(start, output))), Some(terms)) = (output, terms) {
            let words = &mut words[slot * stride..];
            if let Some((_, None)) = inverse {
                let strip = Grid::fold(&mut words[..layout.len], layout.outer_radix());
                let rows = Rows::new(output, start / strip.width(), strip.width());
                walk.write(strip, rows);
            } else {
                walk.finish(words, start, terms, output);
            }
        }
    };
    // From outside the pool, each pass would otherwise wait to be picked up.
    if parallel { rayon::scope(|_| work()) } else { work() }
}

impl Walk<'_> {
    /// Notes the slots that the job finds outside the cache, if they are too large to be in it together.
    fn find_cold_slots(&mut self) {
        if self.layout.len_in_words() < LOOKAHEAD_LEN {
            return;
        }
        let bit = |slot: usize| if slot < 128 { 1 << slot } else { 0 };
        let mut slots = self.inverse.map_or(0_u128, |(slot, _)| bit(slot));
        for &step in self.steps {
            match step {
                Step::Add(a) | Step::Store(a) => slots |= bit(a),
                Step::AddProduct(a, b) => slots |= bit(a) | bit(b),
                _ => {}
            }
        }
        self.cold_slots = slots & !self.forward.map_or(0, |(slot, _)| bit(slot));
    }

    /// Takes a strip of the root through its last pass, straight to coefficients.
    fn write(&self, strip: Grid<'_>, mut rows: Rows<'_>) {
        let len = strip.width() * self.layout.outer_radix();
        let shared = self.parallel && strip.width() > STRIP;
        if self.stops_before(len) {
            return;
        } else if !shared && len <= WATCHED_LEN {
            return self.kernels.last_pass_into(strip, &mut rows);
        }
        let width = strip.width() / 2;
        let ((left, right), left_rows) = (strip.split(width), rows.split_off(width));
        if shared {
            rayon::join(|| self.write(left, left_rows), || self.write(right, rows));
        } else {
            self.write(left, left_rows);
            self.write(right, rows);
        }
    }

    /// Writes the coefficients from `start` on, from their residues in `words`.
    fn finish(&self, words: &[u32], start: usize, terms: &[u64], output: &mut [u64]) {
        let write = |first: usize, output: &mut [u64]| {
            self.kernels.recover(
                words,
                start + first,
                terms.get(first..).unwrap_or_default(),
                output,
            );
        };
        for (stretch, first) in output.chunks_mut(WATCHED_LEN).zip((0..).step_by(WATCHED_LEN)) {
            if self.stops_before(stretch.len()) {
                return;
            } else if self.shares(stretch.len()) {
                let strips = stretch.par_chunks_mut(STRIP).enumerate();
                strips.for_each(|(index, strip)| write(first + index * STRIP, strip));
            } else {
                write(first, stretch);
            }
        }
    }

    fn stops_before(&self, len: usize) -> bool {
        len >= WATCHED_LEN && self.interrupt.is_raised()
    }

    fn shares(&self, len: usize) -> bool {
        self.parallel && len >= PARALLEL_LEN
    }

    /// Folds `words` into rows, and calls `pass` on strips of them with their first column.
    #[inline]
    fn in_strips(&self, words: &mut [u32], rows: usize, pass: impl Fn(Grid<'_>, usize) + Sync) {
        if self.stops_before(words.len()) {
            return;
        }
        let shared = self.shares(words.len());
        let grid = Grid::fold(words, rows);
        if shared {
            grid.for_each_part(STRIP, 0, true, &|strip, index| pass(strip, index * STRIP));
        } else {
            pass(grid, 0);
        }
    }

    fn root(&self, prime: usize, mut slots: Grid<'_>) {
        let (kernels, layout) = (self.kernels, self.layout);
        let (len, radix) = (slots.width(), layout.outer_radix());
        if let Some((slot, Source::Coefficients(input))) = self.forward {
            self.in_strips(slots.row_mut(slot), radix, |strip, first| {
                kernels.first_pass(prime, input, strip, first);
            });
        }
        let part = (len >> radix.ilog2()).max(layout.chunk_blocks() * layout.block_len());
        let descend = |part: Grid<'_>, node| self.descend(prime, part, node);
        slots.reborrow().for_each_part(part, 0, self.shares(len), &descend);
        if let Some((slot, Some(last))) = self.inverse {
            self.in_strips(slots.row_mut(slot), radix, |strip, first| {
                kernels.last_pass(prime, last, strip, first);
            });
        }
    }

    fn descend(&self, prime: usize, mut slots: Grid<'_>, node: usize) {
        let len = slots.width();
        if len == self.layout.chunk_blocks() * self.layout.block_len() {
            return self.chunk(prime, slots, node);
        } else if self.stops_before(len) {
            return;
        }
        let pass = |words: &mut [u32], inverse| {
            self.in_strips(words, 4, |strip, _| {
                self.kernels.node_pass(prime, inverse, strip, node)
            });
        };
        if let Some((slot, _)) = self.forward {
            pass(slots.row_mut(slot), false);
        }
        let descend = |part: Grid<'_>, node| self.descend(prime, part, node);
        slots.reborrow().for_each_part(len / 4, 4 * node, self.shares(len), &descend);
        if let Some((slot, _)) = self.inverse {
            pass(slots.row_mut(slot), true);
        }
    }

    fn chunk(&self, prime: usize, mut slots: Grid<'_>, index: usize) {
        let forward = self.forward.map(|(slot, _)| slot);
        let inverse = self.inverse.map(|(slot, _)| slot);
        // A transform has at least four passes here, and the steps count as one.
        let passes = 4 * (usize::from(forward.is_some()) + usize::from(inverse.is_some())) + 1;
        let ahead = &mut Lookahead::new(self.cold_slots, slots.row(0), slots.stride(), passes);
        let work = Chunk { index, forward, steps: self.steps, inverse };
        self.kernels.chunk(prime, work, &mut slots, ahead);
    }
}
