//! What a run did: the content of report.json, and the summary table.

use std::collections::BTreeMap;
use std::fmt;
use std::io::ErrorKind as Io;
use std::path::PathBuf;
use std::time::Instant;

use serde::{Serialize, Serializer};
use serde_json::Value;

use super::Pipeline;
use super::host_tasks::HostTask;
use super::inputs::Input;
use super::prepare::{Content, Prepared};
use super::state::{Finished, TaskSegment};
use crate::api::host::HostInfo;
use crate::engine::stats::Stats;
use crate::support::{Control, Error, ErrorKind, Result, Wording};

/// Whether the next host would fare no better.
pub(super) fn stops_the_run(error: &Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::Cancelled
            | ErrorKind::Timeout
            | ErrorKind::Io(Io::StorageFull | Io::QuotaExceeded | Io::FileTooLarge | Io::ReadOnlyFilesystem)
    )
}

/// The result of one task on one host.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The host's file name, after as many of its folders as tell it from the other hosts.
    pub host: String,
    /// The kind of task, such as `count`, `list`, `per vertex` or `measure`.
    pub kind: &'static str,
    /// The pattern's name, or the measure.
    pub name: String,
    /// The count in decimal, a measure's value, or the size of a table. For a shard, the jobs that it did.
    pub result: String,
    /// The file that was written.
    #[serde(serialize_with = "lossy")]
    pub file: Option<PathBuf>,
    /// Its XXH3.
    #[serde(skip_serializing_if = "Option::is_none")]
    file_checksum: Option<String>,
    /// The time that the work took, summed over shards and resumptions. A host's counts share theirs.
    pub seconds: f64,
    /// Whether an earlier run had finished it.
    pub reused: bool,
    #[serde(skip_serializing_if = "Value::is_null")]
    details: Value,
    #[serde(skip_serializing_if = "is_blank")]
    stats: Stats,
    /// A collection's rows of counts.tsv or measures.tsv.
    #[serde(skip)]
    pub(super) gathered: Option<PathBuf>,
}

/// A host that could not be read, or a task that could not be done on it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// As in [`Outcome::host`].
    pub host: String,
    /// The task's kind and name, unless the host failed as a whole.
    pub task: Option<String>,
    /// Why.
    #[serde(serialize_with = "displayed")]
    pub error: Error,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.task {
            Some(task) => write!(f, "{}: {task}: {}", self.host, self.error),
            None if self.error.file().is_some() => self.error.fmt(f),
            None => write!(f, "{}: {}", self.host, self.error),
        }
    }
}

#[derive(Clone, Debug, Serialize)]
struct HostEntry {
    name: String,
    path: String,
    bytes: u64,
    /// XXH3 of the file, if it is text.
    file_checksum: Option<String>,
    graphs: usize,
    pack_seconds: f64,
    #[serde(flatten)]
    info: Option<HostInfo>,
}

/// What a run, a shard or a merge did. It serialises as report.json, and displays as the summary table.
#[derive(Clone, Debug, Serialize)]
pub struct RunReport {
    report_version: u32,
    surfsplit_version: &'static str,
    complete: bool,
    seconds: f64,
    threads: usize,
    pub(super) shards: usize,
    hosts: Vec<HostEntry>,
    #[serde(rename = "results")]
    outcomes: Vec<Outcome>,
    failures: Vec<Failure>,
    #[serde(skip)]
    started: Instant,
    #[serde(skip)]
    wording: Wording,
}

impl RunReport {
    /// By host, then in the order of the pipeline file.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// Empty if everything was done.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// The report if everything was done, and else the first failure.
    pub fn into_result(self) -> Result<Self> {
        match self.failures.first() {
            Some(failure) => {
                Err(Error::new(failure.error.kind(), failure.to_string()).caused_by(failure.error.clone()))
            }
            None => Ok(self),
        }
    }

    pub(super) fn new(control: &Control) -> Self {
        Self {
            report_version: 1,
            surfsplit_version: env!("CARGO_PKG_VERSION"),
            complete: false,
            seconds: 0.0,
            threads: control.thread_count(),
            shards: 1,
            hosts: Vec::new(),
            outcomes: Vec::new(),
            failures: Vec::new(),
            started: Instant::now(),
            wording: control.wording,
        }
    }

    pub(super) fn close(&mut self) {
        self.complete = self.failures.is_empty();
        self.seconds = self.started.elapsed().as_secs_f64();
    }

    /// Works on one host, and notes its failure unless that stops the run.
    pub(super) fn attempt(
        &mut self,
        input: &Input,
        control: &Control,
        work: impl FnOnce(&mut Self, &Control) -> Result<()>,
    ) -> Result<()> {
        control.check()?;
        match work(self, &control.about(&input.name)) {
            Err(error) if stops_the_run(&error) => Err(error),
            Err(error) => {
                self.add_failure(input, None, error);
                Ok(())
            }
            Ok(()) => Ok(()),
        }
    }

