//! A counting pass over the host: workers turn jobs into series, and the caller's thread merges those in order.

use std::ops::Range;

use num_bigint::BigUint;

use super::context::TaskContext;
use super::count::count_job;
use super::dpt;
use super::plan::Plan;
use crate::engine::stats::{Log, Stats};
use crate::merge::{Merge, Series};
use crate::support::{Control, Error, Result};

/// Takes a job's index, each query's series unless that was left out, and what the job took.
pub(crate) type OnJob<'a> = &'a mut dyn FnMut(usize, Vec<Option<Series>>, Stats) -> Result<()>;

/// Which queries a pass counts, and what becomes of it when one of them fails.
pub(crate) trait Counted: Sync {
    fn wants(&self, query: usize, job: usize) -> bool;
    /// An error ends the pass. Otherwise the job goes on without this query.
    fn fail(&self, query: usize, error: Error) -> Result<()>;
}

/// These queries in every job, all or nothing.
pub(super) struct Only<'a>(pub(super) &'a [usize]);

impl Counted for Only<'_> {
    fn wants(&self, query: usize, _: usize) -> bool {
        self.0.contains(&query)
    }

    fn fail(&self, _: usize, error: Error) -> Result<()> {
        Err(error)
    }
}

/// The copies in the host of each of `queries`.
pub(super) fn host_counts(plan: &Plan, queries: Range<usize>) -> Result<Vec<BigUint>> {
    merged_series(plan, queries, false)?.iter().map(Series::count).collect()
}

/// Z(host) for each of `queries`.
pub(super) fn host_series(plan: &Plan, queries: Range<usize>) -> Result<Vec<Series>> {
    merged_series(plan, queries, true)
}

/// The queries that merge by the product share one pass.
fn merged_series(plan: &Plan, queries: Range<usize>, needs_every_term: bool) -> Result<Vec<Series>> {
    let (by_dpt, by_product): (Vec<_>, Vec<_>) =
        queries.clone().partition(|&query| plan.tasks[query].stages.merge == Merge::Dpt);
    let mut merged = plan.unit();
    if !by_product.is_empty() {
        pass(plan, &Only(&by_product), needs_every_term, 0..plan.jobs().len(), &mut |_, factors, _| {
            for (merged, factor) in merged.iter_mut().zip(factors) {
                factor.inspect(|factor| merged.merge(factor));
            }
            Ok(())
        })?;
    }
    for query in by_dpt {
        merged[query] = dpt::host_series(plan, &plan.tasks[query])?;
    }
    Ok(merged.drain(queries).collect())
}

/// Counts in one pass over `jobs`, and hands over the jobs in order. A job's window is read once for all the queries.
pub(super) fn count_jobs(plan: &Plan, counted: &dyn Counted, jobs: Range<usize>, on_job: OnJob) -> Result<()> {
    pass(plan, counted, true, jobs, on_job)
}

/// `needs_every_term` unless only its count is read from the host's series, and no job's series is stored.
fn pass(plan: &Plan, counted: &dyn Counted, needs_every_term: bool, jobs: Range<usize>, on_job: OnJob) -> Result<()> {
    let progress = plan.progress("counting", &plan.jobs()[jobs.clone()], plan.tasks.len());
    let work = |job: usize, control: &Control| {
        let span = plan.jobs()[job];
        let log = Log::default();
        let mut window = None;
        let mut factors = Vec::new();
        for (query, task) in plan.tasks.iter().enumerate() {
            factors.push(progress.during(plan.owned_vertices(span), control, |control| {
                if !counted.wants(query, job) {
                    return Ok(None);
                }
                let mut context = TaskContext::new(plan, task, control, &log);
                let factor = match task.stages.merge {
                    _ if task.has_no_copy => Ok(task.unit()),
                    Merge::Dpt => dpt::job_factor(context, span),
                    Merge::Product => {
                        let window = match &mut window {
                            Some(window) => window,
                            unread => unread.insert(context.environment.read(span)?),
                        };
                        context.environment.needs_every_term = needs_every_term;
                        count_job(&context.open(span, window))
                    }
                };
                factor.map(Some).or_else(|error| counted.fail(query, error).map(|()| None))
            })?);
        }
        Ok((factors, log.take()))
    };
    let mut deliver = |at: usize, (factors, stats)| on_job(jobs.start + at, factors, stats).map(|()| true);
    plan.workers.in_order(jobs.clone().collect(), &plan.control, &work, &mut deliver).map(drop)
}
