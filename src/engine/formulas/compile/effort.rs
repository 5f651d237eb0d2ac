//! The limit on the work of compiling, which grows exponentially with the pattern.

/// Compiling would take more than it was allowed.
pub(crate) struct TooLong;

/// Counted work, in units of about a nanosecond.
pub(super) struct Effort {
    pub(super) spent: u64,
    pub(super) limit: u64,
}

impl Effort {
    pub(super) fn spend(&mut self, nanos: u64) -> Result<(), TooLong> {
        self.spent += nanos;
        if self.spent <= self.limit { Ok(()) } else { Err(TooLong) }
    }
}
