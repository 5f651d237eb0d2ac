//! Finding the dart from one vertex to another, quickly also at hubs.

use crate::graph::Graph;

/// Each row's darts, sorted by head.
pub(crate) struct DartIndex<'a> {
    graph: &'a Graph,
    sorted: Vec<u32>,
}

impl<'a> DartIndex<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        let mut sorted: Vec<u32> = (0..graph.heads.len() as u32).collect();
        graph.vertices().for_each(|v| sorted[graph.darts(v)].sort_unstable_by_key(|&dart| graph.heads[dart as usize]));
        Self { graph, sorted }
    }

    /// The two vertices must be adjacent.
    #[inline]
    pub(crate) fn dart(&self, tail: u32, head: u32) -> usize {
        let row = &self.sorted[self.graph.darts(tail)];
        row[row.partition_point(|&dart| self.graph.heads[dart as usize] < head)] as usize
    }
}
