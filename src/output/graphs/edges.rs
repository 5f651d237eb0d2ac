//! A graph's edges, wherever its input kept them.

use std::borrow::Cow;

use crate::graph::{Labels, RawGraph, SpilledGraph, sides};
use crate::support::scratch::{Array, Spool};
use crate::support::{Control, Result};

/// The edge records as given, which labels and weights line up with, then once each other side of a face.
///
/// A rotation stands in place of both.
pub(super) fn all_edges<'a>(raw: &'a RawGraph, control: &Control) -> Result<Cow<'a, Array<[u32; 2]>>> {
    if let Some(rotation) = &raw.rotation {
        return Ok(Cow::Owned(rotation.edges().collect()));
    }
    if raw.faces.ends.is_empty() {
        return Ok(Cow::Borrowed(&raw.edges));
    }
    let all_sides = sorted(raw, raw.faces.iter().flat_map(sides), control)?;
    let recorded = (!raw.edges.is_empty()).then(|| sorted(raw, raw.edges.iter().copied(), control)).transpose()?;
    let is_new = |&[u, v]: &[u32; 2]| {
        u < v && recorded.as_ref().is_none_or(|recorded| recorded.neighbours(u).binary_search(&v).is_err())
    };
    let darts = all_sides.vertices().flat_map(|u| all_sides.neighbours(u).iter().map(move |&v| [u, v]));
    let mut edges = Spool::default();
    for edge in raw.edges.iter().copied().chain(darts.filter(is_new)) {
        edges.push(edge);
        edges.make_room(control)?;
    }
    edges.finish(control).map(Cow::Owned)
}

/// The graph without loops or repeats.
pub(super) fn simple_graph(raw: &RawGraph, control: &Control) -> Result<SpilledGraph> {
    match &raw.rotation {
        Some(rotation) => sorted(raw, rotation.edges(), control),
        None => sorted(raw, raw.edges.iter().copied().chain(raw.faces.iter().flat_map(sides)), control),
    }
}

fn sorted(raw: &RawGraph, edges: impl Iterator<Item = [u32; 2]>, control: &Control) -> Result<SpilledGraph> {
    SpilledGraph::from_edges(raw.vertices, edges, control.memory.limit() / 4, control)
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
