//! The opening of a connected pattern's listing: search hands over a job's first copies before anything is planned.
//!
//! It lists in rounds with growing budgets, each from the start. It gives way once another engine would have its first
//! rows soon, or else keeps the job to the end. All of that follows from counted work, so the order is fixed.

use super::batches::Batches;
use super::context::WindowContext;
use super::driver::{OVERRUN, Refusal};
use super::find::find_by;
use super::given::Given;
use super::prefix::{Prefix, another_order};
use super::task::EngineId;
use crate::engine::Engine;
use crate::engine::contract::{Environment, Estimate, Limits, Question, Stop, unless_stopped};
use crate::support::Result;
use crate::support::row_stream::RowStream;

/// What each round's budget is multiplied by.
const GROWTH: f64 = 4.0;
/// The caller may wait this many times the last round for the rest. The rounds are thus a small part of a full listing.
const PATIENCE: f64 = 32.0;
/// A listing of more numbers than this will not be read to its end.
const ENDLESS_NUMBERS: f64 = 1e11;
/// No engine gains much on one that takes this long for each copy, and the next for each number, since rows are written.
const STEADY_COPY_NANOS: f64 = 100.0;
const STEADY_NUMBER_NANOS: f64 = 4.0;
/// The longest pause in which a rival may try to take over a large pattern whose rows are coming.
const MOST_PAUSE_NANOS: f64 = 1e9;

pub(super) enum Opened {
    /// The caller wants no more.
    Stopped,
    Whole,
    /// The job is yet to be scheduled, and listed but for the given copies.
    Part,
}

fn search_among_candidates(job: &WindowContext) -> Option<EngineId> {
    let task = job.context.task;
    task.candidates(Question::List).find(|&engine| task.engines[engine].name() == Engine::Search)
}

fn estimate(job: &WindowContext, engine: EngineId, rival_nanos: f64) -> Result<Option<Estimate>> {
    let rival = Limits { nanos: rival_nanos, memory: job.context.fixed_order(rival_nanos) };
    unless_stopped(job.solvers[engine].estimate(Question::List, rival))
}

/// Whether only the first rows of the job will ever be wanted.
pub(super) fn is_endless(job: &WindowContext) -> Result<bool> {
    let Some(search) = search_among_candidates(job).filter(|_| !job.lacks_odd_cycle()) else { return Ok(false) };
    let copies = estimate(job, search, f64::INFINITY)?.and_then(|estimate| estimate.copies);
    Ok(copies.is_some_and(|copies| copies * job.context.task.motif.size() as f64 > ENDLESS_NUMBERS))
}

/// Hands over the job's first copies, or all. If it is a part, they are put in `given`.
pub(super) fn open(job: &WindowContext, given: &mut Given, batches: &mut Batches) -> Result<Opened> {
    let Some(search) = search_among_candidates(job).filter(|_| !job.lacks_odd_cycle()) else { return Ok(Opened::Part) };
    let Some(expected) = estimate(job, search, f64::INFINITY)? else { return Ok(Opened::Part) };
    let task = job.context.task;
    let rivals: Vec<_> = task.candidates(Question::List).filter(|&engine| engine != search).collect();
    let lower_bounds = rivals.iter().map(|&rival| job.least_nanos(rival, Question::List));
    let least_rival_nanos = lower_bounds.fold(f64::INFINITY, f64::min);
    let mut rounds = Rounds { job, search, rivals, sent: Prefix::default(), first_rows: Vec::new() };
    // Search is favoured while it is expected to be the fastest. It then keeps a job whose rows outgrow the opening.
    let mut is_favoured = expected.nanos <= least_rival_nanos;
    let mut budget =
        if is_favoured { OVERRUN * least_rival_nanos } else { job.context.plan.control.thresholds.opening_nanos };
    loop {
        match rounds.list(budget, batches)? {
            Round::Ended(opened @ (Opened::Stopped | Opened::Whole)) => return Ok(opened),
            Round::Ended(Opened::Part) => break,
            Round::Unfinished if rounds.is_full() => {
                if !is_favoured && rounds.should_give_up_the_rest(&expected, budget)? {
                    break;
                }
                is_favoured = true;
                budget = f64::INFINITY;
            }
            Round::Unfinished => {
                let wait = PATIENCE * budget;
                let is_end_near = (budget..wait).contains(&expected.nanos);
                if rounds.has_rival(if is_end_near { expected.nanos } else { wait }, budget)? {
                    break;
                }
                is_favoured = is_end_near;
                budget = GROWTH * if is_end_near { expected.nanos } else { budget };
            }
        }
    }
    rounds.first_rows.chunks(task.motif.size()).for_each(|row| _ = given.insert(row));
    Ok(Opened::Part)
}

