//! Halves, as the engine contract sees them.

use std::sync::{Mutex, OnceLock, PoisonError};

use num_bigint::BigUint;

use super::estimate::{Choice, choose};
use super::glue::Resources;
use super::passes::Passes;
use super::plan::Plan;
use super::split::{MOST_LEVELS, likely_splits};
use crate::engine::choices::Engine;
use crate::engine::contract::{Allowance, Environment, Estimate, Limits, Question, Solver, Stop, WindowEngine};
use crate::engine::neighbourhoods::{Region, looks_like_lattice};
use crate::graph::NONE;
use crate::merge::{Series, Sums};
use crate::pattern::symmetry::Labelled;
use crate::pattern::{Motif, Parts, Roles};
use crate::support::{Control, Error, Result};
use crate::window::{Span, Window};

const LEAST_VERTICES: usize = 3;
const MOST_VERTICES: usize = 2 * MOST_LEVELS + 1;
/// The most that one thread's columns take. With its ball and its tallies, it may take so many times that.
const MOST_TABLE_BYTES: u64 = 16 << 20;
const TABLES_PER_THREAD: u64 = 3;
/// The least work: to make plans and try them, and for each dart of a pattern that is short or not.
const SETUP_NANOS: f64 = 3e5;
const SHORT_VERTICES: usize = 5;
const SHORT_DART_NANOS: f64 = 100.0;
const DART_NANOS: f64 = 30.0;
/// What equal neighbourhoods may leave of the latter.
const LATTICE_SHARE: f64 = 0.15;
/// What the other questions cost, as multiples of a count. A sample visits few roots again, as a rule.
const SAMPLE_FACTOR: f64 = 1.2;
const VERTEX_TALLY_FACTOR: f64 = 2.5;
const EDGE_TALLY_FACTOR: f64 = 5.0;
/// Work that is expected to take longer than this is shared among threads.
const PARALLEL_NANOS: f64 = 1e6;

#[derive(Default)]
pub(crate) struct HalvesEngine(OnceLock<Vec<Plan>>);

impl HalvesEngine {
    pub(super) fn plans(&self, motif: &Motif) -> &[Plan] {
        self.0.get_or_init(|| {
            let plans = likely_splits(motif).into_iter().map(|split| Plan::new(motif, &split));
            plans.flat_map(|plan| [plan.counting_pendant(motif), Some(plan)]).flatten().collect()
        })
    }
}

impl WindowEngine for HalvesEngine {
    fn name(&self) -> Engine {
        Engine::Halves
    }

    fn title(&self) -> &'static str {
        "the halves engine"
    }

    fn accepts(&self, motif: &Motif) -> Result<()> {
        if !(LEAST_VERTICES..=MOST_VERTICES).contains(&motif.size()) || motif.distances(0).contains(&NONE) {
            return Err(Error::limit(format!(
                "the halves engine takes connected patterns of {LEAST_VERTICES} to {MOST_VERTICES} vertices"
            )));
        }
        if motif.has_wildcards() || motif.colours > 0 || motif.drawing.is_some() {
            return Err(Error::limit("the halves engine takes no partly labelled, colourful or embedded pattern"));
        }
        Ok(())
    }

    fn answers(&self, question: Question, _: &Parts) -> bool {
        matches!(question, Question::Count | Question::Sample | Question::Tally)
    }

    fn open<'a>(&'a self, environment: Environment<'a>, _: Span, window: &'a Window) -> Box<dyn Solver + 'a> {
        Box::new(HalvesSolver { engine: self, environment, window, chosen: Mutex::default() })
    }
}

/// The window, with only the labels that the motif looks at.
pub(super) fn labelled<'a>(window: &'a Window, motif: &Motif) -> Labelled<'a> {
    Labelled {
        graph: &window.map.graph,
        vertex_labels: if motif.has_vertex_labels() { &window.vertex_labels } else { &[] },
        edge_labels: if motif.has_edge_labels() { &window.edge_labels } else { &[] },
    }
}

pub(super) fn resources(memory: Allowance, control: &Control) -> Resources {
    let table_bytes = MOST_TABLE_BYTES.min(memory.bytes / TABLES_PER_THREAD);
    Resources {
        table_bytes,
        chunk_halves: control.thresholds.chunk_halves,
        is_portable: !control.thresholds.uses_vectors,
    }
}

struct HalvesSolver<'a> {
    engine: &'a HalvesEngine,
    environment: Environment<'a>,
    window: &'a Window,
    chosen: Mutex<Option<Chosen<'a>>>,
}

