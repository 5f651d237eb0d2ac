//! Counting by Bonsma's Lemma 18: workers count in every short run of layers, and the DPT table takes them as they come.

use super::context::TaskContext;
use super::count::count_job;
use super::jobs::window_bytes_per_vertex;
use super::plan::Plan;
use super::task::Task;
use crate::engine::stats::Log;
use crate::merge::{DptTable, Series};
use crate::support::{Control, Result};
use crate::window::Span;

/// Z(host), as the last row of one table over all the layers.
pub(super) fn host_series(plan: &Plan, task: &Task) -> Result<Series> {
    if task.has_no_copy {
        return Ok(task.unit());
    }
    let host = Span::whole(plan.store());
    let most_layers = task.most_layers();
    let run_bytes = afford_runs(plan, host, most_layers)?;
    let slots = plan.control.memory.at_most(run_bytes * plan.workers.slots() as u64) / run_bytes.max(1);
    let progress = plan.progress("counting", &[host], 1);
    let log = Log::default();
    let work =
        |last: usize, control: &Control| count_runs(TaskContext::new(plan, task, control, &log), 0, last, most_layers);
    let mut table = DptTable::new(&task.parts.truncation, most_layers);
    plan.workers.within(slots as usize).in_order(
        (0..host.end).collect(),
        &plan.control,
        &work,
        &mut |last, runs| {
            table.push_layer(runs)?;
            progress.advance(plan.owned_vertices(Span::alone(last..last + 1)));
            Ok(true)
        },
    )?;
    Ok(table.last_row().clone())
}

/// Z(job) / Z(overlap), from a table over the job's layers. Checkpoints and shards hold such factors.
pub(super) fn job_factor(context: TaskContext, job: Span) -> Result<Series> {
    let TaskContext { plan, task, .. } = context;
    let most_layers = task.most_layers();
    afford_runs(plan, job, most_layers)?;
    let mut table = DptTable::new(&task.parts.truncation, most_layers);
    let mut factor = task.unit();
    for last in job.start..job.end {
        if last == job.first_owned {
            factor = table.last_row().inverse();
        }
        context.environment.control.check()?;
        table.push_layer(count_runs(context, job.start, last, most_layers)?)?;
    }
    factor.merge(table.last_row());
    Ok(factor)
}

/// Z of each run that ends with the layer `last`, from the shortest to the longest that a copy can fill. None starts
/// before `first`.
fn count_runs(mut context: TaskContext, first: usize, last: usize, most_layers: usize) -> Result<Vec<Series>> {
    // Thin windows would be merged by the product.
    context.environment.keeps_windows_whole = true;
    let starts = (first..=last).rev().take(most_layers);
    starts.map(|start| context.read(Span::alone(start..last + 1), count_job)).collect()
}

/// The bytes of the largest run within `span`, which for a disconnected pattern may be more than those of any job.
fn afford_runs(plan: &Plan, span: Span, most_layers: usize) -> Result<u64> {
    let run = |start: usize| Span::alone(start..span.end.min(start + most_layers));
    let vertices = (span.start..span.end).map(|start| plan.owned_vertices(run(start))).max().unwrap_or(0);
    let bytes = vertices * window_bytes_per_vertex(plan.store());
    plan.control.memory.afford("the largest run of layers", bytes).map(|()| bytes)
}
