//! A host's counts, from one pass over a shard's jobs.

use std::ops::Range;
use std::sync::OnceLock;
use std::time::Instant;

use super::host_tasks::HostTask;
use super::report::stops_the_run;
use super::shard::Share;
use super::state::{TaskSegment, digest};
use super::tasks::Work;
use super::worker::Worker;
use crate::api::host::Host;
use crate::api::query::Query;
use crate::pipeline::{Counted, Plan, Wanted};
use crate::support::{Error, Result};
use crate::window::Span;

/// A share of a plan's jobs. A host with no vertices has no jobs, but gets one here so that some shard answers for it.
pub(super) fn share_of_jobs(host: &Host, jobs: &[Span], tasks: &str, share: Share) -> TaskSegment {
    let mut sizes: Vec<_> = jobs.iter().map(|job| job.owned_vertices(host.store()).len() as u64).collect();
    sizes.resize(sizes.len().max(1), 1);
    let bounds: Vec<_> = jobs.iter().map(|job| (job.start, job.first_owned, job.end)).collect();
    TaskSegment::new(digest(format!("{bounds:?} {tasks}")), sizes.len(), share.of_sized(&sizes))
}

pub(super) fn jobs_left(plan: &Plan, segment: &TaskSegment) -> Range<usize> {
    segment.next.min(plan.jobs().len())..segment.jobs.end.min(plan.jobs().len())
}

impl Worker<'_> {
    pub(super) fn count(&mut self, host: &Host, tasks: &[(usize, &HostTask)]) -> Result<()> {
        let mut counted = Vec::new();
        for (_, task) in tasks {
            // A pattern that does not suit this host, say for its labels, must not take the others with it.
            if let Work::Count(query) = &task.definition.work {
                match query.counting_plan(host, self.control) {
                    Ok(_) => counted.push((*task, query.clone())),
                    Err(error) => self.fail(task, error)?,
                }
            }
        }
        let (tasks, queries): (Vec<_>, Vec<_>) = counted.into_iter().unzip();
        let failures = match self.count_together(host, &tasks, &queries) {
            Ok(failures) => failures,
            Err(error) if stops_the_run(&error) => return Err(error),
            Err(error) => vec![Some(error); tasks.len()],
        };
        tasks.iter().zip(failures).try_for_each(|(task, error)| error.map_or(Ok(()), |error| self.fail(task, error)))
    }

    /// Returns each query's failure, if it had one. The others go on in the same jobs, so that all shards agree on
    /// those wherever a query fails.
    fn count_together(&mut self, host: &Host, tasks: &[&HostTask], queries: &[Query]) -> Result<Vec<Option<Error>>> {
        if tasks.is_empty() {
            return Ok(Vec::new());
        }
        let plan = Query::plan_all(queries, host, Wanted::Counts, self.control)?;
        let keys: String = tasks.iter().map(|task| task.key.as_str()).collect();
        let fresh = share_of_jobs(host, plan.jobs(), &keys, self.share);
        let mut pass = CountingPass { left: Vec::new(), failures: tasks.iter().map(|_| OnceLock::new()).collect() };
        for (task, series) in tasks.iter().zip(plan.unit()) {
            let saved = self.checkpoint.segments.remove(&task.key).filter(|segment| segment.continues(&fresh));
            let next = if plan.jobs().is_empty() { 1 } else { fresh.next };
            let segment = saved.unwrap_or_else(|| TaskSegment { series: Some(series), next, ..fresh.clone() });
            pass.left.push(jobs_left(&plan, &segment));
            if !fresh.jobs.is_empty() {
                self.checkpoint.segments.insert(task.key.clone(), segment);
            }
        }
        let all = jobs_left(&plan, &fresh);
        let first = pass.left.iter().map(|left| left.start).fold(all.end, usize::min);
        let mut since = Instant::now();
        plan.count(&pass, first..all.end, &mut |job, factors, stats| {
            let seconds = std::mem::replace(&mut since, Instant::now()).elapsed().as_secs_f64();
            for (task, factor) in tasks.iter().zip(factors) {
                // A query that has failed may have finished later jobs by then, which must not follow a gap.
                let segment = self.checkpoint.segments.get_mut(&task.key).filter(|segment| segment.next == job);
                let Some((segment, factor)) = segment.zip(factor) else { continue };
                segment
                    .series
                    .as_mut()
                    .ok_or_else(|| Error::internal("a count's checkpoint has no series"))?
                    .merge(&factor);
                segment.stats.merge(&stats);
                segment.seconds += seconds;
                segment.next = job + 1;
            }
            if self.is_due() { self.save() } else { Ok(()) }
        })?;
        Ok(pass.failures.into_iter().map(OnceLock::into_inner).collect())
    }
}

/// For each query, the jobs that it has left, and why it was given up.
struct CountingPass {
    left: Vec<Range<usize>>,
    failures: Vec<OnceLock<Error>>,
}

impl Counted for CountingPass {
    fn wants(&self, query: usize, job: usize) -> bool {
        self.left[query].contains(&job) && self.failures[query].get().is_none()
    }

    fn fail(&self, query: usize, error: Error) -> Result<()> {
        if stops_the_run(&error) {
            return Err(error);
        }
        self.failures[query].get_or_init(|| error);
        Ok(())
    }
}
