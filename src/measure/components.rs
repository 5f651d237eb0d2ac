//! Connected components.

use crate::graph::{Graph, NONE};

pub(super) struct Components {
    /// The component of each vertex, or `NONE` for one left out.
    pub(super) of: Vec<u32>,
    /// The components end to end, each in breadth-first order.
    order: Vec<u32>,
    starts: Vec<u32>,
}

impl Components {
    pub(super) fn new(graph: &Graph) -> Self {
        Self::among(graph, |_| true)
    }

    /// The components of the subgraph that the `kept` vertices induce.
    pub(super) fn among(graph: &Graph, kept: impl Fn(u32) -> bool) -> Self {
        let mut of = vec![NONE; graph.vertex_count() as usize];
        let mut order = Vec::with_capacity(of.len());
        let mut starts = vec![0];
        for root in graph.vertices() {
            if of[root as usize] != NONE || !kept(root) {
                continue;
            }
            let component = starts.len() as u32 - 1;
            let mut next = order.len();
            of[root as usize] = component;
            order.push(root);
            while let Some(&u) = order.get(next) {
                next += 1;
                for &w in graph.neighbours(u) {
                    if of[w as usize] == NONE && kept(w) {
                        of[w as usize] = component;
                        order.push(w);
                    }
                }
            }
            starts.push(order.len() as u32);
        }
        Self { of, order, starts }
    }

    pub(super) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// Each component's vertices, in an order whose every prefix is connected.
    pub(super) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.starts.windows(2).map(|range| &self.order[range[0] as usize..range[1] as usize])
    }
}
