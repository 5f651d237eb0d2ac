//! The tasks as they apply to one host, each with its key and its file.

use std::path::PathBuf;

use super::Pipeline;
use super::inputs::Input;
use super::state::{KEY_SALT, Layout, digest};
use super::tasks::{Task, Work};
use crate::api::query::Query;
use crate::output::{Output, TableFormat};

/// A task of the pipeline, as it applies to one host.
pub(super) struct HostTask<'a> {
    pub(super) definition: &'a Task,
    pub(super) key: String,
    /// Relative to the output folder.
    pub(super) file: Option<PathBuf>,
    /// Whether the file holds a collection's rows of counts.tsv or measures.tsv, with no header.
    pub(super) gathered: bool,
}

impl HostTask<'_> {
    /// What the reports call it. On a collection, one task stands for all the counts.
    pub(super) fn name(&self) -> &str {
        if self.gathered && matches!(self.definition.work, Work::Count(_)) {
            "all patterns"
        } else {
            &self.definition.name
        }
    }

    /// The key of the parts of a divided table. Its number is that of their format.
    pub(super) fn parts_key(&self) -> String {
        digest(format!("{} parts 1", self.key))
    }

    /// The same for the copies that a divided sample has drawn.
    pub(super) fn drawn_key(&self) -> String {
        digest(format!("{} drawn 1", self.key))
    }

    /// The keys of all the segments that it may have.
    pub(super) fn segment_keys(&self) -> Vec<String> {
        match self.definition.work {
            Work::Table(_) => vec![self.key.clone(), self.parts_key(), self.drawn_key()],
            _ => vec![self.key.clone()],
        }
    }

    /// How a table is spooled. Parquet cannot be appended to, so it is made from TSV when it is published.
    pub(super) fn spool_format(&self, pipeline: &Pipeline) -> Output {
        match pipeline.format {
            _ if self.gathered => Output::stdout(),
            TableFormat::Parquet => Output::stdout().compressed(true).zstd_level(1),
            format => Output::stdout()
                .format(format)
                .formula_guard(pipeline.formula_guard)
                .compressed(pipeline.zstd_level > 0)
                .zstd_level(pipeline.zstd_level),
        }
    }

    pub(super) fn is_listing(&self) -> bool {
        matches!(self.definition.work, Work::List(..))
    }

    pub(super) fn is_table(&self) -> bool {
        matches!(self.definition.work, Work::List(..) | Work::Table(_))
    }
}

/// Stands for all that decides the task's result on a host.
pub(super) fn key(pipeline: &Pipeline, task: &Task) -> String {
    let format = task.file.as_ref().map(|_| (pipeline.format, pipeline.zstd_level));
    // The default adds nothing, so that the keys of stored shards stay valid.
    let is_unguarded = task.file.is_some() && pipeline.format == TableFormat::Csv && !pipeline.formula_guard;
    let guard = if is_unguarded { " unguarded" } else { "" };
    digest(format!("{KEY_SALT} {} {:?} {:?} {format:?}{guard}", task.kind, task.name, task.recipe))
}

pub(super) fn counts(pipeline: &Pipeline) -> impl Iterator<Item = (&Task, &Query)> {
    pipeline.tasks.iter().filter_map(|task| match &task.work {
        Work::Count(query) => Some((task, query)),
        _ => None,
    })
}

pub(super) fn for_host<'a>(pipeline: &'a Pipeline, input: &Input, is_collection: bool) -> Vec<HostTask<'a>> {
    let compressed = pipeline.zstd_level > 0 && pipeline.format != TableFormat::Parquet;
    let extension = format!(".{}{}", pipeline.format.extension(), if compressed { ".zst" } else { "" });
    let mut tasks: Vec<HostTask> = Vec::new();
    for definition in &pipeline.tasks {
        let mut task = HostTask { definition, key: key(pipeline, definition), file: None, gathered: false };
        if let Some(file) = &definition.file {
            let extension = if task.is_table() { extension.as_str() } else { "" };
            task.file = Some(PathBuf::from(&input.folder).join(format!("{file}{extension}")));
        } else if is_collection {
            if matches!(definition.work, Work::Count(_)) {
                if tasks.iter().any(|other| matches!(other.definition.work, Work::Count(_))) {
                    continue;
                }
                task.key = digest(counts(pipeline).map(|(count, _)| key(pipeline, count)).collect::<String>());
            }
            // The rows hold the host's name.
            task.key = digest(format!("{} {}", task.key, input.name));
            task.file = Some(Layout::gathered_rows(&input.folder, &task.key));
            task.gathered = true;
        }
        tasks.push(task);
    }
    tasks
}
