//! The DP's limits on work and memory, and what it used.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::{Control, Error};

/// Why the DP gave up on a window.
#[derive(Debug)]
pub(crate) enum Stop {
    OverBudget,
    OutOfMemory,
    /// No decomposition that we found has at most 64 vertices at each join.
    TooWide,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Shared by the threads that work on one job. Work is counted, not timed, in units of about a nanosecond.
pub(crate) struct Meter<'a> {
    pub(super) control: &'a Control,
    budget: u64,
    memory: u64,
    pub(crate) parallel: bool,
    work: AtomicU64,
    setup: AtomicU64,
    nodes: AtomicU64,
    widest: AtomicU64,
    largest_table: AtomicU64,
    peak_bytes: AtomicU64,
}

/// What one thread did since it last reported.
#[derive(Default)]
pub(super) struct Spent {
    pub(super) work: u64,
    /// Work on the memo, which later windows will not repeat.
    pub(super) setup: u64,
    pub(super) nodes: u64,
    pub(super) largest_table: u64,
}

impl<'a> Meter<'a> {
    /// `memory` is for each window in progress.
    pub(crate) fn new(control: &'a Control, budget: f64, memory: u64, parallel: bool) -> Self {
        let [work, setup, nodes, widest, largest_table, peak_bytes] = [0; 6].map(AtomicU64::new);
        Self { control, budget: budget as u64, memory, parallel, work, setup, nodes, widest, largest_table, peak_bytes }
    }

    pub(super) fn charge(&self, spent: Spent) -> Result<(), Stop> {
        self.nodes.fetch_add(spent.nodes, Relaxed);
        self.largest_table.fetch_max(spent.largest_table, Relaxed);
        let work = self.work.fetch_add(spent.work, Relaxed) + spent.work;
        let setup = self.setup.fetch_add(spent.setup, Relaxed) + spent.setup;
        self.control.check()?;
        if work + setup > self.budget { Err(Stop::OverBudget) } else { Ok(()) }
    }

    /// Reports `more` of a window's `nodes` as their share of its `vertices`.
    pub(super) fn step(&self, more: u64, nodes: u64, vertices: u64) {
        let share = |done: u64| (u128::from(done) * u128::from(vertices) / u128::from(nodes)) as u64;
        let before = self.nodes();
        self.control.step(share(before + more) - share(before));
    }

    pub(super) fn hold(&self, bytes: u64) -> Result<(), Stop> {
        // Tables and circuits are indexed in 32 bits, which this keeps in range.
        const ADDRESSABLE: u64 = 40 << 30;
        self.peak_bytes.fetch_max(bytes, Relaxed);
        if bytes > self.memory.min(ADDRESSABLE) { Err(Stop::OutOfMemory) } else { Ok(()) }
    }

    pub(super) fn saw_width(&self, width: u32) {
        self.widest.fetch_max(width.into(), Relaxed);
    }

    pub(super) fn work(&self) -> u64 {
        self.work.load(Relaxed)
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
        self.peak_bytes.load(Relaxed)
    }

    pub(crate) fn largest_table(&self) -> u64 {
        self.largest_table.load(Relaxed)
    }
}
