//! A host's counts, from one pass over a shard's jobs.

use std::ops::Range;
use std::sync::OnceLock;
use std::time::Instant;

use super::report::stops_the_run;
use super::shard::Share;
use super::state::{Piece, digest};
use super::steps::Step;
use super::tasks::Work;
use super::worker::Worker;
use crate::api::host::Host;
use crate::api::query::Query;
use crate::pipeline::{Counted, Plan, Wanted};
use crate::support::{Error, Result};

/// A share of a plan's jobs. A host with no vertices has no jobs, but gets one here so that some shard answers for it.
pub(super) fn fresh_piece(plan: &Plan, tasks: &str, share: Share) -> Piece {
    let mut sizes: Vec<_> = plan.jobs().iter().map(|&job| plan.owned(job)).collect();
    sizes.resize(sizes.len().max(1), 1);
    let bounds: Vec<_> = plan.jobs().iter().map(|job| (job.start, job.owned, job.end)).collect();
    Piece::new(digest(format!("{bounds:?} {tasks}")), sizes.len(), share.of_sized(&sizes))
}

pub(super) fn jobs_left(plan: &Plan, piece: &Piece) -> Range<usize> {
    piece.next.min(plan.jobs().len())..piece.jobs.end.min(plan.jobs().len())
}

impl Worker<'_> {
    pub(super) fn count(&mut self, host: &Host, steps: &[(usize, &Step)]) -> Result<()> {
        let mut counted = Vec::new();
        for (_, step) in steps {
            // A pattern that does not suit this host, say for its labels, must not take the others with it.
            if let Work::Count(query) = &step.task.work {
                match query.counting_plan(host, self.control) {
                    Ok(_) => counted.push((*step, query.clone())),
                    Err(error) => self.fail(step, error)?,
                }
            }
        }
        let (steps, queries): (Vec<_>, Vec<_>) = counted.into_iter().unzip();
        let failures = match self.count_together(host, &steps, &queries) {
            Ok(failures) => failures,
            Err(error) if stops_the_run(&error) => return Err(error),
            Err(error) => vec![Some(error); steps.len()],
        };
        steps.iter().zip(failures).try_for_each(|(step, error)| error.map_or(Ok(()), |error| self.fail(step, error)))
    }

    /// Returns each query's failure, if it had one. The others go on in the same jobs, so that all shards agree on
    /// those wherever a query fails.
    fn count_together(&mut self, host: &Host, steps: &[&Step], queries: &[Query]) -> Result<Vec<Option<Error>>> {
        if steps.is_empty() {
            return Ok(Vec::new());
        }
        let plan = Query::plan_all(queries, host, Wanted::Counts, self.control)?;
        let fresh = fresh_piece(&plan, &steps.iter().map(|step| step.key.as_str()).collect::<String>(), self.share);
        let mut pass = Pass { left: Vec::new(), failures: steps.iter().map(|_| OnceLock::new()).collect() };
        for (step, series) in steps.iter().zip(plan.unit()) {
            let saved = self.ledger.pieces.remove(&step.key).filter(|piece| piece.continues(&fresh));
            let next = if plan.jobs().is_empty() { 1 } else { fresh.next };
            let piece = saved.unwrap_or_else(|| Piece { series: Some(series), next, ..fresh.clone() });
            pass.left.push(jobs_left(&plan, &piece));
            if !fresh.jobs.is_empty() {
                self.ledger.pieces.insert(step.key.clone(), piece);
            }
        }
        let all = jobs_left(&plan, &fresh);
        let first = pass.left.iter().map(|left| left.start).fold(all.end, usize::min);
        let mut since = Instant::now();
        plan.count(&pass, first..all.end, &mut |job, factors, stats| {
            let seconds = std::mem::replace(&mut since, Instant::now()).elapsed().as_secs_f64();
            for (step, factor) in steps.iter().zip(factors) {
                // A query that has failed may have finished later jobs by then, which must not follow a gap.
                let piece = self.ledger.pieces.get_mut(&step.key).filter(|piece| piece.next == job);
                let Some((piece, factor)) = piece.zip(factor) else { continue };
                piece
                    .series
                    .as_mut()
                    .ok_or_else(|| Error::internal("a count's checkpoint has no series"))?
                    .merge(&factor);
                piece.stats.merge(&stats);
                piece.seconds += seconds;
                piece.next = job + 1;
            }
            if self.is_due() { self.save() } else { Ok(()) }
        })?;
        Ok(pass.failures.into_iter().map(OnceLock::into_inner).collect())
    }
}

/// For each query, the jobs that it has left, and why it was given up.
struct Pass {
    left: Vec<Range<usize>>,
    failures: Vec<OnceLock<Error>>,
}

impl Counted for Pass {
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
