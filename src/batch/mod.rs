//! pipeline.toml: many hosts and tasks, with checkpoints and shards.
//!
//! A shard does its share of each task and keeps it as a *segment*. Publishing joins a task's segments into
//! its result. A plain run is one shard that publishes each host as soon as it is done, and a merge publishes
//! too, once it has written the `tables` that the shards divided.

mod analyses;
mod collections;
mod config;
mod counting;
mod drive;
mod gather;
mod host_tasks;
mod inputs;
mod joining;
mod last_run;
mod listing;
mod merge;
mod names;
mod ownership;
mod parts;
mod prepare;
mod publish;
mod report;
mod requests;
mod shard;
mod spooling;
mod state;
mod tables;
mod tasks;
#[cfg(test)]
mod tests;
mod worker;

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::input::{self, ReadOptions};
use crate::output::TableFormat;
use crate::support::{Control, Error, Result};
use config::Config;
use inputs::{Candidates, Input};
pub use report::{Failure, Outcome, RunReport};
pub use shard::Shard;
use state::Layout;
use tasks::{Task, Work};

/// A checked pipeline.toml: hosts, what to find out about each, and where the results go.
///
/// Every method may be repeated, also after a kill, and then does only what is left to do. Threads, memory and
/// scratch that the [`Control`] sets go before those of the file. A host or task that fails does not stop the others,
/// and is among the report's [`failures`](RunReport::failures); an `Err` means that the whole call was cut short.
///
/// ```
/// use surfsplit::{Control, Pipeline, Shard};
///
/// let folder = tempfile::tempdir()?;
/// let text = "input.hosts = ['grid5x5']\n[[pattern]]\nspec = 'C4'\nlist = true";
/// let pipeline = Pipeline::from_toml(text, folder.path())?;
/// for index in 0..3 {
///     pipeline.run_shard(Shard::new(index, 3)?, &Control::new())?.into_result()?;
/// }
/// let report = pipeline.merge(&Control::new())?.into_result()?;
/// assert_eq!(report.outcomes()[0].result, "16");
/// assert!(folder.path().join("out/grid5x5/C4.tsv.zst").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Pipeline {
    candidates: Candidates,
    /// The candidates that are hosts with this output folder, or else why there are none.
    inputs: Vec<Input>,
    no_inputs: Option<Error>,
    /// The file's own `output.dir`.
    configured_dir: PathBuf,
    options: ReadOptions,
    tasks: Vec<Task>,
    /// The pipeline file and its pattern files.
    sources: Vec<PathBuf>,
    layout: Layout,
    format: TableFormat,
    /// 0 for none.
    zstd_level: i32,
    formula_guard: bool,
    checkpoint_interval: Duration,
    threads: usize,
    memory: Option<u64>,
    scratch: Option<PathBuf>,
    /// Kept until there is an observer to tell.
    notice: Option<String>,
}

