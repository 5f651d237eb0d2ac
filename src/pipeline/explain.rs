//! What a count would do, without doing it.

use std::fmt;

use serde::Serialize;

use super::context::{TaskContext, WindowContext};
use super::driver::{Turns, take_turns};
use super::jobs::window_bytes_per_vertex;
use super::plan::Plan;
use super::schedule::{ScheduledWindow, schedule};
use super::task::{EngineId, Task};
use crate::engine::contract::{Limits, Question, Stop};
use crate::engine::stats::Log;
use crate::engine::{Decomposition, Engine};
use crate::support::{Control, Error, Result};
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

pub(super) fn explain(plan: &Plan, task: &Task) -> Result<Explanation> {
    let store = plan.store();
    let step = plan.jobs().len().div_ceil(JOBS_PLANNED).max(1);
    let planned: Vec<Span> = plan.jobs().iter().copied().step_by(step).filter(|_| !task.has_no_copy).collect();
    let linear_engine = linear_engine(plan, task);
    let explain_job = |job: &WindowContext| {
        let windows = schedule(job, Question::Count)?;
        let budget = TRIAL_BUDGET / windows.len() as f64;
        let is_within_bound = match linear_engine {
            Ok(engine) if !windows.is_empty() => takes_largest_window(job, engine)?,
            _ => true,
        };
        let describe =
            |scheduled: ScheduledWindow| job.subwindow(scheduled.span, |window| describe(window, scheduled, budget));
        Ok::<_, Error>((windows.into_iter().map(describe).collect::<Result<Vec<_>>>()?, is_within_bound))
    };
    let work =
        |span: Span, control: &Control| TaskContext::new(plan, task, control, &Log::default()).read(span, explain_job);
    let mut windows = Vec::new();
    let mut all_within_bound = true;
    plan.workers.in_order(planned.clone(), &plan.control, &work, &mut |_, (more, is_within_bound)| {
        windows.extend(more);
        all_within_bound &= is_within_bound;
        Ok(true)
    })?;
    let covered: u64 = planned.iter().map(|&span| plan.owned_vertices(span)).sum();
    let seconds = windows.iter().fold(0.0, |sum, window| sum + window.seconds);
    let largest = windows.iter().map(|window| window.memory_bytes).max().unwrap_or(0);
    let falls_back = !all_within_bound || plan.fallback_notice.is_completed();
    let unbounded = linear_engine
        .err()
        .or(falls_back.then_some("none: a window is too wide for the DP, or too large for the memory"));
    Ok(Explanation {
        layers: store.layer_starts().len() - 1,
        overlap: task.overlap,
        jobs: plan.jobs().len(),
        jobs_planned: planned.len(),
        linear_bound: unbounded.is_none(),
        bound: unbounded.unwrap_or("linear in the host, while the DP's tables fit in memory"),
        seconds: seconds * f64::from(store.vertex_count()) / covered.max(1) as f64,
        memory_bytes: largest * plan.workers.slots().min(windows.len()) as u64,
        windows,
    })
}

/// The engine that carries the linear bound, or why there is none.
fn linear_engine(plan: &Plan, task: &Task) -> Result<EngineId, &'static str> {
    if !task.engines.iter().any(|engine| engine.is_linear()) {
        return Err("none: the pattern is too large for the DP");
    }
    let engine = task.candidates(Question::Count).find(|&engine| task.engines[engine].is_linear());
    let engine = engine.ok_or("none: search alone has none")?;
    if !plan.store().is_embedded() {
        return Err("none: the host is not drawn on a surface");
    }
    if task.stages.decomposition == Decomposition::Elimination {
        return Err("none: elimination alone has none");
    }
    Ok(engine)
}

/// Whether `engine` could take the job's largest window, as it must where the others turn out to be slow.
fn takes_largest_window(job: &WindowContext, engine: EngineId) -> Result<bool> {
    let takes = || {
        let spans = job.solvers[engine].thin_windows()?.into_iter().flatten();
        let Some(largest) = spans.max_by_key(|span| span.vertices(job.context.plan.store()).len()) else {
            return Ok(true);
        };
        job.subwindow(largest, |window| Ok(window.solvers[engine].thin_windows()?.is_none()))
    };
    match takes() {
        Err(Stop::Failed(error)) => Err(error),
        outcome => Ok(outcome.unwrap_or(false)),
    }
}

fn describe(window: &WindowContext, scheduled: ScheduledWindow, budget: f64) -> Result<WindowPlan> {
    let TaskContext { plan, task, .. } = window.context;
    let limits = Limits { nanos: budget, memory: window.context.any_order() };
    let forecast = |engine: EngineId, _| Ok((engine, window.solvers[engine].forecast(limits)?));
    let (engine, forecast) = take_turns(window, Question::Count, Turns::unlimited(scheduled.engine), forecast)?;
    let vertices = u64::from(window.window.vertex_count());
    Ok(WindowPlan {
        first_layer: window.span.first_owned,
        last_layer: window.span.end - 1,
        vertices,
        engine: task.engines[engine].name(),
        width: forecast.width,
        seconds: forecast.nanos / 1e9,
        memory_bytes: vertices * window_bytes_per_vertex(plan.store()) + forecast.bytes,
    })
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let by = |engine: Engine| self.windows.iter().filter(|window| window.engine == engine).count();
        writeln!(f, "layers   {}, with an overlap of {}", self.layers, self.overlap)?;
        writeln!(f, "jobs     {}, of which {} planned here", self.jobs, self.jobs_planned)?;
        write!(f, "windows  {} by search, {} by the DP", by(Engine::Search), by(Engine::Dp))?;
        for engine in [Engine::Formulas, Engine::Halves, Engine::Frontier].into_iter().filter(|&one| by(one) > 0) {
            write!(f, ", {} by {engine}", by(engine))?;
        }
        writeln!(f)?;
        writeln!(f, "time     about {:.3} s on one thread", self.seconds)?;
        writeln!(f, "memory   about {} MiB", self.memory_bytes.div_ceil(1 << 20))?;
        writeln!(f, "bound    {}", self.bound)?;
        write!(f, "\n{:>15} {:>10} {:>8} {:>5} {:>10}", "layers", "vertices", "engine", "width", "seconds")?;
        let mut costliest: Vec<&WindowPlan> = self.windows.iter().collect();
        costliest.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        costliest.truncate(ROWS_SHOWN);
        costliest.sort_by_key(|window| window.first_layer);
        for WindowPlan { first_layer, last_layer, vertices, engine, width, seconds, .. } in costliest {
            let layers = format!("{first_layer}-{last_layer}");
            let width = width.map_or("-".into(), |width| width.to_string());
            write!(f, "\n{layers:>15} {vertices:>10} {engine:>8} {width:>5} {seconds:>10.4}")?;
        }
        if self.windows.len() > ROWS_SHOWN {
            write!(f, "\nand {} cheaper windows", self.windows.len() - ROWS_SHOWN)?;
        }
        Ok(())
    }
}
