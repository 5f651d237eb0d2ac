//! The order of a window's edges. It depends on the window alone.

use super::account::FrontierMeter;
use super::trial::{exp2, log2};
use crate::engine::contract::Stop;
use crate::family::{narrow_edge_order, order_cost};
use crate::graph::Graph;
use crate::pattern::Parts;
use crate::window::Span;

/// The work of taking the edges by layers and judging that order.
const LAYERED_NANOS_PER_EDGE: u64 = 40;
/// What each state that the cost of an order foresees takes.
const STATE_NANOS: f64 = 8.0;
/// The search for an order takes this much for each edge, and the next for each edge and each cycle in a layer.
const SEARCH_NANOS_PER_EDGE: f64 = 1500.0;
const BEAM_NANOS: f64 = 300.0;
/// Its local search takes this much for each independent cycle, up to so many.
const POLISH_NANOS_PER_CYCLE: f64 = 150_000.0;
const MOST_POLISHED_CYCLES: f64 = 2000.0;
/// It then widens its beam, for one move for this many states that it foresees, up to a limit.
const STATES_PER_MOVE: f64 = 400.0;
const MOVE_NANOS: f64 = 400.0;
const MOST_MOVES: f64 = 4e5;
/// The best order of a mesh is at most this many times narrower than its layers.
const MOST_NARROWING: f64 = 2.5;
/// Components of about this many vertices have as many states as a long path.
const FULL_STATES_SIZE: f64 = 3.5;
/// A window with more cycles in a layer is wide, and is declined unless it has few edges.
const MOST_CYCLES_PER_LAYER: f64 = 64.0;
const FEW_EDGES: usize = 4096;

/// About the independent cycles that end in one layer. In a mesh that is between half its width and twice that, and
/// unlike the size of a layer it is small in a tree.
pub(super) fn cycles_per_layer(graph: &Graph, span: Span) -> f64 {
    cycles(graph) / (span.end - span.start).max(1) as f64
}

fn cycles(graph: &Graph) -> f64 {
    (graph.edge_count() + 1).saturating_sub(graph.vertex_count() as usize) as f64
}

pub(super) fn is_wide(graph: &Graph, span: Span) -> bool {
    graph.edge_count() > FEW_EDGES && cycles_per_layer(graph, span) > MOST_CYCLES_PER_LAYER
}

/// The edges layer by layer, and what that order would cost.
pub(super) struct Layered {
    edges: Vec<[u32; 2]>,
    cost: f64,
    /// The cost foresees the states of paths. Among smaller components, the states are this power of those.
    power: f64,
    cycles_per_layer: f64,
}

impl Layered {
    pub(super) fn new(graph: &Graph, span: Span, parts: &Parts) -> Self {
        let edges: Vec<[u32; 2]> = graph.edges().collect();
        let largest = parts.kinds.iter().map(|kind| kind.motif.size()).max().unwrap_or(0);
        let power = (largest as f64 / FULL_STATES_SIZE).min(1.0);
        Self { cost: order_cost(graph, &edges), edges, power, cycles_per_layer: cycles_per_layer(graph, span) }
    }

    /// The logarithm of the cost of a level.
    fn bits(&self) -> f64 {
        log2((self.cost / self.edges.len().max(1) as f64).max(1.0))
    }

    fn sweep_nanos(&self, bits: f64) -> f64 {
        STATE_NANOS * self.edges.len() as f64 * exp2(self.power * bits)
    }

    /// What a sweep would take in the best order that can be hoped for. The layers of a tree say nothing of that.
    pub(super) fn least_sweep_nanos(&self) -> f64 {
        self.sweep_nanos((self.bits() / MOST_NARROWING).min(2.0 * self.cycles_per_layer))
    }

    /// These edges, unless the search for a narrower order would take less than their states.
    pub(super) fn best_order(&self, graph: &Graph, meter: &mut FrontierMeter) -> Result<Vec<[u32; 2]>, Stop> {
        let edge_count = self.edges.len() as f64;
        meter.spend(LAYERED_NANOS_PER_EDGE * edge_count as u64)?;
        let first_beam_nanos = edge_count * (SEARCH_NANOS_PER_EDGE + BEAM_NANOS * self.cycles_per_layer);
        let polish_nanos = POLISH_NANOS_PER_CYCLE * cycles(graph).min(MOST_POLISHED_CYCLES);
        // A graph with few cycles has small blocks, whatever its layers cost.
        let moves = (self.cost.min(exp2(cycles(graph).min(u64::BITS.into()))) / STATES_PER_MOVE).min(MOST_MOVES);
        let search_nanos = first_beam_nanos + polish_nanos + MOVE_NANOS * moves;
        if self.sweep_nanos(self.bits()) <= search_nanos {
            return Ok(self.edges.clone());
        }
        // The search cannot stop on a budget, so it is paid for in advance.
        meter.spend(search_nanos as u64)?;
        let narrow = narrow_edge_order(graph, STATES_PER_MOVE, meter.account.budget.control)?;
        Ok(if order_cost(graph, &narrow) < self.cost { narrow } else { self.edges.clone() })
    }
}

/// The vertices as they leave the frontier of `edges`, after those with no edge.
pub(super) fn vertex_order(graph: &Graph, edges: &[[u32; 2]]) -> Vec<u32> {
    let mut order: Vec<u32> = graph.vertices().filter(|&v| graph.degree(v) == 0).collect();
    let mut edges_ahead: Vec<usize> = graph.vertices().map(|v| graph.degree(v)).collect();
    for &v in edges.as_flattened() {
        edges_ahead[v as usize] -= 1;
        if edges_ahead[v as usize] == 0 {
            order.push(v);
        }
    }
    order
}

/// Gives each vertex of the frontier a *slot*, which is its place in a state for as long as it stays.
pub(super) struct Slots {
    slot_of: Vec<Option<u8>>,
    /// The slots in use, as bits.
    pub(super) taken: u128,
    count: u32,
}

impl Slots {
    /// There are `count` slots, and at most 128.
    pub(super) fn new(vertices: u32, count: u32) -> Self {
        Self { slot_of: vec![None; vertices as usize], taken: 0, count }
    }

    pub(super) fn get(&self, v: u32) -> Option<u8> {
        self.slot_of[v as usize]
    }

    /// The vertex's slot, which is a new one if it had none. A window that needs too many is declined.
    pub(super) fn assign(&mut self, v: u32) -> Result<u8, Stop> {
        if let Some(slot) = self.get(v) {
            return Ok(slot);
        }
        let slot = self.taken.trailing_ones();
        if slot >= self.count {
            return Err(Stop::Declined);
        }
        self.taken |= 1 << slot;
        Ok(*self.slot_of[v as usize].insert(slot as u8))
    }

    pub(super) fn release(&mut self, v: u32) {
        if let Some(slot) = self.slot_of[v as usize].take() {
            self.taken &= !(1 << slot);
        }
    }
}
