//! The greedy minimum-degree elimination order, one vertex at a time.

use std::collections::VecDeque;

use super::fill_graph::FillGraph;
use crate::graph::{Graph, NONE};

/// Which of the vertices of least degree goes next, by when it was last queued.
#[derive(Clone, Copy)]
pub(crate) enum Ties {
    OldestFirst,
    NewestFirst,
}

pub(crate) struct MinimumDegree {
    fill: FillGraph,
    queue: Queue,
    /// Each vertex's place in the order, or `NONE` while it remains.
    ranks: Vec<u32>,
    eliminated: u32,
    neighbours: Vec<u32>,
}

impl MinimumDegree {
    /// A vertex and its remaining neighbours may number up to `widest`, which is at most 64.
    pub(crate) fn new(graph: &Graph, widest: usize, ties: Ties) -> Self {
        let fill = FillGraph::new(graph);
        let mut queue = Queue { by_degree: vec![VecDeque::new(); widest], lowest: 0, ties };
        graph.vertices().for_each(|v| queue.push(v, graph.degree(v)));
        Self { fill, queue, ranks: vec![NONE; graph.vertex_count() as usize], eliminated: 0, neighbours: Vec::new() }
    }

    /// Removes a vertex of least degree, and makes a clique of its neighbours. Returns it and them, or `None` if no
    /// vertex that remains has few enough.
    #[inline]
    pub(crate) fn eliminate_next(&mut self) -> Option<(u32, &[u32])> {
        let Self { fill, queue, ranks, eliminated, neighbours } = self;
        let v = queue.pop(|v, degree| ranks[v as usize] == NONE && fill.degree(v) == degree)?;
        ranks[v as usize] = *eliminated;
        *eliminated += 1;
        fill.eliminate(v, neighbours);
        neighbours.iter().for_each(|&u| queue.push(u, fill.degree(u)));
        Some((v, neighbours))
    }

    /// Each vertex's place in the order.
    pub(crate) fn into_ranks(self) -> Vec<u32> {
        self.ranks
    }
}

/// Vertices by degree. A vertex is queued again when it loses a neighbour, and stale copies are skipped.
struct Queue {
    by_degree: Vec<VecDeque<u32>>,
    /// No vertex is queued under a smaller degree.
    lowest: usize,
    ties: Ties,
}

impl Queue {
    #[inline]
    fn push(&mut self, v: u32, degree: usize) {
        if let Some(peers) = self.by_degree.get_mut(degree) {
            peers.push_back(v);
            self.lowest = self.lowest.min(degree);
        }
    }

    #[inline]
    fn pop(&mut self, is_current: impl Fn(u32, usize) -> bool) -> Option<u32> {
        loop {
            let peers = self.by_degree.get_mut(self.lowest)?;
            let next = match self.ties {
                Ties::OldestFirst => peers.pop_front(),
                Ties::NewestFirst => peers.pop_back(),
            };
            match next {
                Some(v) if is_current(v, self.lowest) => return Some(v),
                Some(_) => {}
                None => self.lowest += 1,
            }
        }
    }
}
