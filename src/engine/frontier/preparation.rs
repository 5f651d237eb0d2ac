//! What comes before a sweep: the order, the choice of rule, and the pieces.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::account::FrontierMeter;
use super::chains::Chains;
use super::mates::{ConnectedMates, DisconnectedMates};
use super::order::{self, Layered};
use super::packing::Packing;
use super::pieces::Pieces;
use super::sweep::{self, Sweep};
use crate::engine::contract::{Environment, Stop};
use crate::engine::search::Search;
use crate::support::Result;
use crate::window::{Span, Window};

/// The pieces of longer chains are too many to list.
const MOST_CHAIN_PIECE_VERTICES: usize = 16;
/// A window with more pieces for each vertex is declined.
const MOST_PIECES_PER_VERTEX: usize = 1 << 12;

/// A search for each kind of component, made when a window first needs them.
pub(super) type Searches = OnceLock<Result<Vec<Search>>>;

pub(super) struct Preparation<'a> {
    searches: &'a Searches,
    environment: Environment<'a>,
    span: Span,
    window: &'a Window,
    layered: OnceLock<Layered>,
    edges: OnceLock<Vec<[u32; 2]>>,
}

impl<'a> Preparation<'a> {
    pub(super) fn new(searches: &'a Searches, environment: Environment<'a>, span: Span, window: &'a Window) -> Self {
        Self { searches, environment, span, window, layered: OnceLock::new(), edges: OnceLock::new() }
    }

    pub(super) fn layered(&self) -> &Layered {
        self.layered.get_or_init(|| Layered::new(&self.window.map.graph, self.span, self.environment.parts))
    }

    pub(super) fn edges(&self, meter: &mut FrontierMeter) -> Result<&[[u32; 2]], Stop> {
        if let Some(edges) = self.edges.get() {
            return Ok(edges);
        }
        let edges = self.layered().best_order(&self.window.map.graph, meter)?;
        Ok(self.edges.get_or_init(|| edges))
    }

    /// A sweep over the window's first `vertices`: all of them or, for a disconnected motif, the overlap.
    pub(super) fn start(
        &self,
        vertices: u32,
        needs_every_term: bool,
        meter: &mut FrontierMeter,
    ) -> Result<Box<dyn Sweep + 'a>, Stop> {
        let Environment { motif, parts, control, .. } = self.environment;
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
        let pieces_per_vertex =
            if chains.is_some() { control.thresholds.chain_pieces_per_vertex } else { MOST_PIECES_PER_VERTEX };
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
        let searches = self.searches.get_or_init(|| parts.kinds.iter().map(|kind| Search::new(&kind.motif)).collect());
        let searches = searches.as_ref().map_err(Clone::clone)?;
        let graph = &window.map.graph;
        let most_pieces = pieces_per_vertex * graph.vertex_count() as usize;
        let pieces = Pieces::list((motif, parts), searches, window, most_pieces, meter)?;
        Packing::new((motif, parts), (graph, &order::vertex_order(graph, edges)), pieces, needs_every_term, meter)
    }
}

/// The subgraph on a window's first `vertices`, as a window with no overlap.
fn unowned_prefix(window: &Window, vertices: u32) -> Cow<'_, Window> {
    if window.owned_from == 0 && vertices == window.vertex_count() {
        return Cow::Borrowed(window);
    }
    Cow::Owned(window.prefix(vertices))
}
