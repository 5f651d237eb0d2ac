//! Turns the segments of a host's tasks into results, and withdraws the results that are out of date.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use num_bigint::BigUint;

use super::Pipeline;
use super::host_tasks::HostTask;
use super::inputs::Input;
use super::joining::{ShardSegment, check_cover, join_rows, segments_of};
use super::last_run::RESTORED;
use super::ownership::{Withdrawn, check_free, is_copy, is_intact};
use super::prepare::Prepared;
use super::report::{RunReport, stops_the_run};
use super::state::{Answer, Checkpoint, Finished, Published, Record, Results, create_folder, digest_file, remove_file};
use super::tasks::Work;
use crate::support::{Control, Error, Result};

/// Whether the task is finished, and its file is still as it was written.
///
/// A listing with no checksum is from the first release, which could repeat rows. It stands only if it cannot be made again.
pub(super) fn has(
    pipeline: &Pipeline,
    results: &Results,
    task: &HostTask,
    can_remake: bool,
    control: &Control,
) -> Result<bool> {
    match results.tasks.get(&task.key).map(|done| &done.file) {
        Some(Some(file)) if file.checksum.is_none() && task.is_listing() && can_remake => Ok(false),
        Some(Some(file)) if task.file.as_ref() == Some(&file.path) => is_intact(&pipeline.layout, file, control),
        Some(None) => Ok(task.file.is_none()),
        _ => Ok(false),
    }
}

/// What keeps an earlier result from being withdrawn.
pub(super) struct Spared<'a> {
    /// The run's own inputs, by their canonical paths.
    pub(super) files_read: &'a HashSet<PathBuf>,
    /// False where the shards' rows are gone, as they are after a merge.
    pub(super) can_remake: &'a dyn Fn(&HostTask) -> bool,
}

/// Whoever makes one holds the output folder's exclusive lock.
pub(super) struct Publisher<'a> {
    pipeline: &'a Pipeline,
    input: &'a Input,
    prepared: &'a Prepared,
    tasks: &'a [HostTask<'a>],
    /// Any task that has its key here is finished.
    results: Results,
    withdrawn: Withdrawn,
    /// By task key: the tasks whose file would replace one that is not ours.
    refused: BTreeMap<String, Error>,
    control: &'a Control,
}

/// What has become of a task.
enum Status {
    Reused,
    /// Its key in the record, its file while that is a draft, and the patterns of a collection that it lacks.
    Made {
        key: String,
        draft: PathBuf,
        failed_patterns: BTreeMap<String, String>,
    },
    Failed(Error),
}

impl<'a> Publisher<'a> {
    /// Withdraws at once every file that is not a task's result on this version of the host.
    pub(super) fn open(
        pipeline: &'a Pipeline,
        input: &'a Input,
        prepared: &'a Prepared,
        tasks: &'a [HostTask],
        spared: &Spared,
        control: &'a Control,
    ) -> Result<Self> {
        let layout = &pipeline.layout;
        let record = pipeline.layout.results(&input.folder);
        let loaded = Results::load(&record, control)?.unwrap_or_default();
        let mut results = Results { host_key: prepared.key.clone(), tasks: BTreeMap::new() };
        let mut withdrawn = Withdrawn::default();
        let is_same_host = loaded.host_key == prepared.key;
        if !is_same_host && !loaded.host_key.is_empty() && !loaded.tasks.is_empty() {
            control.notice("the host has changed, so earlier results are replaced");
        }
        let mut is_outdated = false;
        let mut spared_paths = Vec::new();
        for (key, done) in &loaded.tasks {
            let task = tasks.iter().find(|task| task.key == *key);
            let is_current = match task {
                Some(task) => is_same_host && has(pipeline, &loaded, task, (spared.can_remake)(task), control)?,
                None => is_same_host && done.file.is_none(),
            };
            if is_current {
                let is_listing = task.is_some_and(HostTask::is_listing);
                let done = if is_listing { done.clone() } else { with_checksum(pipeline, done, control)? };
                results.tasks.insert(key.clone(), done);
            } else if let Some(file) = &done.file {
                let path = layout.root.join(&file.path);
                let successor = tasks.iter().find(|task| task.file.as_ref() == Some(&file.path));
                let may_be_current = key.starts_with(RESTORED) && successor.is_some_and(|s| !(spared.can_remake)(s));
                if may_be_current || path.canonicalize().is_ok_and(|real| spared.files_read.contains(&real)) {
                    let key = format!("{RESTORED}{}", file.path.display());
                    results.tasks.insert(key, done.clone());
                    spared_paths.push(&file.path);
                    continue;
                }
                withdrawn.withdraw(layout, file, successor.is_some(), control)?;
                is_outdated |= is_same_host && task.is_none() && !layout.is_state(&path);
            }
        }
        if is_outdated {
            control.notice("the pipeline has changed, so earlier results are replaced");
        }
        if results.tasks != loaded.tasks {
            results.save(&record)?;
        }
        let mut refused = BTreeMap::new();
        for task in tasks.iter().filter(|task| !task.gathered && !results.tasks.contains_key(&task.key)) {
            let Some(file) = task.file.as_ref().filter(|file| !spared_paths.contains(file)) else { continue };
            let path = layout.root.join(file);
            // The first release recorded a file only after naming it, so a kill may have left it with its spool alone.
            if is_copy(&path, &Checkpoint::spool_path(&layout.checkpoints(), &input.folder, &task.key), control)? {
                withdrawn.remove(&path)?;
            }
            refused.extend(check_free(&path).err().map(|error| (task.key.clone(), error)));
        }
        Ok(Self { pipeline, input, prepared, tasks, results, withdrawn, refused, control })
    }

