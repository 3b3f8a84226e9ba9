//! Fetching the operands of the steps while the butterflies keep the CPU busy.
//!
//! The steps read many spectra and do little with each. Left to themselves they wait for memory,
//! and then memory waits for the butterflies.

use std::cell::Cell;

use num_complex::Complex64;

use crate::isa::Doubles;

/// The most slots that are fetched ahead.
pub(super) const MAX_SLOTS: usize = 32;

/// The points of one slot that are asked for together.
const BURST: usize = 32;

/// The points in a cache line.
const LINE: usize = 4;

/// What one burst costs in credit.
const PRICE: usize = 1 << 10;

/// Lists these `starts` once each, and returns how many.
pub(super) fn list_operands(
    starts: impl Iterator<Item = *mut Complex64>,
    operands: &mut [*const Complex64; MAX_SLOTS],
) -> usize {
    let mut count = 0;
    for start in starts.map(<*mut _>::cast_const) {
        if count < MAX_SLOTS && !operands[..count].contains(&start) {
            operands[count] = start;
            count += 1;
        }
    }
    count
}

/// A walk through the same points of several slots, paced by the kernels' inner loops.
#[derive(Default)]
pub(super) struct Lookahead<'a> {
    slots: &'a [*const Complex64],
    /// The credit that one vector's pass through a butterfly earns.
    rate: usize,
    credit: Cell<usize>,
    /// The slot and the point of the next burst.
    next: Cell<(usize, usize)>,
}

impl<'a> Lookahead<'a> {
    /// Fetches from point `first` on, as fast as points get through that many `passes`.
    #[inline]
    pub fn new(slots: &'a [*const Complex64], first: usize, lanes: usize, passes: usize) -> Self {
        let rate = (slots.len() * lanes * PRICE).div_ceil(BURST * passes.max(1));
        Self { slots, rate, credit: Cell::new(0), next: Cell::new((0, first)) }
    }

    /// Accounts for `vectors` that passed through a butterfly.
    #[inline(always)]
    pub fn tick(&self, isa: impl Doubles, vectors: usize) {
        if self.rate == 0 {
            return;
        }
        let mut credit = self.credit.get().wrapping_add(self.rate.wrapping_mul(vectors));
        while credit >= PRICE {
            let (slot, point) = self.next.get();
            let Some(start) = self.slots.get(slot) else { return };
            for line in 0..BURST / LINE {
                isa.prefetch(start.wrapping_add(point).wrapping_add(line * LINE));
            }
            let last = slot + 1 == self.slots.len();
            self.next.set(if last { (0, point.wrapping_add(BURST)) } else { (slot + 1, point) });
            credit -= PRICE;
        }
        self.credit.set(credit);
    }
}
