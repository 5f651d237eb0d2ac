//! A host's counts, from one pass over a shard's jobs.

use std::ops::Range;
use std::time::Instant;

use super::report::stops_the_run;
use super::shard::Share;
use super::state::{Piece, digest};
use super::steps::Step;
use super::tasks::Work;
use super::worker::Worker;
use crate::pipeline::Plan;
use crate::{Host, Query, Result};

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
                match query.plan(host, self.control) {
                    Ok(_) => counted.push((*step, query.clone())),
                    Err(error) => self.fail(step, error)?,
                }
            }
        }
        let (steps, queries): (Vec<_>, Vec<_>) = counted.into_iter().unzip();
        match self.count_together(host, &steps, &queries) {
            Err(error) if !stops_the_run(&error) => steps.iter().try_for_each(|step| self.fail(step, error.clone())),
            outcome => outcome,
        }
    }

    fn count_together(&mut self, host: &Host, steps: &[&Step], queries: &[Query]) -> Result<()> {
        let Some(first) = steps.first() else { return Ok(()) };
        let plan = Plan::new(host, queries, self.control)?;
        let fresh = fresh_piece(&plan, &steps.iter().map(|step| step.key.as_str()).collect::<String>(), self.share);
        let pieces = &mut self.ledger.pieces;
        if fresh.jobs.is_empty() {
            steps.iter().for_each(|step| drop(pieces.remove(&step.key)));
            return Ok(());
        }
        if !steps.iter().all(|step| pieces.get(&step.key).is_some_and(|piece| piece.continues(&fresh))) {
            for (step, series) in steps.iter().zip(plan.unit()) {
                let next = if plan.jobs().is_empty() { 1 } else { fresh.next };
                pieces.insert(step.key.clone(), Piece { series: Some(series), next, ..fresh.clone() });
            }
        }
        let mut since = Instant::now();
        plan.count(jobs_left(&plan, &self.ledger.pieces[&first.key]), &mut |job, factors, stats| {
            let seconds = std::mem::replace(&mut since, Instant::now()).elapsed().as_secs_f64();
            for (step, factor) in steps.iter().zip(&factors) {
                self.ledger.pieces.entry(step.key.clone()).and_modify(|piece| {
                    piece.series.iter_mut().for_each(|series| series.merge(factor));
                    piece.stats.merge(&stats);
                    (piece.next, piece.seconds) = (job + 1, piece.seconds + seconds);
                });
            }
            if self.is_due() { self.save() } else { Ok(()) }
        })
    }
}
