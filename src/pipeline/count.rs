//! Counting one window: its series, Z(window) / Z(overlap), as the product of those of its scheduled windows.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::context::{TaskContext, WindowContext};
use super::driver::{take_turns, thin_budget};
use super::schedule::{ScheduledWindow, schedule};
use super::task::EngineId;
use crate::engine::contract::{Limits, Question, Stop};
use crate::merge::Series;
use crate::support::Result;

/// Schedules the job, and multiplies the series of its windows.
pub(super) fn count_job(job: &WindowContext) -> Result<Series> {
    let windows = schedule(job, Question::Count)?;
    product(job.context, windows, |scheduled| job.subwindow(scheduled.span, |window| count_window(window, scheduled)))
}

pub(super) fn count_window(window: &WindowContext, scheduled: ScheduledWindow) -> Result<Series> {
    Ok(take_turns(window, Question::Count, scheduled.turns(), |engine, budget| count_by(window, engine, budget))?)
}

fn count_by(window: &WindowContext, engine: EngineId, budget: f64) -> Result<Series, Stop> {
    let WindowContext { context, span, .. } = *window;
    let count = |window: &WindowContext, nanos: f64| {
        window.solvers[engine].count(Limits { nanos, memory: context.any_order() })
    };
    let spans = match window.solvers[engine].thin_windows()? {
        Some(spans) => spans,
        None => match count(window, budget) {
            // The thinnest windows have the smallest tables.
            Err(Stop::OutOfMemory) if span.end - span.first_owned > 1 => span.by_layers(1, context.task.overlap),
            outcome => return outcome,
        },
    };
    product(context, spans, |span| window.subwindow(span, |thin| count(thin, thin_budget(window, span, budget))))
}

/// The product of the items' series, of which as many are counted at once as the memory allows.
fn product<I: Send, E: Send>(
    context: TaskContext,
    items: Vec<I>,
    count: impl Fn(I) -> Result<Series, E> + Sync,
) -> Result<Series, E> {
    let TaskContext { plan, task, .. } = context;
    let jobs_fill_slots = plan.control.memory_budget().is_some() && plan.jobs().len() > 1;
    let slots = if jobs_fill_slots { 1 } else { plan.workers.slots().min(items.len()) };
    let items = Mutex::new(items.into_iter());
    let failed = AtomicBool::new(false);
    let next = || items.lock().unwrap_or_else(PoisonError::into_inner).next().filter(|_| !failed.load(Relaxed));
    let merge = |mut merged: Series, series: Series| {
        merged.merge(&series);
        Ok(merged)
    };
    let slot = |_| {
        let mut counted = std::iter::from_fn(next).map(&count);
        counted
            .try_fold(task.unit(), |merged, series| merge(merged, series?))
            .inspect_err(|_| failed.store(true, Relaxed))
    };
    if slots <= 1 { slot(0) } else { (0..slots).into_par_iter().map(slot).try_reduce(|| task.unit(), merge) }
}
