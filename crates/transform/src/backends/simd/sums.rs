//! Pointwise steps, with the accumulator in registers.

use num_complex::Complex64;

use super::vector::{Rows, Split, row};
use crate::Step;
use crate::isa::{Doubles, unrolled};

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
                if !others.is_empty() && self.slot(slot) == target =>
            {
                self.steps = others;
                true
            }
            _ => false,
        }
    }

    /// Removes the first step if it is a product with `input`, and returns the other factor.
    #[inline(always)]
    pub fn take_first_factor(&mut self, input: *mut Complex64) -> Option<*mut Complex64> {
        let [Step::AddProduct(left, right), ref others @ ..] = *self.steps else { return None };
        let [left, right] = [left, right].map(|slot| self.slot(slot));
        (left == input && right != input).then(|| {
            self.steps = others;
            right
        })
    }

    /// Whether a step reads or writes the slot that starts at `start`.
    #[inline(always)]
    pub fn names(&self, start: *mut Complex64) -> bool {
        named_slots(self.steps).any(|slot| self.slot(slot) == start)
    }

    #[inline(always)]
    fn slot(&self, slot: usize) -> *mut Complex64 {
        row(self.points, slot, self.spectrum_len)
    }

    /// Runs the steps on `sum`, for the leaf from point `first` on.
    ///
    /// # Safety
    /// The leaf is valid in every slot that a step names.
    #[inline(always)]
    pub unsafe fn run<S: Doubles>(&self, sum: &mut Rows<S>, first: usize, shift: Shift) {
        let isa = sum[0].isa;
        let at = |slot: usize, j: usize| row(self.slot(slot).wrapping_add(first), j, S::LANES);
        macro_rules! update {
            ($j:ident => $value:expr) => {
                unrolled!($j in 0..S::LANES => sum[$j] = $value)
            };
        }
        // With one `match` in a loop, the compiler would copy every register at every step.
        let mut steps = self.steps;
        macro_rules! on {
            ($($repeat:ident $step:pat => $work:expr,)*) => {
                $($repeat let [$step, ref rest @ ..] = *steps {
                    steps = rest;
                    $work;
                })*
            };
        }
        while !steps.is_empty() {
            // SAFETY: the caller vouches for these points of the slots named.
            unsafe {
                on! {
                    while Step::AddProduct(a, b) => update!(j => {
                        sum[j].add_product(Split::load(isa, at(a, j)), Split::load(isa, at(b, j)))
                    }),
                    if Step::Negate => update!(j => sum[j].negate()),
                    if Step::Double => update!(j => sum[j] + sum[j]),
                    if Step::Add(slot) => update!(j => sum[j] + Split::load(isa, at(slot, j))),
                    if Step::Store(slot) => unrolled!(j in 0..S::LANES => sum[j].store(at(slot, j))),
                    if Step::Clear => update!(j => Split::zero(isa)),
                    if Step::Shift => match shift {
                        Shift::One => {}
                        Shift::MinusOne => update!(j => sum[j].negate()),
                        Shift::I => update!(j => Split { isa, re: sum[j].negate().im, im: sum[j].re }),
                    },
                }
            }
        }
    }
}
