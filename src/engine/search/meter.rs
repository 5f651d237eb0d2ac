//! Work in units of about a nanosecond, counted and never timed, so that a budget ends every run alike.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::support::{Control, Error};

const CHECK_EVERY: u64 = 250_000;

/// Why a search ended early.
pub(super) enum Halt {
    Stopped,
    OverBudget,
    /// No copy turned up in the time given to this matching order.
    Impatient,
    Failed(Error),
}

pub(super) type Flow<T = ()> = Result<T, Halt>;

/// The work that all threads may do between them.
pub(super) struct Budget<'a> {
    limit: u64,
    spent: AtomicU64,
    pub(super) control: &'a Control,
}

impl<'a> Budget<'a> {
    pub(super) fn new(nanos: f64, control: &'a Control) -> Self {
        Self { limit: nanos as u64, spent: AtomicU64::new(0), control }
    }

    pub(super) fn is_unlimited(&self) -> bool {
        self.limit == u64::MAX
    }

    pub(super) fn meter(&self) -> Meter<'_> {
        Meter { budget: self, unreported: 0, batch: CHECK_EVERY.min(self.limit / 16), patience: u64::MAX }
    }
}

/// One thread's account with a budget.
pub(super) struct Meter<'a> {
    budget: &'a Budget<'a>,
    unreported: u64,
    batch: u64,
    /// The work left before [`Halt::Impatient`].
    pub(super) patience: u64,
}

impl Meter<'_> {
    #[inline(always)]
    pub(super) fn spend(&mut self, nanos: u64) -> Flow {
        self.unreported += nanos;
        if self.unreported > self.batch { self.settle() } else { Ok(()) }
    }

    /// Reports the work so far. Call it last, so that the outcome does not depend on how threads shared the work.
    #[cold]
    pub(super) fn settle(&mut self) -> Flow {
        let nanos = std::mem::take(&mut self.unreported);
        self.budget.control.check().map_err(Halt::Failed)?;
        if self.budget.spent.fetch_add(nanos, Ordering::Relaxed) + nanos > self.budget.limit {
            return Err(Halt::OverBudget);
        }
        self.patience = self.patience.checked_sub(nanos).ok_or(Halt::Impatient)?;
        Ok(())
    }
}
