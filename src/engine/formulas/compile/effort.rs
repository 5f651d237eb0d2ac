//! The limit on the work of compiling, which grows exponentially with the pattern.

use crate::support::Control;

/// The control is looked at after this much work.
const NANOS_BETWEEN_CHECKS: u64 = 1 << 20;

/// Compiling would take more than it was allowed, or its control has stopped it.
pub(crate) struct TooLong;

/// Counted work, in units of about a nanosecond.
pub(crate) struct Effort {
    pub(super) spent: u64,
    pub(super) limit: u64,
    control: Control,
}

impl Effort {
    pub(crate) fn new(limit: u64, control: &Control) -> Self {
        Self { spent: 0, limit, control: control.clone() }
    }

    pub(super) fn spend(&mut self, nanos: u64) -> Result<(), TooLong> {
        let is_due = self.spent % NANOS_BETWEEN_CHECKS + nanos >= NANOS_BETWEEN_CHECKS;
        self.spent += nanos;
        if self.spent > self.limit || (is_due && self.control.check().is_err()) { Err(TooLong) } else { Ok(()) }
    }
}
