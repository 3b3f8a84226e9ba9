//! Pointwise steps, with the accumulator in registers.

use super::grid::Grid;
use super::vector::{Rows, Split};
use crate::Step;
use crate::isa::{Doubles, unrolled};

/// The value of X = x^(N/2) on a leaf.
#[derive(Clone, Copy)]
pub(super) enum Shift {
    One,
    MinusOne,
    I,
}

/// The accumulator after `steps`, on one leaf of every slot.
#[inline(always)]
pub(super) fn run<S: Doubles, const L: usize>(
    isa: S,
    steps: &[Step],
    slots: &mut Grid<'_>,
    shift: impl Fn() -> Shift,
) -> Rows<S> {
    let mut sum = [Split::zero(isa); 8];
    macro_rules! update {
        ($j:ident => $value:expr) => {
            unrolled!($j in 0..L => sum[$j] = $value)
        };
    }
    // With one `match` in a loop, the compiler would copy every register at every step. So each
    // round tries the steps in the order in which the algorithms mostly give them.
    let mut steps = steps;
    macro_rules! on {
        ($($repeat:ident $step:pat => $work:expr,)*) => {
            $($repeat let $step = steps[0] {
                $work;
                steps = &steps[1..];
                if steps.is_empty() {
                    return sum;
                }
            })*
        };
    }
    if steps.is_empty() {
        return sum;
    }
    loop {
        on! {
            while Step::AddProduct(left, right) => {
                let (a, b) = (slots.row(left), slots.row(right));
                update!(j => sum[j].add_product(Split::load(isa, a, j), Split::load(isa, b, j)));
            },
            if Step::Double => update!(j => sum[j] + sum[j]),
            if Step::Negate => update!(j => sum[j].negate()),
            if Step::Store(slot) => unrolled!(j in 0..L => sum[j].store(slots.row_mut(slot), j)),
            if Step::Clear => update!(j => Split::zero(isa)),
            if Step::Shift => match shift() {
                Shift::One => {}
                Shift::MinusOne => update!(j => sum[j].negate()),
                Shift::I => update!(j => Split { isa, re: sum[j].negate().im, im: sum[j].re }),
            },
            if Step::Add(slot) => update!(j => sum[j] + Split::load(isa, slots.row(slot), j)),
        }
    }
}
