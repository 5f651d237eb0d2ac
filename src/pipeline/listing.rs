//! Listing: workers prepare legs ahead, and the caller's thread unfolds them in order.

use std::ops::Range;

use super::plan::Plan;
use super::prefix::Prefix;
use super::route::{By, Goal, Leg};
use super::scene::{Scene, Work};
use super::stats::{Log, Stats};
use super::task::Task;
use crate::engine::dp::{Decomposed, Trace};
use crate::engine::search::Ended;
use crate::support::{Control, Error, Result};
use crate::window::Span;

/// Rows are handed over in batches of about this many numbers.
const BATCH: usize = 1 << 14;
/// A worker searches ahead until it holds this many numbers.
const SEARCH_AHEAD: usize = if cfg!(test) { 40 } else { 1 << 16 };

pub(crate) enum Listed<'a> {
    /// Host vertex numbers, row after row. Column `i` is the image of pattern vertex `i`.
    Rows(&'a [u32]),
    /// All rows of this job have been handed over.
    JobDone(usize, Stats),
}

enum Step<'a> {
    Row(&'a [u32]),
    LegDone(Span),
    JobDone(usize, Stats),
}

/// A leg's copies, or a quick way to them.
enum Prepared {
    /// Each DP window's circuit and first vertex.
    Traced(Vec<(Trace, u32)>),
    /// The first rows, in the window's numbers, and whether there may be more.
    Searched(Vec<u32>, bool),
}

/// Takes one row, and tells whether more are wanted.
pub(super) type Emit<'a> = &'a mut dyn FnMut(&[u32]) -> Result<bool>;

