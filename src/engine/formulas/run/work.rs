//! The limits on one window's work and memory.

use std::cell::Cell;

use crate::engine::contract::{Limits, Stop};
use crate::support::Control;
use crate::support::memory::Claim;
use crate::support::meter::Budget;

pub(crate) struct Work<'a> {
    budget: Budget<'a>,
    claim: Claim<'a>,
    most_bytes: u64,
    held_bytes: Cell<u64>,
}

impl<'a> Work<'a> {
    pub(crate) fn new(limits: Limits, control: &'a Control) -> Self {
        let budget = Budget::new(limits.nanos, control);
        Self { budget, claim: control.memory.claim(), most_bytes: limits.memory.bytes, held_bytes: Cell::new(0) }
    }

    pub(super) fn spend(&self, nanos: f64) -> Result<(), Stop> {
        if self.budget.covers(nanos as u64)? { Ok(()) } else { Err(Stop::OverBudget) }
    }

    /// Call it before allocating.
    pub(super) fn hold(&self, bytes: usize) -> Result<(), Stop> {
        let held = self.held_bytes.get() + bytes as u64;
        self.held_bytes.set(held);
        if held <= self.most_bytes && self.claim.grow_to(held) { Ok(()) } else { Err(Stop::OutOfMemory) }
    }

    pub(super) fn release(&self, bytes: usize) {
        self.held_bytes.set(self.held_bytes.get() - bytes as u64);
    }

    /// All that was held has been freed.
    pub(super) fn release_all(&self) {
        self.held_bytes.set(0);
    }
}
