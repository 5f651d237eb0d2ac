//! The record of finished tasks and their files.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::record::Record;
use crate::engine::stats::Stats;

/// A task's result, as the summary shows it and as report.json details it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::batch) struct Answer {
    pub(in crate::batch) text: String,
    pub(in crate::batch) details: Value,
}

/// A result file, relative to the output folder.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::batch) struct Published {
    pub(in crate::batch) path: PathBuf,
    pub(in crate::batch) bytes: u64,
    #[serde(default)]
    pub(in crate::batch) checksum: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::batch) struct Finished {
    pub(in crate::batch) answer: Answer,
    pub(in crate::batch) file: Option<Published>,
    /// Summed over shards and resumptions.
    pub(in crate::batch) seconds: f64,
    pub(in crate::batch) stats: Stats,
}

/// The finished tasks of one host, by task key.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::batch) struct Results {
    pub(in crate::batch) host_key: String,
    pub(in crate::batch) tasks: BTreeMap<String, Finished>,
}

impl Record for Results {
    const KIND: &str = "results";
}
