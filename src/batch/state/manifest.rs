//! The record of a finished shard.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::record::Record;

/// What a shard found when it opened a host.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(in crate::batch) enum HostSeen {
    Key(String),
    Failure(String),
}

/// Written last, so it says that its shard is finished.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::batch) struct Manifest {
    pub(in crate::batch) index: u32,
    pub(in crate::batch) count: u32,
    /// Covers the hosts' names and every task.
    pub(in crate::batch) pipeline_key: String,
    pub(in crate::batch) hosts: BTreeMap<String, HostSeen>,
    /// A merged shard does not stand in the way of a later run's merge.
    pub(in crate::batch) merged: bool,
}

impl Record for Manifest {
    const KIND: &str = "shard";
}

impl Manifest {
    pub(in crate::batch) fn path(folder: &Path) -> PathBuf {
        folder.join("manifest")
    }
}
