//! What a count would do, without doing it.

use std::fmt;

use serde::Serialize;

use super::plan::{Plan, window_bytes_per_vertex};
use super::route::{By, DECOMPOSE_PER_EDGE, Goal, Leg, search_cost};
use super::scene::{Scene, Work};
use super::stats::Log;
use super::tables::Cut;
use super::task::Engine;
use crate::engine::dp::{self, DpMeter, Stop};
use crate::support::{Control, Result};
use crate::window::Span;

/// Of a host with more jobs, this many are planned, evenly spread, and the totals are scaled up.
const JOBS_PLANNED: usize = 8;
/// The nanoseconds of counted work that the trials of one job's windows may take.
const TRIAL_BUDGET: f64 = 2e8;
const ROWS_SHOWN: usize = 12;

/// The plan for counting a query in a host. Times and memory are estimates.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The host's breadth-first layers.
    pub layers: usize,
    /// How many layers a window shares with earlier ones.
    pub overlap: usize,
    /// The units of checkpoints and shards.
    pub jobs: usize,
    /// How many of the jobs `windows` covers.
    pub jobs_planned: usize,
    /// The windows of the planned jobs.
    pub windows: Vec<WindowPlan>,
    /// Whether the time is linear in the host for as long as the DP's tables fit in memory. That takes an embedding,
    /// and windows that the DP can take over from search.
    pub linear_bound: bool,
    /// The bound that holds in words, or why there is none.
    pub bound: &'static str,
    /// The time of the whole count on one thread.
    pub seconds: f64,
    /// The working memory with all threads busy.
    pub memory_bytes: u64,
}

/// One window of an [`Explanation`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WindowPlan {
    /// The first layer that it owns, from 0.
    pub first_layer: usize,
    /// The last layer that it owns.
    pub last_layer: usize,
    /// Its vertices, overlap included.
    pub vertices: u64,
    /// The engine that starts on it.
    pub engine: Engine,
    /// For the DP, the most vertices at one join.
    pub width: Option<u32>,
    /// Its time on one thread.
    pub seconds: f64,
    /// Its working memory.
    pub memory_bytes: u64,
}

impl Plan {
    pub(crate) fn explain(&self, query: usize) -> Result<Explanation> {
        let (task, store) = (&self.tasks[query], self.store());
        let step = self.jobs().len().div_ceil(JOBS_PLANNED).max(1);
        let planned: Vec<Span> = self.jobs().iter().copied().step_by(step).filter(|_| !task.hopeless).collect();
        let without_dp = match task.engine {
            _ if task.motif.size() > dp::MAX_VERTICES => Some("none: the pattern is too large for the DP"),
            Engine::Search => Some("none: search alone has none"),
            _ if !store.is_embedded() => Some("none: the host is not drawn on a surface"),
            _ => None,
        };
        let job = |span: Span, control: &Control| {
            let work = Work { plan: self, task, control, log: &Log::default() };
            let window = work.read(span)?;
            let job = work.scene(span, &window);
            let legs = work.route(&job, Goal::Count)?;
            let budget = TRIAL_BUDGET / legs.len() as f64;
            let is_narrow = legs.is_empty() || without_dp.is_some() || work.is_narrow(&job)?;
            let described = legs.into_iter().map(|leg| job.focus(leg.span, |scene| work.describe(leg, scene, budget)));
            Ok((described.collect::<Result<Vec<_>>>()?, is_narrow))
        };
        let (mut windows, mut all_narrow) = (Vec::new(), true);
        self.workers.in_order(planned.clone(), &self.control, &job, &mut |_, (more, is_narrow)| {
            windows.extend(more);
            all_narrow &= is_narrow;
            Ok(true)
        })?;
        let covered: u64 = planned.iter().map(|&span| self.owned(span)).sum();
        let seconds = windows.iter().fold(0.0, |sum, window| sum + window.seconds);
        let largest = windows.iter().map(|window| window.memory_bytes).max().unwrap_or(0);
        let falls_back = !all_narrow || self.told_of_fallback.is_completed();
        let unbounded =
            without_dp.or(falls_back.then_some("none: a window is too wide for the DP, or too large for the memory"));
        Ok(Explanation {
            layers: store.layer_starts().len() - 1,
            overlap: task.reach,
            jobs: self.jobs().len(),
            jobs_planned: planned.len(),
            linear_bound: unbounded.is_none(),
            bound: unbounded.unwrap_or("linear in the host, while the DP's tables fit in memory"),
            seconds: seconds * f64::from(store.vertex_count()) / covered.max(1) as f64,
            memory_bytes: largest * self.workers.lanes().min(windows.len()) as u64,
            windows,
        })
    }
}

