//! The limits on one window's work and memory.

use std::cell::Cell;

use crate::engine::contract::{Allowance, Limits, Stop};
use crate::engine::spending::spend;
use crate::support::Control;
use crate::support::memory::Claim;
use crate::support::meter::Budget;

pub(crate) struct Work<'a> {
    budget: Budget<'a>,
    claim: Claim<'a>,
    allowance: Allowance,
    held_bytes: Cell<u64>,
}

impl<'a> Work<'a> {
    pub(crate) fn new(limits: Limits, control: &'a Control) -> Self {
        let budget = Budget::new(limits.nanos, control);
        Self { budget, claim: control.memory.claim(), allowance: limits.memory, held_bytes: Cell::new(0) }
    }

    pub(super) fn spend(&self, nanos: f64) -> Result<(), Stop> {
        spend(&self.budget, nanos as u64)
    }

    /// Call it before allocating.
    pub(super) fn hold(&self, bytes: usize) -> Result<(), Stop> {
        let held = self.held_bytes.get() + bytes as u64;
        self.held_bytes.set(held);
        self.allowance.hold(&self.claim, held, "the tables of formulas")
    }

    pub(super) fn release(&self, bytes: usize) {
        self.held_bytes.set(self.held_bytes.get() - bytes as u64);
    }

    /// All that was held has been freed.
    pub(super) fn release_all(&self) {
        self.held_bytes.set(0);
    }
}
