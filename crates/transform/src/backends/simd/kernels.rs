//! Compiles each kernel once for each instruction set, behind one object-safe trait.

use self::Direction::{Forward, Inverse};
use super::leaves::{self, Leaves};
use super::outer::{self, Strip};
use super::passes::{self, Pass};
use crate::Level;
use crate::isa::Doubles;
use crate::level::dispatch;

/// Which way a pass goes.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    Forward,
    Inverse,
}

/// The kernels of one instruction set. Each is unsafe on the terms of the function that it names.
pub(super) trait Kernels: Send + Sync {
    /// The doubles in a vector.
    fn lanes(&self) -> usize;

    /// [`outer::read`] or [`outer::write`], for a radix of 2, 4 or 8, or of 1 if `real`.
    unsafe fn outer(
        &self,
        radix: usize,
        real: bool,
        direction: Direction,
        pass: &Pass<'_>,
        strip: &Strip,
    );

    /// [`outer::relay`], for the same radices.
    unsafe fn relay(&self, radix: usize, real: bool, pass: &Pass<'_>, terms: &[f64]);

    /// [`passes::inner`], for a radix from 3 to 8.
    unsafe fn inner(&self, radix: usize, direction: Direction, pass: &Pass<'_>);

    /// [`leaves::run`].
    unsafe fn leaves(&self, leaves: &Leaves<'_>);
}

/// The kernels for `level`, or the portable ones if the CPU lacks it.
pub(super) fn for_level(level: Level) -> Box<dyn Kernels> {
    dispatch!(level, |isa| Box::new(isa) as Box<dyn Kernels>)
}

/// Calls a kernel, compiled for the instruction set.
macro_rules! call {
    ($isa:expr, $kernel:expr, $($arg:expr),*) => {{
        let isa = *$isa;
        isa.vectorize(
            #[inline(always)]
            // SAFETY: the method's contract is the kernel's.
            move || unsafe { $kernel(isa, $($arg),*) },
        )
    }};
}

/// Calls a kernel of [`outer`], compiled for the radix and the kind of coefficient.
macro_rules! call_outer {
    ($isa:expr, $kernel:ident, $radix:expr, $real:expr, $pass:expr, $other:expr) => {
        match ($radix, $real) {
            (1, true) => call!($isa, outer::$kernel::<S, 1, true>, $pass, $other),
            (2, true) => call!($isa, outer::$kernel::<S, 2, true>, $pass, $other),
            (4, true) => call!($isa, outer::$kernel::<S, 4, true>, $pass, $other),
            (8, true) => call!($isa, outer::$kernel::<S, 8, true>, $pass, $other),
            (2, false) => call!($isa, outer::$kernel::<S, 2, false>, $pass, $other),
            (4, false) => call!($isa, outer::$kernel::<S, 4, false>, $pass, $other),
            (8, false) => call!($isa, outer::$kernel::<S, 8, false>, $pass, $other),
            (radix, _) => unreachable!("no outer pass has radix {radix}"),
        }
    };
}

impl<S: Doubles> Kernels for S {
    fn lanes(&self) -> usize {
        S::LANES
    }

    unsafe fn outer(
        &self,
        radix: usize,
        real: bool,
        direction: Direction,
        pass: &Pass<'_>,
        strip: &Strip,
    ) {
        match direction {
            Forward => call_outer!(self, read, radix, real, pass, strip),
            Inverse => call_outer!(self, write, radix, real, pass, strip),
        }
    }

    unsafe fn relay(&self, radix: usize, real: bool, pass: &Pass<'_>, terms: &[f64]) {
        call_outer!(self, relay, radix, real, pass, terms);
    }

    unsafe fn inner(&self, radix: usize, direction: Direction, pass: &Pass<'_>) {
        macro_rules! among {
            ($($r:literal),*) => {
                match (radix, direction) {
                    $(
                        ($r, Forward) => call!(self, passes::inner::<S, $r, false>, pass),
                        ($r, Inverse) => call!(self, passes::inner::<S, $r, true>, pass),
                    )*
                    _ => unreachable!("no inner pass has radix {radix}"),
                }
            };
        }
        among!(3, 4, 5, 6, 7, 8);
    }

    unsafe fn leaves(&self, leaves: &Leaves<'_>) {
        if const { S::LANES == 8 } {
            call!(self, leaves::run::<S, 8>, leaves);
        } else {
            call!(self, leaves::run::<S, 4>, leaves);
        }
    }
}
