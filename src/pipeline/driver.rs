//! The one driver: engines take turns on a window until one has the answer.
//!
//! An engine that is over its budget waits for another turn, with a larger one. Budgets grow geometrically, so the
//! turns that were lost cost a constant factor of the last. An engine that declines or refuses the window gets no other
//! turn. They wait in the order of their expected costs, and one passes while its budget is below its own. The last that
//! is expected to answer has no budget.
//!
//! A lost turn also shows that an estimate was wrong, and the others' were made beside it. So a count or a tally is
//! then planned again, and the turn goes to whichever engine is now the cheapest. That engine is expected to take no
//! longer than the linear one, so its budget stays within a constant factor of that engine's cost.

use std::collections::VecDeque;

use super::context::WindowContext;
use super::costs::{Cost, Costs, Expected, rival_nanos};
use super::plan::Plan;
use super::task::{EngineId, Task};
use crate::engine::Engine;
use crate::engine::contract::{Limits, Question, Stop, WindowEngine};
use crate::support::{Error, Result};
use crate::window::Span;

/// How many times its rival's cost an engine may spend before the rival gets a turn.
pub(super) const OVERRUN: f64 = 3.0;
/// Before a window is planned again, an engine may spend this many times its own cost, and its rival's cost too.
const OWN_OVERRUN: f64 = 1.5;
/// After that it is taken to need this many times what it has spent.
const LOST_TURN_FACTOR: f64 = 6.0;
/// Added to every budget, since a tiny window's estimate leaves out fixed costs.
pub(super) const LEAST_BUDGET_NANOS: f64 = 100_000.0;
/// Work that is expected to take more nanoseconds than this is no remedy for a lack of memory.
pub(super) const MOST_FALLBACK_NANOS: f64 = 300e9;
/// Thin windows are not equally hard, so each may take this share of their job's budget, and this many times its own.
const LEAST_SHARE: f64 = 0.1;
const TIMES_OWN_SHARE: f64 = 2.0;

/// Why there is no answer.
#[derive(Debug)]
pub(super) enum Failure {
    /// The last engine that could try has refused. A method that needs no windows may yet answer.
    Refused(Refusal),
    Error(Error),
}

/// An engine will not take a window, with any budget.
#[derive(Clone, Copy, Debug)]
pub(super) struct Refusal {
    engine_title: &'static str,
    is_linear: bool,
    cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    Declined,
    OutOfMemory,
    TooWide,
}

impl Refusal {
    /// The refusal that a stop is, or else its error.
    pub(super) fn of(engine: &dyn WindowEngine, stop: Stop) -> Result<Self> {
        let cause = match stop {
            Stop::Declined => Cause::Declined,
            Stop::OutOfMemory => Cause::OutOfMemory,
            Stop::TooWide => Cause::TooWide,
            Stop::OverBudget => return Err(Error::internal(format!("{} gave up with no limit", engine.title()))),
            Stop::Failed(error) => return Err(error),
        };
        Ok(Self { engine_title: engine.title(), is_linear: engine.is_linear(), cause })
    }

    /// Lets `successor` take over, with a notice if that loses the linear bound, or fails. After a lack of memory that
    /// takes a free choice of engines and a successor that `is_fast_enough`: an error is of more use than a run that
    /// never ends.
    pub(super) fn fall_back(
        self,
        plan: &Plan,
        task: &Task,
        successor: &str,
        is_fast_enough: impl FnOnce() -> Result<bool>,
    ) -> Result<(), Failure> {
        if self.cause == Cause::OutOfMemory && !(task.stages.engine == Engine::Auto && is_fast_enough()?) {
            return Err(Failure::Refused(self));
        }
        let title = self.engine_title;
        let reason = match self.cause {
            Cause::OutOfMemory if self.is_linear => format!("has tables in {title} that outgrow the memory"),
            Cause::TooWide if self.is_linear => format!("is too wide for {title}"),
            _ => return Ok(()),
        };
        plan.store().require_packed()?;
        plan.fallback_notice.call_once(|| {
            plan.control
                .notice(&format!("a window {reason}, so {successor} takes it: exact, but with no bound on time"));
        });
        Ok(())
    }
}

impl From<Refusal> for Error {
    fn from(Refusal { engine_title, cause, .. }: Refusal) -> Self {
        match cause {
            Cause::Declined => Self::limit(format!("{engine_title} does not take a window that no other engine can")),
            Cause::TooWide => Self::limit(format!("the host is too wide for {engine_title}")).remedy("use --engine search"),
            Cause::OutOfMemory => Self::limit(format!("{engine_title}'s tables outgrow the memory budget or limit")).remedy(
                "raise --memory or the limit on this process, or use --engine search, which needs less but may take far longer",
            ),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Refused(refusal) => refusal.into(),
            Failure::Error(error) => error,
        }
    }
}

/// Who starts on a window, and with what budgets, in nanoseconds.
#[derive(Clone, Copy)]
pub(super) struct Turns {
    pub(super) first: EngineId,
    pub(super) first_budget: f64,
    /// For the first turn of each other engine.
    pub(super) other_budget: f64,
    /// What an engine's budget is multiplied by from one of its turns to the next.
    pub(super) growth: f64,
    pub(super) expected: Expected,
    /// If so, only the first turn is as above.
    pub(super) plans_again: bool,
}