enum Round {
    Ended(Opened),
    /// The budget is spent, or the opening is full.
    Unfinished,
}

struct Rounds<'a> {
    job: &'a WindowContext<'a>,
    search: EngineId,
    rivals: Vec<EngineId>,
    /// The rows of the rounds that had a budget, in brief and in full.
    sent: Prefix,
    first_rows: Vec<u32>,
}

impl Rounds<'_> {
    fn is_full(&self) -> bool {
        self.first_rows.len() >= self.job.context.plan.control.thresholds.opening_numbers
    }

    /// Lists from the start, and hands over the rows that are new. Only a round with no budget goes beyond a full
    /// opening: it is the last, so its rows need no checksum.
    fn list(&mut self, nanos: f64, batches: &mut Batches) -> Result<Round> {
        let job = self.job;
        let size = job.context.task.motif.size();
        let earlier = self.sent;
        let mut again = Prefix::default();
        let mut outcome = Ok(true);
        let Environment { control, is_parallel, .. } = job.context.environment;
        let search = &job.solvers[self.search];
        let batch_size = batches.size();
        let mut consume = |rows: &[u32]| {
            let Some(new) = again.skip(earlier, rows, size) else {
                outcome = Err(another_order());
                return false;
            };
            if nanos.is_infinite() {
                outcome = batches.push_batch(new);
                return matches!(outcome, Ok(true));
            }
            let room = control.thresholds.opening_numbers.saturating_sub(self.first_rows.len());
            let opening = &new[..room.min(new.len()).next_multiple_of(size)];
            outcome = batches.push_batch(opening);
            self.sent.extend(opening, size);
            self.first_rows.extend_from_slice(opening);
            matches!(outcome, Ok(true)) && !self.is_full()
        };
        let first = job.window.first;
        let adapt = &|rows: &mut Vec<u32>| rows.iter_mut().for_each(|v| *v += first);
        let limits = Limits { nanos, memory: job.context.fixed_order(nanos) };
        let ended =
            search.stream(limits, &mut RowStream { control, is_parallel, batch_size, adapt, consume: &mut consume });
        if !outcome? {
            return Ok(Round::Ended(Opened::Stopped));
        }
        match ended {
            Ok(true) if again == earlier => Ok(Round::Ended(Opened::Whole)),
            Ok(true) => Err(another_order()),
            Ok(false) => Ok(Round::Unfinished),
            Err(Stop::OverBudget) if nanos.is_finite() => Ok(Round::Unfinished),
            Err(Stop::Failed(error)) => Err(error),
            Err(_) if nanos.is_finite() => Ok(Round::Ended(Opened::Part)),
            Err(stop) => Err(Refusal::of(&*job.context.task.engines[self.search], stop)?.into()),
        }
    }

    /// Whether another engine would be ready to list within `wait`. For a large pattern an estimate may be far too low,
    /// so that engine must also settle `find` within `trial_nanos`.
    fn has_rival(&self, wait: f64, trial_nanos: f64) -> Result<bool> {
        let job = self.job;
        let is_small = job.context.task.motif.size() <= job.context.plan.control.thresholds.small_pattern_vertices;
        for &rival in &self.rivals {
            if job.least_nanos(rival, Question::List) < wait
                && estimate(job, rival, wait)?.is_some_and(|estimate| estimate.nanos < wait)
                && (is_small || unless_stopped(find_by(job, rival, trial_nanos))?.is_some())
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the rest of a job that has filled its opening within `budget` is worth the wait for another engine.
    fn should_give_up_the_rest(&self, expected: &Estimate, budget: f64) -> Result<bool> {
        let copy_nanos = STEADY_COPY_NANOS + STEADY_NUMBER_NANOS * self.job.context.task.motif.size() as f64;
        let is_steady = expected.copies.is_some_and(|copies| expected.nanos <= copies * copy_nanos);
        if is_steady || is_endless(self.job)? {
            return Ok(false);
        }
        self.has_rival(expected.nanos.max(budget), (expected.nanos / PATIENCE).min(MOST_PAUSE_NANOS).max(budget))
    }
}
