//! Listing a connected pattern: workers prepare windows ahead, and the caller's thread unfolds them in order.
//!
//! No row reaches the caller until its window's engine is settled. A worker holds the rows that an engine lists, and
//! drops them if that engine stops, so the next one repeats none. Once the worker holds enough, the window stays with
//! that engine, which lists it again, with no budget, when the caller gets there. Memory is thus bounded whatever the
//! number of copies. That the second listing repeats the first is checked, not trusted.
//!
//! All that takes time before the first row, so the first job, and any whose listing could never end, has an `opening`.

use std::ops::Range;

use super::batches::{Batches, Listed, OnRow};
use super::context::{TaskContext, WindowContext};
use super::driver::{Failure, Refusal, take_turns, windows_for};
use super::given::Given;
use super::opening::{Opened, is_endless, open};
use super::plan::Plan;
use super::prefix::{Prefix, another_order};
use super::schedule::ScheduledWindow;
use super::scheduled::{StartedJob, WindowWork};
use super::task::{EngineId, Task};
use crate::engine::contract::{Allowance, Limits, Question, Recording, Stop};
use crate::engine::stats::Log;
use crate::support::{Control, Result};
use crate::window::Span;

/// The copies of one engine's window, or a quick way to them.
struct Prepared {
    span: Span,
    copies: Copies,
}

enum Copies {
    Recorded(Box<dyn Recording>),
    /// In the window's numbers.
    Rows(Vec<u32>),
    /// The first rows, and what gave them.
    FirstRows(Vec<u32>, EngineId, Allowance),
}

/// Emits every copy of a plan's one task. Returns false if `on_row` did.
pub(super) fn each_copy(plan: &Plan, on_row: OnRow) -> Result<bool> {
    let task = &plan.tasks[0];
    let mut on_event = |event: Listed| {
        if let Listed::Rows(rows) = event {
            for row in rows.chunks(task.motif.size()) {
                if !on_row(row)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    };
    Ok(task.has_no_copy || list(plan, task, 0..plan.jobs().len(), &mut Batches::new(&plan.control, &mut on_event))?)
}

/// Returns false if the caller wanted no more.
pub(super) fn list(plan: &Plan, task: &Task, jobs: Range<usize>, batches: &mut Batches) -> Result<bool> {
    let progress = plan.progress("listing", &plan.jobs()[jobs.clone()], 1);
    let log = &Log::default();
    let windows = WindowWork { plan, task, question: Question::List, roles: None, log, work: &prepare };
    // `None` leaves the job to the caller's thread, for its opening.
    let start_job = |job: usize, control: &Control| {
        if job == 0 {
            return Ok(None);
        }
        let start = |job: &WindowContext| if is_endless(job)? { Ok(None) } else { windows.start(job).map(Some) };
        windows.context(control).read(plan.jobs()[job], start)
    };
    let context = windows.context(&plan.control);
    let mut finish_job = |at: usize, started: Option<StartedJob<_>>| {
        let job = jobs.start + at;
        let span = plan.jobs()[job];
        let mut given = Given::new(&task.motif);
        let started = match started {
            Some(started) => Some(started),
            None => context.read(span, |job| match open(job, &mut given, batches)? {
                Opened::Stopped => Ok(None),
                Opened::Whole => {
                    progress.advance(plan.owned_vertices(span));
                    Ok(Some(StartedJob::Done(Vec::new())))
                }
                Opened::Part => plan.workers.install(|| windows.start(job)).map(Some),
            })?,
        };
        let Some(started) = started else { return Ok(false) };
        let is_wanted = windows.finish(started, &mut |prepared| {
            for prepared in prepared {
                let owned = plan.owned_vertices(prepared.span);
                if !(unfold(context, prepared, &mut given, batches)? && batches.flush()?) {
                    return Ok(false);
                }
                progress.advance(owned);
            }
            Ok(true)
        })?;
        if is_wanted {
            given.check_all_met()?;
        }
        Ok::<_, Failure>(is_wanted && batches.end_job(job, log.take())?)
    };
    Ok(plan.workers.in_order(jobs.clone().collect(), &plan.control, &start_job, &mut finish_job)?)
}

fn prepare(window: &WindowContext, scheduled: ScheduledWindow) -> Result<Vec<Prepared>, Failure> {
    let memory = window.context.fixed_order(scheduled.rival_nanos);
    let attempt = |engine: EngineId, nanos: f64| {
        let prepare = |span| window.subwindow(span, |window| prepare_by(window, engine, Limits { nanos, memory }));
        windows_for(window, engine)?.into_iter().map(prepare).collect()
    };
    take_turns(window, Question::List, scheduled.turns(), attempt)
}

fn prepare_by(window: &WindowContext, engine: EngineId, limits: Limits) -> Result<Prepared, Stop> {
    let solver = &window.solvers[engine];
    if let Some(recording) = solver.record(limits)? {
        return Ok(Prepared { span: window.span, copies: Copies::Recorded(recording) });
    }
    let most_numbers = window.context.plan.control.thresholds.numbers_ahead;
    let mut rows = Vec::new();
    let is_whole = solver.list(limits, &mut |row| {
        rows.extend_from_slice(row);
        rows.len() < most_numbers
    })?;
    let copies = if is_whole { Copies::Rows(rows) } else { Copies::FirstRows(rows, engine, limits.memory) };
    Ok(Prepared { span: window.span, copies })
}

fn unfold(
    context: TaskContext,
    Prepared { span, copies }: Prepared,
    given: &mut Given,
    batches: &mut Batches,
) -> Result<bool> {
    let size = context.task.motif.size();
    let first = span.vertices(context.plan.store()).start;
    let mut in_host = vec![0; size];
    let mut outcome = Ok(true);
    let mut pass_on = |row: &[u32]| {
        in_host.iter_mut().zip(row).for_each(|(host, local)| *host = local + first);
        outcome = if given.meets(&in_host) { Ok(true) } else { batches.push(&in_host) };
        matches!(outcome, Ok(true))
    };
    match copies {
        Copies::Recorded(recording) => _ = recording.list(&mut pass_on),
        Copies::Rows(rows) => _ = rows.chunks(size).all(pass_on),
        Copies::FirstRows(rows, engine, memory) => {
            if rows.chunks(size).all(&mut pass_on) {
                list_after(context, span, (engine, memory), Prefix::of(&rows, size), pass_on)?;
            }
        }
    }
    outcome
}

/// Lists a window again, and hands over the rows that follow those that were `sent`.
fn list_after(
    context: TaskContext,
    span: Span,
    (engine, memory): (EngineId, Allowance),
    sent: Prefix,
    mut on_row: impl FnMut(&[u32]) -> bool,
) -> Result<()> {
    let size = context.task.motif.size();
    let job_log = context.environment.log;
    let own_log = Log::default();
    let context = TaskContext::new(context.plan, context.task, context.environment.control, &own_log);
    let mut again = Prefix::default();
    let mut skip = |row: &[u32]| again.skip(sent, row, size).is_some_and(|rest| rest.is_empty() || on_row(rest));
    let limits = Limits { nanos: f64::INFINITY, memory };
    if let Err(stop) = context.read(span, |window| window.solvers[engine].list(limits, &mut skip)) {
        return Err(Refusal::of(&*context.task.engines[engine], stop)?.into());
    }
    job_log.note(|stats| stats.merge(&own_log.take().without_windows()));
    if again == sent { Ok(()) } else { Err(another_order()) }
}
