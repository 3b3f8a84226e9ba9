//! The depth-first walk that transforms, combines and inverts each chunk while it is in the cache.

use rayon::prelude::*;

use super::grid::Grid;
use super::layout::Layout;
use super::lookahead::Lookahead;
use super::plan::{Forest, Tree};
use super::{NttPlan, crt, high_degree, leaf, outer, passes, pointwise};
use crate::backends::job::{Job, Source, Target};
use crate::level::dispatch;
use crate::{Spectra, Step};

/// The words, over all primes, from which a job repays waking another thread.
const PARALLEL_WORDS: usize = 1 << 17;
/// The coefficients from which a part of such a job is worth dividing further.
const PARALLEL_LEN: usize = 1 << 15;
/// The length from which the spectra of a blockwise algorithm outgrow the second-level cache.
const LOOKAHEAD_LEN: usize = 1 << 14;
/// The columns of a pass that one thread takes at a time.
const STRIP: usize = 1 << 12;

/// A [`Job`] without its output, which threads can share.
struct Walk<'a> {
    forward: Option<(usize, Source<'a, u64>)>,
    steps: &'a [Step],
    inverse: Option<(usize, LastPass<'a>)>,
    parallel: bool,
    /// A bit for each slot to fetch ahead.
    cold_slots: u128,
}

#[derive(Clone, Copy)]
enum LastPass<'a> {
    /// Whether coefficients are wanted of the low half, and of the high one.
    Halves([bool; 2]),
    Relay(&'a [u64]),
}

pub(super) fn run(plan: &NttPlan, spectra: &mut Spectra<'_, u64>, job: Job<'_, u64>) {
    run_less(plan, spectra, job, &[]);
}

/// Runs `job`, and takes `terms` from the coefficients that it recovers from several primes.
pub(super) fn run_less(
    plan: &NttPlan,
    spectra: &mut Spectra<'_, u64>,
    job: Job<'_, u64>,
    terms: &[u64],
) {
    run_until(plan, spectra, job, Some(terms));
}

/// Runs `job` but writes no coefficients. Their residues stay in the slot, in [-2p, 2p).
pub(super) fn run_to_residues(plan: &NttPlan, spectra: &mut Spectra<'_, u64>, job: Job<'_, u64>) {
    run_until(plan, spectra, job, None);
}

fn run_until(
    plan: &NttPlan,
    spectra: &mut Spectra<'_, u64>,
    job: Job<'_, u64>,
    terms: Option<&[u64]>,
) {
    let (forest, layout) = (&*plan.forest, plan.forest.layout);
    let Job { input, steps, output } = job;
    if let Some((_, Source::Coefficients(input))) = input {
        assert!(input.len() <= layout.len, "the input is too long");
    }
    let inverse = output.as_ref().map(|(slot, target)| match *target {
        Target::Coefficients(start, ref output) => {
            let (end, half) = (start.saturating_add(output.len()), layout.len / 2);
            assert!(end <= layout.len, "the output is too long");
            (*slot, LastPass::Halves([start < half, end > half]))
        }
        Target::Relay(terms) => (*slot, LastPass::Relay(terms)),
    });
    let width = layout.primes * layout.plane_len();
    let parallel = plan.parallel && width >= PARALLEL_WORDS && rayon::current_num_threads() > 1;
    let mut walk = Walk { forward: input, steps, inverse, parallel, cold_slots: 0 };
    walk.find_cold_slots(layout);
    let stride = spectra.spectrum_len().saturating_mul(2);
    let words: &mut [u32] = bytemuck::cast_slice_mut(spectra.points_mut());
    let work = || {
        let slots = Grid::new(words, words.len() / stride.max(1), stride, width);
        slots.for_each_part(layout.plane_len(), 0, parallel, &|plane, prime| {
            walk.root(&forest.trees[prime], plane.split(layout.len).0);
        });
        if let (Some((slot, Target::Coefficients(start, output))), Some(terms)) = (output, terms) {
            walk.finish(forest, &words[slot * stride..], start, terms, output);
        }
    };
    // From outside the pool, each pass would otherwise wait to be picked up.
    if parallel { rayon::scope(|_| work()) } else { work() }
}

/// Calls a kernel that is generic over the outer radix.
macro_rules! with_radix {
    ($tree:ident, $kernel:ident($($argument:expr),*)) => {
        match $tree.layout.outer_radix() {
            2 => dispatch!($tree.level, |simd| outer::$kernel::<_, 2>(simd, $($argument),*)),
            4 => dispatch!($tree.level, |simd| outer::$kernel::<_, 4>(simd, $($argument),*)),
            _ => dispatch!($tree.level, |simd| outer::$kernel::<_, 8>(simd, $($argument),*)),
        }
    };
}

impl Walk<'_> {
    /// Notes the slots that the job finds outside the cache, if they are too large to be in it together.
    fn find_cold_slots(&mut self, layout: Layout) {
        if layout.len < LOOKAHEAD_LEN {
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

    /// Writes the coefficients from `start` on, from their residues in `words`.
    fn finish(
        &self,
        forest: &Forest,
        words: &[u32],
        start: usize,
        terms: &[u64],
        output: &mut [u64],
    ) {
        let write = |first: usize, output: &mut [u64]| {
            let (residues, layout) = (&words[start + first..], forest.layout);
            if layout.direct {
                let prime = forest.trees[0].tables.prime;
                dispatch!(forest.level, |simd| crt::widen(simd, prime, residues, output));
            } else {
                let (crt, stride) = (&forest.crt, layout.plane_len());
                let terms = terms.get(first..).unwrap_or_default();
                dispatch!(forest.level, |simd| crt.recover(simd, residues, stride, terms, output));
            }
        };
        if self.shares(output.len()) {
            let strips = output.par_chunks_mut(STRIP).enumerate();
            strips.for_each(|(index, strip)| write(index * STRIP, strip));
        } else {
            write(0, output);
        }
    }

    fn shares(&self, len: usize) -> bool {
        self.parallel && len >= PARALLEL_LEN
    }

    /// Folds `words` into rows, and calls `pass` on strips of them with their first column.
    #[inline]
    fn in_strips(&self, words: &mut [u32], rows: usize, pass: impl Fn(Grid<'_>, usize) + Sync) {
        let shared = self.shares(words.len());
        let grid = Grid::fold(words, rows);
        if shared {
            grid.for_each_part(STRIP, 0, true, &|strip, index| pass(strip, index * STRIP));
        } else {
            pass(grid, 0);
        }
    }

    fn root(&self, tree: &Tree, mut slots: Grid<'_>) {
        let layout = tree.layout;
        let (len, radix) = (layout.len, layout.outer_radix());
        if let Some((slot, Source::Coefficients(input))) = self.forward {
            self.in_strips(slots.row_mut(slot), radix, |strip, first| {
                with_radix!(tree, first_pass(tree, input, strip, first));
            });
        }
        let part = (len >> radix.ilog2()).max(layout.chunk_blocks() * layout.block_len());
        let descend = |part: Grid<'_>, node| self.descend(tree, part, node);
        slots.reborrow().for_each_part(part, 0, self.shares(len), &descend);
        if let Some((slot, last)) = self.inverse {
            self.in_strips(slots.row_mut(slot), radix, |strip, first| match last {
                LastPass::Halves(wanted) => with_radix!(tree, last_pass(tree, strip, wanted)),
                LastPass::Relay(terms) => with_radix!(tree, relay_pass(tree, terms, strip, first)),
            });
        }
    }

    fn descend(&self, tree: &Tree, mut slots: Grid<'_>, node: usize) {
        let len = slots.width();
        if len == tree.layout.chunk_blocks() * tree.layout.block_len() {
            return self.chunk(tree, slots, node);
        }
        if let Some((slot, _)) = self.forward {
            self.node_pass::<false>(tree, slots.row_mut(slot), node);
        }
        let descend = |part: Grid<'_>, node| self.descend(tree, part, node);
        slots.reborrow().for_each_part(len / 4, 4 * node, self.shares(len), &descend);
        if let Some((slot, _)) = self.inverse {
            self.node_pass::<true>(tree, slots.row_mut(slot), node);
        }
    }

    fn node_pass<const INVERSE: bool>(&self, tree: &Tree, words: &mut [u32], node: usize) {
        self.in_strips(words, 4, |strip, _| {
            dispatch!(tree.level, |simd| passes::node_pass::<_, INVERSE>(simd, tree, strip, node));
        });
    }

    fn chunk(&self, tree: &Tree, mut slots: Grid<'_>, chunk: usize) {
        use passes::chunk_passes;
        use pointwise::combine;

        let (level, steps, slots) = (tree.level, self.steps, &mut slots);
        // A tick for each 128 words, in each of four passes or in a step.
        let transforms = usize::from(self.forward.is_some()) + usize::from(self.inverse.is_some());
        let ticks = slots.width() / 128 * (4 * transforms + steps.len());
        let ahead = &mut Lookahead::new(self.cold_slots, slots.row(0), slots.stride(), ticks);
        if let Some((slot, _)) = self.forward {
            let words = slots.row_mut(slot);
            dispatch!(level, |simd| chunk_passes::<_, false>(simd, tree, words, chunk, ahead));
            dispatch!(level, |simd| leaf::leaf_passes::<_, false>(simd, tree, words));
        }
        match tree.layout.degree {
            _ if steps.is_empty() => {}
            1 => dispatch!(level, |simd| combine::<_, 1>(simd, tree, slots, chunk, steps, ahead)),
            3 => dispatch!(level, |simd| combine::<_, 3>(simd, tree, slots, chunk, steps, ahead)),
            4 => dispatch!(level, |simd| combine::<_, 4>(simd, tree, slots, chunk, steps, ahead)),
            _ => dispatch!(level, |simd| high_degree::combine(simd, tree, slots, chunk, steps)),
        }
        if let Some((slot, _)) = self.inverse {
            let words = slots.row_mut(slot);
            dispatch!(level, |simd| leaf::leaf_passes::<_, true>(simd, tree, words));
            dispatch!(level, |simd| chunk_passes::<_, true>(simd, tree, words, chunk, ahead));
        }
    }
}