impl Turns {
    pub(super) fn unlimited(first: EngineId) -> Self {
        Self {
            first,
            first_budget: f64::INFINITY,
            other_budget: f64::INFINITY,
            growth: 1.0,
            expected: [0.0; _],
            plans_again: false,
        }
    }
}

/// For an engine that is expected to take `nanos`, in a window that can be planned again.
pub(super) fn planned_budget(nanos: f64, rival_nanos: f64) -> f64 {
    OWN_OVERRUN * nanos + rival_nanos + LEAST_BUDGET_NANOS
}

/// Calls `attempt` with an engine and its budget until it gives an answer.
pub(super) fn take_turns<T>(
    window: &WindowContext,
    question: Question,
    mut turns: Turns,
    mut attempt: impl FnMut(EngineId, f64) -> Result<T, Stop>,
) -> Result<T, Failure> {
    let mut others: Vec<_> = window.willing(question).filter(|&engine| engine != turns.first).collect();
    others.sort_by(|&a, &b| turns.expected[a].total_cmp(&turns.expected[b]));
    let mut waiting: VecDeque<_> = others.into_iter().map(|engine| (engine, turns.other_budget)).collect();
    let mut turn = (turns.first, turns.first_budget);
    let mut refused: Option<Refusal> = None;
    let mut costs: Option<Costs> = None;
    loop {
        let has_rival = waiting.iter().any(|&(other, _)| turns.expected[other].is_finite());
        let engine = turn.0;
        let budget = if has_rival { turn.1 } else { f64::INFINITY };
        let outcome = if budget < turns.expected[engine] { Err(Stop::OverBudget) } else { attempt(engine, budget) };
        match outcome {
            Ok(answer) => return Ok(answer),
            Err(Stop::OverBudget) if budget.is_finite() => waiting.push_back((engine, turns.growth * budget)),
            Err(stop) => {
                let left: Vec<_> = waiting.iter().map(|&(engine, _)| engine).collect();
                let refusal = Refusal::of(&*window.context.task.engines[engine], stop)?;
                // That the last engine declines says less than why an earlier one refused.
                let earlier = refused.filter(|_| left.is_empty() && refusal.cause == Cause::Declined);
                pass_on(window, earlier.unwrap_or(refusal), &left)?;
                refused = Some(refusal).filter(|refusal| refusal.cause != Cause::Declined).or(refused);
            }
        }
        if turns.plans_again {
            let left: Vec<_> = waiting.iter().map(|&(engine, _)| engine).collect();
            let costs = costs.get_or_insert_with(|| Costs::new(window, question, &left));
            match left.contains(&engine) {
                true => costs.raise(Cost { engine, nanos: LOST_TURN_FACTOR * budget }),
                false => costs.remove(engine),
            }
            turns.expected = plan_again(costs, &mut waiting)?;
        }
        turn = waiting.pop_front().ok_or_else(|| Error::internal("no engine is left for a window"))?;
    }
}

/// Puts the `waiting` engines in the order of their new costs, each with its budget.
fn plan_again(costs: &mut Costs, waiting: &mut VecDeque<(EngineId, f64)>) -> Result<Expected> {
    costs.settle()?;
    let expected = costs.expected_of_turns();
    for (engine, budget) in waiting.iter_mut() {
        *budget = planned_budget(expected[*engine], rival_nanos(&expected, *engine));
    }
    waiting.make_contiguous().sort_by(|a, b| expected[a.0].total_cmp(&expected[b.0]));
    Ok(expected)
}

/// `Ok` if the engines that are `left` should take a window that `engine` has stopped on.
pub(super) fn hand_over(
    window: &WindowContext,
    engine: EngineId,
    stop: Stop,
    left: &[EngineId],
) -> Result<(), Failure> {
    pass_on(window, Refusal::of(&*window.context.task.engines[engine], stop)?, left)
}

fn pass_on(window: &WindowContext, refusal: Refusal, left: &[EngineId]) -> Result<(), Failure> {
    let context = window.context;
    let &successor = left.first().ok_or(Failure::Refused(refusal))?;
    // A count stands for every question, since a listing may be wanted only in part.
    let is_fast_enough = || {
        for &engine in left {
            let rival = Limits { nanos: MOST_FALLBACK_NANOS, memory: context.fixed_order(MOST_FALLBACK_NANOS) };
            match window.solvers[engine].estimate(Question::Count, rival) {
                Ok(estimate) if estimate.nanos < MOST_FALLBACK_NANOS => return Ok(true),
                Err(Stop::Failed(error)) => return Err(error),
                _ => {}
            }
        }
        Ok(false)
    };
    refusal.fall_back(context.plan, context.task, context.task.engines[successor].title(), is_fast_enough)
}

/// The windows in which an engine takes `window`: its thin ones, or just that one.
pub(super) fn windows_for(window: &WindowContext, engine: EngineId) -> Result<Vec<Span>, Stop> {
    Ok(window.solvers[engine].thin_windows()?.unwrap_or_else(|| vec![window.span]))
}

/// The part of a window's budget that one of its thin windows may take.
pub(super) fn thin_budget(window: &WindowContext, thin: Span, budget: f64) -> f64 {
    let plan = window.context.plan;
    let own_share = plan.owned_vertices(thin) as f64 / plan.owned_vertices(window.span) as f64;
    budget * (LEAST_SHARE + TIMES_OWN_SHARE * own_share).min(1.0)
}