/// A choice, and what it was made for.
#[derive(Clone, Copy)]
struct Chosen<'a> {
    choice: Choice<'a>,
    question: Question,
    rival_nanos: f64,
}

impl<'a> HalvesSolver<'a> {
    fn chosen(&self) -> Option<Chosen<'a>> {
        *self.chosen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A choice that a cheap rival has cut short is made again beside a dearer one. The plan decides the order of a
    /// sample, so no other question may change it.
    fn choice(&self, question: Question, rival: Limits) -> Result<Choice<'a>, Stop> {
        let stands =
            |chosen: &Chosen| chosen.question != question || chosen.rival_nanos >= rival.nanos.min(chosen.choice.nanos);
        if let Some(chosen) = self.chosen().filter(stands) {
            return Ok(chosen.choice);
        }
        let Environment { motif, control, log, .. } = self.environment;
        let Window { owned_from, .. } = *self.window;
        let region =
            Region { host: labelled(self.window, motif), first_root: owned_from, end: self.window.vertex_count() };
        let choice = log.time(
            |stats| &mut stats.plan_seconds,
            || choose(self.engine.plans(motif), region, resources(rival.memory, control), rival.nanos, control),
        )?;
        *self.chosen.lock().unwrap_or_else(PoisonError::into_inner) =
            Some(Chosen { choice, question, rival_nanos: rival.nanos });
        Ok(choice)
    }

    fn run<T>(&self, limits: Limits, answer: impl FnOnce(&Passes) -> Result<T, Stop>) -> Result<T, Stop> {
        let Environment { motif, control, log, is_parallel, .. } = self.environment;
        let Choice { plan, repeats, nanos } = match self.chosen() {
            Some(chosen) => chosen.choice,
            None => self.choice(Question::Count, Limits { nanos: f64::INFINITY, ..limits })?,
        };
        let resources = resources(limits.memory, control);
        let wanted = if is_parallel && nanos > PARALLEL_NANOS { rayon::current_num_threads() } else { 1 };
        let affordable = limits.memory.bytes / (TABLES_PER_THREAD * resources.table_bytes).max(1);
        let threads = affordable.clamp(1, wanted as u64) as usize;
        let host = labelled(self.window, motif);
        let passes = Passes { host, owned_from: self.window.owned_from, plan, repeats, resources, threads, control };
        let answer = log.time(|stats| &mut stats.halves_seconds, || answer(&passes))?;
        log.note(|stats| stats.halves_windows += 1);
        Ok(answer)
    }
}

impl Solver for HalvesSolver<'_> {
    fn environment(&self) -> &Environment<'_> {
        &self.environment
    }

    fn window(&self) -> &Window {
        self.window
    }

    fn least_nanos(&self, _: Question) -> f64 {
        let is_short = self.environment.motif.size() <= SHORT_VERTICES;
        let per_dart = if is_short { SHORT_DART_NANOS } else { DART_NANOS };
        let share = if looks_like_lattice(self.window) { LATTICE_SHARE } else { 1.0 };
        SETUP_NANOS + share * per_dart * self.environment.weighed_darts(self.window)
    }

    fn estimate(&self, question: Question, rival: Limits) -> Result<Estimate, Stop> {
        let choice = self.choice(question, rival)?;
        let overlap = f64::from(self.window.owned_from);
        let owned = f64::from(self.window.vertex_count()) - overlap;
        let passes = if choice.plan.reach.greatest_root { 1.0 } else { 1.0 + 2.0 * overlap / owned.max(1.0) };
        let factor = match question {
            Question::Tally if self.environment.roles.is_some_and(|roles| roles.per_edge) => EDGE_TALLY_FACTOR,
            Question::Tally => VERTEX_TALLY_FACTOR,
            Question::Sample => SAMPLE_FACTOR,
            _ => 1.0,
        };
        Ok(Estimate { nanos: (factor * passes * choice.nanos).max(self.least_nanos(question)), copies: None })
    }

    fn count(&self, limits: Limits) -> Result<Series, Stop> {
        let count = self.run(limits, |passes| passes.count(limits.nanos))?;
        Ok(Series::connected(&self.environment.parts.truncation, count))
    }

    fn sample(&self, ranks: &[BigUint], limits: Limits) -> Result<Vec<u32>, Stop> {
        self.run(limits, |passes| passes.sample(ranks, limits.nanos))
    }

    fn tally(&self, roles: &Roles, _: &Series, limits: Limits) -> Result<Sums, Stop> {
        self.run(limits, |passes| passes.tally(roles, limits.nanos))
    }
}
