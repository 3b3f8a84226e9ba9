//! Fetching the next chunk's operands while the butterflies of this one keep the CPU busy.
//!
//! A sum of products reads many spectra and does little with each. Left to itself it waits for
//! memory, and then memory waits for the transforms.

use crate::isa::Isa;

const CACHE_LINE: usize = 64;
/// The lines asked for at each tick, at most.
const BURST: usize = 6;

/// A walk over the same bytes of several slots, advanced by the kernels' inner loops.
pub(super) struct Lookahead {
    /// A bit for each slot not yet begun.
    slots: u128,
    /// The bytes of slot 0, and the distance to each next slot's.
    start: *const u8,
    len: usize,
    stride: usize,
    cursor: *const u8,
    /// The bytes left from the cursor on.
    left: usize,
    /// The distance between requests, which spreads them over the ticks.
    pace: usize,
}

impl Lookahead {
    /// Fetches, in about `ticks` ticks, what follows `current` and the same in the other `slots`.
    #[inline]
    pub fn new(slots: u128, current: &[u32], stride: usize, ticks: usize) -> Self {
        let (start, len) = (current.as_ptr_range().end.cast(), size_of_val(current));
        let stride = stride * size_of::<u32>();
        let mut ahead = Self { slots, start, len, stride, cursor: start, left: 0, pace: 0 };
        if slots != 0 {
            let bytes = slots.count_ones() as usize * len;
            ahead.pace = bytes.div_ceil(BURST * ticks.max(1)).min(CACHE_LINE);
            ahead.next_slot();
        }
        ahead
    }

    /// To be called about once for every two radix-4 butterflies, or work of that size.
    #[inline(always)]
    pub fn tick(&mut self, simd: impl Isa) {
        if self.left > 0 {
            for request in 0..BURST {
                simd.prefetch(self.cursor.wrapping_add(request * self.pace));
            }
            self.cursor = self.cursor.wrapping_add(BURST * self.pace);
            self.left = self.left.saturating_sub(BURST * self.pace);
            if self.left == 0 && self.slots != 0 {
                self.next_slot();
            }
        }
    }

    #[inline(always)]
    fn next_slot(&mut self) {
        let slot = self.slots.trailing_zeros() as usize;
        self.slots &= self.slots - 1;
        (self.cursor, self.left) =
            (self.start.wrapping_add(slot.wrapping_mul(self.stride)), self.len);
    }
}