    /// Whether work on the task would be of use.
    pub(super) fn wants(&self, task: &HostTask) -> bool {
        !self.results.tasks.contains_key(&task.key) && !self.refused.contains_key(&task.key)
    }

    /// Finishes every task that has not failed, reports on all, and removes the spools that it used.
    ///
    /// A file is recorded before it gets its name, and its spools stay until it has that. So a kill at any point loses
    /// nothing, and leaves no file that is not known to be ours.
    pub(super) fn publish(
        mut self,
        checkpoints: &[(&Path, Checkpoint)],
        mut failures: BTreeMap<String, Error>,
        report: &mut RunReport,
    ) -> Result<()> {
        report.add_host(self.input, self.prepared);
        failures.append(&mut self.refused);
        let mut statuses = Vec::new();
        for task in self.tasks {
            statuses.push(match failures.remove(&task.key) {
                _ if self.results.tasks.contains_key(&task.key) => Status::Reused,
                Some(error) => Status::Failed(error),
                None => self.make(task, checkpoints).or_else(failed)?,
            });
        }
        if statuses.iter().any(|status| matches!(status, Status::Made { .. })) {
            self.results.save(&self.pipeline.layout.results(&self.input.folder))?;
        }
        for (task, mut status) in self.tasks.iter().zip(statuses) {
            if let Status::Made { draft, .. } = &status
                && let Err(error) = self.install(task, draft)
            {
                status = failed(error)?;
            }
            let (key, failed_patterns) = match &status {
                Status::Reused => (&task.key, &BTreeMap::new()),
                Status::Made { key, failed_patterns, .. } => (key, failed_patterns),
                Status::Failed(error) => {
                    report.add_failure(self.input, Some(task), error.clone());
                    continue;
                }
            };
            report.add_finished(
                self.pipeline,
                self.input,
                task,
                &self.results.tasks[key],
                matches!(status, Status::Reused),
            );
            report.add_failed_patterns(self.input, failed_patterns);
            if failed_patterns.is_empty() {
                for key in task.segment_keys() {
                    let spool = |folder| Checkpoint::spool_path(folder, &self.input.folder, &key);
                    checkpoints.iter().try_for_each(|(folder, _)| remove_file(&spool(folder)))?;
                }
            }
        }
        Ok(())
    }

    fn spool(&self, folder: &Path, task: &HostTask) -> PathBuf {
        Checkpoint::spool_path(folder, &self.input.folder, &task.key)
    }

