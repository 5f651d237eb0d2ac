//! Looks at the clock and the cancellation flag now and then, from loops too tight to do so every time.

use crate::support::{Control, Result};

const STEPS_BETWEEN_CHECKS: usize = 1 << 16;

pub(super) struct Pace<'a> {
    control: &'a Control,
    steps: usize,
}

impl<'a> Pace<'a> {
    pub(super) fn new(control: &'a Control) -> Self {
        // The first step checks, so that work already cancelled does not start.
        Self { control, steps: STEPS_BETWEEN_CHECKS }
    }

    /// Records some steps of a few nanoseconds each.
    #[inline]
    pub(super) fn advance(&mut self, steps: usize) -> Result<()> {
        self.steps += steps;
        if self.steps < STEPS_BETWEEN_CHECKS {
            return Ok(());
        }
        self.steps = 0;
        self.control.check()
    }
}
