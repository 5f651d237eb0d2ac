//! What a pipeline asks of every host.
//!
//! A new kind of task needs a table in `config`, and a function in `requests` that turns it into a [`Task`]. Checkpoints,
//! shards, collections and reports follow from the kind of [`Work`].

use super::names::file_name;
use super::state::Answer;
use crate::api::host::Host;
use crate::api::query::{Query, Table};
use crate::support::{Control, Result};

type MakeFile = dyn Fn(&Host, &Control) -> Result<Vec<u8>> + Send + Sync;
type FindValue = dyn Fn(&Host, &Control) -> Result<Answer> + Send + Sync;

pub(super) enum Work {
    /// A row of counts.tsv. All of a host's counts share one pass, which shards divide.
    Count(Query),
    /// A table, which shards divide unless it has a limit.
    List(Query, Option<u64>),
    /// Any other table, which shards divide unless its pattern is disconnected.
    Table(Table),
    /// A file that is no table, such as a picture.
    File(Box<MakeFile>),
    /// A row of measures.tsv.
    Value(Box<FindValue>),
}

pub(super) struct Task {
    /// What report.json calls this kind of task.
    pub(super) kind: &'static str,
    pub(super) name: String,
    /// All that decides the result, beside the host and the output format.
    pub(super) recipe: String,
    /// In the host's folder; a table's extension is added to it.
    pub(super) file: Option<String>,
    pub(super) needs_coordinates: bool,
    pub(super) work: Work,
}

impl Task {
    pub(super) fn new(kind: &'static str, name: &str, recipe: String, work: Work) -> Self {
        Self { kind, name: name.to_owned(), recipe, file: None, needs_coordinates: false, work }
    }

    /// Writes to the file that has the task's name, then `suffix`.
    pub(super) fn writing(self, suffix: &str) -> Self {
        Self { file: Some(file_name(&self.name) + suffix), ..self }
    }
}
