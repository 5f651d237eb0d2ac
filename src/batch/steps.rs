//! The tasks as they apply to one host, each with its key and its file.

use std::path::PathBuf;

use super::Pipeline;
use super::inputs::Input;
use super::state::{KEY_SALT, Layout, digest};
use super::tasks::{Task, Work};
use crate::api::query::Query;
use crate::output::{Output, TableFormat};

pub(super) struct Step<'a> {
    pub(super) task: &'a Task,
    pub(super) key: String,
    /// Relative to the output folder.
    pub(super) file: Option<PathBuf>,
    /// Whether the file holds a collection's rows of counts.tsv or measures.tsv, with no header.
    pub(super) gathered: bool,
}

impl Step<'_> {
    /// What the reports call it. On a collection, one step stands for all the counts.
    pub(super) fn name(&self) -> &str {
        if self.gathered && matches!(self.task.work, Work::Count(_)) { "all patterns" } else { &self.task.name }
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
        matches!(self.task.work, Work::List(..))
    }

    pub(super) fn is_table(&self) -> bool {
        matches!(self.task.work, Work::List(..) | Work::Table(_))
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

pub(super) fn for_host<'a>(pipeline: &'a Pipeline, input: &Input, is_collection: bool) -> Vec<Step<'a>> {
    let compressed = pipeline.zstd_level > 0 && pipeline.format != TableFormat::Parquet;
    let extension = format!(".{}{}", pipeline.format.extension(), if compressed { ".zst" } else { "" });
    let mut steps: Vec<Step> = Vec::new();
    for task in &pipeline.tasks {
        let mut step = Step { task, key: key(pipeline, task), file: None, gathered: false };
        if let Some(file) = &task.file {
            let extension = if step.is_table() { extension.as_str() } else { "" };
            step.file = Some(PathBuf::from(&input.folder).join(format!("{file}{extension}")));
        } else if is_collection {
            if matches!(task.work, Work::Count(_)) {
                if steps.iter().any(|step| matches!(step.task.work, Work::Count(_))) {
                    continue;
                }
                step.key = digest(counts(pipeline).map(|(task, _)| key(pipeline, task)).collect::<String>());
            }
            // The rows hold the host's name.
            step.key = digest(format!("{} {}", step.key, input.name));
            step.file = Some(Layout::gathered_rows(&input.folder, &step.key));
            step.gathered = true;
        }
        steps.push(step);
    }
    steps
}