impl Pipeline {
    /// Reads a pipeline file, or the `pipeline.toml` of a folder. Its paths are relative to it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let path = if path.is_dir() { path.join("pipeline.toml") } else { path.to_owned() };
        let text = input::read_text(&path, &Control::new())?;
        let base = path.parent().unwrap_or(Path::new(""));
        let mut pipeline = Self::from_toml(&text, base).map_err(|error| error.in_file(&path))?;
        let bytes = if path.is_file() { std::fs::read(&path).unwrap_or_default() } else { Vec::new() };
        pipeline.notice = config::code_page_notice(&bytes, &text).map(|notice| format!("{}: {notice}", path.display()));
        pipeline.sources.push(path);
        Ok(pipeline)
    }

    /// Takes the text of a pipeline file whose paths are relative to `folder`.
    pub fn from_toml(text: &str, folder: impl AsRef<Path>) -> Result<Self> {
        let base = folder.as_ref();
        let config = Config::parse(text)?;
        if config.input.hosts.is_empty() {
            return Err(Error::input("there are no hosts").remedy("add `hosts = [\"FILE\"]` under [input]"));
        }
        let tasks = requests::from_config(&config, text, base)?;
        let root = inputs::locate(base, if config.output.dir.trim().is_empty() { "." } else { &config.output.dir });
        let patterns = config.pattern.iter().map(|table| inputs::locate_graph(base, table.get_ref().spec.get_ref()));
        let pipeline = Self {
            candidates: Candidates::find(base, &config.input.hosts)?,
            inputs: Vec::new(),
            no_inputs: None,
            configured_dir: root.clone(),
            options: config.input.options(base).coordinates(tasks.iter().any(|task| task.needs_coordinates)),
            tasks,
            sources: patterns.collect(),
            layout: Layout { root: root.clone() },
            format: config.output.format.unwrap_or_default(),
            zstd_level: config.output.zstd_level,
            formula_guard: config.output.formula_guard,
            checkpoint_interval: config.output.checkpoint_seconds,
            threads: config.workers.threads.into(),
            memory: config.workers.memory.map(|bytes| bytes.0),
            scratch: config.workers.scratch.as_ref().map(|folder| inputs::locate(base, folder)),
            notice: None,
        };
        Ok(pipeline.with_output_dir(root))
    }

    /// Writes to this folder in place of the file's `output.dir`.
    pub fn with_output_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.layout.root = folder.into();
        let selected = self.candidates.select(&self.layout.root, &self.configured_dir);
        self.no_inputs = selected.as_ref().err().cloned();
        self.inputs = selected.unwrap_or_default();
        self
    }

    /// The folder that results go to.
    pub fn output_dir(&self) -> &Path {
        &self.layout.root
    }

    /// The host files, with wildcards expanded.
    pub fn hosts(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.inputs.iter().map(|input| input.path.as_path())
    }

    /// Does everything, and writes the results. Waits for any other run on the same folder.
    pub fn run(&self, control: &Control) -> Result<RunReport> {
        drive::run(self, &self.begin(control)?)
    }

    /// Only packs the hosts, or a shard's share of the files, so that later shards need not wait for that.
    pub fn pack(&self, shard: Shard, control: &Control) -> Result<RunReport> {
        drive::pack(self, shard, &self.begin(control)?)
    }

    /// Does one shard's share, and leaves it in `DIR/shards` for [`merge`](Self::merge).
    pub fn run_shard(&self, shard: Shard, control: &Control) -> Result<RunReport> {
        drive::run_shard(self, shard, &self.begin(control)?)
    }

    /// Writes from the shards what [`run`](Self::run) would have. Missing, repeated and foreign shards are errors.
    pub fn merge(&self, control: &Control) -> Result<RunReport> {
        merge::merge(self, &self.begin(control)?)
    }

    fn begin(&self, control: &Control) -> Result<Control> {
        let counts =
            self.tasks.iter().filter_map(|task| if let Work::Count(query) = &task.work { Some(query) } else { None });
        self.notice
            .iter()
            .chain(counts.flat_map(|query| query.pattern().notices_with_flags()))
            .for_each(|notice| control.notice(notice));
        self.no_inputs.clone().map_or(Ok(()), Err)?;
        ownership::spare_inputs(self)?;
        let scratch = self.scratch.clone().unwrap_or_else(|| self.layout.state());
        Ok(control.or_else(self.threads, self.memory).or_scratch(Some(scratch)))
    }

    /// Tells this pipeline's shards from those of another.
    fn key(&self) -> String {
        let hosts: Vec<_> = self.inputs.iter().map(|input| &input.name).collect();
        let tasks: Vec<_> = self.tasks.iter().map(|task| host_tasks::key(self, task)).collect();
        state::digest(format!("{hosts:?} {tasks:?}"))
    }
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pipeline")
            .field("hosts", &self.inputs.len())
            .field("layout", &self.layout)
            .finish_non_exhaustive()
    }
}
