//! Counting: each job gives one series for each query.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use num_bigint::BigUint;
use rayon::prelude::*;

use super::plan::Plan;
use super::route::{By, Goal, Leg, PATIENCE};
use super::scene::{Scene, Work};
use super::stats::{Log, Stats};
use super::tables::Cut;
use crate::engine::dp::{Decomposed, Stop};
use crate::merge::Series;
use crate::support::{Control, Error, Result};
use crate::window::Span;

/// Takes a job's index, each query's series unless that was left out, and what the job took.
type OnJob<'a> = &'a mut dyn FnMut(usize, Vec<Option<Series>>, Stats) -> Result<()>;

/// Which queries a pass counts, and what becomes of it when one of them fails.
pub(crate) trait Counted: Sync {
    fn wants(&self, query: usize, job: usize) -> bool;
    /// An error ends the pass. Otherwise the job goes on without this query.
    fn fail(&self, query: usize, error: Error) -> Result<()>;
}

/// These queries in every job, all or nothing.
impl Counted for Range<usize> {
    fn wants(&self, query: usize, _: usize) -> bool {
        self.contains(&query)
    }

    fn fail(&self, _: usize, error: Error) -> Result<()> {
        Err(error)
    }
}

impl Plan {
    /// Each query's count in the whole host.
    pub(crate) fn totals(&self) -> Result<Vec<BigUint>> {
        self.series(0..self.tasks.len())?.iter().map(Series::count).collect()
    }

    pub(super) fn series(&self, tasks: Range<usize>) -> Result<Vec<Series>> {
        let mut merged = self.unit()[tasks.clone()].to_vec();
        self.count(&tasks, 0..self.jobs().len(), &mut |_, series, _| {
            merged.iter_mut().zip(series.iter().flatten()).for_each(|(merged, series)| merged.merge(series));
            Ok(())
        })?;
        Ok(merged)
    }

    /// Counts in one pass over `jobs`, and hands over the jobs in order.
    pub(crate) fn count(&self, counted: &dyn Counted, jobs: Range<usize>, on_job: OnJob) -> Result<()> {
        let progress = self.progress("counting", &self.jobs()[jobs.clone()], self.tasks.len());
        let count_job = |job: usize, control: &Control| {
            let (span, log) = (self.jobs()[job], &Log::default());
            let (mut window, mut all) = (None, Vec::new());
            for (query, task) in self.tasks.iter().enumerate() {
                all.push(progress.during(self.owned(span), control, |control| {
                    let work = Work { plan: self, task, control, log };
                    if !counted.wants(query, job) {
                        return Ok(None);
                    } else if task.hopeless {
                        return Ok(Some(work.unit()));
                    }
                    let window = match &mut window {
                        Some(window) => window,
                        unread => unread.insert(work.read(span)?),
                    };
                    let series = work.count_job(&work.scene(span, window));
                    series.map(Some).or_else(|error| counted.fail(query, error).map(|()| None))
                })?);
            }
            Ok((all, log.take()))
        };
        let mut deliver = |at: usize, (series, stats)| on_job(jobs.start + at, series, stats).map(|()| true);
        self.workers.in_order(jobs.clone().collect(), &self.control, &count_job, &mut deliver).map(drop)
    }
}

impl Work<'_> {
    fn unit(self) -> Series {
        Series::one(&self.task.parts.truncation)
    }

    fn count_job(self, job: &Scene) -> Result<Series> {
        self.product(self.route(job, Goal::Count)?, |leg| job.focus(leg.span, |scene| self.count_leg(leg, scene)))
    }

    /// The merged series of `items`, of which as many run at once as the memory allows.
    fn product<I: Send, E: Send>(
        self,
        items: Vec<I>,
        count: impl Fn(I) -> Result<Series, E> + Sync,
    ) -> Result<Series, E> {
        let jobs_fill_lanes = self.control.memory_budget().is_some() && self.plan.jobs().len() > 1;
        let lanes = if jobs_fill_lanes { 1 } else { self.plan.workers.lanes().min(items.len()) };
        let (items, failed) = (Mutex::new(items.into_iter()), AtomicBool::new(false));
        let next = || items.lock().unwrap_or_else(PoisonError::into_inner).next().filter(|_| !failed.load(Relaxed));
        let merge = |mut merged: Series, series: Series| {
            merged.merge(&series);
            Ok(merged)
        };
        let lane = |_| {
            let mut counted = std::iter::from_fn(next).map(&count);
            counted
                .try_fold(self.unit(), |merged, series| merge(merged, series?))
                .inspect_err(|_| failed.store(true, Relaxed))
        };
        if lanes <= 1 { lane(0) } else { (0..lanes).into_par_iter().map(lane).try_reduce(|| self.unit(), merge) }
    }

    /// The engines take turns with growing budgets, so a wrong estimate costs only a constant factor.
    pub(super) fn count_leg(self, leg: Leg, scene: &Scene) -> Result<Series> {
        let Leg { mut by, mut budget, .. } = leg;
        loop {
            by = match by {
                By::Search => match scene.count(budget)? {
                    Some(series) => return Ok(series),
                    None => By::Dp(None),
                },
                By::Dp(part) => match self.count_by_dp(scene, part, budget) {
                    Ok(series) => return Ok(series),
                    Err(Stop::OverBudget) => By::Search,
                    Err(stop) => {
                        self.excuse(stop, scene)?;
                        budget = f64::INFINITY;
                        By::Search
                    }
                },
            };
            budget *= PATIENCE;
        }
    }

    fn count_by_dp(self, scene: &Scene, part: Option<Box<Decomposed>>, budget: f64) -> Result<Series, Stop> {
        let Scene { span, window, .. } = *scene;
        let count =
            |part: &Decomposed, budget: f64| self.run_dp(budget, self.any_order(), |dp, meter| dp.count(part, meter));
        let spans = match part.map_or_else(|| self.cut(span, window), |part| Ok(Cut::Whole(part)))? {
            Cut::Whole(part) => match count(&part, budget) {
                Err(Stop::OutOfMemory) if span.end - span.owned > 1 => span.by_layers(1, self.task.reach),
                outcome => return outcome,
            },
            Cut::Thin(spans) => spans,
        };
        // Each window may take more than its share, since they are not equally hard.
        let share = |thin: Span| (0.1 + 2.0 * self.plan.owned(thin) as f64 / self.plan.owned(span) as f64).min(1.0);
        self.product(spans, |thin| count(&self.decompose(thin, self.read(thin)?)?, budget * share(thin)))
    }
}
