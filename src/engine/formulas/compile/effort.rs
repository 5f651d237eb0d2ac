//! The limit on the work of compiling, which grows exponentially with the pattern.

use crate::support::Control;

/// The control is looked at after this much work.
const NANOS_BETWEEN_CHECKS: u64 = 1 << 20;

/// Compiling would take more than it was allowed, or its control has stopped it.
pub(crate) struct TooLong {
    /// With any lower limit it would end the same way.
    pub(crate) needed: u64,
}

/// Counted work, in units of about a nanosecond.
pub(crate) struct Effort {
    pub(super) spent: u64,
    /// The most that it has spent or expected to: the least limit with which it would have come this far.
    pub(super) needed: u64,
    limit: u64,
    control: Control,
}

impl Effort {
    pub(crate) fn new(limit: u64, control: &Control) -> Self {
        Self { spent: 0, needed: 0, limit, control: control.clone() }
    }

    pub(super) fn spend(&mut self, nanos: u64) -> Result<(), TooLong> {
        let is_due = self.spent % NANOS_BETWEEN_CHECKS + nanos >= NANOS_BETWEEN_CHECKS;
        self.spent += nanos;
        self.expect(0)?;
        if is_due && self.control.check().is_err() { Err(TooLong { needed: self.needed }) } else { Ok(()) }
    }

    /// Gives up now if so much more work would be over the limit. Most attempts that fail thus cost little.
    pub(super) fn expect(&mut self, nanos: u64) -> Result<(), TooLong> {
        self.needed = self.needed.max(self.spent.saturating_add(nanos));
        if self.needed > self.limit { Err(TooLong { needed: self.needed }) } else { Ok(()) }
    }
}
