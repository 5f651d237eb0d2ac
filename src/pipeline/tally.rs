//! The copies through each vertex or edge of the host, as the sum of the windows' tables.

use super::context::WindowContext;
use super::driver::{Failure, take_turns, thin_budget, windows_for};
use super::plan::Plan;
use super::schedule::ScheduledWindow;
use super::scheduled::WindowWork;
use super::task::Task;
use crate::engine::TallyTable;
use crate::engine::contract::{Limits, Question, Stop};
use crate::engine::stats::Log;
use crate::graph::Graph;
use crate::merge::{Series, Sums};
use crate::pattern::Roles;
use crate::support::Control;
use crate::window::Span;

/// A window's table, with what is needed to add it to the host's.
struct WindowTable {
    /// The host's number for the window's vertex 0.
    first: u32,
    /// The window's rows, if the table is of darts.
    graph: Option<Graph>,
    sums: Sums,
}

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
    let windows = WindowWork { plan, task, question: Question::Tally, roles: Some(roles), log, work: &tally };
    let start_job = |span: Span, control: &Control| windows.context(control).read(span, |job| windows.start(job));
    let mut add = |tables: Vec<WindowTable>| {
        tables.iter().for_each(|WindowTable { first, graph, sums }| table.add_window(*first, graph.as_ref(), sums));
        Ok(true)
    };
    let mut finish_job = |_, started| windows.finish(started, &mut add);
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
            let graph = roles.per_edge.then(|| thin.window.map.graph.clone());
            Ok::<_, Stop>(WindowTable { first: thin.window.first, graph, sums })
        };
        windows_for(window, engine)?.into_iter().map(|span| window.subwindow(span, tally)).collect()
    })
}
