//! A pattern bound to one host's labels and one query's options.

use super::symmetry::Labelled;
use crate::graph::{BreadthFirst, Graph, Map, NONE};

/// The label that matches every other.
pub(crate) const ANY: u32 = NONE;

/// What the engines look for. A copy is a subgraph with at least one map that respects all of this.
#[derive(Clone, Debug)]
pub(crate) struct Motif {
    /// Rows are sorted.
    pub(crate) graph: Graph,
    /// For each vertex, a host label or [`ANY`].
    pub(crate) vertex_labels: Vec<u32>,
    /// For each dart, a host label or [`ANY`].
    pub(crate) edge_labels: Vec<u32>,
    pub(crate) induced: bool,
    /// A copy must meet each of the vertex labels `0..colours`.
    pub(crate) colours: u32,
    /// A copy must be drawn like this, up to reflection.
    pub(crate) drawing: Option<Map>,
}

impl Motif {
    /// Unlabelled, not induced.
    pub(crate) fn plain(graph: Graph) -> Self {
        let vertex_labels = vec![ANY; graph.vertex_count() as usize];
        let edge_labels = vec![ANY; graph.heads.len()];
        Self { graph, vertex_labels, edge_labels, induced: false, colours: 0, drawing: None }
    }

    pub(crate) fn size(&self) -> usize {
        self.graph.vertex_count() as usize
    }

    /// For symmetry, to which a wildcard is one more label.
    pub(crate) fn labelled(&self) -> Labelled<'_> {
        Labelled { graph: &self.graph, vertex_labels: &self.vertex_labels, edge_labels: &self.edge_labels }
    }

    pub(crate) fn has_vertex_labels(&self) -> bool {
        self.vertex_labels.iter().any(|&label| label != ANY)
    }

    pub(crate) fn has_edge_labels(&self) -> bool {
        self.edge_labels.iter().any(|&label| label != ANY)
    }

    /// Whether labels and wildcards mix, so that copies may differ in their number of maps.
    pub(crate) fn has_wildcards(&self) -> bool {
        (self.has_vertex_labels() && self.vertex_labels.contains(&ANY))
            || (self.has_edge_labels() && self.edge_labels.contains(&ANY))
    }

    /// The label of the edge from `u` to `v`, if there is such an edge.
    pub(crate) fn edge_label(&self, u: u32, v: u32) -> Option<u32> {
        let at = self.graph.neighbours(u).binary_search(&v).ok()?;
        Some(self.edge_labels[self.graph.darts(u).start + at])
    }

    /// The motif on `vertices`, which are sorted and closed under adjacency.
    pub(super) fn component(&self, vertices: &[u32]) -> Self {
        let mut part = Self { induced: self.induced, ..Self::plain(Graph::default()) };
        for &v in vertices {
            let local = |head: &u32| vertices.partition_point(|other| other < head) as u32;
            part.graph.heads.extend(self.graph.neighbours(v).iter().map(local));
            part.graph.offsets.push(part.graph.heads.len() as u32);
            part.vertex_labels.push(self.vertex_labels[v as usize]);
            part.edge_labels.extend_from_slice(&self.edge_labels[self.graph.darts(v)]);
        }
        part
    }

    /// The distance from `root` to each vertex, or `NONE`.
    pub(crate) fn distances(&self, root: u32) -> Vec<u32> {
        BreadthFirst::from_root(&self.graph, root).distances
    }

    /// The greatest distance within a component.
    pub(crate) fn diameter(&self) -> u32 {
        self.graph.vertices().flat_map(|v| self.distances(v)).filter(|&distance| distance != NONE).max().unwrap_or(0)
    }
}
