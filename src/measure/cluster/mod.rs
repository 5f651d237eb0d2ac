//! A set of vertices of given size that induces the most edges.
//!
//! The sizes are solved in increasing order, and each optimum bounds the next. A set with t edges has no vertex of
//! degree below t minus the optimum of one vertex fewer, so only a core of the host is searched, often an empty one.

mod partial;
mod search;

use self::search::Search;
use super::peel::{KCore, hubs};
use crate::graph::{Components, Graph};
use crate::support::{Control, Result};

/// Members are the bits of one word.
pub(super) const MAX_SIZE: usize = 32;

#[derive(Clone)]
pub(super) struct Cluster {
    pub(super) vertices: Vec<u32>,
    pub(super) edges: Vec<[u32; 2]>,
}

impl Cluster {
    fn new(graph: &Graph, vertices: Vec<u32>) -> Self {
        let pairs = vertices.iter().enumerate().flat_map(|(i, &u)| vertices[i + 1..].iter().map(move |&v| [u, v]));
        let edges = pairs.filter(|&[u, v]| are_adjacent(graph, u, v)).collect();
        Self { vertices, edges }
    }

    /// Adds the vertex that brings the most edges.
    fn extended(&self, graph: &Graph) -> Self {
        let mut outside: Vec<u32> = self.vertices.iter().flat_map(|&v| graph.neighbours(v)).copied().collect();
        outside.extend(graph.vertices().find(|v| !self.vertices.contains(v)));
        outside.retain(|v| !self.vertices.contains(v));
        let links = |&v: &u32| self.vertices.iter().filter(|&&member| are_adjacent(graph, v, member)).count();
        Self::new(graph, self.vertices.iter().copied().chain(outside.into_iter().max_by_key(links)).collect())
    }

    fn is_connected(&self) -> bool {
        let index = |v: u32| self.vertices.iter().take_while(|&&member| member != v).count() as u32;
        let edges: Vec<_> = self.edges.iter().map(|edge| edge.map(index)).collect();
        Components::new(&Graph::from_edges(self.vertices.len() as u32, &edges)).count() == 1
    }
}

fn are_adjacent(sorted: &Graph, u: u32, v: u32) -> bool {
    sorted.neighbours(u).binary_search(&v).is_ok()
}

/// What is asked, and what is known of the host.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// From 1 to [`MAX_SIZE`].
    pub(super) size: usize,
    pub(super) connected: bool,
    pub(super) planar: bool,
    /// The rows of vertices above this degree are read only when nothing else is left to try.
    pub(super) hub_degree: usize,
}

impl Goal {
    pub(super) fn new(graph: &Graph, size: usize, connected: bool, planar: bool) -> Self {
        let mean_degree = graph.heads.len() / graph.vertex_count().max(1) as usize;
        Self { size, connected, planar, hub_degree: (4 * mean_degree).max(24) }
    }
}

/// The best cluster, unless the host, or each of its components if it must be connected, is too small.
pub(super) fn densest(graph: Graph, goal: Goal, control: &Control) -> Result<Option<Cluster>> {
    let graph = &usable_part(graph, goal);
    let is_start = |&v: &u32| !goal.connected || goal.size == 1 || graph.degree(v) > 0;
    let Some(start) = graph.vertices().find(is_start).filter(|_| goal.size <= graph.vertex_count() as usize) else {
        return Ok(None);
    };
    let mut best = Cluster::new(graph, vec![start]);
    let mut best_connected = best.clone();
    let mut most_edges = vec![0, 0];
    for size in 2..=goal.size {
        let mut ceiling = size * (size - 1) / 2;
        if size > 2 {
            // Each edge survives in all but two of the subsets with one vertex fewer.
            ceiling = ceiling.min(most_edges[size - 1] * size / (size - 2));
            ceiling = ceiling.min(if goal.planar { 3 * size - 6 } else { ceiling });
        }
        most_edges.push(ceiling);
        best = improve(graph, best.extended(graph), &most_edges, Goal { size, connected: false, ..goal }, control)?;
        most_edges[size] = best.edges.len();
        if best.is_connected() {
            best_connected = best.clone();
        } else if goal.connected {
            best_connected =
                improve(graph, best_connected.extended(graph), &most_edges, Goal { size, ..goal }, control)?;
        }
        control.progress("cluster", size as u64, goal.size as u64);
    }
    Ok(Some(if goal.connected { best_connected } else { best }))
}

/// The graph with sorted rows, and without the edges of components too small for the goal.
fn usable_part(mut graph: Graph, goal: Goal) -> Graph {
    if goal.connected {
        let components = Components::new(&graph);
        let is_large: Vec<bool> = components.iter().map(|part| part.len() >= goal.size).collect();
        if is_large.contains(&false) {
            let edges: Vec<_> = graph.edges().filter(|&[u, _]| is_large[components.of[u as usize] as usize]).collect();
            return Graph::from_edges(graph.vertex_count(), &edges);
        }
    }
    for v in graph.vertices() {
        let row = graph.darts(v);
        graph.heads[row].sort_unstable();
    }
    graph
}

/// The best cluster, given the best with one vertex fewer, extended, and a bound on the edges for each size.
fn improve(graph: &Graph, mut best: Cluster, most_edges: &[usize], goal: Goal, control: &Control) -> Result<Cluster> {
    // A connected cluster with a leaf is an extended one, so it is no better.
    let floor = if goal.connected { 2 } else { 1 };
    let least_degree =
        |best: &Cluster| (best.edges.len() + 1).saturating_sub(most_edges[goal.size - 1]).max(floor) as u32;
    if best.edges.len() >= most_edges[goal.size] {
        return Ok(best);
    }
    let mut core = KCore::new(graph, least_degree(&best));
    let mut search = Search::new(graph, most_edges, goal, control);
    // Hubs come last, when peeling has removed most of them.
    let others = graph.vertices().filter(|&v| graph.degree(v) <= goal.hub_degree);
    for root in others.chain(hubs(graph, goal.hub_degree).into_iter().rev()) {
        while core.contains(root)
            && let Some(vertices) = search.around(root, best.edges.len() + 1, &core)?
        {
            best = Cluster::new(graph, vertices);
            if best.edges.len() >= most_edges[goal.size] {
                return Ok(best);
            }
            core.raise(least_degree(&best));
        }
        core.remove(root);
    }
    Ok(best)
}
