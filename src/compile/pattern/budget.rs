//! How much backtracking the patterns of one search may do.

use std::cell::Cell;

/// What a search may spend on the smallest page.
const AT_THE_START: usize = 3_000_000;
/// What it may spend more for each byte of text that a pattern is tried on.
const FOR_EACH_BYTE: usize = 50;

/// One search has one, so a slow pattern ends however many elements there are, and a long page is no fault.
pub(crate) struct Budget {
    steps_left: Cell<usize>,
}

impl Default for Budget {
    fn default() -> Self {
        Self { steps_left: Cell::new(AT_THE_START) }
    }
}

impl Budget {
    pub(super) fn grow_for(&self, text: &str) {
        self.steps_left.set(self.steps_left.get().saturating_add(text.len().saturating_mul(FOR_EACH_BYTE)));
    }

    pub(super) fn has(&self, steps: usize) -> bool {
        self.steps_left.get() >= steps
    }

    pub(super) fn spend(&self, steps: usize) {
        self.steps_left.set(self.steps_left.get().saturating_sub(steps));
    }
}
