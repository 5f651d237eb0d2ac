//! Frontier-based search, as the engine contract sees it.

use std::sync::{Mutex, PoisonError};

use num_bigint::BigUint;

use super::account::{FrontierMeter, meter_for};
use super::chains::is_chains;
use super::diagram::Diagram;
use super::preparation::{Preparation, Searches};
use super::series::{self, Terms};
use super::sweep::Sweep;
use super::{order, trial};
use crate::engine::choices::Engine;
use crate::engine::contract::{Environment, Estimate, Forecast, Limits, Question, Solver, Stop, WindowEngine};
use crate::graph::Components;
use crate::merge::{Series, Sums};
use crate::pattern::{Motif, Parts, Roles};
use crate::support::{Error, Result};
use crate::window::{Span, Window};

/// The least for any window, and for each edge of a tree.
const START_NANOS: f64 = 200_000.0;
const LEAST_NANOS_PER_EDGE: f64 = 400.0;
/// The least cost of an edge doubles with this many cycles in a layer, up to so many times.
const CYCLES_PER_DOUBLING: f64 = 3.0;
const MOST_DOUBLINGS: f64 = 24.0;
/// The share of the rival's estimate that may go on the order and the pieces. A count needs both anyway.
const PREPARATION_SHARE: f64 = 0.2;
/// The share that may go on the first levels, up to a limit, since a cheaper rival may not have been estimated yet.
const TRIAL_SHARE: f64 = 0.05;
const MOST_TRIAL_NANOS: f64 = 3e7;
/// Samples and tallies keep every level and walk back, which takes this many times as long as a count.
const DIAGRAM_FACTOR: f64 = 3.0;

#[derive(Default)]
pub(crate) struct FrontierEngine(Searches);

impl WindowEngine for FrontierEngine {
    fn name(&self) -> Engine {
        Engine::Frontier
    }

    fn title(&self) -> &'static str {
        "frontier-based search"
    }

    fn accepts(&self, motif: &Motif) -> Result<()> {
        if is_chains(motif) || (motif.drawing.is_none() && Components::new(&motif.graph).count() > 1) {
            return Ok(());
        }
        let taken = "disconnected patterns, and paths and cycles with no labels, colours or drawing";
        Err(Error::limit(format!("frontier-based search takes only {taken}")))
    }

    fn answers(&self, question: Question, _: &Parts) -> bool {
        matches!(question, Question::Count | Question::Sample | Question::Tally)
    }

    fn open<'a>(&'a self, environment: Environment<'a>, span: Span, window: &'a Window) -> Box<dyn Solver + 'a> {
        let preparation = Preparation::new(&self.0, environment, span, window);
        Box::new(FrontierSolver { environment, span, window, preparation, tried: Mutex::default() })
    }
}

struct FrontierSolver<'a> {
    environment: Environment<'a>,
    span: Span,
    window: &'a Window,
    preparation: Preparation<'a>,
    /// The sweep that the estimate of a count began, and that the count goes on with.
    tried: Mutex<Option<Box<dyn Sweep + 'a>>>,
}

/// What an estimate has found.
struct Trial {
    /// The work that the answer need not repeat, and the rest.
    kept_nanos: f64,
    remaining_nanos: f64,
    /// The most that it held.
    bytes: u64,
}

impl<'a> FrontierSolver<'a> {
    fn is_whole_host(&self) -> bool {
        self.span == Span::whole(self.environment.store)
    }

    /// Declines at no cost what it cannot answer. Only the whole host has the copies of a disconnected motif.
    fn check(&self, question: Question) -> Result<(), Stop> {
        let has_the_copies =
            question == Question::Count || self.environment.parts.is_connected() || self.is_whole_host();
        let is_wide = order::is_wide(&self.window.map.graph, self.span);
        let is_whole = has_the_copies && self.environment.present.is_none();
        // A state does not know which vertex of the pattern a vertex of the frontier is.
        let has_one_role = self.environment.roles.is_none_or(|roles| roles.columns() == 1);
        if is_whole && has_one_role && !is_wide { Ok(()) } else { Err(Stop::Declined) }
    }

