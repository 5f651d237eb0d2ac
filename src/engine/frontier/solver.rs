//! Frontier-based search, as the engine contract sees it.

use std::borrow::Cow;
use std::sync::{Mutex, OnceLock, PoisonError};

use num_bigint::BigUint;

use super::account::{FrontierMeter, meter_for};
use super::chains::{Chains, is_chains};
use super::diagram::Diagram;
use super::mates::{ConnectedMates, DisconnectedMates};
use super::packing::Packing;
use super::pieces::Pieces;
use super::series::{self, Terms};
use super::sweep::{self, Sweep};
use super::{order, trial};
use crate::engine::choices::Engine;
use crate::engine::contract::{Environment, Estimate, Limits, Question, Solver, Stop, WindowEngine};
use crate::engine::search::Search;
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
/// The pieces of longer chains are too many to list.
const MOST_CHAIN_PIECE_VERTICES: usize = 16;
/// A window with more pieces for each vertex is declined.
const MOST_PIECES_PER_VERTEX: usize = 1 << 12;

/// It holds a search for each kind of component.
#[derive(Default)]
pub(crate) struct FrontierEngine(OnceLock<Result<Vec<Search>>>);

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
        Err(Error::limit(
            "frontier-based search takes only disconnected patterns, and paths and cycles with no labels, colours or drawing",
        ))
    }

    fn answers(&self, question: Question, _: &Parts) -> bool {
        matches!(question, Question::Count | Question::Sample | Question::Tally)
    }

    fn open<'a>(&'a self, environment: Environment<'a>, span: Span, window: &'a Window) -> Box<dyn Solver + 'a> {
        Box::new(FrontierSolver { engine: self, environment, span, window, edges: OnceLock::new(), tried: Mutex::default() })
    }
}

struct FrontierSolver<'a> {
    engine: &'a FrontierEngine,
    environment: Environment<'a>,
    span: Span,
    window: &'a Window,
    edges: OnceLock<Vec<[u32; 2]>>,
    /// The sweep that the estimate of a count began, and that the count goes on with.
    tried: Mutex<Option<Box<dyn Sweep + 'a>>>,
}

impl<'a> FrontierSolver<'a> {
    fn is_whole_host(&self) -> bool {
        self.span == Span::whole(self.environment.store)
    }

    /// Declines at no cost what it cannot answer. Only the whole host has the copies of a disconnected motif.
    fn check(&self, question: Question) -> Result<(), Stop> {
        let has_the_copies = question == Question::Count || self.environment.parts.is_connected() || self.is_whole_host();
        let is_wide = order::is_wide(&self.window.map.graph, self.span);
        if has_the_copies && !is_wide && self.environment.present.is_none() { Ok(()) } else { Err(Stop::Declined) }
    }

    fn needs_every_term(&self, question: Question) -> bool {
        question == Question::Count && (self.environment.needs_every_term || !self.is_whole_host())
    }

    fn edges(&self, meter: &mut FrontierMeter) -> Result<&[[u32; 2]], Stop> {
        if let Some(edges) = self.edges.get() {
            return Ok(edges);
        }
        let edges = order::edge_order(&self.window.map.graph, self.span, meter)?;
        Ok(self.edges.get_or_init(|| edges))
    }

