//! The frontier engine's limits on work and memory.

use std::cell::Cell;

use crate::engine::contract::{Allowance, Limits, Stop};
use crate::engine::spending::spend;
use crate::support::Control;
use crate::support::memory::Claim;
use crate::support::meter::{Account, Budget, Meter};

/// Work is reported in batches of this many nanoseconds.
const BATCH_NANOS: u64 = 50_000;

pub(super) type FrontierMeter<'a> = Meter<FrontierAccount<'a>>;

pub(super) struct FrontierAccount<'a> {
    pub(super) budget: Budget<'a>,
    allowance: Allowance,
    claim: Claim<'a>,
    pub(super) peak_bytes: Cell<u64>,
}

pub(super) fn meter_for(limits: Limits, control: &Control) -> FrontierMeter<'_> {
    let budget = Budget::new(limits.nanos, control);
    let claim = control.memory.claim();
    Meter::new(FrontierAccount { budget, allowance: limits.memory, claim, peak_bytes: Cell::new(0) }, BATCH_NANOS)
}

impl Account for FrontierAccount<'_> {
    type Stop = Stop;

    fn charge(&mut self, work: u64) -> Result<(), Stop> {
        spend(&self.budget, work)
    }
}

impl FrontierAccount<'_> {
    /// `bytes` are all that the engine holds of the window.
    pub(super) fn hold(&self, bytes: u64) -> Result<(), Stop> {
        self.peak_bytes.set(self.peak_bytes.get().max(bytes));
        self.allowance.addressable().hold(&self.claim, bytes, "the frontier's states")
    }
}