    pub(super) fn add_failure(&mut self, input: &Input, task: Option<&HostTask>, error: Error) {
        let task = task.map(|task| format!("{} {}", task.definition.kind, task.name()));
        self.failures.push(Failure { host: input.name.clone(), task, error: error.worded(self.wording) });
    }

    /// `causes` are by the name of a pattern that a collection's counts lack.
    pub(super) fn add_failed_patterns(&mut self, input: &Input, causes: &BTreeMap<String, String>) {
        let failure = |(name, cause): (&String, &String)| Failure {
            host: input.name.clone(),
            task: Some(format!("count {name}")),
            error: Error::input(cause).worded(self.wording),
        };
        self.failures.extend(causes.iter().map(failure));
    }

    /// Whether any host could be read.
    pub(crate) fn has_hosts(&self) -> bool {
        !self.hosts.is_empty()
    }

    pub(super) fn add_host(&mut self, input: &Input, prepared: &Prepared) {
        let (graphs, info) = match &prepared.content {
            Content::Graph(host) => (1, Some(host.info())),
            Content::Collection(graphs) => (*graphs, None),
        };
        self.hosts.push(HostEntry {
            name: input.name.clone(),
            path: input.path.display().to_string(),
            bytes: input.bytes,
            file_checksum: prepared.checksum.clone(),
            graphs,
            pack_seconds: prepared.seconds,
            info,
        });
    }

    pub(super) fn add_finished(
        &mut self,
        pipeline: &Pipeline,
        input: &Input,
        task: &HostTask,
        done: &Finished,
        reused: bool,
    ) {
        let path = done.file.as_ref().map(|file| pipeline.layout.root.join(&file.path));
        let (file, gathered) = if task.gathered { (None, path) } else { (path, None) };
        let outcome = Outcome::new(input, task, done.answer.text.clone(), done.seconds, &done.stats);
        let file_checksum = done.file.as_ref().filter(|_| !task.gathered).and_then(|file| file.checksum.clone());
        self.outcomes.push(Outcome {
            file,
            file_checksum,
            gathered,
            reused,
            details: done.answer.details.clone(),
            ..outcome
        });
    }

    pub(super) fn add_share(&mut self, input: &Input, task: &HostTask, segment: &TaskSegment) {
        let result = format!("{} of {} jobs", segment.jobs.len(), segment.total);
        self.outcomes.push(Outcome::new(input, task, result, segment.seconds, &segment.stats));
    }
}

impl Outcome {
    fn new(input: &Input, task: &HostTask, result: String, seconds: f64, stats: &Stats) -> Self {
        Self {
            host: input.name.clone(),
            kind: task.definition.kind,
            name: task.name().to_owned(),
            result,
            file: None,
            file_checksum: None,
            seconds,
            reused: false,
            details: Value::Null,
            stats: stats.clone(),
            gathered: None,
        }
    }
}

impl fmt::Display for RunReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows = vec![["host", "task", "result", "time", "file"].map(String::from)];
        if self.outcomes.is_empty() {
            rows.extend(self.hosts.iter().map(|host| {
                let size = host
                    .info
                    .as_ref()
                    .map_or(format!("{} graphs", host.graphs), |i| format!("{} vertices", i.vertices));
                [host.name.clone(), "pack".into(), size, format!("{:.2} s", host.pack_seconds), String::new()]
            }));
        }
        rows.extend(self.outcomes.iter().map(|outcome| {
            let time = if outcome.reused { "reused".into() } else { format!("{:.2} s", outcome.seconds) };
            let file = outcome.file.as_ref().map(|file| file.display().to_string()).unwrap_or_default();
            [outcome.host.clone(), format!("{} {}", outcome.kind, outcome.name), outcome.result.clone(), time, file]
        }));
        rows.extend(self.failures.iter().map(|Failure { host, task, .. }| {
            [host.clone(), task.clone().unwrap_or("read".into()), "FAILED".into(), String::new(), String::new()]
        }));
        // A name may hold anything, but a row must stay one line. Formatting takes widths up to 2^16 only.
        rows.iter_mut().flatten().for_each(|cell| *cell = cell.replace(char::is_control, "\u{fffd}"));
        let [a, b, c, d] =
            [0, 1, 2, 3].map(|at| rows.iter().map(|row| row[at].chars().count().min(60)).max().unwrap_or(0));
        let lines = rows.iter().map(|[host, task, result, time, file]| {
            format!("{host:a$}  {task:b$}  {result:>c$}  {time:>d$}  {file}").trim_end().to_owned()
        });
        f.write_str(&lines.collect::<Vec<_>>().join("\n"))
    }
}

fn displayed<S: Serializer>(error: &Error, to: S) -> Result<S::Ok, S::Error> {
    to.collect_str(error)
}

fn lossy<S: Serializer>(path: &Option<PathBuf>, to: S) -> Result<S::Ok, S::Error> {
    path.as_ref().map(|path| path.to_string_lossy()).serialize(to)
}

fn is_blank(stats: &Stats) -> bool {
    *stats == Stats::default()
}