    /// A sweep over the window's first `vertices`: all of them or, for a disconnected motif, the overlap.
    fn start(&self, vertices: u32, question: Question, meter: &mut FrontierMeter) -> Result<Box<dyn Sweep + 'a>, Stop> {
        let Environment { motif, parts, control, .. } = self.environment;
        let needs_every_term = self.needs_every_term(question);
        let mut edges = self.edges(meter)?.to_vec();
        let chains = match Chains::of(motif, parts) {
            Some(chains) if parts.is_connected() => {
                return Ok(sweep::start(ConnectedMates::new(chains, self.window, &edges, needs_every_term)?));
            }
            chains => chains,
        };
        let window = unowned_prefix(self.window, vertices);
        edges.retain(|edge| edge.iter().all(|&v| v < vertices));
        // Few pieces make fewer states than the lengths of fragments do.
        let is_short = parts.kinds.iter().all(|kind| kind.motif.size() <= MOST_CHAIN_PIECE_VERTICES);
        let pieces_per_vertex = if chains.is_some() { control.thresholds.chain_pieces_per_vertex } else { MOST_PIECES_PER_VERTEX };
        let packing = match is_short || chains.is_none() {
            true => self.packing(&window, &edges, pieces_per_vertex, needs_every_term, meter),
            false => Err(Stop::Declined),
        };
        match (packing, chains) {
            (Err(Stop::Declined), Some(chains)) => {
                Ok(sweep::start(DisconnectedMates::new(chains, &window, &edges, needs_every_term)?))
            }
            (packing, _) => packing.map(sweep::start),
        }
    }

    fn packing(
        &self,
        window: &Window,
        edges: &[[u32; 2]],
        pieces_per_vertex: usize,
        needs_every_term: bool,
        meter: &mut FrontierMeter,
    ) -> Result<Packing<'a>, Stop> {
        let Environment { motif, parts, .. } = self.environment;
        let searches = self.engine.0.get_or_init(|| parts.kinds.iter().map(|kind| Search::new(&kind.motif)).collect());
        let searches = searches.as_ref().map_err(Clone::clone)?;
        let graph = &window.map.graph;
        let most_pieces = pieces_per_vertex * graph.vertex_count() as usize;
        let pieces = Pieces::list((motif, parts), searches, window, most_pieces, meter)?;
        Packing::new((motif, parts), (graph, &order::vertex_order(graph, edges)), pieces, needs_every_term, meter)
    }

    fn take_tried(&self) -> Option<Box<dyn Sweep + 'a>> {
        self.tried.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn try_out(&self, question: Question, rival: Limits) -> Result<f64, Stop> {
        let control = self.environment.control;
        let mut preparation = meter_for(Limits { nanos: PREPARATION_SHARE * rival.nanos, ..rival }, control);
        let mut sweep = match self.start(self.window.vertex_count(), question, &mut preparation) {
            // Nothing is known but that it will not be much faster than the rival.
            Err(Stop::OverBudget) => return Ok(2.0 * rival.nanos.max(preparation.account.budget.spent() as f64)),
            sweep => sweep?,
        };
        let trial_nanos = (TRIAL_SHARE * rival.nanos).min(MOST_TRIAL_NANOS);
        let mut meter = meter_for(Limits { nanos: trial_nanos, ..rival }, control);
        let remaining_nanos = trial::remaining_nanos(&mut *sweep, &mut meter)?;
        let sweep_nanos = meter.account.budget.spent() as f64 + remaining_nanos;
        if question != Question::Count {
            return Ok(preparation.account.budget.spent() as f64 + DIAGRAM_FACTOR * sweep_nanos);
        }
        *self.tried.lock().unwrap_or_else(PoisonError::into_inner) = Some(sweep);
        let overlap_share = f64::from(self.window.owned_from) / f64::from(self.window.vertex_count().max(1));
        Ok(remaining_nanos + if self.environment.parts.is_connected() { 0.0 } else { overlap_share * sweep_nanos })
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

/// The subgraph on a window's first `vertices`, as a window with no overlap.
fn unowned_prefix(window: &Window, vertices: u32) -> Cow<'_, Window> {
    if window.owned_from == 0 && vertices == window.vertex_count() {
        return Cow::Borrowed(window);
    }
    let mut prefix = Window { owned_from: 0, ..window.clone() };
    prefix.retain_darts(|tail, head| tail.max(head) < vertices);
    prefix.map.graph.offsets.truncate(vertices as usize + 1);
    prefix.vertex_labels.truncate(vertices as usize);
    Cow::Owned(prefix)
}

impl Solver for FrontierSolver<'_> {
    fn environment(&self) -> &Environment<'_> {
        &self.environment
    }

    fn window(&self) -> &Window {
        self.window
    }

    fn least_nanos(&self, _: Question) -> f64 {
        let graph = &self.window.map.graph;
        let doublings = (order::cycles_per_layer(graph, self.span) / CYCLES_PER_DOUBLING).min(MOST_DOUBLINGS);
        START_NANOS + LEAST_NANOS_PER_EDGE * trial::exp2(doublings) * graph.edge_count() as f64
    }

    fn estimate(&self, question: Question, rival: Limits) -> Result<Estimate, Stop> {
        self.check(question)?;
        let nanos = self.environment.log.time(|stats| &mut stats.plan_seconds, || self.try_out(question, rival))?;
        Ok(Estimate { nanos, copies: None })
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
            let diagram = self.diagram(Question::Sample, meter)?;
            Ok(diagram.ranked(ranks, self.environment.control)?)
        })
    }

    fn tally(&self, roles: &Roles, _: &Series, limits: Limits) -> Result<Sums, Stop> {
        // A state does not know which vertex of the pattern a vertex of the frontier is.
        if roles.columns() > 1 {
            return Err(Stop::Declined);
        }
        self.run(Question::Tally, limits, |meter| {
            self.diagram(Question::Tally, meter)?.tally(&self.window.map.graph, roles.per_edge, meter)
        })
    }
}
