//! Splits a graph at its cut vertices.

use crate::graph::{Graph, NONE};

/// A bridge, or a maximal 2-connected subgraph.
#[derive(Clone, Debug)]
pub(super) struct Block {
    /// The graph's number for each of the block's vertices.
    pub(super) vertices: Vec<u32>,
    /// In the block's own numbers.
    pub(super) edges: Vec<[u32; 2]>,
}

impl Block {
    pub(super) fn new(edges: &[[u32; 2]]) -> Self {
        let mut vertices = edges.as_flattened().to_vec();
        vertices.sort_unstable();
        vertices.dedup();
        let edges = edges.iter().map(|edge| edge.map(|v| vertices.partition_point(|&w| w < v) as u32)).collect();
        Self { vertices, edges }
    }

    pub(super) fn graph(&self) -> Graph {
        Graph::from_edges(self.vertices.len() as u32, &self.edges)
    }
}

/// Hopcroft and Tarjan's depth-first search.
pub(super) fn blocks(graph: &Graph) -> Vec<Block> {
    struct Visit {
        vertex: u32,
        next: usize,
        low: u32,
        /// Where the edge from its parent lies on the stack of edges.
        entry: usize,
    }
    let mut depths = vec![NONE; graph.vertex_count() as usize];
    let mut blocks = Vec::new();
    let mut edges = Vec::new();
    let mut path = Vec::new();
    for root in graph.vertices() {
        if depths[root as usize] == NONE {
            depths[root as usize] = 0;
            path.push(Visit { vertex: root, next: 0, low: 0, entry: 0 });
        }
        while let Some(mut visit) = path.pop() {
            let depth = path.len() as u32;
            if let Some(&head) = graph.neighbours(visit.vertex).get(visit.next) {
                let edge = [visit.vertex, head];
                let seen = depths[head as usize];
                visit.next += 1;
                visit.low = visit.low.min(seen);
                path.push(visit);
                if seen == NONE {
                    depths[head as usize] = depth + 1;
                    path.push(Visit { vertex: head, next: 0, low: depth + 1, entry: edges.len() });
                }
                if seen == NONE || seen + 1 < depth {
                    edges.push(edge);
                }
            } else if let Some(parent) = path.last_mut() {
                parent.low = parent.low.min(visit.low);
                if visit.low + 1 >= depth {
                    blocks.push(Block::new(&edges[visit.entry..]));
                    edges.truncate(visit.entry);
                }
            }
        }
    }
    blocks
}
