//! One shard's work on one host, with checkpoints.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::time::{Duration, Instant};

use super::Pipeline;
use super::host_tasks::HostTask;
use super::inputs::Input;
use super::prepare::{Content, Prepared, forget_if_damaged};
use super::report::stops_the_run;
use super::shard::Share;
use super::state::{Checkpoint, Record, TaskSegment, remove_file, remove_files_if};
use super::tasks::Work;
use crate::api::host::Host;
use crate::support::{Control, Error, Result};

pub(super) struct Worker<'a> {
    pub(super) pipeline: &'a Pipeline,
    pub(super) input: &'a Input,
    pub(super) share: Share,
    /// The shard's own, and locked.
    pub(super) folder: &'a Path,
    pub(super) control: &'a Control,
    pub(super) checkpoint: Checkpoint,
    /// By task key.
    pub(super) failures: BTreeMap<String, Error>,
    due: Instant,
}

impl<'a> Worker<'a> {
    /// Takes up the last checkpoint, as far as it is of this host and these tasks.
    pub(super) fn resume(
        pipeline: &'a Pipeline,
        input: &'a Input,
        prepared: &Prepared,
        (share, folder): (Share, &'a Path),
        control: &'a Control,
    ) -> Result<Self> {
        let saved = Checkpoint::load(&Checkpoint::path(folder, &input.folder), control)?;
        if saved.as_ref().is_some_and(|checkpoint| checkpoint.host_key != prepared.key) {
            control.notice("it has changed since its checkpoint, so its work starts again");
            remove_files_if(folder, |name| {
                Checkpoint::is_own_name(name) && name.starts_with(&Checkpoint::stem(&input.folder))
            })?;
        }
        let segments = saved.filter(|checkpoint| checkpoint.host_key == prepared.key).unwrap_or_default().segments;
        let checkpoint =
            Checkpoint { host_key: prepared.key.clone(), segments, failures: BTreeMap::new(), divides_tables: true };
        let due = after(pipeline.checkpoint_interval);
        Ok(Self { pipeline, input, share, folder, control, checkpoint, failures: BTreeMap::new(), due })
    }

    /// Does this share of the tasks, each of which comes with its number among all the host's tasks.
    pub(super) fn work(&mut self, content: &Content, tasks: &[(usize, &HostTask)]) -> Result<()> {
        self.work_by(tasks, |worker| worker.work_on_all(content, tasks))
    }

    /// Forgets all but `tasks`, and takes a checkpoint when `work` ends.
    pub(super) fn work_by(
        &mut self,
        tasks: &[(usize, &HostTask)],
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let wanted: BTreeSet<_> = tasks.iter().flat_map(|(_, task)| task.segment_keys()).collect();
        for (key, _) in self.checkpoint.segments.extract_if(.., |key, _| !wanted.contains(key)) {
            remove_file(&Checkpoint::spool_path(self.folder, &self.input.folder, &key))?;
        }
        let outcome = work(self);
        // A run that is cut short keeps what it has, as far as the disk allows.
        let saved = self.save();
        outcome.and(saved)
    }

    fn work_on_all(&mut self, content: &Content, tasks: &[(usize, &HostTask)]) -> Result<()> {
        if let Content::Graph(host) = content {
            self.count(host, tasks)?;
        }
        for &(number, task) in tasks {
            self.control.check()?;
            let outcome = match content {
                Content::Graph(host) => self.work_on_graph(host, number, task),
                Content::Collection(graphs) => self.work_on_collection(*graphs, task),
            };
            outcome.or_else(|error| self.fail(task, error))?;
            if self.is_due() {
                self.save()?;
            }
        }
        Ok(())
    }

    fn work_on_graph(&mut self, host: &Host, number: usize, task: &HostTask) -> Result<()> {
        let whole = TaskSegment::whole();
        match &task.definition.work {
            Work::Count(_) => Ok(()),
            Work::List(query, None) => self.list(host, task, query, None, self.share),
            Work::Table(table) => self.table(host, number, task, table),
            _ if !self.share.takes(number) => Ok(()),
            Work::List(query, limit) => self.list(host, task, query, *limit, Share::ALL),
            Work::File(make) => self.spool_file(task, whole, &|control| make(host, control)),
            Work::Value(_) if self.checkpoint.segments.contains_key(&task.key) => Ok(()),
            Work::Value(find) => {
                let started = Instant::now();
                let answer = Some(find(host, self.control)?);
                let segment = TaskSegment { answer, next: 1, seconds: started.elapsed().as_secs_f64(), ..whole };
                self.checkpoint.segments.insert(task.key.clone(), segment);
                Ok(())
            }
        }
    }

    /// Notes that the task failed, unless the whole run must stop.
    pub(super) fn fail(&mut self, task: &HostTask, error: Error) -> Result<()> {
        if stops_the_run(&error) {
            return Err(error);
        }
        let error = forget_if_damaged(self.pipeline, self.input, error);
        self.checkpoint.failures.insert(task.key.clone(), error.with_flags());
        self.failures.insert(task.key.clone(), error);
        Ok(())
    }

    pub(super) fn is_due(&self) -> bool {
        Instant::now() >= self.due
    }

    pub(super) fn save(&mut self) -> Result<()> {
        self.checkpoint.save(&Checkpoint::path(self.folder, &self.input.folder))?;
        self.due = after(self.pipeline.checkpoint_interval);
        Ok(())
    }
}

fn after(interval: Duration) -> Instant {
    const LONGEST: Duration = Duration::from_secs(365 * 24 * 3600);
    Instant::now() + interval.min(LONGEST)
}
