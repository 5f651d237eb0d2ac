//! A narrow elimination order, as a tree of bags.

use smallvec::SmallVec;

use crate::engine::decomposition::{MinimumDegree, Ties};
use crate::graph::Graph;
use crate::support::{Control, Result};

/// The most neighbours that a vertex may have left when it is eliminated.
pub(crate) const MAX_WIDTH: usize = 13;
/// Up to this many vertices, no count of connected sets reaches 2^128.
const MAX_VERTICES: u32 = 1 << 25;
const VERTICES_PER_CHECK: usize = 1024;

/// A vertex's bag is itself and then its neighbours at its elimination, in order. The first of those is its parent.
pub(crate) struct Tree<'a> {
    pub(super) graph: &'a Graph,
    pub(super) order: Vec<u32>,
    pub(super) bags: Vec<SmallVec<[u32; 4]>>,
    /// Each vertex's row has its children, the latest first.
    pub(super) children: Graph,
}

fn has_edge(graph: &Graph, u: u32, v: u32) -> bool {
    let (u, v) = if graph.degree(u) <= graph.degree(v) { (u, v) } else { (v, u) };
    graph.neighbours(u).binary_search(&v).is_ok()
}

impl<'a> Tree<'a> {
    /// Eliminates by least degree, unless that is ever above `width`. The graph's rows must be sorted.
    pub(crate) fn new(graph: &'a Graph, width: usize, control: &Control) -> Result<Option<Self>> {
        if graph.vertex_count() > MAX_VERTICES {
            return Ok(None);
        }
        let mut bags: Vec<SmallVec<[u32; 4]>> = vec![SmallVec::new(); graph.vertex_count() as usize];
        let mut order = Vec::new();
        // The newest first, so that a subtree tends to be finished before the next begins, and few tables wait.
        let mut elimination = MinimumDegree::new(graph, width + 1, Ties::NewestFirst);
        for _ in graph.vertices() {
            let Some((v, neighbours)) = elimination.eliminate_next() else { return Ok(None) };
            if order.len().is_multiple_of(VERTICES_PER_CHECK) {
                control.check()?;
            }
            order.push(v);
            bags[v as usize] = std::iter::once(v).chain(neighbours.iter().copied()).collect();
        }
        let ranks = elimination.into_ranks();
        bags.iter_mut().for_each(|bag| bag.sort_unstable_by_key(|&v| ranks[v as usize]));
        let parents = order.iter().filter_map(|&v| Some((*bags[v as usize].get(1)?, v)));
        let children = Graph::grouping(graph.vertex_count(), parents);
        Ok(Some(Self { graph, order, bags, children }))
    }

    /// Where the rest of a child's bag lies in its parent's, as a mask.
    pub(super) fn shared_mask(&self, child: u32) -> usize {
        let own = &self.bags[child as usize];
        let shared = self.bags[own[1] as usize].iter().enumerate().filter(|(_, v)| own.contains(v));
        shared.map(|(at, _)| 1 << at).sum()
    }

    /// For each vertex of a bag, the mask of the earlier ones that it has an edge to.
    pub(super) fn edges_in(&self, v: u32) -> SmallVec<[usize; MAX_WIDTH + 1]> {
        let bag = &self.bags[v as usize];
        let row = |j: usize| (0..j).filter(|&i| has_edge(self.graph, bag[i], bag[j])).map(|i| 1 << i).sum();
        (0..bag.len()).map(row).collect()
    }
}
