//! The DP's limits on work and memory, and what it used.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::engine::contract::{Allowance, Stop};
use crate::engine::spending::spend;
use crate::support::Control;
use crate::support::memory::Claim;
use crate::support::meter::Budget;

/// Work is slower once tables outgrow the caches: by its own time again for so many entries, up to the next factor.
const CACHED_ENTRIES: f64 = 1e5;
const MOST_SLOWDOWN: f64 = 3.0;

/// Shared by the threads that work on one job. Work is counted, not timed, in units of about a nanosecond.
pub(crate) struct DpMeter<'a> {
    /// Pays for both the work and the setup.
    budget: Budget<'a>,
    pub(super) allowance: Allowance,
    claim: Claim<'a>,
    pub(crate) parallel: bool,
    setup: AtomicU64,
    nodes: AtomicU64,
    widest: AtomicU64,
    largest_table: AtomicU64,
    table_bytes: AtomicU64,
    memo_bytes: AtomicU64,
}

/// What one thread did since it last reported. It is batched by nodes, pairs and misses, each of which has its cost.
#[derive(Default)]
pub(super) struct Spent {
    pub(super) work: u64,
    /// Work on the memo, which later windows will not repeat.
    pub(super) setup: u64,
    pub(super) nodes: u64,
    pub(super) largest_table: u64,
}

impl<'a> DpMeter<'a> {
    pub(crate) fn new(control: &'a Control, budget: f64, allowance: Allowance, parallel: bool) -> Self {
        let [setup, nodes, widest, largest_table, table_bytes, memo_bytes] = [0; 6].map(AtomicU64::new);
        Self {
            budget: Budget::new(budget, control),
            allowance,
            claim: control.memory.claim(),
            parallel,
            setup,
            nodes,
            widest,
            largest_table,
            table_bytes,
            memo_bytes,
        }
    }

    /// Forgets an attempt.
    pub(super) fn restart(&self) {
        for counter in [&self.setup, &self.nodes, &self.table_bytes, &self.memo_bytes] {
            counter.store(0, Relaxed);
        }
        self.budget.reset();
        self.claim.release();
    }

    pub(super) fn charge(&self, spent: Spent) -> Result<(), Stop> {
        self.nodes.fetch_add(spent.nodes, Relaxed);
        self.largest_table.fetch_max(spent.largest_table, Relaxed);
        self.setup.fetch_add(spent.setup, Relaxed);
        let slowdown = (1.0 + spent.largest_table as f64 / CACHED_ENTRIES).min(MOST_SLOWDOWN);
        spend(&self.budget, (slowdown * spent.work as f64) as u64 + spent.setup)
    }

    /// Reports `more` of a window's `nodes` as their share of its `vertices`.
    pub(super) fn report_progress(&self, more: u64, nodes: u64, vertices: u64) {
        let share = |done: u64| (u128::from(done) * u128::from(vertices) / u128::from(nodes)) as u64;
        let before = self.nodes();
        self.budget.control.step(share(before + more) - share(before));
    }

    /// Counts the peak of the tables and the peak of the memo, so that it does not matter when threads report them.
    pub(super) fn hold(&self, table_bytes: u64, memo_bytes: u64) -> Result<(), Stop> {
        self.table_bytes.fetch_max(table_bytes, Relaxed);
        self.memo_bytes.fetch_max(memo_bytes, Relaxed);
        self.allowance.addressable().hold(&self.claim, self.peak_bytes(), "the DP's tables")
    }

    /// A large window is walked as subtrees of up to this many nodes, which threads share out.
    pub(super) fn subtree_nodes(&self) -> usize {
        self.budget.control.thresholds.subtree_nodes
    }

    pub(super) fn saw_width(&self, width: u32) {
        self.widest.fetch_max(width.into(), Relaxed);
    }

    /// Without the setup. Ask only when no thread is charging.
    pub(super) fn work(&self) -> u64 {
        self.budget.spent() - self.setup()
    }

    pub(super) fn setup(&self) -> u64 {
        self.setup.load(Relaxed)
    }

    pub(super) fn nodes(&self) -> u64 {
        self.nodes.load(Relaxed)
    }

    /// The most vertices at one join.
    pub(crate) fn widest(&self) -> u32 {
        self.widest.load(Relaxed) as u32
    }

    pub(crate) fn peak_bytes(&self) -> u64 {
        self.table_bytes.load(Relaxed) + self.memo_bytes.load(Relaxed)
    }

    pub(crate) fn largest_table(&self) -> u64 {
        self.largest_table.load(Relaxed)
    }
}
