//! Finding one copy of a connected pattern, which search often does at once even where it could never list them all.

use super::context::{TaskContext, WindowContext};
use super::driver::{LEAST_BUDGET_NANOS, OVERRUN, Turns, take_turns, windows_for};
use super::plan::Plan;
use super::task::{EngineId, Task};
use crate::engine::contract::{Limits, Question, Stop};
use crate::engine::stats::Log;
use crate::support::{Control, Error, Result};
use crate::window::Span;

/// The engine with the least lower bound starts. It may end at any moment, so it gets this many times the others' budget.
const HEAD_START: f64 = 4.0;

/// The first copy that turns up in the first job that has one, in host numbers.
pub(super) fn find(plan: &Plan, task: &Task) -> Result<Option<Vec<u32>>> {
    let progress = plan.progress("searching", plan.jobs(), 1);
    let work = |span: Span, control: &Control| {
        let found = TaskContext::new(plan, task, control, &Log::default()).read(span, find_in_job)?;
        progress.advance(plan.owned_vertices(span));
        Ok::<_, Error>(found)
    };
    let mut found = None;
    plan.workers.in_order(plan.jobs().to_vec(), &plan.control, &work, &mut |_, copy| {
        found = copy;
        Ok(found.is_none())
    })?;
    Ok(found)
}

/// There is no schedule: an estimate of all the copies says little about the first.
fn find_in_job(job: &WindowContext) -> Result<Option<Vec<u32>>> {
    if job.lacks_odd_cycle() {
        return Ok(None);
    }
    let lower_bounds: Vec<_> = job
        .context
        .task
        .candidates(Question::Find)
        .map(|engine| (engine, job.least_nanos(engine, Question::Find)))
        .collect();
    let cheapest = lower_bounds.iter().min_by(|a, b| a.1.total_cmp(&b.1));
    let &(first, _) = cheapest.ok_or_else(|| Error::internal("no engine can find a copy"))?;
    let other_budget = match lower_bounds.len() {
        1 => f64::INFINITY,
        _ => lower_bounds.iter().fold(LEAST_BUDGET_NANOS, |most, &(_, nanos)| most.max(nanos)),
    };
    let turns =
        Turns { first_budget: HEAD_START * other_budget, other_budget, growth: OVERRUN, ..Turns::unlimited(first) };
    Ok(take_turns(job, Question::Find, turns, |engine, nanos| find_by(job, engine, nanos))?)
}

/// One engine's turn.
pub(super) fn find_by(job: &WindowContext, engine: EngineId, nanos: f64) -> Result<Option<Vec<u32>>, Stop> {
    // The first engine has had its turn, so it would take longer than that.
    let mut limits = Limits { nanos, memory: job.context.fixed_order(HEAD_START * nanos) };
    for span in windows_for(job, engine)? {
        let found = job.subwindow(span, |window| {
            Ok::<_, Stop>(window.solvers[engine].find(&mut limits)?.map(|copy| window.in_host(&copy).collect()))
        })?;
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}
