//! The copies through each vertex or edge of the host, as the sum of the windows' tables.

use super::context::{TaskContext, WindowContext};
use super::driver::{Failure, take_turns, thin_budget, windows_for};
use super::plan::Plan;
use super::schedule::{ScheduledWindow, schedule};
use super::task::Task;
use crate::engine::TallyTable;
use crate::engine::contract::{Limits, Question, Stop};
use crate::engine::stats::Log;
use crate::merge::{Series, Sums};
use crate::pattern::Roles;
use crate::support::Control;
use crate::window::{Span, Window};

/// A window's table, with what is needed to add it to the host's.
type WindowTable = (Window, Sums);

/// Adds every window to `table`. `host` is the host's Z, which only a disconnected pattern needs.
pub(super) fn tally(
    plan: &Plan,
    task: &Task,
    roles: &Roles,
    host: &Series,
    table: &mut TallyTable,
) -> Result<(), Failure> {
    let progress = plan.progress("tallying", plan.jobs(), 1);
    let log = &Log::default();
    let tally = |window: &WindowContext, scheduled: ScheduledWindow| {
        tally_window(window, scheduled, roles, host).inspect(|_| progress.advance(plan.owned_vertices(window.span)))
    };
    // A job of one window is tallied as it is scheduled, so that such jobs run side by side.
    let start_job = |span: Span, control: &Control| {
        TaskContext::new(plan, task, control, log).read(span, |job| {
            let mut windows = schedule(job, Question::Tally)?;
            let only = windows.pop_if(|window| window.span == span).map(|scheduled| tally(job, scheduled));
            Ok::<_, Failure>((only.transpose()?, windows))
        })
    };
    let start_window = |scheduled: ScheduledWindow, control: &Control| {
        TaskContext::new(plan, task, control, log).read(scheduled.span, |window| tally(window, scheduled))
    };
    let mut add = |_, tables: Vec<WindowTable>| {
        tables.iter().for_each(|(window, sums)| table.add_window(window, sums));
        Ok(true)
    };
    let mut finish_job = |_, (only, windows)| match only {
        Some(tables) => add(0, tables),
        None => plan.workers.in_order(windows, &plan.control, &start_window, &mut add),
    };
    plan.workers.in_order(plan.jobs().to_vec(), &plan.control, &start_job, &mut finish_job).map(drop)
}

/// Nothing is added to the host's table here, since an engine may yet stop.
fn tally_window(
    window: &WindowContext,
    scheduled: ScheduledWindow,
    roles: &Roles,
    host: &Series,
) -> Result<Vec<WindowTable>, Failure> {
    take_turns(window, Question::Tally, scheduled.turns(), |engine, budget| {
        let tally = |thin: &WindowContext| {
            let limits = Limits { nanos: thin_budget(window, thin.span, budget), memory: window.context.any_order() };
            let sums = thin.solvers[engine].tally(roles, host, limits)?;
            Ok::<_, Stop>((thin.window.clone(), sums))
        };
        windows_for(window, engine)?.into_iter().map(|span| window.subwindow(span, tally)).collect()
    })
}
