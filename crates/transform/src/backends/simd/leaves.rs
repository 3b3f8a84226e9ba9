//! The leaves: their last splits, the pointwise steps, and their first joins.
//!
//! A leaf is a square of L vectors with L lanes, and fills half of the registers. It is split into
//! its vectors, transposed, and split again into single points.

use std::slice::ChunksExact;

use bytemuck::cast_slice;
use num_complex::Complex64;

use super::butterfly::{join, split};
use super::grid::Grid;
use super::plan::Plan;
use super::sums::{self, Shift};
use super::vector::{Rows, Split, splat_twiddles};
use crate::Step;
use crate::isa::{Doubles, unrolled};

/// What a job does between its outermost passes.
#[derive(Clone, Copy)]
pub(super) struct Work<'a> {
    /// The slot that is split into points.
    pub input: Option<usize>,
    pub steps: &'a [Step],
    /// The slot whose points are then joined.
    pub output: Option<usize>,
}

/// Does the work on whole tiles, which start at leaf `first`, for L = `S::LANES`.
#[inline(always)]
pub(super) fn run<S: Doubles, const L: usize>(
    isa: S,
    plan: &Plan,
    work: &Work<'_>,
    mut first: usize,
    mut slots: Grid<'_>,
) {
    let lanes = plan.lane_twiddles.chunks_exact(L * (L - 1));
    while let Some(mut tile) = slots.take_columns(lanes.len() * L * L) {
        let twiddles = plan.leaf_twiddles[first * (L - 1)..].chunks_exact(L - 1);
        if let Some(input) = work.input {
            let leaves = tile.row_mut(input);
            for (leaf, twiddles) in leaves.chunks_exact_mut(L * L).zip(twiddles.clone()) {
                let mut x = load::<S, L>(isa, leaf);
                split::<S, L>(&mut x, &splat_twiddles::<S, L>(isa, twiddles));
                store::<S, L>(&x, leaf);
            }
            for (leaf, twiddles) in leaves.chunks_exact_mut(L * L).zip(lanes.clone()) {
                let mut x = load_transposed::<S, L>(isa, leaf);
                split::<S, L>(&mut x, &lane_factors::<S, L>(isa, twiddles));
                store::<S, L>(&x, leaf);
            }
        }
        sum_and_join::<S, L>(isa, plan, work, first, tile.reborrow(), lanes.clone());
        if let Some(output) = work.output {
            for (leaf, twiddles) in tile.row_mut(output).chunks_exact_mut(L * L).zip(twiddles) {
                let mut x = load_transposed::<S, L>(isa, leaf);
                join::<S, L>(&mut x, &splat_twiddles::<S, L>(isa, twiddles));
                store::<S, L>(&x, leaf);
            }
        }
        first += lanes.len();
    }
}

/// Runs the steps on one tile, and joins the output's points into vectors.
#[inline(always)]
fn sum_and_join<S: Doubles, const L: usize>(
    isa: S,
    plan: &Plan,
    work: &Work<'_>,
    first: usize,
    mut tile: Grid<'_>,
    lanes: ChunksExact<'_, Complex64>,
) {
    let leaves = lanes.map_while(|twiddles| Some((tile.take_columns(L * L)?, twiddles)));
    // Joins `$points` for each `$leaf`, and stores them in slot `$output`.
    macro_rules! join_each {
        ($output:ident, |$leaf:ident| $points:expr) => {
            for (mut $leaf, twiddles) in leaves {
                let mut x = $points;
                join::<S, L>(&mut x, &lane_factors::<S, L>(isa, twiddles));
                store::<S, L>(&x, $leaf.row_mut($output));
            }
        };
    }
    // A sum that is bound for the output slot goes from the registers into the join.
    let (steps, bound) = match *work.steps {
        [ref others @ .., Step::Store(slot)] if work.output == Some(slot) => (others, true),
        _ => (work.steps, false),
    };
    match (steps, work.output) {
        ([], None) => {}
        ([], Some(output)) if !bound => {
            join_each!(output, |leaf| load::<S, L>(isa, leaf.row(output)))
        }
        (&[Step::AddProduct(a, b)], Some(output)) if bound => {
            join_each!(output, |leaf| product::<S, L, false>(isa, leaf.row(a), leaf.row(b)));
        }
        (&[Step::AddProduct(a, b), Step::Negate], Some(output)) if bound => {
            join_each!(output, |leaf| product::<S, L, true>(isa, leaf.row(a), leaf.row(b)));
        }
        _ => {
            for ((mut leaf, twiddles), index) in leaves.zip(first..) {
                let mut x = sums::run::<S, L>(isa, steps, &mut leaf, || shift::<L>(plan, index));
                if let Some(output) = work.output {
                    if !bound {
                        x = load::<S, L>(isa, leaf.row(output));
                    }
                    join::<S, L>(&mut x, &lane_factors::<S, L>(isa, twiddles));
                    store::<S, L>(&x, leaf.row_mut(output));
                }
            }
        }
    }
}

/// The value of X on a leaf. For complex coefficients the outer radix is even, so X is (-1)^k on
/// the k-th block that it leaves.
#[inline(always)]
fn shift<const L: usize>(plan: &Plan, leaf: usize) -> Shift {
    if plan.real {
        Shift::I
    } else if (leaf * L * L / plan.stages[0].row_len).is_multiple_of(2) {
        Shift::One
    } else {
        Shift::MinusOne
    }
}

#[inline(always)]
fn lane_factors<S: Doubles, const L: usize>(isa: S, twiddles: &[Complex64]) -> Rows<S> {
    let mut factors = [Split::zero(isa); 8];
    unrolled!(j in 1..L => factors[j] = Split::load(isa, twiddles, j - 1));
    factors
}

#[inline(always)]
fn product<S: Doubles, const L: usize, const NEGATED: bool>(
    isa: S,
    a: &[Complex64],
    b: &[Complex64],
) -> Rows<S> {
    let mut x = [Split::zero(isa); 8];
    unrolled!(j in 0..L => {
        let (a, b) = (Split::load(isa, a, j), Split::load(isa, b, j));
        x[j] = if NEGATED { a.negate() } else { a } * b;
    });
    x
}

#[inline(always)]
fn load<S: Doubles, const L: usize>(isa: S, leaf: &[Complex64]) -> Rows<S> {
    let mut x = [Split::zero(isa); 8];
    unrolled!(j in 0..L => x[j] = Split::load(isa, leaf, j));
    x
}

#[inline(always)]
fn load_transposed<S: Doubles, const L: usize>(isa: S, leaf: &[Complex64]) -> Rows<S> {
    let (parts, mut x): (&[f64], _) = (cast_slice(leaf), [Split::zero(isa); 8]);
    let (re, im) = (isa.load_columns(parts, 2 * L), isa.load_columns(&parts[L..], 2 * L));
    unrolled!(j in 0..L => (x[j].re, x[j].im) = (re[j], im[j]));
    x
}

#[inline(always)]
fn store<S: Doubles, const L: usize>(x: &Rows<S>, leaf: &mut [Complex64]) {
    unrolled!(j in 0..L => x[j].store(leaf, j));
}
