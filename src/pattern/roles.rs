//! The columns of a per-vertex or per-edge table.

use super::Motif;
use super::symmetry::{Labelled, Symmetry};

/// Which column each pattern vertex, or each pattern edge, is counted in.
#[derive(Clone, Debug)]
pub(crate) struct Roles {
    pub(crate) per_edge: bool,
    /// The pattern's edges, smaller end first, or its vertices, each twice; in order.
    pub(crate) items: Vec<[u32; 2]>,
    pub(crate) column_of: Vec<u32>,
    /// The first item of each column.
    pub(crate) leaders: Vec<usize>,
}

impl Roles {
    /// One column for each orbit, or one for all.
    pub(crate) fn new(motif: &Motif, per_edge: bool, orbits: bool) -> Self {
        let graph = &motif.graph;
        let items: Vec<[u32; 2]> =
            if per_edge { graph.edges().collect() } else { graph.vertices().map(|v| [v; 2]).collect() };
        let first_alike = if orbits && !items.is_empty() {
            // The maps of one copy may differ by any symmetry that wildcards allow, so then labels give no role.
            let symmetry = Symmetry::of(if motif.has_wildcards() { Labelled::plain(graph) } else { motif.labelled() });
            if per_edge { symmetry.edge_orbits(graph) } else { symmetry.vertex_orbits().to_vec() }
        } else {
            vec![0; items.len().max(1)]
        };
        let leaders: Vec<usize> = (0..first_alike.len()).filter(|&item| first_alike[item] as usize == item).collect();
        let column_of =
            first_alike.iter().map(|&first| leaders.partition_point(|&leader| leader < first as usize) as u32);
        Self { per_edge, items, column_of: column_of.collect(), leaders }
    }

    pub(crate) fn columns(&self) -> usize {
        self.leaders.len()
    }

    /// The column of the vertex `[v, v]`, or of an edge.
    pub(crate) fn column(&self, [u, v]: [u32; 2]) -> usize {
        self.column_of[self.items.partition_point(|&item| item < [u.min(v), u.max(v)])] as usize
    }
}
