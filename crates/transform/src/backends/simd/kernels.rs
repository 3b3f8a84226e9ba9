//! Compiles each loop, as a function of its own, for each radix and instruction set.

use super::grid::{Grid, Outlet};
use super::leaves::{self, Work};
use super::outer::{self, Halves};
use super::passes;
use super::plan::{Plan, Stage};
use crate::isa::Doubles;

macro_rules! call {
    ($isa:ident, $kernel:expr, $($argument:expr),*) => {
        $isa.vectorize(
            #[inline(always)]
            move || $kernel($isa, $($argument),*),
        )
    };
}

/// Calls a kernel of [`outer`], compiled for the plan's first radix and its kind of coefficient.
macro_rules! call_outer {
    ($isa:ident, $kernel:ident, $plan:ident, $($argument:expr),*) => {{
        let stage = &$plan.stages[0];
        match (stage.radix, $plan.real) {
            (4, true) => call!($isa, outer::$kernel::<S, 4, true>, stage, $($argument),*),
            (8, true) => call!($isa, outer::$kernel::<S, 8, true>, stage, $($argument),*),
            (2, true) => call!($isa, outer::$kernel::<S, 2, true>, stage, $($argument),*),
            (1, true) if const { S::LANES == 8 } => call!($isa, outer::$kernel::<S, 1, true>, stage, $($argument),*),
            (4, false) => call!($isa, outer::$kernel::<S, 4, false>, stage, $($argument),*),
            (8, false) => call!($isa, outer::$kernel::<S, 8, false>, stage, $($argument),*),
            (2, false) => call!($isa, outer::$kernel::<S, 2, false>, stage, $($argument),*),
            _ => unreachable!("no outer pass has this radix"),
        }
    }};
}

#[inline(always)]
pub(super) fn read<S: Doubles>(isa: S, plan: &Plan, values: &[f64], first: usize, rows: Grid<'_>) {
    call_outer!(isa, read, plan, values, first, rows);
}

#[inline(always)]
pub(super) fn write<S: Doubles>(
    isa: S,
    plan: &Plan,
    halves: Halves,
    rows: Grid<'_>,
    outlet: Outlet<'_>,
) {
    call_outer!(isa, write, plan, halves, rows, outlet);
}

#[inline(always)]
pub(super) fn relay<S: Doubles>(isa: S, plan: &Plan, terms: &[f64], first: usize, rows: Grid<'_>) {
    call_outer!(isa, relay, plan, terms, first, rows);
}

#[inline(always)]
pub(super) fn inner<S: Doubles, const INVERSE: bool>(
    isa: S,
    stage: &Stage,
    first: usize,
    rows: Grid<'_>,
) {
    match stage.radix {
        4 => call!(isa, passes::inner::<S, 4, INVERSE>, stage, first, rows),
        8 => call!(isa, passes::inner::<S, 8, INVERSE>, stage, first, rows),
        3 => call!(isa, passes::inner::<S, 3, INVERSE>, stage, first, rows),
        5 => call!(isa, passes::inner::<S, 5, INVERSE>, stage, first, rows),
        6 => call!(isa, passes::inner::<S, 6, INVERSE>, stage, first, rows),
        7 => call!(isa, passes::inner::<S, 7, INVERSE>, stage, first, rows),
        _ => unreachable!("no inner pass has this radix"),
    }
}

#[inline(always)]
pub(super) fn leaves<S: Doubles>(
    isa: S,
    plan: &Plan,
    work: &Work<'_>,
    first: usize,
    slots: Grid<'_>,
) {
    if const { S::LANES == 8 } {
        call!(isa, leaves::run::<S, 8>, plan, work, first, slots);
    } else {
        call!(isa, leaves::run::<S, 4>, plan, work, first, slots);
    }
}
