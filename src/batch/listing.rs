//! A host's listing, which carries on from the last row of a checkpoint.

use super::counting::{jobs_left, share_of_jobs};
use super::host_tasks::HostTask;
use super::shard::Share;
use super::spooling::Spooler;
use super::worker::Worker;
use crate::api::host::Host;
use crate::api::query::Query;
use crate::pipeline::{Listed, Plan, Prefix};
use crate::support::{Error, Result};

impl Worker<'_> {
    pub(super) fn list(
        &mut self,
        host: &Host,
        task: &HostTask,
        query: &Query,
        limit: Option<u64>,
        share: Share,
    ) -> Result<()> {
        let plan = query.plan(host, self.control)?;
        if self.checkpoint.segments.get(&task.key).is_some_and(|segment| segment.checksum_ahead.is_none()) {
            self.checkpoint.segments.remove(&task.key);
        }
        let attempt = |worker: &mut Self, is_same_order: &mut bool| {
            worker.spool(task, share_of_jobs(host, plan.jobs(), "", share), |spooler| {
                spooler.sheet.begin_copies(query, host)?;
                *is_same_order = spooler.list_rest(&plan, query, limit)?;
                if *is_same_order { Ok(()) } else { Err(Error::internal("a listing cannot carry on")) }
            })
        };
        let mut is_same_order = true;
        let outcome = attempt(self, &mut is_same_order);
        if is_same_order {
            return outcome;
        }
        let name = task.name();
        self.control.notice(&format!("the copies of {name} now come in another order, so their listing starts again"));
        self.checkpoint.segments.remove(&task.key);
        attempt(self, &mut is_same_order)
    }
}

impl Spooler<'_, '_> {
    /// Lists the job that was cut short again, and passes over the rows that it had written. Returns false, having
    /// written nothing, if those are not its first rows now, as after a change of the budget or of the program.
    fn list_rest(&mut self, plan: &Plan, query: &Query, limit: Option<u64>) -> Result<bool> {
        let left = jobs_left(plan, &self.resumed);
        let width = query.pattern().vertex_names().len();
        let mut next = left.start;
        let mut written = Prefix { rows: self.resumed.rows_ahead, checksum: self.resumed.checksum_ahead.unwrap_or(0) };
        let mut listed = Prefix::default();
        let limit = limit.map(|limit| limit - (self.resumed.rows - written.rows));
        query.list_part(plan, left, limit, &mut |event| {
            match event {
                Listed::Rows(rows) => {
                    let Some(rows) = listed.skip(written, rows, width) else { return Ok(false) };
                    if listed != written {
                        return Ok(true);
                    }
                    self.sheet.write_copies(rows)?;
                    written.extend(rows, width);
                }
                Listed::JobDone(..) if listed != written => return Ok(false),
                Listed::JobDone(job, stats) => {
                    self.resumed.stats.merge(&stats);
                    next = job + 1;
                    written = Prefix::default();
                }
            }
            listed = written;
            self.reached(next, written).map(|()| true)
        })?;
        Ok(listed == written)
    }
}
