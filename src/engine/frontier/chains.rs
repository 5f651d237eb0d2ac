//! Motifs whose components are all paths and cycles, which we call *chains*.

use crate::graph::{Graph, NONE};
use crate::pattern::{Motif, Parts};
use crate::support::{Error, Result};

/// A path or a cycle, up to isomorphism.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) is_cycle: bool,
    pub(super) edges: u32,
}

pub(super) struct Chains<'a> {
    pub(super) parts: &'a Parts,
    /// For each kind.
    pub(super) shapes: Vec<Shape>,
    /// For each kind, its vertices from one end to the other.
    walks: Vec<Vec<u32>>,
    pub(super) induced: bool,
    /// How many of the motif's vertices end a path.
    pub(super) path_ends: u32,
}

/// Whether a motif is chains of one edge or more, and asks for no labels, colours or drawing.
pub(super) fn is_chains(motif: &Motif) -> bool {
    let is_bare = !motif.has_vertex_labels() && !motif.has_edge_labels() && motif.colours == 0;
    is_bare && motif.drawing.is_none() && motif.graph.vertices().all(|v| matches!(motif.graph.degree(v), 1 | 2))
}

impl<'a> Chains<'a> {
    pub(super) fn of(motif: &Motif, parts: &'a Parts) -> Option<Self> {
        is_chains(motif).then(|| {
            let (shapes, walks) = parts.kinds.iter().flat_map(|kind| walks(&kind.motif.graph)).unzip();
            let path_ends = motif.graph.vertices().filter(|&v| motif.graph.degree(v) == 1).count() as u32;
            Self { parts, shapes, walks, induced: motif.induced, path_ends }
        })
    }

    #[inline]
    pub(super) fn kind_of(&self, shape: Shape) -> Option<usize> {
        self.shapes.iter().position(|&known| known == shape)
    }

    /// A map of the motif onto the copy with these edges.
    pub(super) fn row(&self, edges: &[[u32; 2]]) -> Result<Vec<u32>> {
        let mut vertices = edges.as_flattened().to_vec();
        vertices.sort_unstable();
        vertices.dedup();
        let local: Vec<_> =
            edges.iter().map(|edge| edge.map(|v| vertices.partition_point(|&w| w < v) as u32)).collect();
        let no_copy = || Error::internal("a run of the frontier is no copy");
        let kinds = &self.parts.kinds;
        let mut free_places: Vec<_> = kinds.iter().map(|kind| kind.places.iter()).collect();
        let mut row = vec![NONE; kinds.iter().map(|kind| kind.places.len() * kind.motif.size()).sum()];
        for (shape, walk) in walks(&Graph::from_edges(vertices.len() as u32, &local)) {
            let kind = self.kind_of(shape).ok_or_else(no_copy)?;
            let places = free_places[kind].next().ok_or_else(no_copy)?;
            for (&own, &image) in self.walks[kind].iter().zip(&walk) {
                row[places[own as usize] as usize] = vertices[image as usize];
            }
        }
        if row.contains(&NONE) { Err(no_copy()) } else { Ok(row) }
    }
}

/// The components of a graph whose degrees are 1 and 2, each with its vertices in order.
fn walks(graph: &Graph) -> Vec<(Shape, Vec<u32>)> {
    let mut seen = vec![false; graph.vertex_count() as usize];
    let mut walks = Vec::new();
    // Paths start from their ends, so whatever is left after those is on a cycle.
    for start in graph.vertices().filter(|&v| graph.degree(v) == 1).chain(graph.vertices()) {
        let mut walk = Vec::new();
        let mut next = Some(start).filter(|&v| !seen[v as usize]);
        while let Some(v) = next {
            seen[v as usize] = true;
            walk.push(v);
            next = graph.neighbours(v).iter().copied().find(|&w| !seen[w as usize]);
        }
        if !walk.is_empty() {
            let is_cycle = graph.degree(start) == 2;
            walks.push((Shape { is_cycle, edges: walk.len() as u32 - u32::from(!is_cycle) }, walk));
        }
    }
    walks
}
