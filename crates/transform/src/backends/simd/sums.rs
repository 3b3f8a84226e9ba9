//! Pointwise steps, with the accumulator in registers.

use num_complex::Complex64;

use super::isa::Isa;
use super::passes::row;
use super::vector::Split;
use crate::Step;

/// The value of X = x^(N/2) on a run of points.
#[derive(Clone, Copy)]
pub(super) enum Shift {
    One,
    MinusOne,
    I,
}

/// The same run of points in every slot, and what to do there.
pub(super) struct Sums<'a> {
    /// The run's start in slot 0.
    pub points: *mut Complex64,
    /// Whole leaves.
    pub len: usize,
    pub spectrum_len: usize,
    pub steps: &'a [Step],
    pub shift: Shift,
}

/// Runs the steps.
///
/// # Safety
/// The run is valid in every slot that a step names.
#[inline(always)]
pub(super) unsafe fn run<S: Isa>(isa: S, sums: &Sums<'_>) {
    let Sums { points, len, spectrum_len, steps, shift } = *sums;
    for first in (0..len).step_by(S::ACCUMULATORS * S::LANES) {
        let points = points.wrapping_add(first);
        let at = |slot: usize, j: usize| row(row(points, slot, spectrum_len), j, S::LANES);
        let zero = Split::zero(isa);
        let mut sum = [zero; 8];
        macro_rules! update {
            ($j:ident => $value:expr) => {
                unrolled!($j in 0..S::ACCUMULATORS => sum[$j] = $value)
            };
        }
        for &step in steps {
            // SAFETY: the caller vouches for these points of the slots named.
            unsafe {
                match (step, shift) {
                    (Step::AddProduct(a, b), _) => update!(j => {
                        for slot in [a, b] {
                            let ahead = at(slot, j + S::ACCUMULATORS).cast::<f64>();
                            isa.prefetch(ahead);
                            if const { S::LANES == 8 } {
                                isa.prefetch(ahead.wrapping_add(8));
                            }
                        }
                        sum[j].add_product(Split::load(isa, at(a, j)), Split::load(isa, at(b, j)))
                    }),
                    (Step::Add(slot), _) => update!(j => sum[j] + Split::load(isa, at(slot, j))),
                    (Step::Store(slot), _) => {
                        unrolled!(j in 0..S::ACCUMULATORS => sum[j].store(at(slot, j)));
                    }
                    (Step::Clear, _) => update!(j => zero),
                    (Step::Double, _) => update!(j => sum[j] + sum[j]),
                    (Step::Negate, _) | (Step::Shift, Shift::MinusOne) => {
                        update!(j => zero - sum[j]);
                    }
                    (Step::Shift, Shift::I) => update!(j => zero.plus_minus_i(sum[j]).0),
                    (Step::Shift, Shift::One) => {}
                }
            }
        }
    }
}