    fn start(&self, vertices: u32, question: Question, meter: &mut FrontierMeter) -> Result<Box<dyn Sweep + 'a>, Stop> {
        let needs_every_term =
            question == Question::Count && (self.environment.needs_every_term || !self.is_whole_host());
        self.preparation.start(vertices, needs_every_term, meter)
    }

    fn take_tried(&self) -> Option<Box<dyn Sweep + 'a>> {
        self.tried.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn try_out(&self, question: Question, rival: Limits) -> Result<Trial, Stop> {
        let control = self.environment.control;
        let untried = |remaining_nanos| Trial { kept_nanos: 0.0, remaining_nanos, bytes: 0 };
        // This bound can be far too low to pass for an estimate: it would cut the rival's turn short.
        if self.preparation.layered().least_sweep_nanos() > rival.nanos {
            return Err(Stop::OverBudget);
        }
        let mut preparation = meter_for(Limits { nanos: PREPARATION_SHARE * rival.nanos, ..rival }, control);
        let started = self.start(self.window.vertex_count(), question, &mut preparation);
        let preparation_nanos = preparation.account.budget.spent() as f64;
        let mut sweep = match started {
            // Nothing is known but that it will not be much faster than the rival.
            Err(Stop::OverBudget) => return Ok(untried(2.0 * rival.nanos.max(preparation_nanos))),
            sweep => sweep?,
        };
        let trial_nanos = (TRIAL_SHARE * rival.nanos).min(MOST_TRIAL_NANOS);
        let mut meter = meter_for(Limits { nanos: trial_nanos, ..rival }, control);
        let remaining_nanos = trial::remaining_nanos(&mut *sweep, &mut meter)?;
        let spent_nanos = meter.account.budget.spent() as f64;
        let sweep_nanos = spent_nanos + remaining_nanos;
        if question != Question::Count {
            return Ok(untried(preparation_nanos + DIAGRAM_FACTOR * sweep_nanos));
        }
        *self.tried.lock().unwrap_or_else(PoisonError::into_inner) = Some(sweep);
        let overlap_share = f64::from(self.window.owned_from) / f64::from(self.window.vertex_count().max(1));
        let overlap_nanos = if self.environment.parts.is_connected() { 0.0 } else { overlap_share * sweep_nanos };
        Ok(Trial {
            kept_nanos: preparation_nanos + spent_nanos,
            remaining_nanos: remaining_nanos + overlap_nanos,
            bytes: meter.account.peak_bytes.get(),
        })
    }

    fn run<T>(
        &self,
        question: Question,
        limits: Limits,
        run: impl FnOnce(&mut FrontierMeter) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        self.check(question)?;
        let Environment { control, log, .. } = self.environment;
        let answer = log.time(|stats| &mut stats.frontier_seconds, || run(&mut meter_for(limits, control)))?;
        log.note(|stats| stats.frontier_windows += 1);
        Ok(answer)
    }

    fn diagram(&self, question: Question, meter: &mut FrontierMeter) -> Result<Diagram<'a>, Stop> {
        let sweep = self.start(self.window.vertex_count(), question, meter)?;
        Diagram::new(sweep, &self.environment.parts.truncation, meter)
    }
}

impl Solver for FrontierSolver<'_> {
    fn environment(&self) -> &Environment<'_> {
        &self.environment
    }

    fn window(&self) -> &Window {
        self.window
    }

    fn least_nanos(&self, question: Question) -> f64 {
        if self.check(question).is_err() {
            return f64::INFINITY;
        }
        let graph = &self.window.map.graph;
        let doublings = (order::cycles_per_layer(graph, self.span) / CYCLES_PER_DOUBLING).min(MOST_DOUBLINGS);
        START_NANOS + LEAST_NANOS_PER_EDGE * trial::exp2(doublings) * graph.edge_count() as f64
    }

    fn estimate(&self, question: Question, rival: Limits) -> Result<Estimate, Stop> {
        self.check(question)?;
        let trial = self.environment.log.time(|stats| &mut stats.plan_seconds, || self.try_out(question, rival))?;
        Ok(Estimate { nanos: trial.remaining_nanos.max(self.least_nanos(question)), copies: None })
    }

    fn forecast(&self, limits: Limits) -> Result<Forecast, Stop> {
        self.check(Question::Count)?;
        // The order must be found whatever it takes, and a trial has a limit of its own.
        let trial = self.try_out(Question::Count, Limits { nanos: f64::INFINITY, ..limits })?;
        Ok(Forecast { nanos: trial.kept_nanos + trial.remaining_nanos, bytes: trial.bytes, width: None })
    }

    fn count(&self, limits: Limits) -> Result<Series, Stop> {
        let parts = self.environment.parts;
        self.run(Question::Count, limits, |meter| {
            let mut sweep = match self.take_tried() {
                Some(sweep) => sweep,
                None => self.start(self.window.vertex_count(), Question::Count, meter)?,
            };
            let owned_from = self.window.owned_from;
            let owned = self.window.vertex_count() - owned_from;
            let window = series::finish(&mut *sweep, owned, meter)?;
            drop(sweep);
            // The rule of a connected motif leaves out the overlap's copies by itself.
            let overlap = match parts.is_connected() || owned_from == 0 {
                true => Terms::new(),
                false => series::finish(&mut *self.start(owned_from, Question::Count, meter)?, 0, meter)?,
            };
            series::quotient(window, &overlap, &parts.truncation, meter)
        })
    }

    fn sample(&self, ranks: &[BigUint], limits: Limits) -> Result<Vec<u32>, Stop> {
        self.run(Question::Sample, limits, |meter| {
            // An earlier count may have found the order or not, so the budget must not pay for it.
            self.preparation
                .edges(&mut meter_for(Limits { nanos: f64::INFINITY, ..limits }, self.environment.control))?;
            let diagram = self.diagram(Question::Sample, meter)?;
            Ok(diagram.ranked(ranks, self.environment.control)?)
        })
    }

    fn tally(&self, roles: &Roles, _: &Series, limits: Limits) -> Result<Sums, Stop> {
        if roles.columns() > 1 {
            return Err(Stop::Declined);
        }
        self.run(Question::Tally, limits, |meter| {
            self.diagram(Question::Tally, meter)?.tally(&self.window.map.graph, roles.per_edge, meter)
        })
    }
}
