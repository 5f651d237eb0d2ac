//! Listing a connected pattern: workers prepare windows ahead, and the caller's thread takes them in order. Threads
//! share out each window that has many rows, through a [`RowStream`].
//!
//! No row reaches the caller until its window's engine is settled. A worker holds the rows that an engine lists, and
//! drops them if that engine stops, so the next one repeats none. Once the worker holds enough, the window stays with
//! that engine, which lists it again, with no budget, when the caller gets there. Memory is thus bounded whatever the
//! number of copies. That the second listing repeats the first is checked, not trusted.
//!
//! All that takes time before the first row, so the first job, and any whose listing could never end, has an `opening`.

use std::ops::Range;
use std::sync::atomic::AtomicUsize;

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
use crate::engine::contract::{Allowance, Environment, Limits, Question, Recording, Stop};
use crate::engine::stats::Log;
use crate::support::row_stream::{Adapt, RowStream};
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
                if !unfold(context, prepared, &mut given, batches)? {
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
    let mut hold = |more: &[u32]| {
        rows.extend_from_slice(more);
        rows.len() < most_numbers
    };
    let control = window.context.environment.control;
    let mut stream = RowStream { control, is_parallel: false, batch_size: 1, adapt: &|_| {}, consume: &mut hold };
    let is_whole = solver.stream(limits, &mut stream)?;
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
    let for_caller = |rows: &mut Vec<u32>, met: &AtomicUsize| {
        rows.iter_mut().for_each(|v| *v += first);
        given.drop_from(rows, met);
    };
    let met = AtomicUsize::new(0);
    let adapt = &|rows: &mut Vec<u32>| for_caller(rows, &met);
    let is_wanted = match copies {
        Copies::Recorded(recording) => {
            hand_over(context, adapt, Prefix::default(), batches, |stream| recording.stream(stream).map(drop))?
        }
        Copies::Rows(mut rows) => {
            adapt(&mut rows);
            batches.push_batch(&rows)?
        }
        Copies::FirstRows(mut rows, engine, memory) => {
            // The second listing meets these rows again.
            for_caller(&mut rows, &AtomicUsize::new(0));
            let list = |stream: &mut RowStream| list_again(context, span, engine, memory, stream);
            batches.push_batch(&rows)? && hand_over(context, adapt, Prefix::of(&rows, size), batches, list)?
        }
    };
    given.note_met(met)?;
    Ok(is_wanted)
}

/// Hands over the rows of `list` that follow those that were `sent`. Returns false if the caller wanted no more.
fn hand_over(
    context: TaskContext,
    adapt: Adapt,
    sent: Prefix,
    batches: &mut Batches,
    list: impl FnOnce(&mut RowStream) -> Result<()>,
) -> Result<bool> {
    let Environment { motif, control, is_parallel, .. } = context.environment;
    let batch_size = batches.size();
    let mut again = Prefix::default();
    let mut outcome = Ok(true);
    let mut consume = |rows: &[u32]| {
        outcome =
            again.skip(sent, rows, motif.size()).ok_or_else(another_order).and_then(|rest| batches.push_batch(rest));
        matches!(outcome, Ok(true))
    };
    list(&mut RowStream { control, is_parallel, batch_size, adapt, consume: &mut consume })?;
    let is_wanted = outcome?;
    if again == sent || !is_wanted { Ok(is_wanted) } else { Err(another_order()) }
}

/// Lists a window from its start, with no budget.
fn list_again(
    context: TaskContext,
    span: Span,
    engine: EngineId,
    memory: Allowance,
    stream: &mut RowStream,
) -> Result<()> {
    let job_log = context.environment.log;
    let own_log = Log::default();
    let context = TaskContext::new(context.plan, context.task, context.environment.control, &own_log);
    let limits = Limits { nanos: f64::INFINITY, memory };
    if let Err(stop) = context.read(span, |window| window.solvers[engine].stream(limits, stream)) {
        return Err(Refusal::of(&*context.task.engines[engine], stop)?.into());
    }
    job_log.note(|stats| stats.merge(&own_log.take().without_windows()));
    Ok(())
}
