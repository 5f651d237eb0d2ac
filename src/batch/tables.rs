//! Per-vertex and per-edge tables, censuses and samples.
//!
//! Each shard does its share of the jobs, as *parts*. Whoever has all parts, a plain run or a merge, writes the table
//! from them. That is then a segment of a single job, as is a table that is made in one go because it cannot be divided.

use std::io;
use std::path::Path;

use super::counting::share_of_jobs;
use super::host_tasks::HostTask;
use super::joining::{ShardSegment, check_cover, segments_of};
use super::shard::Share;
use super::state::{Checkpoint, Spool, TaskSegment, digest, remove_file};
use super::tasks::Work;
use super::worker::Worker;
use crate::api::host::Host;
use crate::api::query::{Table, TablePlan};
use crate::support::Result;

impl Worker<'_> {
    /// Does this share of a table, which is the host's task with this `number`.
    pub(super) fn table(&mut self, host: &Host, number: usize, task: &HostTask, table: &Table) -> Result<()> {
        if self.has_whole(task)? {
            return Ok(());
        }
        let Some(plan) = table.divide(host, self.control)? else {
            self.remove_parts(task)?;
            if !self.share.takes(number) {
                return Ok(());
            }
            return self.spool(task, TaskSegment::whole(), |spooler| table.write(host, &mut spooler.sheet));
        };
        let fresh = share_of_jobs(host, plan.jobs(), "", self.share);
        if fresh.jobs.is_empty() {
            return self.remove_parts(task);
        }
        let fresh = TaskSegment { memory: self.control.memory_budget(), ..fresh };
        let part = self.spool_parts(&task.parts_key(), fresh, &|jobs, on_part| plan.run(jobs, on_part))?;
        if self.share == Share::ALL {
            self.write_from_parts(task, &plan, &[(self.folder, &part)])?;
            self.remove_parts(task)?;
        }
        Ok(())
    }

    /// Writes the tables among `tasks` from the parts that the `shards` have left.
    pub(super) fn merge_tables(
        &mut self,
        host: &Host,
        tasks: &[(usize, &HostTask)],
        shards: &[(&Path, Checkpoint)],
    ) -> Result<()> {
        for (_, task) in tasks {
            if let Work::Table(table) = &task.definition.work {
                self.merge_table(host, task, table, shards).or_else(|error| self.fail(task, error))?;
            }
            if self.is_due() {
                self.save()?;
            }
        }
        Ok(())
    }

    fn merge_table(
        &mut self,
        host: &Host,
        task: &HostTask,
        table: &Table,
        shards: &[(&Path, Checkpoint)],
    ) -> Result<()> {
        if self.has_whole(task)? {
            return Ok(());
        }
        let parts = segments_of(shards, &task.parts_key());
        let covered = check_cover(&parts);
        if covered.is_ok() {
            // The budget decides which copies a seed gives.
            let mut control = self.control.clone();
            control.memory = control.memory.with_budget(parts[0].1.memory);
            let is_theirs = |plan: &TablePlan| share_of_jobs(host, plan.jobs(), "", Share::ALL).plan == parts[0].1.plan;
            if let Some(plan) = table.divide(host, &control)?.filter(|plan| !plan.is_sample() || is_theirs(plan)) {
                return self.write_from_parts(task, &plan, &parts);
            }
        } else if shards.iter().all(|(_, checkpoint)| checkpoint.divides_tables) {
            return covered;
        }
        let (kind, name) = (task.definition.kind, task.name());
        self.control.notice(&format!("another version divided {kind} {name} otherwise, so the merge makes it"));
        self.table(host, 0, task, table)
    }

    /// `parts` hold each job once, in order.
    fn write_from_parts(&mut self, task: &HostTask, plan: &TablePlan, parts: &[ShardSegment]) -> Result<()> {
        let mut seconds = parts.iter().map(|(_, part)| part.seconds).sum();
        let first_pass = self.part_reader(&task.parts_key(), parts);
        if !plan.is_sample() {
            let whole = TaskSegment { seconds, ..TaskSegment::whole() };
            return self.spool(task, whole, |spooler| plan.write(&first_pass, &mut spooler.sheet));
        }
        let TaskSegment { plan: cut, total, memory, .. } = parts[0].1;
        let fresh = TaskSegment::new(digest(format!("{cut} {memory:?}")), *total, 0..*total);
        let key = task.drawn_key();
        let drawn = self.spool_parts(&key, fresh, &|jobs, on_part| plan.draw(&first_pass, jobs, on_part))?;
        seconds += drawn.seconds;
        let drawn = [(self.folder, &drawn)];
        let second_pass = self.part_reader(&key, &drawn);
        let whole = TaskSegment { seconds, ..TaskSegment::whole() };
        self.spool(task, whole, |spooler| plan.write(&second_pass, &mut spooler.sheet))
    }

    /// Whether the checkpoint has the written table. One that is damaged is forgotten.
    fn has_whole(&mut self, task: &HostTask) -> Result<bool> {
        let path = Checkpoint::spool_path(self.folder, &self.input.folder, &task.key);
        if let Some(TaskSegment { spool: Some(mark), .. }) = self.checkpoint.segments.get(&task.key)
            && Spool::resume(&path, mark, &mut io::sink(), self.control)?.is_some()
        {
            return Ok(true);
        }
        self.checkpoint.segments.remove(&task.key);
        Ok(false)
    }

    /// The checkpoint is saved first, so that a kill leaves either the parts or the table that was written from them.
    fn remove_parts(&mut self, task: &HostTask) -> Result<()> {
        let keys = [task.parts_key(), task.drawn_key()];
        if keys.iter().filter_map(|key| self.checkpoint.segments.remove(key)).count() > 0 {
            self.save()?;
        }
        keys.iter().try_for_each(|key| remove_file(&Checkpoint::spool_path(self.folder, &self.input.folder, key)))
    }
}
