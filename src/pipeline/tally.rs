//! The copies through each vertex or edge of the host, as the sum of the windows' tables.

use std::ops::Range;

use super::context::WindowContext;
use super::driver::{Failure, take_turns, thin_budget, windows_for};
use super::jobs::window_bytes_per_vertex;
use super::open_rows::{HostTable, OnStreamed, OpenRows, WindowTable};
use super::plan::Plan;
use super::schedule::ScheduledWindow;
use super::scheduled::WindowWork;
use super::table_windows::TableJobs;
use super::task::Task;
use crate::engine::TallyTable;
use crate::engine::contract::{Limits, Question, Stop};
use crate::engine::stats::Log;
use crate::merge::Series;
use crate::pattern::Roles;
use crate::support::{Control, Result};
use crate::window::Span;

/// A window's sums are held by the engine, on their way to the caller, and among the open rows.
const TABLES_PER_WINDOW: u64 = 3;

impl HostTable for TallyTable<'_> {
    fn add_table(&mut self, table: WindowTable) -> Result<()> {
        self.add_window(table.first, table.graph.as_ref(), &table.sums);
        Ok(())
    }
}

/// Adds every window to `table`. `host` is the host's Z, which only a disconnected pattern needs.
pub(super) fn tally(
    plan: &Plan,
    task: &Task,
    roles: &Roles,
    host: &Series,
    table: &mut TallyTable,
) -> Result<(), Failure> {
    add_windows(plan, task, roles, host, (plan.jobs().to_vec(), plan.workers.slots()), table)
}

/// Hands over the rows that `jobs` finish, for a connected pattern.
pub(super) fn stream(plan: &Plan, task: &Task, roles: &Roles, jobs: Range<usize>, on_event: OnStreamed) -> Result<()> {
    let store = plan.store();
    let sum_bytes = 8 * roles.columns() as u64;
    // A dart has its head too.
    let dart_bytes = 2 * store.edge_count() * (sum_bytes + 4);
    let table_bytes = if roles.per_edge { dart_bytes / u64::from(store.vertex_count().max(1)) } else { sum_bytes };
    let vertex_bytes = window_bytes_per_vertex(store) + TABLES_PER_WINDOW * table_bytes;
    let overlap = if task.has_no_copy { 0 } else { task.overlap };
    let all_jobs = TableJobs { store, spans: plan.jobs(), overlap, vertex_bytes, most_slots: plan.workers.slots() };
    let cut = all_jobs.finishing(jobs, &plan.control);
    plan.control.memory.afford("the table of the largest window", cut.most_vertices * table_bytes)?;
    let mut rows = OpenRows::new(store, &cut.windows, roles.columns(), roles.per_edge, on_event)?;
    if task.has_no_copy {
        return cut.windows.iter().try_for_each(|_| plan.control.check().and_then(|()| rows.end_window()));
    }
    Ok(add_windows(plan, task, roles, &task.unit(), (cut.spans(), cut.slots), &mut rows)?)
}

/// At most `slots` of the `spans` are in progress at once.
fn add_windows(
    plan: &Plan,
    task: &Task,
    roles: &Roles,
    host: &Series,
    (spans, slots): (Vec<Span>, usize),
    table: &mut dyn HostTable,
) -> Result<(), Failure> {
    let progress = plan.progress("tallying", &spans, 1);
    let log = &Log::default();
    let tally = |window: &WindowContext, scheduled: ScheduledWindow| {
        tally_window(window, scheduled, roles, host).inspect(|_| progress.advance(plan.owned_vertices(window.span)))
    };
    let windows = WindowWork { plan, task, question: Question::Tally, roles: Some(roles), log, work: &tally };
    let start = |span: Span, control: &Control| windows.context(control).read(span, |job| windows.start(job));
    let mut finish = |_, started| {
        windows.finish(started, &mut |tables: Vec<WindowTable>| {
            tables.into_iter().try_for_each(|thin| table.add_table(thin))?;
            Ok(true)
        })?;
        table.end_window()?;
        Ok(true)
    };
    plan.workers.within(slots).in_order(spans, &plan.control, &start, &mut finish).map(drop)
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