    /// Adds the task's result to the record, and leaves its file as a draft.
    fn make(&mut self, task: &HostTask, checkpoints: &[(&Path, Checkpoint)]) -> Result<Status> {
        let segments = segments_of(checkpoints, &task.key);
        check_cover(&segments)?;
        let is_unverified = task.is_listing() && segments.iter().any(|(_, segment)| segment.checksum_ahead.is_none());
        if is_unverified {
            self.control.notice(&format!(
                "the first release listed {}, and may have repeated rows if a shard was resumed; if so, run the shards again",
                task.name()
            ));
        }
        let mut done = Finished { answer: self.answer(task, &segments)?, ..Finished::default() };
        let mut failed_patterns = BTreeMap::new();
        for (_, segment) in segments.iter().rev() {
            done.seconds += segment.seconds;
            done.stats.merge(&segment.stats);
            failed_patterns.extend(segment.failed_patterns.clone());
        }
        let draft = self.pipeline.layout.drafts().join(&task.key);
        if let Some(path) = &task.file {
            let joined =
                join_rows(self.pipeline, task, &segments, &|folder| self.spool(folder, task), &draft, self.control);
            let bytes = joined.map_err(|error| error.in_file(&self.pipeline.layout.root.join(path)))?;
            let checksum = (!is_unverified).then(|| digest_file(&draft, self.control)).transpose()?;
            done.file = Some(Published { path: path.clone(), bytes, checksum });
        }
        // No task has the key of a partial result, so the next run withdraws it and tries again.
        let key = if failed_patterns.is_empty() { task.key.clone() } else { format!("{} partial", task.key) };
        self.results.tasks.insert(key.clone(), done);
        Ok(Status::Made { key, draft, failed_patterns })
    }

    fn answer(&self, task: &HostTask, segments: &[ShardSegment]) -> Result<Answer> {
        let lacking = || Error::internal("a finished task has no result");
        if task.is_table() || task.gathered {
            let rows: u64 = segments.iter().map(|(_, segment)| segment.rows).sum();
            if let Err(error) = self.check_rows(task, rows) {
                // Without its spools, the listing is made again.
                segments.iter().try_for_each(|(folder, _)| remove_file(&self.spool(folder, task)))?;
                return Err(error);
            }
            let text = format!("{rows} {}", if rows == 1 { "row" } else { "rows" });
            return Ok(Answer { text, details: serde_json::json!({ "rows": rows }) });
        }
        let Work::Count(_) = task.definition.work else { return segments[0].1.answer.clone().ok_or_else(lacking) };
        let mut series = segments[0].1.series.clone().ok_or_else(lacking)?;
        for (_, segment) in &segments[1..] {
            series.merge(segment.series.as_ref().ok_or_else(lacking)?);
        }
        Ok(Answer { text: series.count()?.to_string(), ..Answer::default() })
    }

    /// A pattern's count comes before its listing among the tasks, so it is known by now unless it has failed.
    fn check_rows(&self, task: &HostTask, rows: u64) -> Result<()> {
        let Work::List(_, limit) = task.definition.work else { return Ok(()) };
        let is_its_count = |other: &&HostTask| {
            matches!(other.definition.work, Work::Count(_))
                && other.definition.name == task.definition.name
                && !other.gathered
        };
        let counted = self.tasks.iter().find(is_its_count).and_then(|count| self.results.tasks.get(&count.key));
        let Some(count) = counted.and_then(|done| done.answer.text.parse::<BigUint>().ok()) else { return Ok(()) };
        let expected = limit.into_iter().map(BigUint::from).fold(count, Ord::min);
        if expected != rows.into() {
            return Err(Error::internal(format!("{rows} copies were listed, but there should be {expected}")));
        }
        Ok(())
    }

    fn install(&self, task: &HostTask, draft: &Path) -> Result<()> {
        let Some(path) = task.file.as_ref().map(|file| self.pipeline.layout.root.join(file)) else { return Ok(()) };
        path.parent().map_or(Ok(()), create_folder)?;
        // The work may have taken hours since the last look.
        if !task.gathered {
            check_free(&path)?;
        }
        self.withdrawn.install(draft, &path, self.control)
    }
}

fn failed(error: Error) -> Result<Status> {
    if stops_the_run(&error) { Err(error) } else { Ok(Status::Failed(error)) }
}

/// Gives a checksum to a file that was recorded without one.
fn with_checksum(pipeline: &Pipeline, done: &Finished, control: &Control) -> Result<Finished> {
    let mut done = done.clone();
    if let Some(file @ Published { checksum: None, .. }) = &mut done.file {
        file.checksum = Some(digest_file(&pipeline.layout.root.join(&file.path), control)?);
    }
    Ok(done)
}