impl Plan {
    /// Lists one query's copies in `jobs`, in an order that depends on the plan alone. Returns false if `on_event`
    /// did. The copies of a disconnected pattern span jobs, so all of them belong to job 0.
    pub(crate) fn list(
        &self,
        query: usize,
        jobs: Range<usize>,
        on_event: &mut dyn FnMut(Listed) -> Result<bool>,
    ) -> Result<bool> {
        let task = &self.tasks[query];
        let progress = self.progress("listing", &self.jobs()[jobs.clone()], 1);
        // Batches start small, so that a caller who wants few rows gets them at once.
        let (mut batch, mut batch_size) = (Vec::new(), 1);
        let mut on_step = |step: Step| match step {
            Step::Row(row) => {
                batch.extend_from_slice(row);
                if batch.len() < batch_size {
                    return Ok(true);
                }
                batch_size = BATCH.min(2 * batch_size + row.len());
                self.control.check()?;
                on_event(Listed::Rows(&batch)).inspect(|_| batch.clear())
            }
            Step::LegDone(span) => {
                progress.advance(self.owned(span));
                Ok(batch.is_empty() || on_event(Listed::Rows(&batch)).inspect(|_| batch.clear())?)
            }
            Step::JobDone(job, stats) => on_event(Listed::JobDone(job, stats)),
        };
        if task.parts.is_connected() && !task.hopeless {
            return self.list_connected(task, jobs, &mut on_step);
        }
        for job in jobs {
            let listed =
                job > 0 || task.hopeless || self.list_disconnected(query, &mut |row| on_step(Step::Row(row)))?;
            if !(listed && on_step(Step::LegDone(self.jobs()[job]))? && on_step(Step::JobDone(job, Stats::default()))?)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Emits every copy of a query. Returns false if `emit` did.
    pub(super) fn each(&self, query: usize, emit: Emit) -> Result<bool> {
        self.list(query, 0..self.jobs().len(), &mut |event| {
            if let Listed::Rows(rows) = event {
                for row in rows.chunks(self.tasks[query].motif.size()) {
                    if !emit(row)? {
                        return Ok(false);
                    }
                }
            }
            Ok(true)
        })
    }

    fn list_connected(
        &self,
        task: &Task,
        jobs: Range<usize>,
        on_step: &mut impl FnMut(Step) -> Result<bool>,
    ) -> Result<bool> {
        let log = &Log::default();
        // A job of one leg is prepared with its route, and others leg by leg, so that few circuits are held at once.
        let route = |span: Span, control: &Control| {
            let (work, window) = (Work { plan: self, task, control, log }, self.read(span, log)?);
            let scene = work.scene(span, &window);
            let mut legs = work.route(&scene, Goal::List)?;
            let only = legs.pop_if(|leg| leg.span == span).map(|leg| work.prepare(leg, &scene));
            Ok((span, only.transpose()?, legs))
        };
        let prepare = |leg: Leg, control: &Control| {
            let (work, span) = (Work { plan: self, task, control, log }, leg.span);
            Ok((span, work.prepare(leg, &work.scene(span, &work.read(span)?))?))
        };
        let work = Work { plan: self, task, control: &self.control, log };
        self.workers.in_order(
            self.jobs()[jobs.clone()].to_vec(),
            &self.control,
            &route,
            &mut |at, (span, only, legs)| {
                let mut unfold = |_, (span, prepared)| {
                    Ok(work.unfold(span, prepared, &mut |row| on_step(Step::Row(row)))?
                        && on_step(Step::LegDone(span))?)
                };
                let listed = match only {
                    Some(prepared) => unfold(0, (span, prepared))?,
                    None => self.workers.in_order(legs, &self.control, &prepare, &mut unfold)?,
                };
                Ok(listed && on_step(Step::JobDone(jobs.start + at, log.take()))?)
            },
        )
    }
}

pub(super) fn another_order() -> Error {
    Error::internal("copies that were listed again came in another order")
}

impl Work<'_> {
    fn prepare(self, leg: Leg, scene: &Scene) -> Result<Prepared> {
        let Scene { span, window, .. } = *scene;
        let allowance = self.fixed_order(leg.slower_cost());
        let traced = |part: &Decomposed| {
            Ok((self.run_dp(f64::INFINITY, allowance, |dp, meter| dp.trace(part, meter))?, part.window.first))
        };
        let traces = match leg.by {
            By::Dp(part) => self.decomposed(span, window, part).and_then(|part| Ok(vec![traced(&part)?])),
            // Rows that search has kept are dropped if it overruns, so the DP repeats none.
            By::Search => match self.search_ahead(scene, leg.budget)? {
                (_, Ended::OverBudget) => {
                    self.parts(span, window).and_then(|parts| parts.map(|part| traced(&*part?)).collect())
                }
                (searched, _) => return Ok(searched),
            },
        };
        traces
            .map(Prepared::Traced)
            .or_else(|stop| self.excuse(stop, scene).and_then(|()| Ok(self.search_ahead(scene, f64::INFINITY)?.0)))
    }

    fn search_ahead(self, scene: &Scene, budget: f64) -> Result<(Prepared, Ended)> {
        let mut rows = Vec::new();
        let ended = scene.list(budget, &mut |row| {
            rows.extend_from_slice(row);
            rows.len() < SEARCH_AHEAD
        })?;
        self.log.note(|stats| stats.search_windows += u64::from(ended != Ended::OverBudget));
        Ok((Prepared::Searched(rows, ended == Ended::Stopped), ended))
    }

    fn unfold(self, span: Span, prepared: Prepared, emit: &mut impl FnMut(&[u32]) -> Result<bool>) -> Result<bool> {
        let size = self.task.motif.size();
        let (mut outcome, mut moved) = (Ok(true), vec![0; size]);
        let mut pass_on = |row: &[u32], first: u32| {
            moved.iter_mut().zip(row).for_each(|(host, local)| *host = local + first);
            outcome = emit(&moved);
            matches!(outcome, Ok(true))
        };
        match prepared {
            Prepared::Traced(traces) => {
                _ = traces.iter().all(|(trace, first)| trace.each(&mut |row| pass_on(row, *first)))
            }
            Prepared::Searched(rows, has_more) => {
                let first = span.vertices(self.plan.store()).start;
                if rows.chunks(size).all(|row| pass_on(row, first)) && has_more {
                    let (sent, mut again) = (Prefix::of(&rows, size), Prefix::default());
                    let mut later = |row: &[u32]| {
                        again.skip(sent, row, size).is_some_and(|rest| rest.is_empty() || pass_on(rest, first))
                    };
                    self.scene(span, &self.read(span)?).list(f64::INFINITY, &mut later)?;
                    if again != sent {
                        return Err(another_order());
                    }
                }
            }
        }
        outcome
    }
}
