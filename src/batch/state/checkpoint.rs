//! The record of work under way.
//!
//! A key is a digest of all that decides a result, so work on anything else is never found.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::layout::remove_files_if;
use super::record::{Record, digest};
use super::results::Answer;
use super::spool::Mark;
use crate::engine::stats::Stats;
use crate::merge::Series;
use crate::output::Column;
use crate::support::Result;
use crate::support::files::is_draft_name;

/// The range of one task's jobs on one host that falls to one shard, with its result so far.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::batch) struct TaskSegment {
    /// Identifies how the task was cut into `total` jobs.
    pub(in crate::batch) plan: String,
    pub(in crate::batch) total: usize,
    pub(in crate::batch) jobs: Range<usize>,
    /// The first job that is not finished.
    pub(in crate::batch) next: usize,
    pub(in crate::batch) seconds: f64,
    pub(in crate::batch) stats: Stats,
    pub(in crate::batch) series: Option<Series>,
    pub(in crate::batch) answer: Option<Answer>,
    pub(in crate::batch) spool: Option<Mark>,
    pub(in crate::batch) columns: Vec<Column>,
    pub(in crate::batch) rows: u64,
    /// How many of the rows belong to job `next`.
    pub(in crate::batch) rows_ahead: u64,
    /// Of those rows, as in a [`Prefix`](crate::pipeline::Prefix). The first release kept none, and skipped rows
    /// on trust, so a listing without one may hold a copy twice.
    #[serde(default)]
    pub(in crate::batch) checksum_ahead: Option<u64>,
    /// Why, by name, the counts of a collection leave out a pattern from some graph on.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(in crate::batch) failed_patterns: BTreeMap<String, String>,
    /// The memory budget under which the part of a table was made.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(in crate::batch) memory: Option<u64>,
}

impl TaskSegment {
    /// For a task that is done in one go.
    pub(in crate::batch) fn whole() -> Self {
        Self::new(String::new(), 1, 0..1)
    }

    pub(in crate::batch) fn new(plan: String, total: usize, jobs: Range<usize>) -> Self {
        Self { plan, total, next: jobs.start, jobs, ..Self::default() }
    }

    pub(in crate::batch) fn left(&self) -> Range<usize> {
        self.next..self.jobs.end
    }

    /// Whether this is `fresh` at a later checkpoint.
    pub(in crate::batch) fn continues(&self, fresh: &Self) -> bool {
        (&self.plan, self.total, &self.jobs) == (&fresh.plan, fresh.total, &fresh.jobs)
    }
}

/// The work of one shard on one host. Both maps are by task key.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::batch) struct Checkpoint {
    pub(in crate::batch) host_key: String,
    #[serde(rename = "pieces")]
    pub(in crate::batch) segments: BTreeMap<String, TaskSegment>,
    pub(in crate::batch) failures: BTreeMap<String, String>,
    /// The first release did not, and left each table whole to one shard.
    #[serde(default)]
    pub(in crate::batch) divides_tables: bool,
}

impl Record for Checkpoint {
    const KIND: &str = "checkpoint";
}

impl Checkpoint {
    /// In a shard's folder, the names of all files that concern `host` start with this.
    pub(in crate::batch) fn stem(host: &str) -> String {
        digest(host)
    }

    /// Whether a checkpoint or a spool has this name.
    pub(in crate::batch) fn is_own_name(name: &str) -> bool {
        let stem = name.strip_suffix(".checkpoint").or(name.strip_suffix(".rows"));
        stem.is_some_and(|stem| stem.split('-').all(|key| key.len() == 16 && u64::from_str_radix(key, 16).is_ok()))
    }

    pub(in crate::batch) fn path(folder: &Path, host: &str) -> PathBuf {
        folder.join(format!("{}.checkpoint", Self::stem(host)))
    }

    pub(in crate::batch) fn spool_path(folder: &Path, host: &str, task_key: &str) -> PathBuf {
        folder.join(format!("{}-{task_key}.rows", Self::stem(host)))
    }
}

/// Removes the checkpoints of a run or a shard, and then their folder unless it holds something else.
pub(in crate::batch) fn remove_checkpoints(folder: &Path) -> Result<()> {
    remove_files_if(folder, |name| {
        Checkpoint::is_own_name(name) || is_draft_name(name) || ["manifest", "lock"].contains(&name)
    })?;
    let _ = fs::remove_dir(folder);
    Ok(())
}
