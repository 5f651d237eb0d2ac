//! What a job took, for reports.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use serde::{Deserialize, Serialize};

/// Times are summed over windows, so with several threads they exceed the time on the clock.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Stats {
    pub(crate) search_windows: u64,
    pub(crate) dp_windows: u64,
    pub(crate) formulas_windows: u64,
    pub(crate) halves_windows: u64,
    pub(crate) frontier_windows: u64,
    /// DP windows whose surface split decomposition beat greedy elimination.
    pub(crate) surface_splits: u64,
    /// The most vertices at one join.
    pub(crate) width: u32,
    pub(crate) largest_table: u64,
    pub(crate) read_seconds: f64,
    pub(crate) plan_seconds: f64,
    pub(crate) decompose_seconds: f64,
    pub(crate) dp_seconds: f64,
    pub(crate) search_seconds: f64,
    pub(crate) formulas_seconds: f64,
    pub(crate) halves_seconds: f64,
    pub(crate) frontier_seconds: f64,
}

impl Stats {
    /// For a second look at windows that have been counted already.
    pub(crate) fn without_windows(self) -> Self {
        Self { search_windows: 0, dp_windows: 0, formulas_windows: 0, halves_windows: 0, frontier_windows: 0, ..self }
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.search_windows += other.search_windows;
        self.dp_windows += other.dp_windows;
        self.formulas_windows += other.formulas_windows;
        self.halves_windows += other.halves_windows;
        self.frontier_windows += other.frontier_windows;
        self.surface_splits += other.surface_splits;
        self.width = self.width.max(other.width);
        self.largest_table = self.largest_table.max(other.largest_table);
        self.read_seconds += other.read_seconds;
        self.plan_seconds += other.plan_seconds;
        self.decompose_seconds += other.decompose_seconds;
        self.dp_seconds += other.dp_seconds;
        self.search_seconds += other.search_seconds;
        self.formulas_seconds += other.formulas_seconds;
        self.halves_seconds += other.halves_seconds;
        self.frontier_seconds += other.frontier_seconds;
    }
}

/// Stats that a job's threads add to.
#[derive(Default)]
pub(crate) struct Log(Mutex<Stats>);

impl Log {
    pub(crate) fn note(&self, change: impl FnOnce(&mut Stats)) {
        change(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner));
    }

    pub(crate) fn time<T>(&self, stage: fn(&mut Stats) -> &mut f64, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.note(|stats| *stage(stats) += start.elapsed().as_secs_f64());
        result
    }

    pub(crate) fn take(&self) -> Stats {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