impl Work<'_> {
    /// Whether the DP could take the job's largest window, as it must where search turns out to be slow.
    fn is_narrow(self, job: &Scene) -> Result<bool> {
        let largest = |cut: Cut| match cut {
            Cut::Whole(_) => None,
            Cut::Thin(spans) => spans.into_iter().max_by_key(|span| span.vertices(self.plan.store()).len()),
        };
        let decompose = |span: Span| self.decompose(span, self.read(span)?).map(drop);
        match self.cut(job.span, job.window).and_then(|cut| largest(cut).map_or(Ok(()), decompose)) {
            Err(Stop::Failed(error)) => Err(error),
            outcome => Ok(outcome.is_ok()),
        }
    }

    fn describe(self, leg: Leg, scene: &Scene, budget: f64) -> Result<WindowPlan> {
        let vertices = u64::from(scene.window.vertex_count());
        let mut plan = WindowPlan {
            first_layer: leg.span.owned,
            last_layer: leg.span.end - 1,
            vertices,
            engine: Engine::Search,
            width: None,
            seconds: 0.0,
            memory_bytes: vertices * window_bytes_per_vertex(self.plan.store()),
        };
        if let By::Dp(part) = leg.by {
            let meter = DpMeter::new(self.control, budget, self.any_order(), false);
            match self.decomposed(leg.span, scene.window, part).and_then(|part| self.task.dp()?.trial(&part, &meter)) {
                Ok(trial) => {
                    (plan.engine, plan.width) = (Engine::Dp, Some(meter.widest()));
                    plan.seconds = (trial.work + DECOMPOSE_PER_EDGE * scene.window.map.graph.edge_count() as f64) / 1e9;
                    plan.memory_bytes += meter.peak_bytes();
                    return Ok(plan);
                }
                Err(stop) => self.excuse(stop, scene)?,
            }
        }
        plan.seconds = search_cost(scene, Goal::Count)?.0 / 1e9;
        Ok(plan)
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let by = |engine: Engine| self.windows.iter().filter(|window| window.engine == engine).count();
        writeln!(f, "layers   {}, with an overlap of {}", self.layers, self.overlap)?;
        writeln!(f, "jobs     {}, of which {} planned here", self.jobs, self.jobs_planned)?;
        writeln!(f, "windows  {} by search, {} by the DP", by(Engine::Search), by(Engine::Dp))?;
        writeln!(f, "time     about {:.3} s on one thread", self.seconds)?;
        writeln!(f, "memory   about {} MiB", self.memory_bytes.div_ceil(1 << 20))?;
        writeln!(f, "bound    {}", self.bound)?;
        write!(f, "\n{:>15} {:>10} {:>7} {:>5} {:>10}", "layers", "vertices", "engine", "width", "seconds")?;
        let mut costliest: Vec<&WindowPlan> = self.windows.iter().collect();
        costliest.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        costliest.truncate(ROWS_SHOWN);
        costliest.sort_by_key(|window| window.first_layer);
        for WindowPlan { first_layer, last_layer, vertices, engine, width, seconds, .. } in costliest {
            let (layers, width) =
                (format!("{first_layer}-{last_layer}"), width.map_or("-".into(), |width| width.to_string()));
            write!(f, "\n{layers:>15} {vertices:>10} {engine:>7} {width:>5} {seconds:>10.4}")?;
        }
        if self.windows.len() > ROWS_SHOWN {
            write!(f, "\nand {} cheaper windows", self.windows.len() - ROWS_SHOWN)?;
        }
        Ok(())
    }
}
