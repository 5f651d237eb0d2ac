//! The one work meter. Work is counted and never timed, so that a budget ends every run alike.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::control::Control;
use super::error::{Error, Result};

/// A loop with no budget looks at its control after this many steps of a few nanoseconds each.
const STEPS_BETWEEN_CHECKS: u64 = 1 << 16;
/// A thread reports to a budget after this much work, or after this fraction of a small one.
const BATCH_NANOS: u64 = 250_000;
const BATCHES_IN_BUDGET: u64 = 16;

/// Where a [`Meter`] reports to, and what may stop the work.
pub(crate) trait Account {
    type Stop;

    fn charge(&mut self, work: u64) -> Result<(), Self::Stop>;
}

/// Work with no budget stops only when it is cancelled or out of time.
impl Account for &Control {
    type Stop = Error;

    fn charge(&mut self, _: u64) -> Result<()> {
        self.check()
    }
}

/// One thread's count of its work, for loops too tight to report every step.
pub(crate) struct Meter<A> {
    pub(crate) account: A,
    unreported: u64,
    batch: u64,
}

impl<'a> Meter<&'a Control> {
    /// The first step checks, so that work already cancelled does not start.
    pub(crate) fn unlimited(control: &'a Control) -> Self {
        Self { account: control, unreported: STEPS_BETWEEN_CHECKS, batch: STEPS_BETWEEN_CHECKS }
    }
}

impl<A: Account> Meter<A> {
    /// Reports whenever it has more than `batch`.
    pub(crate) fn new(account: A, batch: u64) -> Self {
        Self { account, unreported: 0, batch }
    }

    #[inline(always)]
    pub(crate) fn spend(&mut self, work: u64) -> Result<(), A::Stop> {
        self.unreported += work;
        if self.unreported > self.batch { self.settle() } else { Ok(()) }
    }

    /// Reports the work so far. Call it last, so that the outcome does not depend on how threads shared the work.
    #[cold]
    pub(crate) fn settle(&mut self) -> Result<(), A::Stop> {
        self.account.charge(std::mem::take(&mut self.unreported))
    }
}

/// The work that some threads may do between them, in units of about a nanosecond.
pub(crate) struct Budget<'a> {
    pub(crate) control: &'a Control,
    limit: u64,
    spent: AtomicU64,
}

impl<'a> Budget<'a> {
    /// Infinity sets no limit.
    pub(crate) fn new(nanos: f64, control: &'a Control) -> Self {
        Self { control, limit: nanos as u64, spent: AtomicU64::new(0) }
    }

    pub(crate) fn limit(&self) -> u64 {
        self.limit
    }

    /// The work that a thread may do between reports.
    pub(crate) fn batch(&self) -> u64 {
        BATCH_NANOS.min(self.limit / BATCHES_IN_BUDGET)
    }

    pub(crate) fn is_unlimited(&self) -> bool {
        self.limit == u64::MAX
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    /// Forgets the work so far.
    pub(crate) fn reset(&self) {
        self.spent.store(0, Relaxed);
    }

    /// Spends `nanos`, and tells whether all the work so far is within the limit. It fails if the control says
    /// to stop.
    pub(crate) fn covers(&self, nanos: u64) -> Result<bool> {
        self.control.check()?;
        Ok(self.spent.fetch_add(nanos, Relaxed) + nanos <= self.limit)
    }
}
