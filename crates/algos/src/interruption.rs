//! How often an engine asks whether to stop.

use std::cell::Cell;

use transform::Interrupt;

/// Work on this many terms goes by between two questions, so that asking costs nothing.
const STRIDE: usize = 1 << 15;

/// An interrupt, with the terms worked on since it was last asked.
#[derive(Default)]
pub(crate) struct Watch {
    pub interrupt: Interrupt,
    unasked: Cell<usize>,
}

impl Watch {
    #[inline]
    pub(crate) fn stops_before(&self, terms: usize) -> bool {
        if !self.interrupt.is_watched() {
            return false;
        }
        self.unasked.set(self.unasked.get().saturating_add(terms));
        if self.unasked.get() < STRIDE {
            return self.interrupt.was_raised();
        }
        self.unasked.set(0);
        self.interrupt.is_raised()
    }
}
