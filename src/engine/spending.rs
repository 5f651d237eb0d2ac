//! How a budget of work and an allowance of memory stop an engine.

use super::contract::{Allowance, Stop};
use crate::support::Error;
use crate::support::memory::Claim;
use crate::support::meter::{Account, Budget};

/// Tables of no more bytes than this can number their entries in 32 bits.
const ADDRESSABLE_BYTES: u64 = 40 << 30;

pub(super) fn spend(budget: &Budget, nanos: u64) -> Result<(), Stop> {
    if budget.covers(nanos)? { Ok(()) } else { Err(Stop::OverBudget) }
}

impl Account for &Budget<'_> {
    type Stop = Stop;

    fn charge(&mut self, nanos: u64) -> Result<(), Stop> {
        spend(self, nanos)
    }
}

impl Allowance {
    /// For tables whose entries are numbered in 32 bits.
    pub(super) fn addressable(self) -> Self {
        Self { bytes: self.bytes.min(ADDRESSABLE_BYTES), ..self }
    }

    /// Claims `bytes`, which are all that an engine holds of a window. `tables` is what an error calls them.
    pub(super) fn hold(self, claim: &Claim, bytes: u64, tables: &str) -> Result<(), Stop> {
        if bytes > self.bytes {
            return Err(Stop::OutOfMemory);
        }
        match claim.grow_to(bytes) {
            true => Ok(()),
            false if self.decides_order => {
                let error = Error::limit(format!("{tables} outgrow the memory that the system leaves this process"));
                Err(error.remedy("give it more, or set --memory below its limit, or use --engine search").into())
            }
            false => Err(Stop::OutOfMemory),
        }
    }
}
