//! Listing a connected pattern: workers prepare windows ahead, and the caller's thread unfolds them in order.
//!
//! No row reaches the caller until its window's engine is settled. A worker holds the rows that an engine lists, and
//! drops them if that engine stops, so the next one repeats none. Once the worker holds enough, the window stays with
//! that engine, which lists it again, with no budget, when the caller gets there. Memory is thus bounded whatever the
//! number of copies. That the second listing repeats the first is checked, not trusted.

use std::ops::Range;

use super::context::{TaskContext, WindowContext};
use super::driver::{Refusal, take_turns, windows_for};
use super::plan::Plan;
use super::prefix::{Prefix, another_order};
use super::schedule::{ScheduledWindow, schedule};
use super::task::{EngineId, Task};
use crate::engine::contract::{Allowance, Limits, Question, Recording, Stop};
use crate::engine::stats::{Log, Stats};
use crate::support::{Control, Error, Result};
use crate::window::Span;

/// Rows are handed over in batches of about this many numbers.
const BATCH: usize = 1 << 14;

pub(crate) enum Listed<'a> {
    /// Host vertex numbers, row after row. Column `i` is the image of pattern vertex `i`.
    Rows(&'a [u32]),
    /// All rows of this job have been handed over.
    JobDone(usize, Stats),
}

/// Takes one row of host numbers, and tells whether more are wanted.
pub(super) type OnRow<'a> = &'a mut dyn FnMut(&[u32]) -> Result<bool>;

/// Gathers rows into batches for the caller. Each method tells whether the caller wants more.
pub(super) struct Batches<'a> {
    control: &'a Control,
    on_event: &'a mut dyn FnMut(Listed) -> Result<bool>,
    rows: Vec<u32>,
    /// It starts small, so that a caller who wants few rows gets them at once.
    size: usize,
}

impl<'a> Batches<'a> {
    pub(super) fn new(control: &'a Control, on_event: &'a mut dyn FnMut(Listed) -> Result<bool>) -> Self {
        Self { control, on_event, rows: Vec::new(), size: 1 }
    }

    #[inline]
    pub(super) fn push(&mut self, row: &[u32]) -> Result<bool> {
        self.rows.extend_from_slice(row);
        if self.rows.len() < self.size {
            return Ok(true);
        }
        self.size = BATCH.min(2 * self.size + row.len());
        self.control.check()?;
        self.flush()
    }

    fn flush(&mut self) -> Result<bool> {
        let is_wanted = self.rows.is_empty() || (self.on_event)(Listed::Rows(&self.rows))?;
        self.rows.clear();
        Ok(is_wanted)
    }

    pub(super) fn end_job(&mut self, job: usize, stats: Stats) -> Result<bool> {
        Ok(self.flush()? && (self.on_event)(Listed::JobDone(job, stats))?)
    }
}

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
    // A job of one window is prepared as it is scheduled, so that such jobs run side by side. The windows of any other
    // are prepared one by one, so that few recordings are held at once.
    let start_job = |span: Span, control: &Control| {
        TaskContext::new(plan, task, control, log).read(span, |job| {
            let mut windows = schedule(job, Question::List)?;
            let only = windows.pop_if(|window| window.span == span).map(|scheduled| prepare(job, scheduled));
            Ok::<_, Error>((only.transpose()?, windows))
        })
    };
    let start_window = |scheduled: ScheduledWindow, control: &Control| {
        TaskContext::new(plan, task, control, log).read(scheduled.span, |window| prepare(window, scheduled))
    };
    let context = TaskContext::new(plan, task, &plan.control, log);
    plan.workers.in_order(plan.jobs()[jobs.clone()].to_vec(), &plan.control, &start_job, &mut |at, (only, windows)| {
        let mut finish_window = |_, prepared: Vec<Prepared>| {
            for prepared in prepared {
                let owned = plan.owned_vertices(prepared.span);
                if !(unfold(context, prepared, batches)? && batches.flush()?) {
                    return Ok(false);
                }
                progress.advance(owned);
            }
            Ok(true)
        };
        let is_wanted = match only {
            Some(prepared) => finish_window(0, prepared)?,
            None => plan.workers.in_order(windows, &plan.control, &start_window, &mut finish_window)?,
        };
        Ok(is_wanted && batches.end_job(jobs.start + at, log.take())?)
    })
}

fn prepare(window: &WindowContext, scheduled: ScheduledWindow) -> Result<Vec<Prepared>> {
    let memory = window.context.fixed_order(scheduled.rival_nanos);
    let attempt = |engine: EngineId, nanos: f64| {
        let prepare = |span| window.subwindow(span, |window| prepare_by(window, engine, Limits { nanos, memory }));
        windows_for(window, engine)?.into_iter().map(prepare).collect()
    };
    Ok(take_turns(window, Question::List, scheduled.turns(), attempt)?)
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

fn unfold(context: TaskContext, Prepared { span, copies }: Prepared, batches: &mut Batches) -> Result<bool> {
    let size = context.task.motif.size();
    let first = span.vertices(context.plan.store()).start;
    let mut in_host = vec![0; size];
    let mut outcome = Ok(true);
    let mut pass_on = |row: &[u32]| {
        in_host.iter_mut().zip(row).for_each(|(host, local)| *host = local + first);
        outcome = batches.push(&in_host);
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
