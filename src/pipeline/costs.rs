//! What each engine is expected to take on one window.
//!
//! Estimates are work too, and each spends a share of its rival's cost. But the best estimate so far may be far above
//! the cheapest engine's cost. So they are made in rounds, beside a rival of at most a *ceiling*, which rises until some
//! engine is below it. All the rounds thus cost a share of that engine's time.

use super::context::WindowContext;
use super::task::{EngineId, MOST_ENGINES};
use crate::engine::contract::{Limits, Question, Stop};
use crate::support::{Error, Result};

/// The first ceiling is this many times the linear engine's lower bound, and each is the next times the last.
const FIRST_CEILING_FACTOR: f64 = 4.0;
const CEILING_GROWTH: f64 = 3.0;
/// No estimate spends much more beside a dearer rival than this, so the round after it has no ceiling.
const LAST_CEILING_NANOS: f64 = 1e10;
/// An engine is estimated only if its lower bound promises to gain this factor.
const LEAST_GAIN: f64 = 1.3;
/// It is estimated again only beside a rival that is this many times the last.
const LEAST_RIVAL_GROWTH: f64 = 2.0;
/// An engine with no estimate is taken to cost this many times the least that it could.
const ABOVE_LOWER_BOUND: f64 = 4.0;

/// What each engine is expected to take, by its number. Infinity if it is not expected to answer.
pub(super) type Expected = [f64; MOST_ENGINES];

/// An engine's cost for one window, in nanoseconds.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub(super) engine: EngineId,
    pub(super) nanos: f64,
}

#[derive(Clone, Copy)]
enum Finding {
    Unasked,
    /// An estimate would take too long beside this rival.
    TooDear {
        rival_nanos: f64,
    },
    Estimated {
        nanos: f64,
        rival_nanos: f64,
    },
    Stopped,
}

struct Entry {
    engine: EngineId,
    lower_bound: f64,
    /// What a lost turn has shown it to cost at least, whatever it estimates.
    floor: f64,
    finding: Finding,
}

pub(super) struct Costs<'a> {
    pub(super) window: &'a WindowContext<'a>,
    pub(super) question: Question,
    /// By their lower bounds.
    entries: Vec<Entry>,
    ceiling: f64,
    /// By the latest estimate that tells.
    copies: f64,
    /// The engines whose estimates stopped for good.
    pub(super) stopped: Vec<(EngineId, Stop)>,
}

impl<'a> Costs<'a> {
    /// Nothing is estimated yet.
    pub(super) fn new(window: &'a WindowContext<'a>, question: Question, engines: &[EngineId]) -> Self {
        let unasked = |&engine: &EngineId| Entry {
            engine,
            lower_bound: window.least_nanos(engine, question),
            floor: 0.0,
            finding: Finding::Unasked,
        };
        let mut entries: Vec<Entry> = engines.iter().map(unasked).collect();
        entries.sort_by(|a, b| a.lower_bound.total_cmp(&b.lower_bound));
        let linear = entries.iter().find(|entry| window.context.task.engines[entry.engine].is_linear());
        let ceiling = linear.map_or(f64::INFINITY, |entry| FIRST_CEILING_FACTOR * entry.lower_bound.max(1.0));
        Self { window, question, entries, ceiling, copies: 0.0, stopped: Vec::new() }
    }

    /// Adds an engine whose cost is known, but for the copies.
    pub(super) fn insert(&mut self, Cost { engine, nanos }: Cost) {
        let finding = Finding::Estimated { nanos, rival_nanos: f64::INFINITY };
        self.entries.push(Entry { engine, lower_bound: nanos, floor: 0.0, finding });
    }

    pub(super) fn remove(&mut self, engine: EngineId) {
        self.entries.retain(|entry| entry.engine != engine);
    }

    /// Notes that an engine takes at least `nanos`.
    pub(super) fn raise(&mut self, Cost { engine, nanos }: Cost) {
        self.entries.iter_mut().filter(|entry| entry.engine == engine).for_each(|entry| entry.floor = nanos);
        self.ceiling = self.ceiling.max(nanos);
    }

    /// Estimates until the cheapest engine is known.
    pub(super) fn settle(&mut self) -> Result<()> {
        loop {
            (0..self.entries.len()).try_for_each(|at| self.estimate(at))?;
            if self.ceiling.is_infinite() || self.best().is_some_and(|best| best.nanos <= self.ceiling) {
                return Ok(());
            }
            self.ceiling *= if self.ceiling < LAST_CEILING_NANOS { CEILING_GROWTH } else { f64::INFINITY };
        }
    }

