//! A graph's edges, wherever its input kept them.

use std::borrow::Cow;

use crate::graph::{Graph, Labels, RawGraph};

/// The edge records as given, which labels and weights line up with, then once each other side of a face.
///
/// A rotation stands in place of both.
pub(super) fn all_edges(raw: &RawGraph) -> Cow<'_, [[u32; 2]]> {
    if let Some(rotation) = &raw.rotation {
        return rotation.edges().collect();
    }
    if raw.faces.ends.is_empty() {
        return Cow::Borrowed(&raw.edges);
    }
    let sides = raw.faces.iter().flat_map(|face| face.iter().zip(face.iter().cycle().skip(1)).map(|(&u, &v)| [u, v]));
    let sides = Graph::from_edges(raw.vertices, &sides.collect::<Vec<_>>());
    let recorded = Graph::from_edges(raw.vertices, &raw.edges);
    let is_new = |&[u, v]: &[u32; 2]| recorded.neighbours(u).binary_search(&v).is_err();
    raw.edges.iter().copied().chain(sides.edges().filter(is_new)).collect()
}

/// The graph without loops or repeats.
pub(super) fn simple_graph(raw: &RawGraph) -> Graph {
    Graph::from_edges(raw.vertices, &all_edges(raw))
}

/// The label of a vertex or edge; the sides of faces have none.
pub(super) fn label(labels: &Labels, index: usize) -> &str {
    labels.of.get(index).map_or("", |&text| &labels.texts[text as usize])
}

/// The weight of an edge; the sides of faces weigh 1.
pub(super) fn weight(weights: &[f64], index: usize) -> f64 {
    weights.get(index).copied().unwrap_or(1.0)
}

/// Whether an edge, or an arc in one direction, has several records.
pub(crate) fn has_repeats(edges: &[[u32; 2]], are_arcs: bool) -> bool {
    let mut sorted: Vec<[u32; 2]> =
        edges.iter().map(|&[u, v]| if are_arcs { [u, v] } else { [u.min(v), u.max(v)] }).collect();
    sorted.sort_unstable();
    sorted.windows(2).any(|pair| pair[0] == pair[1])
}
