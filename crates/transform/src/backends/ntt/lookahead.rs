//! Fetching the next chunk's operands while the butterflies of this one keep the CPU busy.
//!
//! A sum of products reads many spectra and does little with each. Left to itself it waits for
//! memory, and then memory waits for the transforms.

use crate::isa::Isa;

const CACHE_LINE: usize = 64;
/// The most slots that one pass fetches.
const MAX_SHARE: usize = 4;

/// The next chunk of several slots, which the passes over this one share out among them.
pub(super) struct Lookahead {
    /// A bit for each slot that no pass has taken.
    slots: u128,
    /// The next chunk of slot 0, and the distance to each next slot's.
    start: *const u32,
    stride: usize,
    share: usize,
}

impl Lookahead {
    /// Fetches what follows `current`, and the same in the other `slots`, over so many `passes`.
    #[inline]
    pub fn new(slots: u128, current: &[u32], stride: usize, passes: usize) -> Self {
        let share = match slots {
            0 => 0,
            _ => (slots.count_ones() as usize).div_ceil(passes).min(MAX_SHARE),
        };
        Self { slots, start: current.as_ptr_range().end, stride, share }
    }

    /// The share of one pass.
    #[inline(always)]
    pub fn take(&mut self) -> Fetch {
        let mut fetch = Fetch::NONE;
        while fetch.count < self.share && self.slots != 0 {
            let slot = self.slots.trailing_zeros() as usize;
            self.slots &= self.slots - 1;
            fetch.starts[fetch.count] = self.start.wrapping_add(slot.wrapping_mul(self.stride));
            fetch.count += 1;
        }
        fetch
    }
}

/// A walk through some slots, at the pace of a pass.
pub(super) struct Fetch {
    starts: [*const u32; MAX_SHARE],
    count: usize,
    done: usize,
}

impl Fetch {
    pub const NONE: Self = Self { starts: [std::ptr::null(); MAX_SHARE], count: 0, done: 0 };

    /// Asks for the next so many `words` of each slot.
    #[inline(always)]
    pub fn advance(&mut self, isa: impl Isa, words: usize) {
        for slot in 0..MAX_SHARE {
            if slot == self.count {
                break;
            }
            let first = self.starts[slot].wrapping_add(self.done);
            for line in 0..(words * size_of::<u32>()).div_ceil(CACHE_LINE) {
                isa.prefetch(first.wrapping_byte_add(line * CACHE_LINE));
            }
        }
        self.done += words;
    }
}
