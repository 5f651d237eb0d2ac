//! The order of a window's vertices. Any gives the same counts; a good one has hubs highest, and little fill.

use crate::engine::decomposition::{MinimumDegree, Ties};
use crate::graph::{Graph, NONE};
use crate::support::meter::Meter;
use crate::support::{Control, Result};

/// Degrees up to this are not told apart, so that such vertices keep their order and their locality.
const USUAL_DEGREE: usize = 3;
/// Elimination takes vertices that have at most this many neighbours left.
const MOST_NEIGHBOURS: usize = 4;

#[derive(Clone)]
pub(super) enum Order {
    AsItIs,
    ByDegree,
    /// Each vertex's place in a minimum-degree elimination, or `NONE` for those that it leaves, which go by degree.
    Eliminated(Vec<u32>),
}

impl Order {
    /// On a host that is nearly a tree of small cliques, this leaves almost no fill.
    pub(super) fn by_elimination(graph: &Graph, control: &Control) -> Result<Self> {
        let mut elimination = MinimumDegree::new(graph, MOST_NEIGHBOURS + 1, Ties::NewestFirst);
        let mut meter = Meter::unlimited(control);
        while let Some((_, neighbours)) = elimination.eliminate_next() {
            meter.spend(1 + neighbours.len() as u64)?;
        }
        Ok(Self::Eliminated(elimination.into_ranks()))
    }

    /// What the vertices are sorted by.
    pub(super) fn key(&self, graph: &Graph, v: u32) -> (u32, usize, u32) {
        match self {
            Self::AsItIs => (0, 0, v),
            Self::ByDegree => (0, degree_key(graph, v), v),
            Self::Eliminated(places) => (places[v as usize], degree_key(graph, v), v),
        }
    }

    /// Each vertex's place in the order; empty if that is its number.
    pub(super) fn ranks(&self, graph: &Graph) -> Vec<u32> {
        let mut ranks = match self {
            Self::AsItIs => return Vec::new(),
            Self::ByDegree => vec![NONE; graph.vertex_count() as usize],
            Self::Eliminated(places) => places.clone(),
        };
        let most = graph.vertices().map(|v| degree_key(graph, v)).max().unwrap_or(0);
        // For each degree, the next rank. The vertices that have one already are counted as degree 0.
        let mut next = vec![0u32; most + 2];
        (0..).zip(&ranks).for_each(|(v, &rank)| next[if rank == NONE { degree_key(graph, v) + 1 } else { 1 }] += 1);
        (1..next.len()).for_each(|key| next[key] += next[key - 1]);
        for (v, rank) in (0..).zip(&mut ranks).filter(|(_, rank)| **rank == NONE) {
            *rank = next[degree_key(graph, v)];
            next[degree_key(graph, v)] += 1;
        }
        ranks
    }
}

#[inline]
fn degree_key(graph: &Graph, v: u32) -> usize {
    graph.degree(v).max(USUAL_DEGREE)
}
