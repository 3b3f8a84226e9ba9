//! Pointwise steps, with the accumulator in registers.

use num_complex::Complex64;

use super::isa::Isa;
use super::passes::row;
use super::vector::{Rows, Split};
use crate::Step;

/// The value of X = x^(N/2) on a run of points.
#[derive(Clone, Copy)]
pub(super) enum Shift {
    One,
    MinusOne,
    I,
}

/// Every slot that a step reads or writes, with repeats.
#[inline]
pub(super) fn named_slots(steps: &[Step]) -> impl Iterator<Item = usize> {
    steps
        .iter()
        .filter_map(|&step| match step {
            Step::Add(slot) | Step::Store(slot) => Some([slot, slot]),
            Step::AddProduct(left, right) => Some([left, right]),
            Step::Clear | Step::Negate | Step::Double | Step::Shift => None,
        })
        .flatten()
}

/// Slots, and what to do at each of their points.
#[derive(Clone, Copy)]
pub(super) struct Sums<'a> {
    /// The start of slot 0.
    pub points: *mut Complex64,
    pub spectrum_len: usize,
    pub steps: &'a [Step],
}

impl Sums<'_> {
    /// Removes the last of several steps if it stores to `target`, and tells whether it did.
    #[inline(always)]
    pub fn drop_last_store(&mut self, target: *mut Complex64) -> bool {
        match *self.steps {
            [ref others @ .., Step::Store(slot)]
                if !others.is_empty() && row(self.points, slot, self.spectrum_len) == target =>
            {
                self.steps = others;
                true
            }
            _ => false,
        }
    }

    /// Runs the steps on the leaf from point `first` on, and returns the sums.
    ///
    /// # Safety
    /// The leaf is valid in every slot that a step names.
    #[inline(always)]
    pub unsafe fn run<S: Isa>(&self, isa: S, first: usize, shift: Shift) -> Rows<S> {
        let (points, spectrum_len) = (self.points.wrapping_add(first), self.spectrum_len);
        let at = |slot: usize, j: usize| row(row(points, slot, spectrum_len), j, S::LANES);
        let zero = Split::zero(isa);
        let mut sum = [zero; 8];
        macro_rules! update {
            ($j:ident => $value:expr) => {
                unrolled!($j in 0..S::LANES => sum[$j] = $value)
            };
        }
        for &step in self.steps {
            // SAFETY: the caller vouches for these points of the slots named.
            unsafe {
                match (step, shift) {
                    (Step::AddProduct(a, b), _) => update!(j => {
                        sum[j].add_product(Split::load(isa, at(a, j)), Split::load(isa, at(b, j)))
                    }),
                    (Step::Add(slot), _) => update!(j => sum[j] + Split::load(isa, at(slot, j))),
                    (Step::Store(slot), _) => {
                        unrolled!(j in 0..S::LANES => sum[j].store(at(slot, j)));
                    }
                    (Step::Clear, _) => update!(j => zero),
                    (Step::Double, _) => update!(j => sum[j] + sum[j]),
                    (Step::Negate, _) | (Step::Shift, Shift::MinusOne) => {
                        update!(j => sum[j].negate());
                    }
                    (Step::Shift, Shift::I) => update!(j => {
                        Split { isa, re: sum[j].negate().im, im: sum[j].re }
                    }),
                    (Step::Shift, Shift::One) => {}
                }
            }
        }
        sum
    }
}