    /// Asks an entry's engine, if that could change which is the cheapest.
    fn estimate(&mut self, at: usize) -> Result<()> {
        let Entry { engine, lower_bound, floor, finding } = self.entries[at];
        let others = self.estimated().filter(|cost| cost.engine != engine);
        let best_other = others.fold(f64::INFINITY, |least, cost| least.min(cost.nanos));
        let rival_nanos = best_other.min(self.ceiling);
        let is_dearer = |earlier: f64| rival_nanos > LEAST_RIVAL_GROWTH * earlier;
        let is_wanted = match finding {
            Finding::Unasked => LEAST_GAIN * (lower_bound + self.unfolding_nanos(engine)) < rival_nanos,
            Finding::TooDear { rival_nanos: earlier } => rival_nanos > earlier,
            Finding::Estimated { nanos, rival_nanos: earlier } => is_dearer(earlier) && nanos.max(floor) > earlier,
            Finding::Stopped => false,
        };
        if !is_wanted {
            return Ok(());
        }
        let context = self.window.context;
        let memory = if self.question.has_one_answer() { context.any_order() } else { context.fixed_order(best_other) };
        let outcome = self.window.solvers[engine].estimate(self.question, Limits { nanos: rival_nanos, memory });
        self.entries[at].finding = match outcome {
            Ok(estimate) if estimate.nanos.is_nan() => return Err(Error::internal("an estimate is not a number")),
            Ok(estimate) => {
                self.copies = estimate.copies.unwrap_or(self.copies);
                Finding::Estimated { nanos: estimate.nanos, rival_nanos }
            }
            Err(Stop::Failed(error)) => return Err(error),
            Err(Stop::OverBudget) if rival_nanos.is_finite() => Finding::TooDear { rival_nanos },
            Err(stop) => {
                // Only the linear bound is worth a notice or an error.
                let is_linear = context.task.engines[engine].is_linear();
                self.stopped.push((engine, if is_linear { stop } else { Stop::Declined }));
                Finding::Stopped
            }
        };
        Ok(())
    }

    /// What an engine spends on the copies themselves, which its estimate leaves out.
    pub(super) fn unfolding_nanos(&self, engine: EngineId) -> f64 {
        let is_listing = self.question == Question::List;
        if is_listing { self.window.context.task.engines[engine].nanos_per_copy() * self.copies } else { 0.0 }
    }

    fn cost(&self, &Entry { engine, lower_bound, floor, finding }: &Entry) -> Cost {
        let nanos = match finding {
            Finding::Unasked => ABOVE_LOWER_BOUND * (lower_bound + self.unfolding_nanos(engine)),
            Finding::TooDear { rival_nanos } => ABOVE_LOWER_BOUND * rival_nanos,
            Finding::Estimated { nanos, .. } => nanos + self.unfolding_nanos(engine),
            Finding::Stopped => f64::INFINITY,
        };
        Cost { engine, nanos: nanos.max(floor) }
    }

    pub(super) fn estimated(&self) -> impl Iterator<Item = Cost> {
        let estimated = self.entries.iter().filter(|entry| matches!(entry.finding, Finding::Estimated { .. }));
        estimated.map(|entry| self.cost(entry))
    }

    /// The engines that were asked, and could not afford an estimate.
    pub(super) fn too_dear(&self) -> impl Iterator<Item = EngineId> {
        self.entries.iter().filter(|entry| matches!(entry.finding, Finding::TooDear { .. })).map(|entry| entry.engine)
    }

    /// Of equal ones, the first.
    pub(super) fn best(&self) -> Option<Cost> {
        self.estimated().min_by(|a, b| a.nanos.total_cmp(&b.nanos))
    }

    pub(super) fn expected(&self) -> Expected {
        let mut expected = [f64::INFINITY; _];
        self.entries.iter().for_each(|entry| expected[entry.engine] = self.cost(entry).nanos);
        expected
    }

    /// The same, but the linear engine gets a turn though it has refused an estimate. It may yet take thinner windows,
    /// and if it refuses those too, the user is told.
    pub(super) fn expected_of_turns(&self) -> Expected {
        let mut expected = self.expected();
        let has_refused = |entry: &&Entry| {
            self.stopped.iter().any(|(engine, stop)| *engine == entry.engine && !matches!(stop, Stop::Declined))
        };
        self.entries
            .iter()
            .filter(has_refused)
            .for_each(|entry| expected[entry.engine] = entry.lower_bound.max(entry.floor));
        expected
    }
}

/// The least that another engine than `chosen` is expected to take.
pub(super) fn rival_nanos(expected: &Expected, chosen: EngineId) -> f64 {
    let others = expected.iter().enumerate().filter(|&(engine, _)| engine != chosen);
    others.fold(f64::INFINITY, |least, (_, &nanos)| least.min(nanos))
}
