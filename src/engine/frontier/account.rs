//! The frontier engine's limits on work and memory.

use std::cell::Cell;

use crate::engine::contract::{Allowance, Limits, Stop};
use crate::support::memory::Claim;
use crate::support::meter::{Account, Budget, Meter};
use crate::support::{Control, Error};

/// Work is reported in batches of this many nanoseconds.
const BATCH_NANOS: u64 = 50_000;
/// States and arcs are numbered in 32 bits, which this keeps in range.
const ADDRESSABLE_BYTES: u64 = 40 << 30;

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
        if self.budget.covers(work)? { Ok(()) } else { Err(Stop::OverBudget) }
    }
}

impl FrontierAccount<'_> {
    /// `bytes` are all that the engine holds of the window.
    pub(super) fn hold(&self, bytes: u64) -> Result<(), Stop> {
        self.peak_bytes.set(self.peak_bytes.get().max(bytes));
        if bytes > self.allowance.bytes.min(ADDRESSABLE_BYTES) {
            return Err(Stop::OutOfMemory);
        }
        match self.claim.grow_to(bytes) {
            true => Ok(()),
            false if self.allowance.decides_order => {
                let error =
                    Error::limit("the frontier's states outgrow the memory that the system leaves this process");
                Err(error.remedy("give it more, or set --memory below its limit, or use --engine search").into())
            }
            false => Err(Stop::OutOfMemory),
        }
    }
}
