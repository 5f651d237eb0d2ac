//! Where things are in the output folder.

use std::fs;
use std::io::ErrorKind::NotFound;
use std::path::{Path, PathBuf};

use crate::batch::Shard;
use crate::support::{Error, Result};

pub(in crate::batch) const COUNTS: &str = "counts.tsv";
pub(in crate::batch) const REPORT: &str = "report.json";
pub(in crate::batch) const MEASURES: &str = "measures.tsv";
const SHARDS: &str = "shards";
const STATE: &str = ".surfsplit";
/// Names in the output folder that no host's folder may take.
pub(in crate::batch) const RESERVED: [&str; 5] = [COUNTS, MEASURES, REPORT, SHARDS, STATE];

/// `host` is always a host's folder name.
#[derive(Clone, Debug)]
pub(in crate::batch) struct Layout {
    pub(in crate::batch) root: PathBuf,
}

impl Layout {
    pub(in crate::batch) fn state(&self) -> PathBuf {
        self.root.join(STATE)
    }

    /// Whether `path` lies in the folder that is the runs' alone.
    pub(in crate::batch) fn is_state(&self, path: &Path) -> bool {
        path.starts_with(self.state())
    }

    /// Shared by shards; exclusive for whatever writes results.
    pub(in crate::batch) fn lock(&self) -> PathBuf {
        self.state().join("lock")
    }

    /// Holds a host's packed map, and the record of its finished tasks.
    pub(in crate::batch) fn host_state(&self, host: &str) -> PathBuf {
        self.state().join("hosts").join(host)
    }

    pub(in crate::batch) fn results(&self, host: &str) -> PathBuf {
        self.host_state(host).join("results")
    }

    /// The record of the files that cover all hosts.
    pub(in crate::batch) fn summary(&self) -> PathBuf {
        self.state().join("summary")
    }

    /// A collection's rows of counts.tsv or measures.tsv, relative to the root.
    pub(in crate::batch) fn gathered_rows(host: &str, task_key: &str) -> PathBuf {
        Path::new(STATE).join("hosts").join(host).join(format!("{task_key}.tsv"))
    }

    /// Files are put together here and then renamed, so that a killed run leaves no litter among the results.
    pub(in crate::batch) fn drafts(&self) -> PathBuf {
        self.state().join("drafts")
    }

    /// The checkpoints of a run without shards.
    pub(in crate::batch) fn checkpoints(&self) -> PathBuf {
        self.state().join("checkpoints")
    }

    /// The checkpoints of a merge, which writes tables from the shards' parts.
    pub(in crate::batch) fn merging(&self) -> PathBuf {
        self.state().join("merging")
    }

    pub(in crate::batch) fn shards(&self) -> PathBuf {
        self.root.join(SHARDS)
    }

    pub(in crate::batch) fn shard(&self, shard: Shard) -> PathBuf {
        self.shards().join(format!("{}-of-{}", shard.index(), shard.count()))
    }
}

pub(in crate::batch) fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| Error::io(error, folder).remedy("check `dir` under [output]"))
}

/// Removes a file, if it is there.
pub(in crate::batch) fn remove_file(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != NotFound => Err(Error::io(error, path)),
        _ => Ok(()),
    }
}

/// Removes the files of `folder` whose names are `unwanted`. The caller holds the folder's lock.
pub(in crate::batch) fn remove_files_if(folder: &Path, unwanted: impl Fn(&str) -> bool) -> Result<()> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_unwanted = |path: &PathBuf| path.file_name().is_some_and(|name| unwanted(&name.to_string_lossy()));
    paths.filter(|path| is_unwanted(path) && !path.is_dir()).try_for_each(|path| remove_file(&path))
}
