//! Compiles each kernel once for each instruction set, behind one object-safe trait.

use super::isa::{Isa, Portable};
use super::outer::{self, Window};
use super::passes::{self, Leaves, Pass};
use super::sums::{self, Sums};
use crate::Level;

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

    /// [`outer::read`], for a radix of 2, 4 or 8, or of 1 if `real`.
    unsafe fn read(&self, radix: usize, real: bool, pass: &Pass<'_>, input: Window);

    /// [`outer::write`], for the same radices.
    unsafe fn write(&self, radix: usize, real: bool, pass: &Pass<'_>, output: Window);

    /// [`passes::inner`], for a radix of 3, 4, 5, 6 or 8.
    unsafe fn inner(&self, radix: usize, direction: Direction, pass: &Pass<'_>);

    /// [`passes::leaves`].
    unsafe fn leaves(&self, direction: Direction, leaves: &Leaves<'_>);

    /// [`sums::run`].
    unsafe fn sums(&self, sums: &Sums<'_>);
}

/// The kernels for `level`, or the portable ones if the CPU lacks it.
pub(super) fn for_level(level: Level) -> Box<dyn Kernels> {
    #[cfg(target_arch = "x86_64")]
    match (level, pulp::x86::V4::try_new(), pulp::x86::V3::try_new()) {
        (Level::Avx512, Some(isa), _) => return Box::new(isa),
        (Level::Avx2, _, Some(isa)) => return Box::new(isa),
        _ => {}
    }
    let _ = level;
    Box::new(Portable)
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

macro_rules! outer_method {
    ($name:ident) => {
        unsafe fn $name(&self, radix: usize, real: bool, pass: &Pass<'_>, window: Window) {
            match (radix, real) {
                (1, true) => call!(self, outer::$name::<S, 1, true>, pass, window),
                (2, true) => call!(self, outer::$name::<S, 2, true>, pass, window),
                (4, true) => call!(self, outer::$name::<S, 4, true>, pass, window),
                (8, true) => call!(self, outer::$name::<S, 8, true>, pass, window),
                (2, false) => call!(self, outer::$name::<S, 2, false>, pass, window),
                (4, false) => call!(self, outer::$name::<S, 4, false>, pass, window),
                (8, false) => call!(self, outer::$name::<S, 8, false>, pass, window),
                _ => unreachable!("no outer pass has radix {radix}"),
            }
        }
    };
}

impl<S: Isa> Kernels for S {
    fn lanes(&self) -> usize {
        S::LANES
    }

    outer_method!(read);
    outer_method!(write);

    unsafe fn inner(&self, radix: usize, direction: Direction, pass: &Pass<'_>) {
        macro_rules! among {
            ($($r:literal),*) => {
                match (radix, direction) {
                    $(
                        ($r, Direction::Forward) => call!(self, passes::inner::<S, $r, false>, pass),
                        ($r, Direction::Inverse) => call!(self, passes::inner::<S, $r, true>, pass),
                    )*
                    _ => unreachable!("no inner pass has radix {radix}"),
                }
            };
        }
        among!(3, 4, 5, 6, 8);
    }

    unsafe fn leaves(&self, direction: Direction, leaves: &Leaves<'_>) {
        match direction {
            Direction::Forward => call!(self, passes::leaves::<S, false>, leaves),
            Direction::Inverse => call!(self, passes::leaves::<S, true>, leaves),
        }
    }

    unsafe fn sums(&self, sums: &Sums<'_>) {
        call!(self, sums::run::<S>, sums);
    }
}
